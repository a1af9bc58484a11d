//! Kneser's neighbours at an odd squarefree modulus that is prime to the determinant.

use rug::Integer;

use crate::arith::nearest_quotient;
use crate::error::{GenError, Result};
use crate::gram::{GramMatrix, dot};

/// Two different coordinates of an isotropic line x that are units: one of x, and one of Gx.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivots {
    pub(crate) of_line: usize,
    pub(crate) of_image: usize,
}

impl Pivots {
    /// For a vector and its image mod a prime. There are none only if the vector is 0.
    pub(crate) fn find(line: &[u64], image: &[u64]) -> Option<Self> {
        // In a reduced form the first vector is the shortest, and the step multiplies it up.
        let of_line = line.iter().rposition(|&x| x != 0)?;
        let of_image = (0..image.len()).find(|&k| k != of_line && image[k] != 0)?;
        Some(Self { of_line, of_image })
    }
}

/// The lattice {y : y·x ≡ 0 mod q} + Z·x/q, for a vector x with Q(x) ≡ 0 mod q.
///
/// With xₘ = 1, w = Gx and wₖ a unit, its basis is q·eₖ, the eᵢ − (wᵢ/wₖ)·eₖ, and x/q.
pub(crate) fn neighbour(
    form: &GramMatrix,
    modulus: &Integer,
    mut x: Vec<Integer>,
    Pivots { of_line: m, of_image: k }: Pivots,
) -> Result<GramMatrix> {
    const FAILED: GenError = GenError::Failed { task: "a neighbour step" };
    let inverse = |unit: &Integer| unit.invert_ref(modulus).map(Integer::from).ok_or(FAILED);
    let balanced = |n: Integer| nearest_quotient(&n, modulus) * -modulus.clone() + n;
    let exactly = |n: Integer| n.is_divisible(modulus).then(|| n.div_exact(modulus)).ok_or(FAILED);

    let normaliser = inverse(&x[m])?;
    x.iter_mut().for_each(|entry| *entry = balanced(std::mem::take(entry) * &normaliser));
    let mut w = form.apply(&x);
    let pivot_inverse = inverse(&w[k])?;
    // Moving x by a multiple of q·eₖ lifts it to Q(x) ≡ 0 mod q².
    let minus_half = Integer::from(modulus >> 1);
    let lift = balanced(exactly(dot(&x, &w))? * &pivot_inverse * minus_half) * modulus;
    w.iter_mut().zip(form.row(k)).for_each(|(entry, product)| *entry += &lift * product);
    x[k] += lift;

    let others = (0..form.rank()).filter(|&i| i != k && i != m);
    let sheared = |i: usize| {
        let slope = balanced(Integer::from(&w[i] * &pivot_inverse));
        Sheared {
            index: i,
            with_pivot: &form[(i, k)] - Integer::from(&slope * &form[(k, k)]),
            slope,
        }
    };
    let middle: Vec<Sheared> = others.map(sheared).collect();
    let mut last_row = vec![w[k].clone()];
    for vector in &middle {
        last_row.push(exactly(&w[vector.index] - Integer::from(&vector.slope * &w[k]))?);
    }
    last_row.push(exactly(exactly(dot(&x, &w))?)?);

    Ok(GramMatrix::from_fn(form.rank(), |i, j| match (i, j) {
        _ if i == form.rank() - 1 => std::mem::take(&mut last_row[j]),
        (0, _) => Integer::from(modulus.square_ref()) * &form[(k, k)],
        (_, 0) => Integer::from(modulus * &middle[i - 1].with_pivot),
        _ => {
            let (a, b) = (&middle[i - 1], &middle[j - 1]);
            let product = Integer::from(&form[(a.index, b.index)] - &a.slope * &b.with_pivot);
            product - &b.slope * &form[(a.index, k)]
        }
    }))
}

/// The vector eᵢ − slope·eₖ, with its inner product with eₖ.
struct Sheared {
    index: usize,
    slope: Integer,
    with_pivot: Integer,
}
