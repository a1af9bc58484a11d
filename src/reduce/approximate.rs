//! LLL on Gram-Schmidt data alone, for a basis that is one small step from reduced.
//!
//! No entry of the form is touched, so the cost does not depend on their size, or on how unequal
//! they are. Rounding only bends the metric a little. The change of basis is exact.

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
    mu: Vec<Vec<f64>>,
    norms: Vec<WideFloat>,
}

fn unit_rows(rank: usize) -> Vec<Vec<f64>> {
    let row = |i| (0..rank.next_multiple_of(LANES)).map(|j| f64::from(i == j)).collect();
    (0..rank).map(row).collect()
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
        let (earlier, rest) = self.mu.split_at_mut(i);
        f64::sub_multiple(&mut rest[0], factor, &earlier[j][..(j + 1).next_multiple_of(LANES)]);
    }

    /// bᵢ *= factor.
    pub(crate) fn multiply(&mut self, i: usize, factor: f64) {
        self.mu[i][..i].iter_mut().for_each(|mu| *mu *= factor);
        self.mu[i + 1..].iter_mut().for_each(|row| row[i] /= factor);
        self.norms[i] = self.norms[i] * WideFloat::from_f64(factor * factor);
    }

    /// Babai's nearest plane: the coordinates of a lattice vector close to the point with these.
    pub(crate) fn close_vector(&self, point: &[f64]) -> Vec<i64> {
        let mut offset = vec![0.0; self.mu[0].len()];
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
        let rank = self.norms.len();
        let mut reduction =
            ApproximateLll { data: self, coordinates: unit_rows(rank), largest: vec![1.0; rank] };
        on_this_cpu(
            #[inline(always)]
            || {
                reduction.run(0.87)?;
                if effort == Effort::Full { reduction.run(0.9905) } else { Some(()) }
            },
        )?;
        let words = |vector: Vec<f64>| vector.into_iter().take(rank).map(|x| x as i64);
        Some(Dense::collect(rank, reduction.coordinates.into_iter().map(words)))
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
        for row in &mut self.mu[k + 1..] {
            let (a, b) = (row[k - 1], row[k]);
            (row[k - 1], row[k]) = (new_link * a + kept * b, a - link * b);
        }
        true
    }
}

struct ApproximateLll<'a> {
    data: &'a mut GramSchmidt,
    /// Each vector on the basis at the start, and the size of its largest coordinate.
    coordinates: Vec<Vec<f64>>,
    largest: Vec<f64>,
}

impl ApproximateLll<'_> {
    #[inline(always)]
    fn run(&mut self, delta: f64) -> Option<()> {
        let rank = self.largest.len();
        // Enough to sort the vectors, and to move a word's worth of bits past each of them.
        let mut steps_left = 4096 * rank * rank;
        let mut k = 1;
        while k < rank {
            steps_left = steps_left.checked_sub(1)?;
            interrupt::tally(k * rank);
            self.size_reduce(k)?;
            while k > 0 && self.data.exchange_if_shorter(k, delta) {
                // A length that is 0 or not a number means that the range has run out.
                self.data.norms[k - 1].is_positive().then_some(())?;
                self.coordinates.swap(k - 1, k);
                self.largest.swap(k - 1, k);
                k -= 1;
            }
            k += 1;
        }
        Some(())
    }

    #[inline(always)]
    fn size_reduce(&mut self, k: usize) -> Option<()> {
        let (earlier, rest) = self.coordinates.split_at_mut(k);
        let mut reach = self.largest[k];
        for j in (0..k).rev() {
            let mu = self.data.mu[k][j];
            if mu.abs() <= ETA {
                continue;
            }
            let multiple = mu.nearest();
            self.data.subtract(k, multiple, j);
            f64::sub_multiple(&mut rest[0], multiple, &earlier[j]);
            reach += multiple.abs() * self.largest[j];
        }
        self.largest[k] = f64::from_bits(rest[0].iter().map(|x| x.abs().to_bits()).max()?);
        // No partial sum passed `reach`, so all were exact. A NaN fails this too.
        (reach < EXACT).then_some(())
    }
}
