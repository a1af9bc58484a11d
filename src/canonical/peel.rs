//! Turning a Jordan splitting into the standard one, a block at a time from the lowest scale.
//!
//! A block of lowest scale cancels: if two equivalent forms both split it off, and what is left of
//! that scale has the same type in both, then their remainders are equivalent. So it is enough to
//! find each standard block in turn, and no choice is ever undone. At 2 the block's vector may have
//! to borrow from the next two scales. Borrowing an odd vector of the next scale is oddity fusion;
//! borrowing from a plane, or across an empty scale, is sign walking.

use crate::arith::Ring;
use crate::error::{GenError, Result};
use crate::limits;
use crate::padic_local::{Block, Coordinates, LocalBasis, NormEquation, VectorCondition};
use crate::symbol::{LocalSymbol, Shape, Sign};

type Blocks<R> = Vec<Block<<R as Ring>::Element>>;

/// The standard blocks of `symbol`, which must be that of `blocks`, with the rows that they carry.
pub(super) fn to_standard<R: Ring>(
    ring: &R,
    mut blocks: Blocks<R>,
    symbol: &LocalSymbol,
) -> Result<Blocks<R>> {
    let (mut standard, rank) = (Vec::with_capacity(blocks.len()), symbol.rank());
    for constituent in symbol.constituents() {
        let scale = constituent.exponent as i32;
        for (index, shape) in constituent.blocks(symbol.prime()).enumerate() {
            // A step mixes the rows of a few blocks.
            limits::check_memory(4 * rank as u64 * ring.element_bytes())?;
            let peeled = match shape {
                Shape::Line(unit) => {
                    let stays_odd = constituent.is_odd() && index + 1 < constituent.rank;
                    let condition = if stays_odd {
                        VectorCondition::OddComplement
                    } else {
                        VectorCondition::Primitive
                    };
                    line(ring, &mut blocks, scale, unit, condition)
                }
                Shape::Plane([norm, ..]) => {
                    plane(ring, &mut blocks, scale, Sign::minus_if(norm != 0))
                }
            };
            standard.push(peeled.ok_or(GenError::Failed { task: "the canonical form" })?);
        }
    }
    Ok(standard)
}

/// A vector of norm `p^scale · value` that enters at `level`.
fn vector<R: Ring>(
    ring: &R,
    blocks: &[Block<R::Element>],
    scale: i32,
    (value, level): (R::Element, u32),
    condition: VectorCondition,
) -> Option<Coordinates<R::Element>> {
    let blocks = &blocks[..blocks.partition_point(|block| block.scale < scale + 3)];
    NormEquation { ring, blocks, base: scale, value, condition }.solve_at(level, 0).ok()?
}

fn line<R: Ring>(
    ring: &R,
    blocks: &mut Blocks<R>,
    scale: i32,
    unit: u32,
    condition: VectorCondition,
) -> Option<Block<R::Element>> {
    let x = vector(ring, blocks, scale, (ring.small(unit.into()), 0), condition)?;
    let mut basis = LocalBasis::around(ring, blocks, x)?;
    let line = basis.pop_line()?;
    basis.return_to(blocks);
    Some(line)
}

fn plane<R: Ring>(
    ring: &R,
    blocks: &mut Blocks<R>,
    scale: i32,
    sign: Sign,
) -> Option<Block<R::Element>> {
    let mut plane = blocks.remove(0);
    if plane.sign(ring) != sign {
        plane = with_other_sign(ring, plane, blocks)?;
    }
    // Every even plane holds a vector x of norm 2.
    let mut alone = vec![plane];
    let x = vector(ring, &alone, scale, (ring.small(2), 1), VectorCondition::Primitive)?;
    let mut basis = LocalBasis::around(ring, &mut alone, x)?;
    basis.swap(0, 1);
    // Scaling the other vector y by a unit makes the determinant 3 or −1.
    let [one, two] = [1, 2].map(|n| ring.small(n));
    let (link, norm) = (basis.product(0, 1), basis.product(1, 1));
    let determinant = ring.sub(&ring.mul(&two, norm), &ring.mul(link, link));
    let wanted = if sign.is_minus() { ring.small(3) } else { ring.neg(&one) };
    let as_line = [Block::bare(0, Shape::Line(determinant))];
    let (_, [factor, _]) =
        vector(ring, &as_line, 0, (wanted, 0), VectorCondition::Primitive)?.pop()?;
    basis.multiply(1, &factor);
    // Then x·y = 1 forces y·y to be 2 or 0.
    let shear = ring.shift_down(&ring.sub(&one, basis.product(0, 1)), 1);
    basis.add(1, &shear, 0);
    if !sign.is_minus() {
        basis.add(0, &ring.neg(&one), 1);
    }
    basis.pop_plane()
}

/// A plane has sign minus when both its basis vectors have norm 2 mod 4. Adding an orthogonal vector
/// of such a norm to them changes that, and the sign of the block that lends it.
fn with_other_sign<R: Ring>(
    ring: &R,
    plane: Block<R::Element>,
    blocks: &mut Blocks<R>,
) -> Option<Block<R::Element>> {
    let lends = |block: &Block<_>| block.scale + block.shape.rank() as i32 == plane.scale + 2;
    let lender = blocks.remove(blocks.iter().position(lends)?);
    let was_minus = plane.sign(ring).is_minus();
    let mut basis = LocalBasis::of_blocks(ring, vec![lender, plane]);
    let one = ring.small(1);
    let is_twice_odd = |basis: &LocalBasis<R>, i| ring.low_bits(basis.product(i, i)) % 4 == 2;
    if !is_twice_odd(&basis, 0) {
        basis.add(0, &one, 1);
    }
    if !is_twice_odd(&basis, 0) {
        basis.swap(0, 1);
    }
    for i in basis.rank() - 2..basis.rank() {
        if was_minus || !is_twice_odd(&basis, i) {
            basis.add(i, &one, 0);
        }
    }
    let plane = basis.pop_plane()?;
    basis.return_to(blocks);
    Some(plane)
}
