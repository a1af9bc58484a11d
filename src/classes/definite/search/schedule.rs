//! Which class to step from next, and along what kind of line.
//!
//! Three things guide the choice. A new class has neighbours that nobody has seen. The missing
//! classes are like those that have seldom been met, so what led to one of these may lead to them.
//! And each missing class has at least 1/(missing mass) automorphisms, so that its best neighbours
//! have large groups too.

use std::collections::VecDeque;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::lines::LineKind;
use crate::arith::Prime;
use crate::classes::definite::small_field::SmallField;
use crate::symbol::Genus;

/// How many steps start from each class as soon as it is found.
const FIRST_VISITS: usize = 2;

/// How many of the last good steps are imitated, and in what share of all steps.
const REMEMBERED: usize = 256;
const IMITATED: f64 = 0.7;

/// The share of the imitations that take another kind of line.
const VARIED: f64 = 0.2;

/// The share of the other steps that take a uniform line.
const UNIFORM: f64 = 0.1;

/// By how many bits the orders of the groups of neighbours commonly differ.
const REACH: u32 = 8;

/// One step from a known class.
#[derive(Clone, Copy, Debug)]
pub(in crate::classes::definite) struct NeighbourStep {
    pub(in crate::classes::definite) source: usize,
    /// Without one, the line is uniform at a random prime, and can lead to any class at all.
    pub(in crate::classes::definite) kind: Option<LineKind>,
    pub(in crate::classes::definite) seed: u64,
}

/// A step that led to a new class, or to one that has seldom been met.
#[derive(Clone, Copy, Debug)]
struct GoodStep {
    visit: NeighbourStep,
    target: usize,
}

#[derive(Debug)]
pub(in crate::classes::definite) struct Schedule {
    fields: Vec<SmallField>,
    /// The *band* of each class: the number of bits in the order of its group.
    bands: Vec<u32>,
    by_band: Vec<Vec<usize>>,
    unvisited: VecDeque<usize>,
    /// How many steps have led to each class.
    meetings: Vec<u16>,
    good_steps: VecDeque<GoodStep>,
    rng: ChaCha8Rng,
}

impl Schedule {
    pub(in crate::classes::definite) fn new(genus: &Genus) -> Self {
        // A prime of the determinant serves too, if the unimodular constituent is isotropic.
        let primes = (2..=SmallField::LARGEST_PRIME).filter(|&number| {
            let prime = Prime::from_word(number.into());
            prime.is_some_and(|prime| genus.local_symbol(&prime).constituents()[0].rank >= 3)
        });
        Self {
            fields: primes.take(4).map(SmallField::new).collect(),
            bands: Vec::new(),
            by_band: Vec::new(),
            unvisited: VecDeque::new(),
            meetings: Vec::new(),
            good_steps: VecDeque::new(),
            rng: ChaCha8Rng::seed_from_u64(0),
        }
    }

    /// Takes in the next class, with the bits in the order of its group and the step that found it.
    pub(in crate::classes::definite) fn add_class(
        &mut self,
        band: u32,
        found_by: Option<NeighbourStep>,
    ) {
        let index = self.bands.len();
        self.bands.push(band);
        self.by_band.resize(self.by_band.len().max(band as usize + 1), Vec::new());
        self.by_band[band as usize].push(index);
        self.unvisited.extend(std::iter::repeat_n(index, FIRST_VISITS));
        self.meetings.push(1);
        if let Some(visit) = found_by {
            self.remember(GoodStep { visit, target: index });
        }
    }

    /// Takes in a step that led to another known class. The chance to be imitated falls with the
    /// cube of the number of such steps, so that the common classes have no say.
    pub(in crate::classes::definite) fn add_meeting(
        &mut self,
        target: usize,
        visit: NeighbourStep,
        least_band: u32,
    ) {
        let meetings = self.meetings[target].saturating_add(1);
        self.meetings[target] = meetings;
        if self.bands[target] >= least_band
            && self.rng.random_range(0..u64::from(meetings).pow(3)) < 8
        {
            self.remember(GoodStep { visit, target });
        }
    }

    fn remember(&mut self, step: GoodStep) {
        self.good_steps.push_back(step);
        if self.good_steps.len() > REMEMBERED {
            self.good_steps.pop_front();
        }
    }

    /// The next step, if each missing group has an order of `least_band` bits or more.
    pub(in crate::classes::definite) fn next(&mut self, least_band: u32) -> NeighbourStep {
        let remembered = self.rng.random_range(0..self.good_steps.len().max(1) as u32);
        let model = self
            .good_steps
            .get(remembered as usize)
            .copied()
            .filter(|_| self.rng.random_bool(IMITATED));
        let kind = match model.filter(|_| !self.rng.random_bool(VARIED)) {
            Some(model) => model.visit.kind,
            None => self.any_kind(),
        };
        let source = match (self.unvisited.pop_back(), model) {
            (Some(new), _) => new,
            (None, Some(model)) => self.class_like(model),
            (None, None) => self.promising_class(least_band),
        };
        NeighbourStep { source, kind, seed: self.rng.random() }
    }

    /// One end of a step, or a class with about the group of its start.
    fn class_like(&mut self, GoodStep { visit, target }: GoodStep) -> usize {
        let band = self.bands[visit.source];
        match self.rng.random_range(0..4_u32) {
            0 | 1 => target,
            2 => visit.source,
            _ => self.class_among(band.saturating_sub(1), band + 1),
        }
    }

    fn any_kind(&mut self) -> Option<LineKind> {
        let rng = &mut self.rng;
        let field = self.fields.iter().find(|_| rng.random()).or(self.fields.first());
        let kind = LineKind {
            field: *field?,
            on_walls: *[0.0, 0.3, 0.6, 0.8, 0.9].choose(rng)?,
            fixed: *[0.0, 0.3, 0.6, 1.0].choose(rng)?,
            avoids_small_eigenspaces: rng.random_bool(0.7),
        };
        (!rng.random_bool(UNIFORM)).then_some(kind)
    }

    /// Mostly one whose group is not far below the bound. The few classes with far larger groups
    /// would then seldom be drawn, so they get a share of their own, and none is ruled out.
    fn promising_class(&mut self, least_band: u32) -> usize {
        let top = self.by_band.len() as u32 - 1;
        let near = least_band.min(top).saturating_sub(self.rng.random_range(0..=REACH));
        let lowest = match self.rng.random_range(0..32_u32) {
            0 => 0,
            1..=5 => self.rng.random_range(near..=top),
            _ => near,
        };
        let highest = if self.rng.random_ratio(1, 3) { lowest + REACH } else { top };
        self.class_among(lowest, highest)
    }

    /// A uniform class in these bands, or else above them.
    fn class_among(&mut self, lowest: u32, highest: u32) -> usize {
        let bands = &self.by_band[lowest as usize..];
        let count: usize = bands.iter().take((highest - lowest + 1) as usize).map(Vec::len).sum();
        let mut place = self.rng.random_range(0..count.max(1) as u64) as usize;
        for band in bands {
            match band.get(place) {
                Some(&index) => return index,
                None => place -= band.len(),
            }
        }
        0
    }
}
