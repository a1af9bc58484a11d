//! Auxiliary primes, which ranks 2 and 3 need to put a norm into the right square classes.

use rug::Integer;

use super::leading::LeadingBlocks;
use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::linalg::{Echelon, bit_vector};
use crate::symbol::{RationalClass, Sign};

pub(super) const EXHAUSTED: GenError = GenError::Failed { task: "the search for auxiliary primes" };

/// A bounded supply of small odd primes that have no local form yet, starting at a chosen one.
pub(super) fn new_primes<'a>(
    by_prime: &'a [LeadingBlocks],
    choose: &mut dyn FnMut() -> u64,
) -> impl Iterator<Item = Prime> + use<'a> {
    // A few more than twice the number of conditions are needed, as a rule.
    let supply = 64 * by_prime.len() + 100_000;
    let is_new = |prime: &Prime| by_prime.iter().all(|leading| leading.prime != prime);
    Prime::odd_words().filter(is_new).skip((choose() % 8) as usize).take(supply)
}

/// Primes whose product moves `norm` into the square class of the first line at every prime.
///
/// One prime with the right residue symbols would do, by Dirichlet's theorem, and by Hilbert
/// reciprocity it would split in the quadratic field of the form. But it may be as large as the
/// determinant. The symbols of small split primes span the same space over F₂, and at each of them
/// the form is hyperbolic and represents everything. So linear algebra replaces that search.
pub(super) fn for_binary(
    by_prime: &[LeadingBlocks],
    norm: &RationalClass,
    determinant: &RationalClass,
    choose: &mut dyn FnMut() -> u64,
) -> Result<Vec<Prime>> {
    // A plane, or two lines of one scale at an odd prime, represents every class.
    let has_condition = |leading: &&LeadingBlocks| {
        leading.blocks.len() == 2
            && (leading.prime.is_two() || leading.scale(0) != leading.scale(1))
    };
    let conditions: Vec<&LeadingBlocks> = by_prime.iter().filter(has_condition).collect();
    let symbols = |class: &RationalClass| {
        let at = |leading: &&LeadingBlocks| {
            [
                class.sign_at(leading.prime).is_minus(),
                leading.prime.is_two() && class.is_three_mod_four(),
            ]
        };
        bit_vector(conditions.iter().flat_map(at))
    };
    let of_first_line = |leading: &&LeadingBlocks| {
        let unit = leading.unit(0).ok_or(GenError::Failed { task: "reading a binary form" })?;
        Ok([Sign::of_odd(unit).is_minus(), leading.prime.is_two() && unit % 4 == 3])
    };
    let wanted = conditions.iter().map(of_first_line).collect::<Result<Vec<_>>>()?;
    let mut missing = symbols(norm) ^ bit_vector(wanted.into_iter().flatten());
    let discriminant = Integer::from(-&determinant.0);
    let mut split =
        new_primes(by_prime, choose).filter(|prime| discriminant.kronecker(prime.value()) > 0);
    let (mut span, mut independent, mut used) = (Echelon::default(), Vec::new(), Integer::new());
    while !missing.is_zero() {
        let prime = split.next().ok_or(EXHAUSTED)?;
        if span.insert(
            symbols(&RationalClass(prime.value().clone())),
            Integer::from(1) << independent.len(),
        ) {
            independent.push(prime);
            span.reduce(&mut missing, &mut used);
        }
    }
    Ok((0..)
        .zip(independent)
        .filter(|&(index, _)| used.get_bit(index))
        .map(|(_, prime)| prime)
        .collect())
}
