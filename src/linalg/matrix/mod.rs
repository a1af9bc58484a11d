//! Square integer matrices, for changes of basis.

mod write;

use std::fmt;
use std::ops::Index;

use rug::Integer;

pub(crate) use self::write::FormattedMatrix;
pub use self::write::MatrixFormat;
use super::{Dense, fraction_free};
use crate::error::{GenError, Result};
use crate::{interrupt, limits};

/// A square integer matrix U. As a change of basis, its columns are the new basis vectors, so that
/// it takes the form G to UᵀGU.
///
/// Entries are indexed from 0 by `(row, column)`; as with a slice, an index out of range panics
/// and [`get`](Self::get) does not.
///
/// ```
/// use qfgen::{GramMatrix, Matrix};
///
/// let shear = Matrix::from_rows([[1, 1], [0, 1]])?;
/// let square = GramMatrix::from_rows([[1, 0], [0, 1]])?;
/// assert_eq!(square.transformed(&shear)?.to_string(), "[[1, 1], [1, 2]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    columns: Dense<Integer>,
}

impl Matrix {
    /// Builds a matrix from rows of any integer type.
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`], [`GenError::ZeroRank`], or [`GenError::Limit`] past
    /// [`limits::RANK`].
    pub fn from_rows<T: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        let too_many = limits::RANK + 1;
        let rows: Vec<_> = rows.into_iter().take(too_many).collect();
        let size = rows.len();
        limits::check_rank(size)?;
        let mut entries = Dense::new(size);
        entries.reserve(size);
        for (i, row) in rows.into_iter().enumerate() {
            interrupt::tally(size);
            limits::check_integers(size, 64)?;
            let row: Vec<T> = row.into_iter().take(too_many).collect();
            if row.len() != size {
                limits::check_rank(row.len().max(1))?;
                return Err(GenError::NotSquare { rows: size, row: i + 1, length: row.len() });
            }
            entries.push(row.into_iter().map(Into::into));
        }
        Ok(Self { columns: entries.into_transposed() })
    }

    pub(crate) fn from_columns(columns: Dense<Integer>) -> Self {
        Self { columns }
    }

    pub(crate) fn identity(size: usize) -> Self {
        Self { columns: Dense::identity(size) }
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.columns.len()
    }

    /// The entry in a row and column, if there is one.
    pub fn get(&self, row: usize, column: usize) -> Option<&Integer> {
        (column < self.columns.len()).then(|| self.columns[column].get(row))?
    }

    /// The columns as nested vectors.
    pub fn to_columns(&self) -> Vec<Vec<Integer>> {
        self.columns.to_vectors()
    }

    /// The rows as nested vectors.
    pub fn to_rows(&self) -> Vec<Vec<Integer>> {
        let row = |i: usize| self.columns.across(i).cloned().collect();
        (0..self.size()).map(row).collect()
    }

    pub(crate) fn columns(&self) -> &Dense<Integer> {
        &self.columns
    }

    pub(crate) fn columns_mut(&mut self) -> &mut Dense<Integer> {
        &mut self.columns
    }

    pub(crate) fn into_columns(self) -> Dense<Integer> {
        self.columns
    }

    /// The vector Ux.
    pub(crate) fn apply(&self, x: &[Integer]) -> Vec<Integer> {
        self.columns.combination(x)
    }

    pub(crate) fn times(&self, right: &Self) -> Self {
        Self { columns: self.columns.combinations(&right.columns) }
    }

    pub(crate) fn is_identity(&self) -> bool {
        let is_unit = |(j, column): (usize, &[Integer])| {
            column.iter().enumerate().all(|(i, entry)| *entry == u8::from(i == j))
        };
        self.columns.iter().enumerate().all(is_unit)
    }

    /// Subtracts `factor` times column `source` from column `target`, which is another one.
    pub(crate) fn sub_column(&mut self, target: usize, factor: &Integer, source: usize) {
        self.columns.subtract(target, factor, source);
    }

    /// The inverse of a matrix of determinant ±1.
    pub(crate) fn unimodular_inverse(&self) -> Result<Self> {
        let columns = fraction_free::unimodular_inverse(&self.columns);
        columns.map(Self::from_columns).ok_or(GenError::Failed { task: "inverting a basis" })
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Integer;

    fn index(&self, (row, column): (usize, usize)) -> &Integer {
        &self.columns[column][row]
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matrix({self})")
    }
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
