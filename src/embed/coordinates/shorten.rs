//! Small bases: reduced for the form where that is definite, and else for the coordinates.

use rug::Integer;

use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, dot};
use crate::{limits, reduce};

/// A small basis of the span of independent vectors, and their products, which may be degenerate.
pub(super) fn small_basis(
    form: &GramMatrix,
    basis: Dense<Integer>,
) -> Result<(Matrix, GramMatrix)> {
    let basis = Matrix::from_columns(basis);
    if may_be_definite(form, basis.columns())
        && let Some((step, gram)) = definite_reduction(&products(form, &basis)?)?
    {
        return Ok((basis.times(&step), gram));
    }
    let basis = with_small_coordinates(basis)?;
    products(form, &basis).map(|gram| (basis, gram))
}

/// Long coordinates are first reduced by their leading bits, which is enough if those still show
/// every vector afterwards.
fn with_small_coordinates(mut basis: Matrix) -> Result<Matrix> {
    const KEPT_BITS: u64 = 22;
    const SURE_BITS: u64 = 10;
    limits::check_integers(basis.size().pow(2), 2 * basis.entry_bits())?;
    for _ in 0..3 {
        let Some(shift) = basis.entry_bits().checked_sub(KEPT_BITS) else { break };
        let leading = basis.columns().map(|entry| Integer::from(entry >> shift as usize));
        let entry = |i, j| dot(&leading[i], &leading[j]) + u8::from(i == j);
        let step = reduction(GramMatrix::from_fn(leading.len(), entry))?.0;
        basis = basis.times(&step);
        let least = shift + step.entry_bits() + SURE_BITS;
        let is_shown = |vector: &[Integer]| vector.iter().any(|entry| bits(entry) >= least);
        if basis.columns().iter().all(is_shown) {
            return Ok(basis);
        }
    }
    Ok(basis.times(&reduction(coordinate_products(basis.columns()))?.0))
}

/// Whether a few norms agree in sign. Most spans that are not definite show it at once.
fn may_be_definite(form: &GramMatrix, vectors: &Dense<Integer>) -> bool {
    let mut signs = vectors.iter().take(8).map(|x| dot(x, &form.apply(x)).cmp0());
    signs.next().is_some_and(|first| first.is_ne() && signs.all(|sign| sign == first))
}

pub(super) fn products(form: &GramMatrix, vectors: &Matrix) -> Result<GramMatrix> {
    let size = form.entry_bits() + 2 * vectors.entry_bits();
    limits::check_result_size(vectors.size() * form.rank().max(vectors.size()), size)?;
    limits::check_integers(vectors.size() * form.rank().max(vectors.size()), size)?;
    Ok(form.on_basis(vectors.columns()))
}

pub(super) fn coordinate_products(vectors: &Dense<Integer>) -> GramMatrix {
    GramMatrix::from_fn(vectors.len(), |i, j| dot(&vectors[i], &vectors[j]))
}

/// The change of basis that reduces a positive definite form, and the result.
pub(super) fn reduction(positive: GramMatrix) -> Result<(Matrix, GramMatrix)> {
    let mut step = Matrix::identity(positive.rank());
    if positive.rank() < 2 {
        return Ok((step, positive));
    }
    let reduced = reduce::positive(positive, Some(&mut step))?;
    Ok((step, reduced))
}

/// [`reduction`] for a form of either sign, or `None` if it is not definite.
pub(super) fn definite_reduction(gram: &GramMatrix) -> Result<Option<(Matrix, GramMatrix)>> {
    let all_have = |test: fn(&Integer) -> bool| gram.rank() > 1 && gram.diagonal().all(test);
    if !all_have(Integer::is_positive) && !all_have(Integer::is_negative) {
        return Ok(None);
    }
    match gram.signature() {
        Ok(signature) if signature.negative == 0 => reduction(gram.clone()).map(Some),
        Ok(signature) if signature.positive == 0 => {
            reduction(-gram.clone()).map(|(step, reduced)| Some((step, -reduced)))
        }
        Ok(_) | Err(GenError::Singular) => Ok(None),
        Err(error) => Err(error),
    }
}
