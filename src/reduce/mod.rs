//! LLL and BKZ reduction of Gram matrices.
//!
//! LLL's work is done in the narrowest arithmetic that suffices. Entries below 2⁵³ are held exactly
//! in doubles, where the inner loops vectorise. Larger ones are first reduced through their leading
//! bits, then as GMP integers with floating-point Gram-Schmidt. If a double's precision fails, an
//! all-integer algorithm finishes. Floating point only ever chooses the steps: the steps themselves
//! are exact, so the result is always in the class of the input. It is the same on every CPU.

mod approximate;
mod big;
mod bkz;
mod block;
mod cycle;
mod euclidean;
mod exact;
mod lll;
mod majorant;
mod preparation;
mod sublattice;
pub(crate) mod tree;
mod word;

use rug::Integer;

pub use self::bkz::{bkz, bkz_with_transform};
pub use self::euclidean::{IntegerBasis, integer_basis};
pub(crate) use self::preparation::{Preparation, SearchAim};
use crate::arith::{WideFloat, bits};
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix, Signature};
use crate::limits;
use crate::linalg::{Dense, Matrix};
pub(crate) use approximate::GramSchmidt;
pub(crate) use cycle::{ReductionPath, on_isotropic_line};
pub(crate) use lll::Effort;
pub(crate) use word::{WORD_BITS, reduce_words};

/// An LLL-reduced form in the same class, with δ = 0.99 and |μᵢⱼ| ≤ 0.51.
///
/// An indefinite form Σrᵢxᵢ² is reduced with respect to its positive majorant Σ|rᵢ|xᵢ², taken in
/// the Gram-Schmidt frame of the input.
///
/// ```
/// use qfgen::{GramMatrix, reduce};
///
/// let form = GramMatrix::from_rows([[13, 21], [21, 34]])?;
/// assert_eq!(reduce::lll(&form)?.to_string(), "[[1, 0], [0, 1]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`](crate::GenError::Singular), or [`GenError::Limit`](crate::GenError::Limit)
/// for want of memory.
pub fn lll(form: &GramMatrix) -> Result<GramMatrix> {
    let signature = form.determinant_and_signature()?.1;
    with_signature(form.clone(), signature)
}

/// The result of [`lll`], and the matrix U of determinant ±1 for which it is UᵀGU.
///
/// ```
/// use qfgen::{GramMatrix, reduce};
///
/// let form = GramMatrix::from_rows([[13, 21], [21, 33]])?;
/// let (reduced, transform) = reduce::lll_with_transform(&form)?;
/// assert_eq!(form.transformed(&transform)?, reduced);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`](crate::GenError::Singular), or [`GenError::Limit`](crate::GenError::Limit)
/// for want of memory.
pub fn lll_with_transform(form: &GramMatrix) -> Result<(GramMatrix, Matrix)> {
    let signature = form.determinant_and_signature()?.1;
    limits::check_memory(3 * form.triangle().bytes())?;
    let mut transform = Matrix::identity(form.rank());
    let reduced = match (signature.positive, signature.negative) {
        (_, 0) => positive(form.clone(), Some(&mut transform))?,
        (0, _) => -positive(-form.clone(), Some(&mut transform))?,
        _ => indefinite(form, &mut transform)?.0,
    };
    Ok((reduced, transform))
}

/// [`lll`] for a form whose signature the caller knows.
pub(crate) fn with_signature(form: GramMatrix, signature: Signature) -> Result<GramMatrix> {
    match (signature.positive, signature.negative) {
        (_, 0) => positive(form, None),
        (0, _) => Ok(-positive(-form, None)?),
        _ => Ok(indefinite(&form, &mut Matrix::identity(form.rank()))?.0),
    }
}

/// [`with_signature`], and the Gram-Schmidt data of the positive form that it is reduced for.
pub(crate) fn with_gram_schmidt(
    form: GramMatrix,
    signature: Signature,
) -> Result<(GramMatrix, Option<GramSchmidt>)> {
    if signature.negative == 0 {
        let reduced = positive(form, None)?;
        let data = GramSchmidt::of_reduced(&reduced);
        return Ok((reduced, data));
    }
    let (reduced, majorant) = indefinite(&form, &mut Matrix::identity(form.rank()))?;
    Ok((reduced, GramSchmidt::of_reduced(&majorant)))
}

/// The positive form that an indefinite one is reduced for.
pub(crate) fn majorant_of(form: &GramMatrix) -> Result<GramMatrix> {
    majorant::of(&Elimination::of(form)?)
}

/// The reduced form, and the majorant on the same basis.
fn indefinite(form: &GramMatrix, transform: &mut Matrix) -> Result<(GramMatrix, GramMatrix)> {
    let majorant = positive(majorant_of(form)?, Some(transform))?;
    Ok((form.transformed(transform)?, majorant))
}

/// Reduces a positive definite form, and applies the same steps to the columns of `transform`.
pub(crate) fn positive(
    mut form: GramMatrix,
    mut transform: Option<&mut Matrix>,
) -> Result<GramMatrix> {
    if form.rank() == 1 {
        return Ok(form);
    }
    loop {
        // The form twice, and doubles for its entries, its coefficients and a change of basis.
        limits::check_memory(2 * form.triangle().bytes() + 64 * form.rank().pow(2) as u64)?;
        if let Some(outcome) = word::reduce(&form, transform.is_some(), Effort::Full) {
            form = outcome.form();
            follow(&mut transform, || outcome.transform());
            if outcome.is_reduced() {
                return Ok(form);
            }
        }
        if !shrink_by_leading_bits(&mut form, &mut transform) {
            break;
        }
    }
    reduce_shorter_vectors(&mut form, &mut transform)?;
    let (form, is_reduced) = big::reduce(&form, transform.as_deref_mut());
    if is_reduced { Ok(form) } else { exact::reduce(&form, transform) }
}

