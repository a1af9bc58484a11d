//! The integers that a neighbour is computed in: machine words where they suffice, and else GMP's.

use std::ops::Neg;

use rug::Integer;

use crate::arith::{Ring, WordRing, nearest_quotient, word};
use crate::interrupt;

/// With a modulus and entries below 2²⁴ and a rank up to 2¹², a neighbour step stays below 2¹²⁷.
pub(crate) const SMALL_BITS: u64 = 24;

/// An integer type: `i128` or GMP's. A step has products of more than 64 bits, for each of which a
/// [`CompactInt`](crate::support::CompactInt) would allocate, so the type is chosen once for all.
pub(crate) trait WordOrBig:
    Clone + Default + PartialEq + From<u64> + Neg<Output = Self>
{
    fn times(&self, other: &Self) -> Self;

    /// `self − a·b`.
    fn minus_product(self, a: &Self, b: &Self) -> Self;

    /// The residue of least size.
    fn balanced(self, modulus: &Self) -> Self;

    /// The quotient, if there is no remainder.
    fn over(self, divisor: &Self) -> Option<Self>;

    fn inverse(&self, modulus: &Self) -> Option<Self>;

    fn residue(&self, field: &WordRing) -> u64;

    fn to_f64(&self) -> f64;

    fn to_word(&self) -> Option<i64>;

    fn is_multiple_of(&self, divisor: u64) -> bool {
        self.clone().over(&divisor.into()).is_some()
    }
}

impl WordOrBig for Integer {
    fn times(&self, other: &Self) -> Self {
        (self * other).into()
    }

    fn minus_product(self, a: &Self, b: &Self) -> Self {
        interrupt::tally_big(1, &self);
        if a.is_zero() || b.is_zero() { self } else { self - a * b }
    }

    fn balanced(self, modulus: &Self) -> Self {
        let multiple = nearest_quotient(&self, modulus);
        self.minus_product(&multiple, modulus)
    }

    fn over(self, divisor: &Self) -> Option<Self> {
        self.is_divisible(divisor).then(|| self.div_exact(divisor))
    }

    fn inverse(&self, modulus: &Self) -> Option<Self> {
        self.invert_ref(modulus).map(Self::from)
    }

    fn residue(&self, field: &WordRing) -> u64 {
        field.reduce(self)
    }

    fn to_f64(&self) -> f64 {
        Integer::to_f64(self)
    }

    fn to_word(&self) -> Option<i64> {
        self.to_i64()
    }
}

/// Only for a prime modulus, and within [`SMALL_BITS`].
impl WordOrBig for i128 {
    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn minus_product(self, a: &Self, b: &Self) -> Self {
        self - a * b
    }

    fn balanced(self, modulus: &Self) -> Self {
        (self + modulus / 2).rem_euclid(*modulus) - modulus / 2
    }

    fn over(self, divisor: &Self) -> Option<Self> {
        Some(self / divisor).filter(|quotient| quotient * divisor == self)
    }

    fn inverse(&self, modulus: &Self) -> Option<Self> {
        let residue = self.rem_euclid(*modulus) as u64;
        word::inverse_mod(residue, *modulus as u64).map(Into::into)
    }

    fn residue(&self, field: &WordRing) -> u64 {
        word::residue(*self as i64, field.modulus())
    }

    fn to_f64(&self) -> f64 {
        *self as f64
    }

    fn to_word(&self) -> Option<i64> {
        i64::try_from(*self).ok()
    }
}
