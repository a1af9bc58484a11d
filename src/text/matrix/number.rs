//! One entry of a matrix: an exact rational, as programs and spreadsheets write it.

use std::borrow::Cow;

use rug::{Integer, Rational};

use crate::arith::{bits, power};
use crate::interrupt;
use crate::text::typography::is_minus;

/// A rational number that takes no more room than an integer if it is one.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Number {
    Whole(Integer),
    /// Never whole.
    Fraction(Box<Rational>),
}

pub(super) const NOT_A_NUMBER: &str = "expected a number";
pub(super) const ZERO_DENOMINATOR: &str = "a denominator is 0";

impl Number {
    pub(super) const ZERO: Self = Self::Whole(Integer::new());

    /// The exact value of `-2`, `2.0`, `2,0`, `2.0e+00`, `4/2` or `4//2`, or why it has none.
    pub(super) fn parse(cell: &str) -> Result<Self, &'static str> {
        interrupt::tally(cell.len());
        if let Ok(word) = cell.parse::<i64>() {
            return Ok(word.into());
        }
        let (negative, unsigned) = strip_sign(cell);
        let size = match unsigned.split_once('/') {
            Some((numerator, denominator)) => {
                let denominator = natural(denominator.strip_prefix('/').unwrap_or(denominator))?;
                if denominator.is_zero() {
                    return Err(ZERO_DENOMINATOR);
                }
                Rational::from((natural(numerator)?, denominator)).into()
            }
            None if unsigned.contains(['.', ',', 'e', 'E']) => decimal(unsigned)?.into(),
            None => Self::Whole(natural(unsigned)?),
        };
        Ok(if negative { size.negated() } else { size })
    }

    pub(super) fn half() -> Self {
        Rational::from((1, 2)).into()
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Whole(whole) if whole.is_zero())
    }

    pub(super) fn is_whole(&self) -> bool {
        matches!(self, Self::Whole(_))
    }

    /// The numerator and the denominator.
    pub(super) fn parts(&self) -> (&Integer, &Integer) {
        match self {
            Self::Whole(whole) => (whole, Integer::ONE),
            Self::Fraction(fraction) => (fraction.numer(), fraction.denom()),
        }
    }

    pub(super) fn to_count(&self) -> Option<usize> {
        if let Self::Whole(whole) = self { whole.to_usize() } else { None }
    }

    /// The machine words that it holds.
    pub(super) fn words(&self) -> u64 {
        let words = |whole: &Integer| whole.significant_digits::<u64>() as u64;
        match self {
            Self::Whole(whole) => words(whole),
            // Each step with a fraction allocates, and takes a greatest common divisor.
            Self::Fraction(fraction) => 4 + words(fraction.numer()) + words(fraction.denom()),
        }
    }

    pub(super) fn rational(&self) -> Cow<'_, Rational> {
        match self {
            Self::Whole(whole) => Cow::Owned(whole.into()),
            Self::Fraction(fraction) => Cow::Borrowed(fraction),
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Whole(whole) => Self::Whole(-whole),
            Self::Fraction(fraction) => Self::Fraction(Box::new(-*fraction)),
        }
    }

    pub(super) fn reciprocal(&self) -> Option<Self> {
        (!self.is_zero()).then(|| self.rational().into_owned().recip().into())
    }

    pub(super) fn add_product(&mut self, a: &Self, b: &Self) {
        match (&mut *self, a, b) {
            _ if a.is_zero() || b.is_zero() => {}
            (Self::Whole(sum), Self::Whole(a), Self::Whole(b)) => *sum += a * b,
            _ => *self = (a.rational().into_owned() * &*b.rational() + &*self.rational()).into(),
        }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let mut product = Self::ZERO;
        product.add_product(self, other);
        product
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    fn from(word: i64) -> Self {
        // A zero made by `new` needs no allocation.
        if word == 0 { Self::ZERO } else { Self::Whole(word.into()) }
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        if value.is_integer() {
            Self::Whole(value.into_numer_denom().0)
        } else {
            Self::Fraction(Box::new(value))
        }
    }
}

/// Whether the text starts as a number does, and so is not a title or a name.
pub(super) fn starts_like_number(text: &str) -> bool {
    let unsigned = strip_sign(text).1;
    unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit())
}

fn strip_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(is_minus) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn natural(digits: &str) -> Result<Integer, &'static str> {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    match digits.parse::<u64>() {
        Ok(0) => Ok(Integer::new()),
        Ok(word) => Ok(word.into()),
        Err(_) => digits.parse().map_err(|_| NOT_A_NUMBER),
    }
}

fn decimal(text: &str) -> Result<Rational, &'static str> {
    const ROUNDED: &str = "this floating-point number may have been rounded: write out the integer";
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i16>().map_err(|_| NOT_A_NUMBER)?;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    if mantissa.contains(',') && fraction.len() == 3 {
        return Err("this comma may mark decimals or thousands: write the number without it");
    }
    if exponent.unsigned_abs() > 400 || text.len() > 400 {
        return Err(ROUNDED);
    }
    let digits = natural(&[whole, fraction].concat())?;
    let shift = i32::from(exponent) - fraction.len() as i32;
    let ten_power = power(&10.into(), shift.unsigned_abs());
    let value: Rational =
        if shift < 0 { (digits, ten_power).into() } else { (digits * ten_power).into() };
    // A double holds 53 bits, and spreadsheets cut long numbers short with an exponent.
    let may_be_rounded = bits(value.numer()) > 53 || (shift > 0 && *value.numer() >= 100_000);
    if value.is_integer() && may_be_rounded { Err(ROUNDED) } else { Ok(value) }
}
