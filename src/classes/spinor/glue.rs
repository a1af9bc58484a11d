//! The number whose square classes lead from the spinor genus of one form to that of another.
//!
//! Conway and Sloane (chapter 15, section 9) compare a rational isometry σ with a local one φ at
//! each prime. Here both come from one lattice, and nothing more is factored.
//!
//! Let U approximate φ: M → L, with det φ = 1, at the primes of 2·det. The pairs (x + Uy, y), with
//! x in L and y in the dual of M, make a unimodular lattice in L ⊕ M(−1). The graph of σ is an
//! isotropic sublattice of half its rank. Let X and Y hold the x and y of a basis of that.
//!
//! By Zassenhaus's formula, the spinor norm of ρ = −φ⁻¹σ is det((1 + ρ)/2), which is det(−X)/det Y
//! up to powers of the primes of 2·det. At every other prime, det Y is the index of L ∩ σM, and so
//! the spinor norm up to units. Multiplying through by |det Y| leaves det(−X)·sign(det Y).

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::FAILED;
use super::hyperbolic::HyperbolicPlanes;
use super::local::proper_isometry;
use crate::arith::{Modulus, bits};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::fraction_free::{self, determinant};
use crate::linalg::{Dense, Matrix, dot};
use crate::symbol::{Genus, LocalSymbol};

/// Half of all isotropic sublattices belong to an improper ρ, and most of the others will do.
const TRIES: usize = 256;

/// For two forms of a primitive genus that is not negative definite.
pub(super) fn spinor_operator(
    genus: &Genus,
    first: &GramMatrix,
    second: &GramMatrix,
) -> Result<Integer> {
    let locals = genus.local_symbols();
    let modulus =
        Modulus::new(locals.iter().map(|local| (local.prime().clone(), precision(local))))?;
    let glued = GluedPair::new(genus, first, second, &proper_isometry(first, second, &modulus)?)?;
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let planes = HyperbolicPlanes::of(&glued.form, rng)?;
    for _ in 0..TRIES {
        let graph = planes.random_isotropic_basis(rng);
        let (minus_x, y) = glued.coordinates(&graph);
        let number = determinant(minus_x);
        let is_known =
            |local: &LocalSymbol| local.prime().split(&number).1 <= most_valuation(local);
        if number.is_zero() || !locals.iter().all(is_known) {
            continue;
        }
        if !glued.form.on_basis(&graph).content().is_zero() {
            return Err(FAILED);
        }
        // Only an indefinite genus allows det Y = 0, and its kernel holds −1.
        return Ok(if determinant(y).is_negative() { -number } else { number });
    }
    Err(FAILED)
}

/// A valuation that det X passes less than once in 2¹² times. It is about the square of a random
/// Pfaffian, and the planes may add a factor 2 for each dimension.
fn most_valuation(local: &LocalSymbol) -> u32 {
    let from_frame = if local.prime().is_two() { local.rank() as u32 } else { 0 };
    from_frame + 2 * (12 / (bits(local.prime().value()) as u32 - 1))
}

/// The digits of U that fix the square class of such a det X. Lifting U to φ costs the level and at
/// most one digit more, and the dual basis costs the level again.
fn precision(local: &LocalSymbol) -> u32 {
    2 * local.level_exponent() + 1 + most_valuation(local) + local.prime().square_digits()
}

/// The unimodular lattice. Its basis is that of L, and then the (Uy, y) for the dual basis of M,
/// each shortened by a vector of L.
struct GluedPair {
    form: GramMatrix,
    /// Its columns are those vectors of L.
    shortening: Matrix,
}

impl GluedPair {
    fn new(genus: &Genus, first: &GramMatrix, second: &GramMatrix, u: &Matrix) -> Result<Self> {
        let (rank, level) = (genus.rank(), genus.level());
        // Both `dual` and `glue` are multiplied by the level, to be integral.
        let dual = scaled_inverse(second, &(genus.determinant().abs() / &level)).ok_or(FAILED)?;
        let mut glue = u.times(&dual).into_columns();
        let shorten = |entry: &mut Integer| {
            let quotient;
            (quotient, *entry) = std::mem::take(entry).div_rem_round(level.clone());
            quotient
        };
        let shortening = glue.iter_mut().map(|column| column.iter_mut().map(shorten));
        let shortening = Matrix::from_columns(Dense::collect(rank, shortening));
        let images: Vec<_> = glue.iter().map(|vector| first.apply(vector)).collect();
        let form = GramMatrix::from_fn(2 * rank, |i, j| {
            match (i.checked_sub(rank), j.checked_sub(rank)) {
                (None, _) => first[(i, j)].clone(),
                (Some(i), None) => images[i][j].clone() / &level,
                (Some(i), Some(j)) => (dot(&glue[i], &images[j]) / &level - &dual[(i, j)]) / &level,
            }
        });
        Ok(Self { form, shortening })
    }

    /// −X and Y, the latter on the dual basis.
    fn coordinates(&self, vectors: &Dense<Integer>) -> (Dense<Integer>, Dense<Integer>) {
        let rank = self.shortening.size();
        let minus_x = vectors.iter().map(|vector| {
            self.shortening
                .apply(&vector[rank..])
                .into_iter()
                .zip(vector)
                .map(|(moved, x)| moved - x)
        });
        let y = Dense::from_fn(rank, rank, |i, j| vectors[i][rank + j].clone());
        (Dense::collect(rank, minus_x), y)
    }
}

/// |det|·G⁻¹, divided by a divisor of its entries.
fn scaled_inverse(form: &GramMatrix, divisor: &Integer) -> Option<Matrix> {
    let rows = Matrix::from(form).into_columns();
    let mut columns = fraction_free::scaled_inverse(rows, 0..form.rank())?.1;
    columns.values_mut().iter_mut().for_each(|entry| entry.div_exact_mut(divisor));
    Some(Matrix::from_columns(columns))
}
