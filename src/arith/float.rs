//! Floating point: doubles, and doubles whose exponent cannot overflow.
//!
//! Only the basic operations of IEEE 754 are used, in a fixed order, so that every CPU computes the
//! same bits.

use std::ops::{Add, Div, Mul, Sub};

use rug::Integer;

/// Slices are padded to a multiple of this, so that loops over them need no remainder.
pub(crate) const LANES: usize = 4;

pub(crate) trait Float:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn from_f64(x: f64) -> Self;

    /// The nearest double, which may be infinite or 0.
    fn to_f64(self) -> f64;

    /// The nearest integer.
    fn nearest(self) -> Self;

    fn is_positive(self) -> bool;

    #[inline(always)]
    fn dot(a: &[Self], b: &[Self]) -> Self {
        let mut sums = [Self::from_f64(0.0); LANES];
        for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                sums[lane] = sums[lane] + a[lane] * b[lane];
            }
        }
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    /// `target -= factor · source`.
    #[inline(always)]
    fn sub_multiple(target: &mut [Self], factor: Self, source: &[Self]) {
        let chunks = target.as_chunks_mut::<LANES>().0.iter_mut();
        for (target, source) in chunks.zip(source.as_chunks::<LANES>().0) {
            *target = std::array::from_fn(|lane| target[lane] - factor * source[lane]);
        }
    }
}

impl Float for f64 {
    #[inline(always)]
    fn from_f64(x: f64) -> Self {
        x
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn nearest(self) -> Self {
        self.round_ties_even()
    }

    #[inline(always)]
    fn is_positive(self) -> bool {
        self > 0.0
    }
}

/// A double with an exponent that cannot overflow: `mantissa · 2^exponent`, with 1 ≤ |mantissa| < 2.
/// A conversion, product, quotient or root errs by at most one part in 2⁵².
#[derive(Clone, Copy, Debug)]
pub(crate) struct WideFloat {
    mantissa: f64,
    exponent: i64,
}

fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-1023, 1024) + 1023) as u64) << 52)
}

impl WideFloat {
    const ZERO: Self = Self { mantissa: 0.0, exponent: i64::MIN / 8 };

    fn new(x: f64, exponent: i64) -> Self {
        const FIELD: u64 = 0x7ff << 52;
        if !x.is_normal() {
            return Self::ZERO;
        }
        Self {
            mantissa: f64::from_bits(x.to_bits() & !FIELD | 1023 << 52),
            exponent: exponent + ((x.to_bits() & FIELD) >> 52) as i64 - 1023,
        }
    }

    pub(crate) fn of(n: &Integer) -> Self {
        let limbs = n.as_limbs();
        let Some(top) = limbs.last() else { return Self::ZERO };
        let limb_bits = 8 * size_of_val(top);
        // The leading 64 bits, which do not depend on the size of a limb.
        let skipped = limbs.len().saturating_sub(128 / limb_bits);
        let leading = limbs[skipped..]
            .iter()
            .rev()
            .fold(0, |high, &limb| high << limb_bits | u128::from(limb));
        let excess = 64_u32.saturating_sub(leading.leading_zeros());
        let size = (leading >> excess) as u64 as f64;
        let exponent = (skipped * limb_bits) as i64 + i64::from(excess);
        Self::new(if n.is_negative() { -size } else { size }, exponent)
    }

    fn in_units_of(self, exponent: i64) -> f64 {
        self.mantissa * two_to(self.exponent - exponent)
    }

    /// The value of a whole number, as a word and the shift that it needs.
    pub(crate) fn to_word_and_shift(self) -> (i64, usize) {
        let shift = (self.exponent - 52).max(0);
        (self.in_units_of(shift) as i64, shift as usize)
    }

    pub(crate) fn pow(self, exponent: u32) -> Self {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(Self::from_f64(1.0), |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    /// For a positive number.
    pub(crate) fn sqrt(self) -> Self {
        Self::new((self.mantissa * two_to(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }

    /// The value of a positive number, with its exponent held between −500 and 500.
    pub(crate) fn clamped(self) -> f64 {
        self.mantissa * two_to(self.exponent.clamp(-500, 500))
    }

    /// The binary logarithm of a positive number, to within 0.09.
    pub(crate) fn rough_log2(self) -> f64 {
        self.exponent as f64 + self.mantissa - 1.0
    }
}

impl Float for WideFloat {
    fn from_f64(x: f64) -> Self {
        Self::new(x, 0)
    }

    fn to_f64(self) -> f64 {
        self.in_units_of(0)
    }

    fn nearest(self) -> Self {
        if self.exponent >= 52 { self } else { Self::from_f64(self.to_f64().nearest()) }
    }

    fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }
}

impl Add for WideFloat {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(exponent) + other.in_units_of(exponent), exponent)
    }
}

impl Sub for WideFloat {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { mantissa: -other.mantissa, ..other })
    }
}

impl Mul for WideFloat {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for WideFloat {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::power;

    #[test]
    fn powers_and_roots_are_right_far_past_the_range_of_doubles() {
        for (base, exponent) in [(2, 5001), (3, 4000), (1_000_003, 777)] {
            let exact = WideFloat::of(&power(&base.into(), exponent));
            let root = WideFloat::from_f64(base.into()).pow(2 * exponent).sqrt();
            assert!(((root / exact).to_f64() - 1.0).abs() < 1e-12, "{base}");
            assert!((((exact * exact).sqrt() / exact).to_f64() - 1.0).abs() < 1e-15, "{base}");
            assert!(exact.to_f64().is_infinite() && exact.clamped() < 2_f64.powi(501));
        }
    }
}
