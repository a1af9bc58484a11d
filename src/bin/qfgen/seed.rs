//! The seed of a run, and the generator of each of its items.

use clap::Args;
use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::rug::integer::Order;

use crate::failure::tell;

#[derive(Args)]
pub(crate) struct Seed {
    /// The seed, of up to 256 bits, in decimal or after 0x [default: 64 random bits, reported on
    /// standard error]
    #[arg(long, value_name = "N", value_parser = key_of_seed)]
    seed: Option<[u8; 32]>,
}

pub(crate) struct Streams(ChaCha8Rng);

impl Seed {
    pub(crate) fn streams(&self) -> Streams {
        Streams(self.seed.map(ChaCha8Rng::from_seed).unwrap_or_else(|| {
            let seed = qfgen::rand::random();
            tell(format_args!("seed: {seed}"));
            qfgen::seeded(seed)
        }))
    }
}

impl Streams {
    pub(crate) fn of_item(&self, item: u64) -> ChaCha8Rng {
        let mut rng = self.0.clone();
        rng.set_stream(item);
        rng
    }
}

/// A seed that fits a word is expanded as `rand` does it. A longer one is the key itself.
fn key_of_seed(text: &str) -> Result<[u8; 32], &'static str> {
    let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |digits| (digits, 16));
    // rug would skip spaces and underscores.
    let is_plain = digits.strip_prefix('+').unwrap_or(digits).chars().all(|c| c.is_digit(radix));
    let seed = Integer::from_str_radix(digits, radix as i32).ok();
    let seed = seed.filter(|seed| is_plain && seed.significant_digits::<u8>() <= 32);
    let seed = seed.ok_or("expected a number from 0 to 2^256 - 1")?;
    let mut key = [0; 32];
    seed.write_digits(&mut key, Order::Lsf);
    Ok(seed.to_u64().map_or(key, |word| qfgen::seeded(word).get_seed()))
}
