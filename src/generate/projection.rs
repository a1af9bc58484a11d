//! The state of the construction at one prime.

use rug::Integer;

use super::GramSchmidtNorm;
use crate::arith::{Prime, Ring, with_ring};
use crate::error::{GenError, Result};
use crate::find_t::LeadingBlocks;
use crate::padic_local::{Block, LocalBasis, NormEquation, SparseRow, VectorCondition};
use crate::represent;
use crate::symbol::{LocalSymbol, Shape, Sign};

const FAILED: GenError = GenError::Failed { task: "representing a norm" };

/// The projection of the local form away from the vectors that have been split off. This hides
/// whether it is held in words or in GMP integers.
pub(super) trait LocalProjection {
    fn prime(&self) -> &Prime;

    fn leading_blocks(&self) -> LeadingBlocks<'_>;

    /// Splits off a primitive vector of the given norm, in which the prime has this `exponent`.
    fn split_off(
        &mut self,
        step: usize,
        norm: &GramSchmidtNorm,
        exponent: i32,
        choose: &mut dyn FnMut() -> u64,
    ) -> Result<()>;

    fn finish(self: Box<Self>) -> LocalCoefficients;
}

/// The coefficients μᵢⱼ at one prime, as fractions over a common power of it.
pub(super) struct LocalCoefficients {
    pub(super) denominator: Integer,
    /// The numerators are known modulo this.
    pub(super) modulus: Integer,
    /// The non-zero numerators, as `(i, j, numerator)`.
    pub(super) numerators: Vec<(usize, usize, Integer)>,
}

pub(super) fn of_symbol(symbol: &LocalSymbol) -> Box<dyn LocalProjection> {
    // A coefficient has a denominator of up to half the highest scale. At 2, each plane that is
    // broken up lowers a scale by one, and it takes several such to lower it again.
    let highest = symbol.level_exponent();
    let spare = if symbol.prime().is_two() { 12 + 2 * symbol.rank().ilog2() } else { 1 };
    with_ring!(symbol.prime(), highest + highest / 2 + spare, |ring| {
        ProjectedBlocks::boxed(Block::of_symbol(&ring, symbol), ring)
    })
}

/// The unimodular form at a new prime. Its scales will be −1 and 0.
pub(super) fn auxiliary(prime: &Prime, rank: usize, sign: Sign) -> Box<dyn LocalProjection> {
    let last = if sign.is_minus() { prime.least_non_residue() } else { 1 };
    with_ring!(prime, 3, |ring| {
        let line =
            |i| Block::bare(0, Shape::Line(ring.small(if i == 0 { last.into() } else { 1 })));
        ProjectedBlocks::boxed((0..rank).map(line).collect(), ring)
    })
}

struct ProjectedBlocks<R: Ring> {
    ring: R,
    /// Each basis vector carries its coefficients on the vectors split off so far.
    blocks: Vec<Block<R::Element>>,
    /// The rows of μ that are not 0, with their steps.
    rows: Vec<(usize, SparseRow<R::Element>)>,
    /// For each column of μ, the exponent of its denominator.
    column_exponents: Vec<u32>,
}

