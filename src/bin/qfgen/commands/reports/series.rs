//! The coefficients of a series as a table.

use qfgen::GenError;
use qfgen::rug::ops::Pow;
use qfgen::rug::{Integer, Rational};

use crate::output::text;

const DIGITS: i64 = 10;
/// Room for the digits, a point, and an exponent of three digits with its sign.
const DECIMAL_WIDTH: usize = 16;

/// One row for each norm from `first` on. The fraction comes last, since it can be very long.
pub(super) fn table(first: &Integer, coefficients: &[Rational]) -> Result<String, GenError> {
    let width = (Integer::from(first + coefficients.len()) - 1_u8).to_string().len().max(4);
    let row = |norm: &str, decimal: &str, exact: &str| {
        // A width in a format string may not pass 65,535.
        let padding = " ".repeat(width - norm.len());
        format!("{padding}{norm}  {decimal:DECIMAL_WIDTH$}  {exact}")
    };
    let rows = coefficients.iter().enumerate().map(|(offset, value)| {
        row(&Integer::from(first + offset).to_string(), &decimal(value), &value.to_string())
    });
    text::joined(std::iter::once(row("norm", "mean", "exactly")).chain(rows).map(Ok), "\n")
}

/// A number that is not negative, rounded to ten digits. It may lie far outside the range of `f64`.
fn decimal(value: &Rational) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let bits = |n: &Integer| i64::from(n.significant_bits());
    // This starts below log₁₀ of the value, and rises until the rounded digits fit.
    let mut exponent =
        (bits(value.numer()) - bits(value.denom())) * 30_102_999_566 / 10_i64.pow(11) - 2;
    let digits = loop {
        let shift = DIGITS - 1 - exponent;
        let power = |exponent: i64| Integer::from(10).pow(exponent.max(0) as u32);
        let (rounded, _) =
            (power(shift) * value.numer()).div_rem_round(power(-shift) * value.denom());
        if rounded < 10_i64.pow(DIGITS as u32) {
            break rounded.to_string();
        }
        exponent += 1;
    };
    let with_point = |digits: &str, whole: usize| {
        let (whole, fraction) = digits.split_at(whole);
        format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_string()
    };
    match exponent {
        0..DIGITS => with_point(&digits, exponent as usize + 1),
        -4..0 => with_point(&("0".repeat(-exponent as usize) + &digits), 1),
        _ => format!("{}e{exponent}", with_point(&digits, 1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_rounded_to_ten_digits() {
        for (fraction, expected) in [
            ("1", "1"),
            ("240", "240"),
            ("2/3", "0.6666666667"),
            ("1/8000", "0.000125"),
            ("1/80000", "1.25e-5"),
            ("9999999999", "9999999999"),
            ("99999999996/10", "1e10"),
            ("99999999999/100000000000", "1"),
        ] {
            assert_eq!(decimal(&fraction.parse().unwrap()), expected);
        }
        let huge = Rational::from(Integer::from(10).pow(5000) * 3);
        assert_eq!([decimal(&huge), decimal(&huge.recip())], ["3e5000", "3.333333333e-5001"]);
    }
}
