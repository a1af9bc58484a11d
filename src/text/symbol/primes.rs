//! Finding the prime that each factor of a draft belongs to.

use std::collections::{BTreeMap, HashSet};

use rug::Integer;

use super::draft::{Subscript, SymbolDraft, WrittenConstituent};
use crate::arith::{Prime, bits, perfect_power};
use crate::error::{Abbreviated, GenError, Result};
use crate::limits;

/// The factors at one prime, by increasing scale, each with the exponent of its scale.
pub(super) type WrittenConstituents<'a> = Vec<(u32, &'a WrittenConstituent)>;

/// Sorts the factors by prime. The prime 2 is present unless the draft has headings without it.
pub(super) fn sort_by_prime(draft: &SymbolDraft) -> Result<Vec<(Prime, WrittenConstituents<'_>)>> {
    let mut by_base = if draft.headings.is_empty() { by_scale(draft)? } else { by_heading(draft)? };
    by_base.values_mut().for_each(|factors| factors.sort_by_key(|&(exponent, _)| exponent));
    // All sizes are checked before the first primality test.
    let top =
        |factors: &WrittenConstituents| factors.last().map_or(1, |&(exponent, _)| exponent.max(1));
    by_base.keys().try_for_each(|base| limits::check_prime_bits(bits(base)))?;
    limits::check_level(
        by_base
            .iter()
            .filter(|(base, factors)| {
                **base != 2 || factors.last().is_some_and(|&(exponent, _)| exponent > 0)
            })
            .map(|(base, factors)| (base, top(factors))),
    )?;
    let test = |(base, factors): (Integer, WrittenConstituents<'_>)| match (
        Prime::new(base),
        factors.last(),
    ) {
        (Err(_), Some((_, factor))) if draft.headings.is_empty() => {
            Err(GenError::NotPrimePower { number: factor.scale.clone() })
        }
        (prime, _) => prime,
    };
    by_base
        .into_iter()
        .map(|(base, factors)| Ok((test((base, factors.clone()))?, factors)))
        .collect()
}

fn by_heading(draft: &SymbolDraft) -> Result<BTreeMap<Integer, WrittenConstituents<'_>>> {
    let mut by_base: BTreeMap<Integer, WrittenConstituents> = BTreeMap::new();
    for base in &draft.headings {
        if *base < 2 {
            return Err(GenError::NotPrime { number: base.clone() });
        }
        if by_base.insert(base.clone(), Vec::new()).is_some() {
            return Err(GenError::inconsistent(format!(
                "the symbol at {} is given twice",
                Abbreviated(base)
            )));
        }
    }
    for factor in &draft.factors {
        let base = factor.heading.map(|index| &draft.headings[index]);
        let split = base.map(|base| factor.scale.clone().remove_factor(base));
        match (base.and_then(|base| by_base.get_mut(base)), split) {
            (Some(factors), Some((rest, exponent))) if rest == 1 => {
                factors.push((exponent, factor))
            }
            _ => {
                let scale = Abbreviated(&factor.scale);
                let cause = format!("the scale {scale} is not a power of the prime in its heading");
                return Err(GenError::inconsistent(cause));
            }
        }
    }
    Ok(by_base)
}

fn by_scale(draft: &SymbolDraft) -> Result<BTreeMap<Integer, WrittenConstituents<'_>>> {
    let mut by_base = BTreeMap::from([(Integer::from(2), Vec::new())]);
    let mut seen = HashSet::new();
    // Each factor of scale 1, with the base of the factor after it.
    let mut units: Vec<(&WrittenConstituent, Option<Integer>)> = Vec::new();
    let mut follows_unit = false;
    for factor in &draft.factors {
        if factor.scale == 0 {
            return Err(GenError::NotPrimePower { number: Integer::new() });
        }
        if factor.scale == 1 {
            units.push((factor, None));
        } else if seen.insert(&factor.scale) {
            limits::check_level_bits(bits(&factor.scale))?;
            let (base, exponent) = perfect_power(&factor.scale);
            limits::check_prime_bits(bits(&base))?;
            if let Some((_, next)) = units.last_mut().filter(|_| follows_unit) {
                *next = Some(base.clone());
            }
            by_base.entry(base).or_default().push((exponent, factor));
        } else {
            let scale = Abbreviated(&factor.scale);
            return Err(GenError::inconsistent(format!("the scale {scale} is given twice")));
        }
        follows_unit = factor.scale == 1;
    }
    for (factor, next) in units {
        // It opens the symbol of the next prime if it fills the rank there, and else belongs to 2.
        let is_plain = factor.subscript == Subscript::Absent && factor.bracket.is_none();
        let fills = |base: &Integer| {
            let ranks = by_base[base].iter().map(|(_, other)| other.rank);
            is_plain && ranks.fold(factor.rank, usize::saturating_add) == draft.signature.rank()
        };
        by_base
            .entry(next.filter(fills).unwrap_or_else(|| 2.into()))
            .or_default()
            .push((0, factor));
    }
    Ok(by_base)
}