impl<R: Ring + 'static> ProjectedBlocks<R> {
    fn boxed(blocks: Vec<Block<R::Element>>, ring: R) -> Box<dyn LocalProjection> {
        Box::new(Self { ring, blocks, rows: Vec::new(), column_exponents: Vec::new() })
    }

    fn unit_part(&self, norm: &GramSchmidtNorm, exponent: i32) -> Option<R::Element> {
        let unit = |number: &Integer, exponent: i32| match exponent {
            ..=0 => self.ring.reduce(number),
            _ => {
                self.ring.reduce(&number.div_exact_ref(&self.prime().power(exponent as u32)).into())
            }
        };
        let numerator = unit(&norm.numerator, exponent);
        if norm.denominator == 1 {
            Some(numerator)
        } else {
            self.ring.div(&numerator, &unit(&norm.denominator, -exponent))
        }
    }

    /// Lines that carry nothing matter only up to squares, so splitting them needs no square root.
    fn split_off_bare(&mut self, unit: &R::Element, exponent: i32) -> bool {
        let ring = &self.ring;
        let lowest = self.blocks.iter().take(LeadingBlocks::length(ring.prime())).enumerate();
        let mut bare = lowest.filter_map(|(index, block)| match &block.shape {
            Shape::Line(entry) if block.scale == exponent && block.rows[0].is_empty() => {
                Some((index, ring.mul(entry, unit)))
            }
            _ => None,
        });
        let Some((first, ratio)) = bare.next() else { return false };
        let is_two = ring.prime().is_two();
        if (is_two && ring.low_bits(&ratio) == 1) || (!is_two && ring.residue_symbol(&ratio) == 1) {
            self.blocks.remove(first);
            return true;
        }
        // At an odd prime, ⟨a, b⟩ is ⟨u, abu⟩.
        let Some((second, other)) = bare.next().filter(|_| !is_two) else { return false };
        self.blocks[second].shape = Shape::Line(ring.mul(&ring.mul(&ratio, &other), unit));
        self.blocks.remove(first);
        true
    }
}

impl<R: Ring + 'static> LocalProjection for ProjectedBlocks<R> {
    fn prime(&self) -> &Prime {
        self.ring.prime()
    }

    fn leading_blocks(&self) -> LeadingBlocks<'_> {
        LeadingBlocks::of_blocks(&self.ring, &self.blocks)
    }

    fn split_off(
        &mut self,
        step: usize,
        norm: &GramSchmidtNorm,
        exponent: i32,
        choose: &mut dyn FnMut() -> u64,
    ) -> Result<()> {
        let unit = self.unit_part(norm, exponent).ok_or(FAILED)?;
        if self.split_off_bare(&unit, exponent) {
            return Ok(());
        }
        let ring = &self.ring;
        let blocks = &self.blocks[..self.blocks.len().min(LeadingBlocks::length(ring.prime()))];
        // Blocks above the norm are not needed, and may lie past the precision.
        let blocks = &blocks[..blocks.partition_point(|block| block.scale <= exponent + 2)];
        let base = blocks.first().map_or(exponent, |lowest| lowest.scale.min(exponent));
        let value = ring.shift_up(&unit, exponent.abs_diff(base));
        let equation =
            NormEquation { ring, blocks, base, value, condition: VectorCondition::Primitive };
        let mut x = represent::solve(&equation, choose())?.ok_or(FAILED)?;
        for (_, pair) in x.iter_mut().filter(|_| choose() % 2 == 1) {
            *pair = pair.each_ref().map(|coordinate| ring.neg(coordinate));
        }
        let mut basis = LocalBasis::around(ring, &mut self.blocks, x).ok_or(FAILED)?;
        let (row, column_exponent) = basis.project_away(exponent, &unit, step).ok_or(FAILED)?;
        basis.return_to(&mut self.blocks);
        self.column_exponents.resize(step, 0);
        self.column_exponents.push(column_exponent);
        self.rows.extend((!row.is_empty()).then_some((step, row)));
        Ok(())
    }

    fn finish(self: Box<Self>) -> LocalCoefficients {
        let Self { ring, rows, column_exponents, .. } = *self;
        let common = column_exponents.iter().copied().max().unwrap_or(0);
        let mut numerators = Vec::new();
        for (i, row) in &rows {
            for (j, entry) in row.entries() {
                numerators.push((
                    *i,
                    *j,
                    ring.lift(&ring.shift_up(entry, common - column_exponents[*j])),
                ));
            }
        }
        let modulus = ring.prime().power(if rows.is_empty() { 0 } else { ring.precision() });
        LocalCoefficients { denominator: ring.prime().power(common), modulus, numerators }
    }
}
