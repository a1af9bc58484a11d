//! Z/n for an odd n: on arrays of words where n is short, and on GMP integers where it is not.
//!
//! On two words, a factorisation is 5 times as fast as on GMP's integers.

use rug::Integer;
use rug::integer::Order;

use crate::arith::word;
use crate::interrupt;

/// Runs `$body` with `$ring` bound to the fastest implementation of Z/n.
///
/// Each size is a copy of `$body` to compile, so the larger ones are shared.
macro_rules! with_residues {
    ($n:expr, |$ring:ident| $body:expr) => {
        with_residues!($n, $ring, $body, 1 2 3 4 5 6 7 8 10 12 14)
    };
    ($n:expr, $ring:ident, $body:expr, $($words:literal)*) => {
        $(if let Some($ring) = $crate::arith::factor::ecm::residues::Montgomery::<$words>::new($n) {
            $body
        } else)* {
            let $ring = $crate::arith::factor::ecm::residues::GmpResidues($n);
            $body
        }
    };
}
pub(super) use with_residues;

/// Z/n. A residue may have several representations.
pub(super) trait Residues {
    type Element: Clone;

    fn modulus(&self) -> &Integer;
    fn reduce(&self, number: &Integer) -> Self::Element;
    /// Some integer in the class.
    fn lift(&self, a: &Self::Element) -> Integer;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn square(&self, a: &Self::Element) -> Self::Element {
        self.mul(a, a)
    }
}

/// Only products are reduced, since a curve never takes many sums in a row.
pub(super) struct GmpResidues<'a>(pub(super) &'a Integer);

impl Residues for GmpResidues<'_> {
    type Element = Integer;

    fn modulus(&self) -> &Integer {
        self.0
    }

    fn reduce(&self, number: &Integer) -> Integer {
        (number % self.0).into()
    }

    fn lift(&self, a: &Integer) -> Integer {
        a.clone()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        (a + b).into()
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        (a - b).into()
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        interrupt::tally_big(1, self.0);
        Integer::from(a * b) % self.0
    }
}

/// Holds a as a·R mod n, in N words from the lowest up, where R = 2^(64·N) > n.
pub(super) struct Montgomery<'a, const N: usize> {
    modulus: &'a Integer,
    words: [u64; N],
    /// −1/n mod 2⁶⁴.
    negated_inverse: u64,
}

impl<'a, const N: usize> Montgomery<'a, N> {
    pub(super) fn new(modulus: &'a Integer) -> Option<Self> {
        let words = (modulus.significant_digits::<u64>() <= N).then(|| to_words::<N>(modulus))?;
        let negated_inverse = word::wrapping_inverse(words[0]).wrapping_neg();
        Some(Self { modulus, words, negated_inverse })
    }

    /// Reduces a number below 2n, given as its low words and whether it reaches R.
    #[inline]
    fn fold(&self, low: [u64; N], carry: bool) -> [u64; N] {
        let (difference, borrow) = ripple(&low, &self.words, u64::overflowing_sub);
        self.restore(difference, borrow && !carry)
    }

    /// Adds n to a difference that was negative, without a branch.
    #[inline]
    fn restore(&self, difference: [u64; N], is_negative: bool) -> [u64; N] {
        let mask = u64::from(is_negative).wrapping_neg();
        ripple(&difference, &self.words.map(|word| word & mask), u64::overflowing_add).0
    }
}

impl<const N: usize> Residues for Montgomery<'_, N> {
    type Element = [u64; N];

    fn modulus(&self) -> &Integer {
        self.modulus
    }

    fn reduce(&self, number: &Integer) -> [u64; N] {
        to_words(&Integer::from(number << (64 * N)).modulo(self.modulus))
    }

    fn lift(&self, a: &[u64; N]) -> Integer {
        Integer::from_digits(&self.mul(a, &to_words(Integer::ONE)), Order::Lsf)
    }

    #[inline]
    fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (sum, carry) = ripple(a, b, u64::overflowing_add);
        self.fold(sum, carry)
    }

    #[inline]
    fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (difference, borrow) = ripple(a, b, u64::overflowing_sub);
        self.restore(difference, borrow)
    }

    /// For each word of b, adds its product with a and the multiple of n that clears the lowest
    /// word, and drops that word. The sum stays below 2n.
    #[inline(never)]
    fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (mut sum, mut top) = ([0; N], false);
        for &word in b {
            let (lowest, mut carry) = multiply_add(a[0], word, sum[0], 0);
            let multiple = lowest.wrapping_mul(self.negated_inverse);
            let (_, mut second_carry) = multiply_add(self.words[0], multiple, lowest, 0);
            for i in 1..N {
                let low;
                (low, carry) = multiply_add(a[i], word, sum[i], carry);
                (sum[i - 1], second_carry) =
                    multiply_add(self.words[i], multiple, low, second_carry);
            }
            let (highest, overflow) = multiply_add(carry, 1, second_carry, top.into());
            (sum[N - 1], top) = (highest, overflow != 0);
        }
        self.fold(sum, top)
    }
}

/// The words of a number from 0 to R − 1.
fn to_words<const N: usize>(number: &Integer) -> [u64; N] {
    let mut words = [0; N];
    number.write_digits(&mut words, Order::Lsf);
    words
}

/// The low and the high word of a·b + c + d, which is at most 2¹²⁸ − 1.
#[inline]
fn multiply_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let sum = (u128::from(a) * u128::from(b)).wrapping_add(c.into()).wrapping_add(d.into());
    (sum as u64, (sum >> 64) as u64)
}

/// A sum or difference mod R, and whether it wrapped.
#[inline]
fn ripple<const N: usize>(
    a: &[u64; N],
    b: &[u64; N],
    operation: impl Fn(u64, u64) -> (u64, bool),
) -> ([u64; N], bool) {
    let (mut result, mut carry) = ([0; N], false);
    for i in 0..N {
        let (partial, first) = operation(a[i], b[i]);
        let (word, second) = operation(partial, carry.into());
        (result[i], carry) = (word, first | second);
    }
    (result, carry)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::power;

    fn check(ring: &impl Residues) {
        let n = ring.modulus();
        let spread = (1..8).map(|k| power(&7.into(), 300 * k) % n);
        let values: Vec<Integer> = spread.chain((-2..3).map(Integer::from)).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (ring.reduce(a), ring.reduce(b));
            assert!(ring.lift(&ring.add(&x, &y)).is_congruent(&(a + b).into(), n));
            assert!(ring.lift(&ring.sub(&x, &y)).is_congruent(&(a - b).into(), n));
            assert!(ring.lift(&ring.mul(&x, &y)).is_congruent(&(a * b).into(), n));
        }
    }

    #[test]
    fn every_size_agrees_with_gmp() {
        for shift in (1..=15).flat_map(|words| [64 * words - 1, 64 * words]) {
            let round: Integer = Integer::from(1) << shift;
            for n in [round.clone() - 1, round.clone() + 1, (round * 5 / 7) | 1] {
                with_residues!(&n, |ring| check(&ring));
            }
        }
    }
}
