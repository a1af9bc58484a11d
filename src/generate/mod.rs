//! Dubey and Holenstein's construction of a form in a genus, in one pass.
//!
//! Think of Gram-Schmidt: the result has a basis bᵢ = bᵢ* + Σ μᵢⱼbⱼ* with orthogonal bᵢ* of rational
//! norm rᵢ. Step i takes for rᵢ a number that what is left of the genus represents primitively
//! ([`find_t`](crate::find_t)), finds a vector of that norm at each prime
//! ([`represent`](crate::represent)), and projects away from it
//! ([`padic_local`](crate::padic_local)). Each local basis vector carries its coordinates on the
//! earlier bⱼ*, so the Chinese remainder theorem gives μ at the end. The paper's recursion must
//! search for those coordinates on its way back, at a precision that grows with the rank; here the
//! precision depends on the level alone.

mod assemble;
mod projection;
mod summands;

use rand::Rng;
use rug::Integer;

pub(crate) use summands::SplitForm;

use self::projection::LocalProjection;
use crate::arith::{bits, product};
use crate::error::{GenError, Result};
use crate::find_t::{ChosenNorm, next_norm};
use crate::gram::{GramMatrix, Signature};
use crate::limits;
use crate::padic_local::has_local_symbols;
use crate::symbol::Genus;

/// A form in the genus by the construction alone: not reduced, and not random by mass. The
/// generator varies the auxiliary primes and the local solutions.
///
/// The time is polynomial in the rank and in log|det|, if the Riemann hypothesis holds for
/// quadratic fields.
///
/// ```
/// use qfgen::{Genus, generate};
///
/// let genus = Genus::parse("II_(10, 0) 3^-1")?;
/// let form = generate::generate(&genus, &mut qfgen::rand::rng())?;
/// assert!(genus.contains(&form));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Limit`] if the result would pass [`limits::RESULT_BYTES`], and [`GenError::Failed`] if
/// a bounded search runs out or the result fails its check.
pub fn generate<R: Rng + ?Sized>(genus: &Genus, rng: &mut R) -> Result<GramMatrix> {
    construct(genus, &mut || rng.next_u64())
}

/// In lowest terms.
struct GramSchmidtNorm {
    numerator: Integer,
    denominator: Integer,
}

fn construct(genus: &Genus, choose: &mut dyn FnMut() -> u64) -> Result<GramMatrix> {
    // A row has about as many entries as there are primes, up to the rank.
    let row_length = genus.rank().min(8 * genus.local_symbols().len());
    limits::check_result_size(genus.rank() * row_length, bits(&genus.level()))?;
    limits::check_integers(genus.rank() * row_length, bits(&genus.level()))?;
    let mut projections: Vec<_> = genus.local_symbols().iter().map(projection::of_symbol).collect();
    let mut left = genus.signature();
    let mut norms = Vec::with_capacity(genus.rank());
    for step in 0..genus.rank() {
        let by_prime: Vec<_> =
            projections.iter().map(|projection| projection.leading_blocks()).collect();
        let ChosenNorm { is_negative, mut exponents, new_primes } =
            next_norm(&by_prime, left, choose)?;
        for (prime, sign) in new_primes {
            projections.push(projection::auxiliary(&prime, left.rank(), sign));
            exponents.push(1);
        }
        let norm = multiply_out(is_negative, &projections, &exponents);
        for (projection, &exponent) in projections.iter_mut().zip(&exponents) {
            projection.split_off(step, &norm, exponent, choose)?;
        }
        let Signature { positive, negative } = &mut left;
        *(if is_negative { negative } else { positive }) -= 1;
        norms.push(norm);
    }
    // Signature and determinant are right by construction; the rest is checked.
    let form =
        assemble::gram(&norms, projections.into_iter().map(LocalProjection::finish).collect());
    match form {
        Some(form) if has_local_symbols(&form, genus, limits::check_memory)? => Ok(form),
        _ => Err(GenError::Failed { task: "the construction" }),
    }
}

fn multiply_out(
    is_negative: bool,
    projections: &[Box<dyn LocalProjection>],
    exponents: &[i32],
) -> GramSchmidtNorm {
    let part = |sign: i32| {
        let powers =
            projections.iter().zip(exponents).filter(|(_, exponent)| exponent.signum() == sign);
        product(
            powers.map(|(projection, exponent)| projection.prime().power(exponent.unsigned_abs())),
        )
    };
    GramSchmidtNorm {
        numerator: if is_negative { -part(1) } else { part(1) },
        denominator: part(-1),
    }
}
