//! The front door: the methods of [`Genus`] that go between symbols, text and matrices.

#[cfg(feature = "serde")]
mod serde;

use std::str::FromStr;

use rand::Rng;
use rand::distr::Distribution;
use rug::Rational;

use crate::arith::{Prime, factor};
use crate::classes::Classes;
use crate::error::GenError;
use crate::generate::Decomposition;
use crate::gram::GramMatrix;
use crate::padic_local::{is_member, local_symbol_after};
use crate::sample::{Sampler, balanced};
use crate::symbol::Genus;
use crate::{limits, mass, notation};

impl Genus {
    /// Reads a symbol as Oscar, Sage, DefLatDB, or Conway and Sloane write it, in plain text,
    /// Unicode or LaTeX. A sign or oddity that is left out is inferred if the rest forces it.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let d4 = Genus::parse("II_(4, 0) 2^-2")?;
    /// assert_eq!(Genus::parse(r"\mathrm{II}_{4,0}(2^{-2}_{\mathrm{II}})")?, d4);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], [`GenError::NotPrimePower`], [`GenError::NotIntegral`] or
    /// [`GenError::InconsistentSymbol`] if the text is not a symbol; [`GenError::Ambiguous`] if it
    /// fits several genera; [`GenError::JordanCondition`], [`GenError::DeterminantCondition`] or
    /// [`GenError::OddityFormula`] if the genus is empty; [`GenError::ZeroRank`] or
    /// [`GenError::Limit`].
    pub fn parse(text: &str) -> Result<Self, GenError> {
        notation::parse(text)
    }

    /// The genus of a form. This factors the determinant, with bounded effort.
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
    /// # Errors
    ///
    /// Those of [`Genus::of`].
    pub fn of_with_primes(form: &GramMatrix, known: &[Prime]) -> Result<Self, GenError> {
        let (determinant, signature) = form.determinant_and_signature()?;
        let factors = factor(&determinant, known)?.into_iter().map(|(prime, _)| prime);
        let primes = factors.filter(|prime| !prime.is_two()).chain([Prime::two()]);
        let locals = primes.map(|prime| local_symbol_after(form, &prime, || Ok(())));
        Self::new(signature, locals.collect::<Result<Vec<_>, _>>()?)
    }

    /// Whether a form lies in the genus. Everything is recomputed from the matrix, and nothing is
    /// factored. For a proof that others can check, see
    /// [`Certificate`](crate::canonical::Certificate).
    pub fn contains(&self, form: &GramMatrix) -> bool {
        is_member(self, form)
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

    /// The sum of 1/|Aut| over the classes of a definite genus.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("II_(8, 0)")?.mass()?.to_string(), "1/696729600");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`], or [`GenError::Limit`] past
    /// [`limits::MASS_WORK`] or
    /// [`limits::MASS_BITS`].
    pub fn mass(&self) -> Result<Rational, GenError> {
        mass::of(self)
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

    /// [`classes`](Self::classes) with another limit on their number.
    ///
    /// # Errors
    ///
    /// Those of [`classes`](Self::classes).
    pub fn classes_with_limit(&self, limit: u64) -> Result<Classes, GenError> {
        Classes::new(self, limit)
    }
}

impl FromStr for Genus {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self, GenError> {
        Self::parse(text)
    }
}
