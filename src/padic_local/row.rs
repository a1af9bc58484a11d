//! Sparse vectors over Z/pᵏ.

use std::cmp::Ordering;

use rug::Integer;

use crate::arith::Ring;
use crate::interrupt;

/// The non-zero entries of a vector, by increasing index.
#[derive(Clone, Debug, Default)]
pub(crate) struct SparseRow<E>(Vec<(usize, E)>);

impl<E: Clone> SparseRow<E> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn entries(&self) -> &[(usize, E)] {
        &self.0
    }

    /// Sets an entry that lies past all the others.
    pub(crate) fn push(&mut self, index: usize, entry: E) {
        self.0.push((index, entry));
    }

    pub(crate) fn scale<R: Ring<Element = E>>(&mut self, ring: &R, factor: &E) {
        self.0.retain_mut(|(_, entry)| {
            *entry = ring.mul(entry, factor);
            !ring.is_zero(entry)
        });
    }

    /// `self += factor · other`.
    pub(crate) fn add_multiple<R: Ring<Element = E>>(
        &mut self,
        ring: &R,
        factor: &E,
        other: &Self,
    ) {
        if other.is_empty() || ring.is_zero(factor) {
            return;
        }
        let mut sum = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = std::mem::take(&mut self.0).into_iter().peekable();
        for (index, entry) in &other.0 {
            let mut term = ring.mul(factor, entry);
            while let Some((own_index, own_entry)) =
                own.next_if(|(own_index, _)| own_index <= index)
            {
                match own_index.cmp(index) {
                    Ordering::Equal => term = ring.add(&term, &own_entry),
                    _ => sum.push((own_index, own_entry)),
                }
            }
            if !ring.is_zero(&term) {
                sum.push((*index, term));
            }
        }
        sum.extend(own);
        self.0 = sum;
    }

    pub(crate) fn to_dense<R: Ring<Element = E>>(&self, ring: &R, length: usize) -> Vec<Integer> {
        let mut dense = vec![Integer::new(); length];
        interrupt::tally(length);
        for (index, entry) in &self.0 {
            dense[*index] = ring.lift(entry);
        }
        dense
    }
}
