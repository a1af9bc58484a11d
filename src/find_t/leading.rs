//! The lowest blocks of a local form, and the norms that they represent.

use crate::arith::{Prime, Ring};
use crate::padic_local::{Block, VectorCondition, digits};
use crate::symbol::{LocalSymbol, Shape};

/// All that the rule needs to know of a local form: its lowest blocks, up to squares.
pub(crate) struct LeadingBlocks<'a> {
    pub(super) prime: &'a Prime,
    /// The exponent of each scale, with the entries mod 8 at 2, and elsewhere with 1 for a residue
    /// and 3 for a non-residue.
    pub(super) blocks: Vec<(i32, Shape<u8>)>,
}

impl<'a> LeadingBlocks<'a> {
    /// Three lines at an odd prime, or four blocks at 2, represent some power of p times any unit.
    pub(crate) fn length(prime: &Prime) -> usize {
        if prime.is_two() { 4 } else { 3 }
    }

    pub(crate) fn of_blocks<R: Ring>(ring: &'a R, blocks: &[Block<R::Element>]) -> Self {
        let prime = ring.prime();
        let class = |entry: &R::Element| match prime.is_two() {
            true => ring.low_bits(entry),
            false => (2 - ring.residue_symbol(entry)) as u8,
        };
        let lowest = blocks.iter().take(Self::length(prime));
        Self { prime, blocks: lowest.map(|block| (block.scale, block.shape.map(class))).collect() }
    }

    pub(super) fn of_symbol(symbol: &'a LocalSymbol) -> Self {
        let prime = symbol.prime();
        let class = |&entry: &u32| if prime.is_two() || entry == 1 { entry as u8 } else { 3 };
        let lowest = symbol.blocks().take(Self::length(prime));
        Self {
            prime,
            blocks: lowest.map(|(scale, shape)| (scale as i32, shape.map(class))).collect(),
        }
    }

    pub(super) fn scale(&self, index: usize) -> i32 {
        self.blocks[index].0
    }

    /// The unit of a line, as it is recorded.
    pub(super) fn unit(&self, index: usize) -> Option<u8> {
        if let Shape::Line(unit) = self.blocks[index].1 { Some(unit) } else { None }
    }

    /// The valuation of the norm of the lowest block.
    pub(super) fn lowest_level(&self) -> i32 {
        self.scale(0) + i32::from(self.unit(0).is_none())
    }

    /// Two of the first three lines whose scales have equal parity.
    pub(super) fn matching_pair(&self) -> (usize, usize) {
        let matches = |&(a, b): &(usize, usize)| (self.scale(a) - self.scale(b)) % 2 == 0;
        [(0, 1), (0, 2)].into_iter().find(matches).unwrap_or((1, 2))
    }

    /// At 2, the least e such that 2ᵉ·unit is a primitive sum of terms that 2ᵉ divides.
    pub(super) fn least_exponent(&self, unit: u8) -> Option<i32> {
        let base = self.scale(0);
        let blocks = self.blocks.iter().map(|&(scale, shape)| (scale.abs_diff(base), shape));
        let mut levels =
            blocks.clone().flat_map(|(height, _)| height.saturating_sub(2)..=height + 1);
        let works = |&level: &u32| {
            digits::at_two(blocks.clone(), level, (unit, 3), VectorCondition::Primitive).is_some()
        };
        levels.find(works).map(|level| base + level as i32)
    }
}
