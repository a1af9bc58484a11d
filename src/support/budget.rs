//! Work counted in steps rather than seconds, so that it runs out alike on every machine.

use rug::Integer;

use super::error::Result;
use super::{interrupt, limits};

/// Steps are paid for before the work, so that too much of it is never begun. What cannot be paid
/// for costs nothing, and cheaper work may still follow it.
#[derive(Debug)]
pub(crate) struct Budget {
    /// What a refusal calls the steps.
    quantity: &'static str,
    limit: u64,
    spent: u64,
}

impl Budget {
    pub(crate) const fn new(quantity: &'static str, limit: u64) -> Self {
        Self { quantity, limit, spent: 0 }
    }

    /// For one enumeration of short vectors, or one search for isometries.
    pub(crate) const fn for_search() -> Self {
        Self::new("the number of steps in a search", limits::SEARCH_STEPS)
    }

    /// For the long enumeration that proves a minimum, or a block reduction.
    pub(crate) const fn for_proof() -> Self {
        Self::new("the number of steps in a search", limits::PROOF_STEPS)
    }

    pub(crate) const fn for_factoring(limit: u64) -> Self {
        Self::new("the number of steps in factoring", limit)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<()> {
        let spent = self.spent.saturating_add(steps);
        interrupt::tally(steps);
        limits::check(self.quantity, spent, self.limit)?;
        self.spent = spent;
        Ok(())
    }

    /// Pays for multiplications of numbers about as large as `size`, at a step for each product of
    /// machine words.
    pub(crate) fn spend_on_products(&mut self, count: u64, size: &Integer) -> Result<()> {
        let words = size.significant_digits::<u64>() as u64;
        // Over the sizes that matter, GMP's time grows about as the power 3/2.
        let weight = words.checked_pow(3).map_or(u64::MAX, |cube| cube.isqrt() + 2);
        self.spend(count.saturating_mul(weight))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::GenError;

    #[test]
    fn a_refusal_names_the_limit_and_leaves_the_rest() {
        let mut budget = Budget::new("steps", 100);
        assert_eq!(budget.spend_on_products(9, &(Integer::from(1) << 255)), Ok(()));
        for steps in [11, u64::MAX] {
            assert_eq!(budget.spend(steps), Err(GenError::Limit { quantity: "steps", limit: 100 }));
        }
        assert_eq!((budget.spend(10), budget.spent()), (Ok(()), 100));
    }
}
