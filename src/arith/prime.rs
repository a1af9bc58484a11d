//! Integers that are known to be prime.

use std::fmt;
use std::sync::OnceLock;

use rug::Integer;
use rug::integer::IsPrime;

use super::Sieve;
use super::{bits, power, word};
use crate::error::{GenError, Result};
use crate::{interrupt, limits};

/// A prime number.
///
/// Primality is proved below 2⁶⁴. Above that, it is the verdict of GMP's Baillie-PSW test, which
/// no known composite passes.
///
/// ```
/// use qfgen::Prime;
///
/// assert_eq!(*Prime::new(101)?.value(), 101);
/// assert!(Prime::new(91).is_err());
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime(Integer);

impl Prime {
    /// Tests a number for primality, once for all its later uses.
    ///
    /// ```
    /// use qfgen::Prime;
    ///
    /// assert!(Prime::new(65_537).is_ok());
    /// assert!(Prime::new(641 * 6_700_417_u64).is_err()); // 2³² + 1
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NotPrime`], or [`GenError::Limit`] past [`limits::PRIME_BITS`].
    pub fn new(number: impl Into<Integer>) -> Result<Self> {
        let number = number.into();
        limits::check_prime_bits(bits(&number))?;
        interrupt::tally_big(bits(&number) as usize, &number);
        let is_prime = match number.to_u64() {
            Some(small) => word::is_prime(small),
            None => number.is_positive() && number.is_probably_prime(24) != IsPrime::No,
        };
        if is_prime { Ok(Self(number)) } else { Err(GenError::NotPrime { number }) }
    }

    /// The prime 2.
    ///
    /// ```
    /// use qfgen::Prime;
    ///
    /// assert_eq!(Prime::two(), Prime::new(2)?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn two() -> Self {
        Self(2.into())
    }

    /// The prime as an integer.
    ///
    /// ```
    /// use qfgen::Prime;
    ///
    /// assert_eq!(*Prime::new((1_u64 << 31) - 1)?.value(), 2_147_483_647);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn value(&self) -> &Integer {
        &self.0
    }

    /// Whether this is the prime 2.
    ///
    /// ```
    /// use qfgen::Prime;
    ///
    /// assert!(Prime::new(2)?.is_two() && !Prime::new(3)?.is_two());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn is_two(&self) -> bool {
        self.0.is_even()
    }

    pub(crate) fn from_word(number: u64) -> Option<Self> {
        word::is_prime(number).then(|| Self(number.into()))
    }

    /// The odd primes that fit a word, in order.
    pub(crate) fn odd_words() -> impl Iterator<Item = Self> {
        (3..u64::MAX).step_by(2).filter_map(Self::from_word)
    }

    /// The primes below 2¹⁶, in order.
    pub(crate) fn for_trial_division() -> impl Iterator<Item = u32> {
        static LARGER: OnceLock<Vec<u32>> = OnceLock::new();
        let sieved = || {
            let sieve = Sieve::below(1 << 16);
            (256..1 << 16).filter(|&n| sieve.is_prime(n as usize)).collect()
        };
        // Most callers stop early, and should not wait for the table.
        let larger = std::iter::once_with(move || LARGER.get_or_init(sieved));
        (2..256).filter(|&n| word::is_prime(u64::from(n))).chain(larger.flatten().copied())
    }

    pub(crate) fn power(&self, exponent: u32) -> Integer {
        power(&self.0, exponent)
    }

    /// A lower bound for the number of bits in a power that is at most a factor 2 short.
    pub(crate) fn power_bits(&self, exponent: u32) -> u64 {
        (bits(&self.0) - 1) * u64::from(exponent)
    }

    /// Writes a non-zero n as a unit times a power of this prime.
    pub(crate) fn split(&self, n: &Integer) -> (Integer, u32) {
        n.remove_factor_ref(&self.0).into()
    }

    /// The number of digits that fix the square class of a unit.
    pub(crate) fn square_digits(&self) -> u32 {
        if self.is_two() { 3 } else { 1 }
    }

    /// The least positive integer with residue symbol −1.
    pub(crate) fn least_non_residue(&self) -> u32 {
        // Under the Riemann hypothesis it is below 2·ln²p, far inside a word.
        let mut n = 2;
        while Integer::from(n).kronecker(&self.0) >= 0 {
            n += 1;
        }
        n
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Prime> for Integer {
    fn from(prime: Prime) -> Self {
        prime.0
    }
}

impl TryFrom<Integer> for Prime {
    type Error = GenError;

    fn try_from(number: Integer) -> Result<Self> {
        Self::new(number)
    }
}
