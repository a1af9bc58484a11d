//! The rings Z/pᵏ, on a machine word where pᵏ fits and on GMP integers where it does not.
//!
//! The choice is made once for a whole algorithm. Words make a canonical form 7 to 10 times as fast.

use std::fmt::Debug;

use rug::Integer;
use rug::ops::SubFrom;

use super::{Prime, bits, word};
use crate::{interrupt, limits};

/// Runs `$body` with `$ring` bound to the fastest implementation of Z/pᵏ, for k ≥ 1.
macro_rules! with_ring {
    ($prime:expr, $precision:expr, |$ring:ident| $body:expr) => {
        match $crate::arith::WordRing::new($prime, $precision) {
            Some($ring) => $body,
            None => {
                let $ring = $crate::arith::BigRing::new($prime, $precision);
                $body
            }
        }
    };
}
pub(crate) use with_ring;

/// Z/pᵏ. Elements are the residues from 0 to pᵏ − 1, and their `Default` is 0.
pub(crate) trait Ring {
    type Element: Clone + Debug + Default + PartialEq;
    /// A sum of products that is not reduced yet.
    type Sum: From<Self::Element>;

    fn prime(&self) -> &Prime;
    /// The exponent k.
    fn precision(&self) -> u32;
    /// About the memory of an element that has held a product, with its index in a sparse row.
    fn element_bytes(&self) -> u64 {
        match size_of::<Self::Element>() {
            ..=8 => 16,
            _ => {
                limits::integer_bytes(2 * bits(self.prime().value()) * u64::from(self.precision()))
            }
        }
    }

    fn small(&self, n: u64) -> Self::Element;
    fn reduce(&self, n: &Integer) -> Self::Element;
    fn lift(&self, a: &Self::Element) -> Integer;
    /// The residue mod 8 of the lift.
    fn low_bits(&self, a: &Self::Element) -> u8;

    fn is_zero(&self, a: &Self::Element) -> bool;
    fn is_unit(&self, a: &Self::Element) -> bool;
    /// The number of factors p, taken to be k for 0.
    fn valuation(&self, a: &Self::Element) -> u32;
    /// The Legendre symbol at an odd prime, and the Kronecker symbol at 2.
    fn residue_symbol(&self, a: &Self::Element) -> i32;

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// `None` unless it is a unit.
    fn inverse(&self, unit: &Self::Element) -> Option<Self::Element>;
    /// Multiplies by a power of p.
    fn shift_up(&self, a: &Self::Element, digits: u32) -> Self::Element;
    /// Divides by a power of p, rounding down.
    fn shift_down(&self, a: &Self::Element, digits: u32) -> Self::Element;
    /// `target -= factor · source`, entry by entry.
    fn sub_multiple(
        &self,
        target: &mut [Self::Element],
        factor: &Self::Element,
        source: &[Self::Element],
    );
    /// `sums += factor · source`, entry by entry, with few divisions.
    fn add_products(
        &self,
        sums: &mut [Self::Sum],
        factor: &Self::Element,
        source: &[Self::Element],
    );
    fn settle(&self, sum: &Self::Sum) -> Self::Element;

    fn neg(&self, a: &Self::Element) -> Self::Element {
        self.sub(&Self::Element::default(), a)
    }

    fn div(&self, a: &Self::Element, unit: &Self::Element) -> Option<Self::Element> {
        Some(self.mul(a, &self.inverse(unit)?))
    }

    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        let terms = a.iter().zip(b).map(|(a, b)| self.mul(a, b));
        terms.fold(Self::Element::default(), |sum, term| self.add(&sum, &term))
    }
}

/// Z/pᵏ for pᵏ < 2⁶³, so that a sum of two elements fits a word.
#[derive(Clone, Debug)]
pub(crate) struct WordRing {
    prime: Prime,
    p: u64,
    precision: u32,
    modulus: u64,
}

impl WordRing {
    pub(crate) fn new(prime: &Prime, precision: u32) -> Option<Self> {
        let p = prime.value().to_u64()?;
        let modulus = p.checked_pow(precision).filter(|modulus| modulus >> 63 == 0)?;
        Some(Self { prime: prime.clone(), p, precision, modulus })
    }

    pub(crate) fn modulus(&self) -> u64 {
        self.modulus
    }

    #[cold]
    fn make_room(&self, sum: &u128) -> u128 {
        self.settle(sum).into()
    }

    /// Reduces a number below twice the modulus, without a branch.
    #[inline]
    fn fold(&self, n: u64) -> u64 {
        n.min(n.wrapping_sub(self.modulus))
    }
}

impl Ring for WordRing {
    type Element = u64;
    type Sum = u128;

    fn prime(&self) -> &Prime {
        &self.prime
    }

    fn precision(&self) -> u32 {
        self.precision
    }

    fn small(&self, n: u64) -> u64 {
        n % self.modulus
    }

