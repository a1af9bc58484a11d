//! The elements of L*/L whose classes hold a vector of norm at most 2.
//!
//! The least norm of a class adds up over the summands of L, so only those are searched.

use std::collections::{BTreeMap, HashSet};

use rug::Integer;

use super::super::discriminant::DiscriminantGroup;
use super::super::image::SummandDual;
use super::super::overlattice::Extension;
use super::action::PackedAction;
use crate::error::Result;
use crate::{lattice, limits};

/// They are sought in the part of the group that `cofactor` takes it to. The class 0 is left out.
pub(super) fn short_classes(
    part: &DiscriminantGroup,
    cofactor: &Integer,
    summands: &[SummandDual],
    action: &PackedAction,
) -> Result<HashSet<u64>> {
    // Norms are multiplied by the exponent.
    let (group, bound, mut sums) = (&action.group, 2 * action.exponent, vec![(0, 0)]);
    for SummandDual { basis, gram, dual, determinant } in summands {
        let larger = Extension::new(&dual.map(|entry| (entry * cofactor).into()), determinant)?;
        if larger.index() == 1 {
            continue;
        }
        let vectors = basis.combinations(&larger.basis);
        let elements: Vec<_> =
            vectors.iter().map(|x| action.pack(&part.coefficients(x, determinant))).collect();
        let (square, mut least) = (determinant.clone().square(), BTreeMap::from([(0, 0)]));
        for short in lattice::short_vectors(&gram.on_basis(&larger.basis), square.clone() * 2)? {
            let factors = short.coordinates.iter().map(|x| x.mod_u(action.exponent as u32).into());
            let (element, norm) =
                (group.combination(factors, &elements), short.norm * action.exponent / &square);
            for element in [element, group.multiple(action.exponent - 1, element)] {
                least.entry(element).or_insert(norm.to_u64_wrapping());
            }
        }
        let with_class = |&(sum, total): &(u64, u64)| {
            let fitting = least.iter().filter(move |&(_, norm)| total + norm <= bound);
            fitting.map(move |(&element, norm)| (group.add(sum, element), total + norm))
        };
        limits::check_words(6 * sums.len() * least.len())?;
        sums = sums.iter().flat_map(with_class).collect();
    }
    Ok(sums.into_iter().map(|(element, _)| element).filter(|&element| element != 0).collect())
}
