//! Factoring for a search that can try another number instead.

use rug::Integer;

use crate::arith::{Prime, bits};
use crate::error::{GenError, Result};
use crate::support::Budget;

/// Whether a number can be a norm from a quadratic field, as far as little work shows.
pub(crate) enum Norm {
    /// No odd prime that is inert has an odd exponent among these, which are all its factors.
    Factored(Vec<(Prime, u32)>),
    /// Some prime that is inert has an odd exponent.
    Inert,
    /// What the small primes leave is composite.
    Hard,
}

/// The factors of a number that is not 0, if it is a prime times small and `known` primes. The
/// field is that of √`discriminant`.
pub(crate) fn factor_if_easy(
    number: &Integer,
    discriminant: &Integer,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Norm> {
    let mut rest = number.clone().abs();
    let mut factors = Vec::new();
    let mut remove = |rest: &mut Integer, prime: Prime| {
        let exponent = rest.remove_factor_mut(prime.value());
        let is_inert =
            exponent % 2 == 1 && !prime.is_two() && discriminant.jacobi(prime.value()) < 0;
        factors.push((prime, exponent));
        is_inert
    };
    for prime in known {
        if rest.is_divisible(prime.value()) && remove(&mut rest, prime.clone()) {
            return Ok(Norm::Inert);
        }
    }
    // Division costs about as much as the tests that it saves. Short numbers are always finished.
    let bound = match bits(&rest) {
        ..=24 => 1 << 12,
        size => size.saturating_mul(size) / 16,
    };
    budget.spend(bound.min(1 << 16).saturating_mul(1 + bits(&rest) / 256))?;
    for p in Prime::for_trial_division().take_while(|&p| u64::from(p) <= bound) {
        if p > 2 && rest < p * p {
            break;
        }
        if rest.is_divisible_u(p)
            && Prime::from_word(p.into()).is_some_and(|prime| remove(&mut rest, prime))
        {
            return Ok(Norm::Inert);
        }
    }
    if discriminant.jacobi(&rest) < 0 {
        return Ok(Norm::Inert);
    }
    if rest > 1 {
        budget.spend_on_products(4 * bits(&rest), &rest)?;
        match Prime::new(rest) {
            Ok(prime) => factors.push((prime, 1)),
            Err(GenError::NotPrime { .. }) => return Ok(Norm::Hard),
            Err(error) => return Err(error),
        }
    }
    Ok(Norm::Factored(factors))
}
