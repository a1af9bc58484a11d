//! The Hermite and Smith forms of a [`Matrix`], and its equations.

use rug::Integer;

use super::Matrix;
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::smith::Diagonalisation;
use crate::linalg::{Dense, hermite};

/// The result of [`Matrix::smith_form`] for a matrix A: `left` · A · `right` = `form`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SmithForm {
    /// It has the shape of A. Its diagonal starts with the elementary divisors, and the rest is 0.
    pub form: Matrix,
    /// Of determinant ±1.
    pub left: Matrix,
    /// Of determinant ±1.
    pub right: Matrix,
}

impl Matrix {
    /// Hermite's normal form of the columns. Two matrices of one shape have the same one exactly if
    /// their columns span the same lattice.
    ///
    /// It has this matrix's shape, with its zero columns first. The others are those of PARI's
    /// `mathnf`: the last entry of each that is not 0 is positive, and lies in a lower row than
    /// that of the column before. The entries to its right are less than it, and not negative.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
    /// assert_eq!(matrix.hermite_form()?.to_rows(), [[0, 3, 1], [0, 0, 1]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn hermite_form(&self) -> Result<Self> {
        self.check_elimination(0)?;
        Ok(Self::from_columns(hermite::normal_form(self.columns.clone())))
    }

    /// The result of [`hermite_form`](Self::hermite_form), and a matrix U of determinant ±1 for
    /// which it is this matrix times U. The entries of U are about as long as the minors.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
    /// let (form, transform) = matrix.hermite_form_with_transform()?;
    /// assert_eq!(matrix.product(&transform)?, form);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn hermite_form_with_transform(&self) -> Result<(Self, Self)> {
        self.check_elimination(self.size().pow(2))?;
        let (form, steps) = hermite::carrying(self.columns.clone(), Dense::identity(self.size()));
        Ok((Self::from_columns(form), Self::from_columns(steps)))
    }

    /// The diagonal of Smith's normal form without its zeros. There are as many as the rank, they
    /// are positive, and each divides the next.
    ///
    /// ```
    /// let d4 = qfgen::GramMatrix::parse("D4")?;
    /// assert_eq!(qfgen::Matrix::from(&d4).elementary_divisors()?, [1, 1, 2, 2]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn elementary_divisors(&self) -> Result<Vec<Integer>> {
        self.check_elimination(0)?;
        let nothing = |count| Dense::from_entries(count, 0, Vec::new());
        Ok(Diagonalisation::of(self.columns.clone(), nothing).divisors)
    }

    /// Smith's normal form, with its two transformations.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[4, 0, 8], [0, 6, 6]])?;
    /// let smith = matrix.smith_form()?;
    /// assert_eq!(smith.form.to_rows(), [[2, 0, 0], [0, 12, 0]]);
    /// assert_eq!(smith.left.product(&matrix)?.product(&smith.right)?, smith.form);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn smith_form(&self) -> Result<SmithForm> {
        let (rows, columns) = self.shape();
        self.check_elimination(rows.pow(2) + columns.pow(2))?;
        let found = Diagonalisation::of(self.columns.clone(), Dense::identity);
        let mut form = Dense::filled(columns, rows, Integer::new());
        found.divisors.into_iter().enumerate().for_each(|(i, divisor)| form[i][i] = divisor);
        let [form, left, right] =
            [form, found.left.into_transposed(), found.right].map(Self::from_columns);
        Ok(SmithForm { form, left, right })
    }

    /// An integer matrix X for which this matrix times X is `targets`, or `None` if there is none.
    /// All others differ from it by the [`kernel`](Self::kernel).
    ///
    /// ```
    /// use qfgen::Matrix;
    ///
    /// let (coins, sum) = (Matrix::from_rows([[6, 10]])?, Matrix::from_rows([[8]])?);
    /// assert_eq!(coins.product(&coins.solve(&sum)?.unwrap())?, sum);
    /// assert_eq!(coins.solve(&Matrix::from_rows([[7]])?)?, None);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the numbers of rows differ, or [`GenError::Limit`] past
    /// [`limits::MATRIX_WORK`].
    pub fn solve(&self, targets: &Self) -> Result<Option<Self>> {
        let ((rows, columns), (length, count)) = (self.shape(), targets.shape());
        if rows != length {
            let cause = format!("the matrix has {rows} rows, but the targets have {length}");
            return Err(GenError::invalid(cause));
        }
        let rests = (rows + columns) * count;
        self.check_elimination(columns.pow(2) + rests)?;
        limits::check_result_size(rests, targets.entry_bits())?;
        limits::check_integers(rests, targets.entry_bits())?;
        Ok(hermite::solve(self.columns.clone(), targets.columns.clone()).map(Self::from_columns))
    }
}
