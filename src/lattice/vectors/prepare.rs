//! Reducing a lattice further before a long enumeration.

use super::enumerate::Enumerator;
use super::reduced::ReducedLattice;
use crate::error::Result;
use crate::reduce::Insertion;
use crate::support::CompactInt;

impl ReducedLattice {
    /// Reduces further, for as long as that is cheap beside an enumeration up to `bound`.
    pub(crate) fn prepare_for(&mut self, bound: &CompactInt) -> Result<()> {
        const LEAST_RANK: usize = 18;
        const MOST_ROUNDS: u64 = 1 << 8;
        // About the cost of a round. Later rounds gain less, so more is asked of them.
        const STEPS_FOR_A_ROUND: u64 = 1 << 14;
        if self.rank() < LEAST_RANK {
            return Ok(());
        }
        for round in 1..=MOST_ROUNDS {
            let steps = Enumerator::new(self)?.expected_steps(bound, 0);
            if steps < round * round * STEPS_FOR_A_ROUND || self.improve(Insertion::Deep, 1) {
                break;
            }
        }
        Ok(())
    }

    /// [`prepare_for`](Self::prepare_for) a search for vectors that generate the lattice.
    pub(crate) fn prepare_for_layers(&mut self) -> Result<()> {
        let mut norms: Vec<CompactInt> = self.form.diagonal().collect();
        self.prepare_for(norms.select_nth_unstable(self.rank() / 2).1)
    }
}
