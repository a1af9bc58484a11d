//! The lattice at hand, and the search for it among the known classes.

use std::sync::OnceLock;

use super::form::{InWords, Overflow, place, to_triangle, triangle_len};
use super::lanes::{FormLanes, LANES};
use super::points::{self, PointFinder};
use super::symmetries::SymmetryList;
use super::table::{ClassTable, Identity, Newcomer};
use super::ternary::ReducedTernary;
use crate::classes::definite::compact::fingerprint;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::{Analysis, Form, LatticeWithGroup, ReducedLattice, SearchGoal};
use crate::support::CompactInt;

/// It has all the room that work on lattices of one rank needs.
#[derive(Debug)]
pub(super) struct Specimen {
    rank: usize,
    invariant: u64,
    ternary: Option<ReducedTernary>,
    /// A lower triangle, on its way to `points`.
    entries: Vec<f64>,
    points: Box<dyn PointFinder>,
    /// Only once its points have not been enough.
    solved: Option<GeneralSolution>,
}

/// A lattice as the general method sees it.
#[derive(Debug)]
struct GeneralSolution {
    key: Form,
    lattice: LatticeWithGroup,
}

impl GeneralSolution {
    fn of(rank: usize, triangle: &[i32]) -> InWords<Self> {
        let form = Form::from_fn(rank, |i, j| CompactInt::Word(triangle[place(i, j)].into()));
        let solve = || -> Result<Self> {
            let analysis = Analysis::of(ReducedLattice::of_positive(form)?)?;
            let lattice = analysis.solve(SearchGoal::CanonicalForm)?;
            Ok(Self { key: lattice.canonical()?.0, lattice })
        };
        solve().map_err(|_| Overflow)
    }
}

/// Brings into the cache the classes of the first forms in some lanes, where that pays for reducing
/// them twice: in rank 3, with a table of some megabytes.
#[inline(always)]
pub(super) fn fetch_ahead(table: &ClassTable, forms: &FormLanes, count: usize) {
    #[inline(never)]
    fn fetch(table: &ClassTable, forms: &FormLanes, count: usize) {
        let mut invariants = [0; LANES];
        for (lane, invariant) in invariants[..count].iter_mut().enumerate() {
            let entries = std::array::from_fn(|place| forms.get(lane, place) as i64);
            *invariant = ReducedTernary::of(entries).map_or(0, |form| form.hash());
        }
        table.fetch_ternary(&invariants[..count]);
    }
    if table.rank == 3 && table.len() > 1 << 17 {
        fetch(table, forms, count);
    }
}

impl Specimen {
    pub(super) fn new(rank: usize) -> Self {
        let (entries, points) = (vec![0.0; triangle_len(rank)], points::finder(rank));
        Self { rank, invariant: 0, ternary: None, entries, points, solved: None }
    }

    /// Takes the lower triangle of a positive definite form, whose entries are exact.
    #[inline(always)]
    pub(super) fn take(&mut self, entry: impl Fn(usize) -> f64) -> InWords<()> {
        if self.rank > 3 {
            return self.take_roots(entry).and_then(|_| self.analyse()).map(drop);
        }
        let reduced = ReducedTernary::of(std::array::from_fn(|place| entry(place) as i64))?;
        self.invariant = reduced.hash();
        self.ternary = Some(reduced);
        Ok(())
    }

    /// Above rank 3, the cheap half of [`take`](Self::take). It returns a hash of the root system.
    #[inline(always)]
    pub(super) fn take_roots(&mut self, entry: impl Fn(usize) -> f64) -> InWords<u64> {
        self.load(entry);
        self.solved = None;
        self.points.find_roots()
    }

    /// The other half. It returns about the microseconds that this lattice costs.
    pub(super) fn analyse(&mut self) -> InWords<u64> {
        self.invariant = match self.points.analyse()? {
            Some(invariant) => invariant,
            None => fingerprint(&self.solved()?.key)[0],
        };
        Ok(self.points.work())
    }

