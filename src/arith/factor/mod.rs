//! Factoring with bounded effort.
//!
//! What trial division leaves is kept as coprime parts, none of them a perfect power. Any number
//! that shares some primes with a part, or has them in another proportion, splits it further. Such
//! numbers come from the caller, and then from elliptic curves.

mod coprime;
#[cfg(feature = "ecm")]
mod ecm;
mod power;

use std::collections::BTreeMap;

use rug::Integer;
use rug::integer::IsPrime;

pub(crate) use power::perfect_power;

use super::{Prime, bits};
use crate::error::{GenError, Result};
use crate::support::Budget;
use crate::{interrupt, limits};

/// The steps that the curves take, on all parts together, before a factorisation is given up.
const CURVE_STEPS: u64 = 3_000_000_000;

/// The steps for all primality tests. They are counted apart, so that curves cannot starve them.
const TEST_STEPS: u64 = 500_000_000;

/// Above this size only the cheapest curves are tried, since the effort would pay for few others.
const LONG_BITS: u64 = 2 * limits::PRIME_BITS;

/// A part that is too long to be a [`Prime`] is tested once this many curves have left it whole.
/// Those take about as long as the test.
const IDLE_CURVES: u32 = 2;

/// The prime factors of a non-zero integer in increasing order, with their exponents.
///
/// The `known` primes are tried first; those that do not divide the number are ignored.
pub(crate) fn factor(number: &Integer, known: &[Prime]) -> Result<Vec<(Prime, u32)>> {
    Factoring::new(number, known).finish()
}

/// A factorisation under way.
pub(crate) struct Factoring {
    found: BTreeMap<Prime, u32>,
    /// The number without the primes that have been found.
    rest: Integer,
    /// Coprime numbers, of whose powers `rest` is the product.
    parts: Vec<Cofactor>,
    test_budget: Budget,
    /// For the parts past [`limits::PRIME_BITS`], so that they cannot starve the others.
    long_test_budget: Budget,
    /// The bits in such a part that has proved prime. No curve can help then.
    long_prime_bits: Option<u64>,
}

struct Cofactor {
    value: Integer,
    /// Whether its root has been taken, and has not proved to be prime.
    is_tested: bool,
    /// The number of curves that have been tried on it, or on a multiple.
    curves: u32,
    /// The number that have been tried on it as it is.
    own_curves: u32,
}

impl Factoring {
    /// Takes the cheap steps: known primes, small primes, and a last prime power.
    pub(crate) fn new(number: &Integer, known: &[Prime]) -> Self {
        let mut factoring = Self {
            found: BTreeMap::new(),
            rest: number.clone().abs(),
            parts: Vec::new(),
            test_budget: Budget::for_factoring(TEST_STEPS),
            long_test_budget: Budget::for_factoring(TEST_STEPS),
            long_prime_bits: None,
        };
        known.iter().for_each(|prime| factoring.remove(prime));
        factoring.divide_by_small_primes();
        if !factoring.is_complete() {
            let value = factoring.rest.clone();
            factoring.parts.push(Cofactor { value, is_tested: false, curves: 0, own_curves: 0 });
            factoring.remove_prime_parts();
        }
        factoring
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.rest == 1
    }

