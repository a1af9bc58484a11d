//! Rows of a neighbour matrix, by streaming the lines of each class.

use std::ops::Range;

use super::field::{PrimeField, ResidueVector};
use super::form::{InWords, Overflow, SmallForm, place, triangle_len, unrolled};
use super::lanes::FormLanes;
use super::lines::{LineStream, directions};
use super::orbits::LineMaps;
use super::specimen::{Specimen, fetch_ahead};
use super::step::{DyadicType, StepSource};
use super::table::ClassTable;
use super::words::members;
use super::workspace::{WeightedRow, Workspace, WorkspacePool};
use super::{cache, side_by_side};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::support::parallel;
use crate::symbol::Genus;

/// A row, a column, and a count that is not 0.
pub(in crate::classes::definite) type Entry = (usize, usize, u64);

/// All classes of a primitive positive genus.
#[derive(Debug)]
pub(in crate::classes::definite) struct WordIndex {
    table: ClassTable,
    dyadic: DyadicType,
    pool: WorkspacePool,
}

/// A class on a short basis, with a group that acts on its lines.
#[derive(Default)]
struct RowSource {
    triangle: Vec<i32>,
    maps: LineMaps,
}

impl WordIndex {
    pub(super) fn of_table(table: ClassTable, dyadic: DyadicType, pool: WorkspacePool) -> Self {
        Self { table, dyadic, pool }
    }

    /// For the forms of a complete list that was not finished in words.
    pub(in crate::classes::definite) fn new(
        genus: &Genus,
        count: usize,
        form: impl Fn(usize) -> GramMatrix + Sync,
    ) -> InWords<Self> {
        const TASK: usize = 64;
        const WAVE: usize = 256 * TASK;
        let (rank, dyadic) = (genus.rank(), DyadicType::of(genus));
        let (table, pool) = (ClassTable::new(rank), WorkspacePool::new(rank));
        let mut index = Self { table, dyadic, pool };
        let analyse = |classes: Range<usize>| {
            index.pool.with(|Workspace { specimen, .. }| {
                let (mut found, mut triangles) = (Vec::with_capacity(TASK), Vec::new());
                for class in classes {
                    specimen.take_gram(&form(class))?;
                    found.push(specimen.as_newcomer()?);
                    specimen.append_triangle(&mut triangles);
                }
                Ok((found, triangles))
            })
        };
        for wave in parallel::pieces(0..count, WAVE) {
            for part in parallel::map(parallel::pieces(wave, TASK).collect(), analyse) {
                let (found, triangles) = part?;
                for (new, triangle) in found.into_iter().zip(triangles.chunks(triangle_len(rank))) {
                    index.table.insert(new, triangle)?;
                }
            }
        }
        Ok(index)
    }

    /// The entries of some whole rows, in order, on this thread.
    pub(in crate::classes::definite) fn rows(
        &self,
        field: &PrimeField,
        rows: Range<usize>,
    ) -> InWords<Vec<Entry>> {
        let all = 0..directions(self.table.rank, field.prime as u64);
        self.pool.with(|workspace| {
            let (mut source, mut tally) = (RowSource::default(), Tally::default());
            tally.entries.reserve(rows.len() * self.table.len().min(all.end.min(1 << 12) as usize));
            for row in rows {
                self.prepare(workspace, row, all.end, &mut source);
                let lines = source.lines(self.table.rank, field);
                self.count(workspace, (row, &source), &lines, all.clone(), &mut tally)?;
            }
            self.finish(workspace, tally)
        })
    }

    /// One row, on all threads. `report` is told now and then what share is done.
    pub(in crate::classes::definite) fn long_row(
        &self,
        field: &PrimeField,
        row: usize,
        report: impl Fn(f64),
    ) -> InWords<Vec<u64>> {
        const WAVE: u64 = 64;
        let (all, mut source) =
            (directions(self.table.rank, field.prime as u64), RowSource::default());
        self.pool.with(|workspace| {
            self.prepare(workspace, row, all, &mut source);
            Ok(())
        })?;
        let (lines, task) = (source.lines(self.table.rank, field), all.div_ceil(WAVE).min(1 << 16));
        let count = |start: u64| {
            self.pool.with(|workspace| {
                let (numbers, mut tally) = (start..all.min(start + task), Tally::default());
                self.count(workspace, (row, &source), &lines, numbers, &mut tally)?;
                self.finish(workspace, tally)
            })
        };
        let mut counts = vec![0; self.table.len()];
        for wave in (0..all).step_by((WAVE * task) as usize) {
            let starts = (wave..all.min(wave + WAVE * task)).step_by(task as usize);
            for part in parallel::map(starts.collect(), count) {
                part?.into_iter().for_each(|(_, column, count)| counts[column] += count);
            }
            report(all.min(wave + WAVE * task) as f64 / all as f64);
        }
        Ok(counts)
    }

