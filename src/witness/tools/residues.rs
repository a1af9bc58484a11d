//! Forms modulo a prime: their kernels and zeros, and the primes at which little is left of them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::IntegerVector;
use crate::arith::{Prime, Ring, bits, factor, root_mod_prime, with_ring};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::{Dense, ModularSpan, dot, fraction_free};

/// A basis of the x with Ax ≡ 0, for the entries of A. In each the last entry that is not 0 is 1,
/// and there the others are 0.
pub(crate) fn kernel_mod<'a>(
    prime: &Prime,
    size: usize,
    entry: impl Fn(usize, usize) -> &'a Integer,
) -> Result<Dense<Integer>> {
    with_ring!(prime, 1, |field| {
        let rows = Dense::from_fn(size, size, |i, j| field.reduce(entry(i, j)));
        Ok(ModularSpan::of(&field, &rows)?.kernel().map(|x| field.lift(x)))
    })
}

/// An x with ax² + 2bx + c ≡ 0, if a is a unit and there is one.
pub(crate) fn root_on_line(prime: &Prime, [a, b, c]: [&Integer; 3]) -> Option<Integer> {
    with_ring!(prime, 1, |field| {
        let [a, b, c] = [a, b, c].map(|entry| field.reduce(entry));
        let square = field.sub(&field.mul(&b, &b), &field.mul(&a, &c));
        let root = if prime.is_two() || field.is_zero(&square) {
            square
        } else {
            (field.residue_symbol(&square) > 0).then(|| root_mod_prime(&field, &square))??
        };
        Some(field.lift(&field.div(&field.sub(&root, &b), &a)?))
    })
}

/// The first coordinates of a zero of a form, which end in 1. Three variables always have one.
pub(crate) fn zero_mod(
    prime: &Prime,
    rank: usize,
    entry: impl Fn(usize, usize) -> Integer,
) -> Option<IntegerVector> {
    let a = (rank > 0).then(|| entry(0, 0))?;
    if a.is_divisible(prime.value()) {
        return Some(vec![1.into()]);
    }
    let [b, c] = (rank > 1).then(|| [entry(0, 1), entry(1, 1)])?;
    if let Some(x) = root_on_line(prime, [&a, &b, &c]) {
        return Some(vec![x, 1.into()]);
    }
    let [d, e, f] = (rank > 2).then(|| [0, 1, 2].map(|i| entry(i, 2)))?;
    // Half of the planes through the first vector meet the conic.
    (0..1 << 16).find_map(|y: u32| {
        let (middle, last) = (b.clone() * y + &d, (c.clone() * y + &e + &e) * y + &f);
        Some(vec![root_on_line(prime, [&a, &middle, &last])?, y.into(), 1.into()])
    })
}

/// The primes of `multiple` at which a form has rank below `size`, and perhaps some others.
///
/// They divide every minor of that size. So a determinant need not be factored to find them.
pub(crate) fn degenerate_primes(
    form: &GramMatrix,
    size: usize,
    multiple: &Integer,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
) -> Result<Vec<Prime>> {
    const EASY_BITS: u64 = 20;
    const MINORS: usize = 4;
    let mut common = multiple.clone();
    for _ in 0..MINORS {
        if bits(&common) <= EASY_BITS {
            break;
        }
        let [left, right] = [(); 2]
            .map(|()| Dense::from_fn(size, form.rank(), |_, _| Integer::from(rng.random::<u16>())));
        let images: Vec<IntegerVector> = right.iter().map(|vector| form.apply(vector)).collect();
        let minor = Dense::from_fn(size, size, |i, j| dot(&left[i], &images[j]));
        common.gcd_mut(&fraction_free::determinant(minor));
    }
    Ok(factor(&common, known)?.into_iter().map(|(prime, _)| prime).collect())
}
