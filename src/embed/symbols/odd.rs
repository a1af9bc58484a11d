//! Odd lattices at 2, whose discriminant forms are only bilinear.
//!
//! An odd lattice is determined by its space and its bilinear form (Nikulin, section 1.16). So
//! the even theory is run with glue vectors of any integral norm. Its results are read as bilinear
//! forms, and then sought in the space.

use std::collections::BTreeSet;

use super::glue::Gluing;
use super::overlattice;
use super::part::PrimaryPart;
use crate::embed::values::Values;
use crate::error::Result;
use crate::support::Budget;
use crate::symbol::{Constituent, LocalSymbol, RationalClass, Sign};

/// A quadratic space over Q₂.
pub(super) struct DyadicSpace<'a> {
    pub(super) rank: usize,
    pub(super) determinant: &'a RationalClass,
    pub(super) oddity: u8,
}

impl DyadicSpace<'_> {
    /// The even lattice in it that has this bilinear form, if there is one.
    fn even_lattice(&self, part: &PrimaryPart) -> Option<LocalSymbol> {
        let lattice = |parts| {
            LocalSymbol::with_discriminant(part.prime(), parts, self.rank, self.determinant).ok()
        };
        let has_parity = self.rank.abs_diff(part.length()).is_multiple_of(2);
        let mut lattices =
            part.bilinear_spellings().into_iter().filter(|_| has_parity).filter_map(lattice);
        lattices.find(|lattice| lattice.p_signature() == self.oddity)
    }

    /// The odd one.
    pub(super) fn odd_lattice(&self, part: &PrimaryPart) -> Option<LocalSymbol> {
        let (two, rank) = (part.prime(), self.rank.checked_sub(part.length()).filter(|&x| x > 0)?);
        part.bilinear_spellings().into_iter().find_map(|scaled| {
            let sign =
                self.determinant.sign_at(two) * scaled.iter().map(|c| c.sign).product::<Sign>();
            let units = (0..8)
                .map(|oddity| Constituent::odd(0, rank, sign, oddity))
                .filter(|c| c.is_legal(two));
            let mut lattices = units.filter_map(|unit| {
                LocalSymbol::new(two.clone(), [&[unit], &scaled[..]].concat()).ok()
            });
            lattices.find(|lattice| lattice.p_signature() == self.oddity)
        })
    }
}

/// The integral overlattices of an odd lattice in a space, by increasing index.
pub(super) fn overlattices(
    part: &PrimaryPart,
    space: &DyadicSpace,
    budget: &mut Budget,
) -> Result<Vec<LocalSymbol>> {
    let forms = overlattice::all(part, Values::Bilinear, budget)?;
    let mut seen = BTreeSet::new();
    Ok(forms
        .iter()
        .filter_map(|form| space.odd_lattice(form))
        .filter(|x| seen.insert(x.clone()))
        .collect())
}

/// The complements, in `space`, of a sublattice in an odd lattice, which lies in `whole`.
///
/// Any lattice with the right bilinear form is glued to the sublattice to give an integral one with
/// that of the ambient lattice. What is left to see is whether that can be odd.
pub(super) fn complements(
    [sublattice, ambient]: [&LocalSymbol; 2],
    [space, whole]: [&DyadicSpace; 2],
    budget: &mut Budget,
) -> Result<Vec<LocalSymbol>> {
    let (own, other) = (PrimaryPart::of(sublattice).negated(), PrimaryPart::of(ambient));
    let forms = Gluing::new(own.clone(), other.clone())?.results(Values::Bilinear, budget)?;
    let mut lattices: BTreeSet<_> =
        forms.iter().filter_map(|form| space.odd_lattice(form)).collect();
    let is_even = !sublattice.constituents().iter().any(|c| c.exponent == 0 && c.is_odd());
    let twin = whole.even_lattice(&other).filter(|_| is_even);
    let in_even_twin = match &twin {
        Some(twin) => {
            Gluing::new(own, PrimaryPart::of(twin))?.results(Values::Quadratic, budget)?
        }
        None => BTreeSet::new(),
    };
    for even in forms.iter().filter_map(|form| space.even_lattice(form)).collect::<BTreeSet<_>>() {
        if !in_even_twin.contains(&PrimaryPart::of(&even))
            || glue_can_be_odd([sublattice, &even], ambient, whole, budget)?
        {
            lattices.insert(even);
        }
    }
    Ok(lattices.into_iter().collect())
}

/// Whether two even lattices are glued to an odd one, given that they are glued to the even lattice
/// with its space and bilinear form.
fn glue_can_be_odd(
    pair: [&LocalSymbol; 2],
    ambient: &LocalSymbol,
    whole: &DyadicSpace,
    budget: &mut Budget,
) -> Result<bool> {
    let (two, mut parts) = (ambient.prime(), pair.map(PrimaryPart::of));
    // The transvection in an element of order 2 and norm 0 makes even glue odd, unless the element
    // is shared with the ambient lattice. Such elements span all but 3 dimensions.
    let [first, second] = pair.map(LocalSymbol::determinant_exponent);
    let shared = |own: u32, other: u32| {
        let size = (own + ambient.determinant_exponent() - other) as usize / 2;
        size.min(PrimaryPart::of(ambient).length())
    };
    if parts[0].length() > shared(first, second) + 3
        || parts[1].length() > shared(second, first) + 3
    {
        return Ok(true);
    }
    // Otherwise take the unimodular summands of the two out of all three, and double the forms.
    // Then all are even, and the parity of the ambient one shows in its discriminant form.
    let summands =
        pair.map(LocalSymbol::constituents).into_iter().flatten().filter(|c| c.exponent == 0);
    let (rank, sign) =
        summands.fold((0, Sign::Plus), |(rank, sign), c| (rank + c.rank, sign * c.sign));
    let determinant =
        &RationalClass(whole.determinant.0.clone() * if sign.is_minus() { 5 } else { 1 });
    let space = DyadicSpace { rank: whole.rank - rank, determinant, oddity: whole.oddity };
    let Some(rest) = space.odd_lattice(&PrimaryPart::of(ambient)) else { return Ok(false) };
    let doubled = |list: &[Constituent]| {
        PrimaryPart::new(two, list.iter().map(|c| Constituent { exponent: c.exponent + 1, ..*c }))
    };
    let scaled = |symbol: &LocalSymbol| {
        symbol.constituents().iter().copied().filter(|c| c.exponent > 0).collect::<Vec<_>>()
    };
    parts = pair.map(|symbol| doubled(&scaled(symbol)));
    parts.sort_by_key(|part| (part.length(), part.order()));
    let [smaller, larger] = parts;
    Ok(Gluing::new(smaller.negated(), doubled(rest.constituents()))?
        .results(Values::Quadratic, budget)?
        .contains(&larger))
}