    fn prepare(&self, workspace: &mut Workspace, row: usize, lines: u64, source: &mut RowSource) {
        const LARGEST_GROUP: u64 = 1 << 10;
        let (rank, triangle) = (self.table.rank, self.table.triangle(row));
        // Listing an element costs as much as some lines.
        let most = (lines / if rank == 3 { 64 } else { 8 }).min(LARGEST_GROUP) as usize;
        source.triangle.clear();
        if most > 1
            && self.table.is_symmetric[row]
            && let Ok(symmetries) = workspace.specimen.symmetries_of(triangle, &mut source.triangle)
        {
            source.maps = LineMaps::of_subgroup(rank, &symmetries, most);
        } else {
            source.maps = LineMaps::default();
            source.triangle.extend_from_slice(triangle);
        }
    }

    fn count(
        &self,
        workspace: &mut Workspace,
        (row, source): (usize, &RowSource),
        lines: &LineStream<'_>,
        numbers: Range<u64>,
        tally: &mut Tally,
    ) -> InWords<()> {
        let (field, classes) = (lines.field, self.table.len());
        if workspace.counts.is_empty() {
            workspace.counts = vec![0; classes];
        }
        // In rank 3 a form must be met several times to pay for its slot.
        if self.table.rank <= cache::HIGHEST_RANK && (self.table.rank > 3 || field.prime > 16) {
            workspace.cache.reserve(self.table.rank, classes);
        }
        let form = SmallForm::new(self.table.rank, &source.triangle);
        let step = StepSource::new(form, field, self.dyadic);
        let is_side_by_side = side_by_side::serves(form, field);
        if is_side_by_side {
            self.classify(workspace, tally)?;
        }
        unrolled!(self.table.rank, |rank| lines.try_for_each(
            rank,
            numbers,
            #[inline(always)]
            |line| match source.maps.orbit_size(rank, field, line) {
                Some(size) if !is_side_by_side =>
                    self.add_line(workspace, &step, line, (row, size), tally),
                Some(size) if workspace.queue.push_line(rank, line, (row, size)) => {
                    workspace.queue.step_from_lines(&step)?;
                    self.classify(workspace, tally)
                }
                _ => Ok(()),
            }
        ))?;
        if is_side_by_side {
            workspace.queue.step_from_lines(&step)?;
            self.classify(workspace, tally)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn add_line(
        &self,
        workspace: &mut Workspace,
        step: &StepSource<'_>,
        line: &ResidueVector,
        origin: WeightedRow,
        tally: &mut Tally,
    ) -> InWords<()> {
        for lift in 0..step.lifts() {
            if workspace.queue.push(step, (line, lift), origin)? {
                self.classify(workspace, tally)?;
            }
        }
        Ok(())
    }

    /// Empties the queue into a tally.
    #[inline(never)]
    fn classify(&self, workspace: &mut Workspace, tally: &mut Tally) -> InWords<()> {
        interrupt::tally(self.table.rank.pow(4));
        let Workspace { queue, specimen, cache, counts } = workspace;
        let (lanes, neighbours) = queue.drain();
        unrolled!(self.table.rank, |rank| {
            let is_cached = neighbours.len() > 0 && cache.take(rank, lanes);
            if !is_cached {
                fetch_ahead(&self.table, lanes, neighbours.len());
            }
            for (lane, (row, size)) in neighbours {
                let mut find = || self.class_of(specimen, lanes, lane);
                let column = if is_cached { cache.class_of(rank, lane, find)? } else { find()? };
                tally.add(counts, (row, column, size));
            }
        });
        Ok(())
    }

    #[inline(never)]
    fn class_of(&self, specimen: &mut Specimen, lanes: &FormLanes, lane: usize) -> InWords<usize> {
        specimen.take(|place| lanes.get(lane, place))?;
        specimen.find_in(&self.table)?.ok_or(Overflow)
    }

    fn finish(&self, workspace: &mut Workspace, mut tally: Tally) -> InWords<Vec<Entry>> {
        self.classify(workspace, &mut tally)?;
        tally.end_row(&mut workspace.counts);
        Ok(tally.entries)
    }
}

impl RowSource {
    fn lines<'a>(&self, rank: usize, field: &'a PrimeField) -> LineStream<'a> {
        LineStream::new(field, rank, |i, j| self.triangle[place(i, j)].into())
    }
}

/// The entries of the rows that are done, and the columns that the present row has met.
#[derive(Default)]
struct Tally {
    entries: Vec<Entry>,
    row: usize,
    columns: Vec<u32>,
    /// A bit for each class, all 0 between rows.
    marks: Vec<u32>,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, counts: &mut [u64], (row, column, count): Entry) {
        if row != self.row {
            self.end_row(counts);
            self.row = row;
        }
        if counts[column] == 0 {
            self.columns.push(column as u32);
        }
        counts[column] += count;
    }

    fn end_row(&mut self, counts: &mut [u64]) {
        if 4 * self.columns.len() * 32 < counts.len() {
            self.columns.sort_unstable();
        } else {
            self.marks.resize(counts.len().div_ceil(32), 0);
            self.columns.drain(..).for_each(|j| self.marks[j as usize / 32] |= 1 << (j % 32));
            for (word, start) in self.marks.iter_mut().zip((0..).step_by(32)) {
                self.columns.extend(members(std::mem::take(word)).map(|bit| start + bit as u32));
            }
        }
        let columns = self.columns.drain(..).map(|column| column as usize);
        self.entries.extend(columns.map(|j| (self.row, j, std::mem::take(&mut counts[j]))));
    }
}
