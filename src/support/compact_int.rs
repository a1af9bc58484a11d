//! Exact integers that stay in a machine word while they can.

use std::cmp::Ordering;

use rug::Integer;

/// An integer. It is `Big` only if it does not fit a word, so equality is that of numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CompactInt {
    Word(i64),
    Big(Integer),
}

impl CompactInt {
    pub(crate) const ZERO: Self = Self::Word(0);
    pub(crate) const ONE: Self = Self::Word(1);

    pub(crate) fn to_integer(&self) -> Integer {
        match self {
            // A zero made by `new` needs no allocation.
            Self::Word(0) => Integer::new(),
            Self::Word(word) => (*word).into(),
            Self::Big(big) => big.clone(),
        }
    }

    pub(crate) fn to_word(&self) -> Option<i64> {
        if let Self::Word(word) = self { Some(*word) } else { None }
    }

    /// The value mod 2⁶⁴.
    pub(crate) fn wrapped(&self) -> i64 {
        match self {
            Self::Word(word) => *word,
            Self::Big(big) => big.to_i64_wrapping(),
        }
    }

    /// The one switch: an operation in words, or in full if an argument or that result is too large.
    #[inline]
    pub(crate) fn combine(
        &self,
        other: &Self,
        in_words: impl FnOnce(i64, i64) -> Option<i64>,
        in_full: impl FnOnce(Integer, Integer) -> Integer,
    ) -> Self {
        match self.to_word().zip(other.to_word()).and_then(|(a, b)| in_words(a, b)) {
            Some(word) => Self::Word(word),
            None => in_full(self.to_integer(), other.to_integer()).into(),
        }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    /// The quotient by a divisor, which must be exact.
    pub(crate) fn over(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_div, |a, b| a / b)
    }
}

impl Ord for CompactInt {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Word(a), Self::Word(b)) => a.cmp(b),
            (Self::Big(a), Self::Big(b)) => a.cmp(b),
            (Self::Big(a), Self::Word(_)) => a.cmp0(),
            (Self::Word(_), Self::Big(b)) => b.cmp0().reverse(),
        }
    }
}

impl PartialOrd for CompactInt {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for CompactInt {
    fn from(word: i64) -> Self {
        Self::Word(word)
    }
}

impl From<Integer> for CompactInt {
    fn from(integer: Integer) -> Self {
        integer.to_i64().map_or(Self::Big(integer), Self::Word)
    }
}

impl From<&Integer> for CompactInt {
    fn from(integer: &Integer) -> Self {
        integer.to_i64().map_or_else(|| Self::Big(integer.clone()), Self::Word)
    }
}
