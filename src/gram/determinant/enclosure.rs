//! Proved bounds for the pivots of a form, from Cholesky's method in fixed point.
//!
//! Factoring G − c and G + c with a rounding error below c gives two forms whose pivots are known
//! exactly, with G between them. If their pivots agree in sign, no leading minor vanishes on the
//! way from one to the other, and each pivot grows along it. So those of G lie between theirs.

use rug::Integer;

use crate::arith::{bits, product};
use crate::gram::{GramMatrix, Signature};
use crate::linalg::{Accumulator, DIGIT_BITS, PackedVector};

pub(super) struct SignatureAndSize {
    pub(super) signature: Signature,
    /// At least the bits of the determinant, and at most two more.
    pub(super) determinant_bits: u64,
}

impl SignatureAndSize {
    /// Doubles the precision until it suffices, or costs more than elimination in `fields` fields.
    pub(super) fn of(gram: &GramMatrix, fields: u64) -> Option<Self> {
        let (entry_bits, rank_bits) = (gram.entry_bits(), u64::from(gram.rank().ilog2()) + 1);
        // In a basis that is at all reduced, the least eigenvalue is about 2^−entry_bits or more.
        let (mut accuracy, mut growth) = (entry_bits + 2 * rank_bits + 16, 4);
        loop {
            let slack = entry_bits / 2 + rank_bits + growth;
            let point = accuracy + slack;
            let digits = (point + entry_bits / 2).div_ceil(DIGIT_BITS as u64);
            if digits * digits > fields {
                return None;
            }
            let shift = Integer::from(1) << (point + slack) as usize;
            if let Some(enclosure) = Self::at_precision(gram, point as usize, &shift) {
                return Some(enclosure);
            }
            (accuracy, growth) = (2 * accuracy, 4 * growth);
        }
    }

    fn at_precision(gram: &GramMatrix, point: usize, shift: &Integer) -> Option<Self> {
        let lower = signed_roots(gram, point, &Integer::from(-shift))?;
        let upper = signed_roots(gram, point, shift)?;
        let pairs = lower.iter().zip(&upper);
        pairs.clone().all(|(a, b)| a.is_negative() == b.is_negative()).then_some(())?;
        let sizes = pairs.map(|(a, b)| [a, b].map(|root| Integer::from(root.square_ref())));
        let (least, most): (Vec<_>, Vec<_>) =
            sizes.map(|[a, b]| if a < b { (a, b) } else { (b, a) }).unzip();
        let [least, most] = [least, most].map(|squares| bits(&product(squares)));
        let negative = upper.iter().filter(|root| root.is_negative()).count();
        (most <= least + 2).then(|| Self {
            signature: (gram.rank() - negative, negative).into(),
            determinant_bits: most.saturating_sub(2 * point as u64 * gram.rank() as u64),
        })
    }
}

/// The diagonal of RS, where R is triangular and S = diag(±1), and RSRᵀ differs from
/// 4^`point`·G + `shift` by an operator of norm at most |`shift`|.
fn signed_roots(gram: &GramMatrix, point: usize, shift: &Integer) -> Option<Vec<Integer>> {
    let n = gram.rank();
    let (mut rows, mut roots) = (vec![PackedVector::default(); n], Vec::<Integer>::new());
    let mut accumulator = Accumulator::default();
    for j in 0..n {
        let own = std::mem::take(&mut rows[j]);
        let signed = own.negated_where(|l| roots[l].is_negative());
        let mut left = |i: usize, row: &PackedVector| {
            Integer::from(&gram[(i, j)] << (2 * point)) - accumulator.dot(row, &signed)
        };
        let pivot = left(j, &own) + shift;
        let root = Integer::from(pivot.abs_ref()).sqrt() * pivot.signum();
        // Rounding moves the entries of this column by |root| at most, and the pivot by twice that.
        let error = Integer::from(&root * (n + 1));
        (!root.is_zero() && error.cmp_abs(shift).is_le()).then_some(())?;
        for (i, row) in rows.iter_mut().enumerate().skip(j + 1) {
            let entry = left(i, row) / &root;
            row.push(&entry, 0);
        }
        roots.push(root);
    }
    Some(roots)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn any_precision_gives_the_truth_or_nothing() {
        let (mut rng, mut outcomes) = (ChaCha8Rng::seed_from_u64(4), [0, 0]);
        for round in 0..4000 {
            // A diagonal form in a skew basis, so that some eigenvalues are tiny.
            let rank = 1 + round % 9;
            let entry = |i, j| if i == j { rng.random_range(-4..4) | 1 } else { 0 }.into();
            let diagonal = GramMatrix::from_fn(rank, entry);
            let mut gram = diagonal.clone();
            for _ in 0..6 * rank {
                let [k, j] = [(); 2].map(|()| rng.random_range(0..rank));
                if k != j {
                    gram.0.add_vector(k, j, |a, b| Integer::from(a + b));
                }
            }
            let (determinant, signature) = diagonal.determinant_and_signature().unwrap();
            let point = rng.random_range(0..60);
            let shift = Integer::from(1) << (point + rng.random_range(0..24));
            let found = SignatureAndSize::at_precision(&gram, point, &shift);
            outcomes[usize::from(found.is_some())] += 1;
            if let Some(found) = found {
                assert_eq!(found.signature, signature);
                assert!((0..=2).contains(&(found.determinant_bits - bits(&determinant))));
            }
        }
        assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
    }
}
