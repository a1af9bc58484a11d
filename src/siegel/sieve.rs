//! The prime factors of all small numbers at once.

/// The least prime factor of each number below a bound that fits 32 bits.
pub(super) struct Sieve(Vec<u32>);

impl Sieve {
    pub(super) fn below(bound: usize) -> Self {
        let mut least: Vec<u32> = (0..bound as u32).collect();
        for p in 2..=bound.isqrt() {
            if least.get(p) == Some(&(p as u32)) {
                let multiples = least.iter_mut().skip(p * p).step_by(p);
                multiples.for_each(|factor| *factor = (*factor).min(p as u32));
            }
        }
        Self(least)
    }

    pub(super) fn least_factor(&self, n: usize) -> usize {
        self.0[n] as usize
    }

    /// The primes of a positive number in increasing order, with their exponents.
    pub(super) fn factors(&self, mut n: usize) -> impl Iterator<Item = (usize, u32)> {
        std::iter::from_fn(move || {
            let (p, mut exponent) = (self.least_factor(n), 0);
            while n > 1 && self.least_factor(n) == p {
                (n, exponent) = (n / p, exponent + 1);
            }
            (exponent > 0).then_some((p, exponent))
        })
    }
}
