//! The matrix between two isometric forms, in every signature.

mod cusp;
mod meeting;
mod mirrors;
mod neighbour;
mod shorten;

use crate::arith::Prime;
use crate::classes::{Isometry, decide_isometry_with_primes};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::Matrix;
use crate::recognise::genus_of;
use crate::reduce::lll_with_transform;
use crate::support::Budget;
use crate::witness::rational::flag::cusp_basis;
use crate::witness::tools::budget;

/// A matrix U of determinant ±1 with Uᵀ·`from`·U = `to`, or `None` if the forms are not isometric.
///
/// This finds the matrix where [`decide_isometry`](crate::classes::decide_isometry) only knows that
/// it exists: for indefinite forms of rank 3 or more. If they have a zero, as all do from rank 5, no
/// search grows with the determinant. If not, the time is about |det|^(1/2) in rank 3 and |det|^(3/4)
/// in rank 4.
///
/// ```
/// use qfgen::{GramMatrix, witness};
///
/// let from = GramMatrix::parse("x^2 + y^2 - 3z^2")?;
/// let to = GramMatrix::parse("[-2 -2 -3; -2 -1 -2; -3 -2 -2]")?;
/// let transform = witness::isometry(&from, &to, &[])?.expect("one class");
/// assert_eq!(from.transformed(&transform)?, to);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`decide_isometry`](crate::classes::decide_isometry), and [`GenError::Limit`] past
/// [`limits::WITNESS_RANK`] or [`limits::WITNESS_STEPS`].
pub fn isometry(from: &GramMatrix, to: &GramMatrix, primes: &[Prime]) -> Result<Option<Matrix>> {
    let identity = Matrix::identity(to.rank());
    let transform = images(from, to, &identity, primes, &mut budget())?;
    // Equal determinants then make it unimodular.
    if transform.as_ref().is_some_and(|transform| from.on_basis(transform.columns()) != *to) {
        return Err(GenError::Failed { task: "an isometry" });
    }
    Ok(transform)
}

/// What an isometry makes of some vectors of `to`. It is chosen so that they are small.
pub(super) fn images(
    from: &GramMatrix,
    to: &GramMatrix,
    vectors: &Matrix,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Option<Matrix>> {
    match decide_isometry_with_primes(from, to, known)? {
        Isometry::Found(transform) => return Ok(Some(transform.times(vectors))),
        Isometry::Impossible => return Ok(None),
        Isometry::Exists => limits::check_witness_rank(from.rank())?,
    }
    let content = from.content();
    let (first, forth) = lll_with_transform(&from.divided(&content))?;
    let (second, back) = lll_with_transform(&to.divided(&content))?;
    let between = between_reduced(&first, &second, known, budget)?;
    let images = between.times(&back.unimodular_inverse()?.times(vectors));
    Ok(Some(forth.times(&shorten::shorten(&first, images))))
}

/// For primitive indefinite forms that are isometric.
fn between_reduced(
    first: &GramMatrix,
    second: &GramMatrix,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Matrix> {
    if first == second {
        return Ok(Matrix::identity(first.rank()));
    }
    let genus = genus_of(first, known)?;
    let primes = Vec::from_iter(genus.local_symbols().iter().map(|local| local.prime().clone()));
    match cusp_basis(first, &primes, budget)? {
        Some(cusp) => neighbour::isometry(&genus, [first, second], &cusp, budget),
        None => meeting::isometry(first, second, budget),
    }
}
