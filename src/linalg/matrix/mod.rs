//! The public integer matrix: its shape, its entries and its products.

mod elimination;
mod flat;
mod normal_forms;
mod rational;
mod write;

use std::fmt;
use std::ops::Index;

use rug::Integer;

pub use self::flat::FlatEntry;
pub(crate) use self::flat::{flattened, unflattened};
pub use self::normal_forms::SmithForm;
pub use self::rational::RationalMatrix;
pub(crate) use self::write::FormattedMatrix;
pub use self::write::MatrixFormat;
use super::Dense;
use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::{interrupt, limits};

/// An integer matrix of any shape. Its columns are vectors: as a change of basis U they are the new
/// basis vectors, so that it takes the form G to UᵀGU.
///
/// Entries are indexed from 0 by `(row, column)`; as with a slice, an index out of range panics
/// and [`get`](Self::get) does not. A result may have no columns, as a kernel often does.
///
/// ```
/// use qfgen::{GramMatrix, Matrix, reduce};
///
/// let square = GramMatrix::from_rows([[1, 0], [0, 1]])?;
/// let shear = Matrix::from_rows([[1, 5], [0, 1]])?;
/// let skew = square.transformed(&shear)?;
/// assert_eq!(skew.to_string(), "[[1, 5], [5, 26]]");
///
/// // Changes of basis compose from left to right, and can be undone.
/// let (reduced, step) = reduce::lll_with_transform(&skew)?;
/// assert_eq!(square.transformed(&shear.product(&step)?)?, reduced);
/// assert_eq!(reduced.transformed(&step.inverse()?)?, skew);
///
/// let words = Vec::<Vec<i64>>::try_from(&shear)?;
/// assert!(words[0][1] == 5 && shear[(0, 1)] == 5);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix {
    columns: Dense<Integer>,
}

