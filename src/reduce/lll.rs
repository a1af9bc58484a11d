//! Nguyen and Stehlé's L² algorithm: floating-point Gram-Schmidt over an exact Gram matrix.

use crate::arith::{Float, LANES};
use crate::interrupt;
use crate::linalg::Dense;

/// One run of the algorithm over the whole basis.
#[derive(Clone, Copy)]
struct PassParameters {
    delta: f64,
    eta: f64,
    /// A row of μ is computed afresh once updates may have multiplied its error by this much.
    tolerated_error: f64,
}

/// Trusts no updated row, and is stricter than the 0.99 and 0.51 that are promised, to leave room
/// for rounding.
const CAREFUL: PassParameters = PassParameters { delta: 0.9905, eta: 0.501, tolerated_error: 0.0 };
const QUICK: PassParameters = PassParameters { tolerated_error: 65_536.0, ..CAREFUL };

/// Lax bounds do most of the work in fewer steps. In high rank they would cost too much precision.
const LAX: PassParameters = PassParameters { delta: 0.7, eta: 0.65, ..QUICK };
const LAX_IN_HIGH_RANK: PassParameters = PassParameters { delta: 0.87, eta: 0.6, ..QUICK };
const HIGH_RANK: usize = 40;

/// How well a basis is to be reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Enough to keep the entries small, on the way to more work.
    Rough,
    Full,
}

/// A basis, known by its exact inner products. Vectors keep their index when they change places.
pub(super) trait ExactBasis {
    type Float: Float;

    /// How much of a row to work on, given that it is 0 from `used` on. In low rank a constant
    /// is faster, since the loops then unroll.
    fn width(used: usize) -> usize {
        used.next_multiple_of(LANES)
    }

    fn product(&self, a: usize, b: usize) -> Self::Float;

    /// Subtracts whole multiples of other vectors from `target`, or changes nothing and returns
    /// `None` if the result does not fit.
    fn subtract(&mut self, target: usize, multiples: &[(usize, Self::Float)]) -> Option<()>;
}

/// Returns the new order of the vectors, and whether they are reduced. They are not if the entries
/// or the precision ran out. `entry_bits` bounds the size of the entries at the start.
#[inline(always)]
pub(super) fn reduce<B: ExactBasis>(
    basis: &mut B,
    rank: usize,
    entry_bits: u64,
    effort: Effort,
) -> (Vec<usize>, bool) {
    let zeros = |length| vec![B::Float::from_f64(0.0); length];
    let mut state = LllState {
        basis,
        order: (0..rank).collect(),
        mu: Dense::filled(rank, B::width(rank), B::Float::from_f64(0.0)),
        known: vec![0; B::width(rank)],
        error: vec![1.0; rank],
        norms: zeros(B::width(rank)),
        reciprocals: zeros(rank),
        scratch: zeros(B::width(rank)),
        multiples: Vec::with_capacity(rank),
        entry_bits,
    };
    let mut is_reduced = true;
    for pass in [if rank < HIGH_RANK { LAX } else { LAX_IN_HIGH_RANK }, QUICK, CAREFUL] {
        if pass.tolerated_error == 0.0 {
            state.forget();
        } else if !is_reduced {
            continue;
        }
        is_reduced = state.run(pass).is_some();
        if is_reduced && effort == Effort::Rough {
            break;
        }
    }
    (state.order, is_reduced)
}

struct LllState<'a, B: ExactBasis> {
    basis: &'a mut B,
    /// The vector in each position.
    order: Vec<usize>,
    /// A row of Gram-Schmidt coefficients for each vector, which is 0 from its position on.
    mu: Dense<B::Float>,
    /// For each position, how many coefficients of its row are up to date.
    known: Vec<i32>,
    /// For each vector, a bound for the error of its row, in units of the error of a fresh row.
    error: Vec<f64>,
    /// The Gram-Schmidt norm in each position, and its reciprocal.
    norms: Vec<B::Float>,
    reciprocals: Vec<B::Float>,
    scratch: Vec<B::Float>,
    multiples: Vec<(usize, B::Float)>,
    entry_bits: u64,
}

