//! Filling in what a draft leaves out: constituents of scale 1, signs and oddities.

use std::collections::BTreeSet;

use super::draft::{Subscript, SymbolDraft, WrittenConstituent};
use super::primes::WrittenConstituents;
use crate::arith::Prime;
use crate::error::{Abbreviated, GenError, Result};
use crate::limits;
use crate::support::Budget;
use crate::symbol::{
    Combinations, Constituent, Genus, LocalSymbol, Parity, RationalClass, Sign, dyadic,
};

/// How many of the genera that an ambiguous symbol could mean are named in the error.
pub(super) const NAMED_CANDIDATES: usize = 16;

pub(super) fn genus(
    draft: &SymbolDraft,
    by_prime: &[(Prime, WrittenConstituents)],
) -> Result<Genus> {
    let (partial_symbols, determinant) = partial_symbols(draft, by_prime)?;
    let choices = partial_symbols.iter().map(|symbol| symbol.completions(Some(&determinant)));
    let choices = choices.collect::<Result<Vec<_>>>()?;
    let iterators = choices.iter().map(|locals| locals.iter().cloned()).collect();
    let fitting = Combinations::new(draft.signature, iterators, None);
    let genus = match the_only(fitting.take(NAMED_CANDIDATES + 1).collect()) {
        Some(genus) => genus?,
        // Every choice fails the oddity formula, so any will do to say how.
        None => Genus::new(draft.signature, choices.iter().filter_map(BTreeSet::first).cloned())?,
    };
    match &draft.stated {
        Some((determinant, level))
            if *level != genus.level()
                || genus.determinant_bits() > 2 * crate::arith::bits(determinant)
                || *determinant != genus.determinant().abs() =>
        {
            Err(GenError::inconsistent(
                "the label's determinant or level is not that of its symbol",
            ))
        }
        _ => Ok(genus),
    }
}

/// The local symbols of a draft with no signature, whose signs and oddities must all be forced.
pub(super) fn discriminant_form(
    draft: &SymbolDraft,
    by_prime: &[(Prime, WrittenConstituents)],
) -> Result<Vec<LocalSymbol>> {
    let local = |(prime, factors): &(Prime, WrittenConstituents)| {
        let rank = factors.iter().fold(0, |sum, (_, factor)| factor.rank.saturating_add(sum));
        limits::check_rank(rank)?;
        let locals = PartialLocalSymbol::new(draft, rank, prime, factors)?.completions(None)?;
        let [local] = <[_; 1]>::try_from(Vec::from_iter(locals)).map_err(|_| {
            let prime = Abbreviated(prime.value());
            GenError::inconsistent(format!("a sign or an oddity at {prime} is left out"))
        })?;
        Ok(local)
    };
    let is_scaled =
        |&(exponent, factor): &(u32, &WrittenConstituent)| exponent > 0 && factor.rank > 0;
    by_prime.iter().filter(|(_, factors)| factors.iter().any(is_scaled)).map(local).collect()
}

/// The one genus that fits, or the error that names several, unless there is none.
pub(super) fn the_only(mut genera: Vec<Genus>) -> Option<Result<Genus>> {
    if genera.len() > 1 {
        let candidates = genera.iter().take(NAMED_CANDIDATES).map(Genus::to_string).collect();
        let truncated = genera.len() > NAMED_CANDIDATES;
        return Some(Err(GenError::Ambiguous { candidates, truncated }));
    }
    genera.pop().map(Ok)
}

/// The determinant and the symbols at the odd primes, if the draft leaves no choice of them.
pub(super) fn away_from_two(
    draft: &SymbolDraft,
    by_prime: &[(Prime, WrittenConstituents)],
) -> Option<(RationalClass, Vec<LocalSymbol>)> {
    let (partial_symbols, determinant) = partial_symbols(draft, by_prime).ok()?;
    let only = |symbol: &PartialLocalSymbol| {
        symbol.completions(Some(&determinant)).ok().filter(|locals| locals.len() == 1)?.pop_first()
    };
    let locals = partial_symbols[1..].iter().map(only).collect::<Option<_>>()?;
    Some((determinant, locals))
}

fn partial_symbols<'a>(
    draft: &'a SymbolDraft,
    by_prime: &'a [(Prime, WrittenConstituents)],
) -> Result<(Vec<PartialLocalSymbol<'a>>, RationalClass)> {
    let rank = draft.signature.rank();
    let partial_symbols = by_prime
        .iter()
        .map(|(prime, factors)| PartialLocalSymbol::new(draft, rank, prime, factors));
    let partial_symbols = partial_symbols.collect::<Result<Vec<_>>>()?;
    if !partial_symbols.first().is_some_and(|symbol| symbol.prime.is_two()) {
        return Err(GenError::inconsistent("the symbol at 2 is missing"));
    }
    let exponents =
        partial_symbols.iter().map(|symbol| (symbol.prime, symbol.determinant_exponent()));
    let determinant = RationalClass::new(draft.signature.has_negative_determinant(), exponents);
    Ok((partial_symbols, determinant))
}

