//! Tours of Schnorr and Euchner's block reduction, on Gram-Schmidt data alone.
//!
//! Rounding only bends the metric a little. The change of basis is exact.

use std::ops::Range;

use super::approximate::{ApproximateLll, GramSchmidt};
use super::tree::{Region, Tree, Visitor, size};
use crate::arith::Float;
use crate::error::Result;
use crate::interrupt;
use crate::linalg::Dense;
use crate::support::on_this_cpu;

/// Stricter than the 0.99 that is promised, to leave room for the rounding of singles.
pub(super) const DELTA: f64 = 0.9905;

/// The data are found afresh once the coordinates pass this, which bounds how far errors have grown.
const LARGEST_COORDINATE: f64 = (1 << 22) as f64;

/// What it takes to set up a level of a block's tree.
const STEPS_FOR_A_LEVEL: u64 = 24;

/// One pass through the blocks of a basis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tour {
    pub(super) block_size: usize,
    /// A block whose tree is expected to be larger is pruned to this.
    pub(super) most_nodes: f64,
    /// A vector is put in if it lowers a Gram-Schmidt norm by this factor.
    pub(super) delta: f64,
    /// Whether to go backwards, and make the last vector of each block long instead. That leaves the
    /// first vector of the basis alone, which may be the shortest that is known.
    pub(super) is_dual: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TourOutcome {
    Unchanged,
    Changed,
    /// The tour was cut short, since the data have lost their precision.
    Worn,
}

pub(super) struct BlockReduction {
    lll: ApproximateLll,
    tree: Tree<f32>,
    /// The radii of the levels of the tree.
    radii: Vec<f64>,
    /// The inverse of the μ of a block.
    inverse: Vec<f64>,
    shortest: ShortestPoint,
}

/// Keeps the last point, and asks for a shorter one.
struct ShortestPoint {
    point: Vec<i64>,
    steps: u64,
    most_steps: u64,
}

impl Visitor<f32> for ShortestPoint {
    fn meet(&mut self, point: &[i64], norm: &f32) -> Result<Option<f32>> {
        self.point.clear();
        self.point.extend_from_slice(point);
        Ok(Some(norm * 0.9999))
    }

    fn spend(&mut self, steps: u64) -> Result<bool> {
        interrupt::tally(steps);
        self.steps += steps;
        Ok(self.steps < self.most_steps)
    }
}

impl BlockReduction {
    /// For the data of an LLL-reduced basis.
    pub(super) fn new(data: GramSchmidt) -> Self {
        Self {
            lll: ApproximateLll::new(data),
            tree: Tree::new(1, |_| 1.0, |_, _| 0.0),
            radii: Vec::new(),
            inverse: Vec::new(),
            shortest: ShortestPoint { point: Vec::new(), steps: 0, most_steps: 0 },
        }
    }

    pub(super) fn data(&self) -> &GramSchmidt {
        self.lll.data()
    }

    /// The coordinates of each vector on the first basis.
    pub(super) fn basis(&self) -> Dense<i64> {
        self.lll.basis()
    }

    /// The work so far, in the time of a node.
    pub(super) fn steps(&self) -> u64 {
        self.shortest.steps
    }

    pub(super) fn tour(&mut self, tour: Tour) -> Result<TourOutcome> {
        let (rank, mut outcome) = (self.data().rank(), TourOutcome::Unchanged);
        for index in 0..rank - 1 {
            let block = match tour.is_dual {
                false => index..rank.min(index + tour.block_size),
                true => (rank - index).saturating_sub(tour.block_size).max(1)..rank - index,
            };
            match self.improve(block, tour)? {
                TourOutcome::Unchanged => {}
                TourOutcome::Changed => outcome = TourOutcome::Changed,
                TourOutcome::Worn => return Ok(self.settle(TourOutcome::Worn)),
            }
            // Long vectors that were left behind would make the basis ever more skew, and each
            // would magnify the errors of the next.
            let left = if tour.is_dual { rank - 1 - index } else { index };
            if self.lll.size_reduce_past(left..left + 1, 0.5).is_none() {
                return Ok(TourOutcome::Worn);
            }
        }
        Ok(self.settle(outcome))
    }

    /// Looks in the whole lattice for a vector of at most `delta` times the norm of the first.
    pub(super) fn seek(&mut self, delta: f64, most_nodes: f64) -> Result<TourOutcome> {
        let rank = self.data().rank();
        let outcome =
            self.improve(0..rank, Tour { block_size: rank, most_nodes, delta, is_dual: false })?;
        Ok(self.settle(outcome))
    }

    fn settle(&mut self, outcome: TourOutcome) -> TourOutcome {
        let is_sound = self.lll.size_reduce_past(0..self.data().rank(), 0.5).is_some()
            && self.lll.largest_coordinate() < LARGEST_COORDINATE;
        if is_sound { outcome } else { TourOutcome::Worn }
    }

