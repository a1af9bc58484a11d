//! Isotropic sublattices, built up one short vector at a time.

use rug::Integer;

use super::isotropic::{isotropic_vector, zeros_in_planes};
use crate::arith::{Prime, bits, nearest_quotient};
use crate::error::{GenError, Result};
use crate::gram::{Elimination, GramMatrix};
use crate::linalg::{Dense, Matrix, Triangle, dot};
use crate::support::Budget;
use crate::witness::answer::Solution;
use crate::witness::tools::{
    IntegerVector, TrackedBasis, budget, content, nearest_plane, subtract_in, unit_vector,
};
use crate::{limits, reduce};

/// The digits that a majorant keeps in its least entry.
const PRECISION: u64 = 30;

/// A basis of a maximal sublattice on which a form vanishes, as columns. It is primitive and
/// LLL-reduced, and has as many vectors as the [Witt index](crate::witness::witt_index), which may
/// be 0.
///
/// ```
/// use qfgen::{GramMatrix, witness};
///
/// let form = GramMatrix::parse("x^2 + y^2 - 13z^2 - 13w^2")?;
/// let basis = witness::maximal_isotropic_sublattice(&form, &[])?;
/// assert_eq!(form.transformed(&basis)?.to_string(), "[[0, 0], [0, 0]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`], [`GenError::Unfactored`], or [`GenError::Limit`] past
/// [`limits::WITNESS_RANK`] or [`limits::WITNESS_STEPS`].
pub fn maximal_isotropic_sublattice(form: &GramMatrix, primes: &[Prime]) -> Result<Matrix> {
    let rank = form.rank();
    if form.signature()?.is_definite() {
        return Ok(Matrix::from_columns(Dense::new(rank)));
    }
    limits::check_witness_rank(rank)?;
    let vectors =
        Subquotient::of(form, &reduce::majorant_of(form)?)?.exhaust(primes, &mut budget())?;
    let basis = Matrix::from_columns(vectors).saturation()?;
    if basis.size() > 0 && !form.on_basis(basis.columns()).content().is_zero() {
        return Err(GenError::Failed { task: "an isotropic sublattice" });
    }
    Ok(basis)
}

/// The lattice E^⊥/E for a primitive isotropic sublattice E, on a reduced basis.
///
/// It is reduced for the projection of one majorant. A fresh one at each step would drift, and the
/// vectors that are short for it would grow.
pub(crate) struct Subquotient {
    basis: TrackedBasis,
    majorant: Triangle<Integer>,
}

impl Subquotient {
    /// For E = 0.
    pub(crate) fn of(form: &GramMatrix, majorant: &GramMatrix) -> Result<Self> {
        let mut whole =
            Self { basis: TrackedBasis::of(form), majorant: majorant.triangle().clone() };
        whole.reduce()?;
        Ok(whole)
    }

    /// The vectors that E gains until it is maximal.
    pub(crate) fn exhaust(
        mut self,
        known: &[Prime],
        budget: &mut Budget,
    ) -> Result<Dense<Integer>> {
        let mut vectors = Dense::new(self.basis.vectors.width());
        while let Some(zero) = self.short_zero(known, budget)? {
            let [isotropic, _] = self.split_off(zero)?;
            vectors.push(isotropic);
        }
        Ok(vectors)
    }

    /// The one with the least divisibility and then the shortest, among those that are in sight.
    fn short_zero(&self, known: &[Prime], budget: &mut Budget) -> Result<Option<IntegerVector>> {
        if self.basis.rank() < 2 {
            return Ok(None);
        }
        budget.spend(16 * (self.basis.rank() as u64).pow(3))?;
        if let Some(zero) = self.plain_zero() {
            return Ok(Some(zero));
        }
        let form = self.basis.form();
        let length = |x: &IntegerVector| {
            let places = || (0..x.len()).filter(|&i| !x[i].is_zero());
            let pairs = places().flat_map(|i| places().map(move |j| (i, j)));
            pairs.map(|(i, j)| self.majorant[(i, j)].clone() * &x[i] * &x[j]).sum::<Integer>()
        };
        let mut zeros: Vec<_> = zeros_in_planes(&form).map(|x| (length(&x), x)).collect();
        zeros.sort_unstable();
        let mut best: Option<(Integer, IntegerVector)> = None;
        for (_, zero) in zeros {
            let divisibility = content(&form.apply(&zero));
            if divisibility == 1 {
                return Ok(Some(zero));
            }
            if best.as_ref().is_none_or(|(least, _)| divisibility < *least) {
                best = Some((divisibility, zero));
            }
        }
        Ok(match best {
            Some((_, zero)) => Some(zero),
            None => match isotropic_vector(&form, known, budget)? {
                Solution::Found(zero) => Some(zero),
                Solution::Impossible(_) => None,
            },
        })
    }

    /// The shortest zero among the basis vectors and their sums and differences, if its divisibility
    /// is 1. A unimodular lattice nearly always has one, and words find it soonest.
    fn plain_zero(&self) -> Option<IntegerVector> {
        let (gram, rank) = (&self.basis.gram, self.basis.rank());
        let word = |i: usize, j: usize| gram[(i, j)].to_i32().map(i64::from);
        let length = |i: usize, j: usize| self.majorant[(i, j)].to_f64();
        let mut zeros = Vec::new();
        for i in 0..rank {
            let norm = word(i, i)?;
            if norm == 0 {
                zeros.push((length(i, i), i, i, 0));
            }
            for j in 0..i {
                let (sum, product) = (norm + word(j, j)?, 2 * word(i, j)?);
                for sign in [1, -1].into_iter().filter(|&sign| sum + i64::from(sign) * product == 0)
                {
                    let cross = f64::from(2 * sign) * length(i, j);
                    zeros.push((length(i, i) + length(j, j) + cross, i, j, sign));
                }
            }
        }
        let (_, i, j, sign): (f64, usize, usize, i32) =
            zeros.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let products =
            Vec::from_iter((0..rank).map(|k| gram[(j, k)].clone() * sign + &gram[(i, k)]));
        let mut zero = unit_vector(rank, i);
        zero[j] += sign;
        (content(&products) == 1).then_some(zero)
    }

