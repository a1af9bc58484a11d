//! Positive floating-point numbers whose exponent cannot overflow.

use std::ops::{Div, Mul};

use rug::Integer;

/// mantissa · 2^exponent, with the mantissa in [1, 2). An operation errs by at most one part in 2⁵².
#[derive(Clone, Copy)]
pub(super) struct WideFloat {
    mantissa: f64,
    exponent: i64,
}

const BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}

impl WideFloat {
    /// For a positive number far from both ends of the range of `f64`.
    pub(super) fn new(value: f64) -> Self {
        Self::scaled(value, 0)
    }

    /// For a positive integer of fewer than 2³² bits.
    pub(super) fn of(number: &Integer) -> Self {
        let (value, exponent) = number.to_f64_exp();
        Self::scaled(value, exponent.into())
    }

    fn scaled(value: f64, exponent: i64) -> Self {
        let shift = (value.to_bits() >> FRACTION_BITS) as i64 - BIAS;
        Self { mantissa: value * power_of_two(-shift), exponent: exponent + shift }
    }

    pub(super) fn pow(self, exponent: u32) -> Self {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(Self::new(1.0), |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    pub(super) fn sqrt(self) -> Self {
        Self::scaled((self.mantissa * power_of_two(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }

    /// The value, with its exponent held between −500 and 500.
    pub(super) fn clamped(self) -> f64 {
        self.mantissa * power_of_two(self.exponent.clamp(-500, 500))
    }
}

impl Mul for WideFloat {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for WideFloat {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::scaled(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
