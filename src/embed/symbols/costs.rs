//! What overlattices and complements cost, in steps and in memory.

use rug::Integer;

use super::part::PrimaryPart;
use crate::arith::{Prime, bits};
use crate::error::Result;
use crate::limits::{self, EMBEDDING_STEPS, LISTED_GENERA};
use crate::support::Budget;
use crate::symbol::LocalSymbol;

/// The multiplications that take about as long as one operation on a constituent.
const CONSTITUENT_COST: u64 = 20;

impl Budget {
    pub(super) fn for_embeddings() -> Self {
        Self::new("the number of steps in listing overlattices or complements", EMBEDDING_STEPS)
    }

    pub(super) fn spend_on_words(&mut self, count: usize) -> Result<()> {
        self.spend_on_products(count as u64, Integer::ONE)
    }

    /// Pays for making, comparing and storing symbols with about `length` constituents.
    pub(super) fn spend_on_symbols(&mut self, count: usize, length: usize) -> Result<()> {
        limits::check_words(count * (3 * length + 8))?;
        self.spend_on_products((count * (length + 8)) as u64 * CONSTITUENT_COST, Integer::ONE)
    }

    /// Pays for the overlattices of a few summands, up to the scale p^`level`.
    pub(super) fn spend_on_summands(
        &mut self,
        count: usize,
        prime: &Prime,
        level: u32,
    ) -> Result<()> {
        self.spend_on_products(count as u64 * 200, &prime.power(level))
    }

    /// Pays for one visit to each kind of element of order p.
    pub(super) fn spend_on_prime_order(&mut self, part: &PrimaryPart) -> Result<()> {
        let scales = part.constituents().len();
        let kinds = scales * if part.prime().is_two() { 12 } else { 3 };
        self.spend_on_summands(kinds, part.prime(), part.level())?;
        self.spend_on_symbols(4 * kinds, scales)
    }
}

pub(super) fn check_genera(count: usize, choices: &[Vec<LocalSymbol>]) -> Result<()> {
    limits::check("the number of genera in the list", count as u64, LISTED_GENERA)?;
    let size = |local: &LocalSymbol| {
        bits(local.prime().value())
            + 8 * (size_of_val(local) + size_of_val(local.constituents())) as u64
    };
    let largest = choices.iter().filter_map(|locals| locals.iter().map(size).max());
    let bits = largest.sum();
    limits::check_result_size(count, bits)?;
    limits::check_integers(count, bits + 512 * choices.len() as u64)
}
