//! An equation on a sublattice of the one that was given.

use rug::Integer;

use crate::arith::Prime;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::dot;
use crate::support::Budget;
use crate::witness::tools::{IntegerVector, TrackedBasis, content};

/// The equation q(x) = t for a polynomial q with integer coefficients, and t ≠ 0.
#[derive(Clone, Debug)]
pub(super) struct Quadric {
    /// Its Gram matrix is the Hessian of q, and its vectors are in the coordinates that were given.
    pub(super) basis: TrackedBasis,
    pub(super) value: Integer,
    /// Whether only vectors count that are primitive in those coordinates.
    pub(super) is_primitive: bool,
}

impl Quadric {
    /// Q(x) = t, divided by the content of Q. It is `None` if that does not divide t.
    pub(super) fn new(form: &GramMatrix, value: &Integer, is_primitive: bool) -> Option<Self> {
        let mut basis = TrackedBasis::of(form);
        basis.gram.values_mut().iter_mut().for_each(|entry| *entry <<= 1);
        Self { basis, value: value.clone(), is_primitive }.without_content()
    }

    pub(super) fn without_content(mut self) -> Option<Self> {
        let mut common = Integer::new();
        for (i, j, entry) in self.basis.gram.entries() {
            common.gcd_mut(&Integer::from(entry >> u32::from(i == j)));
        }
        self.value.is_divisible(&common).then_some(())?;
        self.basis.divide_form(&common);
        self.value.div_exact_mut(&common);
        Some(self)
    }

    pub(super) fn rank(&self) -> usize {
        self.basis.rank()
    }

    pub(super) fn reduce(&mut self) -> Result<()> {
        self.basis.reduce()
    }

    pub(super) fn gradient(&self, x: &[Integer]) -> IntegerVector {
        (0..self.rank()).map(|i| dot(x, (0..x.len()).map(|j| &self.basis.gram[(i, j)]))).collect()
    }

    /// q(x) − t.
    pub(super) fn excess(&self, x: &[Integer]) -> Integer {
        (dot(x, &self.gradient(x)) >> 1) - &self.value
    }

    /// A solution in the coordinates that were given, if it counts.
    pub(super) fn answer(&self, x: &[Integer]) -> Option<IntegerVector> {
        Some(self.basis.vector(x)).filter(|vector| !self.is_primitive || content(vector) == 1)
    }

    /// Makes some basis vectors span the singular zeros of q mod p, and returns the places of the
    /// others.
    pub(super) fn regular_places(&mut self, prime: &Prime) -> Result<Vec<usize>> {
        let mut singular = self.basis.put_kernel(prime)?;
        if prime.is_two() {
            // On the kernel mod 2, q is linear.
            let value = |&i: &usize| Integer::from(&self.basis.gram[(i, i)] >> 1);
            let values: IntegerVector = singular.iter().map(value).collect();
            self.basis.clear(&mut singular, &values, prime);
        }
        Ok((0..self.rank()).filter(|place| !singular.contains(place)).collect())
    }

    /// Whether q mod p has a zero that is not singular.
    pub(super) fn has_smooth_zero(&self, regular: &[usize], prime: &Prime) -> bool {
        let &[i, j] = regular else { return regular.len() > 2 };
        self.discriminant(i, j).kronecker(prime.value()) == 1
    }

    /// Of q in the plane of two basis vectors.
    pub(super) fn discriminant(&self, i: usize, j: usize) -> Integer {
        let gram = &self.basis.gram;
        gram[(i, j)].clone().square() - &gram[(i, i)] * &gram[(j, j)]
    }

    /// Passes to the singular zeros mod p, and divides by p, which must divide t.
    pub(super) fn descend(
        &mut self,
        regular: &[usize],
        prime: &Prime,
        budget: &mut Budget,
    ) -> Result<()> {
        let words = self.value.as_limbs().len() * prime.value().as_limbs().len();
        budget.spend(16 * (self.rank() as u64).pow(2) * (16 + words as u64))?;
        regular.iter().for_each(|&place| self.basis.multiply(place, prime.value()));
        self.basis.divide_form(prime.value());
        self.value.div_exact_mut(prime.value());
        Ok(())
    }

    /// Descends for as long as that loses no solution.
    ///
    /// Afterwards the solutions are as dense at p as those for a unit, so that a search meets them.
    pub(super) fn descend_while_forced(
        &mut self,
        prime: &Prime,
        budget: &mut Budget,
    ) -> Result<()> {
        while self.value.is_divisible(prime.value()) {
            let regular = self.regular_places(prime)?;
            if self.has_smooth_zero(&regular, prime) {
                break;
            }
            self.descend(&regular, prime, budget)?;
        }
        Ok(())
    }
}
