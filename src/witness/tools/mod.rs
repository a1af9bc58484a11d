//! What the searches for witnesses share.

mod basis;
mod easy_factors;
mod residues;
mod vector;

pub(super) use self::basis::{TrackedBasis, subtract_in};
pub(super) use self::easy_factors::{Norm, factor_if_easy};
pub(super) use self::residues::{degenerate_primes, kernel_mod, root_on_line, zero_mod};
pub(super) use self::vector::{
    IntegerVector, add_multiple, content, has_many_vectors, nearest_plane, primitive,
    sparse_vector, unit_vector, vector_of_sign,
};
use crate::error::{GenError, Result};
use crate::limits;
use crate::support::Budget;

/// The work that one call may do.
pub(super) const fn budget() -> Budget {
    Budget::new("the number of steps in a search for a witness", limits::WITNESS_STEPS)
}

/// Gives a method some steps of its own. It is `None` if they run out, and another may be tried.
pub(super) fn briefly<T>(
    steps: u64,
    work: impl FnOnce(&mut Budget) -> Result<T>,
) -> Result<Option<T>> {
    const QUANTITY: &str = "the number of steps in a first try";
    match work(&mut Budget::new(QUANTITY, steps)) {
        Err(GenError::Limit { quantity: QUANTITY, .. }) => Ok(None),
        outcome => outcome.map(Some),
    }
}
