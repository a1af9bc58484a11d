//! One form of a genus: a fixed one, or a random one.

use rand::Rng;
use rand::distr::Distribution;

use crate::error::GenError;
use crate::generate::SplitForm;
use crate::gram::GramMatrix;
use crate::sample::{Sampler, balanced, seeded};
use crate::symbol::Genus;

impl Genus {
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
        Ok(SplitForm::of(self)?.with_core(balanced)?.to_form())
    }

    /// A random form in the genus, whose class is drawn by mass. It is LLL-reduced up to rank
    /// [`Sampler::REDUCED_RANK`]. A [`Sampler`] gives options, and many draws for less.
    ///
    /// Which form a seed gives may change between versions of this crate.
    ///
    /// ```
    /// use qfgen::{Genus, lattice};
    ///
    /// let form = Genus::parse("II_(8, 0)")?.sample_form(&mut qfgen::rand::rng())?;
    /// assert_eq!(lattice::kissing_number(&form)?, 240); // the one class is E₈
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Sampler`].
    pub fn sample_form<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<GramMatrix, GenError> {
        Sampler::new(self)?.sample(rng)
    }

    /// [`sample_form`](Self::sample_form) from a plain seed. It is the form that `qfgen sample --seed`
    /// prints.
    ///
    /// ```
    /// let genus = qfgen::Genus::parse("II_(24, 0)")?;
    /// assert!(genus.contains(&genus.sample_form_with_seed(1)?));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Sampler`].
    pub fn sample_form_with_seed(&self, seed: u64) -> Result<GramMatrix, GenError> {
        self.sample_form(&mut seeded(seed))
    }
}