    fn reduce(&self, n: &Integer) -> u64 {
        let modulus = u128::from(self.modulus);
        let size = match n.as_limbs() {
            [] => return 0,
            [limb] => u128::from(*limb) % modulus,
            limbs => limbs.iter().rev().fold(0, |high, limb| {
                (high << (8 * size_of_val(limb)) | u128::from(*limb)) % modulus
            }),
        } as u64;
        if n.is_negative() { self.neg(&size) } else { size }
    }

    fn lift(&self, a: &u64) -> Integer {
        if *a == 0 { Integer::new() } else { Integer::from(*a) }
    }

    fn low_bits(&self, a: &u64) -> u8 {
        (a % 8) as u8
    }

    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn is_unit(&self, a: &u64) -> bool {
        if self.p == 2 { a % 2 == 1 } else { *a != 0 && !a.is_multiple_of(self.p) }
    }

    fn valuation(&self, a: &u64) -> u32 {
        if *a == 0 || self.p == 2 {
            return a.trailing_zeros().min(self.precision);
        }
        let (mut rest, mut valuation) = (*a, 0);
        while rest.is_multiple_of(self.p) {
            (rest, valuation) = (rest / self.p, valuation + 1);
        }
        valuation
    }

    fn residue_symbol(&self, a: &u64) -> i32 {
        match self.p {
            2 => [0, 1, 0, -1, 0, -1, 0, 1][(a % 8) as usize],
            p => word::jacobi(*a, p),
        }
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.fold(a + b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.fold(a + self.modulus - b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        match self.p {
            2 => a.wrapping_mul(*b) & (self.modulus - 1),
            _ => word::mul_mod(*a, *b, self.modulus),
        }
    }

    fn inverse(&self, unit: &u64) -> Option<u64> {
        if self.p != 2 {
            return word::inverse_mod(*unit, self.modulus);
        }
        (unit % 2 == 1).then(|| word::wrapping_inverse(*unit) & (self.modulus - 1))
    }

    fn shift_up(&self, a: &u64, digits: u32) -> u64 {
        match digits {
            0 => *a,
            _ if digits >= self.precision => 0,
            _ => self.mul(a, &self.p.pow(digits)),
        }
    }

    fn shift_down(&self, a: &u64, digits: u32) -> u64 {
        if *a == 0 || digits >= self.precision { 0 } else { a / self.p.pow(digits) }
    }

    fn sub_multiple(&self, target: &mut [u64], factor: &u64, source: &[u64]) {
        if self.p == 2 && self.precision <= 32 {
            // Half words wrap at a multiple of the modulus, and multiply in vector registers.
            let (factor, mask) = (u64::from(*factor as u32), self.modulus - 1);
            for (entry, &other) in target.iter_mut().zip(source) {
                *entry = entry.wrapping_sub(factor * u64::from(other as u32)) & mask;
            }
            return;
        }
        // Shoup's product: this quotient is short by at most 1, so `product` < 2·modulus.
        let ratio = (u128::from(*factor) << 64) / u128::from(self.modulus);
        for (entry, &other) in target.iter_mut().zip(source) {
            let quotient = ((u128::from(ratio as u64) * u128::from(other)) >> 64) as u64;
            let product =
                factor.wrapping_mul(other).wrapping_sub(quotient.wrapping_mul(self.modulus));
            *entry = self.sub(entry, &self.fold(product));
        }
    }

    fn add_products(&self, sums: &mut [u128], factor: &u64, source: &[u64]) {
        for (sum, &other) in sums.iter_mut().zip(source) {
            let product = u128::from(*factor) * u128::from(other);
            *sum = sum.checked_add(product).unwrap_or_else(|| self.make_room(sum) + product);
        }
    }

    #[inline]
    fn settle(&self, sum: &u128) -> u64 {
        match u64::try_from(*sum) {
            Ok(word) if word < self.modulus => word,
            Ok(word) => word % self.modulus,
            Err(_) => (sum % u128::from(self.modulus)) as u64,
        }
    }

    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        // So many products, and one residue, add up within 128 bits.
        let run = (1 << (2 * self.modulus.leading_zeros()).min(16)) - 1;
        let (length, mut start, mut sum) = (a.len().min(b.len()), 0, 0);
        while start < length {
            let pairs = a[start..length.min(start + run)].iter().zip(&b[start..]);
            let products = pairs.map(|(&a, &b)| u128::from(a) * u128::from(b));
            (sum, start) = (self.settle(&(u128::from(sum) + products.sum::<u128>())), start + run);
        }
        sum
    }
}

/// Z/pᵏ for any pᵏ.
#[derive(Clone, Debug)]
pub(crate) struct BigRing {
    prime: Prime,
    precision: u32,
    modulus: Integer,
}

impl BigRing {
    pub(crate) fn new(prime: &Prime, precision: u32) -> Self {
        Self { prime: prime.clone(), precision, modulus: prime.power(precision) }
    }

