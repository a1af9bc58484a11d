//! A symbol as it was written, with its gaps.

use rug::Integer;

use crate::gram::Signature;
use crate::symbol::{Parity, Sign};

#[derive(Debug)]
pub(super) struct SymbolDraft {
    pub(super) signature: Signature,
    pub(super) parity: Option<Parity>,
    /// The determinant and level that a database label states.
    pub(super) stated: Option<(Integer, Integer)>,
    pub(super) factors: Vec<WrittenConstituent>,
    /// The primes that have a heading. If any has, no constituent is left out.
    pub(super) headings: Vec<Integer>,
    /// The total oddity of each bracket, where it is given.
    pub(super) brackets: Vec<Option<u8>>,
}

impl SymbolDraft {
    pub(super) fn new(signature: Signature, parity: Option<Parity>) -> Self {
        let (factors, headings, brackets) = Default::default();
        Self { signature, parity, stated: None, factors, headings, brackets }
    }

    /// Whether it ends in its only bare number, as `I_{2,10}(2)` does.
    pub(super) fn may_be_rescaled(&self) -> bool {
        let first_bare = self.factors.iter().position(WrittenConstituent::is_bare);
        first_bare.is_some_and(|index| index + 1 == self.factors.len())
    }
}

#[derive(Clone, Debug)]
pub(super) struct WrittenConstituent {
    pub(super) scale: Integer,
    pub(super) rank: usize,
    pub(super) sign: Option<Sign>,
    pub(super) subscript: Subscript,
    /// Indices into the draft's lists.
    pub(super) heading: Option<usize>,
    pub(super) bracket: Option<usize>,
}

impl WrittenConstituent {
    pub(super) fn new(
        scale: Integer,
        rank: usize,
        sign: Option<Sign>,
        subscript: Subscript,
    ) -> Self {
        Self { scale, rank, sign, subscript, heading: None, bracket: None }
    }

    /// Whether nothing but the scale is known.
    pub(super) fn is_bare(&self) -> bool {
        (self.rank, self.sign, self.subscript, self.bracket) == (1, None, Subscript::Absent, None)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subscript {
    Absent,
    Type(Parity),
    Oddity(u8),
}