impl<B: ExactBasis> LllState<'_, B> {
    /// Drops all that rounding errors may have reached.
    fn forget(&mut self) {
        self.known.fill(0);
        for numbers in [self.mu.values_mut(), &mut self.norms, &mut self.scratch] {
            numbers.fill(B::Float::from_f64(0.0));
        }
    }

    #[inline(always)]
    fn run(&mut self, pass: PassParameters) -> Option<()> {
        let rank = self.order.len();
        // Each exchange lowers the product of the leading minors by 1%, and that is at least 1.
        let mut steps_left = (rank as u64).pow(2).saturating_mul(80 * (self.entry_bits + 1));
        let mut k = 0;
        while k < rank {
            steps_left = steps_left.checked_sub(1)?;
            self.size_reduce(k, pass)?;
            k = self.insert(k, pass.delta)? + 1;
        }
        Some(())
    }

    /// Puts in `scratch` the products of the vector in position k with the Gram-Schmidt vectors.
    #[inline(always)]
    fn load_products(&mut self, k: usize) {
        let width = B::width(k);
        let factors = self.mu[self.order[k]][..width].iter().zip(&self.norms[..width]);
        for (product, (&mu, &norm)) in self.scratch[..width].iter_mut().zip(factors) {
            *product = mu * norm;
        }
    }

    /// Brings the row of μ in position k up to date from the exact inner products.
    #[inline(always)]
    fn complete_row(&mut self, k: usize) {
        let (vector, known) = (self.order[k], self.known[k] as usize);
        if known == 0 {
            self.error[vector] = 1.0;
        }
        self.load_products(k);
        for j in known..k {
            let (row, width) = (&self.mu[self.order[j]], B::width(j));
            let projection = B::Float::dot(&row[..width], &self.scratch[..width]);
            let product = self.basis.product(vector, self.order[j]) - projection;
            self.scratch[j] = product;
            self.mu[vector][j] = product * self.reciprocals[j];
        }
        self.known[k] = k as i32;
    }

    #[inline(always)]
    fn size_reduce(
        &mut self,
        k: usize,
        PassParameters { eta, tolerated_error, .. }: PassParameters,
    ) -> Option<()> {
        let vector = self.order[k];
        // With enough precision, each round removes many bits from the coefficients.
        for _ in 0..self.entry_bits / 2 + 16 {
            interrupt::tally(k * k);
            self.complete_row(k);
            self.multiples.clear();
            let mut error = self.error[vector];
            for j in (0..k).rev() {
                let mu = self.mu[vector][j];
                if mu.to_f64().abs() <= eta {
                    continue;
                }
                let (other, multiple, width) = (self.order[j], mu.nearest(), B::width(j));
                let [row, source] = self.mu.pair_mut(vector, other)?;
                B::Float::sub_multiple(&mut row[..width], multiple, &source[..width]);
                row[j] = mu - multiple;
                error += multiple.to_f64().abs() * self.error[other];
                self.multiples.push((other, multiple));
            }
            if self.multiples.is_empty() {
                return Some(());
            }
            self.basis.subtract(vector, &self.multiples)?;
            if error <= tolerated_error {
                self.error[vector] = error;
                return Some(());
            }
            self.known[k] = 0;
        }
        None
    }

    /// Moves the vector in position k down as far as Lovász's condition asks, and returns where.
    #[inline(always)]
    fn insert(&mut self, k: usize, delta: f64) -> Option<usize> {
        self.load_products(k);
        let (vector, width) = (self.order[k], B::width(k));
        let (row, products) = (&mut self.mu[vector][..width], &self.scratch[..width]);
        let mut norm = self.basis.product(vector, vector) - B::Float::dot(row, products);
        let mut place = k;
        while place > 0 {
            let lower = norm + row[place - 1] * products[place - 1];
            if !(B::Float::from_f64(delta) * self.norms[place - 1] - lower).is_positive() {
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
            // No position before `place` knows more than that anyway.
            for known in &mut self.known[..B::width(self.order.len())] {
                *known = (*known).min(place as i32);
            }
        }
        self.norms[place] = norm;
        self.reciprocals[place] = B::Float::from_f64(1.0) / norm;
        norm.is_positive().then_some(place)
    }
}
