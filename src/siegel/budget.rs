//! A count of estimated steps, each about as long as a few multiplications of words.

use crate::error::Result;
use crate::{interrupt, limits};

pub(super) struct Budget {
    quantity: &'static str,
    limit: u64,
    spent: u64,
}

impl Budget {
    pub(super) fn for_theta() -> Self {
        let quantity = "the estimated number of steps in Siegel's formula";
        Self { quantity, limit: limits::THETA_WORK, spent: 0 }
    }

    pub(super) fn for_minimum(limit: u64) -> Self {
        Self {
            quantity: "the estimated number of steps in a bound on the minimum",
            limit,
            spent: 0,
        }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    /// Called before the work, so that too much of it is never begun.
    pub(super) fn spend(&mut self, steps: u64) -> Result<()> {
        self.spent = self.spent.saturating_add(steps);
        interrupt::tally(steps);
        limits::check(self.quantity, self.spent, self.limit)
    }

    /// Pays for building a fraction of so many bits, and for putting it in lowest terms.
    pub(super) fn spend_on_fraction(&mut self, bits: u64) -> Result<()> {
        limits::check(
            "the number of bits in a factor of Siegel's formula",
            bits,
            limits::MASS_BITS,
        )?;
        let words = bits / 64;
        self.spend(100 + 8 * words * words.isqrt())
    }
}
