//! Drawing a class by mass, through random Kneser neighbours.
//!
//! A step to a uniform neighbour keeps the distribution in which a class has weight 1/|Aut|, and
//! moves any other distribution towards it: the larger the prime, the closer. The prime is random
//! too, which is what moves between spinor genera.

mod basis;
mod congruence;
mod dense;
mod genera;
mod indefinite;
mod mixing;
mod seed;
mod short_basis;
mod walk;

use rand::distr::Distribution;
use rand::{Rng, RngExt};
use rug::Integer;

pub use self::dense::{DenseDraw, DenseSampler, DrawCounts};
pub use self::genera::RandomGenus;
pub use self::seed::seeded;
pub(crate) use self::walk::balanced;
use crate::arith::{WordRing, bits};
use crate::error::{GenError, Result};
use crate::generate::{SplitForm, generate};
use crate::gram::GramMatrix;
use crate::neighbour::random_neighbour;
use crate::symbol::Genus;
use crate::{limits, reduce};

/// Draws random forms from one genus, doing the work that they share only once.
///
/// Each class of a definite genus comes with probability proportional to 1/|Aut|, up to a bias too
/// small to measure. An indefinite genus gives a random class in a random basis: from rank 3, each
/// class exactly as often. The same generator state, symbol, options and version of this crate give
/// the same form on every machine.
///
/// By default entries are small: a form is LLL-reduced up to [`REDUCED_RANK`](Self::REDUCED_RANK),
/// and above it has a short basis that shows how it was made.
///
/// ```
/// use qfgen::rand::{SeedableRng, distr::Distribution};
/// use qfgen::{Genus, Sampler, rand_chacha::ChaCha8Rng};
///
/// let genus = Genus::parse("II_(24, 0)")?;
/// let sampler = Sampler::new(&genus)?.with_mixing_bits(64);
/// for form in sampler.sample_iter(ChaCha8Rng::seed_from_u64(1)).take(3) {
///     assert!(genus.contains(&form?));
/// }
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// A draw gives [`GenError::Limit`] past [`limits::MIXING_BITS`], [`limits::MIXING_WORK`] or
/// [`limits::RESULT_BYTES`], and [`GenError::Failed`] if
/// the generator is so far from random that a bounded search runs out.
#[derive(Clone, Debug)]
pub struct Sampler {
    /// The genus divided by `multiplier`: primitive, and not negative definite.
    primitive: Genus,
    multiplier: Integer,
    start: SplitForm,
    /// Where spinor genera are classes, a step at each of these with chance ½ draws one.
    class_steps: Vec<WordRing>,
    mixing_bits: u64,
    basis: OutputBasis,
    basis_bits: Option<u64>,
}

/// The basis that a draw comes in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OutputBasis {
    Reduced,
    Short,
    Raw,
}

impl Sampler {
    /// The highest rank at which forms are reduced unless [`with_reduction`](Self::with_reduction)
    /// says otherwise.
    pub const REDUCED_RANK: usize = 128;

