//! The public ways to read a matrix.

use std::str::FromStr;

use rug::Rational;

use super::matrix::{self, FormAsRead, Layout, Options};
use super::note::Note;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::RationalMatrix;

/// Reads forms, with a word on what their numbers mean.
///
/// ```
/// use qfgen::{Layout, Reader};
///
/// let ternary = Reader::new().with_layout(Layout::Ternary).matrix("1 1 3 0 1 0")?;
/// assert_eq!(ternary.value.to_string(), "[[2, 0, 1], [0, 2, 0], [1, 0, 6]]");
/// assert!(ternary.note.is_some_and(|note| note.contains("Hessian")));
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reader(Options);

/// What a [`Reader`] made of its input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading<T> {
    /// The Gram matrix or the genus.
    pub value: T,
    /// A sentence for the user, if the reading rests on a convention that they may not share.
    pub note: Option<&'static str>,
    /// Whether the input gave one lattice, and not the symbol of a genus.
    pub is_one_lattice: bool,
    /// Whether the input gave a polynomial Q, and was read as the Gram matrix of 2Q. A value of Q is
    /// then half of xᵀGx.
    pub is_hessian: bool,
}

impl Reading<GramMatrix> {
    fn of_lattice(FormAsRead { gram, note, is_hessian }: FormAsRead) -> Self {
        Self { value: gram, note: note.map(Note::sentence), is_one_lattice: true, is_hessian }
    }
}

impl Reader {
    /// A reader that goes by the text alone, as [`GramMatrix::parse`] does.
    ///
    /// ```
    /// assert_eq!(qfgen::Reader::new().matrix("A1")?.value.to_string(), "[[2]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what a bare row or table means. A text that says so itself is then refused.
    ///
    /// ```
    /// use qfgen::{Layout, Reader};
    ///
    /// let form = Reader::new().with_layout(Layout::Upper).matrix("[2, 1, 4]")?.value;
    /// assert_eq!(form.to_string(), "[[2, 1], [1, 4]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self(Options { layout: Some(layout), ..self.0 })
    }

    /// Doubles a matrix, whose entries may then be halves. A polynomial Q, however it is given,
    /// becomes the Gram matrix of 2Q.
    ///
    /// ```
    /// let form = qfgen::Reader::new().with_doubling(true).matrix("[1 1/2; 1/2 1]")?.value;
    /// assert_eq!(form.to_string(), "[[2, 1], [1, 2]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_doubling(self, doubles: bool) -> Self {
        Self(Options { doubles, ..self.0 })
    }

    /// The Gram matrix that a text gives.
    ///
    /// ```
    /// let reading = qfgen::Reader::new().matrix("2\n1 4")?;
    /// assert_eq!(reading.value.to_string(), "[[2, 1], [1, 4]]");
    /// assert!(reading.note.is_some_and(|note| note.contains("triangle")));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`GramMatrix::parse`].
    pub fn matrix(&self, text: &str) -> Result<Reading<GramMatrix>> {
        matrix::read(text, self.0).map(Reading::of_lattice)
    }

    /// The Gram matrix that rows of numbers give, as if they were written out as a table.
    ///
    /// ```
    /// use qfgen::{Layout, Reader};
    ///
    /// let roots = [[1, -1, 0], [0, 1, -1]];
    /// let form = Reader::new().with_layout(Layout::Basis).rows(roots)?.value;
    /// assert_eq!(form.to_string(), "[[2, -1], [-1, 2]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if they do not fit the layout, and those of
    /// [`GramMatrix::parse`] but for syntax.
    pub fn rows<T: Into<Rational>>(
        &self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
    ) -> Result<Reading<GramMatrix>> {
        let rows = rows.into_iter().map(|row| row.into_iter().map(Into::into));
        matrix::of_rows(rows, self.0).map(Reading::of_lattice)
    }
}

impl GramMatrix {
    /// Reads a matrix as JSON, Python, NumPy, SymPy, Sage, PARI/GP, Magma, Julia, Oscar, GAP,
    /// Maple, Mathematica, fplll or LaTeX write it, as CSV or plain rows, as a named sum, or as a
    /// polynomial. A [`Reader`] takes rows of coefficients too.
    ///
    /// A text that gives a basis B, and perhaps an inner product A, is read as B·A·Bᵀ. A polynomial
    /// is xᵀGx, unless a cross term is odd: then G is its Hessian. All of the text is understood,
    /// or is a comment or a plain title, or else it is refused.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let a2 = GramMatrix::parse("[[2, -1], [-1, 2]]")?;
    /// assert_eq!(GramMatrix::parse("matrix(ZZ, 2, 2, [2, -1, -1, 2])")?, a2);
    /// assert_eq!(GramMatrix::parse("# A2\n2.0;-1.0\n-1.0;2.0\n")?, a2);
    /// assert_eq!(GramMatrix::parse("B = ZZ[1 -1 0; 0 1 -1]\ninteger_lattice(B)")?, a2);
    /// assert_eq!(GramMatrix::parse("A_2")?, a2);
    /// assert!(GramMatrix::parse("matrix([[2, -1], [-1, 2]]).LLL()").is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], also if the text has two readings; [`GenError::FractionalEntry`],
    /// [`GenError::NotSquare`], [`GenError::NotSymmetric`], [`GenError::Singular`], or
    /// [`GenError::Limit`] past [`RANK`](crate::limits::RANK) or
    /// [`MATRIX_BYTES`](crate::limits::MATRIX_BYTES), or if the arithmetic in the text passes
    /// [`RESULT_BYTES`](crate::limits::RESULT_BYTES) or
    /// [`SEARCH_STEPS`](crate::limits::SEARCH_STEPS).
    pub fn parse(text: &str) -> Result<Self> {
        Reader::new().matrix(text).map(|reading| reading.value)
    }

    /// [`parse`](Self::parse), with a sentence for the user if the reading rests on a convention
    /// that they may not share: a triangle, a flat list, a basis or a Hessian.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let (form, note) = GramMatrix::parse_with_note("QuadraticForm(ZZ, 2, [1, 1, 1])")?;
    /// assert_eq!(form.to_string(), "[[2, 1], [1, 2]]");
    /// assert!(note.is_some_and(|note| note.contains("Hessian")));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`parse`](Self::parse).
    pub fn parse_with_note(text: &str) -> Result<(Self, Option<&'static str>)> {
        Reader::new().matrix(text).map(|reading| (reading.value, reading.note))
    }
}

impl RationalMatrix {
    /// Reads vectors of a given length, one a row, as the columns of a matrix. The text may be in
    /// any notation for a matrix that [`GramMatrix::parse`] knows. A flat list is one vector, and so
    /// is one column of that length.
    ///
    /// ```
    /// use qfgen::{Matrix, RationalMatrix};
    ///
    /// let glue = RationalMatrix::parse_vectors("[(1, 1, 1, 1)/2, (1, 0, 0, 0)]", 4)?;
    /// assert_eq!((glue.shape(), glue.denominator()), ((4, 2), &2.into()));
    /// let whole = Matrix::try_from(RationalMatrix::parse_vectors("1 2 3\n4 5 6", 3)?)?;
    /// assert_eq!(whole.to_columns(), [[1, 2, 3], [4, 5, 6]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], also for a triangle, a form, or a text with two readings;
    /// [`GenError::InvalidArgument`] for another length; or [`GenError::Limit`].
    pub fn parse_vectors(text: &str, length: usize) -> Result<Self> {
        matrix::vectors(text, length)
    }
}

impl FromStr for GramMatrix {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
