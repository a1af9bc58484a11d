//! Overlattices and primitive embeddings, on symbols alone.
//!
//! This follows Nikulin, *Integral symmetric bilinear forms and some of their applications*. An
//! even genus is its signature and its discriminant form. Both questions split over the primes, and
//! any choice of a local answer at each prime is a global one.
//!
//! | module | job |
//! |---|---|
//! | `form` | a discriminant form from a matrix of rationals; isomorphism |
//! | `odd` | odd lattices at 2, and which parity a complement can have |
//! | `ascent` | whether a given form is that of some overlattice |
//! | `overlattice` | the forms H^⊥/H for isotropic subgroups H |
//! | `glue` | the forms that are left when two are glued along subgroups |
//! | `marked` | lines and planes with a marked vector, and their overlattices |
//! | `part` | the primary part of a form, with sums and differences |
//! | `costs` | the steps and memory of each kind of work |

mod ascent;
mod costs;
mod form;
mod glue;
mod marked;
mod odd;
mod overlattice;
mod part;

use std::collections::BTreeSet;

use rug::Integer;

pub(super) use self::ascent::Ascent;
use self::odd::DyadicSpace;
use self::part::PrimaryPart;
use crate::arith::{Prime, product};
use crate::embed::values::Values;
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::support::Budget;
use crate::symbol::{Genus, LocalSymbol, RationalClass};

pub(crate) fn overlattice_genera(genus: &Genus) -> Result<Vec<(Genus, Integer)>> {
    let parts: Vec<_> = genus.local_symbols().iter().map(PrimaryPart::of).collect();
    parts.iter().try_for_each(overlattice::check_size)?;
    let (mut budget, mut choices) = (Budget::for_embeddings(), Vec::new());
    let determinant = genus.determinant_class();
    for part in parts {
        choices.push(if part.prime().is_two() && !genus.is_even() {
            odd::overlattices(&part, &space_of(genus, &determinant), &mut budget)?
        } else {
            lattices(
                overlattice::all(&part, Values::Quadratic, &mut budget)?,
                genus.rank(),
                &determinant,
            )
        });
    }
    let genera = combinations(genus.signature(), &choices)?;
    let mut indexed: Vec<_> = genera.into_iter().map(|found| with_index(genus, found)).collect();
    indexed.sort_by(|a, b| a.1.cmp(&b.1));
    Ok(indexed)
}

pub(crate) fn maximal_overlattice(genus: &Genus) -> Result<(Genus, Integer)> {
    let (determinant, mut locals) = (genus.determinant_class(), Vec::new());
    for part in
        genus.local_symbols().iter().map(|local| overlattice::maximal(&PrimaryPart::of(local)))
    {
        if part.prime().is_two() && !genus.is_even() {
            // What is left is small, but may still have elements of odd norm.
            let space = space_of(genus, &determinant);
            locals.extend(odd::overlattices(&part, &space, &mut Budget::for_embeddings())?.pop());
        } else {
            locals.extend(lattices([part], genus.rank(), &determinant));
        }
    }
    Ok(with_index(genus, Genus::new(genus.signature(), locals)?))
}

