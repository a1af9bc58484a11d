//! Numbers that a genus represents.
//!
//! A genus represents t if one of its forms does, and that happens exactly when t is represented
//! over the reals and over every ring of p-adic integers.

mod auxiliary;
mod leading;
mod rule;

use rug::Integer;

pub(crate) use leading::LeadingBlocks;
pub(crate) use rule::{ChosenNorm, next_norm};

use crate::arith::{Prime, Ring, factor, product, with_ring};
use crate::error::Result;
use crate::padic_local::{Block, NormEquation, VectorCondition};
use crate::represent;
use crate::symbol::{Genus, LocalSymbol};

/// A small integer that the genus represents primitively. It is positive unless the genus is
/// negative definite.
///
/// From rank 4 on it divides twice the level. In rank 3 that may have to be multiplied by one small
/// auxiliary prime, and in rank 2 by a few. In rank 1 it is the determinant.
///
/// ```
/// use qfgen::{Genus, find_t};
///
/// assert_eq!(find_t::find_t(&Genus::parse("II_(8, 0)")?)?, 2);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Failed`](crate::GenError::Failed) if the bounded search for auxiliary primes runs
/// out, which the Riemann hypothesis rules out.
pub fn find_t(genus: &Genus) -> Result<Integer> {
    let locals = genus.local_symbols();
    let by_prime: Vec<LeadingBlocks> = locals.iter().map(LeadingBlocks::of_symbol).collect();
    let norm = next_norm(&by_prime, genus.signature(), &mut || 0)?;
    let powers =
        locals.iter().zip(&norm.exponents).map(|(local, &e)| local.prime().power(e as u32));
    let size = product(powers.chain(norm.new_primes.into_iter().map(|(prime, _)| prime.into())));
    Ok(if norm.is_negative { -size } else { size })
}

/// Whether Q(x) = t for some form Q of the genus and some vector x ≠ 0.
///
/// For t = 0 this asks whether the forms are isotropic.
///
/// ```
/// use qfgen::{Genus, find_t};
///
/// let three_squares = Genus::parse("I_3")?;
/// assert!(find_t::represents(&three_squares, &12.into())?);
/// assert!(!find_t::represents(&three_squares, &28.into())?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Unfactored`](crate::GenError::Unfactored) in rank 2, where t has to be factored.
pub fn represents(genus: &Genus, t: &Integer) -> Result<bool> {
    decide(genus, t, VectorCondition::NonZero)
}

/// Whether Q(x) = t for some form Q of the genus and some vector x whose entries have gcd 1.
///
/// ```
/// use qfgen::{Genus, find_t};
///
/// assert!(!find_t::represents_primitively(&Genus::parse("I_3")?, &12.into())?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Unfactored`](crate::GenError::Unfactored) in rank 2, where t has to be factored.
pub fn represents_primitively(genus: &Genus, t: &Integer) -> Result<bool> {
    decide(genus, t, VectorCondition::Primitive)
}

fn decide(genus: &Genus, t: &Integer, condition: VectorCondition) -> Result<bool> {
    let (positive, negative) = genus.signature().into();
    if (t.cmp0().is_ge() && positive == 0) || (t.cmp0().is_le() && negative == 0) {
        return Ok(false);
    }
    if genus.rank() == 1 {
        let (quotient, remainder) = t.clone().div_rem(genus.determinant());
        let is_square = quotient == 1
            || (condition != VectorCondition::Primitive && quotient.is_perfect_square());
        return Ok(remainder.is_zero() && is_square);
    }
    let locals = genus.local_symbols();
    for local in locals {
        if !is_represented_by(local, t, condition)? {
            return Ok(false);
        }
    }
    // At any other prime, a form of rank 3 or more represents everything.
    if genus.rank() > 2 {
        return Ok(true);
    }
    if t.is_zero() {
        return Ok(genus.determinant_class().0 == -1);
    }
    let known: Vec<Prime> = locals.iter().map(|local| local.prime().clone()).collect();
    for (prime, _) in factor(t, &known)? {
        if !is_represented_by(&genus.local_symbol(&prime), t, condition)? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(crate) fn is_represented_by(
    local: &LocalSymbol,
    t: &Integer,
    condition: VectorCondition,
) -> Result<bool> {
    let prime = local.prime();
    // Past this valuation a primitive solution exists just if the form is isotropic.
    let deep = local.level_exponent() + 2 * prime.square_digits();
    let (unit, valuation, condition) = match t.is_zero() {
        true => (Integer::from(1), deep, VectorCondition::Primitive),
        false => {
            let (unit, valuation) = prime.split(t);
            (unit, valuation.min(deep + valuation.abs_diff(deep) % 2), condition)
        }
    };
    with_ring!(prime, valuation + prime.square_digits(), |ring| {
        let blocks = Block::of_symbol(&ring, local);
        let value = ring.shift_up(&ring.reduce(&unit), valuation);
        let equation = NormEquation { ring: &ring, blocks: &blocks, base: 0, value, condition };
        Ok(represent::solve(&equation, 0)?.is_some())
    })
}
