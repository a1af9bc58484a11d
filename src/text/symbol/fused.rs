//! Conway and Sloane's canonical symbol at 2, as Sage and the LMFDB hold it.
//!
//! Only the first constituent of a train can have a minus sign. The first of a compartment bears
//! its whole oddity, and the others 0. So the symbol need not be a legal one.

use crate::arith::Prime;
use crate::error::Result;
use crate::symbol::{Constituent, LocalSymbol, dyadic};

pub(super) fn from_local(at_two: &LocalSymbol) -> Vec<Constituent> {
    let mut constituents = at_two.constituents().to_vec();
    dyadic::lower_signs(&mut constituents, false);
    for range in dyadic::compartments(&constituents) {
        let members = &mut constituents[range];
        let total = dyadic::total_oddity(members);
        members.iter_mut().for_each(|member| member.oddity = Some(0));
        members[0].oddity = Some(total);
    }
    constituents
}

pub(super) fn to_local(mut constituents: Vec<Constituent>) -> Result<LocalSymbol> {
    for range in dyadic::compartments(&constituents) {
        let members = &mut constituents[range];
        // A pair that cannot be made legal is one sign walk away from one that can.
        if dyadic::legalise(members).is_none() && members.len() == 2 {
            dyadic::walk(members, 1);
            dyadic::legalise(members);
        }
    }
    LocalSymbol::new(Prime::two(), constituents)
}

/// The index of the first constituent of each train.
pub(super) fn train_starts(constituents: &[Constituent]) -> Vec<usize> {
    let starts = |&i: &usize| i == 0 || !dyadic::are_linked(&constituents[i - 1], &constituents[i]);
    (0..constituents.len()).filter(starts).collect()
}
