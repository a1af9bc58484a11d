//! From a Gram matrix to its genus.

mod divisors;
mod elimination;

use crate::arith::{Factoring, Prime};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::padic_local::local_symbol_after;
use crate::symbol::Genus;

/// The `known` primes are tried first.
pub(crate) fn genus_of(form: &GramMatrix, known: &[Prime]) -> Result<Genus> {
    let (determinant, signature) = form.determinant_and_signature()?;
    let mut factoring = Factoring::new(&determinant, known);
    divisors::separate_primes(form, &determinant, &mut factoring)?;
    let factors = factoring.finish()?.into_iter().map(|(prime, _)| prime);
    let primes = factors.filter(|prime| !prime.is_two()).chain([Prime::two()]);
    let locals = primes.map(|prime| local_symbol_after(form, &prime, || Ok(())));
    Genus::new(signature, locals.collect::<Result<Vec<_>>>()?)
}