    #[inline(always)]
    fn load(&mut self, entry: impl Fn(usize) -> f64) {
        self.entries.iter_mut().enumerate().for_each(|(place, own)| *own = entry(place));
        self.points.load(&self.entries);
    }

    pub(super) fn take_gram(&mut self, gram: &GramMatrix) -> InWords<()> {
        let triangle = to_triangle(gram)?;
        self.take(|place| triangle[place].into())
    }

    /// The number of its class, if the table has it.
    #[inline(always)]
    pub(super) fn find_in(&mut self, table: &ClassTable) -> InWords<Option<usize>> {
        let Some(own) = &self.ternary else { return self.find_by_frames(table) };
        for class in table.candidates(self.invariant) {
            if *table.ternary(class) == own.triangle {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }

    fn find_by_frames(&mut self, table: &ClassTable) -> InWords<Option<usize>> {
        for class in table.candidates(self.invariant) {
            let Identity { frame, key: stored } = &table.identities[class];
            let is_same = match frame.as_ref().map(|frame| self.points.matches(frame)) {
                Some(Ok(is_same)) => is_same,
                _ => {
                    let key =
                        || GeneralSolution::of(table.rank, table.triangle(class)).map(|x| x.key);
                    let key = (**stored.get_or_init(|| key().into())).as_ref().map_err(|x| *x)?;
                    *key == self.solved()?.key
                }
            };
            if is_same {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }

    fn solved(&mut self) -> InWords<&GeneralSolution> {
        let solved = self.solved.take().map(Ok).unwrap_or_else(|| {
            let mut triangle = Vec::new();
            self.points.append_triangle(&mut triangle);
            GeneralSolution::of(self.rank, &triangle)
        })?;
        Ok(self.solved.insert(solved))
    }

    /// The form that its symmetries are for.
    pub(super) fn append_triangle(&self, entries: &mut Vec<i32>) {
        match &self.ternary {
            Some(reduced) => entries.extend(reduced.triangle),
            None => self.points.append_triangle(entries),
        }
    }

    /// With the order of its group. In rank 3 that needs no symmetries, and none are found.
    pub(super) fn as_newcomer(&mut self) -> InWords<Newcomer> {
        let Some(reduced) = self.ternary else { return self.with_group() };
        let (symmetries, identity) = (SymmetryList::empty(3), Identity::default());
        let (invariant, order) = (self.invariant, reduced.order.into());
        Ok(Newcomer { invariant, order, symmetries, identity })
    }

    fn with_group(&mut self) -> InWords<Newcomer> {
        let (frame, mut key) = (self.points.frame().ok(), OnceLock::new());
        let (order, symmetries) = match frame.as_ref().map(|frame| self.points.group(frame)) {
            Some(Ok(group)) => group,
            _ => {
                let solved = self.solved()?;
                let symmetries = solved.lattice.symmetries().map_err(|_| Overflow)?;
                key = Box::new(Ok(solved.key.clone())).into();
                (solved.lattice.order().to_u128().ok_or(Overflow)?, SymmetryList::of(&symmetries))
            }
        };
        Ok(Newcomer {
            invariant: self.invariant,
            order,
            symmetries,
            identity: Identity { frame, key },
        })
    }

    /// Appends a class on a short basis, and finds automorphisms on that.
    pub(super) fn symmetries_of(
        &mut self,
        triangle: &[i32],
        entries: &mut Vec<i32>,
    ) -> InWords<SymmetryList> {
        self.take_roots(|place| triangle[place].into())?;
        self.analyse()?;
        let symmetries = self.with_group()?.symmetries;
        self.points.append_triangle(entries);
        Ok(symmetries)
    }

    /// The lattice on an LLL-reduced basis.
    pub(super) fn append_reduced(&mut self, entries: &mut Vec<i32>) -> InWords<()> {
        if let Some(ReducedTernary { triangle, .. }) = self.ternary {
            self.load(|place| triangle[place].into());
        }
        self.points.append_reduced(entries)
    }
}
