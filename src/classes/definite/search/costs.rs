//! Which neighbours are worth analysing, by what those with the same roots have yielded.
//!
//! A lattice with few roots can cost a thousand times more than the others, and is met again and
//! again. So a root system is set aside once it has cost much more, since it last gave a class, than
//! a class costs at present. That price rises for as long as nothing is found, so every root system
//! is taken up again.

use std::collections::HashMap;

/// How many times the present price a root system may cost without a new class.
const TOLERANCE: u64 = 4;

/// An analysis is held against its root system only if it costs as much as this many steps.
const COSTLY: u64 = 8;

/// The price is the mean over about this many of the last classes.
const WINDOW: u64 = 64;

/// Work is counted, and not timed, so that it is the same on every machine.
#[derive(Debug, Default)]
pub(in crate::classes::definite) struct RootSystemCosts {
    step_work: u64,
    /// For each hash of a root system, the work since its last class, and twice the work on that.
    work_by_roots: HashMap<u64, u64>,
    waste_since_last_class: u64,
    recent_waste: u64,
    recent_classes: u64,
}

/// The analysis of one lattice.
#[derive(Clone, Copy, Debug)]
pub(in crate::classes::definite) struct AnalysisCost {
    pub(in crate::classes::definite) roots: u64,
    pub(in crate::classes::definite) work: u64,
}

/// What it costs to make a neighbour, in characteristic vectors. The least analysis costs as much.
pub(super) fn step_work(rank: usize) -> u64 {
    (rank as u64).pow(2).div_ceil(4)
}

impl RootSystemCosts {
    pub(in crate::classes::definite) fn new(step_work: u64) -> Self {
        Self { step_work, ..Self::default() }
    }

    pub(in crate::classes::definite) fn is_promising(&self, roots: u64) -> bool {
        let price = self.waste_since_last_class.max(self.recent_waste / self.recent_classes.max(1));
        self.work_by_roots.get(&roots).is_none_or(|work| work / TOLERANCE <= price)
    }

    pub(in crate::classes::definite) fn add_steps(&mut self, count: u64) {
        self.add_waste(count * self.step_work);
    }

    fn add_waste(&mut self, work: u64) {
        self.waste_since_last_class = self.waste_since_last_class.saturating_add(work);
        self.recent_waste = self.recent_waste.saturating_add(work);
    }

    pub(in crate::classes::definite) fn add_failure(
        &mut self,
        AnalysisCost { roots, work }: AnalysisCost,
    ) {
        self.add_waste(work);
        if work >= COSTLY * self.step_work {
            let total = self.work_by_roots.entry(roots).or_default();
            *total = total.saturating_add(work);
        }
    }

    pub(in crate::classes::definite) fn add_class(
        &mut self,
        AnalysisCost { roots, work }: AnalysisCost,
    ) {
        if work >= COSTLY * self.step_work {
            self.work_by_roots.insert(roots, 2 * work);
        } else {
            self.work_by_roots.remove(&roots);
        }
        self.waste_since_last_class = 0;
        self.recent_classes += 1;
        if self.recent_classes > WINDOW {
            (self.recent_waste, self.recent_classes) = (self.recent_waste / 2, WINDOW / 2);
        }
    }
}
