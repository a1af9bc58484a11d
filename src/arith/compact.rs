//! Number theory on integers that stay in a word while they can.

use rug::Integer;

use super::{Float, Ring, WideFloat, WordRing, word};
use crate::interrupt;
use crate::support::CompactInt;

impl CompactInt {
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let in_words =
            |a: i64, b: i64| word::gcd(a.unsigned_abs(), b.unsigned_abs()).try_into().ok();
        self.combine(other, in_words, |a, b| a.gcd(&b))
    }

    pub(crate) fn approximately(&self) -> WideFloat {
        match self {
            Self::Word(word) => WideFloat::from_f64(*word as f64),
            Self::Big(big) => WideFloat::of(big),
        }
    }

    /// `self − a·b`.
    #[inline]
    pub(crate) fn minus_product(self, a: &Self, b: &Self) -> Self {
        if let (Self::Word(own), Self::Word(a), Self::Word(b)) = (&self, a, b)
            && let Some(word) = a.checked_mul(*b).and_then(|product| own.checked_sub(product))
        {
            return Self::Word(word);
        }
        self.minus_long_product(a, b)
    }

    /// In place, since the numbers may be long.
    fn minus_long_product(self, a: &Self, b: &Self) -> Self {
        let difference = match (a, b) {
            (Self::Word(0), _) | (_, Self::Word(0)) => return self,
            (Self::Word(a), Self::Word(b)) => self.into_integer() - i128::from(*a) * i128::from(*b),
            (Self::Big(a), Self::Word(b)) | (Self::Word(b), Self::Big(a)) => {
                self.into_integer() - a * *b
            }
            (Self::Big(a), Self::Big(b)) => self.into_integer() - a * b,
        };
        interrupt::tally_big(1, &difference);
        difference.into()
    }

    pub(crate) fn into_integer(self) -> Integer {
        if let Self::Big(big) = self { big } else { self.to_integer() }
    }

    /// The quotient by a number that is not 0, if there is no remainder.
    #[inline]
    pub(crate) fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        match (self, divisor) {
            (Self::Word(a), Self::Word(b @ 1..)) => (a % b == 0).then(|| Self::Word(a / b)),
            _ => {
                let (number, divisor) = (self.to_integer(), divisor.to_integer());
                number.is_divisible(&divisor).then(|| number.div_exact(&divisor).into())
            }
        }
    }

    /// The least residue that is not negative, for a modulus that is not 0.
    #[inline]
    pub(crate) fn residue(&self, modulus: u32) -> u32 {
        match self {
            Self::Word(word) => word::residue(*word, modulus.into()) as u32,
            Self::Big(big) => big.mod_u(modulus),
        }
    }

    #[inline]
    pub(crate) fn in_ring(&self, ring: &WordRing) -> u64 {
        match self {
            Self::Word(word) => word::residue(*word, ring.modulus()),
            Self::Big(big) => ring.reduce(big),
        }
    }

    /// The residue from −m/2 to below m/2, for a positive m.
    #[inline]
    pub(crate) fn balanced(&self, modulus: &Self) -> Self {
        let in_words =
            |a: i64, m: i64| a.checked_rem_euclid(m).map(|r| if r >= m - r { r - m } else { r });
        self.combine(modulus, in_words, |a, m| {
            let half = Integer::from(&m >> 1);
            (a + &half).modulo(&m) - half
        })
    }

    /// The inverse mod a positive number, if this is a unit.
    pub(crate) fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        let Some((unit, m)) = self.to_word().zip(modulus.to_word()) else {
            return self.to_integer().invert(&modulus.to_integer()).ok().map(Self::from);
        };
        word::inverse_mod(word::residue(unit, m as u64), m as u64).map(|x| Self::Word(x as i64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_sides_of_the_edge_of_a_word_agree_with_gmp() {
        let sizes = [0, 1, 2, 7, 1 << 32, (1 << 63) - 1, 1 << 63, (1 << 63) + 1, 1_i128 << 100];
        let numbers: Vec<Integer> = sizes.iter().flat_map(|&x| [x.into(), (-x).into()]).collect();
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            let (x, y) = (CompactInt::from(a), CompactInt::from(b));
            for c in &numbers {
                assert_eq!(CompactInt::from(c).minus_product(&x, &y), (c.clone() - a * b).into());
            }
            if b.is_positive() {
                let rest = x.balanced(&y).into_integer();
                assert!(rest.is_congruent(a, b) && (-b.clone()..b.clone()).contains(&(rest * 2)));
                assert_eq!(x.inverse_mod(&y), a.clone().invert(b).ok().map(Into::into));
                assert_eq!(x.exact_quotient(&y), a.is_divisible(b).then(|| (a.clone() / b).into()));
            }
        }
    }
}
