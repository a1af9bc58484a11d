//! Residues mod a prime, with no division.

use super::form::HIGHEST_RANK;
use crate::arith::word::inverse_mod;

/// A vector of least residues. That of a line has 1 as its last coordinate that is not 0.
pub(in crate::classes::definite) type ResidueVector = [i64; HIGHEST_RANK];

/// Below this a residue is read off the fraction of number/p, in two multiplications.
const SHORT: i64 = 1 << 20;

#[derive(Clone, Debug)]
pub(in crate::classes::definite) struct PrimeField {
    pub(super) prime: i64,
    /// (2⁶⁴ − 1)/p, rounded down.
    reciprocal: u64,
    /// A multiple of p that makes every argument of `residue` positive.
    offset: u64,
    /// 1/p mod 2⁶⁴, if p is odd.
    exact_inverse: i64,
    /// Empty where a table would not pay.
    inverses: Vec<u32>,
}

impl PrimeField {
    /// For a prime below 2³⁰, so that three products of residues add up to less than 2⁶², and for
    /// about so many inversions.
    pub(in crate::classes::definite) fn new(prime: u64, inversions: u64) -> Self {
        const LARGEST_TABLE: u64 = 1 << 22;
        let newton = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(prime.wrapping_mul(x)));
        let mut field = Self {
            prime: prime as i64,
            reciprocal: u64::MAX / prime,
            offset: ((1 << 62) / if prime < SHORT as u64 { prime } else { 1 })
                .next_multiple_of(prime),
            exact_inverse: (0..5).fold(prime, newton) as i64,
            inverses: Vec::new(),
        };
        if prime <= LARGEST_TABLE.min(inversions) {
            let (p, mut inverses) = (prime as u32, vec![1; prime as usize]);
            for x in 2..p {
                let inverse = -i64::from(p / x) * i64::from(inverses[(p % x) as usize]);
                inverses[x as usize] = field.residue(inverse) as u32;
            }
            field.inverses = inverses;
        }
        field
    }

    /// The least residue of a number below 2⁶²/p in size, or below 2⁶² if p is not [`SHORT`].
    #[inline(always)]
    pub(super) fn residue(&self, number: i64) -> i64 {
        let (positive, p) = (self.offset.wrapping_add_signed(number), self.prime as u64);
        if self.prime < SHORT {
            let fraction = positive.wrapping_mul(self.reciprocal + 1);
            return ((u128::from(fraction) * u128::from(p)) >> 64) as i64;
        }
        let quotient = ((u128::from(positive) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = positive.wrapping_sub(quotient.wrapping_mul(p));
        rest.min(rest.wrapping_sub(p)) as i64
    }

    /// The number of least size with a least residue.
    #[inline(always)]
    pub(super) fn balanced(&self, residue: i64) -> i64 {
        residue - (self.prime & (self.prime / 2 - residue) >> 63)
    }

    /// The inverse of a least residue, or any number for 0.
    #[inline(always)]
    pub(super) fn inverse(&self, unit: i64) -> i64 {
        match self.inverses.get(unit as usize) {
            Some(&inverse) => inverse.into(),
            None => self.inverse_by_euclid(unit),
        }
    }

    #[inline(never)]
    fn inverse_by_euclid(&self, unit: i64) -> i64 {
        inverse_mod(unit as u64, self.prime as u64).unwrap_or(0) as i64
    }

    /// A multiple of p, over p.
    #[inline(always)]
    pub(super) fn quotient(&self, multiple: i64) -> i64 {
        if self.prime == 2 { multiple >> 1 } else { multiple.wrapping_mul(self.exact_inverse) }
    }

    /// Scales a vector to that of its line. Returns false if it is 0.
    #[inline(always)]
    pub(super) fn normalise(&self, x: &mut [i64]) -> bool {
        let Some(&last) = x.iter().rfind(|&&entry| entry != 0) else { return false };
        let scale = self.inverse(last);
        x.iter_mut().for_each(|entry| *entry = self.residue(*entry * scale));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_and_inverses_are_exact_to_the_edge() {
        for p in [2, 3, 101, SHORT - 3, SHORT + 7, (1 << 30) - 35] {
            let field = PrimeField::new(p as u64, 1 << 20);
            let edge = (1_i64 << 62) / if p < SHORT { p } else { 1 } - 1;
            for number in (0..300).flat_map(|i| [i, -i, edge - i, i - edge, edge / p * p - i]) {
                let residue = field.residue(number);
                assert_eq!(residue, number.rem_euclid(p));
                assert!(residue == 0 || residue * field.inverse(residue) % p == 1);
                assert_eq!(field.quotient(number / p * p), number / p);
            }
        }
    }
}
