//! Class numbers of imaginary quadratic fields, in about √|D| steps and under no hypothesis.
//!
//! Each class holds one reduced form (a, b, c), and these match the roots b mod 2a of
//! b² ≡ D mod 4a for which c ≥ a. While 4a² < |D| every root will do, and their number is
//! multiplicative in a. From there to 3a² = |D| the roots are listed.

use crate::arith::Sieve;
use crate::arith::{Prime, Ring, WordRing, root_mod_prime, word};
use crate::interrupt;

/// The least prime at which a square root is computed faster than it is found by trial.
const LARGE_PRIME: u64 = 512;

/// h(−f), for a fundamental discriminant −f with f < 2⁴⁸.
pub(super) fn class_number(f: u64) -> u64 {
    let end = (f / 3).isqrt() as usize + 1;
    let sieve = Sieve::below(end);
    let counts = root_counts(f, &sieve, end);
    let forms_at = |index: usize| {
        let a = index as u64;
        interrupt::tally(16);
        if 4 * a * a < f || counts[index] == 0 {
            return counts[index].into();
        }
        // A root above a stands for the negative b that is 2a less.
        let is_reduced = |&b: &u64| {
            if b <= a { b * b + f >= 4 * a * a } else { (2 * a - b).pow(2) + f > 4 * a * a }
        };
        roots(f, index, &sieve).into_iter().filter(is_reduced).count() as u64
    };
    (1..end).map(forms_at).sum()
}

/// For each a below `end`, the number of b mod 2a with b² ≡ −f mod 4a.
fn root_counts(f: u64, sieve: &Sieve, end: usize) -> Vec<u16> {
    let mut counts = vec![1; end];
    for a in 2..end {
        let p = sieve.least_factor(a);
        let rest = a / p;
        counts[a] = match a as u64 {
            2 if f.is_multiple_of(2) => 1,
            2 => 2 * u16::from(f % 8 == 7),
            prime if rest == 1 => (1 + word::jacobi(prime - f % prime, prime)) as u16,
            _ if sieve.least_factor(rest) != p => counts[p] * counts[rest],
            // A root lifts to the square of a prime unless the prime is ramified.
            _ if counts[p] == 1 => 0,
            _ => counts[rest],
        };
    }
    counts
}

/// The b in [0, 2a) with b² ≡ −f mod 4a, for an a that has some.
fn roots(f: u64, a: usize, sieve: &Sieve) -> Vec<u64> {
    if a == 1 {
        return vec![f % 2];
    }
    let p = sieve.least_factor(a);
    if let Some(roots) = (p == a).then(|| roots_at_large_prime(f, a as u64)).flatten() {
        return roots;
    }
    let (modulus, step) = (4 * a as u64, 2 * a / p);
    let lifts = roots(f, a / p, sieve).into_iter().flat_map(|b| (b..modulus / 2).step_by(step));
    lifts.filter(|b| (b * b + f).is_multiple_of(modulus)).collect()
}

/// [`roots`] at a prime that splits. `None` leaves a small or ramified one to trial.
fn roots_at_large_prime(f: u64, p: u64) -> Option<Vec<u64>> {
    if p < LARGE_PRIME || f.is_multiple_of(p) {
        return None;
    }
    let field = WordRing::new(&Prime::from_word(p)?, 1)?;
    let root = root_mod_prime(&field, &field.neg(&field.small(f % p)))?;
    let b = if root % 2 == f % 2 { root } else { root + p };
    Some(vec![b, 2 * p - b])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_fundamental(f: u64) -> bool {
        let is_squarefree = |n: u64| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d * d));
        f % 4 == 3 && is_squarefree(f) || matches!(f % 16, 4 | 8) && is_squarefree(f / 4)
    }

    fn reduced_forms(f: u64) -> u64 {
        let pairs = (1..=(f / 3).isqrt()).flat_map(|a| (0..=a).map(move |b| (a, b)));
        let forms =
            pairs.filter(|(a, b)| (b * b + f).is_multiple_of(4 * a) && b * b + f >= 4 * a * a);
        forms.map(|(a, b)| if b == 0 || b == a || b * b + f == 4 * a * a { 1 } else { 2 }).sum()
    }

    #[test]
    fn class_numbers_count_the_reduced_forms() {
        // The last has a large ramified prime among the values of a whose roots are listed.
        let sizes = (3..4000).chain(5_000_000..5_000_100).chain([1009 * 3511]);
        for f in sizes.filter(|&f| is_fundamental(f)) {
            assert_eq!(class_number(f), reduced_forms(f), "{f}");
        }
    }
}
