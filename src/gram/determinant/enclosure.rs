//! A form's signature and the size of its determinant, proved by Cholesky's method in fixed point.
//!
//! Factoring G − c with a rounding error below c gives G = R(S + F)Rᵀ, where S = diag(±1). The
//! singular values of F add up to at most t = 2c·Σ(R⁻¹)ᵢⱼ². If t < 1, then G has the signature of
//! S, and |det(S + F)| lies between 1 − t and eᵗ.
//!
//! If R is too skew for doubles to bound its inverse, G + c is factored too. That gives two forms
//! whose pivots are known exactly, with G between them. If their pivots agree in sign, no leading
//! minor vanishes on the way from one to the other, and each pivot grows along it. So those of G
//! lie between theirs.

use rug::Integer;

use super::cholesky::SignedFactor;
use crate::arith::{Float, WideFloat, bits, product};
use crate::gram::{GramMatrix, Signature};
use crate::linalg::DIGIT_BITS;

/// Most entries of the factor of a reduced form have no more bits than this before the point.
const WHOLE_BITS: u64 = 3;

pub(super) struct SignatureAndSize {
    pub(super) signature: Signature,
    /// At least the bits of the determinant, and at most two more.
    pub(super) determinant_bits: u64,
    /// At least the absolute value of the determinant.
    pub(super) determinant_bound: Integer,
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
            // Products are cut off by whole digits, so the fewest are needed if the top one is full.
            let point = (point + WHOLE_BITS).next_multiple_of(DIGIT_BITS as u64) - WHOLE_BITS;
            let shift = Integer::from(1) << (2 * point - accuracy) as usize;
            if let Some(enclosure) = Self::at_precision(gram, point as usize, &shift) {
                return Some(enclosure);
            }
            (accuracy, growth) = (2 * accuracy, 4 * growth);
        }
    }

    /// The determinant, if the bound leaves room for no larger multiple of a divisor of it.
    pub(super) fn determinant_given(&self, divisor: &Integer) -> Option<Integer> {
        let size = Integer::from(divisor.abs_ref());
        (self.determinant_bound < Integer::from(&size * 2))
            .then(|| if self.signature.has_negative_determinant() { -size } else { size })
    }

    fn at_precision(gram: &GramMatrix, point: usize, shift: &Integer) -> Option<Self> {
        let lower = SignedFactor::of(gram, point, &Integer::from(-shift))?;
        Self::near(&lower, point, shift).or_else(|| {
            Self::between(&lower.roots, &SignedFactor::of(gram, point, shift)?.roots, point)
        })
    }

    /// From one factorisation, whose product is within twice `shift` of the form.
    fn near(factor: &SignedFactor, point: usize, shift: &Integer) -> Option<Self> {
        // Then t ≤ ½ with room for rounding, so |det(S + F)| lies between ½ and √e < 7/4.
        ((factor.inverse_norm()? * WideFloat::of(shift)).to_f64() <= 0.24).then_some(())?;
        let squares = factor.roots.iter().map(|root| Integer::from(root.square_ref()));
        Some(Self::new(&factor.roots, product(squares) * 7 / 4, point))
    }

    /// From the roots of two factorisations that have the form between them.
    fn between(lower: &[Integer], upper: &[Integer], point: usize) -> Option<Self> {
        let pairs = lower.iter().zip(upper);
        pairs.clone().all(|(a, b)| a.is_negative() == b.is_negative()).then_some(())?;
        let sizes = pairs.map(|(a, b)| [a, b].map(|root| Integer::from(root.square_ref())));
        let (least, most): (Vec<_>, Vec<_>) =
            sizes.map(|[a, b]| if a < b { (a, b) } else { (b, a) }).unzip();
        let [least, most] = [least, most].map(product);
        (bits(&most) <= bits(&least) + 2).then(|| Self::new(upper, most, point))
    }

    /// `scaled_bound` is for the determinant of 4^`point`·G.
    fn new(roots: &[Integer], scaled_bound: Integer, point: usize) -> Self {
        let determinant_bound = scaled_bound >> (2 * point * roots.len());
        let negative = roots.iter().filter(|root| root.is_negative()).count();
        Self {
            signature: (roots.len() - negative, negative).into(),
            determinant_bits: bits(&determinant_bound),
            determinant_bound,
        }
    }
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

    #[test]
    fn each_proof_holds_down_to_the_least_precision_that_it_accepts() {
        let (mut rng, mut counts) = (ChaCha8Rng::seed_from_u64(5), [0; 3]);
        for round in 0..1000 {
            let rank = 2 + round % 35;
            let entry = |i, j| if i == j { rng.random_range(-2..8) | 1 } else { 0 }.into();
            let mut gram = GramMatrix::from_fn(rank, entry);
            let (determinant, signature) = gram.determinant_and_signature().unwrap();
            for _ in 0..rng.random_range(0..40) * rank {
                let [k, j] = [(); 2].map(|()| rng.random_range(0..rank));
                if k != j {
                    gram.0.add_vector(k, j, |a, b| Integer::from(a + b));
                }
            }
            // So fine a point that digits are skipped, and a shift near the least eigenvalue.
            let accuracy =
                (gram.entry_bits() as usize + rng.random_range(0..20)).saturating_sub(10);
            let point = 2 * accuracy + rng.random_range(10..150);
            let shift = Integer::from(1) << (2 * point - accuracy);
            let factors =
                [-shift.clone(), shift.clone()].map(|c| SignedFactor::of(&gram, point, &c));
            let [Some(lower), Some(upper)] = factors else { continue };
            let near = SignatureAndSize::near(&lower, point, &shift);
            let between = SignatureAndSize::between(&lower.roots, &upper.roots, point);
            counts[usize::from(near.is_some()) + usize::from(between.is_some())] += 1;
            for found in near.into_iter().chain(between) {
                assert_eq!(found.signature, signature);
                assert!(found.determinant_bound.cmp_abs(&determinant).is_ge());
            }
        }
        assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
    }
}