impl Matrix {
    /// Builds a matrix from rows of any integer type.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
    /// assert_eq!(matrix[(1, 0)], 4);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Rows of different lengths give [`GenError::NotSquare`] if the first is as long as there are
    /// rows, and else [`GenError::InvalidArgument`]. No rows give [`GenError::ZeroRank`], and more
    /// rows or columns than [`limits::RANK`] give [`GenError::Limit`].
    pub fn from_rows<T: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        Self::read_rows(rows, false)
    }

    /// [`from_rows`](Self::from_rows), for a matrix that must be square.
    ///
    /// ```
    /// assert!(qfgen::Matrix::square_from_rows([[1, 2, 3], [4, 5, 6]]).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`], [`GenError::ZeroRank`], or [`GenError::Limit`] past
    /// [`limits::RANK`].
    pub fn square_from_rows<T: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        Self::read_rows(rows, true)
    }

    fn read_rows<T: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
        must_be_square: bool,
    ) -> Result<Self> {
        let too_many = limits::RANK + 1;
        let rows: Vec<_> = rows.into_iter().take(too_many).collect();
        let height = rows.len();
        limits::check_rank(height)?;
        let mut entries = Dense::new(height);
        for (i, row) in rows.into_iter().enumerate() {
            let row: Vec<T> = row.into_iter().take(too_many).collect();
            let length = row.len();
            interrupt::tally(length);
            limits::check_rank(length.max(1))?;
            if i == 0 && !must_be_square {
                entries = Dense::new(length);
            }
            if length != entries.width() {
                return Err(uneven_row(height, entries.width(), i + 1, length));
            }
            if !entries.has_room() {
                limits::check_words(2 * height * length)?;
                entries.reserve(height);
            }
            limits::check_integers(length, 64)?;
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

    /// The numbers of rows and of columns.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[1, 2, 3]])?.shape(), (1, 3));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn shape(&self) -> (usize, usize) {
        (self.columns.width(), self.columns.len())
    }

    /// The number of columns, which is that of the rows too in a change of basis.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[0, 1], [1, 0]])?.size(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn size(&self) -> usize {
        self.columns.len()
    }

    /// The entry in a row and column, if there is one.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[1, 2, 3]])?;
    /// assert_eq!((matrix.get(0, 2), matrix.get(2, 0)), (Some(&3.into()), None));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn get(&self, row: usize, column: usize) -> Option<&Integer> {
        (column < self.size()).then(|| self.columns[column].get(row))?
    }

    /// The columns as nested vectors.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[1, 2], [3, 4]])?.to_columns(), [[1, 3], [2, 4]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_columns(&self) -> Vec<Vec<Integer>> {
        self.columns.to_vectors()
    }

    /// The rows as nested vectors. For machine words, use `Vec::<Vec<i64>>::try_from`.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_rows([[1, 2], [3, 4]])?.to_rows(), [[1, 2], [3, 4]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_rows(&self) -> Vec<Vec<Integer>> {
        (0..self.shape().0).map(|i| self.columns.across(i).cloned().collect()).collect()
    }

    /// The transpose.
    ///
    /// ```
    /// let column = qfgen::Matrix::from_rows([[1, 2, 3]])?.transposed();
    /// assert_eq!(column.to_rows(), [[1], [2], [3]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn transposed(&self) -> Self {
        Self { columns: self.columns.transposed() }
    }

    /// This matrix times `right`.
    ///
    /// ```
    /// let row = qfgen::Matrix::from_rows([[1, 2, 3]])?;
    /// assert_eq!(row.product(&row.transposed())?.to_rows(), [[14]]);
    /// assert!(row.product(&row).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the shapes do not fit, or [`GenError::Limit`] if the result
    /// would be too large.
    pub fn product(&self, right: &Self) -> Result<Self> {
        let ((rows, inner), (other_inner, columns)) = (self.shape(), right.shape());
        if inner != other_inner {
            return Err(GenError::invalid(format!(
                "a matrix with {inner} columns cannot be multiplied by one with {other_inner} rows"
            )));
        }
        let entry_bits = self.entry_bits() + right.entry_bits();
        limits::check_result_size(rows * columns, entry_bits)?;
        limits::check_integers(rows * columns, entry_bits)?;
        limits::check_integers(rows * inner, self.entry_bits())?;
        Ok(self.times(right))
    }

    pub(crate) fn entry_bits(&self) -> u64 {
        self.columns.values().iter().map(bits).max().unwrap_or(0)
    }

    pub(crate) fn check_square(&self) -> Result<()> {
        let (rows, length) = self.shape();
        if rows == length { Ok(()) } else { Err(GenError::NotSquare { rows, row: 1, length }) }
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
}

fn uneven_row(rows: usize, width: usize, row: usize, length: usize) -> GenError {
    if rows == width {
        return GenError::NotSquare { rows, row, length };
    }
    GenError::invalid(format!("row {row} has {length} entries, but the first has {width}"))
}

/// The rows of a matrix in machine words.
pub(crate) fn word_rows<'a>(
    (rows, columns): (usize, usize),
    entry: impl Fn(usize, usize) -> &'a Integer,
) -> Result<Vec<Vec<i64>>> {
    let word = |i: usize, j: usize| {
        entry(i, j).to_i64().ok_or(GenError::EntryTooLarge { row: i + 1, column: j + 1 })
    };
    (0..rows).map(|i| (0..columns).map(|j| word(i, j)).collect()).collect()
}

impl TryFrom<&Matrix> for Vec<Vec<i64>> {
    type Error = GenError;

    fn try_from(matrix: &Matrix) -> Result<Self> {
        word_rows(matrix.shape(), |i, j| &matrix[(i, j)])
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = Integer;

    fn index(&self, (row, column): (usize, usize)) -> &Integer {
        assert!(column < self.size(), "column {column} is outside a matrix of {}", self.size());
        &self.columns[column][row]
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Matrix({self})")
    }
}
