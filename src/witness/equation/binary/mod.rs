//! The equation in rank 2, given the factors of its value.
//!
//! A primitive solution of q(x) = m is a zero of q mod m, so it lies in one of a few sublattices of
//! index |m|. There q/|m| is a form of the same discriminant, and reduction shows where it is ±1.

mod ideals;
mod units;
pub(super) mod words;

use rug::Integer;

use self::ideals::{Ideals, lead_with_unit, short_basis};
pub(super) use self::units::Reach;
use self::units::{SolutionVisit, Units};
use super::quadric::Quadric;
use crate::arith::{Prime, factor};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::support::Budget;
use crate::witness::tools::IntegerVector;

/// Visits primitive solutions of every divisibility that there is.
pub(crate) fn each_primitive_solution(
    form: &GramMatrix,
    value: &Integer,
    known: &[Prime],
    budget: &mut Budget,
    visit: SolutionVisit<'_>,
) -> Result<()> {
    let Some(quadric) = Quadric::new(form, value, true) else { return Ok(()) };
    let factors = factor(&quadric.value, known)?;
    search(quadric, &factors, Reach::EachLine, budget, visit)
}

/// Visits the solutions that count. The `factors` have every prime of the value.
pub(super) fn search(
    mut quadric: Quadric,
    factors: &[(Prime, u32)],
    reach: Reach,
    budget: &mut Budget,
    visit: SolutionVisit<'_>,
) -> Result<()> {
    let shared = quadric.discriminant(0, 1).gcd(&quadric.value);
    let mut period = if matches!(reach, Reach::EachLine) { shared.clone() } else { 1.into() };
    for (prime, _) in factors.iter().filter(|(prime, _)| shared.is_divisible(prime.value())) {
        quadric.descend_while_forced_by_discriminant(prime, budget)?;
        if quadric.is_primitive {
            period.lcm_mut(prime.value());
        }
    }
    let primitive = if shared == 1 { Some(quadric) } else { quadric.without_content() };
    let Some(mut quadric) = primitive else { return Ok(()) };
    lead_with_unit(&mut quadric);
    let Some(mut ideals) = Ideals::of(&quadric, factors)? else { return Ok(()) };
    let discriminant = quadric.discriminant(0, 1);
    let root = discriminant.clone().abs().sqrt();
    let units = Units { discriminant, root, is_negative: quadric.value < 0, reach, period };
    loop {
        budget.spend_on_products(1024 + 64 * factors.len() as u64, &quadric.value)?;
        let (multiple, index, slope) = ideals.current();
        let basis = short_basis(&quadric, &index, slope);
        let form = quadric.basis.form().on_basis(&basis).divided(&index);
        let mut offer = |unit: IntegerVector| {
            let x: IntegerVector =
                basis.combination(&unit).into_iter().map(|x| x * &multiple).collect();
            quadric.answer(&x).is_some_and(&mut *visit)
        };
        if units.of(&form, budget, &mut offer)? || !ideals.advance() {
            return Ok(());
        }
    }
}

impl Quadric {
    /// At a prime of the discriminant, all zeros are singular.
    fn descend_while_forced_by_discriminant(
        &mut self,
        prime: &Prime,
        budget: &mut Budget,
    ) -> Result<()> {
        let p = prime.value();
        while self.value.is_divisible(p) && self.discriminant(0, 1).is_divisible(p) {
            let regular = self.regular_places(prime)?;
            self.descend(&regular, prime, budget)?;
        }
        Ok(())
    }
}