fn follow(transform: &mut Option<&mut Matrix>, step: impl FnOnce() -> Matrix) {
    if let Some(transform) = transform {
        **transform = if transform.is_identity() { step() } else { transform.times(&step()) };
    }
}

/// A few very long vectors hide the others from the fast methods, so those are first reduced alone.
fn reduce_shorter_vectors(
    form: &mut GramMatrix,
    transform: &mut Option<&mut Matrix>,
) -> Result<()> {
    const LEAST_RANK: usize = 8;
    const GAP_BITS: u64 = 16;
    let (rank, size) = (form.rank(), |i: usize| bits(&form[(i, i)]));
    let mut sizes: Vec<u64> = (0..rank).map(size).collect();
    sizes.sort_unstable();
    let bound = sizes[rank / 2] + GAP_BITS;
    let (short, long): (Vec<usize>, Vec<usize>) = (0..rank).partition(|&i| size(i) <= bound);
    if rank < LEAST_RANK || long.is_empty() || 4 * long.len() > rank {
        return Ok(());
    }
    let mut inner = Matrix::identity(short.len());
    positive(
        GramMatrix::from_fn(short.len(), |i, j| form[(short[i], short[j])].clone()),
        Some(&mut inner),
    )?;
    let mut columns = Dense::from_fn(rank, rank, |_, _| Integer::new());
    for (column, coordinates) in columns.iter_mut().zip(inner.columns_mut().iter_mut()) {
        short.iter().zip(coordinates).for_each(|(&i, x)| column[i] = std::mem::take(x));
    }
    columns.iter_mut().skip(short.len()).zip(long).for_each(|(column, i)| column[i] = 1.into());
    *form = form.on_basis(&columns);
    follow(transform, || Matrix::from_columns(columns));
    Ok(())
}

/// A positive definite form divided by 2^`shift`. Rounding moves each eigenvalue by less than the
/// rank, so adding that keeps it positive definite.
fn leading_bits(form: &GramMatrix, shift: usize) -> GramMatrix {
    GramMatrix::from_fn(form.rank(), |i, j| {
        Integer::from(&form[(i, j)] >> shift) + if i == j { form.rank() } else { 0 }
    })
}

/// Lehmer's idea: the steps that reduce the leading bits of a form shorten the form itself.
/// Returns whether they did so by enough to be worth another round.
fn shrink_by_leading_bits(form: &mut GramMatrix, transform: &mut Option<&mut Matrix>) -> bool {
    const KEPT_BITS: u64 = 44;
    const LEAST_GAIN: f64 = 8.0;
    let shift = form.entry_bits().saturating_sub(KEPT_BITS) as usize;
    if shift == 0 {
        return false;
    }
    let leading = leading_bits(form, shift);
    let Some(outcome) = word::reduce(&leading, true, Effort::Rough) else { return false };
    let step = outcome.transform();
    if step.is_identity() {
        return false;
    }
    let shorter = form.on_basis(step.columns());
    let size =
        |form: &GramMatrix| form.diagonal().map(|x| WideFloat::of(x).rough_log2()).sum::<f64>();
    let gain = size(form) - size(&shorter);
    if gain > 0.0 {
        *form = shorter;
        follow(transform, || step);
    }
    gain > LEAST_GAIN
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// A knapsack lattice, whose vectors all have one large coordinate.
    fn knapsack(rank: usize, shift: u32, rng: &mut ChaCha8Rng) -> GramMatrix {
        let weights: Vec<Integer> =
            (0..rank).map(|_| (rng.random::<u64>() >> shift).into()).collect();
        GramMatrix::from_fn(rank, |i, j| {
            Integer::from(&weights[i] * &weights[j]) + u8::from(i == j)
        })
    }

    fn assert_reduced(form: &GramMatrix) {
        let data = Elimination::of(form).unwrap();
        for (i, j, lambda) in data.lambda.entries().filter(|(i, j, _)| i != j) {
            assert!(lambda.clone().abs() * 100 <= data.minor(j + 1).clone() * 51);
            let swapped = data.minor(i + 1).clone() * data.minor(j) + lambda.clone().square();
            assert!(j + 1 < i || swapped * 100 >= data.minor(i).clone().square() * 99);
        }
    }

    #[test]
    fn each_arithmetic_reduces_on_its_own() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        for rank in 2..20 {
            let form = knapsack(rank, 44, &mut rng);
            let in_words = word::reduce(&form, true, Effort::Full).unwrap();
            let mut transforms =
                [in_words.transform(), Matrix::identity(rank), Matrix::identity(rank)];
            let (in_big, big_is_reduced) = big::reduce(&form, Some(&mut transforms[1]));
            let in_exact = exact::reduce(&form, Some(&mut transforms[2])).unwrap();
            assert!(in_words.is_reduced() && big_is_reduced);
            for (reduced, transform) in [in_words.form(), in_big, in_exact].iter().zip(&transforms)
            {
                assert_reduced(reduced);
                assert_eq!(&form.transformed(transform).unwrap(), reduced);
                assert_eq!(
                    transform.times(&transform.unimodular_inverse().unwrap()),
                    Matrix::identity(rank)
                );
            }
        }
    }
}
