//! Splitting scaled unimodular summands off a symbol, which leaves a core of small rank.
//!
//! The construction is fast at any rank, but reducing its result is not. The determinant condition
//! and the oddity formula are additive, so a summand splits off whenever the constituents that it
//! leaves are legal.

use std::sync::OnceLock;

use rug::Integer;

use super::construct;
use crate::arith::{Prime, product};
use crate::error::{GenError, Result};
use crate::gram::{GramMatrix, Signature};
use crate::reduce;
use crate::symbol::{Constituent, Genus, LocalSymbol, Sign};

/// The core keeps this many dimensions, over which a large determinant can be spread.
const LEAST_CORE_RANK: usize = 4;

/// A reduced form of a genus: copies of scaled unimodular forms, and a core.
#[derive(Clone, Debug)]
pub(crate) struct SplitForm {
    pub(crate) core: Option<(Genus, GramMatrix)>,
    copies: Vec<(GramMatrix, usize)>,
}

impl SplitForm {
    pub(crate) fn of(genus: &Genus) -> Result<Self> {
        let mut rest = RemainingGenus::of(genus);
        let mut copies = Vec::new();
        for segment in segments(genus) {
            rest.split_segment(&segment, &mut copies)?;
        }
        let core = match rest.into_genus(genus, copies.is_empty())? {
            Some(core) => Some(reduced_form(&core).map(|form| (core, form))?),
            None => None,
        };
        Ok(Self { core, copies })
    }

    /// Replaces the core, if there is one, by another form of its genus.
    pub(crate) fn with_core(
        self,
        change: impl FnOnce(&Genus, GramMatrix) -> Result<GramMatrix>,
    ) -> Result<Self> {
        let core = self.core.map(|(genus, form)| change(&genus, form).map(|form| (genus, form)));
        Ok(Self { core: core.transpose()?, ..self })
    }

    pub(crate) fn to_form(&self) -> GramMatrix {
        let copies = self.copies.iter().flat_map(|(form, count)| std::iter::repeat_n(form, *count));
        GramMatrix::orthogonal_sum(self.core.iter().map(|(_, form)| form).chain(copies))
    }
}

fn reduced_form(genus: &Genus) -> Result<GramMatrix> {
    reduce::with_signature(construct(genus, &mut || 0)?, genus.signature())
}

/// The unimodular genera of one class from which all but a few dimensions of the others are made.
#[derive(Clone, Copy)]
enum UnimodularSummand {
    Line { is_negative: bool },
    E8 { is_negative: bool },
    Hyperbolic,
}

impl UnimodularSummand {
    fn signature(self) -> Signature {
        let definite = |rank, is_negative| if is_negative { (0, rank) } else { (rank, 0) };
        Signature::from(match self {
            Self::Line { is_negative } => definite(1, is_negative),
            Self::E8 { is_negative } => definite(8, is_negative),
            Self::Hyperbolic => (1, 1),
        })
    }

    fn scaled_form(self, scale: &Integer) -> Result<GramMatrix> {
        static E8: OnceLock<Result<GramMatrix>> = OnceLock::new();
        let construct_e8 = || {
            let at_two = LocalSymbol::new(Prime::two(), [Constituent::new(0, 8, Sign::Plus)])?;
            reduced_form(&Genus::new((8, 0), [at_two])?)
        };
        let scale =
            if self.signature().positive == 0 { Integer::from(-scale) } else { scale.clone() };
        Ok(match self {
            Self::Line { .. } => GramMatrix::from_fn(1, |_, _| scale.clone()),
            Self::Hyperbolic => GramMatrix::from_fn(2, |i, j| Integer::from(&scale * (i - j))),
            Self::E8 { .. } => {
                E8.get_or_init(construct_e8).as_ref().map_err(Clone::clone)?.scaled(&scale)
            }
        })
    }
}

/// A run of equal elementary divisors: its length, and the constituent that it lies in at each prime.
struct DivisorRun {
    length: usize,
    constituents: Vec<usize>,
}

fn segments(genus: &Genus) -> impl Iterator<Item = DivisorRun> {
    let locals = genus.local_symbols();
    // For each prime, the current constituent and how much of it is used.
    let mut cursors = vec![(0, 0); locals.len()];
    std::iter::from_fn(move || {
        let left = |(local, &(index, used)): (&LocalSymbol, &(usize, usize))| {
            local.constituents().get(index).map(|constituent| constituent.rank - used)
        };
        let length = locals.iter().zip(&cursors).map(left).min()??;
        let constituents = cursors.iter().map(|&(index, _)| index).collect();
        for (local, (index, used)) in locals.iter().zip(&mut cursors) {
            *used += length;
            if *used == local.constituents()[*index].rank {
                (*index, *used) = (*index + 1, 0);
            }
        }
        Some(DivisorRun { length, constituents })
    })
}

