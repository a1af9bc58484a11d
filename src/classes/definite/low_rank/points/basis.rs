//! One form on a basis that is being shortened, with its Gram-Schmidt data.
//!
//! The entries are integers, held exactly in doubles. Rounded numbers only choose the steps.

use crate::classes::definite::low_rank::form::{InWords, Overflow, place, require};
use crate::classes::definite::low_rank::lanes::NORM_BITS;
use crate::classes::definite::low_rank::words::{
    Map, WordArray, add_multiple, array_of, combination, is_within, members, nearest, places,
    to_word, unit_vector,
};
use crate::support::on_this_cpu;

/// With norms within this, the Gram-Schmidt data are good enough for a search.
pub(in crate::classes::definite::low_rank) const SEARCH_BITS: u32 = 26;

/// The coordinates that are kept have at most so many bits, so that 32 products of them fit.
pub(super) const COORDINATE_BITS: u32 = 11;

/// A vector whose height is a smaller share of its norm shows that the basis needs LLL.
const FLATTEST: f64 = 1.0 / 24.0;

#[derive(Debug)]
pub(super) struct WorkingBasis<const W: usize> {
    pub(super) rank: usize,
    pub(super) gram: [[f64; W]; W],
    /// Row k has the coefficients μₖⱼ for j < k.
    pub(super) mu: [[f64; W]; W],
    /// The norms of the orthogonalised vectors.
    pub(super) heights: [f64; W],
    reciprocals: [f64; W],
    /// Within this, the length of a combination can be rounded to its norm.
    pub(super) largest_coordinate: f64,
    /// Each vector on the generators that were loaded, if that is wanted. They are 0 otherwise.
    pub(super) coordinates: Map<W>,
}

impl<const W: usize> WorkingBasis<W> {
    pub(super) fn new() -> Self {
        let (row, rows) = ([0.0; W], [[0.0; W]; W]);
        let coordinates = [[0; W]; W];
        Self {
            rank: 0,
            gram: rows,
            mu: rows,
            heights: row,
            reciprocals: row,
            largest_coordinate: 0.0,
            coordinates,
        }
    }

    /// Takes a lower triangle, with norms within [`NORM_BITS`]. The rank must always be the same.
    #[inline(always)]
    pub(super) fn load(&mut self, rank: usize, triangle: &[f64]) {
        self.rank = rank;
        for i in 0..rank {
            for (j, &entry) in triangle[place(i, 0)..][..=i].iter().enumerate() {
                (self.gram[i % W][j % W], self.gram[j % W][i % W]) = (entry, entry);
            }
        }
    }

    /// Takes the products of one of some generators, which [`reduce`](Self::reduce) makes a basis.
    #[inline(always)]
    pub(super) fn set_generator(&mut self, k: usize, products: &WordArray<W>) {
        (self.gram[k], self.coordinates[k]) = (array_of(|j| products[j].into()), unit_vector(k));
    }

    #[inline(always)]
    pub(super) fn sort(&mut self) {
        for k in 1..self.rank {
            self.sink(k);
        }
    }

    /// Moves a vector down past all longer ones, and returns its new place.
    #[inline(always)]
    pub(super) fn sink(&mut self, k: usize) -> usize {
        let is_longer = |&j: &usize| self.gram[j][j] > self.gram[k][k];
        let place = k - (0..k).rev().take_while(is_longer).count();
        (place..k).rev().for_each(|j| self.swap(j, j + 1));
        place
    }

    #[inline(always)]
    fn swap(&mut self, i: usize, j: usize) {
        let (i, j) = (i % W, j % W);
        (self.gram[i], self.gram[j]) = (self.gram[j], self.gram[i]);
        (self.coordinates[i], self.coordinates[j]) = (self.coordinates[j], self.coordinates[i]);
        self.gram[..self.rank].iter_mut().for_each(|row| row.swap(i, j));
    }

    /// Finds the Gram-Schmidt data of one vector, given those of the earlier ones.
    #[inline(always)]
    pub(super) fn orthogonalise(&mut self, k: usize) {
        let (mut products, mut height) = (self.gram[k], self.gram[k][k]);
        for j in 0..k {
            let earlier = self.mu[j][..j].iter().zip(&products);
            products[j] = earlier.fold(products[j], |rest, (mu, product)| rest - mu * product);
            self.mu[k][j] = products[j] * self.reciprocals[j];
            height -= self.mu[k][j] * products[j];
        }
        (self.heights[k], self.reciprocals[k]) = (height, height.recip());
    }

