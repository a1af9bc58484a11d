//! The rows of one neighbour matrix, shared among threads. Whatever overflows in words is done
//! again on the general path.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use rug::Integer;

use super::index::{ClassIndex, FAILED};
use super::low_rank::{self, Entry, PrimeField, WordIndex, directions};
use super::orbits;
use super::store::ClassStore;
use crate::arith::{Prime, WordRing};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::mix;
use crate::limits;
use crate::support::parallel;
use crate::symbol::Genus;

pub(super) type Observer = dyn Fn(Option<&Prime>, f64) + Send + Sync + UnwindSafe + RefUnwindSafe;

/// The work is done outside the cell, since a thread of rayon that waits for it may be given more.
pub(super) fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

/// All classes of a genus, and the tables that find a lattice among them.
pub(super) struct ClassList {
    /// The primitive positive genus, and what takes it to the genus of the classes.
    primitive: Genus,
    multiplier: Integer,
    pub(super) store: ClassStore,
    /// `None` if the forms do not fit.
    word_index: OnceLock<Option<WordIndex>>,
    general_index: OnceLock<ClassIndex>,
}

impl ClassList {
    pub(super) fn new(
        (primitive, multiplier): (Genus, Integer),
        store: ClassStore,
        index: Option<WordIndex>,
    ) -> Self {
        let index = index.filter(|_| low_rank::STREAM_RANKS.contains(&primitive.rank()));
        let word_index = index.map_or_else(OnceLock::new, |index| Some(index).into());
        Self { primitive, multiplier, store, word_index, general_index: OnceLock::new() }
    }

    /// Makes ready for so many rows, at a prime that has been checked.
    pub(super) fn operator<'a>(
        &'a self,
        (prime, p): (&'a Prime, u64),
        rows: usize,
        observer: &'a Observer,
    ) -> Result<Operator<'a>> {
        let (rank, size) = (self.primitive.rank(), self.store.len());
        let (lines, ring) = (directions(rank, p).max(1), WordRing::new(prime, 1).ok_or(FAILED)?);
        let (field, mut words) = (PrimeField::new(p, lines.saturating_mul(rows as u64)), None);
        // Above rank 12 the groups are huge, and marking their orbits is the faster way.
        if low_rank::STREAM_RANKS.contains(&rank) && (rank <= 12 || !orbits::can_mark(rank, p)) {
            let index = || {
                limits::check_words(size * (rank * rank + 8))?;
                Ok(WordIndex::new(&self.primitive, size, |class| self.form(class)).ok())
            };
            words = once(&self.word_index, index)?.as_ref();
        }
        Ok(Operator { list: self, observer, prime, field, ring, lines, words })
    }

    fn form(&self, class: usize) -> GramMatrix {
        let form = self.store.class(class).form;
        if self.multiplier == 1 { form } else { form.divided(&self.multiplier) }
    }

    fn general_index(&self) -> Result<&ClassIndex> {
        once(&self.general_index, || ClassIndex::new(self.store.len(), |class| self.form(class)))
    }
}

pub(super) struct Operator<'a> {
    pub(super) list: &'a ClassList,
    pub(super) observer: &'a Observer,
    pub(super) prime: &'a Prime,
    pub(super) field: PrimeField,
    pub(super) ring: WordRing,
    /// About the number of lines of a class.
    pub(super) lines: u64,
    pub(super) words: Option<&'a WordIndex>,
}