    fn improve(&mut self, block: Range<usize>, tour: Tour) -> Result<TourOutcome> {
        self.shortest.steps += STEPS_FOR_A_LEVEL * block.len() as u64;
        let Some(exchanges) = self.reduce(block.clone()) else { return Ok(TourOutcome::Worn) };
        match tour.is_dual {
            false => self.plant(block.clone()),
            true => self.plant_dual(block.clone()),
        }
        self.search(tour)?;
        let (lll, point) = (&mut self.lll, &mut self.shortest.point);
        if point.is_empty() {
            return Ok(if exchanges == 0 { TourOutcome::Unchanged } else { TourOutcome::Changed });
        }
        let inserted = on_this_cpu(
            #[inline(always)]
            || match tour.is_dual {
                false => put_first(lll, block.start, point),
                true => put_last(lll, block.end - point.len(), point),
            },
        );
        Ok(inserted
            .and_then(|()| self.reduce(block))
            .map_or(TourOutcome::Worn, |_| TourOutcome::Changed))
    }

    /// LLL within a block. Returns the number of exchanges.
    fn reduce(&mut self, block: Range<usize>) -> Option<usize> {
        /// Up to this, the coefficients on earlier vectors cost less precision than time.
        const TOLERATED: f64 = 16.0;
        let most = 4096 * block.len().pow(2);
        let exchanges = self.lll.run(block.clone(), DELTA, most)?;
        self.shortest.steps += (exchanges * (32 + self.data().rank() / 2)) as u64;
        self.lll.size_reduce_past(block, TOLERATED)?;
        (exchanges < most).then_some(exchanges)
    }

    /// The tree of a block, in units of its first norm. Longer vectors at its end can have no part.
    fn plant(&mut self, block: Range<usize>) {
        let (data, start) = (self.lll.data(), block.start);
        let norm = |k: usize| (data.norm(start + k) / data.norm(start)).to_f64();
        let size = (0..block.len()).rfind(|&k| norm(k) < 1.0).map_or(1, |last| last + 1);
        self.tree.assign(size, |k| norm(k) as f32, |k, j| data.row(start + k)[start + j] as f32);
    }

    /// The same for the dual of a block, whose basis is in the opposite order.
    fn plant_dual(&mut self, block: Range<usize>) {
        let (data, last) = (self.lll.data(), block.end - 1);
        let norm = |k: usize| (data.norm(last) / data.norm(last - k)).to_f64();
        let size = (0..block.len()).rfind(|&k| norm(k) < 1.0).map_or(1, |last| last + 1);
        let start = block.end - size;
        self.inverse.clear();
        self.inverse.resize(size * size, 0.0);
        for i in 0..size {
            let (earlier, row) = self.inverse.split_at_mut(i * size);
            for (j, mu) in data.row(start + i)[start..start + i].iter().enumerate() {
                let source = &earlier[j * size..][..=j];
                row.iter_mut().zip(source).for_each(|(entry, other)| *entry -= mu * other);
            }
            row[i] = 1.0;
        }
        let mu = |k, j| self.inverse[(size - 1 - j) * size + (size - 1 - k)] as f32;
        self.tree.assign(size, |k| norm(k) as f32, mu);
    }

    /// Looks for a point of the tree that is shorter than its first vector.
    fn search(&mut self, Tour { most_nodes, delta, .. }: Tour) -> Result<()> {
        /// No smaller tree is worth pruning.
        const LEAST_PRUNED: usize = 24;
        /// By how much a tree may pass its expected size before it is left.
        const MARGIN: f64 = 4.0;
        self.shortest.point.clear();
        self.shortest.most_steps = self.shortest.steps.saturating_add((MARGIN * most_nodes) as u64);
        let mut pruning = None;
        if self.tree.norms().len() >= LEAST_PRUNED {
            self.radii.clear();
            self.radii
                .extend(self.tree.norms().iter().map(|&r| size::radius(delta / f64::from(r))));
            if size::nodes(&self.radii) > most_nodes {
                pruning = Some(size::pruning(&self.radii, most_nodes));
            }
        }
        let shares = pruning.as_deref();
        self.tree.walk(Region { shares, ..Region::up_to(delta as f32) }, &mut self.shortest)
    }
}

/// Makes the vector with these coordinates from `start` on, over their common factor, the one at
/// `start`. This is Euclid's algorithm on each two neighbours, so no dependent vector arises.
#[inline(always)]
fn put_first(lll: &mut ApproximateLll, start: usize, point: &mut [i64]) -> Option<()> {
    for k in (1..point.len()).rev() {
        while point[k] != 0 {
            let multiple = (point[k - 1] as f64 / point[k] as f64).nearest();
            if multiple != 0.0 {
                lll.subtract(start + k, -multiple, start + k - 1)?;
            }
            lll.exchange_if_shorter(start + k, f64::INFINITY)?.then_some(())?;
            (point[k - 1], point[k]) = (point[k], point[k - 1] - multiple as i64 * point[k]);
        }
    }
    Some(())
}

/// The same for a vector of the dual, given by its products with the vectors from the last to `start`.
#[inline(always)]
fn put_last(lll: &mut ApproximateLll, start: usize, point: &mut [i64]) -> Option<()> {
    point.reverse();
    for k in 1..point.len() {
        while point[k - 1] != 0 {
            let multiple = (point[k] as f64 / point[k - 1] as f64).nearest();
            if multiple != 0.0 {
                lll.subtract(start + k, multiple, start + k - 1)?;
            }
            lll.exchange_if_shorter(start + k, f64::INFINITY)?.then_some(())?;
            (point[k - 1], point[k]) = (point[k] - multiple as i64 * point[k - 1], point[k - 1]);
        }
    }
    Some(())
}
