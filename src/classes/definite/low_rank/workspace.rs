//! The room that one thread works in, from a line to its class. It is used again and again.

use std::sync::{Mutex, PoisonError};

use super::cache::FormCache;
use super::field::ResidueVector;
use super::form::{InWords, require};
use super::lanes::{FormLanes, LANES};
use super::side_by_side::LineLanes;
use super::specimen::Specimen;
use super::step::StepSource;
use super::words::members;
use crate::support::on_this_cpu;

#[derive(Debug)]
pub(super) struct Workspace {
    pub(super) queue: NeighbourQueue,
    pub(super) specimen: Specimen,
    pub(super) cache: FormCache,
    /// A 0 for each class, between rows.
    pub(super) counts: Vec<u64>,
}

/// The workspaces that no thread is in. Nothing that they keep changes a result.
#[derive(Debug)]
pub(super) struct WorkspacePool {
    rank: usize,
    #[allow(clippy::vec_box, reason = "a workspace is too large to move")]
    idle: Mutex<Vec<Box<Workspace>>>,
}

impl WorkspacePool {
    pub(super) fn new(rank: usize) -> Self {
        Self { rank, idle: Mutex::default() }
    }

    /// A workspace in which work failed is not used again.
    pub(super) fn with<T>(&self, work: impl FnOnce(&mut Workspace) -> InWords<T>) -> InWords<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut workspace = taken.unwrap_or_else(|| {
            let lanes = FormLanes::new(self.rank);
            let queue = NeighbourQueue {
                lanes,
                lines: LineLanes::default(),
                labels: [(0, 0); LANES],
                len: 0,
            };
            let (cache, counts) = Default::default();
            Box::new(Workspace { queue, specimen: Specimen::new(self.rank), cache, counts })
        });
        let result = work(&mut workspace)?;
        idle().push(workspace);
        Ok(result)
    }
}

/// Where a neighbour came from, and how many it stands for.
pub(super) type WeightedRow = (usize, u64);

/// Neighbours that wait until there are enough to reduce side by side.
#[derive(Debug)]
pub(super) struct NeighbourQueue {
    lanes: FormLanes,
    lines: LineLanes,
    labels: [WeightedRow; LANES],
    len: usize,
}

impl NeighbourQueue {
    /// Adds the neighbour at a lift of a line, if it has one. Returns whether the queue is full.
    pub(super) fn push(
        &mut self,
        source: &StepSource<'_>,
        lifted: (&ResidueVector, i64),
        origin: WeightedRow,
    ) -> InWords<bool> {
        self.labels[self.len] = origin;
        self.len += usize::from(source.write(lifted, &mut self.lanes, self.len)?);
        Ok(self.len == LANES)
    }

    /// Adds a line for [`step_from_lines`](Self::step_from_lines), to a queue that has only such.
    #[inline(always)]
    pub(super) fn push_line(
        &mut self,
        rank: usize,
        line: &ResidueVector,
        origin: WeightedRow,
    ) -> bool {
        self.lines.set(rank, self.len, line);
        self.labels[self.len] = origin;
        self.len += 1;
        self.len == LANES
    }

    /// Turns the lines into neighbours, for a source that `side_by_side` serves.
    #[inline(never)]
    pub(super) fn step_from_lines(&mut self, source: &StepSource<'_>) -> InWords<()> {
        let (rank, Self { lanes, lines, len, .. }) = (source.form.rank, self);
        if *len == 0 {
            return Ok(());
        }
        let first = lines.get(rank, 0);
        (*len..LANES).for_each(|lane| lines.set(rank, lane, &first));
        let others = on_this_cpu(
            #[inline(always)]
            || match rank {
                3 => lines.step(3, (source.form, source.field), lanes),
                _ => lines.step(rank, (source.form, source.field), lanes),
            },
        );
        members(others)
            .try_for_each(|lane| require(source.write((&lines.get(rank, lane), 0), lanes, lane)?))
    }

    /// Reduces the neighbours, and gives the lane of each in turn.
    #[inline(always)]
    pub(super) fn drain(
        &mut self,
    ) -> (&FormLanes, impl ExactSizeIterator<Item = (usize, WeightedRow)>) {
        let len = std::mem::take(&mut self.len);
        if len > 0 {
            self.lanes.reduce();
        }
        (&self.lanes, self.labels[..len].iter().copied().enumerate())
    }
}
