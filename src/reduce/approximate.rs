//! LLL on Gram-Schmidt data alone, for a basis that is not far from reduced.
//!
//! No entry of the form is touched, so the cost does not depend on their size, or on how unequal
//! they are. Rounding only bends the metric a little. The change of basis is exact. With L² in its
//! place, the group of a lattice of rank 16 takes 1.3 to 1.6 times as long.

use std::ops::Range;

use rug::Integer;

use super::lll::Effort;
use super::word::EXACT;
use crate::arith::{Float, LANES, WideFloat};
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix};
use crate::interrupt;
use crate::linalg::{Dense, Matrix};
use crate::support::on_this_cpu;

const ETA: f64 = 0.505;

/// The coefficients μ and the squared lengths of the Gram-Schmidt vectors of a basis.
#[derive(Clone, Debug)]
pub(crate) struct GramSchmidt {
    /// Each row has 1 on the diagonal, and is padded with 0.
    mu: Dense<f64>,
    norms: Vec<WideFloat>,
}

fn unit_rows(rank: usize) -> Dense<f64> {
    // Were the width a multiple of 32, a column would fall into a few sets of the cache.
    let width = rank.next_multiple_of(LANES);
    let mut rows =
        Dense::filled(rank, if width.is_multiple_of(32) { width + LANES } else { width }, 0.0);
    rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = 1.0);
    rows
}

pub(crate) struct ReductionRound {
    /// The new basis on the old, unless nothing was to be done.
    pub(crate) basis: Option<Dense<i64>>,
    pub(crate) is_finished: bool,
}

impl GramSchmidt {
    /// The most bits in a prime that leave enough precision after a step up or down by it.
    /// A neighbour is one step of each kind, and may have half as many.
    pub(crate) fn step_bits(rank: usize) -> u64 {
        44_u64.saturating_sub(rank as u64 / 8).max(16)
    }

    pub(crate) fn orthogonal(norms: Vec<WideFloat>) -> Self {
        Self { mu: unit_rows(norms.len()), norms }
    }

    /// Calls `mu(i, j)` for j < i.
    pub(crate) fn from_fn(norms: &[f64], mu: impl Fn(usize, usize) -> f64) -> Self {
        let mut data = Self::orthogonal(norms.iter().map(|&x| WideFloat::from_f64(x)).collect());
        for (i, row) in data.mu.iter_mut().enumerate() {
            row[..i].iter_mut().enumerate().for_each(|(j, entry)| *entry = mu(i, j));
        }
        data
    }

    /// The data of a reduced positive definite form. Each column is worked in units of its
    /// diagonal entry, so that doubles have range enough.
    pub(crate) fn of_reduced(form: &GramMatrix) -> Option<Self> {
        let rank = form.rank();
        let mut data = Self { mu: unit_rows(rank), norms: Vec::with_capacity(rank) };
        let mut weighted = vec![0.0; rank.next_multiple_of(LANES)];
        for j in 0..rank {
            let unit = WideFloat::of(&form[(j, j)]);
            interrupt::tally(j * rank);
            let in_units = |x: WideFloat| (x / unit).to_f64();
            for (l, &norm) in data.norms.iter().enumerate() {
                weighted[l] = in_units(norm * WideFloat::from_f64(data.mu[j][l]));
            }
            let width = j.next_multiple_of(LANES);
            let norm = 1.0 - f64::dot(&data.mu[j][..width], &weighted);
            (norm > 0.0).then_some(())?;
            for (i, row) in data.mu.iter_mut().enumerate().skip(j + 1) {
                let product = in_units(WideFloat::of(&form[(i, j)]));
                row[j] = (product - f64::dot(&row[..width], &weighted)) / norm;
            }
            data.norms.push(unit * WideFloat::from_f64(norm));
        }
        Some(data)
    }

    /// The same at any rank. In high rank, rounding errors would swamp the last norms.
    pub(crate) fn precisely(form: &GramMatrix) -> Result<Self> {
        const HIGHEST_ROUNDED_RANK: usize = 160;
        let rounded = (form.rank() <= HIGHEST_ROUNDED_RANK).then(|| Self::of_reduced(form));
        rounded.flatten().map_or_else(|| Ok(Self::of_majorant(&Elimination::of(form)?)), Ok)
    }

