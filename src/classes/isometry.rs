//! Whether two forms of any signature are isometric.

use super::binary::indefinite_isometry;
use super::spinor::same_spinor_genus_with_primes;
use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::isometry;
use crate::linalg::Matrix;

/// The answer of [`decide_isometry`]. Each of the three is certain.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Isometry {
    /// The forms are isometric: this U has determinant ±1, and Uᵀ·`from`·U = `to`.
    Found(Matrix),
    /// The forms are isometric, but no matrix is known. They are indefinite, of rank 3 or more.
    /// [`witness::isometry`](crate::witness::isometry) finds one.
    Exists,
    /// The forms are not isometric.
    Impossible,
}

impl Isometry {
    /// Whether the forms are isometric.
    ///
    /// ```
    /// use qfgen::classes::decide_isometry;
    ///
    /// assert!(decide_isometry(&"A3".parse()?, &"D3".parse()?)?.exists());
    /// assert!(!decide_isometry(&"[1 0; 0 3]".parse()?, &"A2".parse()?)?.exists());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn exists(&self) -> bool {
        *self != Self::Impossible
    }

    /// The matrix, if one was found.
    ///
    /// ```
    /// use qfgen::classes::decide_isometry;
    /// use qfgen::GramMatrix;
    ///
    /// let (from, to) = (GramMatrix::parse("[1 0; 0 1]")?, GramMatrix::parse("[2 3; 3 5]")?);
    /// let answer = decide_isometry(&from, &to)?;
    /// assert_eq!(from.transformed(answer.transform().expect("definite forms"))?, to);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn transform(&self) -> Option<&Matrix> {
        if let Self::Found(transform) = self { Some(transform) } else { None }
    }
}

/// Whether two forms of any signature are isometric under GL(n, Z).
///
/// The matrix is found for definite forms and in rank 2, where its entries can have about √|det|
/// digits. Indefinite forms of higher rank are compared by [their spinor
/// genera](super::same_spinor_genus), which gives no matrix.
/// [`witness::isometry`](crate::witness::isometry) goes on to find it.
///
/// ```
/// use qfgen::GramMatrix;
/// use qfgen::classes::{Isometry, decide_isometry};
///
/// let (from, to) = (GramMatrix::parse("[1 0; 0 -13]")?, GramMatrix::parse("[-1 0; 0 13]")?);
/// let answer = decide_isometry(&from, &to)?;
/// assert_eq!(from.transformed(answer.transform().expect("18² − 13·5² = −1"))?, to);
///
/// // Two classes of one genus, from Conway and Sloane.
/// let (from, to) = ("[-1 0 0; 0 64 0; 0 0 2]".parse()?, "[-2 0 0; 0 4 2; 0 2 17]".parse()?);
/// assert_eq!(decide_isometry(&from, &to)?, Isometry::Impossible);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`]. For definite forms, those of [`isometry`]. In rank 2,
/// [`GenError::Limit`] past [`BINARY_DETERMINANT`](crate::limits::BINARY_DETERMINANT), unless −det
/// is a square or a few thousand steps settle it. From rank 3, those of
/// [`same_spinor_genus`](super::same_spinor_genus).
pub fn decide_isometry(from: &GramMatrix, to: &GramMatrix) -> Result<Isometry, GenError> {
    decide_isometry_with_primes(from, to, &[])
}

/// [`decide_isometry`], given primes of the determinant that are hard to find.
///
/// ```
/// use qfgen::classes::decide_isometry_with_primes;
/// use qfgen::Prime;
///
/// let (from, to) = ("[1 0 0; 0 -1 0; 0 0 65537]".parse()?, "[0 1 0; 1 0 0; 0 0 65537]".parse()?);
/// // Both are odd and have one genus, which has one class since 65537 is squarefree.
/// assert!(decide_isometry_with_primes(&from, &to, &[Prime::new(65_537)?])?.exists());
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`decide_isometry`].
pub fn decide_isometry_with_primes(
    from: &GramMatrix,
    to: &GramMatrix,
    known: &[Prime],
) -> Result<Isometry, GenError> {
    let outline = |form: &GramMatrix| {
        form.determinant_and_signature().map(|both| (both, form.content(), form.is_even()))
    };
    let shared = outline(from)?;
    if shared != outline(to)? {
        return Ok(Isometry::Impossible);
    }
    let ((determinant, signature), content, _) = shared;
    let transform = if from == to {
        Some(Matrix::identity(from.rank()))
    } else if signature.is_definite() {
        isometry(from, to)?
    } else if from.rank() == 2 {
        let primitive = |form: &GramMatrix| form.map(|entry| entry.clone().div_exact(&content));
        let n = -determinant.div_exact(&content.clone().square());
        let transform = indefinite_isometry(&primitive(from), &primitive(to), &n)?;
        if transform.as_ref().is_some_and(|basis| from.on_basis(basis.columns()) != *to) {
            return Err(GenError::Failed { task: "an isometry of rank 2" });
        }
        transform
    } else if same_spinor_genus_with_primes(from, to, known)? {
        return Ok(Isometry::Exists);
    } else {
        None
    };
    Ok(transform.map_or(Isometry::Impossible, Isometry::Found))
}
