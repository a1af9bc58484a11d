//! Recognising a known class by its invariant, and when not to trust that.
//!
//! A class can share its invariant with another. Such a twin is met about as often as the class that
//! hides it, so checks are spread over the classes, and not spent on those that are met most.

use std::collections::HashMap;

use rand::{Rng, RngExt};

#[derive(Debug, Default)]
pub(super) struct InvariantTable {
    /// The class with each invariant, or `None` if several have it.
    classes: HashMap<u64, Option<usize>>,
    /// How often each class has been checked by its canonical Gram matrix.
    checks: Vec<u8>,
}

/// How long the search has run, and for how much of that it has found nothing.
#[derive(Clone, Copy)]
pub(super) struct StepCounts {
    pub(super) total: u64,
    pub(super) idle: u64,
}

impl InvariantTable {
    pub(super) fn add_class(&mut self, invariant: u64) {
        let index = self.checks.len();
        self.classes.entry(invariant).and_modify(|class| *class = None).or_insert(Some(index));
        self.checks.push(0);
    }

    pub(super) fn class_with(&self, invariant: u64) -> Option<usize> {
        self.classes.get(&invariant).copied().flatten()
    }

    pub(super) fn add_check(&mut self, class: usize) {
        self.checks[class] = self.checks[class].saturating_add(1);
    }

    /// The longer nothing is found, the more often each class is checked, and in the end always.
    pub(super) fn should_check(&self, class: usize, steps: StepCounts, rng: &mut impl Rng) -> bool {
        u64::from(self.checks[class]) < 32 * steps.idle / (steps.total + (1 << 16))
            || rng.random_range(0..steps.total + 256) < 2 * steps.idle
    }
}
