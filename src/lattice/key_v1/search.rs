//! McKay's search by individualisation and refinement.
//!
//! A node of the tree is a partition. Its children each fix one vector of its target cell, and its
//! leaves are orders of the vectors. Equal leaves give automorphisms, which prune the tree, and the
//! least leaf is the same for every basis of the lattice. The order in which children are tried,
//! and which automorphisms are known at the time, change only the speed.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Integer;

use super::leaf::{FixedVector, Leaf};
use super::orbits::{Generators, Orbits};
use super::partition::{FormWithVectors, LEAST_FOR_PAIRS, Partition};
use crate::arith::word::gcd;
use crate::error::{GenError, Result};
use crate::lattice::words::vector::WordRows;
use crate::limits;
use crate::support::Budget;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SearchGoal {
    /// The group alone, for which the first leaf serves as well as the least.
    Group,
    /// A form that is the same for every basis, but may change between versions.
    CanonicalForm,
    /// The canonical Gram matrix of version 1, which users store.
    Key,
}

/// Why a search ended early.
enum Stop {
    Error(GenError),
    Impatience,
}

impl From<GenError> for Stop {
    fn from(error: GenError) -> Self {
        Self::Error(error)
    }
}

pub(crate) struct TreeSearch<'a> {
    subject: FormWithVectors<'a>,
    generators: Generators<'a>,
    budget: Budget,
    /// The largest cell that is split by the sums of its pairs.
    depth: usize,
    /// Whether cells are split by whole inner products too, which the tree of a key never is.
    is_sharp: bool,
    /// The way to the present node.
    steps: Vec<FixedVector>,
    traces: Vec<u64>,
    /// The steps spent on nodes that led nowhere.
    waste: u64,
    attempt: SubtreeSearch,
}

/// The search of one subtree.
struct SubtreeSearch {
    goal: SearchGoal,
    best: Option<Leaf>,
    /// The waste and the number of generators at its start.
    start: (u64, usize),
    patience: WasteLimit,
}

/// How many steps an attempt may waste.
#[derive(Clone, Copy)]
pub(crate) struct WasteLimit {
    pub(crate) at_first: u64,
    /// Once it has found an automorphism, which is a sign of few orbits.
    pub(crate) with_symmetry: u64,
}

impl WasteLimit {
    pub(crate) const ENDLESS: Self = Self::fixed(u64::MAX);

    const fn fixed(steps: u64) -> Self {
        Self { at_first: steps, with_symmetry: steps }
    }
}

/// The children of a node that lost to the best leaf, by their traces. Each is compared with one
/// other at most.
type Losers = BTreeMap<u64, Option<(FixedVector, Partition)>>;

impl<'a> TreeSearch<'a> {
    pub(crate) fn new(subject: FormWithVectors<'a>, goal: SearchGoal) -> Self {
        let mut generators = Generators::new(&subject.set.vectors);
        if subject.set.roots.simple.is_empty() {
            generators.push(WordRows::monomial(subject.form.rank(), |i| (-1, i)));
        }
        Self {
            subject,
            generators,
            budget: Budget::for_search(),
            depth: 0,
            is_sharp: goal != SearchGoal::Key && subject.has_large_products(),
            steps: Vec::new(),
            traces: Vec::new(),
            waste: 0,
            attempt: SubtreeSearch {
                goal: SearchGoal::Group,
                best: None,
                start: (0, 0),
                patience: WasteLimit::ENDLESS,
            },
        }
    }

    fn generators_found(&self) -> usize {
        self.generators.maps.len()
    }

    /// The least leaf of the tree of one depth, or any leaf if the goal is the group. `None` means
    /// that its patience ran out. The generators that were found are kept.
    pub(crate) fn run(
        &mut self,
        root: &Partition,
        depth: usize,
        goal: SearchGoal,
        patience: WasteLimit,
    ) -> Result<Option<Leaf>> {
        self.depth = depth;
        if depth == 0 {
            return self.try_subtree(root, goal, None, patience);
        }
        let mut root = root.clone();
        root.deepen(depth, self.subject, &mut self.budget)?;
        self.try_subtree(&root, goal, None, patience)
    }