pub(crate) fn complements_in(genus: &Genus, ambient: &Genus) -> Result<Vec<Genus>> {
    let signature = complementary_signature(genus, ambient)?;
    let Some(signature) = signature.filter(|_| genus.is_even() || !ambient.is_even()) else {
        return Ok(Vec::new());
    };
    let primes = primes_in_either(genus, ambient);
    let locals: Vec<_> =
        primes.iter().map(|p| [genus.local_symbol(p), ambient.local_symbol(p)]).collect();
    let exponents = locals.iter().map(|[own, other]| {
        (own.prime(), own.determinant_exponent() + other.determinant_exponent())
    });
    let determinant = RationalClass::new(signature.has_negative_determinant(), exponents);
    // The complement has the form that is left of −q(sublattice) and q(ambient) after gluing.
    let pairs =
        locals.iter().map(|[own, other]| (PrimaryPart::of(own).negated(), PrimaryPart::of(other)));
    let gluings: Vec<_> = pairs.map(|(a, b)| glue::Gluing::new(a, b)).collect::<Result<_>>()?;
    let (mut budget, mut choices) = (Budget::for_embeddings(), Vec::new());
    for (gluing, pair) in gluings.iter().zip(&locals) {
        choices.push(if pair[0].prime().is_two() && !ambient.is_even() {
            let (rank, oddity) = (signature.rank(), (8 + ambient.oddity() - genus.oddity()) % 8);
            let (space, whole) = (
                DyadicSpace { rank, determinant: &determinant, oddity },
                ambient.determinant_class(),
            );
            odd::complements(pair.each_ref(), [&space, &space_of(ambient, &whole)], &mut budget)?
        } else {
            lattices(
                gluing.results(Values::Quadratic, &mut budget)?,
                signature.rank(),
                &determinant,
            )
        });
    }
    let mut genera = combinations(signature, &choices)?;
    genera.sort_by_cached_key(|found| found.determinant().abs());
    Ok(genera)
}

fn space_of<'a>(genus: &Genus, determinant: &'a RationalClass) -> DyadicSpace<'a> {
    DyadicSpace { rank: genus.rank(), determinant, oddity: genus.oddity() }
}

fn primes_in_either<'a>(genus: &'a Genus, other: &'a Genus) -> BTreeSet<&'a Prime> {
    genus.local_symbols().iter().chain(other.local_symbols()).map(LocalSymbol::prime).collect()
}

fn with_index(genus: &Genus, overlattice: Genus) -> (Genus, Integer) {
    let factor = |local: &LocalSymbol| {
        let left = overlattice.stored_at(local.prime());
        let left = left.map_or(0, LocalSymbol::determinant_exponent);
        local.prime().power((local.determinant_exponent() - left) / 2)
    };
    let index = product(genus.local_symbols().iter().map(factor));
    (overlattice, index)
}

/// The signature of a complement, if the sublattice fits over the reals.
fn complementary_signature(sublattice: &Genus, ambient: &Genus) -> Result<Option<Signature>> {
    if sublattice.rank() == ambient.rank() {
        return Err(GenError::invalid(format!(
            "the ranks are equal: both are {}, so a complement would have rank 0",
            ambient.rank()
        )));
    }
    let (inner, outer) = (sublattice.signature(), ambient.signature());
    let positive = outer.positive.checked_sub(inner.positive);
    Ok(positive.zip(outer.negative.checked_sub(inner.negative)).map(Signature::from))
}

/// The p-adic lattices of a given rank and determinant that have one of these discriminant forms.
fn lattices<'p>(
    parts: impl IntoIterator<Item = PrimaryPart<'p>>,
    rank: usize,
    determinant: &RationalClass,
) -> Vec<LocalSymbol> {
    let lattice = |part: PrimaryPart| {
        LocalSymbol::with_discriminant(
            part.prime(),
            part.constituents().to_vec(),
            rank,
            determinant,
        )
    };
    parts.into_iter().filter_map(|part| lattice(part).ok()).collect()
}

/// The genera for all choices of one symbol at each prime. The symbols at a prime are rationally
/// equivalent, so that all choices satisfy the oddity formula.
fn combinations(signature: Signature, choices: &[Vec<LocalSymbol>]) -> Result<Vec<Genus>> {
    let count = choices.iter().fold(1, |count: usize, locals| count.saturating_mul(locals.len()));
    costs::check_genera(count, choices)?;
    let genus = |mut index: usize| {
        let locals = choices.iter().map(|locals| {
            let local = locals[index % locals.len()].clone();
            index /= locals.len();
            local
        });
        Genus::new(signature, locals)
    };
    (0..count).map(genus).collect()
}
