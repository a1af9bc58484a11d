//! The search for the classes of a primitive positive genus, in words.
//!
//! Where a class has few lines at the least good prime, all are visited, and the classes with large
//! groups go first, since the rare classes lie near them. Otherwise, and to reach other spinor
//! genera, lines are drawn. The steps of a round are chosen first and merged in order, so the
//! threads do not affect the list.

use std::collections::VecDeque;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::draw::symmetric_line;
use super::field::PrimeField;
use super::form::{InWords, Overflow, require, to_gram, triangle_len};
use super::lanes::LANES;
use super::lines::{LineStream, directions};
use super::orbits::LineMaps;
use super::specimen::Specimen;
use super::step::{DyadicType, StepSource};
use super::symmetries::SymmetryList;
use super::table::{ClassTable, Newcomer};
use super::workspace::{Workspace, WorkspacePool};
use crate::arith::word::is_prime;
use crate::classes::definite::class::Class;
use crate::classes::definite::search::{
    AnalysisCost, LineKind, NeighbourStep, RootSystemCosts, Schedule,
};
use crate::classes::definite::small_field::SmallField;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::support::parallel;
use crate::symbol::Genus;

/// Every prime that lines are drawn at is below this.
const PRIME_BOUND: u64 = 1 << 10;

/// With more directions at a prime, drawing lines is faster than visiting all.
const FEW_LINES: u64 = 64;

/// The place of a step that the schedule did not choose.
const UNSCHEDULED: usize = usize::MAX;

/// After so many drawn lines without a new class, and so many for each class, the general search
/// takes over. By then its start costs less than has been spent.
const PATIENCE: (u64, u64) = (1 << 15, 64);

/// From this rank, some lattices cost far more than the others.
const LEAST_RANK_FOR_COSTS: usize = 17;

/// About the microseconds that a plain step takes.
fn step_work(rank: usize) -> u64 {
    (rank as u64).pow(3).div_ceil(160)
}

#[derive(Debug)]
pub(in crate::classes::definite) struct WordSearch {
    table: ClassTable,
    /// Empty in rank 3.
    symmetries: Vec<SymmetryList>,
    dyadic: DyadicType,
    pool: WorkspacePool,
    /// The prime at which all lines are visited, if they are few.
    full_field: Option<PrimeField>,
    /// The classes whose lines there are still to be visited, by the bits in their orders.
    unvisited: Vec<VecDeque<u32>>,
    schedule: Schedule,
    costs: RootSystemCosts,
    /// At the primes that the schedule may ask for.
    small_fields: Vec<PrimeField>,
    /// At the first odd primes that do not divide the determinant.
    good_fields: Vec<PrimeField>,
    /// The lines drawn since the last new class.
    idle: u64,
    /// The classes of the last round that have not been handed out: orders, and reduced forms.
    found: (VecDeque<u128>, VecDeque<i32>),
}

/// What some steps led to. Each is known by its place among them.
#[derive(Default)]
struct Harvest {
    known: Vec<(usize, usize)>,
    new: Vec<(usize, Newcomer)>,
    /// For each newcomer, its form and then an LLL-reduced one.
    triangles: Vec<i32>,
    /// In high rank, each analysis, and whether it gave a newcomer.
    costs: Vec<(AnalysisCost, bool)>,
}

impl WordSearch {
    pub(in crate::classes::definite) fn new(genus: &Genus) -> Self {
        let (rank, dyadic, determinant) =
            (genus.rank(), DyadicType::of(genus), genus.determinant());
        let is_good = |&p: &u64| is_prime(p) && !determinant.is_divisible_u(p as u32);
        let good_primes: Vec<u64> = (3..PRIME_BOUND).filter(is_good).take(32).collect();
        let two = (genus.is_even() && !determinant.is_divisible_2pow(2)).then_some(2);
        let has_few_lines = |&p: &u64| rank == 3 || directions(rank, p) <= FEW_LINES;
        let full_prime = two.or(good_primes.first().copied()).filter(has_few_lines);
        let field = |p| PrimeField::new(p, SmallField::LARGEST_PRIME.into());
        Self {
            table: ClassTable::new(rank),
            symmetries: Vec::new(),
            dyadic,
            pool: WorkspacePool::new(rank),
            full_field: full_prime.map(|p| PrimeField::new(p, p)),
            unvisited: vec![VecDeque::new(); u128::BITS as usize + 1],
            schedule: Schedule::new(genus),
            costs: RootSystemCosts::new(step_work(rank)),
            small_fields: (2..=SmallField::LARGEST_PRIME.into())
                .filter(|&p| is_prime(p))
                .map(field)
                .collect(),
            good_fields: good_primes.into_iter().map(field).collect(),
            idle: 0,
            found: Default::default(),
        }
    }