impl Operator<'_> {
    fn report(&self, share: f64) {
        (self.observer)(Some(self.prime), share);
    }

    pub(super) fn all_rows(&self) -> Result<Vec<Entry>> {
        /// Lines for one thread at a time, and such tasks between two reports.
        const TASK: u64 = 1 << 11;
        const WAVE: usize = 32;
        let size = self.list.store.len();
        let in_a_row = self.lines.min(1 << 24) as usize / if self.prime.is_two() { 2 } else { 1 };
        let mut matrix = CheckedEntries::with_room(size * size.min(in_a_row));
        // Threads share each row if rows are long, or too few to go round.
        let is_long = self.words.is_some() && self.lines > TASK * 8.max(size as u64 / 8).min(128);
        let rows = if self.words.is_some() { (TASK / self.lines).max(1) as usize } else { 1 };
        let share = |row: usize| row as f64 / size as f64;
        // On the general path rows differ widely in cost, and a short wave would leave threads idle.
        let wave = if self.words.is_some() { WAVE * parallel::threads() / 2 } else { 32 * WAVE };
        let mut last = Vec::new();
        for wave in parallel::pieces(0..size, if is_long { 1 } else { wave * rows }) {
            let compute = || match is_long {
                true => self.long_entries(wave.start, share(wave.start)..share(wave.end)),
                false => self.short_rows(parallel::pieces(wave.clone(), rows).collect()),
            };
            // One thread takes in the last wave while the others begin this one.
            let (taken, parts) = parallel::join(|| matrix.take(&self.list.store, last), compute);
            last = taken.and(parts)?;
            self.report(share(wave.end));
        }
        matrix.take(&self.list.store, last)?;
        matrix.finish()
    }

    /// The entries of each range of rows.
    fn short_rows(&self, tasks: Vec<Range<usize>>) -> Result<Vec<Vec<Entry>>> {
        let in_words = |rows: Range<usize>| self.words?.rows(&self.field, rows).ok();
        let parts = parallel::map(tasks.clone(), in_words);
        if parts.iter().all(Option::is_some) {
            return Ok(parts.into_iter().flatten().collect());
        }
        let index = self.list.general_index()?;
        let complete = |(part, rows): (Option<Vec<Entry>>, Range<usize>)| match part {
            Some(part) => Ok(part),
            None => Ok(rows
                .map(|row| self.general_row(index, row))
                .collect::<Result<Vec<_>>>()?
                .concat()),
        };
        parallel::map(parts.into_iter().zip(tasks).collect(), complete).into_iter().collect()
    }

    fn long_entries(&self, row: usize, shares: Range<f64>) -> Result<Vec<Vec<Entry>>> {
        let counts = self.long_row(row, shares)?.into_iter().enumerate();
        Ok(vec![
            counts.filter(|&(_, count)| count != 0).map(|(j, count)| (row, j, count)).collect(),
        ])
    }

    /// A row on all threads, which makes up some range of the progress.
    pub(super) fn long_row(&self, row: usize, shares: Range<f64>) -> Result<Vec<u64>> {
        limits::check_words(self.list.store.len())?;
        let report = |done: f64| self.report(shares.start + done * (shares.end - shares.start));
        if let Some(Ok(counts)) = self.words.map(|words| words.long_row(&self.field, row, report)) {
            return Ok(counts);
        }
        let mut counts = vec![0; self.list.store.len()];
        let entries = self.general_row(self.list.general_index()?, row)?;
        entries.into_iter().for_each(|(_, column, count)| counts[column] = count);
        Ok(counts)
    }

    fn general_row(&self, index: &ClassIndex, row: usize) -> Result<Vec<Entry>> {
        index.row(&self.list.primitive, (row, &self.list.form(row)), &self.ring)
    }
}

/// The entries of a matrix so far, with a checksum for Tᵢⱼ·|Autⱼ| = Tⱼᵢ·|Autᵢ|.
struct CheckedEntries {
    entries: Vec<Entry>,
    /// The sum of Tᵢⱼ·|Autⱼ| times a hash of {i, j}, with the sign of j − i.
    imbalance: u128,
}

impl CheckedEntries {
    fn with_room(expected: usize) -> Self {
        let mut entries = Vec::new();
        // Room that is not used is never touched, and growing would copy everything.
        let _ = entries.try_reserve(expected.min(1 << 22));
        Self { entries, imbalance: 0 }
    }

    fn take(&mut self, classes: &ClassStore, parts: Vec<Vec<Entry>>) -> Result<()> {
        let needed = self.entries.len() + parts.iter().map(Vec::len).sum::<usize>();
        if needed > self.entries.capacity() {
            limits::check_memory(2 * (needed * size_of::<Entry>()) as u64)?;
        }
        for part in parts {
            let term = |&(i, j, count): &Entry| {
                let hash = mix((i.min(j) as u64) << 32 ^ i.max(j) as u64) | 1;
                let factor = i128::from(hash as i64) * i128::from(j.cmp(&i) as i8);
                classes.wrapped_order(j).wrapping_mul(count.into()).wrapping_mul(factor as u128)
            };
            self.imbalance = part.iter().map(term).fold(self.imbalance, u128::wrapping_add);
            self.entries.extend_from_slice(&part);
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<Entry>> {
        if self.imbalance == 0 { Ok(self.entries) } else { Err(FAILED) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_that_is_not_self_adjoint_is_refused() {
        let mut classes = ClassStore::new(1);
        [8, 12, 1 << 70].into_iter().for_each(|order| classes.push_words(order, &[1]).unwrap());
        let is_taken = |entries: &[Entry]| {
            let mut matrix = CheckedEntries::with_room(0);
            matrix.take(&classes, vec![entries.to_vec()]).unwrap();
            matrix.finish().is_ok()
        };
        assert!(is_taken(&[(0, 0, 1), (0, 1, 2), (1, 0, 3)]));
        assert!(!is_taken(&[(0, 0, 1), (0, 1, 3), (1, 0, 2)]));
        assert!(!is_taken(&[(0, 1, 2), (0, 2, 1), (1, 0, 3)]));
    }
}
