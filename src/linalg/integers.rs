//! Products of integer vectors and matrices.

use rug::Integer;

use super::{Accumulator, Dense, PackedVector};
use crate::interrupt;

pub(crate) fn dot<'a>(x: &[Integer], y: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut sum = Integer::new();
    for (a, b) in x.iter().zip(y).filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        sum += a * b;
    }
    interrupt::tally_big(x.len(), &sum);
    sum
}

/// `target -= factor · source`, as far as both reach.
pub(crate) fn sub_multiple(target: &mut [Integer], factor: &Integer, source: &[Integer]) {
    for (entry, other) in target.iter_mut().zip(source).filter(|(_, other)| !other.is_zero()) {
        *entry -= factor * other;
    }
}

/// 1 or 0. A zero made by `new` needs no allocation.
pub(super) fn indicator(is_one: bool) -> Integer {
    if is_one { Integer::from(1) } else { Integer::new() }
}

impl Dense<Integer> {
    pub(crate) fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |i, j| indicator(i == j))
    }

    /// The sum of the vectors with these coefficients.
    pub(crate) fn combination(&self, coefficients: &[Integer]) -> Vec<Integer> {
        (0..self.width()).map(|j| dot(coefficients, self.across(j))).collect()
    }

    /// A combination for each vector of coefficients.
    pub(crate) fn combinations(&self, coefficients: &Self) -> Self {
        let (count, width) = (coefficients.len(), self.width());
        if !PackedVector::pays(coefficients) {
            return Self::from_fn(count, width, |i, j| dot(&coefficients[i], self.across(j)));
        }
        let across: Vec<_> = (0..width).map(|j| PackedVector::of(self.across(j))).collect();
        let (mut sums, mut accumulator) = (Self::new(width), Accumulator::default());
        sums.reserve(count);
        for factors in coefficients.iter().map(PackedVector::of) {
            sums.push(across.iter().map(|entries| accumulator.entry(entries, &factors)));
        }
        sums
    }

    /// Subtracts `factor` times vector `source` from vector `target`, which is another one.
    pub(crate) fn subtract(&mut self, target: usize, factor: &Integer, source: usize) {
        if let Some([target, source]) = self.pair_mut(target, source) {
            sub_multiple(target, factor, source);
        }
    }
}