    /// The forms of the classes so far, in the order in which they came.
    pub(in crate::classes::definite) fn forms(&self) -> impl Iterator<Item = GramMatrix> {
        (0..self.table.len()).map(|class| to_gram(self.table.rank, self.table.triangle(class)))
    }

    /// Takes in forms of the genus, and gives the order of the group of each that is a new class.
    /// Those classes come again from [`pop`](Self::pop).
    pub(in crate::classes::definite) fn add_known(
        &mut self,
        forms: &[GramMatrix],
    ) -> InWords<Vec<Option<u128>>> {
        const TASK: usize = 32;
        let mut orders = vec![None; forms.len()];
        let mut waiting: Vec<usize> = (0..forms.len()).collect();
        // A form that shares its invariant with one before it waits until that is in the table.
        while !waiting.is_empty() {
            let analyse = |places: &[usize]| {
                self.pool.with(|Workspace { specimen, .. }| {
                    let mut harvest = Harvest::default();
                    for &place in places {
                        specimen.take_gram(&forms[place])?;
                        harvest.add(&self.table, specimen, place)?;
                    }
                    Ok(harvest)
                })
            };
            let harvests = parallel::map(waiting.chunks(TASK).collect(), analyse);
            let first = self.table.len();
            waiting.clear();
            for Harvest { new, triangles, .. } in
                harvests.into_iter().collect::<InWords<Vec<_>>>()?
            {
                for ((place, new), forms) in new.into_iter().zip(self.pairs(&triangles)) {
                    let order = new.order;
                    match self.merge(first, new, forms, None)? {
                        true => orders[place] = Some(order),
                        false => waiting.push(place),
                    }
                }
            }
        }
        Ok(orders)
    }

    /// How many classes wait to be handed out.
    pub(in crate::classes::definite) fn ready(&self) -> usize {
        self.found.0.len()
    }

    pub(in crate::classes::definite) fn pop(&mut self) -> Option<Class> {
        let (order, length) = (self.found.0.pop_front()?, triangle_len(self.table.rank));
        let form = to_gram(self.table.rank, self.found.1.make_contiguous());
        self.found.1.drain(..length);
        Some(Class { form, automorphisms: order.into() })
    }

    /// Takes some steps, if each missing group has an order of `least_band` bits or more.
    pub(in crate::classes::definite) fn run_round(&mut self, least_band: u32) -> InWords<()> {
        let (first, rank) = (self.table.len(), self.table.rank);
        let (mut sources, mut steps) = (Vec::new(), Vec::new());
        let harvests = match &self.full_field {
            Some(field) if self.unvisited.iter().any(|band| !band.is_empty()) => {
                // A task takes some tens of microseconds at least.
                let lines = directions(rank, field.prime as u64) as usize;
                let task = (if rank == 3 { 1024_usize } else { 128 }).div_ceil(lines);
                let count = (first / if rank == 3 { 2 } else { 8 }).clamp(1, 64 * task);
                for band in self.unvisited.iter_mut().rev() {
                    sources.extend(band.drain(..band.len().min(count - sources.len())));
                }
                parallel::map(sources.chunks(task).collect(), |part| self.visit_all(field, part))
            }
            _ => {
                require(self.idle < PATIENCE.0 + PATIENCE.1 * first as u64)?;
                // Short rounds follow up a find sooner, and long ones keep more threads busy.
                let size = (first as u64 / 2).max(self.idle / 4).clamp(4, 256);
                let count = size.max(first as u64 / 8).min(2048);
                steps.extend((0..count).map(|_| self.schedule.next(least_band)));
                self.idle += count;
                self.costs.add_steps(count);
                let tasks = parallel::pieces(0..steps.len(), LANES).collect();
                parallel::map(tasks, |places| self.draw(&steps, places))
            }
        };
        for Harvest { known, new, triangles, costs } in
            harvests.into_iter().collect::<InWords<Vec<_>>>()?
        {
            for (cost, is_new) in costs {
                if is_new { self.costs.add_class(cost) } else { self.costs.add_failure(cost) }
            }
            for (place, class) in known {
                if let Some(&step) = steps.get(place).filter(|step| step.source != class) {
                    self.schedule.add_meeting(class, step, least_band);
                }
            }
            for ((place, new), forms) in new.into_iter().zip(self.pairs(&triangles)) {
                self.merge(first, new, forms, steps.get(place).copied())?;
            }
        }
        Ok(())
    }

