//! Matrices of fractions.

use std::fmt;

use rug::{Integer, Rational};

use super::Matrix;
use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::Dense;

/// A matrix of fractions: an integer [`Matrix`] over the least common denominator. As there, its
/// columns are vectors.
///
/// ```
/// use qfgen::{Matrix, RationalMatrix};
///
/// let halves = RationalMatrix::new(Matrix::from_rows([[2, 4], [0, 6]])?, 4)?;
/// assert_eq!(halves.to_string(), "[[1/2, 1], [0, 3/2]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct RationalMatrix {
    numerators: Matrix,
    denominator: Integer,
}

impl RationalMatrix {
    /// An integer matrix divided by a number.
    ///
    /// ```
    /// use qfgen::{Matrix, RationalMatrix};
    ///
    /// assert_eq!(*RationalMatrix::new(Matrix::from_rows([[2, 4]])?, -6)?.denominator(), 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if that is 0.
    pub fn new(numerators: Matrix, denominator: impl Into<Integer>) -> Result<Self> {
        match denominator.into() {
            zero if zero.is_zero() => Err(GenError::invalid("the denominator is 0")),
            denominator => Ok(Self::in_lowest_terms(numerators, denominator)),
        }
    }

    /// [`new`](Self::new), for a denominator that is not 0.
    pub(crate) fn in_lowest_terms(mut numerators: Matrix, mut denominator: Integer) -> Self {
        let mut common = Integer::from(denominator.abs_ref());
        for entry in numerators.columns.values() {
            if common != 1 {
                common.gcd_mut(entry);
            }
        }
        if denominator.is_negative() {
            common = -common;
        }
        if common != 1 {
            let entries = numerators.columns.values_mut().iter_mut();
            entries.chain([&mut denominator]).for_each(|entry| entry.div_exact_mut(&common));
        }
        Self { numerators, denominator }
    }

