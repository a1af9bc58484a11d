//! Whether a lattice has an overlattice with a given discriminant form at one prime.

use std::collections::{BTreeMap, BTreeSet};

use super::overlattice::of_prime_index;
use super::part::PrimaryPart;
use crate::arith::Prime;
use crate::embed::values::Values;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::support::Budget;

/// The question for one target, with the answers so far.
pub(in crate::embed) struct Ascent<'p> {
    prime: &'p Prime,
    /// No scale has a larger exponent.
    level: u32,
    values: Values,
    /// The exponent of the prime in the order of the target.
    size: u32,
    known: BTreeMap<PrimaryPart<'p>, bool>,
    budget: Budget,
}

impl<'p> Ascent<'p> {
    pub(in crate::embed) fn to(
        prime: &'p Prime,
        target: &GramMatrix,
        level: u32,
        values: Values,
    ) -> Self {
        let (known, budget) = (BTreeMap::new(), Budget::for_embeddings());
        let mut ascent = Self { prime, level, values, size: 0, known, budget };
        let form = PrimaryPart::of_lattice(prime, target, level);
        ascent.size = form.size();
        let forms = if values == Values::Bilinear { form.refinements() } else { [form].into() };
        ascent.known.extend(forms.into_iter().map(|form| (form, true)));
        ascent
    }

    /// A search by depth, whose path is a list since it may be long.
    pub(in crate::embed) fn is_possible_from(&mut self, lattice: &GramMatrix) -> Result<bool> {
        let start = PrimaryPart::of_lattice(self.prime, lattice, self.level);
        let (mut path, mut untried) = (Vec::new(), vec![BTreeSet::from([start])]);
        while let Some(forms) = untried.last_mut() {
            if forms.iter().any(|form| self.known.get(form) == Some(&true)) {
                self.known.extend(path.into_iter().map(|form| (form, true)));
                return Ok(true);
            }
            match forms.pop_first() {
                Some(form) if form.size() <= self.size || self.known.contains_key(&form) => {}
                Some(form) => {
                    self.budget.spend_on_prime_order(&form)?;
                    untried.push(of_prime_index(&form, self.values).collect());
                    path.push(form);
                }
                None => {
                    untried.pop();
                    self.known.extend(path.pop().map(|form| (form, false)));
                }
            }
        }
        Ok(false)
    }
}
