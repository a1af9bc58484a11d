//! Equivalence over Q.

use std::fmt;

use rug::Integer;

use super::graph::SplitLattice;
use super::maximal::GrowingLattice;
use crate::arith::Prime;
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Matrix, RationalMatrix, fraction_free};
use crate::recognise::genus_of;
use crate::sample::seeded;
use crate::symbol::Genus;
use crate::witness::tools::{TrackedBasis, budget};

/// The answer of [`rational_isometry`]. Either one is certain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RationalIsometry {
    /// This U has Uᵀ·`from`·U = `to`.
    Found(RationalMatrix),
    /// The forms differ in this invariant.
    Impossible(RationalInvariant),
}

/// The invariants that together decide equivalence over Q, by Hasse and Minkowski's theorem.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RationalInvariant {
    /// The number of variables.
    Rank,
    /// The numbers of positive and of negative eigenvalues.
    Signature,
    /// The determinant, up to squares.
    Determinant,
    /// The [Hasse invariant](crate::witness::hasse_invariant) at this prime.
    Hasse(Prime),
}

impl fmt::Display for RationalInvariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rank => f.write_str("the rank"),
            Self::Signature => f.write_str("the signature"),
            Self::Determinant => f.write_str("the determinant up to squares"),
            Self::Hasse(prime) => {
                write!(f, "the Hasse invariant at {}", Abbreviated(prime.value()))
            }
        }
    }
}

/// The first invariant in which two forms differ, or `None` if they are equivalent over Q.
///
/// ```
/// use qfgen::witness::{RationalInvariant, rational_difference};
///
/// let difference = rational_difference(&"[1 0; 0 1]".parse()?, &"A2".parse()?, &[])?;
/// assert_eq!(difference, Some(RationalInvariant::Determinant));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`Genus::of`].
pub fn rational_difference(
    from: &GramMatrix,
    to: &GramMatrix,
    primes: &[Prime],
) -> Result<Option<RationalInvariant>> {
    Ok(compare(from, to, primes)?.err())
}

/// The primes of twice the determinants if the forms are equivalent.
fn compare(
    from: &GramMatrix,
    to: &GramMatrix,
    known: &[Prime],
) -> Result<Result<Vec<Prime>, RationalInvariant>> {
    let (first, second) = (from.determinant_and_signature()?, to.determinant_and_signature()?);
    if from.rank() != to.rank() {
        return Ok(Err(RationalInvariant::Rank));
    } else if first.1 != second.1 {
        return Ok(Err(RationalInvariant::Signature));
    } else if !(first.0 * second.0).is_perfect_square() {
        return Ok(Err(RationalInvariant::Determinant));
    }
    let primes_of = |genus: &Genus| -> Vec<Prime> {
        genus.local_symbols().iter().map(|local| local.prime().clone()).collect()
    };
    let first = genus_of(from, known)?;
    let second = genus_of(to, &[&primes_of(&first), known].concat())?;
    let mut primes = [primes_of(&first), primes_of(&second)].concat();
    primes.sort_unstable();
    primes.dedup();
    let invariant = |genus: &Genus, prime: &Prime| genus.local_symbol(prime).hasse_invariant();
    // The primes that differ are even in number, and an odd one tells more than 2.
    match primes.iter().rev().find(|prime| invariant(&first, prime) != invariant(&second, prime)) {
        Some(prime) => Ok(Err(RationalInvariant::Hasse(prime.clone()))),
        None => Ok(Ok(primes)),
    }
}

/// A rational matrix U with Uᵀ·`from`·U = `to`, or the invariant that rules it out.
///
/// ```
/// use qfgen::witness::{RationalInvariant, RationalIsometry, rational_isometry};
/// use qfgen::{GramMatrix, Prime};
///
/// let ones = GramMatrix::parse("[1 0; 0 1]")?;
/// let answer = rational_isometry(&"[5 0; 0 5]".parse()?, &ones, &[])?;
/// assert!(matches!(answer, RationalIsometry::Found(map) if *map.denominator() == 5));
///
/// let answer = rational_isometry(&"[7 0; 0 7]".parse()?, &ones, &[])?;
/// assert_eq!(answer, RationalIsometry::Impossible(RationalInvariant::Hasse(Prime::new(7)?)));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`Genus::of`], and [`GenError::Limit`] past [`limits::WITNESS_RANK`] or
/// [`limits::WITNESS_STEPS`]. [`rational_difference`] gives the verdict without those limits.
pub fn rational_isometry(
    from: &GramMatrix,
    to: &GramMatrix,
    primes: &[Prime],
) -> Result<RationalIsometry> {
    let primes = match compare(from, to, primes)? {
        Ok(primes) => primes,
        Err(invariant) => return Ok(RationalIsometry::Impossible(invariant)),
    };
    if from == to {
        return Ok(RationalIsometry::Found(Matrix::identity(from.rank()).into()));
    }
    limits::check_witness_rank(from.rank())?;
    let [first, second] = [maximal(from, &primes)?, maximal(to, &primes)?];
    let between = between_maximal([&first.0.form(), &second.0.form()], &primes)?;
    let rows = second.0.vectors.into_transposed();
    let (scale, inverse) =
        fraction_free::scaled_inverse(rows, 0..to.rank()).ok_or(GenError::Singular)?;
    let inverse = Matrix::from_columns(inverse.map(|entry| Integer::from(entry * &second.1)));
    let numerators =
        Matrix::from_columns(first.0.vectors).times(between.numerators()).times(&inverse);
    let map = RationalMatrix::in_lowest_terms(numerators, scale * first.1 * between.denominator());
    if from.on_basis(map.numerators().columns()) != to.scaled(&map.denominator().clone().square()) {
        return Err(GenError::Failed { task: "an isometry over Q" });
    }
    Ok(RationalIsometry::Found(map))
}

/// A reduced basis of a maximal integral overlattice, and the denominator of its vectors.
fn maximal(form: &GramMatrix, primes: &[Prime]) -> Result<(TrackedBasis, Integer)> {
    let determinant = form.determinant();
    let denominator = determinant.clone().abs();
    let mut lattice = GrowingLattice::of(form, &determinant, &denominator);
    lattice.basis.reduce()?;
    primes.iter().try_for_each(|prime| lattice.maximise_at(prime))?;
    lattice.basis.reduce()?;
    Ok((lattice.basis, denominator))
}

/// A space with an isotropic subspace of half its rank has only unimodular maximal lattices.
fn between_maximal([first, second]: [&GramMatrix; 2], primes: &[Prime]) -> Result<RationalMatrix> {
    let sum = GramMatrix::orthogonal_sum([first, &-second.clone()].into_iter());
    let determinant = sum.determinant();
    let index = determinant.clone().abs().sqrt();
    let mut glued = GrowingLattice::of(&sum, &determinant, &index);
    primes.iter().try_for_each(|prime| glued.maximise_at(prime))?;
    let lattice = SplitLattice::new([first, second], &glued.basis.vectors, index)?;
    let budget = &mut budget();
    let mut graph = lattice.short_lagrangian(budget)?;
    // What meets neither form mod one prime meets neither over Q.
    let mut large = (1 << 30..).filter_map(Prime::from_word);
    let spare = large.find(|prime| !primes.contains(prime));
    graph.make_transversal(spare.as_slice(), &mut seeded(0), budget)?;
    graph.isometry()
}
