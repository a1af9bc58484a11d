//! Drawing until a form has a large minimum.
//!
//! Attempts are numbered, and each has its own stream of random bits. The answer is that of the
//! first that succeeds, so it does not depend on how many are made at once.

mod descent;

use std::sync::atomic::{AtomicU64, Ordering};

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use rug::ops::DivRounding;

use self::descent::Descent;
use super::Sampler;
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::{self, ReducedLattice};
use crate::support::parallel;
use crate::{limits, siegel};

/// The steps of the search that refutes most draws. Those that survive it get a whole proof.
const CHEAP_STEPS: u64 = 1 << 27;

/// With more short vectors than this on average, draws by mass are expected to pass 10¹⁷.
const HOPELESS_COUNT: f64 = 80.0;

/// Draws from a definite genus until a form has at least some minimum, and proves that it has.
///
/// By default the form is random by mass among those with that minimum. With the feature `parallel`
/// all cores are used, and a generator gives the same form with any number of them.
///
/// ```
/// use qfgen::{DenseSampler, Genus, Sampler, lattice};
///
/// let dense = DenseSampler::new(Sampler::new(&Genus::parse("II_(32, 0)")?)?, 4)?;
/// let found = dense.sample(&mut qfgen::seeded(1))?;
/// assert_eq!(lattice::minimum(&found.form)?, 4);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DenseSampler {
    sampler: Sampler,
    /// The least norm in the primitive genus.
    minimum: Integer,
    /// Siegel's mean number of shorter vectors.
    mean_count: f64,
    max_draws: Option<u64>,
    searches: bool,
}

/// A form whose minimum is proved to be large enough, and what it took.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DenseDraw {
    /// The Gram matrix.
    pub form: GramMatrix,
    /// These count the form itself.
    pub counts: DrawCounts,
}

/// How many forms a [`DenseSampler`] has tried.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DrawCounts {
    /// All of them. In a search, each neighbour counts as a draw.
    pub draws: u64,
    /// Those in which a cheap search found no short vector.
    pub survivors: u64,
}

/// A form of the primitive genus that has survived the cheap search.
struct Survivor {
    form: GramMatrix,
    is_proved: bool,
}

impl DenseSampler {
    /// For the forms of a sampler with |Q(x)| ≥ `minimum` at every x ≠ 0.
    ///
    /// ```
    /// use qfgen::{DenseSampler, Sampler};
    ///
    /// let sampler = Sampler::new(&"II_(24, 0)".parse()?)?;
    /// assert!(DenseSampler::new(sampler.clone(), 4).is_ok() && DenseSampler::new(sampler, 5).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`], or [`GenError::InvalidArgument`] if a bound shows that no lattice of
    /// this rank and determinant has the minimum.
    pub fn new(sampler: Sampler, minimum: impl Into<Integer>) -> Result<Self, GenError> {
        let (genus, asked) = (&sampler.primitive, minimum.into());
        genus.signature().check_definite()?;
        let minimum = asked.clone().max(1.into()).div_ceil(&*sampler.multiplier.as_abs());
        if let Some(bound) = siegel::bound_against(genus, &minimum) {
            return Err(GenError::invalid(format!(
                "no lattice in this genus can have a minimum of {} or more: {bound} rules it out",
                Abbreviated(&asked)
            )));
        }
        let mean_count = siegel::mean_count_below(genus, &minimum);
        Ok(Self { sampler, minimum, mean_count, max_draws: None, searches: false })
    }

