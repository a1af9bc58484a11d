//! Composite moduli and the Chinese remainder theorem.

use rug::Integer;

use super::{Prime, bits, product};
use crate::error::{GenError, Result};
use crate::{interrupt, limits};

/// An integer q > 1 together with its prime factors.
///
/// ```
/// use qfgen::{Modulus, Prime};
///
/// let modulus = Modulus::new([(Prime::new(3)?, 2), (Prime::two(), 3)])?;
/// assert_eq!(*modulus.value(), 72);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Modulus {
    factors: Vec<(Prime, u32)>,
    value: Integer,
}

impl Modulus {
    /// The product of the powers pᵏ for the given pairs (p, k). A prime may occur more than once.
    ///
    /// ```
    /// use qfgen::{Modulus, Prime};
    ///
    /// let modulus = Modulus::new([(Prime::new(3)?, 2), (Prime::two(), 3)])?;
    /// assert_eq!(*modulus.value(), 72);
    /// assert!(Modulus::new([]).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the product is 1, and [`GenError::Limit`] past
    /// [`limits::MODULUS_BITS`].
    pub fn new(powers: impl IntoIterator<Item = (Prime, u32)>) -> Result<Self> {
        let mut factors = Vec::new();
        let mut least_bits = 0;
        for (prime, exponent) in powers.into_iter().filter(|&(_, exponent)| exponent > 0) {
            least_bits += prime.power_bits(exponent);
            limits::check_modulus_bits(least_bits)?;
            factors.push((prime, exponent));
        }
        if factors.is_empty() {
            return Err(GenError::invalid("a modulus must be greater than 1"));
        }
        factors.sort();
        factors.dedup_by(|later, earlier| {
            let repeated = later.0 == earlier.0;
            earlier.1 += if repeated { later.1 } else { 0 };
            repeated
        });
        let value = product(factors.iter().map(|(prime, exponent)| prime.power(*exponent)));
        limits::check_modulus_bits(bits(&value))?;
        Ok(Self { factors, value })
    }

    /// The number q.
    ///
    /// ```
    /// use qfgen::{Modulus, Prime};
    ///
    /// let modulus = Modulus::new([(Prime::two(), 3), (Prime::new(5)?, 3)])?;
    /// assert_eq!(*modulus.value(), 1000);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn value(&self) -> &Integer {
        &self.value
    }

    /// The primes in increasing order, each with its exponent.
    ///
    /// ```
    /// use qfgen::{Modulus, Prime};
    ///
    /// let (two, three) = (Prime::two(), Prime::new(3)?);
    /// let modulus = Modulus::new([(three.clone(), 1), (two.clone(), 3), (three.clone(), 1)])?;
    /// assert_eq!(modulus.factors(), [(two, 3), (three, 2)]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn factors(&self) -> &[(Prime, u32)] {
        &self.factors
    }

    /// The vector mod q that is `local(p, k)` mod each pᵏ, or `None` as soon as one of those is.
    pub(crate) fn join(
        &self,
        length: usize,
        mut local: impl FnMut(&Prime, u32) -> Result<Option<Vec<Integer>>>,
    ) -> Result<Option<Vec<Integer>>> {
        let crt = Crt::of(self);
        let mut joined = vec![Integer::new(); length];
        for (index, (prime, exponent)) in self.factors.iter().enumerate() {
            let Some(residues) = local(prime, *exponent)? else { return Ok(None) };
            crt.accumulate(index, &residues, &mut joined);
        }
        Ok(Some(joined))
    }
}

/// The Chinese remainder theorem for a list of coprime moduli.
pub(crate) struct Crt {
    moduli: Vec<Integer>,
    product: Integer,
}

impl Crt {
    /// Fails unless the moduli are coprime.
    pub(crate) fn new(moduli: Vec<Integer>) -> Result<Self> {
        let product = product(moduli.iter().cloned());
        if moduli.iter().fold(Integer::from(1), Integer::lcm) != product {
            return Err(GenError::Failed { task: "joining residues, whose moduli share a prime" });
        }
        Ok(Self { product, moduli })
    }

    pub(crate) fn of(modulus: &Modulus) -> Self {
        let moduli = modulus.factors.iter().map(|(p, k)| p.power(*k)).collect();
        Self { moduli, product: modulus.value.clone() }
    }

    pub(crate) fn product(&self) -> &Integer {
        &self.product
    }

    /// A number that is 1 mod the modulus at `index` and 0 mod the others.
    pub(crate) fn idempotent(&self, index: usize) -> Integer {
        let modulus = &self.moduli[index];
        let others = Integer::from(self.product.div_exact_ref(modulus));
        let (_, inverse) = Integer::from(&others % modulus).extended_gcd_ref(modulus).into();
        Integer::modulo(inverse, modulus) * others
    }

    /// Adds `residues` to `sums` mod the modulus at `index`, and 0 mod the others.
    pub(crate) fn accumulate(&self, index: usize, residues: &[Integer], sums: &mut [Integer]) {
        let idempotent = self.idempotent(index);
        for (sum, residue) in sums.iter_mut().zip(residues).filter(|(_, r)| !r.is_zero()) {
            *sum += residue * &idempotent;
            interrupt::tally_big(1, sum);
            sum.modulo_mut(&self.product);
        }
    }
}
