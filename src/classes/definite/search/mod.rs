//! The search for the classes of a primitive positive genus, by neighbours.
//!
//! It works in rounds. The steps of a round are chosen first, each with a seed of its own, then
//! taken on any number of threads, and merged in order. So the threads do not affect the list.

mod alcove;
mod candidate;
mod costs;
mod invariants;
mod lines;
mod schedule;

use std::collections::{HashSet, VecDeque};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use self::candidate::{Candidate, NeighbourSource, NewClass};
use self::costs::step_work;
pub(super) use self::costs::{AnalysisCost, RootSystemCosts};
use self::invariants::{InvariantTable, StepCounts};
pub(super) use self::lines::LineKind;
pub(super) use self::schedule::{NeighbourStep, Schedule};
use super::class::Class;
use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::generate::SplitForm;
use crate::gram::GramMatrix;
use crate::lattice::{ReducedLattice, root_hash};
use crate::limits;
use crate::neighbour::random_field;
use crate::support::parallel;
use crate::symbol::Genus;

#[derive(Debug)]
pub(super) struct ClassSearch {
    genus: Genus,
    missing_mass: Rational,
    known: Vec<NeighbourSource>,
    invariants: InvariantTable,
    /// Were two to collide, a class would stay missing. The list could not be wrong.
    fingerprints: HashSet<[u64; 2]>,
    schedule: Schedule,
    costs: RootSystemCosts,
    /// Classes of the last round that have not been handed out.
    found: VecDeque<Class>,
    /// The number of steps so far, and when the last class was found.
    steps: u64,
    last_success: u64,
}

/// Where a step led.
enum StepOutcome {
    NotAnalysed,
    /// With the class, if its invariant shows which it is.
    Known {
        cost: AnalysisCost,
        class: Option<usize>,
        was_checked: bool,
    },
    New(Box<NewClass>),
}

/// Each missing class has at least 1/mass automorphisms, and so about this many bits in their number.
pub(super) fn least_band(missing_mass: &Rational) -> u32 {
    bits(missing_mass.denom()).saturating_sub(bits(missing_mass.numer())) as u32
}

impl ClassSearch {
    pub(super) fn new(genus: Genus, mass: Rational) -> Self {
        Self {
            schedule: Schedule::new(&genus),
            costs: RootSystemCosts::new(step_work(genus.rank())),
            genus,
            missing_mass: mass,
            known: Vec::new(),
            invariants: InvariantTable::default(),
            fingerprints: HashSet::new(),
            found: VecDeque::new(),
            steps: 0,
            last_success: 0,
        }
    }

    /// Takes in forms of the genus, and gives the order of the group of each that is a new class.
    pub(super) fn add_known(&mut self, forms: Vec<GramMatrix>) -> Result<Vec<Option<Integer>>> {
        let solved = parallel::map(forms, |form| self.solve(&form));
        let solved = solved.into_iter().collect::<Result<Vec<_>>>()?;
        let order = |new: Option<NewClass>| match new {
            Some(new) => Ok(self.merge(new, None)?.map(|class| class.automorphisms)),
            None => Ok(None),
        };
        solved.into_iter().map(order).collect()
    }

    pub(super) fn knows(&self, form: &GramMatrix) -> Result<bool> {
        Ok(!self.known.is_empty() && self.solve(form)?.is_none())
    }

    fn solve(&self, form: &GramMatrix) -> Result<Option<NewClass>> {
        Candidate::of(form)?.solve(&self.fingerprints)
    }

    /// How many classes have been found and not handed out.
    pub(super) fn ready(&self) -> usize {
        self.found.len()
    }

    /// The next class, of which there must be one.
    pub(super) fn next_class(&mut self) -> Result<Class> {
        if self.known.is_empty()
            && let Some(first) = self.solve(&SplitForm::of(&self.genus)?.to_form())?
        {
            let class = self.merge(first, None)?;
            self.found.extend(class);
        }
        loop {
            match self.found.pop_front() {
                Some(class) => return Ok(class),
                None => self.run_round()?,
            }
        }
    }

