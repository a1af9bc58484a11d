//! Schnorr and Euchner's reduction by deep insertions, for a basis that is not far from reduced.
//!
//! Only the Gram-Schmidt data are updated, in doubles, and the steps are recorded in words. They
//! decide how fast a search runs, and never what it finds.

use super::cholesky::{Cholesky, sub_multiple};
use super::vector::WordRows;
use crate::error::Result;
use crate::interrupt;

const DELTA: f64 = 0.99;
const ETA: f64 = 0.51;

/// A round ends after this many, so that the data can be computed afresh.
const EXCHANGES: usize = 1 << 12;

pub(crate) struct ReductionRound {
    /// The new basis on the old, unless nothing was to be done.
    pub(crate) basis: Option<WordRows>,
    pub(crate) is_finished: bool,
}

/// Moves vectors down by at most `depth` places, where 1 gives LLL.
pub(crate) fn round(data: &Cholesky, depth: usize) -> Result<ReductionRound> {
    let n = data.norms.len();
    let mut mu = vec![0.0; n * n];
    for (k, row) in mu.chunks_exact_mut(n).enumerate() {
        (0..k).for_each(|j| row[j] = data.upper[j * n + k]);
    }
    let mut state = Coefficients { norms: data.norms.clone(), mu, basis: None };
    let (mut k, mut done) = (1, 0);
    while k < n && done < EXCHANGES {
        interrupt::tally(n * n);
        state.size_reduce(k)?;
        let place = state.lowest_place(k, depth);
        (place..k).rev().for_each(|i| state.exchange(i));
        done += k - place;
        k = if place == k { k + 1 } else { place.max(1) };
    }
    Ok(ReductionRound { basis: state.basis, is_finished: k >= n })
}

struct Coefficients {
    norms: Vec<f64>,
    /// The coefficients of each vector, by rows.
    mu: Vec<f64>,
    basis: Option<WordRows>,
}

impl Coefficients {
    fn basis(&mut self) -> &mut WordRows {
        self.basis.get_or_insert_with(|| WordRows::identity(self.norms.len()))
    }

    fn size_reduce(&mut self, k: usize) -> Result<()> {
        let n = self.norms.len();
        for j in (0..k).rev() {
            let (earlier, row) = self.mu.split_at_mut(k * n);
            if row[j].abs() > ETA {
                let multiple = (row[j] + 0.5_f64.copysign(row[j])) as i64;
                sub_multiple(&mut row[..j], multiple as f64, &earlier[j * n..]);
                row[j] -= multiple as f64;
                self.basis().add_row(k, multiple.saturating_neg(), j)?;
            }
        }
        Ok(())
    }

    /// The first place within reach at which vector k would have a shorter projection.
    fn lowest_place(&self, k: usize, depth: usize) -> usize {
        let row = &self.mu[k * self.norms.len()..];
        let (mut projection, mut place) = (self.norms[k], k);
        for i in (k.saturating_sub(depth)..k).rev() {
            projection += row[i] * row[i] * self.norms[i];
            if projection < DELTA * self.norms[i] {
                place = i;
            }
        }
        place
    }

    /// Exchanges vectors i and i + 1.
    fn exchange(&mut self, i: usize) {
        let n = self.norms.len();
        let (row, rest) = self.mu[i * n..].split_at_mut(n);
        let (next, later) = rest.split_at_mut(n);
        let old = next[i];
        let norm = self.norms[i + 1] + old * old * self.norms[i];
        let ratio = self.norms[i] / norm;
        let new = old * ratio;
        (self.norms[i], self.norms[i + 1]) = (norm, self.norms[i + 1] * ratio);
        row[..i].swap_with_slice(&mut next[..i]);
        next[i] = new;
        for row in later.chunks_exact_mut(n) {
            let second = row[i] - old * row[i + 1];
            (row[i], row[i + 1]) = (row[i + 1] + new * second, second);
        }
        self.basis().swap(i, i + 1);
    }
}
