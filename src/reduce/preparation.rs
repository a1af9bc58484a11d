//! Block reduction before an enumeration, for as long as that is cheap beside what it saves.
//!
//! Tours of the lattice and of its dual take turns, with ever larger blocks. Where a short vector
//! would lower the bound, pruned searches look for one. None of it has a part in any proof.

use super::approximate::GramSchmidt;
use super::block::{BlockReduction, DELTA, Tour, TourOutcome};
use super::tree::size;
use crate::arith::{Float, WideFloat};
use crate::error::Result;
use crate::linalg::Dense;

/// What the enumeration is to find under its bound.
#[derive(Clone, Copy)]
pub(crate) enum SearchAim {
    All,
    /// Any one vector.
    Any,
    /// The shortest vector. With one in hand, the bound is its norm less the gap.
    Shortest {
        gap: WideFloat,
    },
    /// The points closest to a target.
    Closest,
}

pub(crate) struct Preparation {
    bound: WideFloat,
    aim: SearchAim,
    /// The most steps of the enumeration.
    limit: u64,
    /// The most steps of the preparation.
    most_steps: u64,
    /// The steps before the data were last found afresh.
    spent: u64,
    tours: usize,
}

impl Preparation {
    pub(crate) fn new(bound: WideFloat, aim: SearchAim, limit: u64, most_steps: u64) -> Self {
        Self { bound, aim, limit, most_steps, spent: 0, tours: 0 }
    }

    /// Reduces an LLL-reduced basis until its data are worn. Returns the new basis on the old, and
    /// whether that is the last.
    pub(crate) fn advance(&mut self, data: GramSchmidt) -> Result<(Dense<i64>, bool)> {
        let mut reduction = BlockReduction::new(data);
        let mut best = (reduction.basis(), f64::INFINITY, reduction.data().norm(0));
        loop {
            let (radii, first) = (self.radii(reduction.data()), reduction.data().norm(0));
            let cost = size::cost(&radii);
            // Tours do not always gain, so the best basis is kept.
            let is_shorter = (first / best.2).to_f64() < 1.0 - 1e-9;
            if cost < best.1
                || is_shorter && !matches!(self.aim, SearchAim::All | SearchAim::Closest)
            {
                best = (reduction.basis(), cost, first);
            }
            let (spent, allowance) =
                (self.spent + reduction.steps(), self.allowance(best.1, &radii));
            if spent >= allowance {
                return Ok((best.0, true));
            }
            if self.round(&mut reduction, spent, allowance)? == TourOutcome::Worn {
                // Finding the data afresh takes about a step for each 8 products.
                self.spent += reduction.steps() + (radii.len() as u64).pow(3) / 4;
                return Ok((reduction.basis(), false));
            }
        }
    }

    /// The bound that the enumeration would have on this basis, over the norm of its first vector.
    fn relative_bound(&self, data: &GramSchmidt) -> f64 {
        let bound = (self.bound / data.norm(0)).to_f64();
        match self.aim {
            // Norms are integers, so the half only keeps rounding from hiding a tie.
            SearchAim::Any
                if bound + (WideFloat::from_f64(0.5) / data.norm(0)).to_f64() > 1.0 + 1e-9 =>
            {
                0.0
            }
            SearchAim::Shortest { gap } => bound.min(1.0 - (gap / data.norm(0)).to_f64()),
            _ => bound,
        }
    }

    fn radii(&self, data: &GramSchmidt) -> Vec<f64> {
        let radii_for = |bound: f64| -> Vec<f64> {
            let radius = |k| size::radius(bound * (data.norm(0) / data.norm(k)).to_f64());
            (0..data.rank()).map(radius).collect()
        };
        let bound = self.relative_bound(data).min(1e60);
        let radii = radii_for(bound);
        match self.aim {
            SearchAim::Closest => radii_for(bound * size::share_with(&radii, 2.0)),
            _ => radii,
        }
    }

    /// How many steps are worth taking before an enumeration of this cost.
    fn allowance(&self, cost: f64, radii: &[f64]) -> u64 {
        /// More than this share of the cost is not won back.
        const SHARE: f64 = 1.0 / 12.0;
        /// What is spent on an enumeration that only luck can save.
        const HOPELESS: u64 = 1 << 25;
        let limit = self.limit as f64;
        let allowance = match self.aim {
            _ if cost <= limit => (cost * SHARE) as u64,
            SearchAim::All if size::leaves(radii) > limit => 0,
            _ if cost <= 8.0 * limit => (self.limit / 32).min(16 * HOPELESS),
            SearchAim::All | SearchAim::Closest => HOPELESS,
            SearchAim::Any | SearchAim::Shortest { .. } => 4 * HOPELESS,
        };
        allowance.min(self.most_steps)
    }

    fn round(
        &mut self,
        reduction: &mut BlockReduction,
        spent: u64,
        allowance: u64,
    ) -> Result<TourOutcome> {
        /// Larger blocks give no smaller trees for their cost.
        const LARGEST_BLOCK: usize = 44;
        let (rank, tours, before) = (reduction.data().rank(), self.tours, reduction.steps());
        self.tours += 1;
        let outcome = reduction.tour(Tour {
            block_size: (10 + 2 * tours).min(20 + tours / 2).min(LARGEST_BLOCK),
            most_nodes: (spent as f64 / (32 * rank) as f64).max(500.0),
            delta: DELTA,
            is_dual: tours % 2 == 1,
        })?;
        let delta = self.relative_bound(reduction.data()) * (1.0 + 1e-4);
        if outcome == TourOutcome::Worn
            || delta <= 0.0
            || matches!(self.aim, SearchAim::All | SearchAim::Closest)
        {
            return Ok(outcome);
        }
        // Many narrow searches on different bases find more than one wide search.
        let nodes = (reduction.steps() - before).max(spent / 16).min(allowance / 4);
        reduction.seek(delta.min(0.9999), nodes as f64)
    }
}
