//! Gram matrices: the type of a form, and its determinant and signature.

mod determinant;
mod elimination;
mod flat;
mod signature;

use std::fmt;
use std::ops::{Index, Neg};

use rug::Integer;

pub(crate) use elimination::Elimination;
pub use signature::Signature;

use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::limits;
use crate::linalg::{
    Accumulator, Dense, FormattedMatrix, Matrix, MatrixFormat, PackedVector, Triangle, dot,
    word_rows,
};
use crate::support::CompactInt;

/// A square symmetric integer matrix G, standing for the quadratic form Q(x) = xᵀGx.
///
/// G is never the Hessian 2G of a polynomial. Entries are indexed from 0 by `(row, column)`; as
/// with a slice, an index out of range panics and [`get`](Self::get) does not.
///
/// ```
/// use qfgen::GramMatrix;
///
/// let a2 = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
/// assert_eq!(a2[(0, 1)], -1);
/// assert_eq!(a2.determinant(), 3);
/// assert_eq!(a2.to_string(), "[[2, -1], [-1, 2]]");
/// assert_eq!(a2, "[2 -1; -1 2]".parse()?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GramMatrix(Triangle<Integer>);

impl GramMatrix {
    /// Builds a matrix from rows of any integer type. It may be singular.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert_eq!(GramMatrix::from_rows([[2, -1], [-1, 2]])?.determinant(), 3);
    /// assert!(GramMatrix::from_rows([[2, -1], [1, 2]]).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotSquare`], [`GenError::NotSymmetric`], [`GenError::ZeroRank`], or
    /// [`GenError::Limit`] past [`limits::RANK`].
    pub fn from_rows<T: Into<Integer>>(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Self> {
        Matrix::square_from_rows(rows)?.try_into()
    }

    pub(crate) fn from_fn(rank: usize, entry: impl FnMut(usize, usize) -> Integer) -> Self {
        Self(Triangle::from_fn(rank, entry))
    }

    pub(crate) fn from_triangle(entries: Triangle<Integer>) -> Self {
        Self(entries)
    }

    pub(crate) fn from_words<T: Copy + Default + PartialEq + Into<Integer>>(
        words: &Triangle<T>,
    ) -> Self {
        // A zero made by `new` needs no allocation.
        Self(words.map(|&word| if word == T::default() { Integer::new() } else { word.into() }))
    }

    /// The entries, if none has more than `most_bits` bits, which must be below 64.
    pub(crate) fn to_words(&self, most_bits: u64) -> Option<Triangle<i64>> {
        (self.entry_bits() <= most_bits).then(|| self.0.map(Integer::to_i64_wrapping))
    }

    pub(crate) fn from_compact(mut entries: Triangle<CompactInt>) -> Self {
        Self::from_fn(entries.size(), |i, j| {
            std::mem::replace(&mut entries[(i, j)], CompactInt::ZERO).into_integer()
        })
    }

    pub(crate) fn to_compact(&self) -> Triangle<CompactInt> {
        self.0.map(|entry| entry.into())
    }

    pub(crate) fn triangle(&self) -> &Triangle<Integer> {
        &self.0
    }

    /// The orthogonal sum of the summands, which must not be empty.
    pub(crate) fn orthogonal_sum<'a>(summands: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let rank = summands.clone().map(Self::rank).sum();
        let mut sum = Triangle::from_fn(rank, |_, _| Integer::new());
        let mut start = 0;
        for summand in summands {
            for (i, j, entry) in summand.0.entries().filter(|(_, _, entry)| !entry.is_zero()) {
                sum[(start + i, start + j)] = entry.clone();
            }
            start += summand.rank();
        }
        Self(sum)
    }

