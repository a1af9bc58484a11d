//! The known classes of a genus.

use std::hint::black_box;
use std::sync::OnceLock;

use super::form::{InWords, SmallForm, require, triangle_len};
use super::points::Frame;
use super::symmetries::SymmetryList;
use crate::lattice::Form;

/// Classes by their number, in a hash table by an invariant.
#[derive(Debug)]
pub(super) struct ClassTable {
    pub(super) rank: usize,
    triangles: Vec<i32>,
    invariants: Vec<u64>,
    /// Whether each class has more automorphisms than ±1.
    pub(super) is_symmetric: Vec<bool>,
    /// Empty in rank 3, where the form is the key.
    pub(super) identities: Vec<Identity>,
    /// A class number plus 1, or 0, under the high half of its invariant.
    slots: Vec<u64>,
}

/// What tells a class from others with its invariant.
#[derive(Debug, Default)]
pub(super) struct Identity {
    pub(super) frame: Option<Frame>,
    /// Only for the few lattices on which frames fail.
    pub(super) key: OnceLock<Box<InWords<Form>>>,
}

/// A lattice that is not in the table.
#[derive(Debug)]
pub(super) struct Newcomer {
    pub(super) invariant: u64,
    pub(super) order: u128,
    pub(super) symmetries: SymmetryList,
    pub(super) identity: Identity,
}

impl ClassTable {
    pub(super) fn new(rank: usize) -> Self {
        let (triangles, invariants, is_symmetric, identities) = Default::default();
        Self { rank, triangles, invariants, is_symmetric, identities, slots: vec![0; 64] }
    }

    pub(super) fn len(&self) -> usize {
        self.invariants.len()
    }

    #[inline(always)]
    pub(super) fn triangle(&self, class: usize) -> &[i32] {
        &self.triangles[class * triangle_len(self.rank)..][..triangle_len(self.rank)]
    }

    #[inline(always)]
    pub(super) fn form(&self, class: usize) -> SmallForm<'_> {
        SmallForm::new(self.rank, self.triangle(class))
    }

    /// The same as [`triangle`](Self::triangle), for rank 3.
    #[inline(always)]
    pub(super) fn ternary(&self, class: usize) -> &[i32; 6] {
        &self.triangles.as_chunks().0[class]
    }

    /// The classes with an invariant, and now and then another.
    #[inline(always)]
    pub(super) fn candidates(&self, invariant: u64) -> impl Iterator<Item = usize> {
        let mut at = invariant as usize;
        std::iter::from_fn(
            #[inline(always)]
            move || loop {
                let slot = self.slots[at & (self.slots.len() - 1)];
                at = at.wrapping_add(1);
                if slot == 0 || (slot ^ invariant) >> 32 == 0 {
                    return (slot as u32 as usize).checked_sub(1);
                }
            },
        )
    }

    /// Reads the first slots of some invariants. These reads do not wait for each other.
    #[inline(always)]
    pub(super) fn fetch_slots(&self, invariants: impl Iterator<Item = u64>) {
        let slot = |invariant: u64| self.slots[invariant as usize & (self.slots.len() - 1)];
        black_box(invariants.map(slot).fold(0, |bits, slot| bits | slot));
    }

    /// The same for all that look-ups of some ternary forms will read.
    #[inline(always)]
    pub(super) fn fetch_ternary(&self, invariants: &[u64]) {
        self.fetch_slots(invariants.iter().copied());
        for &invariant in invariants {
            let class = self.candidates(invariant).next().unwrap_or(0);
            black_box((self.ternary(class)[0], self.ternary(class)[5]));
        }
    }

    /// Whether a class from some number on may be that of a newcomer. In rank 3 it is.
    pub(super) fn may_have(&self, from: usize, new: &Newcomer, triangle: &[i32]) -> bool {
        self.candidates(new.invariant).any(|class| match self.rank {
            3 => self.triangle(class) == triangle,
            _ => class >= from && self.invariants[class] == new.invariant,
        })
    }

    /// Returns what the table does not keep.
    pub(super) fn insert(&mut self, new: Newcomer, triangle: &[i32]) -> InWords<SymmetryList> {
        require(self.len() < 1 << 30)?;
        self.triangles.extend_from_slice(triangle);
        self.invariants.push(new.invariant);
        self.is_symmetric.push(new.order > 2);
        self.identities.extend((self.rank > 3).then_some(new.identity));
        let mut first = self.len() - 1;
        // A small table is kept sparse, so that the first probe nearly always decides.
        if self.len() * if self.len() < 1 << 13 { 8 } else { 2 } > self.slots.len() {
            (self.slots, first) = (vec![0; 2 * self.slots.len()], 0);
        }
        let mask = self.slots.len() - 1;
        for (class, &invariant) in self.invariants.iter().enumerate().skip(first) {
            let mut at = invariant as usize & mask;
            while self.slots[at] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = invariant >> 32 << 32 | (class as u64 + 1);
        }
        Ok(new.symmetries)
    }
}
