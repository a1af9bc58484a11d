//! Small bases: reduced for the form where that is definite, and else for the coordinates.

use rug::Integer;

use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, dot};
use crate::{interrupt, limits, reduce};

/// A small basis of the span of independent vectors, and their products, which may be degenerate.
pub(super) fn small_basis(
    form: &GramMatrix,
    basis: Dense<Integer>,
) -> Result<(Matrix, GramMatrix)> {
    let basis = Matrix::from_columns(basis);
    if may_be_definite(form, basis.columns())
        && let Some((step, gram)) = definite_reduction(&products(form, &basis)?)?
    {
        return Ok((combined(&basis, &step), gram));
    }
    let basis = with_small_coordinates(basis)?;
    products(form, &basis).map(|gram| (basis, gram))
}

/// Long coordinates are first reduced by their leading bits, which is enough if those still show
/// every vector afterwards.
fn with_small_coordinates(mut basis: Matrix) -> Result<Matrix> {
    const KEPT_BITS: u64 = 23;
    const SURE_BITS: u64 = 10;
    limits::check_integers(basis.size().pow(2), 2 * basis.entry_bits())?;
    for _ in 0..3 {
        let Some(shift) = basis.entry_bits().checked_sub(KEPT_BITS).filter(|&x| x > 0) else {
            break;
        };
        let leading = basis.columns().map(|entry| Integer::from(entry >> shift as usize));
        let gram = coordinate_products(&leading);
        let entry = |i, j| gram[(i, j)].clone() + u8::from(i == j);
        let step = reduction(GramMatrix::from_fn(leading.len(), entry))?.0;
        basis = combined(&basis, &step);
        let least = shift + step.entry_bits() + SURE_BITS;
        let is_shown = |vector: &[Integer]| vector.iter().any(|entry| bits(entry) >= least);
        if basis.columns().iter().all(is_shown) {
            return Ok(basis);
        }
    }
    Ok(combined(&basis, &reduction(coordinate_products(basis.columns()))?.0))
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
    let room = 126 - 2 * u64::from(usize::BITS - form.rank().leading_zeros());
    let (Some(words), Some(entries)) =
        (in_words(vectors.columns(), 62), form.to_words(62).filter(|_| size <= room))
    else {
        return Ok(form.on_basis(vectors.columns()));
    };
    let rows = Dense::from_fn(form.rank(), form.rank(), |i, j| entries[(i, j)]);
    let images = Dense::from_fn(words.len(), rows.len(), |i, j| word_dot(&words[i], &rows[j]));
    let product =
        |i: usize, j: usize| images[i].iter().zip(&words[j]).map(|(a, &b)| a * i128::from(b)).sum();
    Ok(GramMatrix::from_fn(words.len(), |i, j| integer(product(i, j))))
}

pub(super) fn coordinate_products(vectors: &Dense<Integer>) -> GramMatrix {
    match in_words(vectors, SUMMABLE_BITS) {
        Some(words) => {
            GramMatrix::from_fn(words.len(), |i, j| integer(word_dot(&words[i], &words[j])))
        }
        None => GramMatrix::from_fn(vectors.len(), |i, j| dot(&vectors[i], &vectors[j])),
    }
}

fn combined(basis: &Matrix, step: &Matrix) -> Matrix {
    let [Some(vectors), Some(factors)] =
        [basis, step].map(|x| in_words(x.columns(), SUMMABLE_BITS))
    else {
        return basis.times(step);
    };
    let across = vectors.transposed();
    Matrix::from_columns(Dense::from_fn(factors.len(), across.len(), |i, j| {
        integer(word_dot(&factors[i], &across[j]))
    }))
}

/// As many products of two such numbers as the largest rank add up within 128 bits.
const SUMMABLE_BITS: u32 = 56;

/// At the ranks of K3 lattices, packing the entries costs more than their products in words.
fn in_words(vectors: &Dense<Integer>, most_bits: u32) -> Option<Dense<i64>> {
    let word =
        |entry: &Integer| entry.to_i64().filter(|word| word.unsigned_abs() >> most_bits == 0);
    let words = vectors.values().iter().map(word).collect::<Option<_>>()?;
    Some(Dense::from_entries(vectors.len(), vectors.width(), words))
}

fn word_dot(x: &[i64], y: &[i64]) -> i128 {
    interrupt::tally(x.len());
    x.iter().zip(y).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// A zero made by `new` needs no allocation.
fn integer(wide: i128) -> Integer {
    match i64::try_from(wide) {
        Ok(0) => Integer::new(),
        Ok(word) => word.into(),
        Err(_) => wide.into(),
    }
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
