//! Bernoulli numbers, plain and twisted by a quadratic character.

use rug::{Assign, Integer, Rational};

use crate::arith::Prime;
use crate::interrupt;

/// |B₂ₖ|/2k for k = 1, …, `count`, from the tangent numbers.
pub(super) fn quotients(count: usize) -> Vec<Rational> {
    let mut tangents = Vec::with_capacity(count);
    for k in 0..count {
        tangents.push(tangents.last().map_or(1.into(), |last| Integer::from(last * k)));
    }
    for k in 1..count {
        interrupt::tally_big(count - k, &tangents[k]);
        for j in k..count {
            let (earlier, later) = tangents.split_at_mut(j);
            later[0] *= j - k + 2;
            later[0] += &earlier[j - 1] * (j - k);
        }
    }
    let quotient = |(tangent, k): (Integer, usize)| {
        Rational::from((tangent, ((Integer::from(1) << (2 * k)) - 1) << (2 * k)))
    };
    tangents.into_iter().zip(1..).map(quotient).collect()
}

/// The numbers B_{s,χ} at one s.
///
/// Bₛ(a/f) is expanded about ½, where every other term vanishes and a pairs off with f − a.
pub(super) struct TwistedBernoulli {
    s: usize,
    /// C(s, k)·Bₖ·(2 − 2ᵏ) for the even k ≤ s, times the denominator.
    weights: Vec<Integer>,
    denominator: Integer,
}

impl TwistedBernoulli {
    /// `plain` holds s/2 or more [`quotients`].
    pub(super) fn new(s: usize, plain: &[Rational]) -> Self {
        let (mut weights, mut binomial) = (vec![Rational::from(1)], Integer::from(1));
        for (quotient, k) in plain.iter().zip((2..=s).step_by(2)) {
            binomial *= (s - k + 2) * (s - k + 1);
            binomial /= k * (k - 1);
            interrupt::tally_big(16, quotient.numer());
            let multiplier = ((Integer::from(1) << k) - 2) * &binomial;
            let size: Rational = Rational::from(quotient * k) * multiplier;
            weights.push(if k % 4 == 2 { -size } else { size });
        }
        let denominator = weights.iter().fold(Integer::from(1), |lcm, w| lcm.lcm(w.denom()));
        let cleared = |weight: Rational| (weight * &denominator).into_numer_denom().0;
        Self { s, weights: weights.into_iter().map(cleared).collect(), denominator }
    }

    /// |B_{s,χ}|/s, for a fundamental discriminant other than 1 that has the sign of (−1)ˢ.
    pub(super) fn quotient(&self, discriminant: i64) -> Rational {
        let (s, conductor) = (self.s, discriminant.unsigned_abs());
        let mut sum = Integer::new();
        for (weight, moment) in self.weights.iter().rev().zip(moments(s, discriminant)) {
            // The limit on the conductor keeps its square within a word.
            sum *= conductor * conductor;
            sum += weight * &moment;
            interrupt::tally_big(1, &sum);
        }
        (sum.abs(), Integer::from(&self.denominator * (conductor * s as u64)) << (s - 1)).into()
    }
}

/// Σ χ(a)(f − 2a)ʲ over 0 < a < f/2, for the j ≤ s of the parity of s.
fn moments(s: usize, discriminant: i64) -> Vec<Integer> {
    let (conductor, values) = (discriminant.abs(), half_period(discriminant));
    let first_terms_and_ratios = values.into_iter().zip(0..).map(|(value, a)| {
        let distance = conductor - 2 * a;
        (i64::from(value) * if s % 2 == 1 { distance } else { 1 }, distance * distance)
    });
    // Every term, and every sum, is below f^(s + 1).
    if i128::from(conductor).checked_pow(s as u32 + 1).is_some() {
        let mut moments = vec![0; s / 2 + 1];
        for (first, ratio) in first_terms_and_ratios {
            let mut term = i128::from(first);
            moments[0] += term;
            for moment in &mut moments[1..] {
                term *= i128::from(ratio);
                *moment += term;
            }
        }
        return moments.into_iter().map(Integer::from).collect();
    }
    let (mut moments, mut term) = (vec![Integer::new(); s / 2 + 1], Integer::new());
    for (first, ratio) in first_terms_and_ratios.filter(|&(first, _)| first != 0) {
        term.assign(first);
        interrupt::tally(s * s);
        for moment in &mut moments {
            *moment += &term;
            term *= ratio;
        }
    }
    moments
}

/// The Kronecker symbol χ(a) of a fundamental discriminant, for 0 ≤ a < f/2.
fn half_period(discriminant: i64) -> Vec<i8> {
    let conductor = discriminant.unsigned_abs() as usize;
    let mut values = vec![1; conductor.div_ceil(2)];
    let mut multiply_by = |period: &[i8]| {
        for chunk in values.chunks_mut(period.len()) {
            chunk.iter_mut().zip(period).for_each(|(value, factor)| *value *= factor);
        }
    };
    let (mut even_part, mut odd_part) = (discriminant, conductor >> conductor.trailing_zeros());
    let mut candidates = Prime::for_trial_division().map(|p| p as usize);
    while odd_part > 1 {
        let mut below_root = candidates.by_ref().take_while(|p| p * p <= odd_part);
        let p = below_root.find(|&p| odd_part.is_multiple_of(p)).unwrap_or(odd_part);
        multiply_by(&legendre_symbols(p));
        odd_part /= p;
        even_part /= if p % 4 == 1 { p as i64 } else { -(p as i64) };
    }
    if even_part != 1 {
        multiply_by(&match even_part {
            -4 => [0, 1, 0, -1, 0, 1, 0, -1],
            8 => [0, 1, 0, -1, 0, -1, 0, 1],
            _ => [0, 1, 0, 1, 0, -1, 0, -1],
        });
    }
    values
}

fn legendre_symbols(p: usize) -> Vec<i8> {
    let (mut symbols, mut square) = (vec![-1; p], 0);
    for difference in (1..p).step_by(2) {
        square += difference;
        square -= if square >= p { p } else { 0 };
        symbols[square] = 1;
    }
    symbols[0] = 0;
    symbols
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bernoulli_numbers_are_the_published_ones() {
        let expected = [(1, 12), (1, 120), (1, 252), (1, 240), (1, 132), (691, 32_760)];
        assert_eq!(quotients(6), expected.map(Rational::from));
    }

    #[test]
    fn twisted_numbers_give_class_numbers_and_euler_numbers() {
        let quotient =
            |s, discriminant| TwistedBernoulli::new(s, &quotients(4)).quotient(discriminant);
        assert_eq!(quotient(1, -47), 5);
        assert_eq!(quotient(1, -56), 4);
        assert_eq!(quotient(7, -4), Rational::from((61, 2)));
        assert_eq!(quotient(2, 5), Rational::from((2, 5)));
    }

    #[test]
    fn characters_agree_with_gmp() {
        for discriminant in [-3, -4, 5, 8, -8, 12, -15, 24, -24, 1365, -4 * 1009, 8 * 3 * 101 * 103]
        {
            for (value, a) in half_period(discriminant).into_iter().zip(0..) {
                assert_eq!(i32::from(value), Integer::from(discriminant).kronecker(&a.into()));
            }
        }
    }
}
