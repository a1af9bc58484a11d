//! Strategies for [proptest](https://docs.rs/proptest), with the feature `proptest`.
//!
//! A failure shrinks through genera within the ranges: to a small rank, few and small primes, low
//! scales, and a form with small entries.
//!
//! ```
//! use proptest::prelude::*;
//! use qfgen::{RandomGenus, strategy};
//!
//! proptest!(|((genus, form) in strategy::form(RandomGenus::new().ranks(1..=4)))| {
//!     prop_assert_eq!(form.determinant(), genus.determinant());
//! });
//! ```

use std::collections::HashSet;
use std::fmt;

use proptest::arbitrary::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::error::GenError;
use crate::gram::GramMatrix;
use crate::sample::{RandomGenus, seeded};
use crate::symbol::Genus;

/// Genera within some ranges. The test is given up if those hold none.
///
/// ```
/// use proptest::prelude::*;
///
/// proptest!(|(genus in qfgen::strategy::genus(qfgen::RandomGenus::new()))| {
///     prop_assert_eq!(genus.to_string().parse(), Ok(genus));
/// });
/// ```
pub fn genus(ranges: RandomGenus) -> impl Strategy<Value = Genus> + Clone {
    Cases { ranges, has_forms: false }.prop_map(|case| case.genus)
}

/// Genera within some ranges, each with a random form in it. Half of the forms are reduced, and the
/// others on a basis with entries of up to 8 bits.
///
/// ```
/// use proptest::prelude::*;
///
/// let genera = qfgen::RandomGenus::new().ranks(2..=3);
/// proptest!(|((genus, form) in qfgen::strategy::form(genera))| prop_assert!(genus.contains(&form)));
/// ```
pub fn form(ranges: RandomGenus) -> impl Strategy<Value = (Genus, GramMatrix)> + Clone {
    let with_form = |case: Case| Some((case.genus, case.form?));
    Cases { ranges, has_forms: true }.prop_filter_map("no form", with_form)
}

const BASIS_BITS: u64 = 8;

/// How a form is made from its genus, the simplest way first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Making {
    None,
    Representative,
    /// With the bits of a further change of basis, or 0.
    Sample(u64),
}

#[derive(Clone, Debug)]
struct Case {
    genus: Genus,
    making: Making,
    form: Option<GramMatrix>,
}

impl Case {
    fn new(genus: Genus, making: Making, seed: u64) -> Result<Self, GenError> {
        let rng = &mut seeded(seed);
        let form = match making {
            Making::None => None,
            Making::Representative => Some(genus.representative()?),
            Making::Sample(0) => Some(genus.sample_form(rng)?),
            Making::Sample(bits) => Some(genus.sample_form(rng)?.rebase(bits, rng)?.0),
        };
        Ok(Self { genus, making, form })
    }
}

#[derive(Clone, Debug)]
struct Cases {
    ranges: RandomGenus,
    has_forms: bool,
}

impl Strategy for Cases {
    type Tree = Shrinking;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        // Through a seed, so that proptest may have another version of `rand`.
        let seed = any::<u64>().new_tree(runner)?.current();
        let making = if self.has_forms {
            Making::Sample((seed % (2 * BASIS_BITS) + 1).saturating_sub(BASIS_BITS))
        } else {
            Making::None
        };
        let genus = self.ranges.draw(&mut seeded(seed));
        let case = genus.and_then(|genus| Case::new(genus, making, seed));
        let failing = case.map_err(|error| error.to_string())?;
        let (ranges, trial, steps, tried) = (self.ranges.clone(), None, None, HashSet::new());
        Ok(Shrinking { ranges, seed, failing, trial, steps, tried })
    }
}

/// Tries the simpler cases in turn, and starts again from the first that still fails.
struct Shrinking {
    ranges: RandomGenus,
    seed: u64,
    failing: Case,
    trial: Option<Case>,
    /// What is left to try from the failing case, once that has been asked for.
    steps: Option<Box<dyn Iterator<Item = (Genus, Making)>>>,
    tried: HashSet<(Genus, Making)>,
}

impl Shrinking {
    fn try_next(&mut self) -> bool {
        let steps = self.steps.get_or_insert_with(|| {
            let Case { genus, making, .. } = self.failing.clone();
            let with = |making| move |genus| (genus, making);
            let lower = self.ranges.lower_in_rank(&genus).map(with(making));
            // A lower rank is worth larger entries, which shrink again later.
            let skew = if making == Making::None { making } else { Making::Sample(BASIS_BITS) };
            let lower = lower.chain(self.ranges.lower_in_rank(&genus).map(with(skew)));
            let simpler = self.ranges.simpler(&genus).map(with(making));
            let makings =
                [Making::Representative].into_iter().chain((0..BASIS_BITS).map(Making::Sample));
            let makings = makings.filter(move |other| *other < making);
            Box::new(lower.chain(simpler).chain(makings.map(move |making| (genus.clone(), making))))
        });
        let mut new = steps.filter(|step| self.tried.insert(step.clone()));
        self.trial = new.find_map(|(genus, making)| Case::new(genus, making, self.seed).ok());
        self.trial.is_some()
    }
}

impl ValueTree for Shrinking {
    type Value = Case;

    fn current(&self) -> Case {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            (self.failing, self.steps) = (trial, None);
        }
        self.try_next()
    }

    /// After the last step it returns to the failing case, which is a change too.
    fn complicate(&mut self) -> bool {
        let was_trying = self.trial.is_some();
        if was_trying {
            self.try_next();
        }
        was_trying
    }
}

impl fmt::Debug for Shrinking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failing.fmt(f)
    }
}
