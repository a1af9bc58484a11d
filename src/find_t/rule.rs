//! The rule that chooses a primitively represented norm from the lowest blocks at each prime.

use rug::Integer;

use super::auxiliary;
use super::leading::LeadingBlocks;
use crate::arith::Prime;
use crate::error::Result;
use crate::gram::Signature;
use crate::symbol::{RationalClass, Sign};

/// The rational number ± ∏ p^exponent · ∏ new primes.
pub(crate) struct ChosenNorm {
    pub(crate) is_negative: bool,
    /// One for each local form.
    pub(crate) exponents: Vec<i32>,
    /// Each with the residue symbol there of the determinant of the form.
    pub(crate) new_primes: Vec<(Prime, Sign)>,
}

fn class_of(is_negative: bool, by_prime: &[LeadingBlocks], exponents: &[i32]) -> RationalClass {
    RationalClass::new(
        is_negative,
        by_prime.iter().zip(exponents).map(|(h, e)| (h.prime, e.unsigned_abs())),
    )
}

/// A norm that the form with these leading blocks, the first of them at 2, represents primitively.
/// `choose` gives random numbers that vary the new primes, or zeros for the least ones.
pub(crate) fn next_norm(
    by_prime: &[LeadingBlocks],
    signature: Signature,
    choose: &mut dyn FnMut() -> u64,
) -> Result<ChosenNorm> {
    let is_negative = signature.positive == 0;
    let mut exponents: Vec<i32> = by_prime.iter().map(LeadingBlocks::lowest_level).collect();
    // Only below rank 4 are there new primes, and there the leading blocks are the whole form.
    let determinant = || {
        let total = |leading: &LeadingBlocks| {
            leading.blocks.iter().map(|(s, shape)| s * shape.rank() as i32).sum()
        };
        class_of(
            signature.has_negative_determinant(),
            by_prime,
            &by_prime.iter().map(total).collect::<Vec<_>>(),
        )
    };
    let new_primes = match signature.rank() {
        1 => Vec::new(),
        2 => auxiliary::for_binary(
            by_prime,
            &class_of(is_negative, by_prime, &exponents),
            &determinant(),
            choose,
        )?,
        _ => from_three_on(by_prime, is_negative, &mut exponents, choose)?.into_iter().collect(),
    };
    let determinant = (!new_primes.is_empty()).then(determinant);
    let with_sign = |prime: Prime| Some((determinant.as_ref()?.sign_at(&prime), prime));
    let new_primes =
        new_primes.into_iter().filter_map(with_sign).map(|(sign, prime)| (prime, sign));
    Ok(ChosenNorm { is_negative, exponents, new_primes: new_primes.collect() })
}

/// Parities come first, since they fix the unit part of the norm at every prime.
fn from_three_on(
    by_prime: &[LeadingBlocks],
    is_negative: bool,
    exponents: &mut [i32],
    choose: &mut dyn FnMut() -> u64,
) -> Result<Option<Prime>> {
    for (leading, exponent) in by_prime.iter().zip(&mut *exponents).skip(1) {
        *exponent = leading.scale(leading.matching_pair().0);
    }
    let mut class = class_of(is_negative, &by_prime[1..], &exponents[1..]);
    let mut new_prime = None;
    exponents[0] = match by_prime[0].least_exponent(class.0.mod_u(8) as u8) {
        Some(exponent) => exponent,
        None => {
            // Three lines can miss a class mod 8, but a new prime moves the norm into another.
            let fitting = auxiliary::new_primes(by_prime, choose).find_map(|prime| {
                let unit = Integer::from(&class.0 * prime.value()).mod_u(8) as u8;
                Some((by_prime[0].least_exponent(unit)?, prime))
            });
            let (exponent, prime) = fitting.ok_or(auxiliary::EXHAUSTED)?;
            class.0 *= prime.value();
            new_prime = Some(prime);
            exponent
        }
    };
    class.0 <<= exponents[0].unsigned_abs() % 2;
    for (leading, exponent) in by_prime.iter().zip(exponents).skip(1) {
        // The lower line has the right class alone, or the two have every class at the higher scale.
        let (lower, higher) = leading.matching_pair();
        if leading.unit(lower).map(Sign::of_odd) != Some(class.sign_at(leading.prime)) {
            *exponent = leading.scale(higher);
        }
    }
    Ok(new_prime)
}