    /// A sampler with the default mixing and reduction.
    ///
    /// ```
    /// use qfgen::rand::distr::Distribution;
    /// use qfgen::{Genus, Sampler, lattice};
    ///
    /// let sampler = Sampler::new(&Genus::parse("II_(16, 0)")?)?;
    /// let form = sampler.sample(&mut qfgen::rand::rng())?;
    /// assert_eq!(lattice::kissing_number(&form)?, 480); // in both classes
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Genus::representative`].
    pub fn new(genus: &Genus) -> Result<Self, GenError> {
        let (primitive, multiplier) = genus.normalised()?;
        let mixing_bits = mixing::default_bits(&primitive);
        let (mut start, mut class_steps) = (SplitForm::of(&primitive)?, Vec::new());
        if genus.has_one_class_per_spinor_genus() {
            let primes = primitive.primes_between_spinor_genera();
            class_steps.extend(primes.iter().filter_map(|prime| WordRing::new(prime, 1)));
            // The few bits of mixing could not spread a large determinant over the entries.
            start =
                start.with_core(|genus, core| walk::balanced_past(2 * mixing_bits, genus, core))?;
        }
        let basis = if genus.rank() <= Self::REDUCED_RANK {
            OutputBasis::Reduced
        } else {
            OutputBasis::Short
        };
        Ok(Self { primitive, multiplier, start, class_steps, mixing_bits, basis, basis_bits: None })
    }

    /// Sets the total size in bits of the primes that a draw steps through. With 0, a draw is
    /// [`generate`] alone, which is not random by mass.
    ///
    /// ```
    /// use qfgen::{Genus, Sampler};
    ///
    /// let sampler = Sampler::new(&Genus::parse("II_(8, 0)")?)?.with_mixing_bits(100);
    /// assert_eq!(sampler.mixing_bits(), 100);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_mixing_bits(self, mixing_bits: u64) -> Self {
        Self { mixing_bits, ..self }
    }

    /// Turns LLL reduction on or off. Without it, entries have about twice the mixing's bits, at
    /// any rank. With it, a draw far above [`REDUCED_RANK`](Self::REDUCED_RANK) takes very long.
    ///
    /// ```
    /// use qfgen::rand::distr::Distribution;
    /// use qfgen::{Genus, Sampler};
    ///
    /// let sampler = Sampler::new(&Genus::parse("II_(8, 0)")?)?.with_reduction(false);
    /// let form = sampler.sample(&mut qfgen::rand::rng())?;
    /// assert!(!sampler.reduces() && form.determinant() == 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_reduction(self, reduces: bool) -> Self {
        Self { basis: if reduces { OutputBasis::Reduced } else { OutputBasis::Raw }, ..self }
    }

    /// Puts each form on [another basis](GramMatrix::rebase), with entries of about so many bits.
    ///
    /// ```
    /// use qfgen::rand::distr::Distribution;
    ///
    /// let sampler = qfgen::Sampler::new(&"II_(8, 0)".parse()?)?.with_basis_bits(40);
    /// assert!(sampler.sample(&mut qfgen::seeded(1))?[(0, 0)].significant_bits() > 64);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_basis_bits(self, bits: u64) -> Self {
        Self { basis_bits: Some(bits), ..self }
    }

    /// The mixing of a new sampler, which this finds without constructing a form.
    ///
    /// For a definite genus of rank n whose primitive multiple has determinant d, it is
    /// log₂|d| + 32 up to rank 4, and about ½log₂|d| + max(n/2, (n/4)·log₂(n/16)) + 32 above. That
    /// offers more neighbours than the mass. That it suffices is a tested heuristic, not a theorem.
    ///
    /// ```
    /// use qfgen::{Genus, Sampler};
    ///
    /// assert_eq!(Sampler::default_mixing_bits(&Genus::parse("II_(512, 0)")?), 672);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn default_mixing_bits(genus: &Genus) -> u64 {
        mixing::default_bits(genus.normalised().as_ref().map_or(genus, |(primitive, _)| primitive))
    }

    /// The total size in bits of the primes that a draw steps through.
    ///
    /// ```
    /// use qfgen::{Genus, Sampler};
    ///
    /// let sampler = Sampler::new(&Genus::parse("II_(24, 0)")?)?;
    /// assert_eq!(sampler.mixing_bits(), 24 / 2 + 32);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn mixing_bits(&self) -> u64 {
        self.mixing_bits
    }

    /// Whether forms are LLL-reduced.
    ///
    /// ```
    /// use qfgen::{Genus, Sampler};
    ///
    /// assert!(Sampler::new(&Genus::parse("II_(128, 0)")?)?.reduces());
    /// assert!(!Sampler::new(&Genus::parse("II_(136, 0)")?)?.reduces());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn reduces(&self) -> bool {
        self.basis == OutputBasis::Reduced
    }

    fn check_limits(&self) -> Result<()> {
        let (rank, mixing_bits) = (self.primitive.rank(), self.mixing_bits);
        limits::check("the number of bits of mixing", mixing_bits, limits::MIXING_BITS)?;
        let work = rank as u64 * mixing_bits;
        limits::check("the rank times the bits of mixing", work, limits::MIXING_WORK)?;
        let growth = match self.basis {
            OutputBasis::Short => {
                2 * mixing_bits / short_basis::head_rank(rank, mixing_bits) as u64
            }
            OutputBasis::Reduced | OutputBasis::Raw => 2 * mixing_bits,
        };
        let least = self.primitive.determinant_bits() / rank as u64 + bits(&self.multiplier);
        limits::check_result_size(rank * (rank + 1) / 2, least + growth)?;
        self.basis_bits.map_or(Ok(()), |bits| basis::check_basis_bits(rank, least, bits))?;
        // Mixing makes the form dense, and holds about two of them.
        limits::check_integers(if mixing_bits > 0 { rank * rank } else { rank }, least + growth)
    }

    /// The form that the mixing starts from. Any later steps leave its class as uniform as it is.
    fn draw_start<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<GramMatrix> {
        let chosen: Vec<_> = self.class_steps.iter().filter(|_| rng.random()).collect();
        if chosen.is_empty() {
            return Ok(self.start.to_form());
        }
        let field = |index: usize, _: &mut R| Ok(chosen[index].clone());
        let moved = |genus: &Genus, core| walk::through(genus, core, chosen.len(), rng, field);
        Ok(self.start.clone().with_core(moved)?.to_form())
    }

    fn draw_primitive<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<GramMatrix> {
        let genus = &self.primitive;
        match (self.mixing_bits, self.basis) {
            _ if genus.rank() == 1 => Ok(self.start.to_form()),
            (0, OutputBasis::Reduced) => {
                reduce::with_signature(generate(genus, rng)?, genus.signature())
            }
            (0, OutputBasis::Short | OutputBasis::Raw) => generate(genus, rng),
            (bits, OutputBasis::Raw) => random_neighbour(genus, &self.draw_start(rng)?, bits, rng),
            (bits, OutputBasis::Reduced) => {
                let start = self.draw_start(rng)?;
                if genus.has_one_class_per_spinor_genus()
                    && let Some(form) = indefinite::step_in_words(genus, &start, bits, rng)?
                {
                    return Ok(form);
                }
                walk::reduced(genus, start, bits, rng)
            }
            (bits, OutputBasis::Short) => {
                let head_rank = short_basis::head_rank(genus.rank(), bits);
                short_basis::draw(genus, &self.draw_start(rng)?, bits, head_rank, rng)
            }
        }
    }

    /// A form of the primitive genus as it is handed out.
    fn finish<R: Rng + ?Sized>(&self, form: GramMatrix, rng: &mut R) -> Result<GramMatrix> {
        let form = if self.multiplier == 1 { form } else { form.scaled(&self.multiplier) };
        match self.basis_bits {
            Some(bits) => Ok(form.rebase(bits, rng)?.0),
            None => Ok(form),
        }
    }
}

impl Distribution<Result<GramMatrix, GenError>> for Sampler {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<GramMatrix, GenError> {
        self.check_limits()?;
        self.finish(self.draw_primitive(rng)?, rng)
    }
}