    /// The number of rows.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert_eq!(GramMatrix::parse("E8 + U")?.rank(), 10);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rank(&self) -> usize {
        self.0.size()
    }

    /// The entry in a row and column, if there is one.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let a2 = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
    /// assert_eq!(a2.get(0, 1), Some(&(-1).into()));
    /// assert_eq!(a2.get(0, 2), None);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn get(&self, row: usize, column: usize) -> Option<&Integer> {
        (row.max(column) < self.rank()).then(|| &self[(row, column)])
    }

    /// The entries as nested vectors.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert_eq!(GramMatrix::parse("[2 -1; -1 4]")?.to_rows(), [[2, -1], [-1, 4]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_rows(&self) -> Vec<Vec<Integer>> {
        (0..self.rank()).map(|i| self.row(i).cloned().collect()).collect()
    }

    /// The matrix as text that pastes into another system, without a final newline.
    ///
    /// ```
    /// use qfgen::{GramMatrix, MatrixFormat};
    ///
    /// let a2 = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
    /// assert_eq!(a2.display(MatrixFormat::Gp).to_string(), "[2, -1; -1, 2]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn display(&self, format: MatrixFormat) -> impl fmt::Display {
        FormattedMatrix {
            shape: (self.rank(), self.rank()),
            entry: move |i, j| &self[(i, j)],
            format,
        }
    }

    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = &Integer> {
        (0..self.rank()).map(move |j| &self[(i, j)])
    }

    pub(crate) fn diagonal(&self) -> impl Iterator<Item = &Integer> {
        (0..self.rank()).map(|i| &self[(i, i)])
    }

    /// The determinant.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert_eq!(GramMatrix::parse("A4")?.determinant(), 5);
    /// assert_eq!(GramMatrix::from_rows([[1, 2], [2, 4]])?.determinant(), 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn determinant(&self) -> Integer {
        // The one error is that the matrix is singular.
        let found = self.determinant_and_signature_given(Integer::ONE, limits::UNCHECKED);
        found.map(|(determinant, _)| determinant).unwrap_or_default()
    }

    /// The numbers of positive and of negative eigenvalues.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert_eq!(GramMatrix::parse("E8 + U")?.signature()?, (9, 1).into());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Singular`], or [`GenError::Limit`] for want of memory.
    pub fn signature(&self) -> Result<Signature> {
        Ok(self.determinant_and_signature()?.1)
    }

    pub(crate) fn determinant_and_signature(&self) -> Result<(Integer, Signature)> {
        self.determinant_and_signature_given(Integer::ONE, limits::check_memory)
    }

    /// The same, and faster, for a caller who knows a divisor of the determinant.
    pub(crate) fn determinant_and_signature_given(
        &self,
        divisor: &Integer,
        check_memory: limits::MemoryCheck,
    ) -> Result<(Integer, Signature)> {
        determinant::with_signature(self, divisor, check_memory)
    }

    pub(crate) fn check_regular(&self) -> Result<()> {
        if determinant::is_surely_regular(self) { Ok(()) } else { self.signature().map(drop) }
    }

    /// Whether Q(x) is even for every x.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// assert!(GramMatrix::from_rows([[2, 1], [1, 4]])?.is_even());
    /// assert!(!GramMatrix::from_rows([[2, 0], [0, 3]])?.is_even());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn is_even(&self) -> bool {
        self.diagonal().all(Integer::is_even)
    }

    /// The value Q(x) = xᵀGx.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let form = GramMatrix::from_rows([[1, 1], [1, 3]])?; // x² + 2xy + 3y²
    /// assert_eq!(form.evaluate(&[2.into(), 1.into()])?, 11);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the length of `x` is not the rank.
    pub fn evaluate(&self, x: &[Integer]) -> Result<Integer> {
        self.check_size(x.len())?;
        Ok(dot(x, &self.apply(x)))
    }

    /// The matrix UᵀGU: the same form on the basis that the columns of U give. With fewer columns
    /// than rows, it is the form on a sublattice.
    ///
    /// ```
    /// use qfgen::{GramMatrix, Matrix};
    ///
    /// let cube = GramMatrix::from_rows([[1, 0, 0], [0, 1, 0], [0, 0, 1]])?;
    /// let roots = Matrix::from_rows([[1, -1, 0], [0, 1, -1]])?.transposed();
    /// assert_eq!(cube.transformed(&roots)?.to_rows(), [[2, -1], [-1, 2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the number of rows of U is not the rank, or
    /// [`GenError::ZeroRank`] if it has no columns.
    pub fn transformed(&self, transform: &Matrix) -> Result<Self> {
        self.check_size(transform.shape().0)?;
        limits::check_rank(transform.size())?;
        Ok(self.on_basis(transform.columns()))
    }

    pub(crate) fn on_basis(&self, basis: &Dense<Integer>) -> Self {
        if !PackedVector::pays(basis) || self.is_lopsided() {
            let images: Vec<_> = basis.iter().map(|vector| self.apply(vector)).collect();
            return Self::from_fn(basis.len(), |i, j| dot(&basis[j], &images[i]));
        }
        let rows: Vec<_> = (0..self.rank()).map(|i| PackedVector::of(self.row(i))).collect();
        let basis: Vec<_> = basis.iter().map(PackedVector::of).collect();
        let mut accumulator = Accumulator::default();
        let images: Vec<_> = basis.iter().map(|vector| accumulator.apply(&rows, vector)).collect();
        Self::from_fn(basis.len(), |i, j| accumulator.entry(&basis[j], &images[i]))
    }

    /// Whether packed rows would be far larger than the matrix: each is as deep as its longest entry.
    fn is_lopsided(&self) -> bool {
        const LEAST_RANK: usize = 32;
        let packed_bytes = |i| self.rank() as u64 * self.row(i).map(bits).fold(0, u64::max) / 8;
        self.rank() >= LEAST_RANK
            && self.0.values().iter().any(|entry| size_of_val(entry.as_limbs()) > 64)
            && (0..self.rank()).map(packed_bytes).sum::<u64>() > 8 * self.0.bytes()
    }

    /// The vector Gx.
    pub(crate) fn apply(&self, x: &[Integer]) -> Vec<Integer> {
        (0..self.rank()).map(|i| dot(x, self.row(i))).collect()
    }

    fn check_size(&self, size: usize) -> Result<()> {
        if size == self.rank() {
            return Ok(());
        }
        Err(GenError::invalid(format!("size {size} does not match the rank {}", self.rank())))
    }

    pub(crate) fn map(&self, change: impl FnMut(&Integer) -> Integer) -> Self {
        Self(self.0.map(change))
    }

    pub(crate) fn scaled(&self, factor: &Integer) -> Self {
        self.map(|entry| Integer::from(entry * factor))
    }

    /// For a common divisor of the entries.
    pub(crate) fn divided(&self, divisor: &Integer) -> Self {
        self.map(|entry| entry.div_exact_ref(divisor).into())
    }

    /// The greatest common divisor of the entries.
    pub(crate) fn content(&self) -> Integer {
        let mut content = Integer::new();
        for (_, _, entry) in self.0.entries() {
            content.gcd_mut(entry);
            if content == 1 {
                break;
            }
        }
        content
    }

    pub(crate) fn entry_bits(&self) -> u64 {
        self.0.entries().map(|(_, _, entry)| bits(entry)).max().unwrap_or(0)
    }

    /// The finest splitting of the indices into consecutive ranges that are orthogonal.
    pub(crate) fn diagonal_blocks(&self) -> Vec<std::ops::Range<usize>> {
        let mut blocks: Vec<std::ops::Range<usize>> = Vec::new();
        for i in 0..self.rank() {
            let mut start = self.0.row(i).iter().position(|entry| !entry.is_zero()).unwrap_or(i);
            while let Some(joined) = blocks.pop_if(|block| block.end > start) {
                start = start.min(joined.start);
            }
            blocks.push(start..i + 1);
        }
        blocks
    }
}

