//! The LMFDB's genus label, `rank.positive.|det|.j₁.….jₖ.x`.
//!
//! Each prime whose square divides the determinant has a j: its ranks at the scales p, p², …, as
//! digits in base 62. The hexadecimal x holds, from its lowest bit, the type of each constituent
//! at 2, the oddity of each compartment, the sign of each train, and the signs at the odd primes.

use rug::Integer;

use super::fused;
use crate::arith::{Prime, factor};
use crate::error::{Abbreviated, GenError, Result};
use crate::limits;
use crate::symbol::{Constituent, Genus, LocalSymbol, Sign, dyadic};
use crate::text::typography::is_padding;

const DIGITS: &[u8] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

pub(super) fn write(genus: &Genus) -> Result<String> {
    let (rank, positive) = (genus.rank(), genus.signature().positive);
    let mut label = format!("{rank}.{positive}.{}.", genus.determinant().abs());
    for local in genus.local_symbols().iter().filter(|local| local.determinant_exponent() > 1) {
        let mut digits = vec![b'0'; local.level_exponent() as usize];
        for constituent in local.constituents().iter().filter(|c| c.exponent > 0) {
            let cause = "the LMFDB has no label for a rank above 61 at a scale above 1";
            let digit = DIGITS.get(constituent.rank).ok_or_else(|| GenError::invalid(cause))?;
            digits[constituent.exponent as usize - 1] = *digit;
        }
        label.extend(digits.into_iter().map(char::from).chain(['.']));
    }
    Ok(format!("{label}{:x}", packed(genus)))
}

fn packed(genus: &Genus) -> Integer {
    let at_two = fused::from_local(genus.at_two());
    let types = at_two.iter().map(Constituent::is_odd);
    let oddities = dyadic::compartments(&at_two).into_iter().flat_map(|range| {
        let oddity = dyadic::total_oddity(&at_two[range]);
        [1, 2, 4].map(|bit| oddity & bit != 0)
    });
    let trains = fused::train_starts(&at_two).into_iter().map(|start| &at_two[start]);
    let odd = genus.local_symbols()[1..].iter().flat_map(LocalSymbol::constituents);
    let signs = trains.chain(odd).map(|constituent| constituent.sign.is_minus());
    let mut packed = Integer::new();
    for (index, bit) in (0..).zip(types.chain(oddities).chain(signs)) {
        packed.set_bit(index, bit);
    }
    packed
}

pub(super) struct Label {
    rank: usize,
    positive: usize,
    determinant: Integer,
    ranks: Vec<Vec<usize>>,
    packed: Integer,
    /// It has five parts, all in decimal digits.
    is_decimal: bool,
}

fn clash(cause: &str) -> GenError {
    GenError::inconsistent(format!("as a genus label of the LMFDB, this has {cause}"))
}

impl Label {
    /// The parts of a text that has the shape of a label.
    pub(super) fn read(text: &str) -> Option<Self> {
        let label = text.trim_matches(|c| is_padding(c) || matches!(c, ',' | ';'));
        let fields: Vec<&str> = label.split('.').collect();
        let [rank, positive, determinant, ranks @ .., packed] = &fields[..] else { return None };
        let number = |field: &str, radix: u32| {
            let is_plain = field.chars().all(|c| c.is_digit(radix));
            Integer::from_str_radix(field, radix as i32).ok().filter(|_| is_plain)
        };
        let count = |field| Some(number(field, 10)?.to_usize().unwrap_or(usize::MAX));
        let digit = |byte| DIGITS.iter().position(|&digit| digit == byte);
        let is_decimal = fields.len() == 5 && fields.iter().all(|x| number(x, 10).is_some());
        Some(Self {
            rank: count(rank)?,
            positive: count(positive)?,
            determinant: number(determinant, 10)?,
            ranks: ranks.iter().map(|x| x.bytes().map(digit).collect()).collect::<Option<_>>()?,
            packed: number(packed, 16)?,
            is_decimal,
        })
    }

    /// Whether it could be `dimension.determinant.level.class number.index`, the older label of one
    /// lattice. A level divides four times the determinant.
    pub(super) fn may_be_older(&self) -> bool {
        let (determinant, level) = (Integer::from(self.positive), &self.determinant);
        self.is_decimal && determinant > 0 && (determinant * 4_u8).is_divisible(level)
    }

    pub(super) fn genus(&self) -> Result<Genus> {
        limits::check_rank(self.rank)?;
        let negative = self.rank.checked_sub(self.positive);
        let negative = negative.ok_or_else(|| clash("more positive dimensions than its rank"))?;
        let mut bits = (0..).map(|index| self.packed.get_bit(index));
        let mut next = || bits.next() == Some(true);
        let mut locals = Vec::new();
        for (prime, mut constituents) in self.splittings()? {
            locals.push(if prime.is_two() {
                unpack_at_two(&mut constituents, &mut next);
                fused::to_local(constituents)?
            } else {
                constituents.iter_mut().for_each(|c| c.sign = Sign::minus_if(next()));
                LocalSymbol::new(prime, constituents)?
            });
        }
        let genus = Genus::new((self.positive, negative), locals)?;
        if packed(&genus) == self.packed { Ok(genus) } else { Err(clash("a wrong last part")) }
    }

    /// The scales and ranks at 2 and at each prime of the determinant.
    fn splittings(&self) -> Result<Vec<(Prime, Vec<Constituent>)>> {
        if self.determinant.is_zero() {
            return Err(GenError::Singular);
        }
        let mut primes = factor(&self.determinant, &[])?;
        if self.determinant.is_odd() {
            primes.insert(0, (Prime::two(), 0));
        }
        let squares = primes.iter().filter(|(_, exponent)| *exponent > 1).count();
        if squares != self.ranks.len() {
            let (found, needed) = (self.ranks.len() + 4, squares + 4);
            return Err(clash(&format!("{found} parts, where its determinant needs {needed}")));
        }
        let mut listed = self.ranks.iter();
        let splitting = |(prime, exponent): (Prime, u32)| {
            let unlisted = [exponent as usize];
            let ranks = (exponent > 1).then(|| listed.next()).flatten();
            let ranks = ranks.map_or(&unlisted[..], Vec::as_slice);
            let total: u64 = (1..).zip(ranks).map(|(scale, &rank)| scale * rank as u64).sum();
            let unit = self.rank.checked_sub(ranks.iter().sum());
            let Some(unit) = unit.filter(|_| total == u64::from(exponent)) else {
                let prime = Abbreviated(prime.value());
                return Err(clash(&format!("ranks at {prime} that fit no such determinant")));
            };
            let ranks = (0..).zip(std::iter::once(&unit).chain(ranks)).filter(|(_, n)| **n > 0);
            Ok((prime, ranks.map(|(k, &rank)| Constituent::new(k, rank, Sign::Plus)).collect()))
        };
        primes.into_iter().map(splitting).collect()
    }
}

fn unpack_at_two(constituents: &mut [Constituent], next: &mut impl FnMut() -> bool) {
    constituents.iter_mut().for_each(|constituent| constituent.oddity = next().then_some(0));
    for range in dyadic::compartments(constituents) {
        constituents[range.start].oddity = Some((0..3).map(|k| u8::from(next()) << k).sum());
    }
    for start in fused::train_starts(constituents) {
        constituents[start].sign = Sign::minus_if(next());
    }
}
