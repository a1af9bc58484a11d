//! Ordered partitions of the characteristic vectors, refined by invariants.
//!
//! The cells, their order and the trace depend on the lattice and the fixed vectors alone. The
//! order within a cell does not, so nothing here may read it. Every rule and number in this file
//! is part of the definition of the canonical Gram matrix, except for [`Partition::sharpen`].

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::characteristic::CharacteristicSet;
use super::hash::{digest, mix};
use super::packed::PackedVectors;
use super::{buckets, frames, pairs};
use crate::error::Result;
use crate::lattice::words::form::Form;
use crate::lattice::words::span::Span;
use crate::support::Budget;
use crate::support::CompactInt;

/// Past this many vectors for each dimension, the commonest are left out if they can be.
const CROWDED: usize = 16;

/// This many for each dimension are kept if there is room, though fewer would generate.
const AMPLE: usize = 8;

/// The sums of pairs are counted only in a cell of at least this size.
pub(crate) const LEAST_FOR_PAIRS: usize = 128;

/// A primitive positive form with its characteristic vectors.
#[derive(Clone, Copy)]
pub(crate) struct FormWithVectors<'a> {
    pub(crate) form: &'a Form,
    pub(crate) set: &'a CharacteristicSet,
}

impl FormWithVectors<'_> {
    /// About the memory for packing some of the vectors, and for their moments.
    pub(crate) fn words_to_refine(self, count: usize) -> usize {
        (count / 2 + 2 * self.form.rank()) * (self.form.rank() + 8)
    }

    /// Whether moments mod 2¹⁶ could miss much, as they miss all of a part that is scaled by 2¹⁶.
    pub(crate) fn has_large_products(self) -> bool {
        self.set.norms.iter().any(|norm| *norm >= CompactInt::Word(1 << 10))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Partition {
    pool: Arc<PackedVectors>,
    /// The slots of the pool, cell after cell. Those of the simple roots come first.
    order: Vec<u32>,
    /// Where each cell ends.
    ends: Vec<u32>,
    /// Whether all inner products are exact in 16 bits.
    is_narrow: bool,
    /// A hash of all that splitting has met so far.
    pub(crate) trace: u64,
}

impl Partition {
    /// The simple roots, and then the other vectors by increasing norm.
    pub(crate) fn by_norm(FormWithVectors { form, set }: FormWithVectors<'_>) -> Self {
        let key =
            |&slot: &u32| (slot as usize >= set.roots.simple.len(), &set.norms[slot as usize]);
        let mut order: Vec<u32> = (0..set.vectors.len() as u32).collect();
        order.sort_unstable_by_key(key);
        let (mut ends, mut trace, mut end) = (Vec::new(), mix(set.roots.simple.len() as u64), 0);
        for cell in order.chunk_by(|a, b| key(a) == key(b)) {
            end += cell.len() as u32;
            ends.push(end);
            trace = mix(trace ^ (u64::from(end) << 32 | u64::from(digest(key(&cell[0]).1))));
        }
        let is_narrow = set.norms.iter().all(|norm| *norm < CompactInt::Word(1 << 15));
        Self {
            pool: Arc::new(PackedVectors::of(form, &set.vectors)),
            order,
            ends,
            is_narrow,
            trace,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    fn is_discrete(&self) -> bool {
        self.ends.len() == self.order.len()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Range<usize>> {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end as usize)..end as usize)
    }

    /// The first of the smallest cells that have more than one vector.
    pub(crate) fn target(&self) -> Option<Range<usize>> {
        self.cells().filter(|cell| cell.len() > 1).min_by_key(Range::len)
    }

    /// The place in the set of the vector at a position.
    pub(crate) fn id(&self, position: usize) -> usize {
        self.pool.ids[self.order[position] as usize] as usize
    }

    /// Gives one vector a cell of its own, and splits the others by their products with it.
    pub(crate) fn fixing(
        &self,
        position: usize,
        subject: FormWithVectors<'_>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let (vectors, fixed) = (&subject.set.vectors, self.order[position] as usize);
        let (vector, mut child) = (&vectors[self.id(position)], self.clone());
        let key = |slot, product: u32| product << 1 | u32::from(slot != fixed);
        if self.is_narrow {
            budget.spend(2 * self.len() as u64 + 64)?;
            let products = self.pool.products(vector);
            child.split(|slot| key(slot, products[slot].into()));
        } else {
            budget.spend((self.len() * vector.len()) as u64)?;
            let image = subject.form.image(vector);
            let product = |slot: usize| image.product(&vectors[self.pool.ids[slot] as usize]);
            child.split(|slot| key(slot, digest(&product(slot))));
        }
        Ok(child)
    }

    /// Splits cells until the moments of the inner products with each cell are constant on all.
    pub(crate) fn refine(
        &mut self,
        subject: FormWithVectors<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let rank = subject.form.rank() as u64;
        self.thin_out(subject, budget)?;
        let mut weights = Vec::new();
        while !self.is_discrete() {
            weights.resize(self.pool.padded_len(), 0);
            for cell in self.cells() {
                let weight = mix(cell.start as u64) as u16;
                self.order[cell].iter().for_each(|&slot| weights[slot as usize] = weight);
            }
            budget.spend(self.len() as u64 * (1 + rank / 16))?;
            let moments = self.pool.first_moments(&weights);
            if !self.split(|slot| moments[slot].into()) {
                budget.spend((self.len() as u64 + 64) * rank * rank / 128)?;
                let moments = self.pool.second_moments(&weights);
                if !self.split(|slot| moments[slot].into()) {
                    break;
                }
            }
            if self.thin_out(subject, budget)? {
                weights.clear();
            }
        }
        Ok(())
    }

    /// Splits cells by the whole inner products with the smallest cells, which no scaling hides.
    /// That is slow, so it ends once a few vectors for each dimension have split nothing.
    pub(crate) fn sharpen(
        &mut self,
        subject: FormWithVectors<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let (vectors, rank) = (&subject.set.vectors, subject.form.rank());
        let (mut used, mut patience, cells_before) = (HashSet::new(), 4 * rank, self.ends.len());
        while !self.is_discrete() {
            let unused = self.cells().filter(|cell| !used.contains(cell)).min_by_key(Range::len);
            let Some(witnesses) = unused.filter(|cell| cell.len() <= patience) else { break };
            let open: Vec<usize> = self.cells().filter(|cell| cell.len() > 1).flatten().collect();
            budget.spend((witnesses.len() * (open.len() + rank) * rank / 4 + self.len()) as u64)?;
            let mut keys = vec![0_u32; self.len()];
            for image in witnesses.clone().map(|own| subject.form.image(&vectors[self.id(own)])) {
                for &position in &open {
                    let product = digest(&image.product(&vectors[self.id(position)]));
                    let key = &mut keys[self.order[position] as usize];
                    *key = key.wrapping_add(mix(product.into()) as u32);
                }
            }
            if !self.split(|slot| keys[slot]) {
                patience -= witnesses.len();
            }
            used.insert(witnesses);
        }
        if self.ends.len() > cells_before { self.refine(subject, budget) } else { Ok(()) }
    }

    /// Splits the target cell by the sums of its pairs, if it has at most `largest` vectors.
    pub(crate) fn deepen(
        &mut self,
        largest: usize,
        subject: FormWithVectors<'_>,
        budget: &mut Budget,
    ) -> Result<()> {
        let fits = |cell: &Range<usize>| (LEAST_FOR_PAIRS..=largest).contains(&cell.len());
        let Some(cell) = self.target().filter(fits) else { return Ok(()) };
        let FormWithVectors { form, set } = subject;
        let class = |position| buckets::class_of(&set.vectors[self.id(position)]);
        let classes: Vec<u64> = cell.clone().map(class).collect();
        let is_minimal = |id: usize| set.norms[id] == CompactInt::Word(4);
        let has_frames = frames::are_worthwhile(form.rank(), cell.len())
            && set.roots.simple.is_empty()
            && set.roots.norm == CompactInt::Word(4)
            && form.is_even()
            && cell.clone().all(|position| is_minimal(self.id(position)))
            && (0..set.norms.len()).filter(|&id| is_minimal(id)).count() == cell.len();
        let frames = if has_frames { frames::large_frames(form, &classes, budget)? } else { None };
        let found = frames.map_or_else(|| pairs::rare_sums(&classes, budget), Ok)?;
        let mut keys = vec![0; self.len()];
        for (&slot, key) in self.order[cell].iter().zip(found.keys) {
            keys[slot as usize] = key;
        }
        self.trace ^= found.trace;
        if self.split(|slot| keys[slot]) { self.refine(subject, budget) } else { Ok(()) }
    }

    /// Sorts each cell by a key and cuts it where that changes. Returns whether any was cut.
    fn split(&mut self, key: impl Fn(usize) -> u32) -> bool {
        let (mut ends, mut keyed) = (Vec::with_capacity(self.len().min(256)), Vec::new());
        let (mut start, mut trace) = (0, self.trace);
        let mut record = |end: usize, key: u32| {
            ends.push(end as u32);
            trace = trace.wrapping_add(mix((end as u64) << 32 | u64::from(key)));
        };
        for &end in &self.ends {
            let cell = &mut self.order[start..end as usize];
            let first = key(cell[0] as usize);
            if cell[1..].iter().all(|&slot| key(slot as usize) == first) {
                record(end as usize, first);
            } else {
                keyed.clear();
                keyed.extend(cell.iter().map(|&slot| (key(slot as usize), slot)));
                keyed.sort_unstable_by_key(|&(key, _)| key);
                cell.iter_mut().zip(&keyed).for_each(|(slot, &(_, sorted))| *slot = sorted);
                for part in keyed.chunk_by(|a, b| a.0 == b.0) {
                    start += part.len();
                    record(start, part[0].0);
                }
            }
            start = end as usize;
        }
        self.trace = mix(trace);
        std::mem::replace(&mut self.ends, ends).len() < self.ends.len()
    }

    /// Keeps the simple roots, the smallest cells, and then those that help to generate the
    /// lattice, if that halves the work. Returns whether it did.
    fn thin_out(
        &mut self,
        FormWithVectors { set, .. }: FormWithVectors<'_>,
        budget: &mut Budget,
    ) -> Result<bool> {
        let rank = set.vectors.width();
        if self.len() <= CROWDED * rank {
            return Ok(false);
        }
        let mut cells: Vec<_> = self.cells().collect();
        cells.sort_by_key(|cell| if cell.start < set.roots.simple.len() { 0 } else { cell.len() });
        let (mut span, mut size, mut kept) = (Span::new(rank), 0, Vec::new());
        for cell in cells {
            let mut is_wanted = size + cell.len() <= AMPLE * rank;
            if 2 * (size + cell.len()) > self.len() && !span.is_everything() {
                return Ok(false);
            }
            for position in cell.clone() {
                if span.is_everything() {
                    break;
                }
                budget.spend(rank as u64 / 4)?;
                is_wanted |= span.insert(&set.vectors[self.id(position)])?;
            }
            if is_wanted {
                size += cell.len();
                kept.push(cell);
            }
        }
        kept.sort_unstable_by_key(|cell| cell.start);
        let mut slots = Vec::with_capacity(size);
        self.ends.clear();
        for cell in kept {
            slots.extend_from_slice(&self.order[cell]);
            self.ends.push(slots.len() as u32);
        }
        budget.spend((size * rank / 2) as u64)?;
        (self.pool, self.order) = (Arc::new(self.pool.subset(&slots)), (0..size as u32).collect());
        Ok(true)
    }
}
