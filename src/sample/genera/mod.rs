//! Random genera. The local symbols are drawn freely and then mended, so nothing is factored.

mod draw;
#[cfg(feature = "proptest")]
mod shrink;
mod sketch;

use std::ops::RangeInclusive;

use rand::Rng;
use rand::distr::Distribution;
use rug::{Integer, Rational};

use crate::arith::{Prime, bits};
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::support::Budget;
use crate::symbol::{Genus, Parity};
use crate::{interrupt, limits, siegel};

/// Draws genera within some ranges, as inputs for tests.
///
/// Every genus in the ranges can come. The shapes that break code come often: rank 1 and 2, the
/// prime 3, three scales at one prime, and at 2 adjacent odd constituents and gaps in a train. The
/// distribution is no natural one, and may change between versions of this crate.
///
/// ```
/// use qfgen::RandomGenus;
///
/// let genera = RandomGenus::new().ranks(3..=5).determinant_bits(10..=20).positive_definite();
/// let genus = genera.draw(&mut qfgen::seeded(1))?;
/// assert!((3..=5).contains(&genus.rank()) && genus.determinant() >= 512);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct RandomGenus {
    ranks: RangeInclusive<usize>,
    determinant_bits: RangeInclusive<u64>,
    signatures: Signatures,
    parity: Option<Parity>,
    primes: Option<Vec<Prime>>,
    max_level: Option<Integer>,
    max_mass: Option<Rational>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Signatures {
    Any,
    Definite,
    Positive,
    Indefinite,
    Only(Signature),
}

impl Default for RandomGenus {
    fn default() -> Self {
        let (parity, primes, max_level, max_mass) = Default::default();
        let (ranks, determinant_bits, signatures) = (1..=12, 1..=48, Signatures::Any);
        Self { ranks, determinant_bits, signatures, parity, primes, max_level, max_mass }
    }
}