    /// The data of the majorant Σ|rⱼ|xⱼ², on the basis that the elimination's shears lead to.
    pub(crate) fn of_majorant(elimination: &Elimination) -> Self {
        let rank = elimination.lambda.size();
        let minor = |size| WideFloat::of(elimination.minor(size));
        let size = |size| WideFloat::of(&elimination.minor(size).as_abs());
        let mut data = Self::orthogonal((0..rank).map(|j| size(j + 1) / size(j)).collect());
        for (i, j, lambda) in elimination.lambda.entries().filter(|(_, _, x)| !x.is_zero()) {
            data.mu[i][j] = (WideFloat::of(lambda) / minor(j + 1)).to_f64();
        }
        data
    }

    pub(crate) fn rank(&self) -> usize {
        self.norms.len()
    }

    #[inline(always)]
    pub(crate) fn norm(&self, i: usize) -> WideFloat {
        self.norms[i]
    }

    /// The μᵢⱼ.
    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.mu[i]
    }

    /// bᵢ −= factor·bⱼ, for j < i.
    #[inline(always)]
    pub(crate) fn subtract(&mut self, i: usize, factor: f64, j: usize) {
        if let Some([target, source]) = self.mu.pair_mut(i, j) {
            f64::sub_multiple(target, factor, &source[..(j + 1).next_multiple_of(LANES)]);
        }
    }

    /// bᵢ *= factor.
    pub(crate) fn multiply(&mut self, i: usize, factor: f64) {
        self.mu[i][..i].iter_mut().for_each(|mu| *mu *= factor);
        self.mu.iter_mut().skip(i + 1).for_each(|row| row[i] /= factor);
        self.norms[i] = self.norms[i] * WideFloat::from_f64(factor * factor);
    }

    /// Babai's nearest plane: the coordinates of a lattice vector close to the point with these.
    pub(crate) fn close_vector(&self, point: &[f64]) -> Vec<i64> {
        let mut offset = vec![0.0; self.mu.width()];
        let mut vector = vec![0; point.len()];
        for (j, row) in self.mu.iter().enumerate().rev() {
            let whole = (point[j] + offset[j]).nearest();
            f64::sub_multiple(&mut offset, whole - point[j], row);
            vector[j] = whole as i64;
        }
        vector
    }

    /// Reduces the basis and returns the change, unless the precision or range runs out.
    pub(crate) fn reduce(&mut self, effort: Effort) -> Option<Matrix> {
        let integer = |&x: &i64| if x == 0 { Integer::new() } else { Integer::from(x) };
        Some(Matrix::from_columns(self.reduce_in_words(effort)?.map(integer)))
    }

    /// The same, as the coordinates of each new vector.
    pub(crate) fn reduce_in_words(&mut self, effort: Effort) -> Option<Dense<i64>> {
        // Enough to sort the vectors, and to move a word's worth of bits past each of them.
        let (rank, most) = (self.rank(), 4096 * self.rank().pow(2));
        let empty = Self { mu: Dense::new(0), norms: Vec::new() };
        let mut reduction = ApproximateLll::new(std::mem::replace(self, empty));
        let mut deltas =
            [0.87, 0.9905].into_iter().take(if effort == Effort::Full { 2 } else { 1 });
        let is_reduced =
            deltas.all(|delta| reduction.run(0..rank, delta, most).is_some_and(|done| done < most));
        let basis = is_reduced.then(|| reduction.basis());
        *self = reduction.data;
        basis
    }

    /// A part of a reduction, which is short enough for the data to stay precise.
    pub(crate) fn round(self) -> Option<ReductionRound> {
        const EXCHANGES: usize = 1 << 12;
        let (rank, mut reduction) = (self.rank(), ApproximateLll::new(self));
        let is_finished = reduction.run(0..rank, 0.99, EXCHANGES)? < EXCHANGES;
        Some(ReductionRound {
            basis: reduction.has_changed.then(|| reduction.basis()),
            is_finished,
        })
    }

    /// Exchanges vectors k − 1 and k if Lovász's condition fails, and says whether it did.
    #[inline(always)]
    fn exchange_if_shorter(&mut self, k: usize, delta: f64) -> bool {
        let (link, ratio) = (self.mu[k][k - 1], (self.norms[k] / self.norms[k - 1]).to_f64());
        let shrinkage = ratio + link * link;
        if shrinkage >= delta {
            return false;
        }
        let (new_link, kept) = (link / shrinkage, ratio / shrinkage);
        let factor = WideFloat::from_f64(shrinkage);
        (self.norms[k - 1], self.norms[k]) = (self.norms[k - 1] * factor, self.norms[k] / factor);
        self.mu.swap(k - 1, k);
        self.mu[k - 1][k - 1..=k].copy_from_slice(&[1.0, 0.0]);
        self.mu[k][k - 1..=k].copy_from_slice(&[new_link, 1.0]);
        for row in self.mu.with_later(k).1 {
            let (a, b) = (row[k - 1], row[k]);
            (row[k - 1], row[k]) = (new_link * a + kept * b, a - link * b);
        }
        true
    }
}

