//! The isometry between two isotropic forms L and M, by making them neighbours.
//!
//! 1. Glue L and M(−1) to a unimodular lattice. A short isotropic sublattice there gives a rational
//!    isometry that takes M to an N-neighbour of L, for an N prime to 2·det. N is never factored.
//! 2. Let e be a zero of L, and d its divisibility. Reflections bring N to ±1 mod d.
//! 3. An Eichler transvection and a stretch along e carry that neighbour to L.
//!
//! The entries of the result are about as large as N, which is about √|det| times a constant for
//! each dimension.

use rug::Integer;

use super::cusp::Cusp;
use super::mirrors::Mirrors;
use crate::arith::{Modulus, Prime, nearest_quotient};
use crate::canonical::isometry_modulo;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, fraction_free};
use crate::sample::seeded;
use crate::support::Budget;
use crate::symbol::Genus;
use crate::witness::rational::graph::SplitLattice;

/// The forms are reduced, primitive and isometric, and `basis` is a cusp basis of the first.
pub(super) fn isometry(
    genus: &Genus,
    [first, second]: [&GramMatrix; 2],
    basis: &Matrix,
    budget: &mut Budget,
) -> Result<Matrix> {
    let rng = &mut seeded(0);
    let cusp = Cusp::new(first, basis)?;
    let mut mirrors = Mirrors::new(genus, first, cusp.divisibility())?;
    let lattice = glued(genus, first, second)?;
    // Each prime of N has a chance of about 1/p to spoil the last step, so the least are kept out.
    let mut primes =
        Vec::from_iter(genus.local_symbols().iter().map(|local| local.prime().clone()));
    primes.extend(Prime::odd_words().take(2).filter(|prime| genus.stored_at(prime).is_none()));
    let mut shortest = lattice.short_lagrangian(budget)?;
    shortest.make_transversal(&primes, rng, budget)?;
    let (mut graph, mut attempt) = (shortest.clone(), 0);
    loop {
        budget.spend(256 * (first.rank() as u64).pow(3) + (1 << 16))?;
        if let Some(map) = mirrors.adjust(graph.isometry()?, rng, budget)?
            && let Some(transform) = cusp.onto_lattice(&map)
        {
            return Ok(transform);
        }
        attempt += 1;
        graph = shortest.clone();
        (0..=attempt / 8).for_each(|_| graph.step_at_random(attempt, rng));
        graph.make_transversal(&primes, rng, budget)?;
    }
}

/// The pairs (x + Uy, y) for x in L and y in the dual of M, where U is near a local isometry at each
/// prime of the determinant.
fn glued(genus: &Genus, first: &GramMatrix, second: &GramMatrix) -> Result<SplitLattice> {
    const FAILED: GenError = GenError::Failed { task: "gluing two forms of one genus" };
    let (rank, level) = (genus.rank(), genus.level());
    if level == 1 {
        return SplitLattice::new([first, second], &Dense::identity(2 * rank), level);
    }
    let precise =
        |prime: &Prime, exponent: u32| (prime.clone(), 2 * exponent + prime.square_digits());
    let locals = genus.local_symbols().iter().filter(|local| local.level_exponent() > 0);
    let modulus = Modulus::new(locals.map(|local| precise(local.prime(), local.level_exponent())))?;
    let near = isometry_modulo(first, second, &modulus)?.ok_or(FAILED)?;
    let (scale, mut dual) =
        fraction_free::scaled_inverse(Matrix::from(second).into_columns(), 0..rank)
            .ok_or(FAILED)?;
    let excess = scale / &level;
    dual.values_mut().iter_mut().for_each(|entry| entry.div_exact_mut(&excess));
    let glue = near.columns().combinations(&dual);
    let glue = glue.map(|entry| entry - nearest_quotient(entry, &level) * &level).joined(dual);
    let own = |i: usize, j: usize| if i == j { level.clone() } else { Integer::new() };
    let mut basis = Dense::from_fn(rank, 2 * rank, own);
    glue.iter().for_each(|vector| basis.push(vector.iter().cloned()));
    SplitLattice::new([first, second], &basis, level)
}