    /// The coprime parts that are still to be split.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Integer> {
        self.parts.iter().map(|part| &part.value)
    }

    /// Splits the parts until each of these positive numbers is a product of powers of parts, times
    /// a number prime to them all.
    pub(crate) fn separate<'a>(&mut self, numbers: impl IntoIterator<Item = &'a Integer>) {
        for number in numbers {
            for part in std::mem::take(&mut self.parts) {
                let pieces = coprime::split(&part.value, number);
                self.parts.extend(pieces.into_iter().map(|value| Cofactor {
                    is_tested: part.is_tested && value == part.value,
                    curves: part.curves,
                    own_curves: if value == part.value { part.own_curves } else { 0 },
                    value,
                }));
            }
        }
        self.remove_prime_parts();
    }

    /// Tries elliptic curves for at most this many steps. A later call goes on from there.
    pub(crate) fn try_curves(&mut self, steps: u64) {
        let mut budget = Budget::for_factoring(steps);
        while self.long_prime_bits.is_none()
            && let Some(divisors) = self.try_next_curve(&mut budget)
        {
            self.separate(&divisors);
            let test = |part: &mut Cofactor| part.bits_if_long_prime(&mut self.long_test_budget);
            self.long_prime_bits = self.parts.iter_mut().find_map(test);
        }
    }

    /// Gives the curves their full effort, and returns what [`factor`] does.
    pub(crate) fn finish(mut self) -> Result<Vec<(Prime, u32)>> {
        self.try_curves(CURVE_STEPS);
        self.long_prime_bits.map_or(Ok(()), limits::check_prime_bits)?;
        if self.is_complete() {
            Ok(self.found.into_iter().collect())
        } else {
            Err(GenError::Unfactored { cofactor: self.rest })
        }
    }

    /// The divisors that one more curve finds, unless no part is left that can be given one.
    #[cfg(feature = "ecm")]
    fn try_next_curve(&mut self, budget: &mut Budget) -> Option<Vec<Integer>> {
        // Cheap curves first, so that a hard part does not starve the easy ones.
        self.parts.sort_by_key(|part| (part.curves, bits(&part.value)));
        self.parts.iter_mut().find_map(|part| {
            let divisors = ecm::try_curve(part.curves, &part.value, budget)?;
            (part.curves, part.own_curves) = (part.curves + 1, part.own_curves + 1);
            Some(divisors)
        })
    }

    #[cfg(not(feature = "ecm"))]
    fn try_next_curve(&mut self, _: &mut Budget) -> Option<Vec<Integer>> {
        None
    }

    fn remove(&mut self, prime: &Prime) {
        interrupt::tally_big(1, &self.rest);
        let exponent = self.rest.remove_factor_mut(prime.value());
        if exponent > 0 {
            self.found.insert(prime.clone(), exponent);
        }
    }

    fn divide_by_small_primes(&mut self) {
        for p in Prime::for_trial_division() {
            interrupt::tally_big(1, &self.rest);
            if self.rest < u64::from(p) * u64::from(p) {
                break;
            }
            if self.rest.is_divisible_u(p)
                && let Some(prime) = Prime::from_word(p.into())
            {
                self.remove(&prime);
            }
        }
    }

    fn remove_prime_parts(&mut self) {
        for mut part in std::mem::take(&mut self.parts) {
            match part.test(&mut self.test_budget) {
                Some(prime) => self.remove(&prime),
                None => self.parts.push(part),
            }
        }
    }
}

impl Cofactor {
    /// Replaces a new part by its root, and returns that if it is prime.
    fn test(&mut self, budget: &mut Budget) -> Option<Prime> {
        if self.is_tested || bits(&self.value) > limits::MODULUS_BITS {
            return None;
        }
        self.is_tested = true;
        self.value = perfect_power(&self.value).0;
        let size = bits(&self.value);
        limits::check_prime_bits(size).ok()?;
        budget.spend_on_products(size, &self.value).ok()?;
        Prime::new(&self.value).ok()
    }

    /// Tests a part past the limit on primes, once. Curves give up a longer one as soon as this.
    fn bits_if_long_prime(&mut self, budget: &mut Budget) -> Option<u64> {
        let size = bits(&self.value);
        if self.own_curves != IDLE_CURVES || size <= limits::PRIME_BITS || size > LONG_BITS {
            return None;
        }
        self.own_curves += 1;
        budget.spend_on_products(size, &self.value).ok()?;
        (self.value.is_probably_prime(24) != IsPrime::No).then_some(size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::product;

    fn multiplied(factors: &[(Prime, u32)]) -> Integer {
        product(factors.iter().map(|(p, k)| p.power(*k)))
    }

    #[test]
    fn factors_multiply_back() {
        for n in (1..3000).chain([65_521 * 65_521, 65_537 * 65_537, 4 * 4_294_967_311_u64]) {
            assert_eq!(multiplied(&factor(&n.into(), &[]).unwrap()), n);
        }
    }

    /// One curve often finds all of these primes at once, and so splits nothing.
    #[cfg(feature = "ecm")]
    #[test]
    fn primes_just_past_trial_division_are_told_apart() {
        let primes: Vec<u64> =
            (1 << 16..66_000).filter(|&n| crate::arith::word::is_prime(n)).collect();
        for (index, p) in primes.iter().enumerate() {
            for q in &primes[..index] {
                assert_eq!(multiplied(&factor(&(p * q).into(), &[]).unwrap()), p * q);
            }
        }
    }

    /// Each prime is easy, so only a bound on the sum of the work can stop this.
    #[cfg(feature = "ecm")]
    #[test]
    fn all_parts_share_one_effort() {
        let primes = (0..60_u64).map(|i| Integer::from((1 << 39) + (i << 30)).next_prime());
        let semiprimes: Vec<_> =
            primes.collect::<Vec<_>>().chunks(2).map(|pair| product(pair.to_vec())).collect();
        let parts_left = |numbers: &[Integer]| {
            let mut factoring = Factoring::new(&product(numbers.to_vec()), &[]);
            factoring.separate(numbers);
            factoring.try_curves(3_000_000);
            factoring.parts().count()
        };
        assert!(semiprimes.chunks(1).all(|one| parts_left(one) == 0));
        assert!((1..semiprimes.len()).contains(&parts_left(&semiprimes)));
    }
}