    /// Sets the most forms that are tried for one answer. By default they are
    /// [`limits::DENSE_DRAWS`], and draws by mass are refused at once if over 10¹⁷ are expected.
    ///
    /// ```
    /// use qfgen::{DenseSampler, GenError, Sampler};
    ///
    /// let leech = DenseSampler::new(Sampler::new(&"II_(24, 0)".parse()?)?, 4)?.with_max_draws(9);
    /// assert!(matches!(leech.sample(&mut qfgen::seeded(1)), Err(GenError::Limit { limit: 9, .. })));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_max_draws(self, max_draws: u64) -> Self {
        Self { max_draws: Some(max_draws), ..self }
    }

    /// Walks from each draw to neighbours that lose its short vectors. That finds forms that are far
    /// too rare to be drawn, but **the result is not random by mass**.
    ///
    /// ```
    /// use qfgen::{DenseSampler, Sampler, lattice};
    ///
    /// let dense = DenseSampler::new(Sampler::new(&"II_(24, 0)".parse()?)?, 4)?.with_search(true);
    /// let leech = dense.sample(&mut qfgen::seeded(1))?.form;
    /// assert_eq!(lattice::kissing_number(&leech)?, 196_560);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_search(self, searches: bool) -> Self {
        Self { searches, ..self }
    }

    /// About how many draws by mass one form takes: exp(N/2), where N is Siegel's mean number of
    /// shorter vectors. That takes them to be independent, which they are not if they are many. It
    /// may be infinite.
    ///
    /// ```
    /// use qfgen::{DenseSampler, Sampler};
    ///
    /// let dense = DenseSampler::new(Sampler::new(&"II_(64, 0)".parse()?)?, 6)?;
    /// assert!((90.0..100.0).contains(&dense.expected_draws()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn expected_draws(&self) -> f64 {
        (self.mean_count / 2.0).exp()
    }

    /// One form.
    ///
    /// ```
    /// use qfgen::{DenseSampler, Sampler, lattice};
    ///
    /// let dense = DenseSampler::new(Sampler::new(&"I_(6, 0) 1009^1".parse()?)?, 4)?;
    /// let found = dense.sample(&mut qfgen::seeded(1))?;
    /// assert!(lattice::minimum(&found.form)? >= 4 && found.counts.draws >= 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Sampler`], and [`GenError::Limit`] if the draws run out or a proof would pass
    /// [`limits::PROOF_STEPS`]. [`GenError::InvalidArgument`] if draws by mass are hopeless.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<DenseDraw, GenError> {
        self.sample_with_progress(rng, |_| {})
    }

    /// [`sample`](Self::sample), which tells `report` the counts as they rise.
    ///
    /// ```
    /// use qfgen::{DenseSampler, Sampler};
    ///
    /// let (dense, mut told) = (DenseSampler::new(Sampler::new(&"II_(32, 0)".parse()?)?, 4)?, 0);
    /// let found = dense.sample_with_progress(&mut qfgen::seeded(1), |counts| told = counts.draws)?;
    /// assert_eq!(told, found.counts.draws);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`sample`](Self::sample).
    pub fn sample_with_progress<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        mut report: impl FnMut(DrawCounts),
    ) -> Result<DenseDraw, GenError> {
        self.sampler.check_limits()?;
        let limit = self.draw_limit()?;
        let (streams, mut counts) = (ChaCha8Rng::from_seed(rng.random()), DrawCounts::default());
        let (mut next, end) = (0, limit.div_ceil(self.draws_in_an_attempt()));
        while next < end {
            // Few attempts past the first success, and few waits for the slowest thread.
            let threads = parallel::threads() as u64;
            let wave = next..end.min(next.saturating_add((next / 2).clamp(threads, 64 * threads)));
            next = wave.end;
            for outcome in self.attempts(&streams, wave.collect(), limit) {
                let (draws, survivor) = outcome?;
                counts.draws += draws;
                counts.survivors += u64::from(survivor.is_some());
                report(counts);
                if let Some(Survivor { form, is_proved }) = survivor
                    && (is_proved || lattice::vector_below(&form, &self.minimum)?.is_none())
                {
                    return Ok(DenseDraw { form: self.sampler.finish(form, rng)?, counts });
                }
            }
        }
        Err(GenError::Limit { quantity: "the number of draws", limit })
    }

    fn draw_limit(&self) -> Result<u64> {
        if self.max_draws.is_none() && !self.searches && self.mean_count > HOPELESS_COUNT {
            return Err(GenError::invalid(format!(
                "draws by mass are hopeless: a form of this genus has {:.1e} shorter vectors on \
                 average, so search among neighbours, or bound the draws",
                self.mean_count
            )));
        }
        Ok(self.max_draws.unwrap_or(limits::DENSE_DRAWS))
    }

    fn draws_in_an_attempt(&self) -> u64 {
        // Below rank 3 a prime has two neighbours at most, which leaves nothing to choose.
        if self.searches && self.sampler.primitive.rank() > 2 { descent::STEPS } else { 1 }
    }

    /// The outcomes of some attempts in order, up to the first that is final.
    fn attempts(
        &self,
        streams: &ChaCha8Rng,
        numbers: Vec<u64>,
        limit: u64,
    ) -> impl Iterator<Item = Result<(u64, Option<Survivor>)>> + use<> {
        let (last, length) = (AtomicU64::new(u64::MAX), self.draws_in_an_attempt());
        let outcomes = parallel::map(numbers, |number| {
            let is_wanted = || number <= last.load(Ordering::Relaxed);
            let mut rng = streams.clone();
            rng.set_stream(number);
            let most = length.min(limit - number * length);
            let outcome = is_wanted().then(|| self.attempt(most, &mut rng, is_wanted))?;
            if matches!(outcome, Err(_) | Ok((_, Some(Survivor { is_proved: true, .. })))) {
                last.fetch_min(number, Ordering::Relaxed);
            }
            Some(outcome)
        });
        outcomes.into_iter().flatten()
    }

    /// Tries up to `most` forms, and returns how many with the one that survived.
    fn attempt(
        &self,
        most: u64,
        rng: &mut ChaCha8Rng,
        is_wanted: impl Fn() -> bool,
    ) -> Result<(u64, Option<Survivor>)> {
        let form = self.sampler.draw_primitive(rng)?;
        if self.draws_in_an_attempt() == 1 {
            return Ok((1, self.screened(form)?));
        }
        let mut descent = Descent::from(&self.sampler.primitive, &form, &self.minimum)?;
        for draws in 1..=most {
            if let Some(form) = descent.take_bare_form()?
                && let Some(survivor) = self.screened(form)?
            {
                return Ok((draws, Some(survivor)));
            }
            if draws == most || !is_wanted() {
                break;
            }
            descent.step(rng)?;
        }
        Ok((most, None))
    }

    fn screened(&self, form: GramMatrix) -> Result<Option<Survivor>> {
        let verdict = ReducedLattice::of(&form)?.has_vector_below(&self.minimum, CHEAP_STEPS)?;
        Ok((verdict != Some(true)).then_some(Survivor { form, is_proved: verdict.is_some() }))
    }
}
