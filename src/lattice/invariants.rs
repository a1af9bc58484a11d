//! The invariants by which tables list a lattice.

use rug::Integer;

use super::group::symmetry::decomposition;
use super::roots::system::{RootSystem, root_system};
use super::vectors::short::{kissing_number, successive_minima, theta_series};
use crate::error::GenError;
use crate::gram::GramMatrix;

const USUAL_TERMS: usize = 10;

/// Past this rank the usual terms would count many millions of vectors.
const LOW_RANK: usize = 12;

/// What `qfgen invariants` prints of a definite form, but for its genus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariants {
    /// The number of vectors at the minimum.
    pub kissing_number: u64,
    /// The first of them is the minimum.
    pub successive_minima: Vec<Integer>,
    /// That of the vectors of norm 1 and 2.
    pub root_system: RootSystem,
    /// The ranks of the indecomposable summands.
    pub summands: Vec<usize>,
    /// The number of vectors of each norm from 0.
    pub theta: Vec<u64>,
}

/// The minima, roots and summands of a form, and some `terms` of its theta series. By default these
/// are 10, but past rank 12 they stop at the minimum.
///
/// ```
/// let found = qfgen::lattice::invariants(&"A2 + A1".parse()?, Some(3))?;
/// assert_eq!((found.kissing_number, found.theta), (8, vec![1, 0, 8]));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`theta_series`] and [`decomposition`].
pub fn invariants(form: &GramMatrix, terms: Option<usize>) -> Result<Invariants, GenError> {
    let minima = successive_minima(form)?;
    let minimum = minima[0].to_usize();
    let terms = terms.unwrap_or(match minimum {
        Some(minimum @ ..USUAL_TERMS) if form.rank() > LOW_RANK => minimum + 1,
        _ => USUAL_TERMS,
    });
    let mut theta = theta_series(form, terms.saturating_sub(1))?;
    theta.truncate(terms);
    let counted = minimum.and_then(|minimum| theta.get(minimum).copied());
    Ok(Invariants {
        kissing_number: counted.map_or_else(|| kissing_number(form), Ok)?,
        successive_minima: minima,
        root_system: root_system(form)?,
        summands: decomposition(form)?.summands.iter().map(GramMatrix::rank).collect(),
        theta,
    })
}
