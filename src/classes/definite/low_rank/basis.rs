//! One form on a basis that is being shortened, with its Gram-Schmidt data.
//!
//! The entries are integers, held exactly in doubles. Rounded numbers only choose the steps.

use super::form::{InWords, Overflow, SmallForm, WIDTH, WordArray, place, require};
use super::lanes::{NORM_BITS, nearest};

pub(super) type Doubles = [f64; WIDTH];

#[derive(Debug, Default)]
pub(super) struct WorkingBasis {
    pub(super) rank: usize,
    pub(super) gram: [Doubles; WIDTH],
    /// Row k has the coefficients μₖⱼ for j < k.
    pub(super) mu: [Doubles; WIDTH],
    /// The norms of the orthogonalised vectors.
    pub(super) heights: Doubles,
    reciprocals: Doubles,
}

impl WorkingBasis {
    /// Takes the entries of a lower triangle, with norms within [`NORM_BITS`], by increasing norm.
    #[inline(always)]
    pub(super) fn load(&mut self, rank: usize, entry: impl Fn(usize) -> f64) {
        let order = by_norm(rank, |i| entry(place(i, i)));
        self.rank = rank;
        for i in 0..rank {
            for j in 0..=i {
                let (a, b, value) = (order[i] % WIDTH, order[j] % WIDTH, entry(place(i, j)));
                (self.gram[a][b], self.gram[b][a]) = (value, value);
            }
        }
    }

    pub(super) fn sort(&mut self) {
        for k in 1..self.rank {
            self.sink(k);
        }
    }

    /// Moves a vector down past all longer ones, and returns its new place.
    #[inline(always)]
    pub(super) fn sink(&mut self, mut k: usize) -> usize {
        while k > 0 && self.gram[k - 1][k - 1] > self.gram[k][k] {
            self.swap_down(k);
            k -= 1;
        }
        k
    }

    #[inline(always)]
    fn swap_down(&mut self, k: usize) {
        self.gram.swap(k - 1, k);
        self.gram[..self.rank].iter_mut().for_each(|row| row.swap(k - 1, k));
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

    /// Puts a combination of the first `count` vectors in place of one that has the factor ±1 in
    /// it. The caller knows that its products are exact.
    #[inline(always)]
    pub(super) fn replace(&mut self, k: usize, factors: &WordArray, count: usize) {
        let mut image = [0.0; WIDTH];
        for (row, &factor) in self.gram[..count].iter().zip(factors) {
            (0..WIDTH).for_each(|j| image[j] += f64::from(factor) * row[j]);
        }
        image[k] = (0..count).map(|j| f64::from(factors[j]) * image[j]).sum();
        self.set_row(k, image);
    }

    #[inline(always)]
    fn set_row(&mut self, k: usize, row: Doubles) {
        self.gram[k] = row;
        (0..self.rank).for_each(|j| self.gram[j][k] = row[j]);
    }

    /// LLL, with more than δ = 0.99 and |μ| ≤ 0.51 ask for.
    pub(super) fn reduce(&mut self) -> InWords<()> {
        const MOST_STEPS: usize = 1 << 14;
        let mut k = 0;
        for _ in 0..MOST_STEPS {
            if k == self.rank {
                return Ok(());
            }
            self.orthogonalise(k);
            if self.size_reduce(k)? {
                continue;
            }
            let wanted = |j: usize| (0.995 - self.mu[k][j].powi(2)) * self.heights[j];
            if k > 0 && self.heights[k] < wanted(k - 1) {
                self.swap_down(k);
                k -= 1;
            } else {
                k += 1;
            }
        }
        Err(Overflow)
    }

    /// Returns whether the vector changed.
    fn size_reduce(&mut self, k: usize) -> InWords<bool> {
        const LARGEST: f64 = (1_u64 << NORM_BITS) as f64;
        let mut has_changed = false;
        for j in (0..k).rev() {
            if self.mu[k][j].abs() <= 0.500_001 {
                continue;
            }
            let (quotient, mut row) = (nearest(self.mu[k][j]), self.gram[k]);
            require(quotient * quotient * self.gram[j][j] < 2.0 * LARGEST)?;
            (0..WIDTH).for_each(|i| row[i] -= quotient * self.gram[j][i]);
            row[k] -= quotient * row[j];
            require(row[k] < LARGEST)?;
            self.set_row(k, row);
            (0..j).for_each(|i| self.mu[k][i] -= quotient * self.mu[j][i]);
            has_changed = true;
        }
        Ok(has_changed)
    }

    /// For a basis whose norms fit.
    #[inline(always)]
    pub(super) fn write_to(&self, form: &mut SmallForm) {
        (form.rank, form.largest) = (self.rank, 0);
        for (i, (row, doubles)) in form.rows.iter_mut().zip(&self.gram[..self.rank]).enumerate() {
            (0..WIDTH).for_each(|j| row[j] = to_word(doubles[j]));
            form.largest = form.largest.max(row[i]);
        }
    }
}

/// A whole number that fits. A cast would saturate, which does not vectorise.
#[inline(always)]
pub(super) fn to_word(whole: f64) -> i32 {
    (whole + (3_u64 << 51) as f64).to_bits() as i32
}

/// The place of each basis vector in the order of their norms.
#[inline(always)]
fn by_norm(rank: usize, norm: impl Fn(usize) -> f64) -> [usize; WIDTH] {
    let mut places = [0; WIDTH];
    for i in 0..rank {
        for j in 0..i {
            let is_shorter = usize::from(norm(i) < norm(j));
            (places[i], places[j]) = (places[i] + 1 - is_shorter, places[j] + is_shorter);
        }
    }
    places
}
