//! Cholesky's method in fixed point, with a proved bound for its error.

use rug::{Assign, Integer};

use crate::arith::{Float, WideFloat};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Accumulator, PackedVector, Triangle};

/// So many rows stay in the cache while each earlier one is read once for all of them.
const ROWS_AT_ONCE: usize = 32;
/// A ratio up to this is taken for 0. The shift leaves such noise where the true factor has zeros.
const NEGLIGIBLE: f64 = f64::EPSILON / 16.0;

/// A triangular R with a positive diagonal, and S = diag(±1).
pub(super) struct SignedFactor {
    /// The diagonal of RS.
    pub(super) roots: Vec<Integer>,
    /// R with each column divided by its diagonal entry, rounded three times.
    ratios: Triangle<f64>,
}

impl SignedFactor {
    /// RSRᵀ differs from 4^`point`·G + `shift` by an operator of norm at most |`shift`|.
    pub(super) fn of(gram: &GramMatrix, point: usize, shift: &Integer) -> Option<Self> {
        let n = gram.rank();
        // An entry is off by one tolerance from its inner product, and by |root| from the division,
        // or twice that on the diagonal. So no row sum passes the shift, and nor does the norm.
        let tolerance = Integer::from(shift.abs_ref()) / (2 * n + 1);
        let skipped = Accumulator::negligible_columns(n, &tolerance);
        let (mut roots, mut sizes) = (Vec::<Integer>::new(), Vec::new());
        let (mut signed_rows, mut ratios) = (Vec::new(), Triangle::from_fn(n, |_, _| 1.0));
        let (mut accumulator, mut rest) = (Accumulator::default(), Integer::new());
        for start in (0..n).step_by(ROWS_AT_ONCE) {
            let end = n.min(start + ROWS_AT_ONCE);
            let mut rows = vec![PackedVector::default(); end - start];
            for j in 0..end {
                if let Some(own) = j.checked_sub(start).map(|index| &rows[index]) {
                    signed_rows.push(own.negated_where(|l| roots[l].is_negative()));
                    rest.assign(&gram[(j, j)] << (2 * point));
                    rest += shift;
                    rest -= accumulator.dot_from(skipped, own, &signed_rows[j]);
                    let size = Integer::from(rest.abs_ref()).sqrt();
                    (!size.is_zero() && size <= tolerance).then_some(())?;
                    sizes.push(WideFloat::of(&size));
                    roots.push(if rest.is_negative() { -size } else { size });
                }
                for (i, row) in (start..end).zip(&mut rows).filter(|&(i, _)| i > j) {
                    rest.assign(&gram[(i, j)] << (2 * point));
                    rest -= accumulator.dot_from(skipped, row, &signed_rows[j]);
                    rest /= &roots[j];
                    row.push(&rest, i);
                    ratios[(i, j)] = (WideFloat::of(&rest) / sizes[j]).to_f64();
                }
            }
        }
        Some(Self { roots, ratios })
    }

    /// A bound for the sum of the squares of the entries of R⁻¹, if doubles can prove one.
    ///
    /// Let L be the exact ratios, and X what substitution gives for their inverse. Then LX = I + Δ
    /// with |Δ| ≤ γ|L||X| entry by entry, where γ allows for n roundings and the error of the
    /// ratios. So a row of L⁻¹ = X(I + Δ)⁻¹ is at most 1/(1 − ‖Δ‖) times as long as that of X.
    pub(super) fn inverse_norm(&self) -> Option<WideFloat> {
        let squares = |rows: &Triangle<f64>| -> Vec<f64> {
            (0..rows.size()).map(|i| rows.row(i).iter().map(|x| x * x).sum()).collect()
        };
        let [direct, inverse] = [&self.ratios, &unitriangular_inverse(&self.ratios)].map(squares);
        // This is twice what is needed, which leaves room for underflow and `NEGLIGIBLE` ratios.
        let gamma = (self.roots.len() + 8) as f64 * f64::EPSILON;
        let defect = gamma * (direct.iter().sum::<f64>() * inverse.iter().sum::<f64>()).sqrt();
        // After an overflow, the defect is infinite or no number, and fails this too.
        (defect <= 0.25).then_some(())?;
        let terms = inverse.into_iter().zip(self.roots.iter().map(WideFloat::of));
        let terms = terms.map(|(square, root)| WideFloat::from_f64(square) / (root * root));
        // Of this 2, the defect takes 16/9, and the rest covers the rounding of the sums.
        Some(terms.reduce(|sum, term| sum + term)? * WideFloat::from_f64(2.0))
    }
}

/// The inverse of a lower triangular matrix with 1 on its diagonal, by substitution.
fn unitriangular_inverse(matrix: &Triangle<f64>) -> Triangle<f64> {
    let (n, mut inverse, mut finished) = (matrix.size(), matrix.clone(), Vec::new());
    for start in (0..n).step_by(ROWS_AT_ONCE) {
        let end = n.min(start + ROWS_AT_ONCE);
        for j in 0..end {
            interrupt::tally(ROWS_AT_ONCE * j);
            inverse.row(j).clone_into(&mut finished);
            for i in start.max(j + 1)..end {
                let row = inverse.row_mut(i);
                let factor = std::mem::take(&mut row[j]);
                if factor.abs() > NEGLIGIBLE {
                    row.iter_mut().zip(&finished).for_each(|(x, other)| *x -= factor * other);
                }
            }
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inverse_norm(gram: &GramMatrix) -> Option<f64> {
        let factor = SignedFactor::of(gram, 200, &(Integer::from(1) << 230)).unwrap();
        Some((factor.inverse_norm()? * WideFloat::of(&(Integer::from(1) << 400))).to_f64())
    }

    #[test]
    fn the_bound_is_twice_the_trace_of_the_inverse_form() {
        for n in [1, 31, 32, 33, 70] {
            // The inverse of I + J is I − J/(n + 1).
            let gram = GramMatrix::from_fn(n, |i, j| (1 + u8::from(i == j)).into());
            let trace = (n * n) as f64 / (n + 1) as f64;
            assert!((inverse_norm(&gram).unwrap() / trace - 2.0).abs() < 1e-9);
        }
    }

    #[test]
    fn an_inverse_too_large_for_doubles_gets_no_bound() {
        // R has −1 below its diagonal, and the squares in row i of R⁻¹ add up to (4ⁱ + 2)/3.
        let entry = |i: usize, j: usize| Integer::from(j) + if i == j { 1 } else { -1 };
        let trace: f64 = (0..20).map(|i| (4_f64.powi(i) + 2.0) / 3.0).sum();
        let found = inverse_norm(&GramMatrix::from_fn(20, entry)).unwrap();
        assert!((found / trace - 2.0).abs() < 1e-9);
        assert_eq!(inverse_norm(&GramMatrix::from_fn(60, entry)), None);
    }
}
