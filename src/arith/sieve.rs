//! The prime factors of all small numbers at once, by the sieve of Eratosthenes.

use super::word;

/// The least prime factor of each composite number below a bound of at most 2³², and 0 for others.
pub(crate) struct Sieve(Vec<u16>);

impl Sieve {
    pub(crate) fn below(bound: usize) -> Self {
        let mut least = vec![0; bound];
        // The least factor is written last, so nothing has to be read.
        let candidates = (2..=bound.saturating_sub(1).isqrt()).rev();
        for p in candidates.filter(|&p| word::is_prime(p as u64)) {
            least[p * p..].iter_mut().step_by(p).for_each(|factor| *factor = p as u16);
        }
        Self(least)
    }

    pub(crate) fn bound(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_prime(&self, n: usize) -> bool {
        self.0[n] == 0 && n > 1
    }

    /// That of 1 is 1.
    pub(crate) fn least_factor(&self, n: usize) -> usize {
        match self.0[n] {
            0 => n,
            p => p.into(),
        }
    }

    /// The primes of a positive number in increasing order, with their exponents.
    pub(crate) fn factors(&self, mut n: usize) -> impl Iterator<Item = (usize, u32)> {
        std::iter::from_fn(move || {
            let (p, mut exponent) = (self.least_factor(n), 0);
            while n > 1 && self.least_factor(n) == p {
                (n, exponent) = (n / p, exponent + 1);
            }
            (exponent > 0).then_some((p, exponent))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_those_found_by_trial() {
        for bound in (0..52).chain([1849, 1850, 3000]) {
            let sieve = Sieve::below(bound);
            for n in 1..bound {
                let least = (2..=n).find(|&d| n.is_multiple_of(d));
                assert_eq!(sieve.least_factor(n), least.unwrap_or(1));
                assert_eq!(sieve.is_prime(n), least == Some(n));
                assert_eq!(sieve.factors(n).map(|(p, k)| p.pow(k)).product::<usize>(), n);
            }
        }
    }
}
