//! Exact Gram-Schmidt data, by Bareiss's fraction-free elimination.
//!
//! It uses the symmetry and the zeros. A determinant by `linalg::fraction_free` takes 1.3 to 1.7
//! times as long in rank 8 to 10, and 4.6 times for A₂₀₀.

use rug::Integer;

use super::GramMatrix;
use crate::error::{GenError, Result};
use crate::interrupt;
use crate::limits::{self, MemoryCheck};
use crate::linalg::Triangle;

/// The factorisation G = Σ λⱼλⱼᵀ / (dⱼ·dⱼ₋₁), where dⱼ is the j-th leading minor.
pub(crate) struct Elimination {
    /// Below the diagonal, λᵢⱼ = dⱼ·μᵢⱼ. On it, the minors.
    pub(crate) lambda: Triangle<Integer>,
    /// The steps `(k, j, sign)`, meaning bₖ += sign·bⱼ, that were needed to avoid zero minors.
    /// There are none for a definite form.
    pub(crate) shears: Vec<(usize, usize, i32)>,
}

impl Elimination {
    pub(crate) fn of(gram: &GramMatrix) -> Result<Self> {
        Self::asking(gram, limits::check_memory)
    }

    pub(super) fn asking(gram: &GramMatrix, check_memory: MemoryCheck) -> Result<Self> {
        let n = gram.rank();
        check_memory(gram.triangle().bytes())?;
        let mut work = LazyElimination::new(gram);
        let mut shears = Vec::new();
        for k in 0..n {
            if work.entries[(k, k)].is_zero() {
                shears.push(work.shear(k)?);
            }
            work.eliminate(k, check_memory)?;
        }
        Ok(Self { lambda: work.entries, shears })
    }

    /// The minor of the first `size` rows and columns.
    pub(crate) fn minor(&self, size: usize) -> &Integer {
        if size == 0 { Integer::ONE } else { &self.lambda[(size - 1, size - 1)] }
    }

    pub(crate) fn into_minors(mut self) -> Vec<Integer> {
        (0..self.lambda.size()).map(|i| std::mem::take(&mut self.lambda[(i, i)])).collect()
    }
}

/// A step only rescales the entries that its pivot column does not meet. That is put off until they
/// are needed, so that a matrix with sparse Gram-Schmidt data costs about n² operations.
struct LazyElimination {
    entries: Triangle<Integer>,
    steps_done: Triangle<u16>,
    divisors: Vec<Integer>,
}

impl LazyElimination {
    fn new(gram: &GramMatrix) -> Self {
        Self {
            entries: gram.triangle().clone(),
            steps_done: Triangle::from_fn(gram.rank(), |_, _| 0),
            divisors: vec![Integer::from(1)],
        }
    }

    fn catch_up(&mut self, place: (usize, usize), step: usize) {
        let done = std::mem::replace(&mut self.steps_done[place], step as u16) as usize;
        let entry = &mut self.entries[place];
        if done != step && !entry.is_zero() {
            *entry *= &self.divisors[step];
            entry.div_exact_mut(&self.divisors[done]);
        }
    }

    /// Makes the k-th pivot non-zero by adding a later vector to the k-th.
    fn shear(&mut self, k: usize) -> Result<(usize, usize, i32)> {
        let n = self.entries.size();
        let j = (k + 1..n).find(|&j| !self.entries[(j, k)].is_zero()).ok_or(GenError::Singular)?;
        for i in k..n {
            self.catch_up((i, k), k);
            self.catch_up((i, j), k);
        }
        let (product, norm) = (&self.entries[(j, k)], &self.entries[(j, j)]);
        let opposed = !norm.is_zero() && product.is_negative() != norm.is_negative();
        let sign = if opposed { -1 } else { 1 };
        let pivot = Integer::from(product * (2 * sign)) + norm;
        for i in (0..n).filter(|&i| i != k) {
            let addend = Integer::from(&self.entries[(i, j)] * sign);
            self.entries[(i, k)] += addend;
        }
        self.entries[(k, k)] = pivot;
        Ok((k, j, sign))
    }

    fn eliminate(&mut self, k: usize, check_memory: MemoryCheck) -> Result<()> {
        interrupt::tally(self.entries.size() - k);
        self.catch_up((k, k), k);
        let pivot = self.entries[(k, k)].clone();
        let mut column = Vec::new();
        for i in k + 1..self.entries.size() {
            if !self.entries[(i, k)].is_zero() {
                self.catch_up((i, k), k);
                column.push((i, std::mem::take(&mut self.entries[(i, k)])));
            }
        }
        // An entry holds a product of two before it is divided.
        let longest = column
            .iter()
            .map(|(_, entry)| entry.as_limbs().len())
            .fold(pivot.as_limbs().len(), usize::max);
        let bytes = limits::integer_bytes(128 * longest as u64);
        check_memory((column.len() as u64 + 1) * bytes)?;
        for (index, (i, left)) in column.iter().enumerate() {
            interrupt::tally_big(index + 1, &pivot);
            check_memory((index as u64 + 1) * bytes)?;
            for (j, right) in &column[..=index] {
                self.catch_up((*i, *j), k);
                let entry = &mut self.entries[(*i, *j)];
                *entry *= &pivot;
                *entry -= left * right;
                entry.div_exact_mut(&self.divisors[k]);
                self.steps_done[(*i, *j)] += 1;
            }
        }
        for (i, entry) in column {
            self.entries[(i, k)] = entry;
        }
        self.divisors.push(pivot);
        Ok(())
    }
}
