//! Isometries over Q, as isotropic sublattices of half the rank in L ⊕ M(−1).
//!
//! Let Γ be a unimodular lattice in that space which holds L and M. A maximal isotropic sublattice Λ
//! is the graph of an isometry if it meets neither. If it meets neither mod p, and they are
//! primitive in Γ, then that isometry takes M to L at p. A short Λ has a small denominator.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::flag::Subquotient;
use crate::arith::{Prime, bits, nearest_quotient};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, RationalMatrix, dot, fraction_free};
use crate::reduce;
use crate::support::Budget;
use crate::witness::tools::{IntegerVector, add_multiple, kernel_mod, sparse_vector, unit_vector};

const FAILED: GenError = GenError::Failed { task: "an isometry over Q" };

/// The lattice Γ, on a reduced basis.
pub(crate) struct SplitLattice {
    form: GramMatrix,
    majorant: GramMatrix,
    /// The part of each basis vector in the space of L, times `denominator`.
    in_first: Dense<Integer>,
    denominator: Integer,
    /// The products of each basis vector with the basis of L, and with that of M.
    products: [Dense<Integer>; 2],
    second: Matrix,
}

/// A basis of Λ, in the coordinates of Γ.
#[derive(Clone)]
pub(crate) struct Lagrangian<'a> {
    lattice: &'a SplitLattice,
    vectors: Dense<Integer>,
}

impl SplitLattice {
    /// The `basis` of Γ is multiplied by the `denominator`, and its coordinates are those on L and
    /// then those on M. Both forms should be reduced.
    pub(crate) fn new(
        [first, second]: [&GramMatrix; 2],
        basis: &Dense<Integer>,
        denominator: Integer,
    ) -> Result<Self> {
        let rank = first.rank();
        let sum = GramMatrix::orthogonal_sum([first, &-second.clone()].into_iter());
        let mut transform = Matrix::identity(2 * rank);
        let majorant = reduce::majorant_of(&sum)?.on_basis(basis);
        let majorant = reduce::positive(majorant, Some(&mut transform))?;
        let mut basis = basis.combinations(transform.columns());
        let form = sum.on_basis(&basis).divided(&denominator.clone().square());
        let mut products = Matrix::from(&sum).columns().combinations(&basis);
        products.values_mut().iter_mut().for_each(|entry| entry.div_exact_mut(&denominator));
        Ok(Self {
            form,
            majorant,
            in_first: basis.take(0..2 * rank, 0..rank),
            denominator,
            products: [0, rank].map(|start| products.take(0..2 * rank, start..start + rank)),
            second: Matrix::from(&-second.clone()),
        })
    }

    pub(crate) fn short_lagrangian(&self, budget: &mut Budget) -> Result<Lagrangian<'_>> {
        let vectors = Subquotient::of(&self.form, &self.majorant)?.exhaust(&[], budget)?;
        if 2 * vectors.len() != self.form.rank() {
            return Err(FAILED);
        }
        let mut lagrangian = Lagrangian { lattice: self, vectors };
        lagrangian.reduce()?;
        Ok(lagrangian)
    }
}

