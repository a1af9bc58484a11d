//! The LMFDB's `conway_symbol`: the canonical symbol at 2, written without its brackets.
//!
//! A compartment's oddity stands on its first constituent. The subscript `I` stands for 0, or for
//! an oddity that the rest forces, and a constituent of odd rank above 1 has no subscript. We try
//! each value of what is hidden, and keep the genera that the LMFDB would write this way.

use super::complete::{self, NAMED_CANDIDATES};
use super::draft::{Subscript, SymbolDraft};
use super::fused;
use super::primes::WrittenConstituents;
use crate::arith::Prime;
use crate::limits;
use crate::symbol::{Constituent, Genus, Parity, Sign, dyadic};

/// Whether every exponent is in braces and none has a plus sign, as in the LMFDB.
pub(super) fn is_spelled_so(text: &str) -> bool {
    !text.contains('+') && text.split('^').skip(1).all(|after| after.starts_with('{'))
}

/// The genera that the LMFDB writes as this draft, if it has a subscript with a special meaning.
pub(super) fn genera(
    draft: &SymbolDraft,
    by_prime: &[(Prime, WrittenConstituents)],
) -> Option<Vec<Genus>> {
    let (_, factors) = by_prime.first().filter(|(prime, _)| prime.is_two())?;
    let written: Vec<_> = factors.iter().map(|(_, factor)| factor.subscript).collect();
    let is_special = |s: &Subscript| matches!(s, Subscript::Type(Parity::Odd) | Subscript::Absent);
    let is_flat = draft.headings.is_empty() && draft.brackets.is_empty() && draft.stated.is_none();
    if !is_flat || !written.iter().any(is_special) || factors[0].0 == 0 {
        return None;
    }
    let (determinant, odd_locals) = complete::away_from_two(draft, by_prime)?;
    let mut symbol = as_written(draft, factors, determinant.sign_at(&Prime::two()))?;
    let hidden = hidden_oddities(&symbol, &written);
    let choices = 4_u64.saturating_pow(hidden.len() as u32).min(limits::COMPLETIONS);
    let fitting = (0..choices).filter_map(|mut choice| {
        for &(start, parity) in &hidden {
            symbol[start].oddity = Some((choice % 4) as u8 * 2 + parity);
            choice /= 4;
        }
        let at_two = fused::to_local(symbol.clone()).ok()?;
        let fits = fused::from_local(&at_two) == symbol && subscripts(&symbol) == written;
        let locals = fits.then(|| odd_locals.iter().cloned().chain([at_two]))?;
        Genus::new(draft.signature, locals).ok()
    });
    let genera: Vec<_> = fitting.take(NAMED_CANDIDATES + 1).collect();
    (!genera.is_empty()).then_some(genera)
}

/// The constituents, that of scale 1 included, with 0 for each oddity that is not written.
fn as_written(
    draft: &SymbolDraft,
    factors: &WrittenConstituents,
    sign: Sign,
) -> Option<Vec<Constituent>> {
    let mut symbol = Vec::new();
    let mut unit = Constituent::new(0, draft.signature.rank(), sign);
    for &(exponent, factor) in factors {
        let oddity = match factor.subscript {
            Subscript::Type(Parity::Even) => None,
            Subscript::Oddity(oddity) => Some(oddity),
            _ => Some(0),
        };
        symbol.push(Constituent { exponent, rank: factor.rank, sign: factor.sign?, oddity });
        (unit.rank, unit.sign) = (unit.rank.checked_sub(factor.rank)?, unit.sign * factor.sign?);
    }
    unit.oddity = (draft.parity? == Parity::Odd).then_some(0);
    match unit.rank {
        0 if unit.is_odd() => return None,
        0 => {}
        _ => symbol.insert(0, unit),
    }
    Some(symbol)
}

/// The start of each compartment whose oddity may be hidden, with the parity of that oddity.
fn hidden_oddities(symbol: &[Constituent], written: &[Subscript]) -> Vec<(usize, u8)> {
    let units = symbol.len() - written.len();
    let last = symbol.iter().rposition(Constituent::is_odd);
    let is_hidden = |start: usize| match start.checked_sub(units).map(|index| written[index]) {
        None | Some(Subscript::Absent) => true,
        Some(subscript) => subscript == Subscript::Type(Parity::Odd) && Some(start) == last,
    };
    let parity = |members: &[Constituent]| members.iter().fold(0, |sum, c| sum ^ c.rank) as u8 % 2;
    let hidden = dyadic::compartments(symbol).into_iter().filter(|range| is_hidden(range.start));
    hidden.map(|range| (range.start, parity(&symbol[range]))).collect()
}

/// The subscripts that the LMFDB gives to the constituents of scale above 1.
fn subscripts(symbol: &[Constituent]) -> Vec<Subscript> {
    // The last oddity is left to the oddity formula, unless `I` already has another use.
    let infers = !symbol[0].is_odd() && symbol.iter().all(|c| c.oddity != Some(0));
    let inferred = symbol.iter().rposition(Constituent::is_odd).filter(|_| infers);
    let subscript = |(index, constituent): (usize, &Constituent)| match constituent.oddity {
        _ if constituent.rank > 1 && constituent.rank % 2 == 1 => Subscript::Absent,
        None => Subscript::Type(Parity::Even),
        Some(oddity) if oddity == 0 || inferred == Some(index) => Subscript::Type(Parity::Odd),
        Some(oddity) => Subscript::Oddity(oddity),
    };
    symbol.iter().enumerate().filter(|(_, c)| c.exponent > 0).map(subscript).collect()
}
