//! Bernoulli numbers, plain and twisted by a quadratic character.

use rug::{Assign, Integer, Rational};

/// |B₂ₖ|/2k for k = 1, …, `count`, from the tangent numbers.
pub(super) fn quotients(count: usize) -> Vec<Rational> {
    let mut tangents = Vec::with_capacity(count);
    for k in 0..count {
        tangents.push(tangents.last().map_or(1.into(), |last| Integer::from(last * k)));
    }
    for k in 1..count {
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

/// The Kronecker symbol of a fundamental discriminant, as a product of tables.
pub(super) struct Character {
    conductor: usize,
    tables: Vec<Vec<i8>>,
}

impl Character {
    /// `odd_primes` are the odd prime factors of the discriminant.
    pub(super) fn new(discriminant: i64, odd_primes: impl Iterator<Item = usize>) -> Self {
        let mut even_part = discriminant;
        let mut tables = Vec::new();
        for p in odd_primes {
            let mut table = vec![-1; p];
            (1..=p as u64 / 2).for_each(|a| table[(a * a % p as u64) as usize] = 1);
            table[0] = 0;
            tables.push(table);
            even_part /= if p % 4 == 1 { p as i64 } else { -(p as i64) };
        }
        tables.push((0..8).map(|a| Integer::from(even_part).kronecker(&a.into()) as i8).collect());
        if even_part == 1 {
            tables.pop();
        }
        Self { conductor: discriminant.unsigned_abs() as usize, tables }
    }

    /// |B_{s,χ}|/s, for a character with χ(−1) = (−1)ˢ. `plain` holds s/2 or more [`quotients`].
    pub(super) fn quotient(&self, s: usize, plain: &[Rational]) -> Rational {
        if self.conductor == 1 {
            return plain[s / 2 - 1].clone();
        }
        // Bₛ(a/f) is expanded about ½, where every other term vanishes and a pairs off with f − a.
        let mut sum = Rational::new();
        let mut weight = Integer::from(1);
        for (half, moment) in self.moments(s).into_iter().rev().enumerate() {
            let k = 2 * half;
            let coefficient = if k == 0 {
                Rational::from(1)
            } else {
                weight *= Integer::from(self.conductor).square() * (s - k + 2) * (s - k + 1);
                weight /= k * (k - 1);
                let size: Rational =
                    Rational::from(&plain[half - 1] * k) * ((Integer::from(1) << k) - 2);
                if half % 2 == 1 { -size } else { size }
            };
            sum += coefficient * (moment * &weight);
        }
        sum.abs() / (Integer::from(self.conductor * s) << (s - 1))
    }

    /// Σ χ(a)(f − 2a)ʲ over 0 < a < f/2, for the j ≤ s of the parity of s.
    fn moments(&self, s: usize) -> Vec<Integer> {
        let mut moments = vec![Integer::new(); s / 2 + 1];
        let mut term = Integer::new();
        for a in 1..self.conductor.div_ceil(2) {
            let value: i8 = self.tables.iter().map(|table| table[a % table.len()]).product();
            let distance = (self.conductor - 2 * a) as i64;
            term.assign(i64::from(value) * if s % 2 == 1 { distance } else { 1 });
            for moment in &mut moments {
                *moment += &term;
                // The limit on the conductor keeps the square within a word.
                term *= distance * distance;
            }
        }
        moments
    }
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
        let plain = quotients(4);
        assert_eq!(Character::new(-47, [47].into_iter()).quotient(1, &plain), 5);
        assert_eq!(Character::new(-56, [7].into_iter()).quotient(1, &plain), 4);
        assert_eq!(Character::new(-4, [].into_iter()).quotient(7, &plain), Rational::from((61, 2)));
        assert_eq!(Character::new(5, [5].into_iter()).quotient(2, &plain), Rational::from((2, 5)));
    }
}
