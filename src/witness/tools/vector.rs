//! Integer vectors: small ones at random, and short ones by rounding.

use std::f64::consts::{E, PI};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::arith::{WideFloat, nearest_quotient};
use crate::error::{GenError, Result};
use crate::gram::{Elimination, GramMatrix};
use crate::linalg::dot;

pub(crate) type IntegerVector = Vec<Integer>;

pub(crate) fn unit_vector(rank: usize, place: usize) -> IntegerVector {
    (0..rank).map(|i| if i == place { 1.into() } else { Integer::new() }).collect()
}

pub(crate) fn content<'a>(entries: impl IntoIterator<Item = &'a Integer>) -> Integer {
    entries.into_iter().fold(Integer::new(), Integer::gcd)
}

/// The primitive vector on the line of one that is not 0. Its first entry that is not 0 is positive.
pub(crate) fn primitive(mut vector: IntegerVector) -> IntegerVector {
    let is_negative = vector.iter().find(|x| !x.is_zero()).is_some_and(Integer::is_negative);
    let divisor = if is_negative { -content(&vector) } else { content(&vector) };
    vector.iter_mut().filter(|x| !x.is_zero()).for_each(|x| x.div_exact_mut(&divisor));
    vector
}

/// `target += factor · source`.
pub(crate) fn add_multiple(target: &mut [Integer], factor: &Integer, source: &[Integer]) {
    for (entry, other) in target.iter_mut().zip(source).filter(|(_, other)| !other.is_zero()) {
        *entry += factor * other;
    }
}

/// A sum of basis vectors with random signs. It has more terms as the attempts go on.
pub(crate) fn sparse_vector(rank: usize, attempt: usize, rng: &mut ChaCha8Rng) -> IntegerVector {
    let most_terms = 2 + attempt.isqrt() as u32 / 2;
    let mut vector = vec![Integer::new(); rank];
    for _ in 0..rng.random_range(1..=most_terms) {
        vector[rng.random_range(0..rank as u32) as usize] += if rng.random() { 1 } else { -1 };
    }
    vector
}

/// Babai's rounding: `multiple` times basis vector k, and the combination of the earlier ones that
/// brings it nearest to its Gram-Schmidt line.
pub(crate) fn nearest_plane(data: &Elimination, k: usize, multiple: Integer) -> IntegerVector {
    let mut x = vec![Integer::new(); data.lambda.size()];
    x[k] = multiple;
    for j in (0..k).rev() {
        let sum = dot(&x[j + 1..=k], (j + 1..=k).map(|i| &data.lambda[(i, j)]));
        x[j] = -nearest_quotient(&sum, data.minor(j + 1));
    }
    for &(sheared, other, sign) in data.shears.iter().rev() {
        let added = Integer::from(&x[sheared] * sign);
        x[other] += added;
    }
    x
}

/// A small vector of an indefinite form whose norm has the given sign.
pub(crate) fn vector_of_sign(form: &GramMatrix, is_negative: bool) -> Result<IntegerVector> {
    let fits = |norm: &Integer| !norm.is_zero() && norm.is_negative() == is_negative;
    if let Some(place) = form.diagonal().position(fits) {
        return Ok(unit_vector(form.rank(), place));
    }
    let data = Elimination::of(form)?;
    let sign_changes = |k: usize| data.minor(k).is_negative() != data.minor(k + 1).is_negative();
    let k = (0..form.rank()).find(|&k| sign_changes(k) == is_negative);
    let k = k.ok_or(GenError::Failed { task: "finding a vector of a given sign" })?;
    // The error of the rounding is bounded, so a long enough multiple has the sign of its line.
    let mut digits = 0;
    loop {
        let x = nearest_plane(&data, k, Integer::from(1) << digits);
        if fits(&form.evaluate(&x)?) {
            return Ok(x);
        }
        digits += 1 + digits / 8_u32;
    }
}

/// Whether volumes suggest that a definite form has too many vectors up to a norm to list them soon.
pub(crate) fn has_many_vectors(form: &GramMatrix, norm: &Integer) -> bool {
    const MANY_BITS: f64 = 18.0;
    let log = |n: &Integer| WideFloat::of(&n.as_abs()).rough_log2();
    let rank = form.rank() as f64;
    let per_dimension = log(norm) + (2.0 * PI * E / rank).log2();
    (rank * per_dimension - log(&form.determinant()) - (PI * rank).log2()) / 2.0 > MANY_BITS
}