    fn pairs<'a>(
        &self,
        triangles: &'a [i32],
    ) -> impl Iterator<Item = (&'a [i32], &'a [i32])> + use<'a> {
        let length = triangle_len(self.table.rank);
        triangles.chunks_exact(2 * length).map(move |pair| pair.split_at(length))
    }

    /// Leaves out a newcomer, and returns false, if a class from `first` on may be the same.
    fn merge(
        &mut self,
        first: usize,
        new: Newcomer,
        (triangle, reduced): (&[i32], &[i32]),
        found_by: Option<NeighbourStep>,
    ) -> InWords<bool> {
        if self.table.may_have(first, &new, triangle) {
            return Ok(false);
        }
        let (class, order) = (self.table.len(), new.order);
        let (symmetries, band) = (self.table.insert(new, triangle)?, order.ilog2() + 1);
        self.symmetries.extend((self.table.rank > 3).then_some(symmetries));
        if self.full_field.is_some() {
            self.unvisited[band as usize].push_back(class as u32);
        }
        self.schedule.add_class(band, found_by);
        self.found.0.push_back(order);
        self.found.1.extend(reduced);
        self.idle = 0;
        Ok(true)
    }

    /// Steps from some classes along at least one line of each orbit.
    fn visit_all(&self, field: &PrimeField, classes: &[u32]) -> InWords<Harvest> {
        let (rank, mut harvest, mut maps) =
            (self.table.rank, Harvest::default(), LineMaps::default());
        let all = directions(rank, field.prime as u64);
        self.pool.with(|workspace| {
            for &class in classes {
                let form = self.table.form(class as usize);
                if let Some(symmetries) = self.symmetries.get(class as usize) {
                    maps.set_generators(symmetries);
                }
                let lines = LineStream::new(field, rank, |i, j| form.entry(i, j).into());
                let source = StepSource::new(form, field, self.dyadic);
                lines.try_for_each(rank, 0..all, |line| {
                    if maps.orbit_size(rank, field, line).is_some()
                        && workspace.queue.push(&source, (line, 0), (UNSCHEDULED, 1))?
                    {
                        self.classify(workspace, &mut harvest)?;
                    }
                    Ok(())
                })?;
            }
            self.classify(workspace, &mut harvest)
        })?;
        Ok(harvest)
    }

    fn draw(&self, steps: &[NeighbourStep], places: std::ops::Range<usize>) -> InWords<Harvest> {
        let (rank, mut harvest) = (self.table.rank, Harvest::default());
        let none = SymmetryList::empty(rank);
        let rng = &mut ChaCha8Rng::seed_from_u64(steps[places.start].seed);
        self.pool.with(|workspace| {
            for place in places {
                let NeighbourStep { source: class, kind, .. } = steps[place];
                let field = self.field_for(kind, rng).ok_or(Overflow)?;
                let form = self.table.form(class);
                let symmetries = self.symmetries.get(class).unwrap_or(&none);
                let Some(line) = symmetric_line((form, symmetries), (field, kind), rng) else {
                    continue;
                };
                let source = StepSource::new(form, field, self.dyadic);
                if workspace.queue.push(&source, (&line, rng.random_range(0..2)), (place, 1))? {
                    self.classify(workspace, &mut harvest)?;
                }
            }
            self.classify(workspace, &mut harvest)
        })?;
        Ok(harvest)
    }

    /// A uniform line is taken at a random good prime. Larger ones cost more, and join in while
    /// nothing is found, since a spinor genus may be missing.
    fn field_for(&self, kind: Option<LineKind>, rng: &mut ChaCha8Rng) -> Option<&PrimeField> {
        match kind {
            Some(kind) => self.small_fields.iter().find(|x| x.prime == i64::from(kind.field.prime)),
            None => {
                let reach = self
                    .good_fields
                    .len()
                    .min(2 + (8 * self.idle as usize) / (self.table.len() + 64));
                self.good_fields[..reach].choose(rng)
            }
        }
    }

    /// Empties the queue into a harvest.
    #[inline(never)]
    fn classify(&self, workspace: &mut Workspace, harvest: &mut Harvest) -> InWords<()> {
        let (rank, (lanes, neighbours)) = (self.table.rank, workspace.queue.drain());
        for (lane, (place, _)) in neighbours {
            interrupt::tally(rank.pow(3));
            let (specimen, entry) = (&mut workspace.specimen, |at| lanes.get(lane, at));
            if rank < LEAST_RANK_FOR_COSTS {
                specimen.take(entry)?;
                harvest.add(&self.table, specimen, place)?;
                continue;
            }
            let (roots, newcomers) = (specimen.take_roots(entry)?, harvest.new.len());
            if self.costs.is_promising(roots) {
                let work = step_work(rank) + specimen.analyse()?;
                harvest.add(&self.table, specimen, place)?;
                harvest.costs.push((AnalysisCost { roots, work }, harvest.new.len() > newcomers));
            }
        }
        Ok(())
    }
}

impl Harvest {
    #[inline(always)]
    fn add(&mut self, table: &ClassTable, specimen: &mut Specimen, place: usize) -> InWords<()> {
        if let Some(class) = specimen.find_in(table)? {
            self.known.extend((place != UNSCHEDULED).then_some((place, class)));
            return Ok(());
        }
        self.new.push((place, specimen.as_newcomer()?));
        specimen.append_triangle(&mut self.triangles);
        specimen.append_reduced(&mut self.triangles)
    }
}
