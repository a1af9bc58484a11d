//! The sublattices that a [`Matrix`] defines, in short bases.

use rug::Integer;

use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, dot, hermite};

impl Matrix {
    /// A basis of the integer vectors that this matrix takes to 0, as columns. It is LLL-reduced.
    ///
    /// ```
    /// use qfgen::{Genus, GramMatrix, Matrix};
    ///
    /// // The vectors of Z⁴ whose coordinates add up to 0.
    /// let kernel = Matrix::from_rows([[1, 1, 1, 1]])?.kernel()?;
    /// let form = GramMatrix::try_from(kernel.transposed().product(&kernel)?)?;
    /// assert_eq!(Genus::of(&form)?, Genus::parse("A3")?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`](crate::GenError::Limit) past [`limits::MATRIX_WORK`].
    pub fn kernel(&self) -> Result<Self> {
        self.check_elimination(self.size().pow(2))?;
        shortened(hermite::relations(self.columns().clone()))
    }

    /// A basis of all integer vectors in the rational span of the columns, as columns. It is
    /// LLL-reduced.
    ///
    /// ```
    /// let twice = qfgen::Matrix::from_rows([[2, 4], [6, 12]])?;
    /// assert_eq!(twice.saturation()?.hermite_form()?.to_columns(), [[1, 3]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`](crate::GenError::Limit) past [`limits::MATRIX_WORK`].
    pub fn saturation(&self) -> Result<Self> {
        self.check_elimination(self.shape().0 * self.size())?;
        shortened(hermite::saturation(self.columns()))
    }
}

/// Reduces independent vectors for the sum of the squares of their coordinates.
fn shortened(basis: Dense<Integer>) -> Result<Matrix> {
    let (rank, basis) = (basis.len(), Matrix::from_columns(basis));
    if rank < 2 {
        return Ok(basis);
    }
    limits::check_integers(rank * rank, 2 * basis.entry_bits())?;
    let vectors = basis.columns();
    let form = GramMatrix::from_fn(rank, |i, j| dot(&vectors[i], &vectors[j]));
    let mut steps = Matrix::identity(rank);
    super::positive(form, Some(&mut steps))?;
    basis.product(&steps)
}