    /// Builds a matrix from rows of integers or fractions.
    ///
    /// ```
    /// let matrix = qfgen::RationalMatrix::from_rows([[(1, 2), (2, 3)]])?;
    /// assert_eq!(matrix.numerators().to_rows(), [[3, 4]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for rows of different lengths, [`GenError::ZeroRank`] for no
    /// entries, or [`GenError::Limit`].
    pub fn from_rows<T: Into<Rational>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        let mut rows = rows.into_iter().map(|row| {
            row.into_iter().take(limits::RANK + 1).map(Into::into).collect::<Vec<Rational>>()
        });
        let first = rows.next().unwrap_or_default();
        limits::check_rank(first.len())?;
        Ok(Self::from_vectors(first.len(), std::iter::once(first).chain(rows))?.transposed())
    }

    /// The matrix whose columns are these vectors, which must all have the given length. There may
    /// be none.
    ///
    /// ```
    /// let vectors = qfgen::RationalMatrix::from_vectors(3, [[1, 2, 3]])?;
    /// assert_eq!(vectors.shape(), (3, 1));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for another length, or [`GenError::Limit`].
    pub fn from_vectors<T: Into<Rational>>(
        length: usize,
        vectors: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        limits::check_rank(length)?;
        let (mut entries, mut denominator) = (Dense::<Rational>::new(length), Integer::from(1));
        for (number, vector) in (1..).zip(vectors) {
            limits::check_rank(number)?;
            limits::check_integers(2 * length, 64)?;
            let vector: Vec<Rational> =
                vector.into_iter().take(limits::RANK + 1).map(Into::into).collect();
            limits::check_rank(vector.len().max(1))?;
            if vector.len() != length {
                let found = vector.len();
                let cause = format!("vector {number} has length {found}, but must have {length}");
                return Err(GenError::invalid(cause));
            }
            for entry in &vector {
                denominator.lcm_mut(entry.denom());
                limits::check_modulus_bits(bits(&denominator))?;
            }
            entries.push(vector);
        }
        limits::check_result_size(entries.values().len(), bits(&denominator))?;
        limits::check_integers(entries.values().len(), bits(&denominator))?;
        let cleared =
            |x: &Rational| Integer::from(denominator.div_exact_ref(x.denom())) * x.numer();
        Ok(Self { numerators: Matrix::from_columns(entries.map(cleared)), denominator })
    }

    /// The numbers of rows and of columns.
    ///
    /// ```
    /// assert_eq!(qfgen::RationalMatrix::from_rows([[1, 2, 3]])?.shape(), (1, 3));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn shape(&self) -> (usize, usize) {
        self.numerators.shape()
    }

    /// This matrix times its [`denominator`](Self::denominator).
    ///
    /// ```
    /// let matrix = qfgen::RationalMatrix::from_rows([[(1, 2), (3, 1)]])?;
    /// assert_eq!(matrix.numerators().to_rows(), [[1, 6]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn numerators(&self) -> &Matrix {
        &self.numerators
    }

    /// The least positive number that makes every entry an integer.
    ///
    /// ```
    /// assert_eq!(*qfgen::RationalMatrix::from_rows([[(1, 4), (1, 6)]])?.denominator(), 12);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    /// The entry in a row and column, if there is one.
    ///
    /// ```
    /// let matrix = qfgen::RationalMatrix::from_rows([[(1, 4), (1, 6)]])?;
    /// assert_eq!((matrix.get(0, 1), matrix.get(1, 0)), (Some((1, 6).into()), None));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn get(&self, row: usize, column: usize) -> Option<Rational> {
        self.numerators.get(row, column).map(|entry| (entry, &self.denominator).into())
    }

    /// The columns as nested vectors.
    ///
    /// ```
    /// assert_eq!(qfgen::RationalMatrix::from_rows([[1, 2]])?.to_columns(), [[1], [2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_columns(&self) -> Vec<Vec<Rational>> {
        self.numerators.columns.map(|entry| (entry, &self.denominator).into()).to_vectors()
    }

    /// The rows as nested vectors.
    ///
    /// ```
    /// assert_eq!(qfgen::RationalMatrix::from_rows([[1, 2]])?.to_rows(), [[1, 2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_rows(&self) -> Vec<Vec<Rational>> {
        self.transposed().to_columns()
    }

    /// The transpose.
    ///
    /// ```
    /// assert_eq!(qfgen::RationalMatrix::from_rows([[1, 2]])?.transposed().shape(), (2, 1));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn transposed(&self) -> Self {
        Self { numerators: self.numerators.transposed(), denominator: self.denominator.clone() }
    }

    /// This matrix times `right`.
    ///
    /// ```
    /// let row = qfgen::RationalMatrix::from_rows([[(1, 2); 4]])?;
    /// assert_eq!(row.product(&row.transposed())?.to_rows(), [[1]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Matrix::product`].
    pub fn product(&self, right: &Self) -> Result<Self> {
        let denominator = Integer::from(&self.denominator * &right.denominator);
        Ok(Self::in_lowest_terms(self.numerators.product(&right.numerators)?, denominator))
    }
}

impl From<Matrix> for RationalMatrix {
    fn from(numerators: Matrix) -> Self {
        Self { numerators, denominator: 1.into() }
    }
}

/// The error names the first column that has a fraction.
impl TryFrom<RationalMatrix> for Matrix {
    type Error = GenError;

    fn try_from(matrix: RationalMatrix) -> Result<Self> {
        let RationalMatrix { numerators, denominator } = matrix;
        let entries = numerators.columns.values();
        let Some(index) = entries.iter().position(|x| !x.is_divisible(&denominator)) else {
            return Ok(numerators);
        };
        let (vector, place) = (index / numerators.shape().0 + 1, index % numerators.shape().0 + 1);
        let cause =
            format!("vector {vector} is not in the lattice: its entry {place} is a fraction");
        Err(GenError::invalid(cause))
    }
}

impl fmt::Display for RationalMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |row: &Vec<Rational>| {
            format!("[{}]", row.iter().map(Rational::to_string).collect::<Vec<_>>().join(", "))
        };
        write!(f, "[{}]", self.to_rows().iter().map(row).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Debug for RationalMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RationalMatrix({self})")
    }
}
