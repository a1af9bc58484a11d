//! Spinor genera in rank 3 or more: one form from each, and whether two forms share one.

mod glue;
mod hyperbolic;
mod local;
mod walk;

pub(super) use self::walk::SpinorWalk;
use crate::arith::{Prime, bits};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::padic_local::try_is_member;
use crate::recognise::genus_of;
use crate::symbol::Genus;
use crate::{limits, reduce};

const FAILED: GenError = GenError::Failed { task: "comparing spinor genera" };

/// Whether two forms of rank 3 or more, definite or not, lie in one [improper spinor
/// genus](crate::symbol::SpinorGenera::improper). Forms of different genera do not.
///
/// ```
/// use qfgen::classes::same_spinor_genus;
///
/// // x² + xy + y² + 9z² and x² + 3(y² + yz + z²), doubled, are in one genus.
/// let (a, b) = ("[2 1 0; 1 2 0; 0 0 18]".parse()?, "[2 0 0; 0 6 3; 0 3 6]".parse()?);
/// assert!(!same_spinor_genus(&a, &b)?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] below rank 3, and those of [`Genus::of`]. If the genus has several
/// spinor genera, [`GenError::Limit`] past [`limits::SPINOR_TEST_RANK`] or
/// [`limits::SPINOR_TEST_WORK`], and [`GenError::Failed`] if a bounded search runs out.
pub fn same_spinor_genus(first: &GramMatrix, second: &GramMatrix) -> Result<bool, GenError> {
    same_spinor_genus_with_primes(first, second, &[])
}

/// [`same_spinor_genus`], given primes of the determinant that are hard to find.
///
/// ```
/// use qfgen::classes::same_spinor_genus_with_primes;
/// use qfgen::Prime;
///
/// // One genus with two spinor genera.
/// let (a, b) = ("[2 1 0; 1 2 0; 0 0 18]".parse()?, "[2 0 0; 0 6 3; 0 3 6]".parse()?);
/// assert!(!same_spinor_genus_with_primes(&a, &b, &[Prime::new(3)?])?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`same_spinor_genus`].
pub fn same_spinor_genus_with_primes(
    first: &GramMatrix,
    second: &GramMatrix,
    known: &[Prime],
) -> Result<bool, GenError> {
    check_rank(first.rank().min(second.rank()))?;
    if first.determinant_and_signature()? != second.determinant_and_signature()? {
        return Ok(false);
    }
    let genus = genus_of(first, known)?;
    if !try_is_member(&genus, second, limits::check_memory)? {
        return Ok(false);
    }
    if genus.spinor_genera().improper == 1 {
        return Ok(true);
    }
    let (genus, multiplier) = genus.normalised()?;
    check_limits(&genus)?;
    let small = |form: &GramMatrix| {
        let primitive = form.map(|entry| entry.clone().div_exact(&multiplier));
        reduce::with_signature(primitive, genus.signature())
    };
    Ok(genus.is_in_spinor_kernel(&glue::spinor_operator(&genus, &small(first)?, &small(second)?)?))
}

fn check_rank(rank: usize) -> Result<()> {
    if rank < 3 {
        return Err(GenError::invalid(format!("spinor genera need rank 3 or more, not {rank}")));
    }
    Ok(())
}

fn check_limits(genus: &Genus) -> Result<()> {
    let rank = genus.rank() as u64;
    limits::check("the rank in a test of spinor genera", rank, limits::SPINOR_TEST_RANK as u64)?;
    limits::check(
        "the squared rank times the bits in the level, in a test of spinor genera,",
        rank * rank * bits(&genus.level()),
        limits::SPINOR_TEST_WORK,
    )
}
