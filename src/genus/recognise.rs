//! The genus of a form, and whether a form lies in a genus.

use crate::arith::Prime;
use crate::error::GenError;
use crate::gram::GramMatrix;
use crate::limits;
use crate::padic_local::{is_member, try_is_member};
use crate::recognise::genus_of;
use crate::symbol::Genus;

impl Genus {
    /// The genus of a form.
    ///
    /// This factors the elementary divisors of each diagonal block, so primes of any size are found
    /// if the form tells them apart. The effort at factoring is bounded over the whole call, and is
    /// the same on every machine.
    ///
    /// ```
    /// use qfgen::{Genus, GramMatrix};
    ///
    /// let a2 = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
    /// assert_eq!(Genus::of(&a2)?.to_string(), "II_(2, 0) 3^-1");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Singular`], [`GenError::Limit`], or [`GenError::Unfactored`], for which
    /// [`of_with_primes`](Self::of_with_primes) is the cure.
    pub fn of(form: &GramMatrix) -> Result<Self, GenError> {
        Self::of_with_primes(form, &[])
    }

    /// [`Genus::of`], trying known primes first. Those that do not divide the determinant are
    /// ignored.
    ///
    /// ```
    /// use qfgen::{Genus, GramMatrix, Prime};
    ///
    /// let [p, q] = [(1_u128 << 61) - 1, (1 << 31) - 1];
    /// let genus = Genus::of_with_primes(&GramMatrix::from_rows([[p * q]])?, &[Prime::new(p)?])?;
    /// assert_eq!(genus.local_symbols().len(), 3); // at 2, q and p
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Genus::of`].
    pub fn of_with_primes(form: &GramMatrix, known: &[Prime]) -> Result<Self, GenError> {
        genus_of(form, known)
    }

    /// Whether a form lies in the genus. Everything is recomputed from the matrix, and nothing is
    /// factored. For a proof that others can check, see
    /// [`Certificate`](crate::canonical::Certificate).
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::parse("II_(16, 0)")?;
    /// assert!(genus.contains(&"2E8".parse()?));
    /// assert!(!genus.contains(&"8U".parse()?)); // alike at every prime, but indefinite
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn contains(&self, form: &GramMatrix) -> bool {
        is_member(self, form)
    }

    /// [`contains`](Self::contains), for a form so large that the work may not fit in memory.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert!(Genus::parse("II_(16, 0)")?.try_contains(&"2E8".parse()?)?);
    /// assert!(!Genus::parse("II_(16, 0)")?.try_contains(&"D16".parse()?)?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] if the system does not grant [the memory](limits::check_memory).
    pub fn try_contains(&self, form: &GramMatrix) -> Result<bool, GenError> {
        try_is_member(self, form, limits::check_memory)
    }
}