impl Lagrangian<'_> {
    /// Steps to neighbours until Λ meets L and M at none of these primes.
    pub(crate) fn make_transversal(
        &mut self,
        primes: &[Prime],
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<()> {
        let mut steps = 0;
        // A step that clears one prime spoils another with a chance of about 1/p.
        while let Some(prime) = self.prime_of_contact(primes, budget)? {
            // Two primes can hand one contact back and forth, until a blind step ends that.
            let is_blind = steps > self.vectors.len() + primes.len() && rng.random_ratio(1, 4);
            let w = if is_blind { None } else { self.separating_vector(prime, rng)? };
            if !w.is_some_and(|w| self.step_toward(&w)) {
                self.step_at_random(steps, rng);
            }
            steps += 1;
            if steps % 16 == 0 {
                self.reduce()?;
            }
        }
        Ok(())
    }

    fn prime_of_contact<'p>(
        &self,
        primes: &'p [Prime],
        budget: &mut Budget,
    ) -> Result<Option<&'p Prime>> {
        let (rank, products) = (self.vectors.len(), self.products_with(0));
        for prime in primes {
            let largest = products.values().iter().max_by_key(|x| bits(x)).unwrap_or(Integer::ONE);
            budget.spend_on_products(4096 + 8 * (rank as u64).pow(3), largest)?;
            if kernel_mod(prime, rank, |i, j| &products[j][i])?.len() > 0 {
                return Ok(Some(prime));
            }
        }
        Ok(None)
    }

    fn products_with(&self, side: usize) -> Dense<Integer> {
        self.lattice.products[side].combinations(&self.vectors)
    }

    /// A short w that is orthogonal mod p neither to a vector of Λ in L nor to one in M. A step
    /// toward it takes a dimension from both intersections.
    fn separating_vector(
        &self,
        prime: &Prime,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<IntegerVector>> {
        const ATTEMPTS: usize = 64;
        let (form, rank, p) = (&self.lattice.form, self.vectors.len(), prime.value());
        let mut duals = Vec::new();
        for products in [0, 1].map(|side| self.products_with(side)) {
            let kernel = kernel_mod(prime, rank, |i, j| &products[j][i])?.to_vectors();
            let Some(vector) = kernel.choose(rng) else { return Ok(None) };
            duals.push(form.apply(&self.vectors.combination(vector)));
        }
        let support =
            |dual: &IntegerVector| (0..2 * rank).filter(|&i| !dual[i].is_divisible(p)).collect();
        let supports: Vec<Vec<usize>> = duals.iter().map(support).collect();
        Ok((0..ATTEMPTS).find_map(|attempt| {
            let mut w = unit_vector(2 * rank, *supports[0].choose(rng)?);
            if attempt >= ATTEMPTS / 4 {
                w[*supports[1].choose(rng)?] += 1;
            }
            if attempt >= ATTEMPTS / 2 {
                w[rng.random_range(0..2 * rank as u32) as usize] += 1;
            }
            let is_separating = duals.iter().all(|dual| !dot(&w, dual).is_divisible(p));
            // A step toward a vector of odd norm changes nothing mod 2.
            let is_even = || dot(&w, &form.apply(&w)).is_even();
            (is_separating && (!prime.is_two() || is_even())).then_some(w)
        }))
    }

    pub(crate) fn step_at_random(&mut self, attempt: usize, rng: &mut ChaCha8Rng) {
        self.step_toward(&sparse_vector(self.vectors.width(), attempt, rng));
    }

    /// Passes to the other Lagrangian that holds the part of this one orthogonal to w. Nothing is
    /// done unless some vector e of this one has e·w = 1.
    fn step_toward(&mut self, w: &[Integer]) -> bool {
        let dual = self.lattice.form.apply(w);
        let mut products: IntegerVector =
            self.vectors.iter().map(|vector| dot(&dual, vector)).collect();
        let e = loop {
            let filled = Vec::from_iter((0..products.len()).filter(|&i| !products[i].is_zero()));
            let least = filled.iter().min_by(|&&i, &&j| products[i].cmp_abs(&products[j]));
            let Some(&least) = least else { return false };
            if filled.len() == 1 {
                break least;
            }
            for i in filled.into_iter().filter(|&i| i != least) {
                let quotient = nearest_quotient(&products[i], &products[least]);
                self.vectors.subtract(i, &quotient, least);
                let removed = quotient * &products[least];
                products[i] -= removed;
            }
        };
        if products[e].cmp_abs(Integer::ONE).is_ne() {
            return false;
        }
        let norm = -dot(w, &dual) * &products[e];
        let (of_e, of_w) = if norm.is_even() { (norm / 2, 1) } else { (norm, 2) };
        self.vectors[e].iter_mut().for_each(|entry| *entry *= &of_e);
        add_multiple(&mut self.vectors[e], &of_w.into(), w);
        true
    }

    fn reduce(&mut self) -> Result<()> {
        let mut transform = Matrix::identity(self.vectors.len());
        reduce::positive(self.lattice.majorant.on_basis(&self.vectors), Some(&mut transform))?;
        self.vectors = self.vectors.combinations(transform.columns());
        Ok(())
    }

    /// The isometry from M to the space of L of which this is the graph.
    pub(crate) fn isometry(&self) -> Result<RationalMatrix> {
        let SplitLattice { in_first, denominator, second, .. } = self.lattice;
        let rows = self.products_with(1).into_transposed();
        let (scale, inverse) =
            fraction_free::scaled_inverse(rows, 0..second.size()).ok_or(FAILED)?;
        let images = Matrix::from_columns(in_first.combinations(&self.vectors));
        let numerators = images.times(&Matrix::from_columns(inverse).times(second));
        Ok(RationalMatrix::in_lowest_terms(numerators, scale * denominator))
    }
}
