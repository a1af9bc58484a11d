//! What Siegel's formulas cost, in steps that are each about a few multiplications of words.

use crate::error::Result;
use crate::limits;
use crate::support::Budget;

impl Budget {
    pub(super) fn for_theta() -> Self {
        Self::new("the estimated number of steps in Siegel's formula", limits::THETA_WORK)
    }

    pub(super) fn for_minimum(limit: u64) -> Self {
        Self::new("the estimated number of steps in a bound on the minimum", limit)
    }

    /// Pays for building a fraction of so many bits, and for putting it in lowest terms.
    pub(super) fn spend_on_fraction(&mut self, bits: u64) -> Result<()> {
        let quantity = "the number of bits in a factor of Siegel's formula";
        limits::check(quantity, bits, limits::MASS_BITS)?;
        let words = bits / 64;
        self.spend(100 + 8 * words * words.isqrt())
    }
}
