//! Smith's normal form, by Hermite forms of the columns and of the rows in turn.
//!
//! The last pivot is replaced by a divisor in each turn. Once it stays, it is alone in its row and
//! column, and the same then holds for the pivot before it. So the turns end at a diagonal matrix.

use rug::Integer;

use super::Dense;
use super::hermite::{Bezout, carrying, mix};

/// LAR is diagonal, and starts with the divisors.
pub(super) struct Diagonalisation {
    /// They are positive, and each divides the next.
    pub(super) divisors: Vec<Integer>,
    /// The rows of L.
    pub(super) left: Dense<Integer>,
    /// The columns of R.
    pub(super) right: Dense<Integer>,
}

impl Diagonalisation {
    /// For the columns of A. `start(n)` is the identity, or n empty vectors to leave out L and R.
    pub(super) fn of(mut columns: Dense<Integer>, start: fn(usize) -> Dense<Integer>) -> Self {
        let (mut left, mut right) = (start(columns.width()), start(columns.len()));
        let filled = |vector: &[Integer]| vector.iter().filter(|entry| !entry.is_zero()).count();
        let rows = loop {
            let rows;
            (columns, right) = carrying(columns, right);
            (rows, left) = carrying(columns.into_transposed(), left);
            if rows.iter().all(|row| filled(row) <= 1) {
                break rows;
            }
            columns = rows.into_transposed();
        };
        // The diagonal ends in the last corner.
        let divisors = rows.into_values().into_iter().rev().filter(|x| !x.is_zero()).collect();
        let [left, right] =
            [left, right].map(|mut side| side.take((0..side.len()).rev(), 0..side.width()));
        let mut found = Self { divisors, left, right };
        sorting_network(found.divisors.len()).for_each(|pair| found.order(pair));
        found
    }

    /// Replaces two divisors by their gcd and lcm, which puts their valuations in order at every
    /// prime at once.
    fn order(&mut self, [i, j]: [usize; 2]) {
        let (first, second) = (&self.divisors[i], &self.divisors[j]);
        if second.is_divisible(first) {
            return;
        }
        if first.is_divisible(second) {
            self.left.swap(i, j);
            self.right.swap(i, j);
            return self.divisors.swap(i, j);
        }
        let Bezout { gcd, a, b, s, t } = Bezout::of(first, second);
        let minus_b = -b;
        mix(&mut self.left, [i, j], [[&s, &t], [&minus_b, &a]]);
        mix(&mut self.right, [i, j], [[Integer::ONE; 2], [&(t * minus_b), &(s * &a)]]);
        self.divisors[i] = gcd;
        self.divisors[j] *= a;
    }
}

/// The comparisons of a bitonic sort. Each step on a divisor lengthens its vectors in L and R, and
/// here it has about log² n of them, not n.
fn sorting_network(count: usize) -> impl Iterator<Item = [usize; 2]> {
    let masks = (1..=count.next_power_of_two().ilog2()).flat_map(|stage| {
        let halvings = (0..stage - 1).rev().map(|bit| 1_usize << bit);
        std::iter::once((1 << stage) - 1).chain(halvings)
    });
    let pairs = masks.flat_map(move |mask| (0..count).map(move |i| [i, i ^ mask]));
    pairs.filter(move |&[i, j]| i < j && j < count)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A network that sorts all lists of zeros and ones sorts every list.
    #[test]
    fn the_network_sorts() {
        for count in 0..=11 {
            for pattern in 0..1_u32 << count {
                let mut list: Vec<_> = (0..count).map(|bit| pattern >> bit & 1).collect();
                for [i, j] in sorting_network(count) {
                    (list[i], list[j]) = (list[i].min(list[j]), list[i].max(list[j]));
                }
                assert!(list.is_sorted(), "{count} {pattern}");
            }
        }
    }
}
