//! A zero of a form of any rank.
//!
//! From rank 4 the search is for a sublattice of rank 3 that has one, and whose determinant is a
//! prime times a small number. At each prime where the form has rank 3 or more, most sublattices
//! are isotropic. So only the other primes are sought, and the determinant is not factored.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::{Assign, Integer};

use super::invariants::anisotropic_rank;
use super::maximal::GrowingLattice;
use super::ternary;
use crate::arith::{Prime, bits, factor};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::Dense;
use crate::padic_local::local_symbol_after;
use crate::reduce::lll_with_transform;
use crate::sample::seeded;
use crate::support::Budget;
use crate::symbol::SquareClass;
use crate::witness::answer::{Obstruction, Solution};
use crate::witness::tools::{
    IntegerVector, Norm, add_multiple, degenerate_primes, factor_if_easy, primitive, sparse_vector,
    unit_vector, vector_of_sign,
};

/// A primitive vector of norm 0.
pub(crate) fn isotropic_vector(
    form: &GramMatrix,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Solution> {
    let (determinant, signature) = form.determinant_and_signature()?;
    if signature.is_definite() {
        return Ok(Solution::Impossible(Obstruction::Sign));
    }
    if let Some(vector) = zeros_in_planes(form).next() {
        return Ok(Solution::Found(vector));
    }
    if form.rank() == 2 {
        return Ok(Solution::Impossible(Obstruction::Prime(where_no_square(&-determinant))));
    }
    // A basis whose vectors are about as short as the determinant allows is left as it is.
    let (rank, content) = (form.rank() as u64, form.content());
    if content > 1 {
        return isotropic_vector(&form.divided(&content), known, budget);
    }
    if rank * form.entry_bits() <= bits(&determinant) + 4 * rank {
        return of_reduced(form, &determinant, known, budget);
    }
    let (reduced, transform) = lll_with_transform(form)?;
    let in_a_plane = zeros_in_planes(&reduced).next();
    let solution = match in_a_plane {
        Some(vector) => Solution::Found(vector),
        None => of_reduced(&reduced, &determinant, known, budget)?,
    };
    Ok(solution.map(|x| primitive(transform.apply(&x))))
}

/// The primitive zeros that have one coordinate, and then those that have two.
pub(crate) fn zeros_in_planes(form: &GramMatrix) -> impl Iterator<Item = IntegerVector> {
    let rank = form.rank();
    let on_axes = (0..rank).filter(|&i| form[(i, i)].is_zero()).map(move |i| unit_vector(rank, i));
    let mut square = Integer::new();
    let in_plane = move |(i, j, b): (usize, usize, &Integer)| {
        let (a, c) = (&form[(i, i)], &form[(j, j)]);
        square.assign(b * b);
        square -= a * c;
        (i != j && !a.is_zero() && square.is_perfect_square()).then(|| {
            let root = square.clone().sqrt();
            [root.clone(), -root].map(|root| {
                let mut vector = vec![Integer::new(); rank];
                (vector[i], vector[j]) = (root - b, a.clone());
                primitive(vector)
            })
        })
    };
    on_axes.chain(form.triangle().entries().filter_map(in_plane).flatten())
}

/// The least prime at which a positive number that is no square is none. Half of all primes will do.
fn where_no_square(number: &Integer) -> Prime {
    let is_square = |prime: &Prime| SquareClass::of(prime, number).is_square();
    let mut primes = std::iter::once(Prime::two()).chain(Prime::odd_words());
    primes.find(|prime| !is_square(prime)).unwrap_or_else(Prime::two)
}

fn of_reduced(
    form: &GramMatrix,
    determinant: &Integer,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Solution> {
    if form.rank() == 3 {
        let factors = factor(determinant, known)?;
        return ternary::isotropic_vector(form, determinant, factors.iter().map(|(p, _)| p));
    }
    let rng = &mut seeded(0);
    let primes = degenerate_primes(form, 3, determinant, known, rng)?;
    if form.rank() == 4 {
        for prime in primes.iter().filter(|prime| !prime.is_two()).chain([&Prime::two()]) {
            if anisotropic_rank(&local_symbol_after(form, prime, || Ok(()))?, determinant) == 4 {
                return Ok(Solution::Impossible(Obstruction::Prime(prime.clone())));
            }
        }
    }
    let mut lattice = GrowingLattice::of(form, determinant, determinant);
    primes.iter().try_for_each(|prime| lattice.maximise_at(prime))?;
    let mut basis = lattice.basis;
    if lattice.determinant != *determinant {
        basis.reduce()?;
    }
    let known = [&primes, known].concat();
    let zero = in_sublattices(&basis.form(), &known, rng, budget)?;
    Ok(Solution::Found(primitive(basis.vector(&zero))))
}

/// For an isotropic form that is maximal wherever its rank mod p is below 3.
fn in_sublattices(
    form: &GramMatrix,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<IntegerVector> {
    let rank = form.rank();
    // Small vectors may nearly all have one sign, so each sublattice is given one of a chosen sign.
    let mut opposed = Vec::new();
    for is_negative in [false, true] {
        let vector = vector_of_sign(form, is_negative)?;
        let missing_bits = form.entry_bits().saturating_sub(bits(&form.evaluate(&vector)?));
        opposed.push((vector, Integer::from(1) << (missing_bits / 2) as u32));
    }
    let mut attempt = 0;
    loop {
        attempt += 1;
        let mut vectors = Dense::collect(rank, (0..3).map(|_| sparse_vector(rank, attempt, rng)));
        let (signed, stretch) = &opposed[attempt % 2];
        if rng.random() {
            vectors[0].clone_from_slice(signed);
        } else {
            let multiple = stretch.clone() * rng.random_range(1..=2 + attempt.ilog2());
            add_multiple(&mut vectors[0], &multiple, signed);
        }
        let section = on_sparse_basis(form, &vectors);
        budget.spend_on_products(256 + 16 * rank as u64, &section[(0, 0)])?;
        if let Some(zero) = of_section(&section, known, budget)? {
            let vector = vectors.combination(&zero);
            if vector.iter().any(|x| !x.is_zero()) {
                return Ok(vector);
            }
        }
    }
}

/// In a time that depends on the coordinates that the vectors have, and not on the rank.
fn on_sparse_basis(form: &GramMatrix, vectors: &Dense<Integer>) -> GramMatrix {
    let is_used = |&j: &usize| vectors.across(j).any(|x| !x.is_zero());
    let used = Vec::from_iter((0..form.rank()).filter(is_used));
    let product = |x: &[Integer], y: &[Integer]| {
        let mut sum = Integer::new();
        for &i in used.iter().filter(|&&i| !x[i].is_zero()) {
            let mut image = Integer::new();
            used.iter().for_each(|&j| image += &form[(i, j)] * &y[j]);
            sum += image * &x[i];
        }
        sum
    };
    GramMatrix::from_fn(vectors.len(), |i, j| product(&vectors[i], &vectors[j]))
}

/// A zero of a form of rank 3, if there is one and it is easy to find.
fn of_section(
    form: &GramMatrix,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Option<IntegerVector>> {
    if let Some(zero) = zeros_in_planes(form).next() {
        return Ok(Some(zero));
    }
    let entry = |i, j| &form[(i, j)];
    let cofactor =
        |[i, j]: [usize; 2]| Integer::from(entry(0, i) * entry(1, j)) - entry(0, j) * entry(1, i);
    let minor = cofactor([0, 1]);
    let determinant =
        cofactor([1, 2]) * entry(2, 0) - cofactor([0, 2]) * entry(2, 1) + &minor * entry(2, 2);
    let is_definite = minor.is_positive() && determinant.cmp0() == entry(0, 0).cmp0();
    if determinant.is_zero() || is_definite {
        return Ok(None);
    }
    let Norm::Factored(factors) = factor_if_easy(&determinant, &-minor, known, budget)? else {
        return Ok(None);
    };
    match ternary::isotropic_vector(form, &determinant, factors.iter().map(|(p, _)| p))? {
        Solution::Found(zero) => Ok(Some(zero)),
        Solution::Impossible(_) => Ok(None),
    }
}
