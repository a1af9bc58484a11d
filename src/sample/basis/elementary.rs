//! A random matrix of determinant ±1 with entries of a given size, from elementary steps.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rug::Integer;

use crate::arith::bits;
use crate::linalg::Dense;
use crate::sample::seed::random_bits;

fn largest_bits(entries: &[Integer]) -> u64 {
    entries.iter().map(bits).max().unwrap_or(0)
}

/// Large multipliers reach the size, but leave one long entry in each vector. Rounds of sums and
/// differences then spread those over all places. Rounds act on the columns and the rows in turn.
pub(super) fn draw<R: Rng + ?Sized>(size: usize, most_bits: u64, rng: &mut R) -> Dense<Integer> {
    let mut order: Vec<usize> = (0..size).collect();
    order.shuffle(rng);
    let mut entry = |i, j| if order[i] == j { if rng.random() { 1 } else { -1 } } else { 0 };
    let mut matrix = Dense::from_fn(size, size, |i, j| Integer::from(entry(i, j)));
    let rounds = 2 * u64::from(size.ilog2()) + 4;
    let grown = most_bits.saturating_sub(rounds / 2);
    let goals = (1..=rounds).map(|round| grown * round / rounds).filter(|&goal| goal > 1);
    for goal in goals.chain((0..3 * rounds).map(|_| 0)) {
        order.shuffle(rng);
        for (&target, &source) in order.iter().zip(order.iter().cycle().skip(1)) {
            let room = goal.saturating_sub(largest_bits(&matrix[source]));
            let factor = random_bits(room, rng) + 1_u8;
            let factor = if rng.random() { factor } else { -factor };
            matrix.subtract(target, &factor, source);
            if largest_bits(&matrix[target]) > most_bits {
                matrix.subtract(target, &-factor, source);
            }
        }
        crate::interrupt::tally(size * size * most_bits.div_ceil(64) as usize);
        matrix = matrix.into_transposed();
    }
    matrix
}
