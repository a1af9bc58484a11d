//! Storage for dense matrices.

use std::ops::{Index, IndexMut, Range};

use crate::interrupt;

/// A matrix as a list of vectors of one width, stored one after another. Whether those are its rows
/// or its columns is for the caller to say. Either size may be 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Dense<T> {
    width: usize,
    count: usize,
    entries: Vec<T>,
}

impl<T> Dense<T> {
    pub(crate) fn new(width: usize) -> Self {
        Self { width, count: 0, entries: Vec::new() }
    }

    /// From the entries of `count` vectors, in order.
    pub(crate) fn from_entries(count: usize, width: usize, entries: Vec<T>) -> Self {
        debug_assert_eq!(entries.len(), count * width);
        Self { width, count, entries }
    }

    /// Calls `entry(i, j)` for entry j of vector i, in order.
    #[inline]
    pub(crate) fn from_fn(
        count: usize,
        width: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Self {
        let mut entries = Vec::with_capacity(count * width);
        interrupt::tally(count * width);
        for i in 0..count {
            entries.extend((0..width).map(|j| entry(i, j)));
        }
        Self { width, count, entries }
    }

    pub(crate) fn collect<V: IntoIterator<Item = T>>(
        width: usize,
        vectors: impl IntoIterator<Item = V>,
    ) -> Self {
        let (mut list, vectors) = (Self::new(width), vectors.into_iter());
        list.reserve(vectors.size_hint().0);
        vectors.for_each(|vector| list.push(vector));
        list
    }

    /// The number of vectors.
    pub(crate) fn len(&self) -> usize {
        self.count
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn values(&self) -> &[T] {
        &self.entries
    }

    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    pub(crate) fn into_values(self) -> Vec<T> {
        self.entries
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        (0..self.count).map(|i| &self[i])
    }

    /// It gives nothing if the width is 0.
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.entries.chunks_exact_mut(self.width.max(1))
    }

    /// Entry j of every vector.
    pub(crate) fn across(&self, j: usize) -> impl Iterator<Item = &T> + Clone {
        (0..self.count).map(move |i| &self.entries[i * self.width + j])
    }

    /// `None` if they are the same.
    #[inline]
    pub(crate) fn pair_mut(&mut self, a: usize, b: usize) -> Option<[&mut [T]; 2]> {
        let range = |i: usize| i * self.width..(i + 1) * self.width;
        self.entries.get_disjoint_mut([range(a), range(b)]).ok()
    }

    /// One vector, and those after it.
    #[inline]
    pub(crate) fn with_later(&mut self, i: usize) -> (&mut [T], impl Iterator<Item = &mut [T]>) {
        let (own, later) = self.entries[i * self.width..].split_at_mut(self.width);
        (own, later.chunks_exact_mut(self.width.max(1)))
    }

    pub(crate) fn map<U>(&self, change: impl FnMut(&T) -> U) -> Dense<U> {
        Dense::from_entries(self.count, self.width, self.entries.iter().map(change).collect())
    }

    /// Makes room for this many more vectors.
    pub(crate) fn reserve(&mut self, count: usize) {
        self.entries.reserve_exact(count * self.width);
    }

    #[inline]
    pub(crate) fn push(&mut self, vector: impl IntoIterator<Item = T>) {
        self.entries.extend(vector);
        self.count += 1;
        debug_assert_eq!(self.entries.len(), self.count * self.width);
    }

    /// Whether one more vector needs no allocation.
    pub(crate) fn has_room(&self) -> bool {
        self.entries.capacity() - self.entries.len() >= self.width
    }

    pub(crate) fn pop(&mut self) -> Option<Vec<T>> {
        self.count = self.count.checked_sub(1)?;
        Some(self.entries.drain(self.count * self.width..).collect())
    }

    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        if let Some([a, b]) = self.pair_mut(a, b) {
            a.swap_with_slice(b);
        }
    }
}

/// These move entries where a copy might allocate, and leave defaults behind.
impl<T: Default> Dense<T> {
    /// Takes out the same places of some vectors.
    pub(crate) fn take(
        &mut self,
        vectors: impl ExactSizeIterator<Item = usize>,
        places: Range<usize>,
    ) -> Self {
        let mut part = Self::new(places.len());
        part.reserve(vectors.len());
        vectors.for_each(|i| part.push(self[i][places.clone()].iter_mut().map(std::mem::take)));
        part
    }

    /// Each vector followed by the same one of another list.
    pub(crate) fn joined(mut self, mut other: Self) -> Self {
        Self::from_fn(self.count, self.width + other.width, |i, j| {
            std::mem::take(match j.checked_sub(self.width) {
                None => &mut self[i][j],
                Some(j) => &mut other[i][j],
            })
        })
    }

    pub(crate) fn into_transposed(mut self) -> Self {
        let Self { width, count, .. } = self;
        if width != count {
            return Self::from_fn(width, count, |i, j| std::mem::take(&mut self[j][i]));
        }
        for i in 0..count {
            (0..i).for_each(|j| self.entries.swap(i * width + j, j * width + i));
        }
        self
    }
}

impl<T: Copy> Dense<T> {
    #[inline]
    pub(crate) fn push_slice(&mut self, vector: &[T]) {
        debug_assert_eq!(vector.len(), self.width);
        self.entries.extend_from_slice(vector);
        self.count += 1;
    }

    pub(crate) fn remove(&mut self, index: usize) {
        self.count -= 1;
        self.entries.drain(index * self.width..(index + 1) * self.width);
    }

    /// Puts the last vector in the place of one.
    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.count -= 1;
        self.entries.copy_within(self.count * self.width.., index * self.width);
        self.entries.truncate(self.count * self.width);
    }
}

impl<T: Clone> Dense<T> {
    #[inline]
    pub(crate) fn filled(count: usize, width: usize, entry: T) -> Self {
        Self { width, count, entries: vec![entry; count * width] }
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::from_fn(self.width, self.count, |i, j| self.entries[j * self.width + i].clone())
    }

    pub(crate) fn to_vectors(&self) -> Vec<Vec<T>> {
        self.iter().map(<[T]>::to_vec).collect()
    }
}

impl<T> Index<usize> for Dense<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.entries[index * self.width..][..self.width]
    }
}

impl<T> IndexMut<usize> for Dense<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.entries[index * self.width..][..self.width]
    }
}
