//! The canonical form can_p(Q), local isometries, and certificates that a form lies in a genus.
//!
//! can_p(Q) is the [local form](crate::padic_local::local_form) of the symbol of Q, so it is the
//! same matrix for all forms that are equivalent over the p-adic integers. The work is in finding
//! the transformation to it.

mod certificate;
mod peel;

pub use certificate::{Certificate, LocalProof};

use crate::arith::{Modulus, Prime, Ring, bits, with_ring};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, ModularSpan};
use crate::padic_local::{Equivalence, LocalBasis, basis_of, check_precision, local_form};
use crate::symbol::LocalSymbol;

/// can_p(Q), with U invertible mod pᵏ and UᵀQU ≡ can_p(Q) mod pᵏ. The form does not depend on k.
///
/// ```
/// use qfgen::{GramMatrix, Prime, canonical};
///
/// let can_2 = |text: &str| canonical::canonical_form(&GramMatrix::parse(text)?, &Prime::two(), 8);
/// assert_eq!(can_2("[5 0; 0 20]")?.form, can_2("[1 0; 0 4]")?.form);
/// assert_ne!(can_2("[3 0; 0 12]")?.form, can_2("[1 0; 0 4]")?.form);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::PrecisionTooLow`] below the [determining
/// precision](LocalSymbol::determining_precision), [`GenError::Singular`],
/// or [`GenError::Limit`].
pub fn canonical_form(form: &GramMatrix, prime: &Prime, precision: u32) -> Result<Equivalence> {
    let symbol = check_precision(form, prime, precision)?;
    Ok(Equivalence {
        transform: transform_to(form, &symbol, precision)?,
        form: local_form(&symbol),
    })
}

/// The transformation from a form to the local form of its symbol.
fn transform_to(form: &GramMatrix, symbol: &LocalSymbol, precision: u32) -> Result<Matrix> {
    // Normalising a plane halves a vector, which costs digits.
    const SPARE_DIGITS_AT_TWO: u32 = 2;
    let prime = symbol.prime();
    let working = precision + if prime.is_two() { SPARE_DIGITS_AT_TWO } else { 0 };
    with_ring!(prime, working, |ring| {
        let blocks = peel::to_standard(&ring, LocalBasis::split_with_basis(&ring, form)?, symbol)?;
        basis_of(&ring, &blocks, &prime.power(precision))
    })
}

/// A matrix U, invertible mod pᵏ, with Uᵀ·`from`·U ≡ `to` mod pᵏ; or `None` if the two forms are not
/// equivalent over the p-adic integers.
///
/// ```
/// use qfgen::{GramMatrix, Prime, canonical};
///
/// let (from, to) = (GramMatrix::parse("[1 0; 0 1]")?, GramMatrix::parse("[2 0; 0 2]")?);
/// let transform = canonical::local_isometry(&from, &to, &Prime::new(3)?, 4)?.expect("equivalent");
/// assert_eq!(from.transformed(&transform)?[(0, 0)].mod_u(81), 2);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// As for [`canonical_form`], on either form.
pub fn local_isometry(
    from: &GramMatrix,
    to: &GramMatrix,
    prime: &Prime,
    precision: u32,
) -> Result<Option<Matrix>> {
    let symbol = check_precision(from, prime, precision)?;
    if symbol != check_precision(to, prime, precision)? {
        return Ok(None);
    }
    let (forth, back) =
        (transform_to(from, &symbol, precision)?, transform_to(to, &symbol, precision)?);
    with_ring!(prime, precision, |ring| divide(&ring, &forth, &back)).map(Some)
}

/// `numerator · denominator⁻¹`, whose rows combine those of the denominator to those of the other.
fn divide<R: Ring>(ring: &R, numerator: &Matrix, denominator: &Matrix) -> Result<Matrix> {
    let n = numerator.size();
    limits::check_memory(n.pow(2) as u64 * ring.element_bytes())?;
    let rows = |matrix: &Matrix| matrix.columns().map(|x| ring.reduce(x)).into_transposed();
    let (span, mut quotient) = (ModularSpan::of(ring, &rows(denominator))?, Dense::new(n));
    for row in rows(numerator).iter() {
        limits::check_memory(n as u64 * ring.element_bytes())?;
        let solution = span.solve(row).filter(|_| span.rank() == n);
        let solution = solution.ok_or(GenError::Failed { task: "inverting a basis" })?;
        quotient.push(solution.iter().map(|x| ring.lift(x)));
    }
    Ok(Matrix::from_columns(quotient.into_transposed()))
}

/// A matrix U, invertible mod q, with Uᵀ·`from`·U ≡ `to` mod q; or `None` if the forms are not
/// equivalent at some prime of q.
///
/// ```
/// use qfgen::{GramMatrix, Modulus, Prime, canonical};
///
/// // Two classes of one genus.
/// let (from, to) = (GramMatrix::parse("[2 1; 1 12]")?, GramMatrix::parse("[4 1; 1 6]")?);
/// let modulus = Modulus::new([(Prime::two(), 3), (Prime::new(23)?, 2)])?;
/// let transform = canonical::isometry_modulo(&from, &to, &modulus)?.expect("one genus");
/// assert_eq!(from.transformed(&transform)?[(1, 1)].mod_u(8 * 23 * 23), 6);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// As for [`local_isometry`], at any prime of q.
pub fn isometry_modulo(
    from: &GramMatrix,
    to: &GramMatrix,
    modulus: &Modulus,
) -> Result<Option<Matrix>> {
    let n = from.rank();
    limits::check_result_size(n * n, bits(modulus.value()))?;
    limits::check_integers(2 * n * n, bits(modulus.value()))?;
    let entries = modulus.join(n * n, |prime, precision| {
        Ok(local_isometry(from, to, prime, precision)?
            .map(|local| local.into_columns().into_values()))
    })?;
    Ok(entries.map(|entries| Matrix::from_columns(Dense::from_entries(n, n, entries))))
}
