//! The solutions of an equation in one plane that misses the origin.

use rug::Integer;

use super::binary::{self, Reach};
use super::quadric::Quadric;
use crate::arith::{Prime, bits, factor};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::{Dense, dot};
use crate::support::Budget;
use crate::witness::tools::{IntegerVector, Norm, add_multiple, factor_if_easy};

/// The planes parallel to a sublattice of rank 2, whose Gram matrix A is not singular.
///
/// For x = z + y with y in the sublattice, let u be the products of x with its basis. The equation
/// then gives the value of the adjugate of A at u.
pub(super) struct Sections<'a> {
    quadric: &'a Quadric,
    plane: Dense<Integer>,
    gradients: [IntegerVector; 2],
    adjugate: GramMatrix,
    pub(super) determinant: Integer,
    known: Vec<Prime>,
    /// Whether those have the primes of the determinant, which may divide every value.
    knows_own_primes: bool,
    /// Whether to factor every value, and not only the easy ones.
    pub(super) is_thorough: bool,
    /// Whether a plane was passed over for its hard value.
    pub(super) has_skipped: bool,
}

impl<'a> Sections<'a> {
    pub(super) fn new(quadric: &'a Quadric, plane: [IntegerVector; 2], known: &[Prime]) -> Self {
        let gradients = plane.each_ref().map(|vector| quadric.gradient(vector));
        let product = |i: usize, j: usize| dot(&plane[i], &gradients[j]);
        let adjugate =
            GramMatrix::from_fn(
                2,
                |i, j| if i == j { product(1 - i, 1 - i) } else { -product(i, j) },
            );
        let determinant = product(0, 0) * product(1, 1) - product(0, 1).square();
        let plane = Dense::collect(quadric.rank(), plane);
        Self {
            quadric,
            plane,
            gradients,
            adjugate,
            determinant,
            known: known.to_vec(),
            knows_own_primes: false,
            is_thorough: false,
            has_skipped: false,
        }
    }

    /// A solution that counts in the plane through z, in the coordinates that were given.
    pub(super) fn through(
        &mut self,
        z: &[Integer],
        reach: Reach,
        budget: &mut Budget,
    ) -> Result<Option<IntegerVector>> {
        let products = self.gradients.each_ref().map(|gradient| dot(gradient, z));
        let value =
            self.adjugate.evaluate(&products)? - self.quadric.excess(z) * &self.determinant * 2_u32;
        budget.spend_on_products(512 + 8 * (z.len() as u64).pow(2), &value)?;
        if value.is_zero() {
            return Ok(self.with_products(z, &products, &[Integer::new(), Integer::new()]));
        }
        let is_of_wrong_sign = self.determinant > 0 && value.cmp0() != self.adjugate[(0, 0)].cmp0();
        let Some(equation) =
            Quadric::new(&self.adjugate, &value, false).filter(|_| !is_of_wrong_sign)
        else {
            return Ok(None);
        };
        self.learn_own_primes();
        let factors =
            match factor_if_easy(&equation.value, &-self.determinant.clone(), &self.known, budget)?
            {
                Norm::Factored(factors) => factors,
                Norm::Inert => return Ok(None),
                Norm::Hard if self.is_thorough => {
                    budget.spend_on_products(1 << 16, &value)?;
                    factor(&equation.value, &self.known)?
                }
                Norm::Hard => {
                    self.has_skipped = true;
                    return Ok(None);
                }
            };
        let mut found = None;
        binary::search(equation, &factors, reach, budget, &mut |u| {
            let negative: IntegerVector = u.iter().map(|x| -x.clone()).collect();
            found = [u, negative].iter().find_map(|u| self.with_products(z, &products, u));
            found.is_some()
        })?;
        Ok(found)
    }

    /// Only for planes that are searched. A long determinant leaves no hope of a solution anyway.
    fn learn_own_primes(&mut self) {
        const SHORT_BITS: u64 = 80;
        if !std::mem::replace(&mut self.knows_own_primes, true)
            && bits(&self.determinant) <= SHORT_BITS
        {
            let factors = factor(&self.determinant, &self.known).unwrap_or_default();
            self.known.extend(factors.into_iter().map(|(prime, _)| prime));
        }
    }

    /// The point of the plane with the products u, if it is integral and counts.
    fn with_products(
        &self,
        z: &[Integer],
        products: &[Integer; 2],
        u: &[Integer],
    ) -> Option<IntegerVector> {
        let mut x = z.to_vec();
        let missing = [0, 1].map(|i| Integer::from(&u[i] - &products[i]));
        for (multiple, vector) in self.adjugate.apply(&missing).into_iter().zip(self.plane.iter()) {
            multiple.is_divisible(&self.determinant).then_some(())?;
            add_multiple(&mut x, &multiple.div_exact(&self.determinant), vector);
        }
        self.quadric.answer(&x)
    }
}
