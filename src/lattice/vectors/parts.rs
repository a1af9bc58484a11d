//! Parting a long enumeration among the cores, and telling how far it is.
//!
//! Every part walks the top of the tree, and goes below the nodes of one level that hash to it.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::reduce::tree::size;
use crate::support::{Budget, parallel};

/// A smaller tree is walked whole, in some milliseconds.
const LEAST_NODES: f64 = (1 << 20) as f64;
const MOST_PARTS: f64 = 1024.0;

/// Subtrees differ much in size, so each part gets many.
const SUBTREES_FOR_A_PART: f64 = 32.0;

type Report = Arc<dyn Fn(f64) + Send + Sync>;

thread_local! {
    static REPORT: RefCell<Option<Report>> = const { RefCell::new(None) };
}

/// Does `work`, and tells `report` the share that is done of each long enumeration in it.
///
/// The share rises to 1, and starts again with the next enumeration. `report` may be called on any
/// thread that helps.
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let form = Genus::parse("II_(32, 0)")?.sample_form_with_seed(1)?;
/// let report = |share: f64| eprintln!("{:.0}%", 100.0 * share);
/// let series = lattice::with_progress(report, || lattice::theta_series(&form, 4))?;
/// assert_eq!(series[4], 146_880 + 216 * series[2]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
pub fn with_progress<T>(
    report: impl Fn(f64) + Send + Sync + 'static,
    work: impl FnOnce() -> T,
) -> T {
    struct FormerReport(Option<Report>);

    impl Drop for FormerReport {
        fn drop(&mut self) {
            REPORT.set(self.0.take());
        }
    }

    let _former = FormerReport(REPORT.replace(Some(Arc::new(report))));
    work()
}

pub(super) struct TreePart<'a> {
    /// The steps of all parts count together.
    pub(super) budget: &'a Mutex<Budget>,
    index: usize,
    division: Option<&'a Division>,
}

struct Division {
    count: usize,
    level: usize,
    /// The parts after this one are not needed.
    last_wanted: AtomicUsize,
}

impl<'a> TreePart<'a> {
    pub(super) fn whole(budget: &'a Mutex<Budget>) -> Self {
        Self { budget, index: 0, division: None }
    }

    pub(super) fn gate(&self) -> Option<usize> {
        self.division.map(|division| division.level)
    }

    /// For a node at the gate.
    pub(super) fn holds(&self, point: &[i64]) -> bool {
        let stir = |hash: u64, &x: &i64| {
            (hash.rotate_left(23) ^ x as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        self.division.is_none_or(|&Division { count, level, .. }| {
            ((point[level..].iter().fold(1, stir) >> 32) * count as u64) >> 32 == self.index as u64
        })
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.division.is_none_or(|division| self.index <= division.last_wanted.load(Relaxed))
    }

    pub(super) fn end_later_parts(&self) {
        if let Some(division) = self.division {
            division.last_wanted.fetch_min(self.index, Relaxed);
        }
    }
}

/// What `walk` makes of each part of the tree with these radii, up to one that ends the search.
pub(super) fn map<T: Send>(
    radii: &[f64],
    budget: &Mutex<Budget>,
    walk: impl Fn(&TreePart<'_>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    // The top is walked once for each part, which costs as the square of their number.
    let nodes = size::nodes(radii);
    let count = (nodes.sqrt() / 256.0).min(MOST_PARTS);
    let level = size::level_with(radii, count * SUBTREES_FOR_A_PART).filter(|&level| level > 0);
    let is_narrow = |&level: &usize| 8.0 * count * size::nodes(&radii[level..]) < nodes / 8.0;
    let Some(level) = level.filter(|level| nodes >= LEAST_NODES && is_narrow(level)) else {
        return Ok(vec![walk(&TreePart::whole(budget))?]);
    };
    let division = Division { count: count as usize, level, last_wanted: usize::MAX.into() };
    let (report, done) = (REPORT.with_borrow(Clone::clone), Mutex::new(0_u32));
    let outcomes = parallel::map((0..division.count).collect(), |index| {
        let part = TreePart { budget, index, division: Some(&division) };
        let outcome = part.is_wanted().then(|| walk(&part).inspect_err(|_| part.end_later_parts()));
        if let (Some(report), Ok(mut done)) = (&report, done.lock()) {
            *done += 1;
            report(f64::from(*done) / division.count as f64);
        }
        outcome
    });
    let wanted = division.last_wanted.into_inner().saturating_add(1);
    outcomes.into_iter().take(wanted).flatten().collect()
}
