//! Isometries of determinant 1 at all primes of 2·det at once.

use rug::Integer;

use super::FAILED;
use crate::arith::{Modulus, Prime};
use crate::canonical::local_isometry;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::fraction_free::determinant;
use crate::linalg::{Dense, Matrix, dot};

/// A matrix U with Uᵀ·`from`·U ≡ `to` mod q, which at each prime is close to an exact isometry of
/// determinant 1. The forms are primitive and in one genus, and q is past the determining precision.
pub(super) fn proper_isometry(
    from: &GramMatrix,
    to: &GramMatrix,
    modulus: &Modulus,
) -> Result<Matrix> {
    let rank = from.rank();
    let entries = modulus.join(rank * rank, |prime, precision| {
        let mut local = local_isometry(from, to, prime, precision)?.ok_or(FAILED)?;
        if !has_determinant_one(&local, prime) {
            local = local.times(&reflection(to, prime, precision).ok_or(FAILED)?);
        }
        Ok(Some(local.into_columns().into_values()))
    })?;
    Ok(Matrix::from_columns(Dense::from_entries(rank, rank, entries.ok_or(FAILED)?)))
}

/// The determinant is ±1, and the digits that fix a square class tell which.
fn has_determinant_one(isometry: &Matrix, prime: &Prime) -> bool {
    let modulus = prime.power(prime.square_digits());
    let leading = isometry.columns().map(|entry| Integer::from(entry % &modulus));
    determinant(leading).is_congruent(Integer::ONE, &modulus)
}

/// An automorphism of determinant −1 mod pᵏ, of a primitive form: the reflection in a vector whose
/// norm is a unit, or twice a unit if the form is even. Some eᵢ or eᵢ + eⱼ is such a vector.
fn reflection(form: &GramMatrix, prime: &Prime, precision: u32) -> Option<Matrix> {
    let (rank, modulus) = (form.rank(), prime.power(precision));
    let mut places = (0..rank).flat_map(|i| (0..=i).map(move |j| [i, j]));
    places.find_map(|place| {
        let vector: Vec<Integer> = (0..rank).map(|k| place.contains(&k).into()).collect();
        let image = form.apply(&vector);
        let norm = dot(&vector, &image);
        let two_over_norm = match norm.is_even() {
            true => (norm / 2_u32).invert(&modulus).ok()?,
            false => norm.invert(&modulus).ok()? * 2,
        };
        let mut matrix = Matrix::identity(rank);
        for (column, product) in matrix.columns_mut().iter_mut().zip(&image) {
            column.iter_mut().zip(&vector).for_each(|(entry, coordinate)| {
                *entry -= Integer::from(product * coordinate) * &two_over_norm;
            });
        }
        Some(matrix)
    })
}