    fn run_round(&mut self) -> Result<()> {
        let idle = self.steps - self.last_success;
        let patience =
            limits::IDLE_NEIGHBOURS + limits::IDLE_NEIGHBOURS_PER_CLASS * self.known.len() as u64;
        limits::check("the number of neighbours without a new class", idle, patience)?;
        let least_band = least_band(&self.missing_mass);
        // Short rounds follow up a find sooner, and long ones keep more threads busy.
        let count = (self.known.len() as u64 / 2).max(idle / 4).clamp(4, 1024);
        let visits = (0..count).map(|_| self.schedule.next(least_band)).collect();
        self.steps += count;
        for (visit, outcome) in parallel::map(visits, |visit| (visit, self.take_step(visit, idle)))
        {
            self.costs.add_steps(1);
            match outcome? {
                StepOutcome::NotAnalysed => {}
                StepOutcome::Known { cost, class, was_checked } => {
                    self.costs.add_failure(cost);
                    if let Some(class) = class.filter(|&class| class != visit.source) {
                        self.schedule.add_meeting(class, visit, least_band);
                        if was_checked {
                            self.invariants.add_check(class);
                        }
                    }
                }
                StepOutcome::New(new) => {
                    let class = self.merge(*new, Some(visit))?;
                    self.found.extend(class);
                }
            }
        }
        Ok(())
    }

    fn take_step(&self, visit: NeighbourStep, idle: u64) -> Result<StepOutcome> {
        let (NeighbourSource { form, lines }, rng) =
            (&self.known[visit.source], &mut ChaCha8Rng::seed_from_u64(visit.seed));
        let neighbour = match visit.kind {
            Some(kind) => lines.neighbour(&self.genus, form, kind, rng)?,
            None => Some(form.random_neighbour(
                &random_field(&self.genus, rng.random_range(1..=8), rng)?,
                rng,
            )?),
        };
        let Some(neighbour) = neighbour else { return Ok(StepOutcome::NotAnalysed) };
        let lattice = ReducedLattice::of_positive(neighbour)?;
        let roots = root_hash(&lattice)?;
        if !self.costs.is_promising(roots) {
            return Ok(StepOutcome::NotAnalysed);
        }
        let candidate = Candidate::with_roots(lattice, roots)?;
        let (class, cost) = (self.invariants.class_with(candidate.invariant), candidate.cost);
        let steps = StepCounts { total: self.steps, idle };
        let was_checked = class.is_none_or(|class| self.invariants.should_check(class, steps, rng));
        let new = if was_checked { candidate.solve(&self.fingerprints)? } else { None };
        let known = StepOutcome::Known { cost, class, was_checked };
        Ok(new.map_or(known, |new| StepOutcome::New(Box::new(new))))
    }

    /// Gives `None` if another step of the round has found the class already.
    fn merge(&mut self, new: NewClass, found_by: Option<NeighbourStep>) -> Result<Option<Class>> {
        let NewClass { class, source, invariant, fingerprint, cost } = new;
        if !self.fingerprints.insert(fingerprint) {
            self.costs.add_failure(cost);
            return Ok(None);
        }
        self.missing_mass -= Rational::from((1, &class.automorphisms));
        if self.missing_mass < 0 {
            return Err(GenError::Failed {
                task: "listing classes, whose masses exceed the genus's",
            });
        }
        // A class keeps its form and its symmetries, and the tables double now and then.
        let doubled = if self.known.len().is_power_of_two() { self.known.len() } else { 0 };
        limits::check_words(self.genus.rank().pow(2) + 48 * (doubled + 1))?;
        self.invariants.add_class(invariant);
        self.schedule.add_class(bits(&class.automorphisms) as u32, found_by);
        self.costs.add_class(cost);
        self.known.push(source);
        self.last_success = self.steps;
        Ok(Some(class))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The next class after some, as if so many neighbours had brought nothing since.
    fn after_idling(classes: usize, idle: u64) -> Result<Class> {
        let genus = Genus::parse("I_(3, 0) 100003^1")?;
        let mut search = ClassSearch::new(genus.clone(), genus.mass()?);
        while search.known.len() < classes {
            search.next_class()?;
        }
        search.found.clear();
        search.steps = search.last_success + idle;
        search.next_class()
    }

    #[test]
    fn a_longer_list_may_idle_for_longer() {
        let idle = limits::IDLE_NEIGHBOURS + 50 * limits::IDLE_NEIGHBOURS_PER_CLASS;
        assert!(matches!(after_idling(10, idle), Err(GenError::Limit { .. })));
        assert!(after_idling(100, idle).is_ok());
    }
}
