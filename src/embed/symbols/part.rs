//! The primary part of a finite quadratic form, as a symbol.

use std::collections::{BTreeMap, BTreeSet};

use rug::Integer;

use crate::arith::{Prime, with_ring};
use crate::gram::GramMatrix;
use crate::padic_local::LocalBasis;
use crate::symbol::{Constituent, LocalSymbol, Sign, dyadic};

/// A non-degenerate quadratic form on a p-group: the constituents of scale p and above of an even
/// p-adic lattice that has it as its discriminant form. Isomorphic forms are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PrimaryPart<'p> {
    constituents: Vec<Constituent>,
    prime: &'p Prime,
}

/// Stands for the unimodular constituent, whose rank and sign the finite form does not see.
const UNIMODULAR: Constituent =
    Constituent { exponent: 0, rank: 2, sign: Sign::Plus, oddity: None };

impl<'p> PrimaryPart<'p> {
    /// The form of an orthogonal sum of legal pieces, whose scales may repeat.
    pub(super) fn new(prime: &'p Prime, pieces: impl IntoIterator<Item = Constituent>) -> Self {
        let scaled = pieces.into_iter().filter(|piece| piece.exponent > 0);
        let mut constituents: Vec<_> = [UNIMODULAR].into_iter().chain(scaled).collect();
        constituents.sort_by_key(|piece| piece.exponent);
        constituents.dedup_by(|piece, sum| {
            (piece.exponent == sum.exponent).then(|| sum.absorb(piece)).is_some()
        });
        if prime.is_two() {
            dyadic::lower_signs(&mut constituents, true);
            let spread = legalise(&mut constituents);
            debug_assert!(spread.is_some(), "legal walks keep every compartment legal");
        }
        constituents.remove(0);
        Self { constituents, prime }
    }

    pub(super) fn of(local: &'p LocalSymbol) -> Self {
        Self::new(local.prime(), local.constituents().iter().copied())
    }

    /// The form of an even lattice on generators that may be dependent. No scale may have an
    /// exponent above `level`.
    pub(super) fn of_lattice(prime: &'p Prime, gram: &GramMatrix, level: u32) -> Self {
        Self::new(prime, jordan_pieces(gram, prime, level))
    }

    pub(super) fn prime(&self) -> &'p Prime {
        self.prime
    }

    pub(super) fn constituents(&self) -> &[Constituent] {
        &self.constituents
    }

    /// The least number of generators.
    pub(super) fn length(&self) -> usize {
        self.constituents.iter().map(|c| c.rank).sum()
    }

    /// The exponent of the prime in the largest order of an element.
    pub(super) fn level(&self) -> u32 {
        self.constituents.last().map_or(0, |highest| highest.exponent)
    }

    /// The exponent of the prime in the number of elements.
    pub(super) fn size(&self) -> u32 {
        self.constituents.iter().map(|c| c.exponent * c.rank as u32).sum()
    }

    /// The number of elements, or `u64::MAX` if it is larger.
    pub(super) fn order(&self) -> u64 {
        let p = self.prime.value().to_u64().unwrap_or(u64::MAX);
        p.saturating_pow(self.size())
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::new(self.prime, self.constituents.iter().chain(&other.constituents).copied())
    }

    pub(super) fn negated(&self) -> Self {
        Self::new(self.prime, self.constituents.iter().map(|&c| negated(c, self.prime)))
    }

    /// The lists of constituents that have the same bilinear form. At 2 it sees the unimodular part
    /// of scale 2 only mod 2, and that of scale 4 mod 4.
    pub(super) fn bilinear_spellings(&self) -> Vec<Vec<Constituent>> {
        let mut lists = vec![Vec::new()];
        for &own in &self.constituents {
            let mut alike = match (own.exponent, own.oddity) {
                (1, None) if self.prime.is_two() => {
                    Sign::BOTH.map(|sign| Constituent { sign, ..own }).into()
                }
                (1, Some(_)) => (0..16)
                    .map(|k| Constituent::odd(1, own.rank, Sign::minus_if(k < 8), k % 8))
                    .collect(),
                (2, Some(oddity)) => {
                    vec![own, Constituent { sign: -own.sign, oddity: Some(oddity ^ 4), ..own }]
                }
                _ => vec![own],
            };
            alike.retain(|c| c.is_legal(self.prime));
            lists = lists
                .iter()
                .flat_map(|list| alike.iter().map(move |&c| [&list[..], &[c]].concat()))
                .collect();
        }
        lists
    }

    /// The quadratic forms that have the same bilinear form.
    pub(super) fn refinements(&self) -> BTreeSet<Self> {
        self.bilinear_spellings().into_iter().map(|list| Self::new(self.prime, list)).collect()
    }

    /// All forms whose sum with `summand` is this one. At 2 there may be several.
    pub(super) fn without(&self, summand: Constituent) -> BTreeSet<Self> {
        let holds_it = |c: &Constituent| {
            c.exponent == summand.exponent
                && c.rank >= summand.rank
                && (c.is_odd() || !summand.is_odd())
        };
        let Some(index) = self.constituents.iter().position(holds_it) else {
            return BTreeSet::new();
        };
        let candidates = self
            .spellings_near(summand.exponent)
            .flat_map(|spelling| differences(spelling, index + 1, summand))
            .filter_map(|mut rest| {
                legalise(&mut rest)?;
                rest.iter().all(|c| c.is_legal(self.prime)).then(|| Self::new(self.prime, rest))
            });
        let mut rests: BTreeSet<_> = candidates.collect();
        rests.retain(|rest| {
            Self::new(self.prime, rest.constituents.iter().copied().chain([summand])) == *self
        });
        rests
    }

    /// The symbol after each choice of sign walks around a scale, with [`UNIMODULAR`] in front.
    /// Walks further away commute with taking a summand of that scale out.
    fn spellings_near(&self, exponent: u32) -> impl Iterator<Item = Vec<Constituent>> {
        let symbol = [&[UNIMODULAR], &self.constituents[..]].concat();
        let is_near_link = |&upper: &usize| {
            let (below, above) = (&symbol[upper - 1], &symbol[upper]);
            dyadic::are_linked(below, above)
                && [below, above].iter().all(|c| c.exponent.abs_diff(exponent) <= 2)
        };
        let links: Vec<_> = (1..symbol.len()).filter(is_near_link).collect();
        (0..1 << links.len()).map(move |choice| {
            let mut spelling = symbol.clone();
            let chosen = links.iter().enumerate().filter(|(bit, _)| choice >> bit & 1 == 1);
            chosen.for_each(|(_, &upper)| dyadic::walk(&mut spelling, upper));
            spelling
        })
    }
}

