//! Generators from plain seeds, and random integers.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use rug::integer::Order;

/// The generator that `--seed` gives, for callers who have another version of `rand` or none.
///
/// ```
/// let genus = qfgen::Genus::parse("II_(16, 0)")?;
/// assert_eq!(genus.sample_form(&mut qfgen::seeded(7))?, genus.sample_form_with_seed(7)?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Uniform in [0, 2^`bits`).
pub(super) fn random_bits<R: Rng + ?Sized>(bits: u64, rng: &mut R) -> Integer {
    if let 1..=64 = bits {
        return (rng.next_u64() >> (64 - bits)).into();
    }
    let words: Vec<u64> = (0..bits.div_ceil(64)).map(|_| rng.next_u64()).collect();
    Integer::from_digits(&words, Order::Lsf) >> (bits.wrapping_neg() % 64) as u32
}