    fn try_subtree(
        &mut self,
        node: &Partition,
        goal: SearchGoal,
        best: Option<Leaf>,
        patience: WasteLimit,
    ) -> Result<Option<Leaf>> {
        let attempt =
            SubtreeSearch { goal, best, start: (self.waste, self.generators_found()), patience };
        let outer = std::mem::replace(&mut self.attempt, attempt);
        let lengths = (self.steps.len(), self.traces.len());
        let outcome = self.visit(node);
        self.steps.truncate(lengths.0);
        self.traces.truncate(lengths.1);
        let best = std::mem::replace(&mut self.attempt, outer).best;
        match outcome {
            Ok(_) => Ok(best),
            Err(Stop::Impatience) => Ok(None),
            Err(Stop::Error(error)) => Err(error),
        }
    }

    /// Returns the number of steps to the node at which the search goes on, if it is a higher one.
    fn visit(&mut self, node: &Partition) -> Result<Option<usize>, Stop> {
        let Some(cell) = node.target() else { return self.visit_leaf(node) };
        let mut done = Orbits::new(&self.generators, cell.len());
        let (mut generators_seen, waste_before) = (0, self.waste);
        let (mut next_probe, mut losers) = (32 * (node.len() as u64 + 64), Losers::new());
        for position in scattered(cell.len()).map(|offset| cell.start + offset) {
            let step = FixedVector { id: node.id(position), cell_size: cell.len() };
            if done.contains(step.id) {
                continue;
            }
            match self.visit_child(node, position, step, &mut losers)? {
                Some(level) if level < self.steps.len() => return Ok(Some(level)),
                _ => done.insert(step.id),
            }
            // A subtree that matches no leaf never shows its own symmetry, unless it is asked.
            let wasted = self.waste - waste_before;
            if wasted > next_probe
                && !done.is_whole_cell()
                && self.shared_steps() < self.steps.len()
            {
                let is_known = self
                    .try_subtree(node, SearchGoal::Group, None, WasteLimit::fixed(wasted / 2))?
                    .is_some();
                next_probe = if is_known { u64::MAX } else { 4 * wasted };
            }
            for generator in generators_seen..self.generators_found() {
                let ids = self.steps.iter().rev().map(|step| step.id);
                if self.generators.count_fixed(generator, ids)? == self.steps.len() {
                    done.use_generator(generator);
                }
            }
            generators_seen = self.generators_found();
            done.close(&self.generators, &mut self.budget)?;
            if done.is_whole_cell() {
                break;
            }
        }
        Ok(None)
    }

    fn visit_child(
        &mut self,
        node: &Partition,
        position: usize,
        step: FixedVector,
        losers: &mut Losers,
    ) -> Result<Option<usize>, Stop> {
        let (start, traces) = (self.budget.spent(), self.traces.len());
        limits::check_words(self.subject.words_to_refine(node.len()))?;
        let mut child = node.fixing(position, self.subject, &mut self.budget)?;
        let mut is_hopeful = self.note(&child);
        if is_hopeful {
            child.refine(self.subject, &mut self.budget)?;
            if self.is_sharp {
                child.sharpen(self.subject, &mut self.budget)?;
            }
            is_hopeful = self.note(&child);
        }
        if is_hopeful && self.depth > 0 {
            child.deepen(self.depth, self.subject, &mut self.budget)?;
            is_hopeful = self.note(&child);
        }
        let mut level = None;
        if is_hopeful {
            self.steps.push(step);
            level = self.visit(&child)?;
            self.steps.pop();
        } else {
            if step.cell_size >= LEAST_FOR_PAIRS && self.traces.len() > traces + 1 {
                self.compare_losers(step, child, self.budget.spent() - start, losers)?;
            }
            self.count_as_waste(start)?;
        }
        self.traces.truncate(traces);
        Ok(level)
    }

    /// Among many orbits, two children meet each other long before one meets the best.
    fn compare_losers(
        &mut self,
        step: FixedVector,
        child: Partition,
        cost: u64,
        losers: &mut Losers,
    ) -> Result<()> {
        const MOST: usize = 256;
        const LARGEST: usize = 1 << 14;
        let Some(earlier) = losers.get_mut(&child.trace) else {
            if losers.len() < MOST && child.len() <= LARGEST {
                losers.insert(child.trace, Some((step, child)));
            }
            return Ok(());
        };
        let Some(earlier) = earlier.take() else { return Ok(()) };
        let mut leaf = None;
        for (step, node) in [earlier, (step, child)] {
            self.steps.push(step);
            leaf = self.try_subtree(&node, SearchGoal::Group, leaf, WasteLimit::fixed(cost))?;
            self.steps.pop();
        }
        Ok(())
    }

