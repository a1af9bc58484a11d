//! Steps from known classes, and what they lead to. They change nothing, and so run on any thread.

use std::ops::Range;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::draw::symmetric_line;
use super::field::PrimeField;
use super::form::{InWords, Overflow, triangle_len};
use super::lines::{LineStream, directions};
use super::orbits::LineMaps;
use super::specimen::{Specimen, fetch_ahead};
use super::step::{DyadicType, StepSource};
use super::symmetries::SymmetryList;
use super::table::{ClassTable, Newcomer};
use super::workspace::{Workspace, WorkspacePool};
use crate::arith::word::is_prime;
use crate::classes::definite::search::{AnalysisCost, LineKind, NeighbourStep, RootSystemCosts};
use crate::classes::definite::small_field::SmallField;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::symbol::Genus;

/// The place of a step that the schedule did not choose.
const UNSCHEDULED: usize = usize::MAX;

/// From this rank, some lattices cost far more than the others.
const LEAST_RANK_FOR_COSTS: usize = 17;

/// About the microseconds that a plain step takes.
fn step_work(rank: usize) -> u64 {
    (rank as u64).pow(3).div_ceil(160)
}

/// The classes so far, and all that steps from them need.
#[derive(Debug)]
pub(super) struct KnownClasses {
    pub(super) table: ClassTable,
    /// Empty in rank 3.
    pub(super) symmetries: Vec<SymmetryList>,
    pub(super) costs: RootSystemCosts,
    pub(super) dyadic: DyadicType,
    pub(super) pool: WorkspacePool,
    /// At the primes that the schedule may ask for.
    small_fields: Vec<PrimeField>,
    /// At some odd primes that do not divide the determinant.
    good_fields: Vec<PrimeField>,
    /// The lines drawn since the last new class.
    pub(super) idle: u64,
}

/// What some steps led to. Each is known by its place among them.
#[derive(Default)]
pub(super) struct Harvest {
    pub(super) known: Vec<(usize, usize)>,
    pub(super) new: Vec<(usize, Newcomer)>,
    /// For each newcomer, its form and then an LLL-reduced one.
    triangles: Vec<i32>,
    /// In high rank, each analysis, and whether it gave a newcomer.
    pub(super) costs: Vec<(AnalysisCost, bool)>,
}

impl KnownClasses {
    pub(super) fn new(genus: &Genus, good_primes: &[u64]) -> Self {
        let largest = u64::from(SmallField::LARGEST_PRIME);
        let (rank, field) = (genus.rank(), |p| PrimeField::new(p, largest));
        Self {
            table: ClassTable::new(rank),
            symmetries: Vec::new(),
            costs: RootSystemCosts::new(step_work(rank)),
            dyadic: DyadicType::of(genus),
            pool: WorkspacePool::new(rank),
            small_fields: (2..=largest).filter(|&p| is_prime(p)).map(field).collect(),
            good_fields: good_primes.iter().copied().map(field).collect(),
            idle: 0,
        }
    }

    /// Looks up the forms at some places of a list.
    pub(super) fn look_up(&self, forms: &[GramMatrix], places: &[usize]) -> InWords<Harvest> {
        self.pool.with(|Workspace { specimen, .. }| {
            let mut harvest = Harvest::default();
            for &place in places {
                specimen.take_gram(&forms[place])?;
                harvest.add(&self.table, specimen, place)?;
            }
            Ok(harvest)
        })
    }

    /// Steps from some classes along at least one line of each orbit.
    pub(super) fn visit_all(&self, field: &PrimeField, classes: &[u32]) -> InWords<Harvest> {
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

    pub(super) fn draw(&self, steps: &[NeighbourStep], places: Range<usize>) -> InWords<Harvest> {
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
        fetch_ahead(&self.table, lanes, neighbours.len());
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
    /// Hands out each newcomer after its place, and before its two forms.
    pub(super) fn newcomers(
        &mut self,
        rank: usize,
    ) -> impl Iterator<Item = (usize, Newcomer, [&[i32]; 2])> {
        let length = triangle_len(rank);
        let pairs = self.triangles.chunks_exact(2 * length).map(move |pair| pair.split_at(length));
        self.new.drain(..).zip(pairs).map(|((place, new), forms)| (place, new, forms.into()))
    }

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
