//! Bareiss's elimination. Each entry that it meets is a minor, so its divisions are exact.

use rug::Integer;

use super::integers::indicator;
use super::{Dense, dot};
use crate::interrupt;

/// Vectors in echelon form. The entries below a pivot have no meaning.
struct Staircase {
    vectors: Dense<Integer>,
    rank: usize,
    /// The last pivot, which is a minor of the size of the rank.
    minor: Integer,
    has_odd_swaps: bool,
}

impl Staircase {
    /// Seeks pivots in the first `places` entries, and carries the others along.
    fn of(vectors: Dense<Integer>, places: usize) -> Self {
        let mut state = Self { vectors, rank: 0, minor: Integer::from(1), has_odd_swaps: false };
        for place in 0..places {
            let mut candidates = state.rank..state.vectors.len();
            if let Some(found) = candidates.find(|&i| !state.vectors[i][place].is_zero()) {
                state.vectors.swap(state.rank, found);
                state.has_odd_swaps ^= found != state.rank;
                state.eliminate(place);
            }
        }
        state
    }

    fn eliminate(&mut self, place: usize) {
        for later in self.rank + 1..self.vectors.len() {
            let Some([source, target]) = self.vectors.pair_mut(self.rank, later) else { continue };
            let ([pivot, source @ ..], [factor, target @ ..]) =
                (&source[place..], &mut target[place..])
            else {
                continue;
            };
            interrupt::tally_big(source.len() + 1, &self.minor);
            if factor.is_zero() && *pivot == self.minor {
                continue;
            }
            for (entry, other) in target.iter_mut().zip(source) {
                if !entry.is_zero() || !other.is_zero() {
                    *entry *= pivot;
                    *entry -= &*factor * other;
                    entry.div_exact_mut(&self.minor);
                }
            }
        }
        self.minor.clone_from(&self.vectors[self.rank][place]);
        self.rank += 1;
    }
}

pub(super) fn rank(vectors: Dense<Integer>) -> usize {
    let width = vectors.width();
    Staircase::of(vectors, width).rank
}

/// Of a square matrix.
pub(crate) fn determinant(vectors: Dense<Integer>) -> Integer {
    let size = vectors.len();
    match Staircase::of(vectors, size) {
        Staircase { rank, .. } if rank < size => Integer::new(),
        Staircase { minor, has_odd_swaps: true, .. } => -minor,
        Staircase { minor, .. } => minor,
    }
}

/// |det| and some columns of |det| times the inverse, for the rows of a square matrix that is not
/// singular.
pub(crate) fn scaled_inverse(
    rows: Dense<Integer>,
    wanted: impl IntoIterator<Item = usize>,
) -> Option<(Integer, Dense<Integer>)> {
    let (size, wanted) = (rows.len(), Vec::from_iter(wanted));
    let units = Dense::from_fn(size, wanted.len(), |i, j| indicator(wanted[j] == i));
    let Staircase { vectors: rows, rank, minor, .. } = Staircase::of(rows.joined(units), size);
    (rank == size).then_some(())?;
    let scale = minor.abs();
    let mut columns = Dense::from_fn(wanted.len(), size, |_, _| Integer::new());
    for (j, x) in columns.iter_mut().enumerate() {
        for (i, row) in rows.iter().enumerate().rev() {
            let known = dot(&x[i + 1..], &row[i + 1..size]);
            x[i] = (&row[size + j] * &scale - known).div_exact(&row[i]);
        }
    }
    Some((scale, columns))
}

/// The inverse of a square matrix, if its determinant is ±1.
pub(super) fn unimodular_inverse(columns: &Dense<Integer>) -> Option<Dense<Integer>> {
    let (scale, inverse) = scaled_inverse(columns.transposed(), 0..columns.len())?;
    (scale == 1).then_some(inverse)
}
