//! The equation Q(x) = t.

mod binary;
mod definite;
mod indefinite;
mod local;
mod quadric;
mod section;
mod spinor;

use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use self::binary::Reach;
use self::quadric::Quadric;
use super::answer::{Obstruction, Solution};
use super::rational::isotropic::isotropic_vector;
use super::rational::value::homogeneous_solution;
use super::tools::{
    IntegerVector, briefly, budget, content, degenerate_primes, sparse_vector, vector_of_sign,
};
use crate::arith::{Factoring, Prime, bits, factor};
use crate::error::{GenError, Result};
use crate::find_t::is_represented_by;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::Dense;
use crate::padic_local::{VectorCondition, local_symbol_after};
use crate::sample::seeded;
use crate::support::Budget;

pub(super) use self::binary::each_primitive_solution;

/// Integers x, not all 0, with Q(x) = `value`, or the reason why there are none. For the value 0 the
/// vector is primitive.
///
/// ```
/// use qfgen::witness::{Obstruction, Solution, solve};
/// use qfgen::{GramMatrix, Prime};
///
/// let squares = GramMatrix::parse("x^2 + y^2 + z^2")?;
/// let solution = solve(&squares, 1_000_000_000_000_001_u64, &[])?;
/// assert_eq!(squares.evaluate(solution.vector().expect("1 mod 8"))?, 1_000_000_000_000_001_u64);
/// assert_eq!(solve(&squares, 28, &[])?, Solution::Impossible(Obstruction::Prime(Prime::two())));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`]; [`GenError::Unfactored`], mostly for the value in rank 2 and for the
/// determinant in rank 3; or [`GenError::Limit`] past [`limits::WITNESS_STEPS`] or
/// [`limits::MODULUS_BITS`] in the value.
pub fn solve(form: &GramMatrix, value: impl Into<Integer>, primes: &[Prime]) -> Result<Solution> {
    Equation { form, value: &value.into(), is_primitive: false, known: primes }.solve(&mut budget())
}

/// [`solve`] in integers without a common factor.
///
/// ```
/// use qfgen::witness::{solve, solve_primitively};
///
/// let form = "x^2 + y^2".parse()?;
/// assert!(solve(&form, 45, &[])?.vector().is_some());
/// assert!(solve_primitively(&form, 45, &[])?.vector().is_none());
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`solve`].
pub fn solve_primitively(
    form: &GramMatrix,
    value: impl Into<Integer>,
    primes: &[Prime],
) -> Result<Solution> {
    primitive_solution(form, &value.into(), primes, &mut budget())
}

pub(super) fn primitive_solution(
    form: &GramMatrix,
    value: &Integer,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Solution> {
    Equation { form, value, is_primitive: true, known }.solve(budget)
}

/// [`solve`] in fractions.
///
/// ```
/// use qfgen::witness::{solve, solve_rationally};
///
/// let form = "x^2 - 34y^2".parse()?;
/// assert!(solve(&form, -1, &[])?.vector().is_none());
/// let solution = solve_rationally(&form, -1, &[])?;
/// let [x, y] = solution.vector().expect("5/3 and 1/3") else { unreachable!() };
/// assert_eq!(x.clone().square() - y.clone().square() * 34, -1);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`solve`].
pub fn solve_rationally(
    form: &GramMatrix,
    value: impl Into<Rational>,
    primes: &[Prime],
) -> Result<Solution<Rational>> {
    let value = value.into();
    check_value_bits(bits(value.numer()) + bits(value.denom()))?;
    if value.is_zero() {
        return Ok(solve(form, 0, primes)?.map(|x| x.into_iter().map(Into::into).collect()));
    }
    let mut x = match homogeneous_solution(form, &value, primes, &mut budget())? {
        Solution::Found(x) => x,
        Solution::Impossible(obstruction) => return Ok(Solution::Impossible(obstruction)),
    };
    let denominator = x.pop().filter(|last| !last.is_zero()).ok_or(UNSOLVED)?;
    if form.evaluate(&x)? != value * denominator.clone().square() {
        return Err(UNSOLVED);
    }
    Ok(Solution::Found(x.into_iter().map(|entry| (entry, &denominator).into()).collect()))
}

const UNSOLVED: GenError = GenError::Failed { task: "solving an equation" };

fn check_value_bits(bits: u64) -> Result<()> {
    limits::check("the number of bits in the value", bits, limits::MODULUS_BITS)
}

struct Equation<'a> {
    form: &'a GramMatrix,
    value: &'a Integer,
    is_primitive: bool,
    known: &'a [Prime],
}

