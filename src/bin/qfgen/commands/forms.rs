//! The commands that make forms of a genus.

use clap::{Args, Subcommand};
use qfgen::rand::SeedableRng;
use qfgen::rand::distr::Distribution;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::rug::integer::Order;
use qfgen::{GenError, Genus, Sampler};

use crate::args::{MatrixStyle, Symbols};
use crate::batch::{self, Answer, Task};
use crate::failure::{Result, Status, tell};
use crate::output::{Output, text};
use crate::tasks::OneAnswerTask;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Draw random forms from a genus, by mass
    Sample(Sample),
    /// Print a fixed form of a genus, with small entries
    Representative(Representative),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Sample(args) => sample(&args, output),
            Self::Representative(args) => representative(&args, output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Sample {
    #[command(flatten)]
    symbols: Symbols,
    /// The seed, of up to 256 bits, in decimal or after 0x [default: 64 random bits, reported on
    /// standard error]
    #[arg(long, value_name = "N", value_parser = key_of_seed)]
    seed: Option<[u8; 32]>,
    /// The number of forms for each symbol
    #[arg(long, value_name = "K", default_value_t = 1)]
    count: u64,
    /// The total size of the neighbour primes; 0 gives the bare construction [default: by genus]
    #[arg(long, value_name = "BITS")]
    mixing: Option<u64>,
    /// LLL-reduce the forms, even above rank 128
    #[arg(long, conflicts_with = "no_reduce")]
    reduce: bool,
    /// Leave the forms unreduced, with entries of twice the bits of the mixing
    #[arg(long)]
    no_reduce: bool,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Representative {
    #[command(flatten)]
    symbols: Symbols,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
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
    Ok(seed.to_u64().map_or(key, |word| ChaCha8Rng::seed_from_u64(word).get_seed()))
}

fn sample(args: &Sample, output: &mut Output) -> Result<Status> {
    let generator = args.seed.map(ChaCha8Rng::from_seed).unwrap_or_else(|| {
        let seed = qfgen::rand::random();
        tell(format_args!("seed: {seed}"));
        ChaCha8Rng::seed_from_u64(seed)
    });
    let reduces = (args.reduce || args.no_reduce).then_some(args.reduce);
    let draw = SampleTask {
        generator,
        count: args.count,
        mixing_bits: args.mixing,
        reduces,
        style: args.format,
    };
    batch::run(&args.symbols, draw, output)
}

fn representative(args: &Representative, output: &mut Output) -> Result<Status> {
    let format = args.format.format();
    let answer = move |genus: &Genus| Ok(text::of_form(&genus.representative()?, format)?.into());
    batch::run(&args.symbols, OneAnswerTask { answer, is_tall: args.format.is_tall() }, output)
}

struct SampleTask {
    generator: ChaCha8Rng,
    count: u64,
    mixing_bits: Option<u64>,
    reduces: Option<bool>,
    style: MatrixStyle,
}

impl Task for SampleTask {
    type Prepared = Sampler;

    fn prepare(&self, genus: Genus) -> Result<Sampler, GenError> {
        let sampler = Sampler::new(&genus)?;
        let mixing_bits = self.mixing_bits.unwrap_or(sampler.mixing_bits());
        let sampler = sampler.with_mixing_bits(mixing_bits);
        Ok(self.reduces.into_iter().fold(sampler, Sampler::with_reduction))
    }

    fn answer(&self, sampler: &Sampler, item: u64) -> Result<Answer, GenError> {
        let mut rng = self.generator.clone();
        rng.set_stream(item);
        Ok(text::of_form(&sampler.sample(&mut rng)?, self.style.format())?.into())
    }

    fn is_tall(&self) -> bool {
        self.style.is_tall()
    }

    fn items_per_symbol(&self) -> u64 {
        self.count
    }
}