/// What is left of a genus. Constituents that are used up stay, with rank 0.
struct RemainingGenus<'a> {
    signature: Signature,
    locals: Vec<(&'a Prime, Vec<Constituent>)>,
    least_rank: usize,
}

impl<'a> RemainingGenus<'a> {
    fn of(genus: &'a Genus) -> Self {
        let locals = genus.local_symbols().iter();
        let has_one_scale = locals.clone().all(|local| local.constituents().len() == 1);
        Self {
            signature: genus.signature(),
            locals: locals.map(|local| (local.prime(), local.constituents().to_vec())).collect(),
            least_rank: if has_one_scale { 0 } else { LEAST_CORE_RANK },
        }
    }

    fn split_segment(
        &mut self,
        segment: &DivisorRun,
        copies: &mut Vec<(GramMatrix, usize)>,
    ) -> Result<()> {
        let mut length = segment.length;
        let mut scale = None;
        let candidates: &[_] = match self.locals[0].1[segment.constituents[0]].is_odd() {
            true => &[false, true].map(|is_negative| UnimodularSummand::Line { is_negative }),
            false => &[
                UnimodularSummand::E8 { is_negative: false },
                UnimodularSummand::E8 { is_negative: true },
                UnimodularSummand::Hyperbolic,
            ],
        };
        for &summand in candidates {
            let own = summand.signature();
            let room = [
                (length, own.rank()),
                (self.signature.rank().saturating_sub(self.least_rank), own.rank()),
                (self.signature.positive, own.positive),
                (self.signature.negative, own.negative),
            ];
            let most = room.iter().filter_map(|(room, needed)| room.checked_div(*needed)).min();
            let most = most.ok_or(GenError::Failed { task: "splitting off a summand" })?;
            // Three dimensions more make every constituent legal, so this ends soon.
            for count in (1..=most).rev() {
                let scale = scale.get_or_insert_with(|| self.elementary_divisor(segment));
                if self.remove(segment, scale, summand, count).is_some() {
                    copies.push((summand.scaled_form(scale)?, count));
                    length -= count * own.rank();
                    break;
                }
            }
        }
        Ok(())
    }

    fn elementary_divisor(&self, segment: &DivisorRun) -> Integer {
        let indexed = self.locals.iter().zip(&segment.constituents);
        product(
            indexed
                .map(|((prime, constituents), &index)| prime.power(constituents[index].exponent)),
        )
    }

    /// Takes `count` scaled copies of a summand away, if what they leave is legal.
    fn remove(
        &mut self,
        segment: &DivisorRun,
        scale: &Integer,
        summand: UnimodularSummand,
        count: usize,
    ) -> Option<()> {
        let own = summand.signature();
        let is_line = matches!(summand, UnimodularSummand::Line { .. });
        let reduced =
            self.locals.iter().zip(&segment.constituents).map(|((prime, constituents), &index)| {
                let unit = if is_line { prime.split(scale).0 } else { Integer::from(1) };
                let determinant = if own.has_negative_determinant() { -unit } else { unit };
                let mut left = constituents[index];
                left.rank -= count * own.rank();
                left.sign = left.sign * Sign::of(&determinant, prime).pow(count);
                let trace = (determinant.mod_u(8) as usize * count % 8) as u8;
                left.oddity = left.oddity.map(|oddity| (oddity + 8 - trace) % 8);
                left.oddity.take_if(|oddity| *oddity == 0 && left.rank == 0);
                left.is_legal(prime).then_some(left)
            });
        let reduced = reduced.collect::<Option<Vec<_>>>()?;
        for (((_, constituents), &index), left) in
            self.locals.iter_mut().zip(&segment.constituents).zip(reduced)
        {
            constituents[index] = left;
        }
        self.signature.positive -= count * own.positive;
        self.signature.negative -= count * own.negative;
        Some(())
    }

    fn into_genus(self, whole: &Genus, is_untouched: bool) -> Result<Option<Genus>> {
        if is_untouched || self.signature.rank() == 0 {
            return Ok(is_untouched.then(|| whole.clone()));
        }
        let locals =
            self.locals.into_iter().map(|(prime, left)| LocalSymbol::new(prime.clone(), left));
        Genus::new(self.signature, locals.collect::<Result<Vec<_>>>()?).map(Some)
    }
}