/// A constituent whose sign, type or oddity may be unknown.
#[derive(Clone, Copy)]
struct PartialConstituent {
    exponent: u32,
    rank: usize,
    sign: Option<Sign>,
    /// `None` if both types are possible.
    is_odd: Option<bool>,
    oddity: Option<u8>,
    bracket: Option<usize>,
}

impl PartialConstituent {
    fn new(prime: &Prime, exponent: u32, factor: &WrittenConstituent) -> Self {
        let (is_odd, oddity) = match factor.subscript {
            Subscript::Oddity(oddity) => (factor.rank > 0 || oddity > 0, Some(oddity)),
            Subscript::Type(parity) => (parity == Parity::Odd || !prime.is_two(), None),
            Subscript::Absent => {
                (prime.is_two() && (factor.bracket.is_some() || factor.rank % 2 == 1), None)
            }
        };
        let WrittenConstituent { rank, sign, bracket, .. } = *factor;
        Self { exponent, rank, sign, is_odd: Some(is_odd), oddity, bracket }
    }
}

/// The constituents at one prime, that of scale 1 included.
struct PartialLocalSymbol<'a> {
    prime: &'a Prime,
    partials: Vec<PartialConstituent>,
    brackets: &'a [Option<u8>],
}

impl<'a> PartialLocalSymbol<'a> {
    fn new(
        draft: &'a SymbolDraft,
        rank: usize,
        prime: &'a Prime,
        factors: &WrittenConstituents,
    ) -> Result<Self> {
        let name = Abbreviated(prime.value());
        let written = factors.iter().fold(0, |sum, (_, factor)| factor.rank.saturating_add(sum));
        let has_unit = factors.first().is_some_and(|&(exponent, _)| exponent == 0);
        let is_whole = has_unit || !draft.headings.is_empty();
        if written > rank || (is_whole && written < rank) {
            let fault = if written > rank { "exceed" } else { "do not add up to" };
            return Err(GenError::inconsistent(format!(
                "the ranks at {name} {fault} the rank {rank}"
            )));
        }
        if !prime.is_two() && factors.iter().any(|(_, factor)| factor.bracket.is_some()) {
            return Err(GenError::inconsistent(format!("a compartment holds a power of {name}")));
        }
        let mut partials: Vec<_> =
            factors.iter().map(|&(e, factor)| PartialConstituent::new(prime, e, factor)).collect();
        if written < rank {
            let rank = rank - written;
            let is_odd = match draft.parity {
                _ if !prime.is_two() => Some(false),
                None => (rank % 2 == 1).then_some(true),
                Some(parity) => Some(parity == Parity::Odd),
            };
            partials.insert(
                0,
                PartialConstituent {
                    exponent: 0,
                    rank,
                    sign: None,
                    is_odd,
                    oddity: None,
                    bracket: None,
                },
            );
        }
        if let Some(parity) = draft.parity.filter(|_| prime.is_two()) {
            let unit = partials.first().filter(|unit| unit.exponent == 0);
            match (parity, unit.is_some_and(|unit| unit.is_odd == Some(true))) {
                (Parity::Odd, false) => {
                    return Err(GenError::inconsistent(
                        "type I, but no odd constituent of scale 1",
                    ));
                }
                (Parity::Even, true) => {
                    return Err(GenError::inconsistent(
                        "type II, but an odd constituent of scale 1",
                    ));
                }
                _ => {}
            }
        }
        Ok(Self { prime, partials, brackets: &draft.brackets })
    }

    fn determinant_exponent(&self) -> u32 {
        self.partials.iter().map(|partial| partial.exponent * partial.rank as u32).sum()
    }

    /// Every legal symbol that fits and meets the determinant condition, or why there is none.
    fn completions(&self, determinant: Option<&RationalClass>) -> Result<BTreeSet<LocalSymbol>> {
        let quantity = "the number of ways to fill in left-out signs and oddities";
        let mut budget = Budget::new(quantity, limits::COMPLETIONS);
        let mut found = BTreeSet::new();
        let mut refusal = None;
        let has_free_sign = self.partials.iter().any(|partial| partial.sign.is_none());
        let wanted = determinant.filter(|_| has_free_sign).map(|class| class.sign_at(self.prime));
        for signed in self.with_signs_and_types(&mut budget)? {
            if wanted.is_some_and(|sign| sign != signed.iter().map(|c| c.sign).product()) {
                continue;
            }
            let locals = self.with_oddities(signed, &mut budget).and_then(|all| {
                let locals =
                    all.into_iter().map(|parts| LocalSymbol::new(self.prime.clone(), parts));
                let locals = locals.collect::<Result<Vec<_>>>()?;
                let checked = determinant.zip(locals.first()).map(|(class, x)| class.check(x));
                checked.unwrap_or(Ok(())).map(|()| locals)
            });
            match locals {
                Ok(locals) => found.extend(locals),
                Err(limit @ GenError::Limit { .. }) => return Err(limit),
                Err(error) => drop(refusal.get_or_insert(error)),
            }
        }
        refusal.filter(|_| found.is_empty()).map_or(Ok(found), Err)
    }