    /// Adds a primitive isotropic vector e to E. Returns e, and a w with the least product e·w.
    fn split_off(&mut self, mut zero: IntegerVector) -> Result<[IntegerVector; 2]> {
        let (e, w) = (self.basis.rank() - 1, self.basis.rank() - 2);
        // Euclid's algorithm on the coordinates, and then on the products with e.
        while let Some(least) = least_of(&zero) {
            self.swap(least, e);
            zero.swap(least, e);
            if zero[..e].iter().all(Integer::is_zero) {
                break;
            }
            for i in 0..e {
                let quotient = nearest_quotient(&zero[i], &zero[e]);
                let removed = Integer::from(&quotient * &zero[e]);
                zero[i] -= removed;
                self.subtract(e, &-quotient, i);
            }
        }
        while let Some(least) = least_of(&self.basis.gram.row(e)[..e]) {
            self.swap(least, w);
            if self.basis.gram.row(e)[..w].iter().all(Integer::is_zero) {
                break;
            }
            for i in 0..w {
                let gram = &self.basis.gram;
                self.subtract(i, &nearest_quotient(&gram[(e, i)], &gram[(e, w)]), w);
            }
        }
        for i in 0..w {
            self.subtract(i, &nearest_quotient(&self.majorant[(e, i)], &self.majorant[(e, e)]), e);
        }
        self.project_along_last();
        let pair = [(); 2].map(|()| {
            self.basis.gram.pop_row();
            self.basis.vectors.pop().unwrap_or_default()
        });
        self.majorant.pop_row();
        self.reduce()?;
        Ok(pair)
    }

    fn swap(&mut self, i: usize, j: usize) {
        self.basis.swap(i, j);
        self.majorant.swap(i, j);
    }

    fn subtract(&mut self, i: usize, factor: &Integer, j: usize) {
        if !factor.is_zero() {
            self.basis.subtract(i, factor, j);
            subtract_in(&mut self.majorant, i, factor, j);
        }
    }

    fn project_along_last(&mut self) {
        let mut products = self.majorant.pop_row();
        let length = products.pop().unwrap_or_default();
        for (i, left) in products.iter().enumerate() {
            for (entry, right) in self.majorant.row_mut(i).iter_mut().zip(&products) {
                *entry *= &length;
                *entry -= left * right;
            }
        }
        if bits(&length) >= PRECISION {
            self.drop_digits(PRECISION);
        }
    }

    /// Rounding moves an eigenvalue by less than the rank, so adding that keeps them positive.
    fn drop_digits(&mut self, digits: u64) {
        let rank = self.majorant.size();
        self.majorant.values_mut().iter_mut().for_each(|entry| *entry >>= digits as usize);
        (0..rank).for_each(|i| self.majorant[(i, i)] += rank);
    }

    fn reduce(&mut self) -> Result<()> {
        let rank = self.basis.rank();
        if rank == 0 {
            return Ok(());
        }
        let mut transform = Matrix::identity(rank);
        let majorant = GramMatrix::from_triangle(self.majorant.clone());
        self.majorant = reduce::positive(majorant, Some(&mut transform))?.triangle().clone();
        self.basis.change(&transform);
        let least = (0..rank).map(|i| bits(&self.majorant[(i, i)])).min().unwrap_or(0);
        if least > PRECISION {
            self.drop_digits(least - PRECISION);
        } else {
            let digits = (PRECISION - least) as usize;
            self.majorant.values_mut().iter_mut().for_each(|entry| *entry <<= digits);
        }
        Ok(())
    }
}

/// The place of the least entry that is not 0.
fn least_of(entries: &[Integer]) -> Option<usize> {
    let places = (0..entries.len()).filter(|&i| !entries[i].is_zero());
    places.min_by(|&i, &j| entries[i].cmp_abs(&entries[j]))
}

/// A short basis (e, k₁, …, kₙ₋₂, w) in which e is isotropic and orthogonal to all but w, with
/// e·w > 0. It is `None` if the form, which is indefinite, has no zero.
pub(crate) fn cusp_basis(
    form: &GramMatrix,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Option<Matrix>> {
    let majorant = reduce::majorant_of(form)?;
    let mut rest = Subquotient::of(form, &majorant)?;
    let Some(zero) = rest.short_zero(known, budget)? else { return Ok(None) };
    let [mut e, w] = rest.split_off(zero)?;
    if dot(&w, &form.apply(&e)).is_negative() {
        e.iter_mut().for_each(|entry| *entry *= -1);
    }
    let middle = rest.basis.vectors.to_vectors();
    let basis = Dense::collect(form.rank(), [e].into_iter().chain(middle).chain([w]));
    let data = Elimination::of(&majorant.on_basis(&basis))?;
    let rounded = (0..form.rank()).map(|k| basis.combination(&nearest_plane(&data, k, 1.into())));
    Ok(Some(Matrix::from_columns(Dense::collect(form.rank(), rounded))))
}
