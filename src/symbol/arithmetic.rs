//! Sums, rescalings and duals, on symbols alone.

use rug::Integer;

use super::{Constituent, Genus, LocalSymbol};
use crate::arith::{Prime, bits, factor};
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::limits;

impl Genus {
    /// The genus of the orthogonal sum.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let sum = Genus::parse("II_(8, 0)")?.direct_sum(&Genus::parse("I_(0, 1)")?)?;
    /// assert_eq!(sum.to_string(), "I_(8, 1)");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`] if the rank or level of the sum is too large.
    pub fn direct_sum(&self, other: &Self) -> Result<Self> {
        let sum_at = |prime: Prime| {
            let (left, right) = (self.local_symbol(&prime), other.local_symbol(&prime));
            LocalSymbol::from_pieces(prime, [left.constituents(), right.constituents()].concat())
        };
        let primes = self.primes_with(other.local_symbols().iter().map(LocalSymbol::prime));
        let (left, right) = (self.signature(), other.signature());
        let signature = (left.positive + right.positive, left.negative + right.negative);
        Self::new(signature, primes.into_iter().map(sum_at).collect::<Result<Vec<_>>>()?)
    }

    /// The genus of the forms multiplied by a non-zero integer.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("II_(8, 0)")?.rescale(-2)?.to_string(), "II_(0, 8) 2^8");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for 0, [`GenError::Unfactored`] if the multiplier is too hard
    /// to factor (rescale by each of its primes instead), or [`GenError::Limit`].
    pub fn rescale(&self, multiplier: impl Into<Integer>) -> Result<Self> {
        let multiplier = non_zero(multiplier.into())?;
        limits::check_level_bits(bits(&(self.level() * &multiplier)))?;
        let factors = factor(&multiplier, &self.primes_with([]))?;
        let primes = self.primes_with(factors.iter().map(|(prime, _)| prime));
        Ok(self.rescaled_at(primes, &multiplier, |exponent, shift| exponent + shift))
    }

    /// The genus of the forms divided by a divisor of their [scale](Self::scale).
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[6 3; 3 6]".parse()?)?;
    /// assert_eq!(genus.divide_exact(3)?, Genus::of(&"A2".parse()?)?);
    /// assert!(genus.divide_exact(2).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for 0, and [`GenError::NotIntegral`] if the quotient is not
    /// integral.
    pub fn divide_exact(&self, divisor: impl Into<Integer>) -> Result<Self> {
        let divisor = non_zero(divisor.into())?;
        let factor = Integer::from(divisor.abs_ref()) / self.scale().gcd(&divisor);
        if factor != 1 {
            return Err(GenError::NotIntegral { factor });
        }
        Ok(self.rescaled_at(self.primes_with([]), &divisor, |exponent, shift| exponent - shift))
    }

    /// The genus divided by its [scale](Self::scale): the reduced symbol of Dubey and Holenstein.
    ///
    /// The part of the scale that is prime to p is a unit at p, and so changes signs and oddities.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[6 0 0; 0 6 0; 0 0 6]".parse()?)?;
    /// assert_eq!(genus.to_string(), "II_(3, 0) 2^-3_1 3^-3");
    /// assert_eq!((genus.scale(), genus.primitive()), (6.into(), "I_3".parse()?));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[doc(alias = "reduced")]
    pub fn primitive(&self) -> Self {
        self.rescaled_at(self.primes_with([]), &self.scale(), |exponent, shift| exponent - shift)
    }

    /// The genus as a multiple of a primitive one that is not negative definite, and the multiplier.
    pub(crate) fn normalised(&self) -> Result<(Self, Integer)> {
        let multiplier = if self.signature().positive > 0 { self.scale() } else { -self.scale() };
        Ok((
            if multiplier == 1 { self.clone() } else { self.divide_exact(&multiplier)? },
            multiplier,
        ))
    }

    /// The genus of the dual lattices, multiplied by the [level](Self::level) to be integral.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[1 0 0; 0 1 0; 0 0 3]".parse()?)?;
    /// assert_eq!(genus.rescaled_dual(), Genus::of(&"[3 0 0; 0 3 0; 0 0 1]".parse()?)?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rescaled_dual(&self) -> Self {
        self.rescaled_at(self.primes_with([]), &self.level(), |exponent, level| level - exponent)
    }

    fn primes_with<'a>(&'a self, others: impl IntoIterator<Item = &'a Prime>) -> Vec<Prime> {
        let own = self.local_symbols().iter().map(LocalSymbol::prime);
        let mut primes: Vec<Prime> = own.chain(others).cloned().collect();
        primes.sort_unstable();
        primes.dedup();
        primes
    }

    /// Multiplies by the unit part of `number` at each prime, and moves each scale by `shift`, which
    /// is also given the exponent of the prime in `number`.
    fn rescaled_at(
        &self,
        primes: Vec<Prime>,
        number: &Integer,
        shift: impl Fn(u32, u32) -> u32,
    ) -> Self {
        let rescale = |prime: Prime| {
            let (unit, exponent) = prime.split(number);
            let local = self.local_symbol(&prime);
            let moved = |c: Constituent| Constituent { exponent: shift(c.exponent, exponent), ..c };
            LocalSymbol::from_legal(prime, local.times_unit(&unit).map(moved).collect())
        };
        let Signature { positive, negative } = self.signature();
        let signature =
            if number.is_negative() { (negative, positive) } else { (positive, negative) };
        Self::from_valid(signature.into(), primes.into_iter().map(rescale).collect())
    }
}

fn non_zero(number: Integer) -> Result<Integer> {
    if number.is_zero() {
        Err(GenError::invalid("a form cannot be rescaled by 0"))
    } else {
        Ok(number)
    }
}