    fn with_signs_and_types(&self, budget: &mut Budget) -> Result<Vec<Vec<Constituent>>> {
        let mut all = vec![Vec::with_capacity(self.partials.len())];
        for partial in &self.partials {
            let &PartialConstituent { exponent, rank, .. } = partial;
            let signs =
                Sign::BOTH.into_iter().filter(|&sign| partial.sign.is_none_or(|s| s == sign));
            let options = signs.flat_map(|sign| {
                let types = [false, true]
                    .into_iter()
                    .filter(|&odd| partial.is_odd.is_none_or(|o| o == odd));
                let oddity = |odd: bool| odd.then_some(partial.oddity.unwrap_or(0));
                types.map(move |odd| Constituent { exponent, rank, sign, oddity: oddity(odd) })
            });
            let options: Vec<_> = options.map(|constituent| vec![constituent]).collect();
            branch(&mut all, &options, budget)?;
        }
        Ok(all)
    }

    /// Gives the constituents legal oddities, once for each total that a compartment can have.
    fn with_oddities(
        &self,
        signed: Vec<Constituent>,
        budget: &mut Budget,
    ) -> Result<Vec<Vec<Constituent>>> {
        for (constituent, partial) in signed.iter().zip(&self.partials) {
            if partial.oddity.is_some()
                || !constituent.is_odd()
                || !self.prime.is_two()
                || constituent.rank == 0
            {
                constituent.check(self.prime)?;
            }
        }
        let mut all = vec![Vec::with_capacity(signed.len())];
        let mut start = 0;
        for group in self.partials.chunk_by(|a, b| a.bracket.is_some() && a.bracket == b.bracket) {
            let members = &signed[start..start + group.len()];
            start += group.len();
            let options = match members[0].is_odd() {
                true => self.oddities_of_group(group, members)?,
                false if group[0].bracket.is_none() => vec![members.to_vec()],
                false => return Err(broken_compartment()),
            };
            branch(&mut all, &options, budget)?;
            // Oddity fusion makes most choices within a compartment equal.
            if options.len() > 1 {
                all.iter_mut().for_each(|parts| fuse(parts));
                all.sort_unstable();
                all.dedup();
            }
        }
        Ok(all)
    }

    /// The choices of oddities for one bracket, or for one type I constituent outside brackets.
    fn oddities_of_group(
        &self,
        group: &[PartialConstituent],
        members: &[Constituent],
    ) -> Result<Vec<Vec<Constituent>>> {
        let bracket = group[0].bracket;
        let is_complete = bracket.is_none()
            || self.partials.iter().filter(|partial| partial.bracket == bracket).count()
                == group.len();
        if !is_complete || dyadic::compartments(members).first() != Some(&(0..members.len())) {
            return Err(broken_compartment());
        }
        let mask = |(partial, member): (&PartialConstituent, &Constituent)| {
            partial.oddity.map_or(member.legal_oddities(), |oddity| 1 << oddity)
        };
        let allowed: Vec<u8> = group.iter().zip(members).map(mask).collect();
        let given = bracket.and_then(|index| self.brackets[index]);
        let with_total = |total: u8| {
            let mut members = members.to_vec();
            dyadic::spread(&mut members, &allowed, total).map(|()| members)
        };
        let Some(total) = given else { return Ok((0..8).filter_map(with_total).collect()) };
        // Conway and Sloane's canonical symbol may be one sign walk away from a legal one.
        let walked = || {
            let mut pair: [Constituent; 2] = members.try_into().ok()?;
            (pair[0].oddity, pair[1].oddity) = (Some(total), Some(0));
            dyadic::walk(&mut pair, 1);
            group.iter().all(|partial| partial.oddity.is_none()).then_some(())?;
            dyadic::legalise(&mut pair).map(|()| pair.to_vec())
        };
        if let [single] = members {
            Constituent { oddity: Some(total), ..*single }.check(self.prime)?;
        }
        let legal = with_total(total).or_else(walked).ok_or_else(|| GenError::JordanCondition {
            prime: 2.into(),
            exponent: members[0].exponent,
            cause: format!("the ranks and signs of this compartment cannot have oddity {total}"),
        })?;
        Ok(vec![legal])
    }
}

fn fuse(parts: &mut [Constituent]) {
    if let Some(last) = dyadic::compartments(parts).pop() {
        dyadic::legalise(&mut parts[last]);
    }
}

fn broken_compartment() -> GenError {
    GenError::inconsistent("a compartment must hold type I constituents of consecutive scales")
}

/// Extends each list by each option, and pays for the alternatives that this opens.
fn branch(
    lists: &mut Vec<Vec<Constituent>>,
    options: &[Vec<Constituent>],
    budget: &mut Budget,
) -> Result<()> {
    if let [only] = options {
        lists.iter_mut().for_each(|list| list.extend(only));
        return Ok(());
    }
    budget.spend((lists.len() * options.len().saturating_sub(1)) as u64)?;
    let extend = |list: &Vec<_>| {
        options.iter().map(|option| [&list[..], option].concat()).collect::<Vec<_>>()
    };
    *lists = lists.iter().flat_map(extend).collect();
    Ok(())
}
