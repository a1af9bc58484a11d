//! Non-zero p-adic numbers up to squares.

use std::ops::Mul;

use rug::Integer;

use super::Sign;
use crate::arith::Prime;

/// An element of Q_p*/Q_p*², as three coordinates over F₂.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SquareClass {
    pub(super) odd_valuation: bool,
    /// The unit is not a residue; at 2, it is ±3 mod 8.
    pub(super) non_residue: bool,
    /// At 2 only: the unit is 3 mod 4.
    pub(super) three_mod_four: bool,
}

impl SquareClass {
    pub(super) fn new(prime: &Prime, exponent: u32, unit: &Integer) -> Self {
        Self {
            odd_valuation: exponent % 2 == 1,
            non_residue: Sign::of(unit, prime).is_minus(),
            three_mod_four: prime.is_two() && unit.mod_u(4) == 3,
        }
    }

    pub(crate) fn of(prime: &Prime, number: &Integer) -> Self {
        let (unit, exponent) = prime.split(number);
        Self::new(prime, exponent, &unit)
    }

    pub(crate) fn is_square(self) -> bool {
        self == Self::default()
    }

    pub(super) fn coordinates(self) -> [bool; 3] {
        [self.odd_valuation, self.non_residue, self.three_mod_four]
    }

    pub(crate) fn hilbert_symbol(self, other: Self, prime: &Prime) -> Sign {
        let mixed =
            (self.odd_valuation & other.non_residue) ^ (other.odd_valuation & self.non_residue);
        let pure = match prime.value().mod_u(4) {
            2 => self.three_mod_four & other.three_mod_four,
            residue => residue == 3 && self.odd_valuation && other.odd_valuation,
        };
        Sign::minus_if(mixed ^ pure)
    }
}

impl Mul for SquareClass {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            odd_valuation: self.odd_valuation != other.odd_valuation,
            non_residue: self.non_residue != other.non_residue,
            three_mod_four: self.three_mod_four != other.three_mod_four,
        }
    }
}
