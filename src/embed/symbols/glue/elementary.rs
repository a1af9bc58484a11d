//! Gluing to an elementary form, along a subgroup H on which the bilinear form vanishes.
//!
//! A basis of H lies in orthogonal planes of the elementary form, one vector in each. Gluing along
//! such a vector uses its plane up. If the plane is hyperbolic, the other form is left as it was,
//! so only the number of those planes matters. At 2 the basis can be chosen so that at most two
//! planes are not hyperbolic: one is even, one is odd, and each twists the other form.

use std::collections::BTreeSet;

use rug::Integer;

use super::super::marked::{MarkedSummand, extension};
use super::super::part::{DifferenceCache, PrimaryPart};
use super::GluedForms;
use crate::embed::values::Values;
use crate::error::Result;
use crate::support::Budget;
use crate::symbol::{Constituent, Sign};

/// What is left of the two forms after some planes have been glued.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct UngluedParts<'p> {
    elementary: PrimaryPart<'p>,
    other: PrimaryPart<'p>,
    planes: usize,
}

pub(super) fn glue<'p>(
    elementary: &PrimaryPart<'p>,
    other: &PrimaryPart<'p>,
    budget: &mut Budget,
) -> Result<GluedForms<'p>> {
    let prime = elementary.prime();
    let start = UngluedParts { elementary: elementary.clone(), other: other.clone(), planes: 0 };
    let mut stages = vec![start.clone()];
    if prime.is_two() {
        let plane = |norm, partner_norm| MarkedSummand::dyadic_plane(prime, norm, partner_norm);
        for even in start.twisted(&plane(2, 2), budget)? {
            // Two twists are needed only with different norms, so that the elements differ too.
            stages.extend(even.twisted(&plane(0, 1), budget)?);
            stages.push(even);
        }
        for odd in [plane(0, 1), plane(2, 1), plane(2, 3)] {
            stages.extend(start.twisted(&odd, budget)?);
        }
    }
    let (most_planes, mut forms) = (isotropic_dimension(other), GluedForms::new());
    let hyperbolic = Constituent::new(1, 2, Sign::of(Integer::NEG_ONE, prime));
    for UngluedParts { elementary, other, planes } in stages {
        let rests = std::iter::successors(Some(elementary), |e| e.without(hyperbolic).pop_first());
        for (rest, _) in rests.zip(planes..=most_planes) {
            budget.spend_on_symbols(4, other.constituents().len())?;
            forms.insert(rest.plus(&other));
        }
    }
    Ok(forms)
}

impl<'p> UngluedParts<'p> {
    /// The results of gluing the marked element of a plane to any element of the other form.
    fn twisted(&self, plane: &MarkedSummand<'p>, budget: &mut Budget) -> Result<BTreeSet<Self>> {
        let (rests, mut stages) = (self.elementary.without(plane.summand()), BTreeSet::new());
        if rests.is_empty() {
            return Ok(stages);
        }
        budget.spend_on_prime_order(&self.other)?;
        let mut splitter = DifferenceCache::new(&self.other);
        for marked in MarkedSummand::of_prime_order(&self.other) {
            let norm = marked.element_norm() + plane.element_norm();
            let pair = [marked.clone(), plane.clone()];
            let Some(twisted) = extension(&pair, &norm, marked.scale(), Values::Quadratic) else {
                continue;
            };
            for untouched in splitter.without(marked.summand()) {
                stages.extend(rests.iter().map(|rest| Self {
                    elementary: rest.clone(),
                    other: untouched.plus(&twisted),
                    planes: self.planes + 1,
                }));
            }
        }
        Ok(stages)
    }
}

/// The dimension of the maximal elementary subgroups on which the bilinear form vanishes.
fn isotropic_dimension(part: &PrimaryPart) -> usize {
    let minus_one = Sign::of(Integer::NEG_ONE, part.prime());
    let dimension = |c: &Constituent| match c.rank / 2 {
        _ if c.exponent > 1 => c.rank,
        planes if part.prime().is_two() || c.rank % 2 == 1 => planes,
        planes => planes - usize::from(c.sign != minus_one.pow(planes)),
    };
    part.constituents().iter().map(dimension).sum()
}
