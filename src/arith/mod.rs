//! Elementary number theory: primes, factoring, the rings Z/pᵏ and the Chinese remainder theorem;
//! and floating point of any size.

mod compact;
mod factor;
mod float;
mod modulus;
mod prime;
mod ring;
mod root;
mod sieve;
pub(crate) mod word;

use rug::Integer;
use rug::ops::Pow;

use crate::interrupt;

pub(crate) use factor::{Factoring, factor, perfect_power};
pub(crate) use float::{Float, LANES, WideFloat};
pub(crate) use modulus::Crt;
pub use modulus::Modulus;
pub use prime::Prime;
pub(crate) use ring::{BigRing, Ring, WordRing, with_ring};
pub(crate) use root::root_mod_prime;
pub(crate) use sieve::Sieve;

/// The number of bits in |n|. rug's own `significant_bits` panics past 2³² bits.
pub(crate) fn bits(n: &Integer) -> u64 {
    n.significant_digits::<bool>() as u64
}

pub(crate) fn power(base: &Integer, exponent: u32) -> Integer {
    interrupt::tally_big(exponent as usize, base);
    Integer::from(base.pow(exponent))
}

/// The product of many numbers, in a balanced tree so that the time is about linear.
pub(crate) fn product(factors: impl IntoIterator<Item = Integer>) -> Integer {
    let mut pending: Vec<Integer> = Vec::new();
    for mut factor in factors {
        while let Some(last) = pending.pop_if(|last| bits(last) <= 2 * bits(&factor)) {
            interrupt::tally_big(1, &factor);
            factor *= last;
        }
        pending.push(factor);
    }
    pending.into_iter().rev().reduce(|small, large| small * large).unwrap_or_else(|| 1.into())
}

/// The integer nearest to `numerator / denominator`, for a denominator that is not 0.
pub(crate) fn nearest_quotient(numerator: &Integer, denominator: &Integer) -> Integer {
    <(Integer, Integer)>::from(numerator.div_rem_round_ref(denominator)).0
}