    fn normalise(&self, n: &mut Integer) {
        interrupt::tally_big(1, n);
        if self.prime.is_two() {
            n.keep_bits_mut(self.precision);
        } else {
            n.modulo_mut(&self.modulus);
        }
    }

    fn normalised(&self, n: impl Into<Integer>) -> Integer {
        let mut n = n.into();
        self.normalise(&mut n);
        n
    }
}

impl Ring for BigRing {
    type Element = Integer;
    type Sum = Integer;

    fn prime(&self) -> &Prime {
        &self.prime
    }

    fn precision(&self) -> u32 {
        self.precision
    }

    fn small(&self, n: u64) -> Integer {
        self.normalised(n)
    }

    fn reduce(&self, n: &Integer) -> Integer {
        if n.is_zero() { Integer::new() } else { self.normalised(n) }
    }

    fn lift(&self, a: &Integer) -> Integer {
        a.clone()
    }

    fn low_bits(&self, a: &Integer) -> u8 {
        a.to_u8_wrapping() % 8
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn is_unit(&self, a: &Integer) -> bool {
        !a.is_zero() && !a.is_divisible(self.prime.value())
    }

    fn valuation(&self, a: &Integer) -> u32 {
        if a.is_zero() { self.precision } else { self.prime.split(a).1 }
    }

    fn residue_symbol(&self, a: &Integer) -> i32 {
        a.kronecker(self.prime.value())
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        self.normalised(a + b)
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        self.normalised(a - b)
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.normalised(a * b)
    }

    fn inverse(&self, unit: &Integer) -> Option<Integer> {
        unit.invert_ref(&self.modulus).map(Integer::from)
    }

    fn shift_up(&self, a: &Integer, digits: u32) -> Integer {
        match digits {
            0 => a.clone(),
            _ if digits >= self.precision => Integer::new(),
            _ => self.normalised(self.prime.power(digits) * a),
        }
    }

    fn shift_down(&self, a: &Integer, digits: u32) -> Integer {
        if a.is_zero() || digits >= self.precision {
            return Integer::new();
        }
        a / self.prime.power(digits)
    }

    fn sub_multiple(&self, target: &mut [Integer], factor: &Integer, source: &[Integer]) {
        for (entry, other) in target.iter_mut().zip(source).filter(|(_, other)| !other.is_zero()) {
            *entry -= factor * other;
            self.normalise(entry);
        }
    }

    fn add_products(&self, sums: &mut [Integer], factor: &Integer, source: &[Integer]) {
        interrupt::tally_big(source.len(), factor);
        for (sum, other) in sums.iter_mut().zip(source).filter(|(_, other)| !other.is_zero()) {
            *sum += factor * other;
        }
    }

    fn settle(&self, sum: &Integer) -> Integer {
        self.reduce(sum)
    }

    fn neg(&self, a: &Integer) -> Integer {
        let mut negative = a.clone();
        if !a.is_zero() {
            negative.sub_from(&self.modulus);
        }
        negative
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn every_operation<R: Ring>(ring: &R, [a, b]: &[Integer; 2], digits: u32) -> Vec<Integer> {
        let (a, b) = (ring.shift_up(&ring.reduce(a), digits / 2), ring.reduce(b));
        let mut row = [a.clone(), b.clone()];
        ring.sub_multiple(&mut row, &b, &[b.clone(), ring.neg(&a)]);
        let mut elements = vec![ring.add(&a, &b), ring.sub(&a, &b), ring.mul(&a, &b)];
        elements.extend(row.into_iter().chain([ring.shift_down(&a, digits)]));
        let mut sums = [R::Sum::from(a.clone())];
        (0..20).for_each(|_| ring.add_products(&mut sums, &a, std::slice::from_ref(&b)));
        elements
            .extend([ring.settle(&sums[0]), ring.dot(&vec![a.clone(); 20], &vec![b.clone(); 21])]);
        assert_eq!(ring.inverse(&a).is_some(), ring.is_unit(&a));
        elements.extend(ring.inverse(&b));
        let numbers = [ring.valuation(&a).into(), ring.residue_symbol(&b).into()];
        elements.iter().map(|element| ring.lift(element)).chain(numbers).collect()
    }

    #[test]
    fn words_agree_with_big_integers() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let odd = [(3, 2), (3, 39), (101, 9), ((1_u64 << 63) - 25, 1)];
        for (p, k) in [1, 3, 32, 33, 62].map(|k| (2, k)).into_iter().chain(odd) {
            let prime = Prime::new(p).unwrap();
            let (word, big) = (WordRing::new(&prime, k).unwrap(), BigRing::new(&prime, k));
            for _ in 0..2000 {
                let pair = [0, 70].map(|shift| Integer::from(rng.random::<i128>() >> shift));
                let digits = rng.random_range(0..=k);
                assert_eq!(
                    every_operation(&word, &pair, digits),
                    every_operation(&big, &pair, digits)
                );
            }
        }
    }
}