impl Index<(usize, usize)> for GramMatrix {
    type Output = Integer;

    fn index(&self, place: (usize, usize)) -> &Integer {
        &self.0[place]
    }
}

impl Neg for GramMatrix {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(|entry| Integer::from(-entry))
    }
}

impl fmt::Display for GramMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(MatrixFormat::Json).fmt(f)
    }
}

impl fmt::Debug for GramMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GramMatrix({self})")
    }
}

impl TryFrom<Matrix> for GramMatrix {
    type Error = GenError;

    fn try_from(matrix: Matrix) -> Result<Self> {
        matrix.check_square()?;
        limits::check_rank(matrix.size())?;
        for i in 0..matrix.size() {
            if let Some(j) = (i + 1..matrix.size()).find(|&j| matrix[(i, j)] != matrix[(j, i)]) {
                return Err(GenError::NotSymmetric { row: i + 1, column: j + 1 });
            }
        }
        limits::check_words(matrix.size().pow(2))?;
        let mut columns = matrix.into_columns();
        Ok(Self::from_fn(columns.len(), |i, j| std::mem::take(&mut columns[i][j])))
    }
}

impl From<&GramMatrix> for Matrix {
    fn from(gram: &GramMatrix) -> Self {
        Self::from_columns(Dense::from_fn(gram.rank(), gram.rank(), |i, j| gram[(i, j)].clone()))
    }
}

impl TryFrom<Vec<Vec<Integer>>> for GramMatrix {
    type Error = GenError;

    fn try_from(rows: Vec<Vec<Integer>>) -> Result<Self> {
        Self::from_rows(rows)
    }
}

impl TryFrom<Vec<Vec<i64>>> for GramMatrix {
    type Error = GenError;

    fn try_from(rows: Vec<Vec<i64>>) -> Result<Self> {
        Self::from_rows(rows)
    }
}

impl From<GramMatrix> for Vec<Vec<Integer>> {
    fn from(gram: GramMatrix) -> Self {
        gram.to_rows()
    }
}

impl TryFrom<&GramMatrix> for Vec<Vec<i64>> {
    type Error = GenError;

    fn try_from(gram: &GramMatrix) -> Result<Self> {
        word_rows((gram.rank(), gram.rank()), |i, j| &gram[(i, j)])
    }
}

impl TryFrom<GramMatrix> for Vec<Vec<i64>> {
    type Error = GenError;

    fn try_from(gram: GramMatrix) -> Result<Self> {
        Self::try_from(&gram)
    }
}
