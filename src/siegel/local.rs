//! The factor by which one prime moves the mass away from the standard mass.

use rug::Integer;

use crate::arith::{Prime, bits};
use crate::symbol::{Constituent, LocalSymbol, Sign};

/// 2^twos · p^(half_exponent/2) · ∏ (1 − εp⁻ᵏ)^e, kept apart so that its size is known beforehand.
pub(super) struct LocalFactor<'a> {
    prime: &'a Prime,
    twos: i64,
    half_exponent: i64,
    /// The exponents e for ε = 1 and for ε = −1, by k.
    euler: [Vec<i64>; 2],
}

/// The orthogonal group over the field of p elements that a constituent gives rise to.
struct Species {
    dimension: usize,
    /// In even dimension, whether the space is hyperbolic.
    is_split: bool,
}

impl<'a> LocalFactor<'a> {
    pub(super) fn of(symbol: &'a LocalSymbol) -> Self {
        let (prime, rank) = (symbol.prime(), symbol.rank());
        let euler = [vec![0; rank + 1], vec![0; rank + 1]];
        let mut factor = Self { prime, twos: 1, half_exponent: 0, euler };
        (1..rank.div_ceil(2)).for_each(|k| factor.euler[0][2 * k] += 1);
        let (mut rank_below, mut exponent_below) = (0, 0);
        for constituent in symbol.constituents() {
            let (rank, exponent) = (constituent.rank as i64, i64::from(constituent.exponent));
            factor.half_exponent += rank * (rank_below * exponent - exponent_below);
            (rank_below, exponent_below) = (rank_below + rank, exponent_below + rank * exponent);
        }
        if prime.is_two() {
            factor.count_dyadic(symbol.constituents());
        } else {
            let minus_one = Sign::of(Integer::NEG_ONE, prime);
            for &Constituent { rank, sign, .. } in symbol.constituents() {
                factor
                    .count(Species { dimension: rank, is_split: sign == minus_one.pow(rank / 2) });
            }
        }
        factor
    }

    fn count_dyadic(&mut self, constituents: &[Constituent]) {
        let at = |exponent: i64| {
            let index = constituents.binary_search_by_key(&exponent, |c| c.exponent.into());
            index.map_or(Constituent::new(0, 0, Sign::Plus), |index| constituents[index])
        };
        // An empty constituent counts too when it lies next to one of type I.
        for exponent in -1..=constituents.last().map_or(0, |top| i64::from(top.exponent)) + 1 {
            let (constituent, is_next_odd) = (at(exponent), at(exponent + 1).is_odd());
            let Constituent { rank, sign, oddity, .. } = constituent;
            let octane = (oddity.unwrap_or(0) + 4 * u8::from(sign.is_minus())) % 8;
            let is_bound = is_next_odd || at(exponent - 1).is_odd();
            let planes = (rank - usize::from(constituent.is_odd())) / 2;
            self.count(Species {
                dimension: 2 * planes + usize::from(is_bound || octane % 4 == 2),
                is_split: matches!(octane, 0 | 1 | 7),
            });
            self.twos += if constituent.is_odd() { is_next_odd.into() } else { -(rank as i64) };
        }
    }

    fn count(&mut self, Species { dimension, is_split }: Species) {
        if dimension > 0 {
            self.twos -= 1;
            (1..dimension.div_ceil(2)).for_each(|k| self.euler[0][2 * k] -= 1);
            if dimension % 2 == 0 {
                self.euler[usize::from(!is_split)][dimension / 2] -= 1;
            }
        }
    }

    /// Takes in this prime's share of L(s, χ): its Euler factor, and its part of f^(½ − s).
    pub(super) fn twist(&mut self, s: usize, discriminant: &Integer) {
        match discriminant.kronecker(self.prime.value()) {
            0 => {
                let exponent = i64::from(self.prime.split(discriminant).1);
                self.half_exponent += exponent * (1 - 2 * s as i64);
            }
            value => self.euler[usize::from(value < 0)][s] += 1,
        }
    }

    fn euler_factors(&self) -> impl Iterator<Item = (i32, usize, i64)> {
        let signed = self.euler.iter().zip([1, -1]);
        let all =
            signed.flat_map(|(by_k, sign)| by_k.iter().zip(0..).map(move |(&e, k)| (sign, k, e)));
        all.filter(|&(_, _, exponent)| exponent != 0)
    }

    pub(super) fn size_in_bits(&self) -> u64 {
        let digits: u64 = self.euler_factors().map(|(_, k, e)| k as u64 * e.unsigned_abs()).sum();
        (digits + self.half_exponent.unsigned_abs() / 2).saturating_mul(bits(self.prime.value()))
    }

    /// The factor as a list of powers. With the twist taken in, no square root is left.
    pub(super) fn powers(&self) -> Vec<(Integer, i64)> {
        let mut exponent = self.half_exponent / 2;
        let mut powers = vec![(2.into(), self.twos)];
        for (sign, k, e) in self.euler_factors() {
            powers.push((self.prime.power(k as u32) - sign, e));
            exponent -= k as i64 * e;
        }
        powers.push((self.prime.value().clone(), exponent));
        powers
    }
}
