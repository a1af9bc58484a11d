//! Leading minors, which give the determinant and the signature.

use std::sync::OnceLock;

use rug::Integer;

use super::{Elimination, GramMatrix, Triangle};
use crate::arith::{Prime, Ring, WordRing, bits};
use crate::error::Result;

/// Small enough that 256 products add up within a `u128`.
const FIELD_BITS: u64 = 60;
const FIELD_COUNT: usize = 512;

/// The leading minors of a matrix that is equivalent to `gram` over the integers. None is 0.
pub(super) fn leading_minors(gram: &GramMatrix) -> Result<Vec<Integer>> {
    match is_dense(gram).then(|| by_residues(gram)).flatten() {
        Some(minors) => Ok(minors),
        None => Ok(Elimination::of(gram)?.minors()),
    }
}

/// A quick test that may miss a regular matrix, but never passes a singular one.
pub(super) fn is_surely_regular(gram: &GramMatrix) -> bool {
    is_dense(gram) && field(0).is_some_and(|field| minors_in(field, gram).is_some())
}

fn is_dense(gram: &GramMatrix) -> bool {
    let n = gram.rank();
    n >= 12 && 4 * gram.triangle().entries().filter(|(_, _, x)| !x.is_zero()).count() > n * n
}

/// The first prime field above 2⁶⁰ − (index + 1)·2²⁰.
fn field(index: usize) -> Option<&'static WordRing> {
    static FIELDS: [OnceLock<Option<WordRing>>; FIELD_COUNT] =
        [const { OnceLock::new() }; FIELD_COUNT];
    let start = (1 << FIELD_BITS) - ((index as u64 + 1) << 20);
    let find = || WordRing::new(&(start..).find_map(Prime::from_word)?, 1);
    FIELDS.get(index)?.get_or_init(find).as_ref()
}

/// Joins the minors mod many primes, until their product passes Hadamard's bound.
fn by_residues(gram: &GramMatrix) -> Option<Vec<Integer>> {
    let n = gram.rank();
    let row_bits = |i| gram.row(i).map(bits).max().unwrap_or(0) + u64::from(n.ilog2()) / 2 + 1;
    let field_count = (0..n).map(row_bits).sum::<u64>() / (FIELD_BITS - 1) + 2;
    if field_count > FIELD_COUNT as u64 {
        return None;
    }
    let mut minors = vec![Integer::new(); n];
    let mut modulus = Integer::from(1);
    for index in 0..field_count as usize {
        let field = field(index)?;
        let inverse = field.inverse(&field.reduce(&modulus));
        for (minor, residue) in minors.iter_mut().zip(minors_in(field, gram)?) {
            let digit = field.mul(&field.sub(&residue, &field.reduce(minor)), &inverse);
            // Balanced digits make the sum the residue of least size.
            let wraps = digit > field.modulus() / 2;
            *minor += &modulus * (digit as i64 - if wraps { field.modulus() as i64 } else { 0 });
        }
        modulus *= field.modulus();
    }
    Some(minors)
}

/// The leading minors in a prime field, unless one vanishes there.
fn minors_in(field: &WordRing, gram: &GramMatrix) -> Option<Vec<u64>> {
    let n = gram.rank();
    let modulus = u128::from(field.modulus());
    let dot = |a: &[u64], b: &[u64]| {
        a.chunks(255).zip(b.chunks(255)).fold(0, |sum, (a, b)| {
            let products = a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b));
            (sum + products.sum::<u128>()) % modulus
        }) as u64
    };
    // Column by column, so that the long divisions of one column do not wait for each other.
    let mut products: Triangle<u64> = gram.triangle().map(|entry| field.reduce(entry));
    let (mut inverses, mut minors) = (Vec::with_capacity(n), Vec::with_capacity(n));
    let mut mu = Vec::with_capacity(n);
    for j in 0..n {
        mu.clear();
        mu.extend(products.row(j).iter().zip(&inverses).map(|(r, inverse)| field.mul(r, inverse)));
        for i in j..n {
            let row = products.row_mut(i);
            row[j] = field.sub(&row[j], &dot(&row[..j], &mu));
        }
        let pivot = Some(products[(j, j)]).filter(|&pivot| pivot != 0)?;
        inverses.push(field.inverse(&pivot));
        minors.push(field.mul(minors.last().unwrap_or(&1), &pivot));
    }
    Some(minors)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn residues_agree_with_elimination() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for (rank, shift) in [(1, 0), (12, 100), (20, 0), (40, 64)] {
            let gram = GramMatrix::from_fn(rank, |_, _| (rng.random::<i128>() >> shift).into());
            assert_eq!(by_residues(&gram), Some(Elimination::of(&gram).unwrap().minors()));
        }
    }
}
