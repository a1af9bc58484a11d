//! Factoring with bounded effort.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Prime, bits, word};
use crate::error::{GenError, Result};
use crate::limits;

/// The prime factors of a non-zero integer in increasing order, with their exponents.
///
/// The `known` primes are tried first; those that do not divide the number are ignored.
pub(crate) fn factor(number: &Integer, known: &[Prime]) -> Result<Vec<(Prime, u32)>> {
    let mut factoring = Factoring { rest: number.clone().abs(), found: BTreeMap::new() };
    for prime in known {
        factoring.remove(prime);
    }
    factoring.divide_by_small_primes();
    factoring.remove_if_prime_power();
    #[cfg(feature = "ecm")]
    factoring.try_elliptic_curves();
    if factoring.rest == 1 {
        Ok(factoring.found.into_iter().collect())
    } else {
        Err(GenError::Unfactored { cofactor: factoring.rest })
    }
}

/// Writes n > 1 as a power with the largest exponent, or as a power of a small prime if it is one.
pub(crate) fn perfect_power(n: &Integer) -> (Integer, u32) {
    if !n.is_perfect_power() {
        return (n.clone(), 1);
    }
    let small_divisor = (2..1024).find(|&divisor| n.is_divisible_u(divisor));
    if let Some(divisor) = small_divisor {
        // A composite base is of no use to any caller, so it need not be found.
        let (rest, exponent) = n.clone().remove_factor(&divisor.into());
        return if rest == 1 { (divisor.into(), exponent) } else { (n.clone(), 1) };
    }
    let (mut base, mut exponent) = (n.clone(), 1);
    for degree in (2_u32..).filter(|&degree| word::is_prime(degree.into())) {
        while could_be_power(&base, degree) {
            let (root, remainder) = <(Integer, Integer)>::from(base.root_rem_ref(degree));
            if !remainder.is_zero() {
                break;
            }
            (base, exponent) = (root, exponent * degree);
        }
        if u64::from(degree) * 10 > bits(&base) {
            break;
        }
    }
    (base, exponent)
}

/// Rules out most non-powers by their residue mod one prime, far faster than a root would.
fn could_be_power(n: &Integer, degree: u32) -> bool {
    let mut candidates = (degree.saturating_mul(2) | 1..u32::MAX).step_by(2 * degree as usize);
    candidates
        .find(|&q| word::is_prime(q.into()))
        .is_none_or(|q| word::pow_mod(n.mod_u(q).into(), ((q - 1) / degree).into(), q.into()) <= 1)
}

struct Factoring {
    rest: Integer,
    found: BTreeMap<Prime, u32>,
}

impl Factoring {
    fn remove(&mut self, prime: &Prime) {
        let exponent = self.rest.remove_factor_mut(prime.value());
        if exponent > 0 {
            self.found.insert(prime.clone(), exponent);
        }
    }

    fn remove_if_prime(&mut self, candidate: Integer) {
        if let Ok(prime) = Prime::new(candidate) {
            self.remove(&prime);
        }
    }

    fn divide_by_small_primes(&mut self) {
        for p in Prime::for_trial_division() {
            if self.rest < u64::from(p) * u64::from(p) {
                return;
            }
            if self.rest.is_divisible_u(p) {
                self.remove_if_prime(p.into());
            }
        }
    }

    /// What is left, without its exponent, unless it is 1 or too large to work on.
    fn base(&self) -> Option<Integer> {
        let workable = self.rest != 1 && bits(&self.rest) <= limits::MODULUS_BITS;
        workable.then(|| perfect_power(&self.rest).0)
    }

    fn remove_if_prime_power(&mut self) {
        if let Some(base) = self.base() {
            self.remove_if_prime(base);
        }
    }

    /// Counts curves rather than seconds, so that the outcome is the same on every machine.
    #[cfg(feature = "ecm")]
    fn try_elliptic_curves(&mut self) {
        // First bounds and curve counts that suit factors of about 10, 15, 20 and 22 digits.
        const STAGES: [(usize, u64); 4] = [(300, 12), (2000, 40), (11_000, 200), (50_000, 80)];
        // The most work in one stage: curves × first bound × words^1.5.
        const WORK: u64 = 40_000_000;
        for (bound, curves) in STAGES {
            let Some(base) = self.base() else { return };
            let words = bits(&base).div_ceil(64);
            let curves = curves.min(WORK / (bound as u64 * words * words.isqrt()));
            if curves == 0 || bits(&base) > 2 * limits::PRIME_BITS {
                return;
            }
            let mut factorizer = ecm::Factorizer::new().seed(1).b1(bound).curves(curves as usize);
            for candidate in factorizer.factor_partial(&base).primes.into_keys() {
                self.remove_if_prime(candidate);
            }
            self.remove_if_prime_power();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{power, product};

    #[test]
    fn factors_multiply_back() {
        for n in (1..3000).chain([65_521 * 65_521, 65_537 * 65_537, 4 * 4_294_967_311_u64]) {
            let factors = factor(&n.into(), &[]).unwrap();
            assert_eq!(product(factors.iter().map(|(p, k)| p.power(*k))), n);
        }
    }

    #[test]
    fn powers_of_primes_are_recognised() {
        for base in [2, 3, 1021, 1031, 65_537, (1_u64 << 61) - 1] {
            for exponent in (1..40).chain([97, 1000]) {
                let number = power(&base.into(), exponent);
                assert_eq!(perfect_power(&number), (base.into(), exponent));
            }
        }
    }
}
