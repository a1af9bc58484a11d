//! Nguyen and Stehlé's L² algorithm: floating-point Gram-Schmidt over an exact Gram matrix.

use super::float::{Float, LANES};

/// Slightly stricter than the 0.99 and 0.51 that are promised, to leave room for rounding.
const DELTA: f64 = 0.9905;
const ETA: f64 = 0.501;

/// A row of μ is computed afresh once updates may have multiplied its error by this much.
const TOLERATED_ERROR: f64 = 1024.0;

/// A basis, known by its exact inner products. Vectors keep their index when they change places.
pub(super) trait Basis {
    type Float: Float;

    fn product(&self, a: usize, b: usize) -> Self::Float;

    /// Subtracts whole multiples of other vectors from `target`, or changes nothing and returns
    /// `None` if the result might not fit.
    fn subtract(&mut self, target: usize, multiples: &[(usize, Self::Float)]) -> Option<()>;
}

/// Returns the new order of the vectors, and whether they are reduced. They are not if the entries
/// or the precision ran out. `entry_bits` bounds the size of the entries at the start.
#[inline(always)]
pub(super) fn reduce<B: Basis>(basis: &mut B, rank: usize, entry_bits: u64) -> (Vec<usize>, bool) {
    let mut state = State::new(basis, rank, entry_bits);
    // The second pass trusts no updated row, and so confirms the result of the first.
    let is_reduced = state.run(TOLERATED_ERROR).and_then(|()| state.run(0.0)).is_some();
    (state.order, is_reduced)
}

pub(super) fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

struct State<'a, B: Basis> {
    basis: &'a mut B,
    /// The vector in each position.
    order: Vec<usize>,
    stride: usize,
    /// A row of Gram-Schmidt coefficients for each vector.
    mu: Vec<B::Float>,
    /// For each position, how many coefficients of its row are up to date.
    known: Vec<u32>,
    /// For each vector, a bound for the error of its row, in units of the error of a fresh row.
    error: Vec<f64>,
    /// The Gram-Schmidt norm in each position, and its reciprocal.
    norms: Vec<B::Float>,
    reciprocals: Vec<B::Float>,
    scratch: Vec<B::Float>,
    multiples: Vec<(usize, B::Float)>,
    entry_bits: u64,
}

impl<'a, B: Basis> State<'a, B> {
    #[inline(always)]
    fn new(basis: &'a mut B, rank: usize, entry_bits: u64) -> Self {
        let stride = padded(rank + 1);
        let zeros = |length| vec![B::Float::from_f64(0.0); length];
        Self {
            basis,
            order: (0..rank).collect(),
            stride,
            mu: zeros(rank * stride),
            known: vec![0; rank],
            error: vec![1.0; rank],
            norms: zeros(stride),
            reciprocals: zeros(stride),
            scratch: zeros(stride),
            multiples: Vec::with_capacity(rank),
            entry_bits,
        }
    }

    #[inline(always)]
    fn run(&mut self, tolerated_error: f64) -> Option<()> {
        let rank = self.order.len();
        self.known.fill(0);
        // Each exchange lowers the product of the leading minors by 1%, and that is at least 1.
        let mut steps_left = (rank as u64).pow(2).saturating_mul(80 * (self.entry_bits + 1));
        let mut k = 0;
        while k < rank {
            steps_left = steps_left.checked_sub(1)?;
            self.size_reduce(k, tolerated_error)?;
            k = self.insert(k)? + 1;
        }
        Some(())
    }

    /// Brings the row of μ in position k up to date from the exact inner products.
    #[inline(always)]
    fn complete_row(&mut self, k: usize) {
        let (vector, known) = (self.order[k], self.known[k] as usize);
        if known == 0 {
            self.error[vector] = 1.0;
        }
        let start = vector * self.stride;
        let zero = B::Float::from_f64(0.0);
        // Zeros past the end of a row let the loops run over whole chunks.
        self.mu[start + known..start + padded(k + 1)].fill(zero);
        let row = &self.mu[start..start + padded(k)];
        for ((product, &mu), &norm) in self.scratch.iter_mut().zip(row).zip(&self.norms) {
            *product = mu * norm;
        }
        for j in known..k {
            let other = self.order[j];
            let other_row = &self.mu[other * self.stride..][..padded(j)];
            let product =
                self.basis.product(vector, other) - B::Float::dot(other_row, &self.scratch);
            self.scratch[j] = product;
            self.mu[start + j] = product * self.reciprocals[j];
        }
        self.known[k] = k as u32;
    }

    #[inline(always)]
    fn size_reduce(&mut self, k: usize, tolerated_error: f64) -> Option<()> {
        let vector = self.order[k];
        // With enough precision, each round removes many bits from the coefficients.
        for _ in 0..self.entry_bits / 2 + 16 {
            self.complete_row(k);
            let row = &mut self.scratch[..padded(k)];
            row.copy_from_slice(&self.mu[vector * self.stride..][..padded(k)]);
            self.multiples.clear();
            let mut error = self.error[vector];
            for j in (0..k).rev() {
                if row[j].to_f64().abs() <= ETA {
                    continue;
                }
                let (other, multiple) = (self.order[j], row[j].nearest());
                row[j] = row[j] - multiple;
                B::Float::sub_multiple(row, multiple, &self.mu[other * self.stride..][..padded(j)]);
                error += multiple.to_f64().abs() * self.error[other];
                self.multiples.push((other, multiple));
            }
            if self.multiples.is_empty() {
                return Some(());
            }
            self.basis.subtract(vector, &self.multiples)?;
            if error <= tolerated_error {
                self.mu[vector * self.stride..][..padded(k)].copy_from_slice(row);
                self.error[vector] = error;
                return Some(());
            }
            self.known[k] = 0;
        }
        None
    }

    /// Moves the vector in position k down as far as Lovász's condition asks, and returns where.
    #[inline(always)]
    fn insert(&mut self, k: usize) -> Option<usize> {
        let vector = self.order[k];
        let row = &mut self.mu[vector * self.stride..][..self.stride];
        for ((product, &mu), &norm) in
            self.scratch.iter_mut().zip(&row[..padded(k)]).zip(&self.norms)
        {
            *product = mu * norm;
        }
        let mut norm =
            self.basis.product(vector, vector) - B::Float::dot(&row[..padded(k)], &self.scratch);
        let mut place = k;
        while place > 0 {
            let lower = norm + row[place - 1] * self.scratch[place - 1];
            if !(B::Float::from_f64(DELTA) * self.norms[place - 1] - lower).is_positive() {
                break;
            }
            (place, norm) = (place - 1, lower);
            self.order.swap(place, place + 1);
            row[place] = B::Float::from_f64(0.0);
        }
        if place == 0 {
            norm = self.basis.product(vector, vector);
        }
        if place < k {
            for known in &mut self.known[place..] {
                *known = (*known).min(place as u32);
            }
        }
        self.norms[place] = norm;
        self.reciprocals[place] = B::Float::from_f64(1.0) / norm;
        norm.is_positive().then_some(place)
    }
}
