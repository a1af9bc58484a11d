//! A form as vectors of Zⁿ, for programs that reduce bases and not Gram matrices.

use rug::Integer;

use crate::arith::{Float, WideFloat, bits};
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix};
use crate::linalg::{Dense, Matrix};
use crate::{interrupt, limits};

/// Integer vectors whose scalar products are a large multiple of a form, up to rounding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegerBasis {
    /// The upper triangular matrix B that has the vectors as its columns.
    pub vectors: Matrix,
    /// The e for which BᵀB is near 2ᵉ·G.
    pub exponent: u64,
}

/// A basis B for a definite form, such that |Bx|² is 2ᵉ·|Q(x)| for every x, to a relative error
/// below 2^−`precision_bits`. Rounding BᵀB/2ᵉ gives the entries of the form back, or of its negative.
///
/// ```
/// use qfgen::{GramMatrix, reduce};
///
/// let basis = reduce::integer_basis(&GramMatrix::parse("[4 2; 2 10]")?, 8)?;
/// assert_eq!((basis.vectors.to_string(), basis.exponent), ("[[8192, 4096], [0, 12288]]".into(), 24));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`](crate::GenError::Singular), [`GenError::Indefinite`](crate::GenError::Indefinite),
/// or [`GenError::Limit`](crate::GenError::Limit) past [`limits::MATRIX_WORK`] or
/// [`limits::RESULT_BYTES`].
pub fn integer_basis(form: &GramMatrix, precision_bits: u32) -> Result<IntegerBasis> {
    let (determinant, signature) = form.determinant_and_signature()?;
    signature.check_definite()?;
    let (rank, form) =
        (form.rank(), if signature.negative > 0 { -form.clone() } else { form.clone() });
    let data = Elimination::of(&form)?;
    let longest = (1..rank).map(|size| bits(data.minor(size))).fold(bits(&determinant), u64::max);
    let words = longest / 64 + 1;
    let steps = (8 * rank.pow(3) as u64).saturating_mul(words * words.isqrt());
    limits::check("the estimated steps in an elimination", steps, limits::MATRIX_WORK)?;
    limits::check_integers(rank * rank, longest)?;
    // Rounding moves Bx by at most n·|x|, and |x|² is at most Q(x) times the trace of G⁻¹.
    let for_norms = u64::from(precision_bits) + 2 + inverse_trace_bits(&data).div_ceil(2);
    let for_entries = form.entry_bits().div_ceil(2) + 3;
    let shift = for_norms.max(for_entries) + u64::from(rank.next_power_of_two().ilog2());
    let exponent = 2 * shift.next_multiple_of(4);
    limits::check_result_size(rank * rank, exponent + longest)?;
    limits::check_integers(rank * rank, exponent + longest)?;
    let entry = |i: usize, j: usize| {
        if j > i {
            return Integer::new();
        }
        // This is μᵢⱼ·√rⱼ.
        let (lambda, minors) =
            (&data.lambda[(i, j)], Integer::from(data.minor(j) * data.minor(j + 1)));
        interrupt::tally_big(8, &minors);
        let size = ((Integer::from(lambda.square_ref()) << exponent as usize) / minors).sqrt();
        if lambda.is_negative() { -size } else { size }
    };
    Ok(IntegerBasis { vectors: Matrix::from_columns(Dense::from_fn(rank, rank, entry)), exponent })
}

/// A bound for the binary logarithm of the trace of G⁻¹. That is Σ|bᵢ*|²/rᵢ, where |bᵢ*| is the
/// length of the coordinates of a Gram-Schmidt vector. Times the minor before it, those are integers.
fn inverse_trace_bits(data: &Elimination) -> u64 {
    let (mut vectors, mut trace) = (Vec::<Vec<Integer>>::new(), WideFloat::from_f64(0.0));
    for i in 0..data.lambda.size() {
        let mut vector = vec![Integer::new(); i + 1];
        for (k, earlier) in vectors.iter().enumerate() {
            interrupt::tally_big(3 * k, data.minor(k));
            for (entry, other) in vector.iter_mut().zip(earlier) {
                *entry *= data.minor(k + 1);
                *entry -= &data.lambda[(i, k)] * other;
                entry.div_exact_mut(data.minor(k));
            }
        }
        vector[i] = data.minor(i).clone();
        let length: Integer = vector.iter().map(Integer::square_ref).sum();
        let minors = WideFloat::of(data.minor(i)) * WideFloat::of(data.minor(i + 1));
        trace = trace + WideFloat::of(&length) / minors;
        vectors.push(vector);
    }
    (trace.rough_log2() + 0.1).ceil() as u64
}
