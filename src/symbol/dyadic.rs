//! The normal form of a 2-adic symbol.
//!
//! A *compartment* is a maximal run of type I constituents of consecutive scales; only the sum of
//! its oddities matters (oddity fusion). Neighbouring constituents may both change sign, at the
//! cost of 4 in each compartment involved (sign walking). The normal form is that of Allcock, Gal
//! and Mark: it walks minus signs as low as they go without making the symbol illegal.

use std::ops::Range;

use super::Constituent;

/// The compartments of constituents that are sorted by scale.
pub(crate) fn compartments(constituents: &[Constituent]) -> Vec<Range<usize>> {
    let mut compartments: Vec<Range<usize>> = Vec::new();
    for (i, constituent) in constituents.iter().enumerate().filter(|(_, c)| c.is_odd()) {
        match compartments.last_mut() {
            Some(last)
                if last.end == i && constituents[i - 1].exponent + 1 == constituent.exponent =>
            {
                last.end += 1;
            }
            _ => compartments.push(i..i + 1),
        }
    }
    compartments
}

pub(crate) fn total_oddity(constituents: &[Constituent]) -> u8 {
    constituents.iter().filter_map(|c| c.oddity).fold(0, |sum, oddity| (sum + oddity) % 8)
}

/// Whether a sign can walk between two constituents that are next to each other in the list.
pub(crate) fn are_linked(lower: &Constituent, upper: &Constituent) -> bool {
    match upper.exponent - lower.exponent {
        1 => lower.is_odd() || upper.is_odd(),
        2 => lower.is_odd() && upper.is_odd(),
        _ => false,
    }
}

/// Changes the signs of the linked constituents `upper − 1` and `upper`. Oddities stay right in
/// total for each compartment, but not one by one.
pub(crate) fn walk(constituents: &mut [Constituent], upper: usize) {
    let pair = &mut constituents[upper - 1..=upper];
    let compartments_involved = (pair[1].exponent - pair[0].exponent) as usize;
    pair.iter_mut().for_each(|c| c.sign = -c.sign);
    for oddity in pair.iter_mut().filter_map(|c| c.oddity.as_mut()).take(compartments_involved) {
        *oddity ^= 4;
    }
}

/// All sums mod 8 of a residue from each set. Sets of residues are bit masks.
pub(crate) fn sumset(left: u8, right: u8) -> u8 {
    (0..8).filter(|t| left >> t & 1 == 1).fold(0, |sums, t| sums | right.rotate_left(t))
}

/// Gives each member of a compartment the least allowed oddity from which `total` can still be
/// reached. Returns `None`, and changes nothing, if it cannot be reached at all.
pub(crate) fn spread(members: &mut [Constituent], allowed: &[u8], mut total: u8) -> Option<()> {
    let mut reachable = vec![1; members.len() + 1];
    for i in (0..members.len()).rev() {
        reachable[i] = sumset(allowed[i], reachable[i + 1]);
    }
    for (i, member) in members.iter_mut().enumerate() {
        let works = |t: &u8| allowed[i] >> t & reachable[i + 1] >> ((total + 8 - t) % 8) & 1 == 1;
        let oddity = (0..8).find(works)?;
        member.oddity = Some(oddity);
        total = (total + 8 - oddity) % 8;
    }
    Some(())
}

/// Spreads the total oddity of a compartment legally over its members, if that can be done.
pub(crate) fn legalise(compartment: &mut [Constituent]) -> Option<()> {
    let allowed: Vec<u8> = compartment.iter().map(Constituent::legal_oddities).collect();
    spread(compartment, &allowed, total_oddity(compartment))
}

/// Walks the signs down. With `keep_legal`, a legal symbol stays legal up to oddity fusion; without
/// it, the result is Conway and Sloane's canonical symbol, which Sage prints.
pub(crate) fn lower_signs(constituents: &mut [Constituent], keep_legal: bool) {
    // Walking inside such a pair would leave no legal oddities for its halves.
    let is_stiff = |members: &[Constituent]| {
        matches!(members, [a, b] if a.rank == 1 && b.rank == 1)
            && total_oddity(members).is_multiple_of(4)
    };
    let mut stiff = compartments(constituents);
    stiff.retain(|range| keep_legal && is_stiff(&constituents[range.clone()]));
    for upper in (1..constituents.len()).rev() {
        let is_barred = stiff.pop_if(|range| range.start + 1 == upper).is_some();
        let (below, above) = (&constituents[upper - 1], &constituents[upper]);
        if above.sign.is_minus() && !is_barred && are_linked(below, above) {
            walk(constituents, upper);
        }
    }
}

/// Replaces a legal symbol by the one legal symbol that stands for all that are equivalent to it.
pub(super) fn normalise(constituents: &mut [Constituent]) {
    if constituents.len() == 1 {
        return;
    }
    lower_signs(constituents, true);
    for range in compartments(constituents) {
        let spread = legalise(&mut constituents[range]);
        debug_assert!(spread.is_some(), "legal walks keep every compartment legal");
    }
}