/// A basis that is being reduced: its data, and the exact steps that led to it.
pub(super) struct ApproximateLll {
    data: GramSchmidt,
    /// Each vector on the basis at the start, and a bound for the size of its coordinates.
    coordinates: Dense<f64>,
    bounds: Vec<f64>,
    has_changed: bool,
}

#[inline(always)]
fn largest(entries: &[f64]) -> f64 {
    f64::from_bits(entries.iter().map(|x| x.abs().to_bits() as i64).fold(0, i64::max) as u64)
}

impl ApproximateLll {
    pub(super) fn new(data: GramSchmidt) -> Self {
        let rank = data.rank();
        Self { data, coordinates: unit_rows(rank), bounds: vec![1.0; rank], has_changed: false }
    }

    pub(super) fn data(&self) -> &GramSchmidt {
        &self.data
    }

    pub(super) fn basis(&self) -> Dense<i64> {
        let rank = self.data.rank();
        Dense::collect(rank, self.coordinates.iter().map(|x| x[..rank].iter().map(|&x| x as i64)))
    }

    pub(super) fn largest_coordinate(&self) -> f64 {
        largest(self.coordinates.values())
    }

    /// Reduces the projections of a block of vectors. Returns the number of exchanges, which is
    /// `most` or more if it did not come to its end.
    pub(super) fn run(&mut self, block: Range<usize>, delta: f64, most: usize) -> Option<usize> {
        let (mut k, mut exchanges) = (block.start + 1, 0);
        on_this_cpu(
            #[inline(always)]
            || {
                while k < block.end && exchanges < most {
                    interrupt::tally(k * self.data.rank());
                    self.size_reduce(k, block.start)?;
                    while k > block.start && self.exchange_if_shorter(k, delta)? {
                        (exchanges, k) = (exchanges + 1, k - 1);
                    }
                    k += 1;
                }
                Some(exchanges)
            },
        )
    }

    /// Size-reduces those of the vectors that have a coefficient larger than this.
    pub(super) fn size_reduce_past(&mut self, vectors: Range<usize>, size: f64) -> Option<()> {
        on_this_cpu(
            #[inline(always)]
            || {
                for k in vectors {
                    if largest(&self.data.mu[k][..k]) > size {
                        interrupt::tally(k * self.data.rank());
                        self.size_reduce(k, 0)?;
                    }
                }
                Some(())
            },
        )
    }

    #[inline(always)]
    pub(super) fn exchange_if_shorter(&mut self, k: usize, delta: f64) -> Option<bool> {
        if !self.data.exchange_if_shorter(k, delta) {
            return Some(false);
        }
        self.coordinates.swap(k - 1, k);
        self.bounds.swap(k - 1, k);
        self.has_changed = true;
        // A length that is 0 or not a number means that the range has run out.
        self.data.norms[k - 1].is_positive().then_some(true)
    }

    /// By the vectors from `floor` on.
    #[inline(always)]
    fn size_reduce(&mut self, k: usize, floor: usize) -> Option<()> {
        for j in (floor..k).rev() {
            let mu = self.data.mu[k][j];
            if mu.abs() <= ETA {
                continue;
            }
            self.subtract(k, mu.nearest(), j)?;
        }
        Some(())
    }

    /// bₖ −= multiple·bⱼ, for j < k, unless the coordinates might not stay exact.
    #[inline(always)]
    pub(super) fn subtract(&mut self, k: usize, multiple: f64, j: usize) -> Option<()> {
        let [target, source] = self.coordinates.pair_mut(k, j)?;
        let mut bound = self.bounds[k] + multiple.abs() * self.bounds[j];
        if bound >= EXACT {
            self.bounds[j] = largest(source);
            bound = largest(target) + multiple.abs() * self.bounds[j];
        }
        // A NaN fails this too.
        (bound < EXACT).then_some(())?;
        f64::sub_multiple(target, multiple, source);
        self.data.subtract(k, multiple, j);
        (self.bounds[k], self.has_changed) = (bound, true);
        Some(())
    }
}
