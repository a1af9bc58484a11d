//! The leading digits of a vector of given norm in an orthogonal sum of blocks.
//!
//! Say that a coordinate p^v·y on a block of scale pˢ enters at *level* s + 2v, or at s + 2v + 1 on
//! a plane. If nothing enters below some level and one coordinate, the *anchor*, enters at it, then
//! the anchor can absorb every error from one digit higher on (three at 2). So only the digits just
//! above that level need a search, and that search is tiny.

use crate::arith::Ring;
use crate::symbol::Shape;

/// What the vector must be, beside having the right norm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VectorCondition {
    NonZero,
    Primitive,
    /// At 2, and entering at the lowest scale: the vectors of that scale that are orthogonal to it
    /// are not all even.
    OddComplement,
}

/// The coordinates `p^shift · y` on one block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Digit {
    pub(super) block: usize,
    pub(super) shift: u32,
    pub(super) y: [u64; 2],
    pub(super) is_anchor: bool,
}

/// Digits whose norm is `2^level · target` mod `2^(level + known_bits)`, for 1 ≤ `known_bits` ≤ 3.
///
/// Blocks come as the exponent of the scale and the entries mod 8. The search is exhaustive: it
/// runs through the blocks and keeps one way to reach each state, a sum mod 8 with two flags.
pub(crate) fn at_two(
    blocks: impl Iterator<Item = (u32, Shape<u8>)>,
    level: u32,
    (target, known_bits): (u8, u32),
    condition: VectorCondition,
) -> Option<Vec<Digit>> {
    const ANCHORED: u8 = 8;
    const SATISFIED: u8 = 16;
    let start = if condition == VectorCondition::NonZero { SATISFIED } else { 0 };
    let is_goal = |state: &u8| {
        *state >= ANCHORED | SATISFIED && (state ^ target).trailing_zeros() >= known_bits
    };
    let mut reached = 1_u32 << start;
    let mut trail = Vec::new();
    for (scale, shape) in blocks {
        let is_line = shape.rank() == 1;
        let entry_level = scale + u32::from(!is_line);
        let shift = level.saturating_sub(entry_level).div_ceil(2);
        let lift = (entry_level + 2 * shift - level).min(3);
        let mut ways = [(0, [0; 2]); 32];
        let (mut next, mut effects_seen) = (0_u32, 0_u32);
        for y in (0..if is_line { 3 } else { 64 }).map(|index: u8| [index % 8, index / 8]) {
            let [u, v] = y.map(u32::from);
            let value = match shape.map(|&entry| u32::from(entry)) {
                Shape::Line(a) => a * u * u,
                Shape::Plane([a, b, c]) => a / 2 * u * u + b * u * v + c / 2 * v * v,
            };
            let is_unit = (u | v) % 2 == 1;
            let satisfies = match condition {
                VectorCondition::OddComplement => scale == level && is_unit != is_line,
                _ => is_unit && shift == 0,
            };
            let flags =
                (u8::from(is_unit && lift == 0) * ANCHORED) | (u8::from(satisfies) * SATISFIED);
            let value = ((value << lift) % 8) as u8;
            if effects_seen >> (value | flags) & 1 == 1 {
                continue;
            }
            effects_seen |= 1 << (value | flags);
            for state in members(reached) {
                let after = ((state + value) % 8) | (state & !7) | flags;
                if next >> after & 1 == 0 {
                    next |= 1 << after;
                    ways[usize::from(after)] = (state, y);
                }
            }
        }
        reached = next;
        trail.push(BlockTransitions { shift, can_anchor: lift == 0, ways });
        if let Some(goal) = members(reached).find(is_goal) {
            return Some(retrace(&trail, goal));
        }
    }
    None
}

/// How the search at 2 crossed one block.
struct BlockTransitions {
    shift: u32,
    can_anchor: bool,
    /// For each state: the state before, and the digits that lead on from it.
    ways: [(u8, [u8; 2]); 32],
}

fn members(mut set: u32) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as u8);
        set &= set.wrapping_sub(1);
        least
    })
}

fn retrace(trail: &[BlockTransitions], mut state: u8) -> Vec<Digit> {
    let mut digits = Vec::new();
    for (block, step) in trail.iter().enumerate().rev() {
        let y;
        (state, y) = step.ways[usize::from(state)];
        if y != [0, 0] {
            let is_anchor = step.can_anchor && (y[0] | y[1]) % 2 == 1;
            digits.push(Digit { block, shift: step.shift, y: y.map(u64::from), is_anchor });
        }
    }
    digits.reverse();
    digits
}

/// Digits whose norm is `p^level · target` mod `p^(level + 1)` at an odd prime, once the anchor's
/// digit is replaced by a square root of the quotient of the pair that is returned with them.
///
/// Lines come as the exponent of the scale and the unit, by increasing scale. The search for a
/// point on a conic starts at `offset`.
pub(super) fn at_odd_prime<R: Ring>(
    ring: &R,
    lines: &[(u32, &R::Element)],
    level: u32,
    target: &R::Element,
    condition: VectorCondition,
    offset: u64,
) -> Option<(Vec<Digit>, [R::Element; 2])> {
    // Each try succeeds half of the time, and for a small prime the tries are exhaustive.
    const TRIES: u64 = 1 << 16;
    let can_enter =
        |&block: &usize| lines[block].0 <= level && (level - lines[block].0).is_multiple_of(2);
    // Three variables represent all that more do. Those of highest scale make a vector primitive.
    let entering: Vec<usize> = (0..lines.len()).rev().filter(can_enter).take(3).collect();
    let higher = lines.iter().position(|&(scale, _)| scale > level);
    let digit = |block: usize, y: u64, is_anchor| Digit {
        block,
        shift: level.saturating_sub(lines[block].0) / 2,
        y: [y, 0],
        is_anchor,
    };
    let attempt = |anchor: usize, others: &[(usize, u64)]| {
        let needs_help = condition == VectorCondition::Primitive && lines[anchor].0 < level;
        let helper = if needs_help { Some(digit(higher?, 1, false)) } else { None };
        let rest = others.iter().fold(target.clone(), |rest, &(block, y)| {
            ring.sub(&rest, &ring.mul(lines[block].1, &ring.small(y * y)))
        });
        (ring.residue_symbol(&rest) == ring.residue_symbol(lines[anchor].1)).then_some(())?;
        let others =
            others.iter().filter(|other| other.1 > 0).map(|&(block, y)| digit(block, y, false));
        let mut digits: Vec<_> = others.chain(helper).chain([digit(anchor, 1, true)]).collect();
        digits.sort_by_key(|digit| digit.block);
        Some((digits, [rest, lines[anchor].1.clone()]))
    };
    if let Some(found) = entering.iter().find_map(|&anchor| attempt(anchor, &[])) {
        return Some(found);
    }
    let (&anchor, &second) = (entering.first()?, entering.get(1)?);
    if condition == VectorCondition::Primitive && lines[anchor].0 < level && higher.is_none() {
        return None;
    }
    let span = ring.prime().value().to_u64().map_or(TRIES, |p| p.min(TRIES));
    let mut values = (0..span).map(|step| (offset % span + step + 1) % span);
    // For target 0 the binary equation is homogeneous, and one try decides it.
    let binary = match ring.is_unit(target) {
        true => values.clone().find_map(|y| attempt(anchor, &[(second, y)])),
        false => attempt(anchor, &[(second, 1)]),
    };
    binary.or_else(|| {
        let third = *entering.get(2)?;
        values.find_map(|y| attempt(anchor, &[(second, y), (third, 1)]))
    })
}
