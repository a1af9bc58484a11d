//! Elementary number theory: primes, factoring, the rings Z/pᵏ and the Chinese remainder theorem;
//! and floating point of any size.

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
use crate::support::CompactInt;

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

impl CompactInt {
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let in_words =
            |a: i64, b: i64| word::gcd(a.unsigned_abs(), b.unsigned_abs()).try_into().ok();
        self.combine(other, in_words, |a, b| a.gcd(&b))
    }

    pub(crate) fn approximately(&self) -> WideFloat {
        match self {
            Self::Word(word) => WideFloat::from_f64(*word as f64),
            Self::Big(big) => WideFloat::of(big),
        }
    }
}

/// The integer nearest to `numerator / denominator`, for a denominator that is not 0.
pub(crate) fn nearest_quotient(numerator: &Integer, denominator: &Integer) -> Integer {
    <(Integer, Integer)>::from(numerator.div_rem_round_ref(denominator)).0
}
