//! A genus from its symbol as text.

use std::str::FromStr;

use crate::error::{GenError, Result};
use crate::symbol::Genus;
use crate::text;

impl Genus {
    /// Reads a symbol as Oscar, Sage, DefLatDB, the LMFDB, or Conway and Sloane write it, in plain
    /// text, Unicode or LaTeX. A sign or oddity that is left out is inferred if the rest forces it.
    ///
    /// It also reads a sum of the lattices U, A_n, D_n, E_6 to E_8 and ⟨k⟩, rescaled and repeated,
    /// with matrices among them. Root lattices are positive definite. A matrix alone, or a
    /// polynomial, takes [`Reader::genus`](crate::Reader::genus).
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let d4 = Genus::parse("II_(4, 0) 2^-2")?;
    /// assert_eq!(Genus::parse(r"\mathrm{II}_{4,0}(2^{-2}_{\mathrm{II}})")?, d4);
    /// assert_eq!(Genus::parse("4.4.4.2.c")?, d4);
    /// assert_eq!(Genus::parse("U^3 + 2E8(-1)")?, Genus::parse("II_(3, 19)")?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], [`GenError::NotPrimePower`], [`GenError::NotIntegral`] or
    /// [`GenError::InconsistentSymbol`] if the text is not a symbol; [`GenError::Ambiguous`] if it
    /// fits several genera; [`GenError::JordanCondition`], [`GenError::DeterminantCondition`] or
    /// [`GenError::OddityFormula`] if the genus is empty; [`GenError::Unfactored`] if the
    /// determinant in an LMFDB label or a scale in a named sum is too hard to factor;
    /// [`GenError::Singular`], [`GenError::ZeroRank`] or [`GenError::Limit`].
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with_note(text).map(|(genus, _)| genus)
    }

    /// [`parse`](Self::parse), with a sentence for the user if they may have meant something else:
    /// the LMFDB's older label of a lattice, or a rescaling.
    ///
    /// ```
    /// let (genus, note) = qfgen::Genus::parse_with_note("I_{2,10}(2)")?;
    /// assert_eq!(genus.determinant(), 2);
    /// assert!(note.is_some_and(|note| note.contains("not a rescaling")));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`parse`](Self::parse).
    pub fn parse_with_note(text: &str) -> Result<(Self, Option<&'static str>)> {
        let reading = text::read_symbol(text)?;
        Ok((reading.value, reading.note))
    }
}

impl FromStr for Genus {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
