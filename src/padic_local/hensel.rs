//! Hensel lifting of the leading digits of a vector to its exact norm.

use super::Block;
use super::digits::{self, Digit, VectorCondition};
use crate::arith::{Ring, root_mod_prime};
use crate::error::{GenError, Result};
use crate::symbol::Shape;

const FAILED: GenError = GenError::Failed { task: "lifting a solution" };

/// A vector in an orthogonal sum: the blocks that it touches in order, and its coordinates there.
pub(crate) type Coordinates<E> = Vec<(usize, [E; 2])>;

/// The equation Q(x) = `p^base · value` mod `p^(base + k)` on blocks that are sorted by scale, none
/// of them below `base`.
pub(crate) struct NormEquation<'a, R: Ring> {
    pub(crate) ring: &'a R,
    pub(crate) blocks: &'a [Block<R::Element>],
    pub(crate) base: i32,
    pub(crate) value: R::Element,
    pub(crate) condition: VectorCondition,
}

impl<R: Ring> NormEquation<'_, R> {
    /// The exponent of a block's scale, counted from the base.
    pub(crate) fn height(&self, block: &Block<R::Element>) -> u32 {
        block.scale.abs_diff(self.base)
    }

    /// A solution that enters at `level`, which must be below k and at most the valuation of the
    /// value. The `offset` chooses among solutions.
    pub(crate) fn solve_at(
        &self,
        level: u32,
        offset: u64,
    ) -> Result<Option<Coordinates<R::Element>>> {
        let ring = self.ring;
        let target = ring.shift_down(&self.value, level);
        if ring.prime().is_two() {
            let low =
                |block: &Block<_>| (self.height(block), block.shape.map(|x| ring.low_bits(x)));
            let target = (ring.low_bits(&target), (ring.precision() - level).min(3));
            let digits = digits::at_two(self.blocks.iter().map(low), level, target, self.condition);
            return digits.map(|digits| self.lift(&digits, None).ok_or(FAILED)).transpose();
        }
        let lines = self.blocks.iter().filter_map(|block| match &block.shape {
            Shape::Line(unit) => Some((self.height(block), unit)),
            Shape::Plane(_) => None,
        });
        let lines: Vec<_> = lines.collect();
        let found = digits::at_odd_prime(ring, &lines, level, &target, self.condition, offset);
        let Some((digits, [numerator, denominator])) = found else { return Ok(None) };
        let root =
            ring.div(&numerator, &denominator).and_then(|square| root_mod_prime(ring, &square));
        root.and_then(|root| self.lift(&digits, Some(root))).map(Some).ok_or(FAILED)
    }

    /// Newton's method on one coordinate of the anchor.
    fn lift(&self, digits: &[Digit], root: Option<R::Element>) -> Option<Coordinates<R::Element>> {
        let ring = self.ring;
        let expand = |d: &Digit| (d.block, d.y.map(|y| ring.shift_up(&ring.small(y), d.shift)));
        let mut x: Coordinates<_> = digits.iter().map(expand).collect();
        // A plane absorbs more than a line, and its digits were found from fewer of its own.
        let anchors = (0..digits.len()).filter(|&index| digits[index].is_anchor);
        let anchor = anchors.max_by_key(|&index| self.blocks[digits[index].block].shape.rank())?;
        let block = &self.blocks[digits[anchor].block];
        let coordinate = usize::from(block.shape.rank() == 2 && digits[anchor].y[0] % 2 == 1);
        if let Some(root) = root {
            x[anchor].1[0] = ring.shift_up(&root, digits[anchor].shift);
        }
        // The number of correct digits about doubles in each step.
        for _ in 0..u32::BITS + 2 {
            let error = x.iter().fold(self.value.clone(), |error, (index, pair)| {
                ring.sub(&error, &ring.dot(pair, &self.image(&self.blocks[*index], pair)))
            });
            if ring.is_zero(&error) {
                return Some(x);
            }
            let half_slope = &self.image(block, &x[anchor].1)[coordinate];
            let slope = ring.add(half_slope, half_slope);
            let shared = ring.valuation(&slope);
            let step =
                ring.div(&ring.shift_down(&error, shared), &ring.shift_down(&slope, shared))?;
            x[anchor].1[coordinate] = ring.add(&x[anchor].1[coordinate], &step);
        }
        None
    }

    /// The matrix of a block times a pair of coordinates.
    fn image(&self, block: &Block<R::Element>, [x, y]: &[R::Element; 2]) -> [R::Element; 2] {
        let ring = self.ring;
        let unscaled = match &block.shape {
            Shape::Line(a) => [ring.mul(a, x), R::Element::default()],
            Shape::Plane([a, b, c]) => [(a, b), (b, c)]
                .map(|(left, right)| ring.add(&ring.mul(left, x), &ring.mul(right, y))),
        };
        unscaled.map(|entry| ring.shift_up(&entry, self.height(block)))
    }
}
