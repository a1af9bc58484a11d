//! The discriminant forms of overlattices, at one prime.
//!
//! Every overlattice is reached in steps of index p, and what a step can do depends only on the
//! form that has been reached. So each form is visited once, however many subgroups give it.

use std::collections::BTreeSet;

use super::marked::{MarkedSummand, extension};
use super::part::PrimaryPart;
use crate::embed::values::Values;
use crate::error::Result;
use crate::limits::{self, SUBGROUP_TYPES};
use crate::support::Budget;
use crate::symbol::Constituent;

/// The forms of all overlattices, by increasing index: of the even ones for quadratic values.
pub(super) fn all<'p>(
    part: &PrimaryPart<'p>,
    values: Values,
    budget: &mut Budget,
) -> Result<Vec<PrimaryPart<'p>>> {
    let (mut forms, mut layer) = (Vec::new(), BTreeSet::from([part.clone()]));
    while !layer.is_empty() {
        let mut next = BTreeSet::new();
        for form in &layer {
            budget.spend_on_prime_order(form)?;
            next.extend(of_prime_index(form, values));
        }
        forms.extend(std::mem::replace(&mut layer, next));
    }
    Ok(forms)
}

/// The form of the maximal even overlattices. They are all alike, so any steps lead to it.
pub(super) fn maximal<'p>(part: &PrimaryPart<'p>) -> PrimaryPart<'p> {
    // A whole constituent can be divided by p², unless that makes it odd and unimodular.
    let lowered = |c: &Constituent| {
        let exponent = if c.is_odd() { 2 - c.exponent % 2 } else { c.exponent % 2 };
        Constituent { exponent, ..*c }
    };
    let mut form = PrimaryPart::new(part.prime(), part.constituents().iter().map(lowered));
    loop {
        let Some(next) = of_prime_index(&form, Values::Quadratic).next() else { return form };
        form = next;
    }
}

/// The forms of the overlattices of index p, with repeats.
pub(super) fn of_prime_index<'p>(
    part: &PrimaryPart<'p>,
    values: Values,
) -> impl Iterator<Item = PrimaryPart<'p>> {
    let step = |marked: MarkedSummand<'p>| {
        let extended = extension(
            std::slice::from_ref(&marked),
            &marked.element_norm(),
            marked.scale(),
            values,
        )?;
        Some((marked.summand(), extended))
    };
    let steps: BTreeSet<_> = MarkedSummand::of_prime_order(part).filter_map(step).collect();
    steps.into_iter().flat_map(|(summand, extended)| {
        part.without(summand).into_iter().map(move |rest| rest.plus(&extended))
    })
}

/// Refuses a group that has too many types of subgroups. They are the partitions that fit in its own.
pub(super) fn check_size(part: &PrimaryPart) -> Result<()> {
    // For each largest part, the partitions that fit in the cyclic factors so far.
    let mut counts = vec![1_u64];
    let factors = part.constituents().iter().flat_map(|c| std::iter::repeat_n(c.exponent, c.rank));
    for exponent in factors {
        counts.resize(exponent as usize + 1, 0);
        (1..counts.len()).for_each(|i| counts[i] += counts[i - 1]);
        let quantity = "the number of types of subgroups of the discriminant group at one prime";
        limits::check(quantity, counts.iter().sum(), SUBGROUP_TYPES)?;
    }
    Ok(())
}
