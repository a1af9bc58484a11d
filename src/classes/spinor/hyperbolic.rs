//! Isotropic sublattices of half the rank, in a unimodular lattice of signature (n, n).
//!
//! As in Simon's method for quadratic equations, a reduced basis of such a lattice has tiny
//! products, so that two of its vectors nearly always span an isotropic one.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::FAILED;
use crate::arith::nearest_quotient;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Triangle, sub_multiple};
use crate::reduce::lll_with_transform;

/// The most reductions in the search for one isotropic vector.
const TRIES: usize = 256;

type BigVector = Vec<Integer>;

/// Pairs of isotropic vectors with product 2, orthogonal to the other pairs. Together they span
/// the lattice at every odd prime.
pub(super) struct HyperbolicPlanes(Vec<[BigVector; 2]>);

impl HyperbolicPlanes {
    pub(super) fn of(form: &GramMatrix, rng: &mut ChaCha8Rng) -> Result<Self> {
        let vectors = Dense::identity(form.rank());
        let mut rest = Remainder { gram: form.triangle().clone(), vectors };
        let pairs = (0..form.rank() / 2).map(|_| {
            rest.put_isotropic_vector_last(rng)?;
            rest.split_off_plane().ok_or(FAILED)
        });
        pairs.collect::<Result<_>>().map(Self)
    }

    /// A basis of an isotropic sublattice of half the rank, primitive at every odd prime: one vector
    /// of each pair, plus an alternating matrix times the others.
    pub(super) fn random_isotropic_basis(&self, rng: &mut ChaCha8Rng) -> Dense<Integer> {
        let sides: Vec<bool> = self.0.iter().map(|_| rng.random()).collect();
        let vector = |i: usize, is_other: bool| &self.0[i][usize::from(sides[i] != is_other)];
        let chosen = (0..self.0.len()).map(|i| vector(i, false).iter().cloned());
        let mut basis = Dense::collect(2 * self.0.len(), chosen);
        for (i, j) in (0..self.0.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let factor = Integer::from(rng.random::<u16>());
            sub_multiple(&mut basis[i], &factor, vector(j, true));
            sub_multiple(&mut basis[j], &-factor, vector(i, true));
        }
        basis
    }
}

/// What is orthogonal to the planes found so far: a basis, and its Gram matrix.
struct Remainder {
    gram: Triangle<Integer>,
    vectors: Dense<Integer>,
}

impl Remainder {
    fn rank(&self) -> usize {
        self.vectors.len()
    }

    fn swap(&mut self, i: usize, j: usize) {
        self.gram.swap(i, j);
        self.vectors.swap(i, j);
    }

    /// `eᵢ −= factor · eⱼ`.
    fn subtract(&mut self, i: usize, factor: &Integer, j: usize) {
        if i != j && !factor.is_zero() {
            self.vectors.subtract(i, factor, j);
            self.gram.add_vector(i, j, |entry, other| entry.clone() - factor * other);
        }
    }

    fn reduce(&mut self) -> Result<()> {
        let (form, transform) = lll_with_transform(&GramMatrix::from_triangle(self.gram.clone()))?;
        self.vectors = self.vectors.combinations(transform.columns());
        self.gram = form.triangle().clone();
        Ok(())
    }

    fn put_isotropic_vector_last(&mut self, rng: &mut ChaCha8Rng) -> Result<()> {
        for _ in 0..TRIES {
            self.reduce()?;
            if let Some(index) = self.make_isotropic_vector() {
                self.swap(index, self.rank() - 1);
                return Ok(());
            }
            // Another basis has another majorant, and so reduces differently.
            for i in 0..self.rank() {
                let [j, k] = [(); 2].map(|()| rng.random_range(0..self.rank() as u32) as usize);
                self.subtract(i, Integer::ONE, j);
                self.swap(i, k);
            }
        }
        Err(FAILED)
    }

    /// The index of an isotropic basis vector, after a change within one plane if need be.
    fn make_isotropic_vector(&mut self) -> Option<usize> {
        let gram = &self.gram;
        if let Some(index) = (0..self.rank()).find(|&i| gram[(i, i)].is_zero()) {
            return Some(index);
        }
        let (i, j, mut x, mut y) =
            gram.entries().filter(|(i, j, _)| i != j).find_map(|(i, j, b)| {
                let square = b.clone().square() - &gram[(i, i)] * &gram[(j, j)];
                square.is_perfect_square().then(|| (i, j, square.sqrt() - b, gram[(i, i)].clone()))
            })?;
        // Euclid's algorithm keeps x·eᵢ + y·eⱼ the same isotropic vector.
        while !y.is_zero() {
            let quotient = nearest_quotient(&x, &y);
            x -= &quotient * &y;
            self.subtract(j, &-quotient, i);
            self.swap(i, j);
            std::mem::swap(&mut x, &mut y);
        }
        Some(i)
    }

    /// Removes the last vector v, which is isotropic, and a vector w with v·w = ±1.
    fn split_off_plane(&mut self) -> Option<[BigVector; 2]> {
        let (v, w) = (self.rank() - 1, self.rank() - 2);
        while self.gram.row(v)[..w].iter().any(|product| !product.is_zero()) {
            let linked = (0..v).filter(|&i| !self.gram[(v, i)].is_zero());
            let least = linked.min_by(|&i, &j| self.gram[(v, i)].cmp_abs(&self.gram[(v, j)]))?;
            self.swap(least, w);
            for i in 0..w {
                self.subtract(i, &nearest_quotient(&self.gram[(v, i)], &self.gram[(v, w)]), w);
            }
        }
        let sign = self.gram[(v, w)].to_i32().filter(|product| matches!(product, 1 | -1))?;
        for i in 0..w {
            self.subtract(i, &(self.gram[(w, i)].clone() * sign), v);
        }
        let (isotropic, mut partner) = (self.vectors.pop()?, self.vectors.pop()?);
        partner.iter_mut().for_each(|entry| *entry *= 2 * sign);
        sub_multiple(&mut partner, &self.gram[(w, w)], &isotropic);
        self.gram.pop_row();
        self.gram.pop_row();
        Some([isotropic, partner])
    }
}