impl RandomGenus {
    /// Ranks 1 to 12, determinants of up to 48 bits, and any signature and parity.
    ///
    /// ```
    /// assert!(qfgen::RandomGenus::new().draw(&mut qfgen::seeded(1))?.rank() <= 12);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the ranks.
    ///
    /// ```
    /// assert_eq!(qfgen::RandomGenus::new().ranks(30..=30).draw(&mut qfgen::seeded(1))?.rank(), 30);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn ranks(self, ranks: RangeInclusive<usize>) -> Self {
        Self { ranks, ..self }
    }

    /// Sets the numbers of bits in |det|. A unimodular genus has one.
    ///
    /// ```
    /// let genera = qfgen::RandomGenus::new().determinant_bits(100..=100);
    /// assert_eq!(genera.draw(&mut qfgen::seeded(1))?.determinant().significant_bits(), 100);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn determinant_bits(self, determinant_bits: RangeInclusive<u64>) -> Self {
        Self { determinant_bits, ..self }
    }

    /// Fixes the signature, and with it the rank.
    ///
    /// ```
    /// let genus = qfgen::RandomGenus::new().signature((3, 19)).draw(&mut qfgen::seeded(1))?;
    /// assert_eq!(genus.signature(), (3, 19).into());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn signature(self, signature: impl Into<Signature>) -> Self {
        let signature = signature.into();
        let rank = signature.rank();
        Self { ranks: rank..=rank, signatures: Signatures::Only(signature), ..self }
    }

    /// Draws only definite genera, of either sign.
    ///
    /// ```
    /// let genus = qfgen::RandomGenus::new().definite().draw(&mut qfgen::seeded(1))?;
    /// assert!(genus.signature().is_definite());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn definite(self) -> Self {
        Self { signatures: Signatures::Definite, ..self }
    }

    /// Draws only positive definite genera.
    ///
    /// ```
    /// let genus = qfgen::RandomGenus::new().positive_definite().draw(&mut qfgen::seeded(1))?;
    /// assert_eq!(genus.signature().negative, 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn positive_definite(self) -> Self {
        Self { signatures: Signatures::Positive, ..self }
    }

    /// Draws only indefinite genera.
    ///
    /// ```
    /// let genus = qfgen::RandomGenus::new().indefinite().draw(&mut qfgen::seeded(1))?;
    /// assert!(!genus.signature().is_definite());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn indefinite(self) -> Self {
        Self { signatures: Signatures::Indefinite, ..self }
    }

    /// Draws only odd genera, or only even ones.
    ///
    /// ```
    /// let genera = qfgen::RandomGenus::new().parity(qfgen::symbol::Parity::Even);
    /// assert!(genera.draw(&mut qfgen::seeded(1))?.is_even());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn parity(self, parity: Parity) -> Self {
        Self { parity: Some(parity), ..self }
    }

    /// Lets only these primes divide the determinant. That holds for 2 as well.
    ///
    /// ```
    /// let genera = qfgen::RandomGenus::new().primes([qfgen::Prime::two()]);
    /// assert!(genera.draw(&mut qfgen::seeded(1))?.level().is_power_of_two());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn primes(self, primes: impl IntoIterator<Item = Prime>) -> Self {
        let mut primes = Vec::from_iter(primes);
        primes.sort_unstable();
        primes.dedup();
        Self { primes: Some(primes), ..self }
    }

    /// Draws again until the [level](Genus::level) is at most `bound`.
    ///
    /// ```
    /// assert!(qfgen::RandomGenus::new().max_level(6).draw(&mut qfgen::seeded(1))?.level() <= 6);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn max_level(self, bound: impl Into<Integer>) -> Self {
        Self { max_level: Some(bound.into()), ..self }
    }

    /// Draws again until the genus is definite, with a mass that is known to be at most `bound`.
    ///
    /// ```
    /// let genera = qfgen::RandomGenus::new().determinant_bits(1..=12).max_mass(1);
    /// assert!(genera.draw(&mut qfgen::seeded(1))?.mass()? <= 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn max_mass(self, bound: impl Into<Rational>) -> Self {
        Self { max_mass: Some(bound.into()), ..self }
    }

    /// One genus. This is [`Distribution::sample`], with no trait to import.
    ///
    /// ```
    /// let unimodular = qfgen::RandomGenus::new().determinant_bits(1..=1).ranks(1..=7);
    /// assert!(unimodular.draw(&mut qfgen::seeded(1)).is_ok());
    /// let even = unimodular.parity(qfgen::symbol::Parity::Even).definite();
    /// assert!(even.draw(&mut qfgen::seeded(1)).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if a range is empty, or [`limits::GENUS_DRAWS`] tries give no
    /// genus in the ranges; [`GenError::ZeroRank`]; or [`GenError::Limit`] past [`limits::RANK`] or,
    /// for the determinant, [`limits::LEVEL_BITS`].
    pub fn draw<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Genus> {
        let (least, most) = (*self.determinant_bits.start().max(&1), *self.determinant_bits.end());
        if self.ranks.is_empty() || least > most {
            return Err(GenError::invalid("a range of ranks or of bits is empty"));
        }
        limits::check_rank(*self.ranks.start()).and(limits::check_rank(*self.ranks.end()))?;
        limits::check("the number of bits in the determinant", most, limits::LEVEL_BITS)?;
        if let Signatures::Only(signature) = self.signatures {
            limits::check_rank(signature.rank())?;
        }
        // A bound on the level or the mass is met by small determinants.
        let is_bounded = self.max_level.is_some() || self.max_mass.is_some();
        let mut budget = Budget::new("the number of tries for a random genus", limits::GENUS_DRAWS);
        for narrowing in [0, 2, 4, 6].into_iter().cycle() {
            interrupt::tally(1 << 12);
            let span = (most - least) >> if is_bounded { narrowing } else { 0 };
            let genus = self.sketch(least..=least + span, rng).mended(rng);
            let cost = 1 + (least + span) / 64 + genus.as_ref().map_or(0, |x| self.mass_cost(x));
            if let Some(genus) = genus.filter(|genus| self.allows(genus)) {
                return Ok(genus);
            }
            if budget.spend(cost).is_err() {
                break;
            }
        }
        Err(GenError::invalid("these ranges hold no genus, or too few to find one by chance"))
    }

    /// About how many tries take as long as the mass, which is refused at once past its limit.
    fn mass_cost(&self, genus: &Genus) -> u64 {
        let work = self.max_mass.as_ref().map(|_| genus.determinant_class().0.abs() * genus.rank());
        let work = work.and_then(|work| work.to_u64()).filter(|&work| work <= limits::MASS_WORK);
        work.unwrap_or(0) >> 16
    }

    fn allows(&self, genus: &Genus) -> bool {
        let signature = genus.signature();
        let has_signature = match self.signatures {
            Signatures::Any => true,
            Signatures::Definite => signature.is_definite(),
            Signatures::Positive => signature.negative == 0,
            Signatures::Indefinite => !signature.is_definite(),
            Signatures::Only(only) => signature == only,
        };
        let mut locals = genus.local_symbols().iter();
        has_signature
            && self.ranks.contains(&genus.rank())
            && self.parity.is_none_or(|parity| parity == genus.parity())
            && locals.all(|local| local.level_exponent() == 0 || self.has_prime(local.prime()))
            && self.determinant_bits.contains(&bits(&genus.determinant()))
            && self.max_level.as_ref().is_none_or(|bound| genus.level() <= *bound)
            && self
                .max_mass
                .as_ref()
                .is_none_or(|x| siegel::mass(genus).is_ok_and(|mass| mass <= *x))
    }

    fn has_prime(&self, prime: &Prime) -> bool {
        self.primes.as_ref().is_none_or(|primes| primes.binary_search(prime).is_ok())
    }
}

impl Distribution<Result<Genus, GenError>> for RandomGenus {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Genus, GenError> {
        self.draw(rng)
    }
}