    /// Records the trace of a node, and says whether a leaf below it could still matter.
    fn note(&mut self, node: &Partition) -> bool {
        self.traces.push(node.trace);
        let Some(best) = &self.attempt.best else { return true };
        let rival = &best.traces[..self.traces.len().min(best.traces.len())];
        match self.traces[..].cmp(rival) {
            Ordering::Less => self.attempt.goal != SearchGoal::Group,
            ordering => ordering.is_eq(),
        }
    }

    fn visit_leaf(&mut self, node: &Partition) -> Result<Option<usize>, Stop> {
        let start = self.budget.spent();
        self.budget.spend((self.subject.form.rank() as u64).pow(3) / 8 + 256)?;
        limits::check_words(6 * self.subject.form.rank().pow(2))?;
        let leaf = Leaf::of(node, self.subject, &self.steps, &self.traces)?;
        match self.attempt.best.as_ref().map(|best| (leaf.compare(best), best)) {
            None => self.attempt.best = Some(leaf),
            Some((Ordering::Equal, best)) => {
                self.generators.push(best.map_to(&leaf)?);
                // All that lies past the fork is the image of what has been searched.
                return Ok(Some(self.shared_steps()));
            }
            Some((ordering, _)) => {
                if ordering.is_lt() && self.attempt.goal != SearchGoal::Group {
                    self.attempt.best = Some(leaf);
                }
                self.count_as_waste(start)?;
            }
        }
        Ok(None)
    }

    fn count_as_waste(&mut self, start: u64) -> Result<(), Stop> {
        self.waste += self.budget.spent() - start;
        let SubtreeSearch { start: (waste, generators), patience, .. } = self.attempt;
        let is_symmetric = self.generators_found() > generators;
        let allowed = if is_symmetric { patience.with_symmetry } else { patience.at_first };
        if self.waste - waste > allowed { Err(Stop::Impatience) } else { Ok(()) }
    }

    /// How far the way to the present node is the way to the best leaf.
    fn shared_steps(&self) -> usize {
        let best = self.attempt.best.iter().flat_map(|best| &best.steps);
        best.zip(&self.steps).take_while(|(a, b)| a.id == b.id).count()
    }

    /// The order of the group as a product of orbit lengths, and the places of the generators that
    /// are needed for it, given the leaf of a search that ran to its end.
    pub(crate) fn stabiliser_chain(&mut self, leaf: &Leaf) -> Result<(Integer, Vec<usize>)> {
        let generators = &self.generators;
        let steps_fixed =
            |generator| generators.count_fixed(generator, leaf.steps.iter().map(|step| step.id));
        let levels: Vec<usize> =
            (0..generators.maps.len()).map(steps_fixed).collect::<Result<_>>()?;
        let (mut order, mut needed) = (Integer::from(1), Vec::new());
        for (level, step) in leaf.steps.iter().enumerate().rev() {
            let mut orbit = Orbits::new(generators, step.cell_size);
            orbit.insert(step.id);
            needed.iter().for_each(|&generator| orbit.use_generator(generator));
            let mut spare: Vec<usize> =
                (0..levels.len()).filter(|&g| levels[g] >= level && !needed.contains(&g)).collect();
            while let Some(place) = orbit.last_to_leave(generators, &spare)? {
                needed.push(spare[place]);
                orbit.use_generator(spare.remove(place));
                orbit.close(generators, &mut self.budget)?;
            }
            order *= orbit.len();
        }
        Ok((order, needed))
    }

    pub(crate) fn into_generators(self, wanted: &[usize]) -> Vec<WordRows> {
        let maps = self.generators.maps.into_iter().enumerate();
        maps.filter(|(place, _)| wanted.contains(place)).map(|(_, map)| map).collect()
    }
}

/// The numbers below `count`, in an order that meets large orbits early.
fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let stride =
        (count * 5 / 8..).find(|&stride| gcd(stride as u64, count as u64) == 1).unwrap_or(1);
    (0..count).scan(0, move |offset, _| {
        *offset = (*offset + stride) % count;
        Some(*offset)
    })
}
