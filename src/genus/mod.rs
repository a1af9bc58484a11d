//! The front door: the methods of [`Genus`] that go between symbols, text and matrices.

mod recognise;
#[cfg(feature = "serde")]
mod serde;
mod siegel;

use std::str::FromStr;

use rand::Rng;
use rand::distr::Distribution;

use crate::arith::Prime;
use crate::classes::NeighbourMatrix;
use crate::classes::definite::Classes;
use crate::error::GenError;
use crate::generate::Decomposition;
use crate::gram::GramMatrix;
use crate::sample::{Sampler, balanced};
use crate::symbol::Genus;
use crate::{limits, text};

impl Genus {
    /// Reads a symbol as Oscar, Sage, DefLatDB, the LMFDB, or Conway and Sloane write it, in plain
    /// text, Unicode or LaTeX. A sign or oddity that is left out is inferred if the rest forces it.
    ///
    /// It also reads a sum of the lattices U, A_n, D_n, E_6 to E_8 and ⟨k⟩, rescaled and repeated.
    /// Root lattices are positive definite.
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
    pub fn parse(text: &str) -> Result<Self, GenError> {
        text::symbol::parse(text)
    }

    /// A form in the genus with small entries: an orthogonal sum of LLL-reduced forms.
    ///
    /// It is always the same within one version of this crate, and may change between versions.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let k3 = Genus::parse("II_(3, 19)")?.representative()?;
    /// assert_eq!((k3.rank(), k3.determinant()), (22, (-1).into()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`generate`](crate::generate::generate).
    pub fn representative(&self) -> Result<GramMatrix, GenError> {
        let mut decomposition = Decomposition::of(self)?;
        if let Some((genus, core)) = decomposition.core.take() {
            decomposition.core = Some(balanced(&genus, core).map(|core| (genus, core))?);
        }
        Ok(decomposition.to_form())
    }

    /// A random form in the genus, whose class is drawn by mass. It is LLL-reduced up to rank
    /// [`Sampler::REDUCED_RANK`]. A [`Sampler`] gives options, and many draws for less.
    ///
    /// Which form a seed gives may change between versions of this crate.
    ///
    /// # Errors
    ///
    /// Those of [`Sampler`].
    pub fn sample_form<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<GramMatrix, GenError> {
        Sampler::new(self)?.sample(rng)
    }

    /// One reduced form for each class of a definite genus, found lazily and in a fixed order.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let classes = Genus::parse("I_(9, 0)")?.classes()?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(classes.len(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`mass`](Self::mass), and [`GenError::Limit`] if the mass shows that there are more
    /// than [`limits::CLASSES`] classes.
    pub fn classes(&self) -> Result<Classes, GenError> {
        self.classes_with_limit(limits::CLASSES)
    }

    /// [`classes`](Self::classes) with another limit on their number. With `u64::MAX` there is
    /// none, so that the first classes of any genus can be had.
    ///
    /// # Errors
    ///
    /// Those of [`classes`](Self::classes).
    pub fn classes_with_limit(&self, limit: u64) -> Result<Classes, GenError> {
        Classes::new(self, limit)
    }

    /// The classes of a definite genus, and how many neighbours at a prime each has in each other.
    /// Neighbours at 2 that leave the genus are not counted.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let counts = Genus::parse("II_(16, 0)")?.neighbour_matrix(&Prime::two())?;
    /// assert_eq!(counts.matrix[0][0] + counts.matrix[1][1], 14670 + 20025);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the prime divides the determinant, those of
    /// [`classes`](Self::classes) and of its items, and [`GenError::Limit`] past
    /// [`limits::NEIGHBOUR_LINES`], [`limits::SEARCH_STEPS`] or [`limits::RESULT_BYTES`].
    pub fn neighbour_matrix(&self, prime: &Prime) -> Result<NeighbourMatrix, GenError> {
        NeighbourMatrix::new(self, prime)
    }
}

impl FromStr for Genus {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self, GenError> {
        Self::parse(text)
    }
}
