//! The signature of a real quadratic form.

use std::fmt;

use rug::Integer;

use crate::error::{GenError, Result};

/// The numbers of positive and of negative eigenvalues of a form.
///
/// ```
/// use qfgen::Signature;
///
/// let k3 = Signature::from((3, 19));
/// assert_eq!((k3.rank(), k3.is_definite()), (22, false));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    /// The number of positive eigenvalues.
    pub positive: usize,
    /// The number of negative eigenvalues.
    pub negative: usize,
}

impl Signature {
    /// The sum of the two numbers.
    ///
    /// ```
    /// use qfgen::Signature;
    ///
    /// assert_eq!(Signature::from((3, 19)).rank(), 22);
    /// ```
    pub fn rank(self) -> usize {
        self.positive.saturating_add(self.negative)
    }

    /// Whether all eigenvalues have the same sign.
    ///
    /// ```
    /// use qfgen::Signature;
    ///
    /// assert!(Signature::from((0, 8)).is_definite());
    /// assert!(!Signature::from((1, 9)).is_definite());
    /// ```
    pub fn is_definite(self) -> bool {
        self.positive == 0 || self.negative == 0
    }

    pub(crate) fn check_definite(self) -> Result<()> {
        let Self { positive, negative } = self;
        if self.is_definite() { Ok(()) } else { Err(GenError::Indefinite { positive, negative }) }
    }

    pub(crate) fn has_negative_determinant(self) -> bool {
        self.negative % 2 == 1
    }

    /// Positive minus negative, mod 8.
    pub(crate) fn residue(self) -> u8 {
        (self.positive.wrapping_sub(self.negative) % 8) as u8
    }

    /// Jacobi's rule: each change of sign along 1, d₁, d₂, … is a negative eigenvalue.
    pub(crate) fn from_minors(minors: &[Integer]) -> Self {
        let signs = minors.iter().map(Integer::is_negative);
        let negative =
            signs.clone().zip([false].into_iter().chain(signs)).filter(|(a, b)| a != b).count();
        Self { positive: minors.len() - negative, negative }
    }
}

impl From<(usize, usize)> for Signature {
    fn from((positive, negative): (usize, usize)) -> Self {
        Self { positive, negative }
    }
}

impl From<Signature> for (usize, usize) {
    fn from(signature: Signature) -> Self {
        (signature.positive, signature.negative)
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.positive, self.negative)
    }
}
