//! The invariants of a form over Q.

use rug::{Integer, Rational};

use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::padic_local::local_symbol;
use crate::recognise::genus_of;
use crate::symbol::{LocalSymbol, Sign, SquareClass};

/// Hilbert's symbol (a, b)ₚ: plus if ax² + by² = 1 has a solution in the p-adic numbers.
///
/// Over the reals the symbol is minus just if a and b are both negative.
///
/// ```
/// use qfgen::symbol::Sign;
/// use qfgen::{Prime, witness};
///
/// assert_eq!(witness::hilbert_symbol(-1, -1, &Prime::two())?, Sign::Minus);
/// assert_eq!(witness::hilbert_symbol(-1, 5, &Prime::new(5)?)?, Sign::Plus);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] if a number is 0.
pub fn hilbert_symbol(
    a: impl Into<Rational>,
    b: impl Into<Rational>,
    prime: &Prime,
) -> Result<Sign> {
    let [a, b] = [a.into(), b.into()].map(|x| Integer::from(x.numer() * x.denom()));
    if a.is_zero() || b.is_zero() {
        return Err(GenError::invalid("Hilbert's symbol is not defined for 0"));
    }
    Ok(hilbert(&a, &b, prime))
}

pub(crate) fn hilbert(a: &Integer, b: &Integer, prime: &Prime) -> Sign {
    SquareClass::of(prime, a).hilbert_symbol(SquareClass::of(prime, b), prime)
}

/// The Hasse invariant of a form at one prime, in the convention of
/// [`LocalSymbol::hasse_invariant`]. Nothing is factored.
///
/// ```
/// use qfgen::symbol::Sign;
/// use qfgen::{Prime, witness};
///
/// let (form, seven) = ("[7 0; 0 7]".parse()?, Prime::new(7)?);
/// assert_eq!(witness::hasse_invariant(&form, &seven)?, Sign::Minus);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`local_symbol`].
pub fn hasse_invariant(form: &GramMatrix, prime: &Prime) -> Result<Sign> {
    Ok(local_symbol(form, prime)?.hasse_invariant())
}

/// The dimension of the largest subspaces over Q on which a form vanishes.
///
/// ```
/// use qfgen::witness::witt_index;
///
/// assert_eq!(witt_index(&"x^2 + y^2 - 5z^2 - 5w^2".parse()?, &[])?, 2);
/// assert_eq!(witt_index(&"x^2 + y^2 - 7z^2 - 7w^2".parse()?, &[])?, 0);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`]. If the numbers in the signature differ by less than 3, the determinant is
/// factored, with the errors of [`Genus::of`](crate::Genus::of).
pub fn witt_index(form: &GramMatrix, primes: &[Prime]) -> Result<usize> {
    let (determinant, signature) = form.determinant_and_signature()?;
    let (rank, mut anisotropic) = (form.rank(), signature.positive.abs_diff(signature.negative));
    if anisotropic < 3 && rank > 1 {
        if rank % 2 == 0 && !discriminant(&determinant, rank).is_perfect_square() {
            anisotropic = 2;
        }
        if rank > 2 {
            let genus = genus_of(form, primes)?;
            let at_primes = genus.local_symbols().iter().map(|p| anisotropic_rank(p, &determinant));
            anisotropic = at_primes.fold(anisotropic, usize::max);
        }
    }
    Ok((rank - anisotropic) / 2)
}

/// The determinant, divided by that of as many hyperbolic planes as fit.
fn discriminant(determinant: &Integer, rank: usize) -> Integer {
    determinant.clone() * if rank % 4 < 2 { 1 } else { -1 }
}

/// The rank that is left over the p-adic numbers when all hyperbolic planes are split off.
pub(super) fn anisotropic_rank(local: &LocalSymbol, determinant: &Integer) -> usize {
    let (prime, rank, planes) = (local.prime(), local.rank(), local.rank() / 2);
    let rest = discriminant(determinant, rank);
    if rank % 2 == 0 && !SquareClass::of(prime, &rest).is_square() {
        return 2;
    }
    // The invariant of those planes, and in odd rank of ⟨rest⟩ with them.
    let with_minus_one = |number: &Integer| hilbert(Integer::NEG_ONE, number, prime);
    let split =
        with_minus_one(Integer::NEG_ONE).pow(planes / 2) * with_minus_one(&rest).pow(planes);
    if local.hasse_invariant() == split { rank % 2 } else { 4 - rank % 2 }
}
