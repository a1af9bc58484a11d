//! The determinant and the signature, by the cheapest of three exact methods.
//!
//! Sparse and small matrices are eliminated. A dense one has its leading minors found modulo many
//! primes. In high rank, Hadamard's bound would ask for far too many, so the pivots are first
//! enclosed numerically. That proves the signature, and the true size of the determinant. A
//! caller who knows a divisor of that size then needs no prime at all.

mod cholesky;
mod enclosure;
mod modular;

use std::borrow::Cow;

use rug::Integer;

use self::enclosure::SignatureAndSize;
use self::modular::{ModularMinors, field_count, join_residues};
use super::{Elimination, GramMatrix, Signature};
use crate::arith::{bits, power, product};
use crate::error::{GenError, Result};
use crate::limits::MemoryCheck;

/// Past this many fields, reducing the entries costs more than eliminating them.
const MOST_FIELDS: u64 = 512;
/// The most work that an enclosure gets before a field has shown that the matrix needs no shears
/// and fills in. Past it, saving that one field is not worth the risk.
const MOST_FIELDS_UNSEEN: u64 = 36;
const LEAST_RANK_TO_ENCLOSE: usize = 96;
const LEAST_RANK_TO_SPLIT: usize = 64;

/// `divisor` must divide the determinant. The larger it is, the less is left to find.
pub(super) fn with_signature(
    gram: &GramMatrix,
    divisor: &Integer,
    check_memory: MemoryCheck,
) -> Result<(Integer, Signature)> {
    if is_dense(gram) {
        check_memory(2 * gram.triangle().bytes())?;
        if let Some(found) = by_residues(gram, divisor) {
            return Ok(found);
        }
    }
    if gram.rank() < LEAST_RANK_TO_SPLIT {
        return Ok(from_minors(Elimination::asking(gram, check_memory)?.into_minors()));
    }
    // All n minors are kept, so each block is eliminated alone, and without its common factor.
    let (mut factors, mut negative) = (Vec::new(), 0);
    for block in gram.diagonal_blocks() {
        let entry = |i, j| &gram[(block.start + i, block.start + j)];
        let places = (0..block.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
        let content = places.fold(Integer::new(), |content, (i, j)| content.gcd(entry(i, j)));
        if content.is_zero() {
            return Err(GenError::Singular);
        }
        let primitive = GramMatrix::from_fn(block.len(), |i, j| match entry(i, j) {
            zero if zero.is_zero() => Integer::new(),
            other => other.div_exact_ref(&content).into(),
        });
        let (determinant, signature) =
            from_minors(Elimination::asking(&primitive, check_memory)?.into_minors());
        factors.extend([determinant, power(&content, block.len() as u32)]);
        negative += signature.negative;
    }
    Ok((product(factors), (gram.rank() - negative, negative).into()))
}

/// A quick test that may miss a regular matrix, but never passes a singular one.
pub(super) fn is_surely_regular(gram: &GramMatrix) -> bool {
    is_dense(gram) && ModularMinors::with_shears(gram).is_some()
}

fn is_dense(gram: &GramMatrix) -> bool {
    let n = gram.rank();
    n >= 12 && 4 * gram.triangle().entries().filter(|(_, _, x)| !x.is_zero()).count() > n * n
}

fn from_minors(mut minors: Vec<Integer>) -> (Integer, Signature) {
    let signature = Signature::from_minors(&minors);
    // The empty minor is 1.
    (minors.pop().unwrap_or_else(|| 1.into()), signature)
}

/// Hadamard's bound for the bits of every minor.
fn minor_bits(gram: &GramMatrix) -> u64 {
    let n = gram.rank();
    // The triangle is read in the order that it is stored in.
    let mut row_bits = vec![0; n];
    for (i, j, entry) in gram.triangle().entries() {
        let size = bits(entry);
        (row_bits[i], row_bits[j]) = (row_bits[i].max(size), row_bits[j].max(size));
    }
    row_bits.into_iter().map(|size| size + u64::from(n.ilog2()) / 2 + 1).sum()
}

fn by_residues(gram: &GramMatrix, divisor: &Integer) -> Option<(Integer, Signature)> {
    let is_large = gram.rank() >= LEAST_RANK_TO_ENCLOSE;
    let fields = field_count(minor_bits(gram));
    (is_large || fields <= MOST_FIELDS).then_some(())?;
    let enclose =
        |gram: &GramMatrix, fields| is_large.then(|| SignatureAndSize::of(gram, fields))?;
    let early = enclose(gram, fields.min(MOST_FIELDS_UNSEEN));
    if let Some(enclosure) = &early
        && let Some(determinant) = enclosure.determinant_given(divisor)
    {
        return Some((determinant, enclosure.signature));
    }
    let first = ModularMinors::with_shears(gram)?;
    if is_large && first.is_sparse {
        return None;
    }
    let gram = sheared(gram, &first.shears);
    if let Some(enclosure) = early.or_else(|| enclose(&gram, fields)) {
        let size = (enclosure.determinant_bits + 1).saturating_sub(bits(divisor));
        let quotient = join_residues(&gram, first, gram.rank() - 1, divisor, size)?.pop()?;
        return Some((quotient * divisor, enclosure.signature));
    }
    (fields <= MOST_FIELDS).then_some(())?;
    join_residues(&gram, first, 0, Integer::ONE, minor_bits(&gram)).map(from_minors)
}

/// The form after the steps bₖ += bⱼ.
fn sheared<'a>(gram: &'a GramMatrix, shears: &[(usize, usize)]) -> Cow<'a, GramMatrix> {
    let mut gram = Cow::Borrowed(gram);
    for &(k, j) in shears {
        gram.to_mut().0.add_vector(k, j, |a, b| Integer::from(a + b));
    }
    gram
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn by_elimination(gram: &GramMatrix) -> Option<(Integer, Signature)> {
        Elimination::of(gram).ok().map(|data| from_minors(data.into_minors()))
    }

    #[test]
    fn residues_agree_with_elimination() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for (rank, shift) in [(1, 0), (12, 100), (20, 0), (40, 64), (100, 126), (97, 120)] {
            let gram = GramMatrix::from_fn(rank, |_, _| (rng.random::<i128>() >> shift).into());
            let expected = by_elimination(&gram).unwrap();
            for divisor in [Integer::ONE, &expected.0] {
                assert_eq!(by_residues(&gram, divisor).as_ref(), Some(&expected));
            }
        }
    }

    #[test]
    fn blocks_agree_with_the_whole() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let mut outcomes = [0, 0];
        for _ in 0..40 {
            let mut block = |_| {
                let (rank, scale) = (rng.random_range(4..8), rng.random_range(1..5));
                GramMatrix::from_fn(rank, |_, _| (scale * rng.random_range(-2..=2)).into())
            };
            let gram =
                GramMatrix::orthogonal_sum((0..16).map(&mut block).collect::<Vec<_>>().iter());
            let expected = by_elimination(&gram);
            outcomes[usize::from(expected.is_some())] += 1;
            assert_eq!(gram.determinant_and_signature(), expected.ok_or(GenError::Singular));
        }
        assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
    }

    #[test]
    fn vanishing_minors_are_sheared_away() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        for rank in (2..14).cycle().take(2000).chain([100]) {
            let entry = |i, j| if i == j || 2 * i < rank { 0 } else { rng.random_range(-1..=1) };
            let words = crate::linalg::Triangle::<i64>::from_fn(rank, entry);
            let gram = GramMatrix::from_words(&words);
            assert_eq!(by_residues(&gram, Integer::ONE), by_elimination(&gram));
        }
    }

    #[test]
    fn a_proper_divisor_is_not_taken_for_the_determinant() {
        // R·diag(1, …, 1, d)·Rᵀ, where R has 1 on its diagonal and `below` under it.
        for (below, last) in [(1, 2), (1, -6), (-1, 6), (-1, -2)] {
            let diagonal = |i| if i == 95 { last } else { 1 };
            let entry = |i, j| Integer::from(j) + if i == j { diagonal(i) } else { below };
            let gram = GramMatrix::from_fn(96, entry);
            let expected = by_elimination(&gram).unwrap();
            for divisor in [1, last / 2, last, -last] {
                assert_eq!(by_residues(&gram, &divisor.into()).as_ref(), Some(&expected));
            }
        }
    }
}