    /// Sets the bound on coordinates, and returns whether the norms are within [`SEARCH_BITS`].
    /// By the backward error of Cholesky's method, a length is off by 33·2⁻⁵³·(Σ|xᵢ|·|bᵢ|)² at most.
    /// The bound keeps that below ¼.
    #[inline(always)]
    pub(super) fn measure(&mut self) -> bool {
        let norm = (0..self.rank).fold(1.0, |norm: f64, i| norm.max(self.gram[i][i]));
        self.largest_coordinate = (8e6 / (self.rank as f64 * norm.sqrt())).min(1e3);
        norm < f64::from(1 << SEARCH_BITS)
    }

    /// Whether a search can do without LLL, as far as one orthogonalised vector shows.
    #[inline(always)]
    pub(super) fn is_steep(&self, k: usize) -> bool {
        self.heights[k] > FLATTEST * self.gram[k][k]
    }

    /// Puts a short combination in place of a vector that has the factor ±1 in it. The caller knows
    /// that its products are exact.
    #[inline(always)]
    pub(super) fn replace(&mut self, k: usize, factors: &WordArray<W>) -> InWords<()> {
        let (mut image, support) = ([0.0; W], places(factors, |factor| factor != 0));
        for i in members(support) {
            image = array_of(|j| image[j] + f64::from(factors[i % W]) * self.gram[i % W][j]);
        }
        image[k] = members(support).map(|j| f64::from(factors[j % W]) * image[j % W]).sum();
        self.set_row(k, image);
        self.coordinates[k] = combination(factors, &self.coordinates);
        require(is_within(&self.coordinates[k], COORDINATE_BITS))
    }

    #[inline(always)]
    fn set_row(&mut self, k: usize, row: [f64; W]) {
        self.gram[k] = row;
        self.gram[..self.rank].iter_mut().zip(row).for_each(|(other, entry)| other[k] = entry);
    }

    /// LLL, with more than δ = 0.99 and |μ| ≤ 0.51 ask for. Vectors of norm 0 leave the basis, and
    /// their coordinates stay past its end.
    #[inline(never)]
    pub(super) fn reduce(&mut self) -> InWords<()> {
        on_this_cpu(
            #[inline(always)]
            || self.take_steps(),
        )
    }

    #[inline(always)]
    fn take_steps(&mut self) -> InWords<()> {
        const MOST_STEPS: usize = 1 << 15;
        let mut k = 0;
        for _ in 0..MOST_STEPS {
            if k == self.rank {
                return Ok(());
            }
            self.orthogonalise(k);
            let is_precise = self.gram[k][k] < f64::from(1 << SEARCH_BITS);
            if self.size_reduce(k)? && !is_precise {
                continue;
            }
            if self.gram[k][k] == 0.0 {
                self.swap(k, self.rank - 1);
                self.rank -= 1;
                continue;
            }
            let (mut place, mut height) = (k, self.heights[k]);
            while let Some(j) = place.checked_sub(1) {
                let raised = height + self.mu[k][j] * self.mu[k][j] * self.heights[j];
                if raised >= 0.995 * self.heights[j] {
                    break;
                }
                self.swap(j, place);
                (place, height) = (j, raised);
            }
            (self.mu[place], self.heights[place]) = (self.mu[k], height);
            (self.reciprocals[place], k) = (height.recip(), place + 1);
        }
        Err(Overflow)
    }

    /// Returns whether the vector changed.
    #[inline(always)]
    fn size_reduce(&mut self, k: usize) -> InWords<bool> {
        const LARGEST: f64 = (1_u64 << NORM_BITS) as f64;
        let mut has_changed = false;
        for j in (0..k).rev() {
            if self.mu[k][j].abs() <= 0.500_001 {
                continue;
            }
            let quotient = nearest(self.mu[k][j]);
            require(quotient * quotient * self.gram[j][j] < 2.0 * LARGEST)?;
            let mut row: [f64; W] = array_of(|i| self.gram[k][i] - quotient * self.gram[j][i]);
            row[k] -= quotient * row[j];
            require(row[k] < LARGEST)?;
            self.set_row(k, row);
            (0..j).for_each(|i| self.mu[k][i] -= quotient * self.mu[j][i]);
            self.mu[k][j] -= quotient;
            // A product that would wrap is cut short of that, and is still too large to pass.
            let (factor, other) = (to_word(-quotient.clamp(-1e5, 1e5)), self.coordinates[j]);
            add_multiple(&mut self.coordinates[k], factor, &other);
            require(is_within(&self.coordinates[k], COORDINATE_BITS))?;
            has_changed = true;
        }
        Ok(has_changed)
    }

    /// For a basis whose norms fit.
    #[inline(always)]
    pub(super) fn write_to(&self, rows: &mut Map<W>) {
        for (row, doubles) in rows.iter_mut().zip(&self.gram[..self.rank]) {
            *row = array_of(|j| to_word(doubles[j]));
        }
    }
}
