//! Linear algebra and quadrics over a field of a few elements.

use rand::{Rng, RngExt};

use super::compact::{CompactForm, isotropy_modulus};
use crate::arith::word;
use crate::linalg::Dense;

/// Its elements have 16 bits and its rows need no division, so that they fit vector registers.
#[derive(Clone, Copy, Debug)]
pub(super) struct SmallField {
    pub(super) prime: u16,
    /// 2¹⁶/p, rounded up. It gives exact quotients of numbers up to p².
    reciprocal: u16,
}

impl SmallField {
    pub(super) const LARGEST_PRIME: u16 = 37;

    pub(super) fn new(prime: u16) -> Self {
        Self { prime, reciprocal: (1_u32 << 16).div_ceil(prime.into()) as u16 }
    }

    pub(super) fn dot(self, a: &[u16], b: &[u16]) -> u16 {
        (plain_dot(a, b) % u32::from(self.prime)) as u16
    }

    /// `None` if the denominator is 0.
    fn quotient(self, unit: u16, denominator: u16) -> Option<u16> {
        let inverse = word::inverse_mod(denominator.into(), self.prime.into())?;
        Some(unit * inverse as u16 % self.prime)
    }

    /// `target += factor · source`.
    pub(super) fn add_multiple(self, target: &mut [u16], factor: u16, source: &[u16]) {
        for (entry, other) in target.iter_mut().zip(source).filter(|_| factor != 0) {
            let sum = *entry + factor * other;
            *entry =
                sum - self.prime * ((u32::from(sum) * u32::from(self.reciprocal)) >> 16) as u16;
        }
    }

    /// The product of two square matrices, stored by rows.
    pub(super) fn product(self, left: &Dense<u16>, right: &Dense<u16>) -> Dense<u16> {
        let mut product = Dense::filled(left.len(), right.width(), 0);
        for (row, factors) in product.iter_mut().zip(left.iter()) {
            for (&factor, source) in factors.iter().zip(right.iter()) {
                self.add_multiple(row, factor, source);
            }
        }
        product
    }
}

/// Entries are below 2⁶ and there are at most 2¹², so nothing overflows.
fn plain_dot(a: &[u16], b: &[u16]) -> u32 {
    a.iter().zip(b).map(|(&a, &b)| u32::from(a) * u32::from(b)).sum()
}

/// The vectors mod p with Q(x) ≡ 0 mod p, or mod 4 if p is 2.
pub(super) struct SmallQuadric {
    modulus: u16,
    gram: Dense<u16>,
}

impl SmallQuadric {
    pub(super) fn of(form: &CompactForm, prime: u16) -> Self {
        let modulus = isotropy_modulus(prime);
        Self { modulus, gram: form.residues(modulus) }
    }

    pub(super) fn contains(&self, x: &[u16]) -> bool {
        let rows = self.gram.iter().zip(x).filter(|&(_, &entry)| entry != 0);
        let norm: u64 =
            rows.map(|(row, &entry)| u64::from(plain_dot(row, x)) * u64::from(entry)).sum();
        norm.is_multiple_of(self.modulus.into())
    }
}

/// The solutions of the linear equations imposed so far. An eigenspace in rank 8 to 24 takes about
/// three times as long by [`ModularSpan`](crate::linalg::ModularSpan), and is a twentieth of a search.
#[derive(Clone)]
pub(super) struct AffineSpace {
    field: SmallField,
    point: Vec<u16>,
    /// A basis of the differences.
    directions: Dense<u16>,
}

impl AffineSpace {
    pub(super) fn whole(field: SmallField, rank: usize) -> Self {
        let mut directions = Dense::filled(rank, rank, 0);
        (0..rank).for_each(|i| directions[i][i] = 1);
        Self { field, point: vec![0; rank], directions }
    }

    pub(super) fn dimension(&self) -> usize {
        self.directions.len()
    }

    /// Asks that a linear form take a value, unless it is constant here already.
    pub(super) fn impose(&mut self, form: &[u16], value: u16) {
        let (field, rank) = (self.field, self.point.len());
        let slopes = self.directions.iter().map(|x| field.dot(form, x)).enumerate();
        let with_step = |(index, slope)| Some((index, field.quotient(field.prime - 1, slope)?));
        let Some((index, step)) = slopes.rev().find_map(with_step) else { return };
        let (earlier, rest) = self.directions.values_mut().split_at_mut(index * rank);
        let cut = &rest[..rank];
        let clear = |x: &mut [u16], wanted: u16| {
            let excess = field.dot(form, x) + field.prime - wanted;
            field.add_multiple(x, excess * step % field.prime, cut);
        };
        earlier.chunks_exact_mut(rank).for_each(|direction| clear(direction, 0));
        clear(&mut self.point, value);
        self.directions.remove(index);
    }

    /// The part of a linear space that a matrix multiplies by a unit.
    pub(super) fn eigenspace(&self, matrix: &Dense<u16>, eigenvalue: u16) -> Self {
        let (prime, mut part, mut form) = (self.field.prime, self.clone(), self.point.clone());
        for (i, row) in matrix.iter().enumerate() {
            form.copy_from_slice(row);
            form[i] = (form[i] + prime - eigenvalue) % prime;
            part.impose(&form, 0);
        }
        part
    }

    pub(super) fn random_point(&self, rng: &mut impl Rng) -> Vec<u16> {
        let mut point = self.point.clone();
        for direction in self.directions.iter() {
            self.field.add_multiple(&mut point, rng.random_range(0..self.field.prime), direction);
        }
        point
    }
}
