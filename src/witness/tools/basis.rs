//! A basis that is changed step by step, together with its Gram matrix.

use rug::Integer;

use super::{IntegerVector, kernel_mod};
use crate::arith::{Prime, nearest_quotient};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Dense, Matrix, Triangle};
use crate::reduce::lll_with_transform;

/// Vectors in the space of a form, and their products up to a common factor.
///
/// The steps at a prime change a vector by earlier ones alone. That keeps the Gram-Schmidt lines,
/// and so the majorant by which the result is reduced.
#[derive(Clone, Debug)]
pub(crate) struct TrackedBasis {
    pub(crate) gram: Triangle<Integer>,
    pub(crate) vectors: Dense<Integer>,
}

/// What `eᵢ −= factor · eⱼ` does to a Gram matrix.
pub(crate) fn subtract_in(gram: &mut Triangle<Integer>, i: usize, factor: &Integer, j: usize) {
    interrupt::tally_big(gram.size(), factor);
    // The norm loses the product with eⱼ twice: before that product changes, and after.
    let others = (0..gram.size()).filter(|&k| k != i).chain([i]).map(|k| (k, (j, k)));
    for (k, source) in std::iter::once((i, (i, j))).chain(others) {
        if !gram[source].is_zero() {
            let mut entry = std::mem::take(&mut gram[(i, k)]);
            entry -= factor * &gram[source];
            gram[(i, k)] = entry;
        }
    }
}

impl TrackedBasis {
    pub(crate) fn of(form: &GramMatrix) -> Self {
        Self { gram: form.triangle().clone(), vectors: Dense::identity(form.rank()) }
    }

    pub(crate) fn rank(&self) -> usize {
        self.vectors.len()
    }

    pub(crate) fn form(&self) -> GramMatrix {
        GramMatrix::from_triangle(self.gram.clone())
    }

    /// The vector with these coordinates.
    pub(crate) fn vector(&self, coordinates: &[Integer]) -> IntegerVector {
        self.vectors.combination(coordinates)
    }

    /// Passes to the vectors whose coordinates are the columns.
    pub(crate) fn change(&mut self, transform: &Matrix) {
        self.gram = self.form().on_basis(transform.columns()).triangle().clone();
        self.vectors = self.vectors.combinations(transform.columns());
    }

    pub(crate) fn reduce(&mut self) -> Result<()> {
        let (form, transform) = lll_with_transform(&self.form())?;
        self.gram = form.triangle().clone();
        self.vectors = self.vectors.combinations(transform.columns());
        Ok(())
    }

    pub(crate) fn swap(&mut self, i: usize, j: usize) {
        self.gram.swap(i, j);
        self.vectors.swap(i, j);
    }

    /// `eᵢ −= factor · eⱼ`.
    pub(crate) fn subtract(&mut self, i: usize, factor: &Integer, j: usize) {
        if i != j && !factor.is_zero() {
            self.vectors.subtract(i, factor, j);
            subtract_in(&mut self.gram, i, factor, j);
        }
    }

    /// Puts a combination whose last coefficient is 1 in the place of that last vector, and returns
    /// the place. The coefficients are those of the vectors in `places`.
    pub(crate) fn put(&mut self, places: &[usize], coefficients: &[Integer]) -> usize {
        let last = places[coefficients.iter().rposition(|x| !x.is_zero()).unwrap_or(0)];
        places.iter().zip(coefficients).for_each(|(&j, x)| self.subtract(last, &x.as_neg(), j));
        last
    }

    pub(crate) fn multiply(&mut self, i: usize, factor: &Integer) {
        self.gram[(i, i)] *= factor;
        (0..self.rank()).for_each(|j| self.gram[(i, j)] *= factor);
        self.vectors[i].iter_mut().for_each(|entry| *entry *= factor);
    }

    /// The divisor must divide the vector and its products, and its square the norm.
    pub(crate) fn divide(&mut self, i: usize, divisor: &Integer) {
        self.gram[(i, i)].div_exact_mut(divisor);
        (0..self.rank()).for_each(|j| self.gram[(i, j)].div_exact_mut(divisor));
        self.vectors[i].iter_mut().for_each(|entry| entry.div_exact_mut(divisor));
    }

    pub(crate) fn divide_form(&mut self, divisor: &Integer) {
        self.gram.values_mut().iter_mut().for_each(|entry| entry.div_exact_mut(divisor));
    }

    /// Makes some of the vectors a basis of the kernel of the form mod p, and returns their places.
    pub(crate) fn put_kernel(&mut self, prime: &Prime) -> Result<Vec<usize>> {
        let all = Vec::from_iter(0..self.rank());
        let kernel = kernel_mod(prime, self.rank(), |i, j| &self.gram[(i, j)])?;
        Ok(kernel.iter().map(|vector| self.put(&all, vector)).collect())
    }

    /// Makes a linear form vanish mod p on the vectors in `places`, but for one, which is taken out
    /// of them and returned. The form is given by its values there.
    pub(crate) fn clear(
        &mut self,
        places: &mut Vec<usize>,
        values: &[Integer],
        prime: &Prime,
    ) -> Option<usize> {
        let p = prime.value();
        let inverse_at = |(k, value): (usize, &Integer)| Some((k, value.invert_ref(p)?.into()));
        let (first, inverse): (usize, Integer) = values.iter().enumerate().find_map(inverse_at)?;
        for (&i, value) in places.iter().zip(values).skip(first + 1) {
            let mut factor = Integer::from(value * &inverse);
            factor -= nearest_quotient(&factor, p) * p;
            self.subtract(i, &factor, places[first]);
        }
        Some(places.remove(first))
    }
}
