//! Reducing a lattice further before a long enumeration.

use super::enumerate::Enumerator;
use super::reduced::ReducedLattice;
use crate::arith::{Float, WideFloat};
use crate::error::Result;
use crate::lattice::words::vector::WordRows;
use crate::limits;
use crate::reduce::tree::size;
use crate::reduce::{GramSchmidt, Preparation, SearchAim};
use crate::support::CompactInt;

impl ReducedLattice {
    /// Reduces further, for as long as that is cheap beside an enumeration up to `bound`.
    pub(crate) fn prepare_for(&mut self, bound: &CompactInt) -> Result<()> {
        self.prepare(bound.approximately(), SearchAim::All, limits::SEARCH_STEPS, u64::MAX)
            .map(drop)
    }

    /// [`prepare_for`](Self::prepare_for) a search for vectors that generate the lattice.
    pub(crate) fn prepare_for_layers(&mut self) -> Result<()> {
        let mut norms: Vec<CompactInt> = self.form.diagonal().collect();
        self.prepare_for(norms.select_nth_unstable(self.rank() / 2).1)
    }

    /// Takes at most about `most_steps` before an enumeration that may take `limit`. Returns whether
    /// the basis may have changed.
    pub(super) fn prepare(
        &mut self,
        bound: WideFloat,
        aim: SearchAim,
        limit: u64,
        most_steps: u64,
    ) -> Result<bool> {
        const LEAST_RANK: usize = 18;
        if self.rank() < LEAST_RANK || !bound.is_positive() {
            return Ok(false);
        }
        // Changing the basis at all takes about the time of so many nodes.
        let least_nodes = 4.0 * self.rank().pow(3) as f64;
        if size::cost(&Enumerator::new(self)?.radii_for(bound)) < least_nodes {
            return Ok(false);
        }
        let mut preparation = Preparation::new(bound, aim, limit, most_steps);
        loop {
            let (basis, is_last) = preparation.advance(self.gram_schmidt()?)?;
            // Steps that have grown this long were taken on data that had lost their precision.
            let Ok(basis) = WordRows::checked(basis) else { return Ok(true) };
            self.change_basis(&basis);
            if is_last {
                return Ok(true);
            }
        }
    }

    fn gram_schmidt(&self) -> Result<GramSchmidt> {
        match self.cholesky.as_ref().filter(|data| data.tolerance < 1e-6 && self.form.is_narrow()) {
            Some(data) => Ok(data.gram_schmidt()),
            None => GramSchmidt::precisely(&self.form.to_gram()),
        }
    }
}
