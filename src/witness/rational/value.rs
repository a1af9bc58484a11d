//! A vector over Q with a given norm.

use rug::{Integer, Rational};

use super::isotropic::isotropic_vector;
use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::support::Budget;
use crate::witness::answer::Solution;
use crate::witness::tools::{primitive, unit_vector};

/// Coprime integers, the last of them not 0, such that the others divided by it have this norm,
/// which is not 0. They are a zero of Q(x) − ty².
pub(crate) fn homogeneous_solution(
    form: &GramMatrix,
    value: &Rational,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Solution> {
    let rank = form.rank();
    let line = GramMatrix::from_fn(1, |_, _| -Integer::from(value.numer() * value.denom()));
    let sum = GramMatrix::orthogonal_sum([form, &line].into_iter());
    let mut zero = match isotropic_vector(&sum, known, budget)? {
        Solution::Found(zero) => zero,
        impossible => return Ok(impossible),
    };
    if zero[rank].is_zero() {
        // The line from this zero e through (v, 1) meets the quadric again, if e·v is not 0.
        let products = sum.apply(&zero);
        let places = (0..rank).filter(|&i| !products[i].is_zero());
        let place = places.min_by(|&i, &j| products[i].cmp_abs(&products[j]));
        let place = place.ok_or(GenError::Singular)?;
        let mut through = unit_vector(rank + 1, place);
        through[rank] = 1.into();
        let norm = sum.evaluate(&through)?;
        for (entry, other) in zero.iter_mut().zip(through) {
            *entry *= &norm;
            *entry -= other * &products[place] * 2;
        }
    }
    zero[rank] *= value.denom();
    Ok(Solution::Found(primitive(zero)))
}
