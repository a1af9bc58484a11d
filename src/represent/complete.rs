//! Completing a primitive vector to a basis.

use rug::Integer;

use crate::arith::{Modulus, bits};
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::Matrix;

/// An integer matrix of determinant 1 whose first column is x.
///
/// ```
/// use qfgen::represent::complete_to_basis;
///
/// let basis = complete_to_basis(&[3.into(), 5.into()])?;
/// assert_eq!(basis.to_string(), "[[3, 1], [5, 2]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] if the entries have a common factor or x is (−1),
/// [`GenError::ZeroRank`], or [`GenError::Limit`].
pub fn complete_to_basis(x: &[Integer]) -> Result<Matrix> {
    match multiple_of_first_column(x)? {
        (basis, multiple) if multiple == 1 => Ok(basis),
        _ => Err(not_primitive(x)),
    }
}

/// A matrix of determinant 1 mod q whose first column is x mod q. Its entries lie in [0, q).
///
/// ```
/// use qfgen::represent::complete_to_basis_modulo;
/// use qfgen::{Modulus, Prime};
///
/// let modulus = Modulus::new([(Prime::new(5)?, 1)])?;
/// let basis = complete_to_basis_modulo(&[2.into(), 4.into()], &modulus)?;
/// assert_eq!(basis.to_string(), "[[2, 0], [4, 3]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] if the entries share a factor with q or x is a single entry other
/// than 1, [`GenError::ZeroRank`], or [`GenError::Limit`].
pub fn complete_to_basis_modulo(x: &[Integer], modulus: &Modulus) -> Result<Matrix> {
    let q = modulus.value();
    limits::check_result_size(x.len().saturating_mul(x.len()), bits(q))?;
    let x: Vec<_> = x.iter().map(|entry| Integer::from(entry.modulo_ref(q))).collect();
    let (mut basis, multiple) = multiple_of_first_column(&x)?;
    let inverse =
        multiple.invert_ref(q).map(Integer::from).filter(|inverse| x.len() > 1 || *inverse == 1);
    let factors = [multiple, inverse.ok_or_else(|| not_primitive(&x))?];
    for (column, factor) in basis.columns_mut().iter_mut().zip(factors) {
        column.iter_mut().for_each(|entry| *entry *= &factor);
    }
    for column in basis.columns_mut().iter_mut() {
        limits::check_integers(column.iter().filter(|entry| entry.is_negative()).count(), bits(q))?;
        column.iter_mut().for_each(|entry| entry.modulo_mut(q));
    }
    Ok(basis)
}

fn not_primitive(x: &[Integer]) -> GenError {
    GenError::invalid(match x.len() {
        1 => "in rank 1, only the vector (1) has determinant 1",
        _ => "the vector is not primitive",
    })
}

/// A matrix of determinant 1 and a number g such that x is g times its first column.
fn multiple_of_first_column(x: &[Integer]) -> Result<(Matrix, Integer)> {
    limits::check_rank(x.len())?;
    limits::check_result_size(x.len().pow(2), x.iter().map(bits).max().unwrap_or(0))?;
    limits::check_words(2 * x.len().pow(2))?;
    let mut basis = Matrix::identity(x.len());
    let mut multiple = x[0].clone();
    for (i, entry) in x.iter().enumerate().skip(1) {
        let (gcd, s, t) = multiple.clone().extended_gcd(entry.clone(), Integer::new());
        if gcd.is_zero() {
            continue;
        }
        // Columns 0 and i change by [a −t; b s], whose determinant a·s + b·t is 1.
        let (a, b) = (multiple.div_exact(&gcd), Integer::from(entry.div_exact_ref(&gcd)));
        let columns = basis.columns_mut();
        limits::check_integers(2 * i, bits(&columns[0][0]) + bits(&t) + bits(&a))?;
        (0..i).for_each(|j| columns[i][j] = -Integer::from(&columns[0][j] * &t));
        columns[0].iter_mut().for_each(|entry| *entry *= &a);
        (columns[0][i], columns[i][i], multiple) = (b, s, gcd);
    }
    Ok((basis, multiple))
}