impl Equation<'_> {
    fn solve(&self, budget: &mut Budget) -> Result<Solution> {
        check_value_bits(bits(self.value))?;
        let solution = match self.value.is_zero() {
            true => isotropic_vector(self.form, self.known, budget)?,
            false => self.with_nonzero_value(budget)?,
        };
        let is_right = |x: &[Integer]| {
            let is_primitive = self.is_primitive || self.value.is_zero();
            self.form.evaluate(x).as_ref() == Ok(self.value) && (!is_primitive || content(x) == 1)
        };
        if solution.vector().is_none_or(is_right) { Ok(solution) } else { Err(UNSOLVED) }
    }

    fn with_nonzero_value(&self, budget: &mut Budget) -> Result<Solution> {
        if self.form.rank() == 2
            && let Some(solution) = binary::words::solve(self.form, self.value, self.known)
        {
            return Ok(solution);
        }
        let (determinant, signature) = self.form.determinant_and_signature()?;
        let of_that_sign = if *self.value < 0 { signature.negative } else { signature.positive };
        if of_that_sign == 0 {
            return Ok(Solution::Impossible(Obstruction::Sign));
        }
        if self.form.rank() <= 2 {
            return self.in_low_rank(&determinant, budget);
        }
        // A form of rank 2 mod p takes every unit there, and one of rank 3 every number.
        let rng = &mut seeded(0);
        let shared = determinant.clone().gcd(self.value);
        let mut primes = degenerate_primes(self.form, 2, &determinant, self.known, rng)?;
        primes.extend(degenerate_primes(self.form, 3, &shared, self.known, rng)?);
        primes.push(Prime::two());
        primes.sort_unstable();
        primes.dedup();
        if let Some(obstruction) = self.obstruction_among(&primes)? {
            return Ok(Solution::Impossible(obstruction));
        }
        if self.form.rank() > limits::WITNESS_RANK {
            if let Some(x) = self.in_a_sublattice(signature.is_definite(), rng)? {
                return Ok(Solution::Found(x));
            } else if !signature.is_definite() {
                limits::check_witness_rank(self.form.rank())?;
            }
        }
        let mut quadric = Quadric::new(self.form, self.value, self.is_primitive).ok_or(UNSOLVED)?;
        let known = [&primes, self.known].concat();
        if self.form.rank() == 3 && !spinor::narrow(&mut quadric, &known, rng, budget)? {
            return Ok(Solution::Impossible(Obstruction::SpinorException));
        }
        primes.iter().try_for_each(|prime| quadric.descend_while_forced(prime, budget))?;
        quadric.reduce()?;
        Ok(found_or_finished(match signature.is_definite() {
            true => definite::solve(quadric, &known, budget)?,
            false => Some(indefinite::solve(&quadric, &known, rng, budget)?),
        }))
    }

    /// In a very high rank, a few dimensions nearly always have a solution.
    fn in_a_sublattice(
        &self,
        is_definite: bool,
        rng: &mut ChaCha8Rng,
    ) -> Result<Option<IntegerVector>> {
        const RANK: usize = 12;
        const ATTEMPTS: u64 = 8;
        let rank = self.form.rank();
        let signs = [false, true].into_iter().filter(|_| !is_definite);
        let opposed =
            signs.map(|sign| vector_of_sign(self.form, sign)).collect::<Result<Vec<_>>>()?;
        for attempt in 0..ATTEMPTS {
            // The later sublattices have a share of every coordinate.
            let others = (0..RANK).map(|_| sparse_vector(rank, (attempt as usize).pow(8), rng));
            let basis = Dense::collect(rank, opposed.iter().cloned().chain(others));
            let form = &self.form.on_basis(&basis);
            let solve = |budget: &mut Budget| Equation { form, ..*self }.solve(budget);
            if let Ok(Some(Solution::Found(x))) = briefly(limits::WITNESS_STEPS / ATTEMPTS, solve) {
                let x = basis.combination(&x);
                if !self.is_primitive || content(&x) == 1 {
                    return Ok(Some(x));
                }
            }
        }
        Ok(None)
    }

    /// The search needs no primes of the determinant, so they are sought only to explain a failure.
    fn in_low_rank(&self, determinant: &Integer, budget: &mut Budget) -> Result<Solution> {
        let outcome = match self.form.rank() {
            1 => Ok(self.in_rank_one()),
            _ => self.in_rank_two(budget),
        };
        if let Ok(Some(x)) = outcome {
            return Ok(Solution::Found(x));
        }
        let mut primes = vec![Prime::two()];
        for number in [determinant, self.value] {
            let factoring = Factoring::new(number, self.known);
            if factoring.is_complete() {
                primes.extend(factoring.finish()?.into_iter().map(|(prime, _)| prime));
            } else {
                let small = Prime::for_trial_division().filter(|&p| number.is_divisible_u(p));
                primes.extend(small.filter_map(|p| Prime::from_word(p.into())));
                primes.extend(self.known.iter().cloned());
            }
        }
        primes.sort_unstable();
        primes.dedup();
        // A hyperbolic plane takes every value.
        let is_plane = |prime: &Prime| {
            self.form.rank() == 2
                && !prime.is_two()
                && determinant.as_neg().jacobi(prime.value()) == 1
        };
        primes.retain(|prime| !is_plane(prime));
        match self.obstruction_among(&primes)? {
            Some(obstruction) => Ok(Solution::Impossible(obstruction)),
            None => outcome.map(found_or_finished),
        }
    }

    fn in_rank_one(&self) -> Option<IntegerVector> {
        let (square, remainder) = self.value.clone().div_rem(self.form[(0, 0)].clone());
        let is_allowed = square == 1 || (!self.is_primitive && square.is_perfect_square());
        (remainder.is_zero() && is_allowed).then(|| vec![square.sqrt()])
    }

    fn in_rank_two(&self, budget: &mut Budget) -> Result<Option<IntegerVector>> {
        let Some(quadric) = Quadric::new(self.form, self.value, self.is_primitive) else {
            return Ok(None);
        };
        let factors = factor(&quadric.value, self.known)?;
        let mut found = None;
        let mut keep = |x| {
            found = Some(x);
            true
        };
        binary::search(quadric, &factors, Reach::OneThatCounts, budget, &mut keep)?;
        Ok(found)
    }

    fn obstruction_among(&self, primes: &[Prime]) -> Result<Option<Obstruction>> {
        let condition =
            if self.is_primitive { VectorCondition::Primitive } else { VectorCondition::NonZero };
        for prime in primes {
            let local = local_symbol_after(self.form, prime, || Ok(()))?;
            if !is_represented_by(&local, self.value, condition)? {
                return Ok(Some(Obstruction::Prime(prime.clone())));
            }
        }
        Ok(None)
    }
}

fn found_or_finished(vector: Option<IntegerVector>) -> Solution {
    vector.map_or(Solution::Impossible(Obstruction::FinishedSearch), Solution::Found)
}
