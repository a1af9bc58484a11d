//! The forms Γ^⊥/Γ, where Γ ⊂ A ⊕ B is the graph of an anti-isometry between subgroups of two
//! primary forms A and B.
//!
//! If one of the two is cyclic or elementary, symbols suffice, and the groups may have any size.
//! Otherwise their elements are searched.

mod cyclic;
mod elementary;
mod group;
mod search;

use std::collections::BTreeSet;

use super::marked::MarkedSummand;
use super::part::{PrimaryPart, negated};
use crate::embed::values::Values;
use crate::error::Result;
use crate::limits::{self, GLUED_ELEMENTS};
use crate::support::Budget;
use crate::symbol::Constituent;

type GluedForms<'p> = BTreeSet<PrimaryPart<'p>>;

/// Two forms that are within the limits, and the method for them.
pub(super) struct Gluing<'p> {
    method: GluingMethod,
    /// The form whose shape or size the method rests on.
    special: PrimaryPart<'p>,
    other: PrimaryPart<'p>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum GluingMethod {
    Trivial,
    Cyclic,
    Elementary,
    Search,
}

impl GluingMethod {
    fn suited_to(part: &PrimaryPart) -> Self {
        match (part.length(), part.level()) {
            (0, _) => Self::Trivial,
            (1, _) => Self::Cyclic,
            (_, 1) => Self::Elementary,
            _ => Self::Search,
        }
    }
}

impl<'p> Gluing<'p> {
    pub(super) fn new(a: PrimaryPart<'p>, b: PrimaryPart<'p>) -> Result<Self> {
        let mut parts = [a, b];
        parts.sort_by_key(|part| (GluingMethod::suited_to(part), part.order()));
        let [special, other] = parts;
        let method = GluingMethod::suited_to(&special);
        if method == GluingMethod::Search {
            let quantity = "at a prime where neither discriminant group is cyclic or elementary, \
                            the product of their orders";
            limits::check(quantity, special.order().saturating_mul(other.order()), GLUED_ELEMENTS)?;
        }
        Ok(Self { method, special, other })
    }

    /// Bilinear values give at least one quadratic form for each bilinear one that can be left.
    pub(super) fn results(&self, values: Values, budget: &mut Budget) -> Result<GluedForms<'p>> {
        let Self { method, special, other } = self;
        // On a direct summand, odd norms of the glue become even in another quadratic form.
        let specials = if values == Values::Bilinear {
            special.refinements()
        } else {
            [special.clone()].into()
        };
        let mut forms = GluedForms::new();
        for special in &specials {
            forms.extend(match method {
                GluingMethod::Trivial => GluedForms::from([other.clone()]),
                GluingMethod::Cyclic => cyclic::glue(special, other, values, budget)?,
                GluingMethod::Elementary => {
                    after_cancelling(special, other, elementary::glue, budget)?
                }
                GluingMethod::Search => after_cancelling(
                    special,
                    other,
                    |a, b, budget| search::glue(a, b, values, budget),
                    budget,
                )?,
            });
        }
        Ok(forms)
    }
}

/// A non-degenerate part of the glued subgroup is a summand of both forms, and just cancels. So
/// `glue` needs to handle only the subgroups that have none.
fn after_cancelling<'p>(
    a: &PrimaryPart<'p>,
    b: &PrimaryPart<'p>,
    glue: impl Fn(&PrimaryPart<'p>, &PrimaryPart<'p>, &mut Budget) -> Result<GluedForms<'p>>,
    budget: &mut Budget,
) -> Result<GluedForms<'p>> {
    let (mut forms, mut seen) = (GluedForms::new(), BTreeSet::new());
    let mut pending = vec![(a.clone(), b.clone())];
    while let Some((a, b)) = pending.pop() {
        budget.spend_on_prime_order(&a)?;
        forms.extend(glue(&a, &b, budget)?);
        let summands: BTreeSet<Constituent> =
            MarkedSummand::of_prime_order(&a).map(|marked| marked.summand()).collect();
        for summand in summands {
            let right_rests = b.without(negated(summand, a.prime()));
            for left in a.without(summand) {
                let pairs = right_rests.iter().map(|right| (left.clone(), right.clone()));
                pending.extend(pairs.filter(|pair| seen.insert(pair.clone())));
            }
        }
    }
    Ok(forms)
}

#[cfg(test)]
mod tests;
