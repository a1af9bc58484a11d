//! LLL on Gram-Schmidt data alone, for a basis that is not far from reduced.
//!
//! No entry of the form is touched, so the cost does not depend on their size, or on how unequal
//! they are. Rounding only bends the metric a little. The change of basis is exact. With L² in its
//! place, the group of a lattice of rank 16 takes 1.3 to 1.6 times as long.

use rug::Integer;

use super::lll::Effort;
use super::word::EXACT;
use crate::arith::{Float, LANES, WideFloat};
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
    let mut rows = Dense::filled(rank, rank.next_multiple_of(LANES), 0.0);
    rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = 1.0);
    rows
}

/// How far down a vector is moved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Insertion {
    /// Past one vector after another, as long as Lovász's condition fails.
    Adjacent,
    /// To the first place at which its projection is shorter, as Schnorr and Euchner do.
    Deep,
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
        let most = 4096 * self.norms.len().pow(2);
        let mut reduction = ApproximateLll::new(self);
        for delta in [0.87, 0.9905].into_iter().take(if effort == Effort::Full { 2 } else { 1 }) {
            reduction.run(delta, Insertion::Adjacent, most)?.then_some(())?;
        }
        Some(reduction.basis())
    }

    /// A part of a reduction, which is short enough for the data to stay precise.
    pub(crate) fn round(mut self, insertion: Insertion) -> Option<ReductionRound> {
        const EXCHANGES: usize = 1 << 12;
        let mut reduction = ApproximateLll::new(&mut self);
        let is_finished = reduction.run(0.99, insertion, EXCHANGES)?;
        Some(ReductionRound {
            basis: reduction.has_changed.then(|| reduction.basis()),
            is_finished,
        })
    }

    /// The first place at which vector k would have a shorter projection.
    #[inline(always)]
    fn lowest_place(&self, k: usize, delta: f64) -> usize {
        let (row, mut projection, mut place) = (&self.mu[k], self.norms[k].clamped(), k);
        for i in (0..k).rev() {
            let norm = self.norms[i].clamped();
            projection += row[i] * row[i] * norm;
            place = if projection < delta * norm { i } else { place };
        }
        place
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

struct ApproximateLll<'a> {
    data: &'a mut GramSchmidt,
    /// Each vector on the basis at the start, and the size of its largest coordinate.
    coordinates: Dense<f64>,
    largest: Vec<f64>,
    has_changed: bool,
}

impl<'a> ApproximateLll<'a> {
    fn new(data: &'a mut GramSchmidt) -> Self {
        let rank = data.norms.len();
        Self { data, coordinates: unit_rows(rank), largest: vec![1.0; rank], has_changed: false }
    }

    fn basis(&self) -> Dense<i64> {
        let rank = self.largest.len();
        Dense::collect(rank, self.coordinates.iter().map(|x| x[..rank].iter().map(|&x| x as i64)))
    }

    /// Whether it came to its end within so many exchanges.
    fn run(&mut self, delta: f64, insertion: Insertion, most: usize) -> Option<bool> {
        let (rank, mut k, mut exchanges) = (self.largest.len(), 1, 0);
        on_this_cpu(
            #[inline(always)]
            || {
                while k < rank && exchanges < most {
                    interrupt::tally(k * rank);
                    self.size_reduce(k)?;
                    let place = self.insert(k, delta, insertion)?;
                    (exchanges, k) = (exchanges + k - place, place + 1);
                }
                Some(k >= rank)
            },
        )
    }

    /// Moves vector k down, and returns where.
    #[inline(always)]
    fn insert(&mut self, mut k: usize, delta: f64, insertion: Insertion) -> Option<usize> {
        let (floor, delta) = match insertion {
            Insertion::Adjacent => (0, delta),
            Insertion::Deep => (self.data.lowest_place(k, delta), f64::INFINITY),
        };
        while k > floor && self.data.exchange_if_shorter(k, delta) {
            // A length that is 0 or not a number means that the range has run out.
            self.data.norms[k - 1].is_positive().then_some(())?;
            self.coordinates.swap(k - 1, k);
            self.largest.swap(k - 1, k);
            (k, self.has_changed) = (k - 1, true);
        }
        Some(k)
    }

    #[inline(always)]
    fn size_reduce(&mut self, k: usize) -> Option<()> {
        let mut reach = self.largest[k];
        for j in (0..k).rev() {
            let mu = self.data.mu[k][j];
            if mu.abs() <= ETA {
                continue;
            }
            let multiple = (mu + 0.5_f64.copysign(mu)).trunc();
            let [target, source] = self.coordinates.pair_mut(k, j)?;
            self.data.subtract(k, multiple, j);
            f64::sub_multiple(target, multiple, source);
            reach += multiple.abs() * self.largest[j];
        }
        if reach != self.largest[k] {
            let sizes = self.coordinates[k].iter().map(|x| x.abs().to_bits());
            (self.largest[k], self.has_changed) = (f64::from_bits(sizes.max()?), true);
        }
        // No partial sum passed `reach`, so all were exact. A NaN fails this too.
        (reach < EXACT).then_some(())
    }
}