/// [`PrimaryPart::without`] for one form, remembering the answers.
pub(super) struct DifferenceCache<'a, 'p> {
    whole: &'a PrimaryPart<'p>,
    known: BTreeMap<Constituent, BTreeSet<PrimaryPart<'p>>>,
}

impl<'a, 'p> DifferenceCache<'a, 'p> {
    pub(super) fn new(whole: &'a PrimaryPart<'p>) -> Self {
        Self { whole, known: BTreeMap::new() }
    }

    pub(super) fn without(&mut self, summand: Constituent) -> &BTreeSet<PrimaryPart<'p>> {
        self.known.entry(summand).or_insert_with(|| self.whole.without(summand))
    }
}

pub(super) fn negated(constituent: Constituent, prime: &Prime) -> Constituent {
    Constituent {
        sign: constituent.sign * Sign::of(Integer::NEG_ONE, prime).pow(constituent.rank),
        oddity: constituent.oddity.map(|oddity| (8 - oddity) % 8),
        ..constituent
    }
}

/// The ways to take a summand out of the constituent at `index`, with oddities that are right only
/// in total for each compartment.
fn differences(
    mut symbol: Vec<Constituent>,
    index: usize,
    summand: Constituent,
) -> Vec<Vec<Constituent>> {
    let whole = symbol[index];
    let surplus = (8 + whole.oddity.unwrap_or(0) - summand.oddity.unwrap_or(0)) % 8;
    let (rank, sign) = (whole.rank - summand.rank, whole.sign * summand.sign);
    let mut differences = Vec::new();
    if whole.is_odd() && rank > 0 {
        symbol[index] = Constituent { rank, sign, oddity: Some(surplus), ..whole };
        differences.push(symbol.clone());
    }
    if whole.is_odd() != summand.is_odd() {
        return differences;
    }
    // The constituent is left even, so its neighbours in the compartment share the surplus.
    symbol[index] = Constituent::new(whole.exponent, rank, sign);
    let neighbours = [index - 1, index + 1].map(|i| {
        let is_adjacent = |c: &Constituent| c.exponent.abs_diff(whole.exponent) == 1 && c.is_odd();
        Some(i).filter(|&i| whole.is_odd() && symbol.get(i).is_some_and(is_adjacent))
    });
    let lower_shares = match neighbours {
        [Some(_), Some(_)] => vec![0, 2, 4, 6],
        [Some(_), None] => vec![surplus],
        [None, _] => vec![0],
    };
    for lower_share in lower_shares {
        let mut shared = symbol.clone();
        for (neighbour, share) in neighbours.iter().zip([lower_share, 8 + surplus - lower_share]) {
            if let Some(oddity) = neighbour.and_then(|i| shared[i].oddity.as_mut()) {
                *oddity = (*oddity + share) % 8;
            }
        }
        shared.retain(|c| c.rank > 0);
        differences.push(shared);
    }
    differences
}

fn legalise(constituents: &mut [Constituent]) -> Option<()> {
    let compartments = dyadic::compartments(constituents);
    compartments.into_iter().try_for_each(|range| dyadic::legalise(&mut constituents[range]))
}

/// The Jordan blocks of a matrix, which may be singular, up to the scale p^`level`.
pub(super) fn jordan_pieces(gram: &GramMatrix, prime: &Prime, level: u32) -> Vec<Constituent> {
    with_ring!(prime, level + prime.square_digits(), |ring| {
        let parts = gram.diagonal_blocks().into_iter();
        let blocks = parts.flat_map(|part| LocalBasis::of_part(&ring, gram, part).split());
        let seen = blocks.filter(|block| block.scale as u32 <= level);
        seen.map(|block| block.constituent(&ring)).collect()
    })
}
