//! The determinant, rank and inverse of a [`Matrix`], and the limit on all its eliminations.

use rug::Integer;

use super::Matrix;
use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::fraction_free;

impl Matrix {
    /// The determinant.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[1, 2], [3, 4]])?.determinant()?, -2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`], or [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn determinant(&self) -> Result<Integer> {
        self.check_square()?;
        self.check_elimination(0)?;
        Ok(fraction_free::determinant(self.columns.clone()))
    }

    /// The most columns that are independent.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[1, 2, 3], [2, 4, 6]])?.rank()?, 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn rank(&self) -> Result<usize> {
        self.check_elimination(0)?;
        Ok(fraction_free::rank(self.columns.clone()))
    }

    /// The inverse of a matrix of determinant ±1.
    ///
    /// ```
    /// use qfgen::Matrix;
    ///
    /// assert_eq!(Matrix::from_rows([[1, 2], [3, 5]])?.inverse()?.to_rows(), [[-5, 2], [3, -1]]);
    /// assert!(Matrix::from_rows([[1, 0], [0, 2]])?.inverse().is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`], [`GenError::InvalidArgument`] for any other determinant, or
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn inverse(&self) -> Result<Self> {
        self.check_square()?;
        self.check_elimination(self.size().pow(2))?;
        let columns = fraction_free::unimodular_inverse(&self.columns);
        let cause = "the matrix has no inverse over the integers: its determinant is not 1 or -1";
        columns.map(Self::from_columns).ok_or_else(|| GenError::invalid(cause))
    }

    /// [`inverse`](Self::inverse) for a basis that the library has made.
    pub(crate) fn unimodular_inverse(&self) -> Result<Self> {
        let columns = fraction_free::unimodular_inverse(&self.columns);
        columns.map(Self::from_columns).ok_or(GenError::Failed { task: "inverting a basis" })
    }

    /// Refuses an elimination that carries so many more entries along, if it would take too long or
    /// too much memory. Each entry is taken to be as long as a minor can be.
    pub(crate) fn check_elimination(&self, carried: usize) -> Result<()> {
        let ((rows, columns), bits) = (self.shape(), self.minor_bits());
        let (entries, words) = (rows * columns + carried, bits / 64 + 1);
        let products = entries as u64 * rows.min(columns) as u64;
        let steps = products.saturating_mul(words.saturating_mul(words.isqrt()));
        limits::check("the estimated steps in an elimination", steps, limits::MATRIX_WORK)?;
        limits::check_result_size(entries, bits)?;
        limits::check_integers(entries, 2 * bits)
    }

    /// Hadamard's bound, by the columns or by the rows, whichever is less.
    fn minor_bits(&self) -> u64 {
        let (rows, columns) = self.shape();
        let by_columns = self.columns.iter().map(|column| square_bits(column.iter())).collect();
        let by_rows = (0..rows).map(|i| square_bits(self.columns.across(i))).collect();
        let bound = |mut sizes: Vec<u64>| {
            sizes.sort_unstable();
            sizes.iter().rev().take(rows.min(columns)).sum::<u64>() / 2
        };
        bound(by_columns).min(bound(by_rows))
    }
}

/// A bound for log₂ of the sum of the squares, which is 0 for a unit vector.
fn square_bits<'a>(entries: impl Iterator<Item = &'a Integer>) -> u64 {
    let (mut filled, mut longest) = (0_u64, 0);
    for entry in entries.filter(|entry| !entry.is_zero()) {
        let size = if entry.cmp_abs(Integer::ONE).is_eq() { 0 } else { bits(entry) };
        (filled, longest) = (filled + 1, longest.max(size));
    }
    2 * longest + u64::from(filled.next_power_of_two().ilog2())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_unimodular_matrix_has_an_inverse() {
        let inverse = |rows: [[i32; 2]; 2]| Matrix::from_rows(rows)?.unimodular_inverse();
        assert_eq!(inverse([[1, 2], [3, 5]]), Matrix::from_rows([[-5, 2], [3, -1]]));
        for rows in [[[1, 2], [2, 4]], [[1, 0], [0, 2]]] {
            assert!(matches!(inverse(rows), Err(GenError::Failed { .. })));
        }
    }
}
