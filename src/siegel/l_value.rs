//! The values L(s, χ) of quadratic characters that Siegel's formulas need in rank 2s or 2s + 1.
//!
//! For a conductor f, L(s, χ) = (2π/f)ˢ · √f/(2·(s − 1)!) · |B_{s,χ}|/s. We work with the last
//! factor, the *quotient*, which is rational.

use std::cell::OnceCell;

use rug::integer::MiniInteger;
use rug::{Integer, Rational};

use super::bernoulli::TwistedBernoulli;
use super::class_number::class_number;
use crate::error::Result;
use crate::limits;

/// A fundamental discriminant whose L-value is within the limits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Discriminant(i64);

impl Discriminant {
    /// That of the field of √((−1)ˢ·`squarefree`).
    pub(super) fn new(rank: usize, squarefree: &Integer) -> Result<Self> {
        let saturated = |n: &Integer| n.to_u64().unwrap_or(u64::MAX);
        let is_even = squarefree.mod_u(4) != if rank % 4 < 2 { 1 } else { 3 };
        let conductor = saturated(squarefree).saturating_mul(if is_even { 4 } else { 1 });
        if rank < 4 {
            let quantity = "the squarefree part of the discriminant of the L-value";
            limits::check(quantity, saturated(squarefree), limits::CLASS_NUMBER_RADICAND)?;
        } else {
            let work = conductor.saturating_mul(rank as u64);
            limits::check("the rank times the conductor of the L-value", work, limits::MASS_WORK)?;
        }
        Ok(Self(if rank % 4 < 2 { conductor as i64 } else { -(conductor as i64) }))
    }

    pub(super) fn value(self) -> Integer {
        self.0.into()
    }

    /// χ(p).
    pub(super) fn at(self, p: &Integer) -> i32 {
        MiniInteger::from(self.0).borrow().kronecker(p)
    }

    /// About the cost of its quotient, in the steps of a [`Budget`](crate::support::Budget).
    pub(super) fn steps(self, s: usize) -> u64 {
        let (s, conductor) = (s as u64, self.0.unsigned_abs());
        let words = s * u64::from((conductor * s).ilog2()) / 64;
        500 + if s == 1 {
            8 * conductor.isqrt()
        } else {
            s * (conductor + words) * (24 + words) / 24
        }
    }
}

/// The quotients at one s.
pub(super) struct LValues {
    s: usize,
    /// |B₂ₖ|/2k from k = 1.
    pub(super) plain: Vec<Rational>,
    twisted: OnceCell<TwistedBernoulli>,
}

impl LValues {
    /// `count` is the number of plain quotients to keep, which is s/2 or more.
    pub(super) fn new(s: usize, count: usize) -> Self {
        Self { s, plain: super::bernoulli::quotients(count), twisted: OnceCell::new() }
    }

    pub(super) fn quotient(&self, Discriminant(discriminant): Discriminant) -> Rational {
        match (self.s, discriminant) {
            (1, -3) => (1, 3).into(),
            (1, -4) => (1, 2).into(),
            (1, _) => class_number(discriminant.unsigned_abs()).into(),
            (s, 1) => self.plain[s / 2 - 1].clone(),
            (s, _) => self
                .twisted
                .get_or_init(|| TwistedBernoulli::new(s, &self.plain))
                .quotient(discriminant),
        }
    }
}
