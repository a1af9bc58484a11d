//! Storage for symmetric matrices.

use std::ops::{Index, IndexMut};

use rug::Integer;

use crate::{interrupt, limits};

/// A symmetric matrix, stored as its lower triangle by rows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Triangle<T> {
    size: usize,
    entries: Vec<T>,
}

const fn row_start(i: usize) -> usize {
    i * (i + 1) / 2
}

const fn offset(i: usize, j: usize) -> usize {
    if j <= i { row_start(i) + j } else { row_start(j) + i }
}

impl<T> Triangle<T> {
    /// Calls `entry(i, j)` for j ≤ i, row by row.
    pub(crate) fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(row_start(size));
        for i in 0..size {
            interrupt::tally(i);
            entries.extend((0..=i).map(|j| entry(i, j)));
        }
        Self { size, entries }
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn map<U>(&self, change: impl FnMut(&T) -> U) -> Triangle<U> {
        Triangle { size: self.size, entries: self.entries.iter().map(change).collect() }
    }

    /// Row i, up to and including the diagonal.
    pub(crate) fn row(&self, i: usize) -> &[T] {
        &self.entries[row_start(i)..row_start(i + 1)]
    }

    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.entries[row_start(i)..row_start(i + 1)]
    }

    /// The entries with j ≤ i, as `(i, j, entry)`.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, usize, &T)> {
        (0..self.size).flat_map(|i| self.row(i).iter().enumerate().map(move |(j, x)| (i, j, x)))
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.entries
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    /// Exchanges two rows, and the same two columns.
    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        if a == b {
            return;
        }
        for k in (0..self.size).filter(|&k| k != a && k != b) {
            self.entries.swap(offset(a, k), offset(b, k));
        }
        self.entries.swap(offset(a, a), offset(b, b));
    }

    /// Adds row j to another row k, and likewise the columns: the step bₖ += bⱼ.
    pub(crate) fn add_vector(&mut self, k: usize, j: usize, add: impl Fn(&T, &T) -> T) {
        // The norm gains the product with bⱼ twice: before that product changes, and after.
        self[(k, k)] = add(&self[(k, k)], &self[(k, j)]);
        for l in (0..self.size).filter(|&l| l != k).chain([k]) {
            self[(k, l)] = add(&self[(k, l)], &self[(j, l)]);
        }
    }

    /// Removes the last row and column, and returns the row.
    pub(crate) fn pop_row(&mut self) -> Vec<T> {
        self.size -= 1;
        self.entries.drain(row_start(self.size)..).collect()
    }
}

impl<T> Index<(usize, usize)> for Triangle<T> {
    type Output = T;

    fn index(&self, (i, j): (usize, usize)) -> &T {
        assert!(i.max(j) < self.size, "index ({i}, {j}) is outside a matrix of size {}", self.size);
        &self.entries[offset(i, j)]
    }
}

impl<T> IndexMut<(usize, usize)> for Triangle<T> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.entries[offset(i, j)]
    }
}

impl Triangle<Integer> {
    /// About the memory that a copy takes.
    pub(crate) fn bytes(&self) -> u64 {
        let bytes = |entry: &Integer| match size_of_val(entry.as_limbs()) {
            0 => size_of::<Integer>() as u64,
            limbs => limits::integer_bytes(8 * limbs as u64),
        };
        self.entries.iter().map(bytes).sum()
    }

    /// Adds `weight · vvᵀ` for a sparse vector v.
    pub(crate) fn add_outer_product(&mut self, vector: &[(usize, Integer)], weight: &Integer) {
        for (index, (i, left)) in vector.iter().enumerate() {
            let weighted = Integer::from(left * weight);
            interrupt::tally_big(index + 1, &weighted);
            for (j, right) in &vector[..=index] {
                self[(*i, *j)] += &weighted * right;
            }
        }
    }
}
