//! Automorphisms, isometries, the canonical Gram matrix, and the orthogonal decomposition.

use rug::Integer;

use super::analysis::Analysis;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::key_v1::search::SearchGoal;
use crate::lattice::vectors::reduced::ReducedLattice;
use crate::lattice::words::basis::Basis;
use crate::lattice::words::form::Form;
use crate::linalg::Matrix;

/// The version of [`canonical_gram`]. Store it beside any matrix that serves as a key.
///
/// That function will always give these matrices. Another rule would get another function.
pub const CANONICAL_GRAM_VERSION: u32 = 1;

/// The group of the integer matrices U with UᵀGU = G.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Automorphisms {
    /// The number of elements.
    pub order: Integer,
    /// A few matrices that generate it. Which they are may change between versions.
    pub generators: Vec<Matrix>,
}

/// The one Gram matrix that stands for a class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CanonicalGram {
    /// The matrix UᵀGU.
    pub form: GramMatrix,
    /// A matrix U of determinant ±1. It is determined only up to an automorphism.
    pub transform: Matrix,
}

/// A form as an orthogonal sum of forms that are no such sums themselves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Decomposition {
    /// Reduced forms, by increasing rank.
    pub summands: Vec<GramMatrix>,
    /// A matrix U of determinant ±1 for which UᵀGU has the summands along its diagonal.
    pub transform: Matrix,
}

/// The automorphism group, with generators.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let a2 = GramMatrix::parse("[2 1; 1 2]")?;
/// let group = lattice::automorphisms(&a2)?;
/// assert_eq!(group.order, 12);
/// for generator in &group.generators {
///     assert_eq!(a2.transformed(generator)?, a2);
/// }
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors).
pub fn automorphisms(form: &GramMatrix) -> Result<Automorphisms> {
    let solved = Analysis::of(ReducedLattice::of(form)?)?.solve(SearchGoal::Group)?;
    let generators = solved.basis().conjugates(&solved.generators()?)?;
    Ok(Automorphisms { order: solved.order(), generators })
}

/// The number of integer matrices U with UᵀGU = G.
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let e8 = Genus::parse("II_(8, 0)")?.representative()?;
/// assert_eq!(lattice::automorphism_order(&e8)?, 696_729_600);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors).
pub fn automorphism_order(form: &GramMatrix) -> Result<Integer> {
    Ok(Analysis::of(ReducedLattice::of(form)?)?.solve(SearchGoal::Group)?.order())
}

/// A matrix U of determinant ±1 with Uᵀ·`from`·U = `to`, or `None` if there is none.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let (a, b) = (GramMatrix::parse("[2 1; 1 2]")?, GramMatrix::parse("[6 3; 3 2]")?);
/// let transform = lattice::isometry(&a, &b)?.expect("both are A2");
/// assert_eq!(a.transformed(&transform)?, b);
/// assert_eq!(lattice::isometry(&a, &GramMatrix::parse("[1 0; 0 3]")?)?, None);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors), for either form.
pub fn isometry(from: &GramMatrix, to: &GramMatrix) -> Result<Option<Matrix>> {
    let [source, target] = [ReducedLattice::of(to)?, ReducedLattice::of(from)?];
    let outline = |side: &ReducedLattice| {
        (side.rank(), side.multiplier.clone(), side.form.to_gram().determinant())
    };
    if outline(&source) != outline(&target) {
        return Ok(None);
    }
    let transform = if source.form == target.form {
        between(&target.basis, &source.basis)?
    } else {
        let [source, target] = [Analysis::of(source)?, Analysis::of(target)?];
        if source.invariant() != target.invariant() {
            return Ok(None);
        }
        let [source, target] = [canonical(source)?, canonical(target)?];
        if source.0 != target.0 {
            return Ok(None);
        }
        between(&target.1, &source.1)?
    };
    if from.transformed(&transform)? != *to {
        return Err(GenError::Failed { task: "the search for an isometry" });
    }
    Ok(Some(transform))
}

/// The map that takes the second basis to the first.
fn between(images: &Basis, originals: &Basis) -> Result<Matrix> {
    Ok(images.to_matrix().times(&originals.inverse()?))
}

/// A Gram matrix that two forms share exactly when they are isometric.
///
/// It is the same on every machine and in every release, so it can be stored as a key: see
/// [`CANONICAL_GRAM_VERSION`]. It has one block for each indecomposable summand, and entries about
/// as small as those of a reduced form. That of c·G is c times that of G. It has nothing to do with
/// the p-adic forms of [`canonical`](crate::canonical).
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let (a, b) = (GramMatrix::parse("[2 1; 1 2]")?, GramMatrix::parse("[6 3; 3 2]")?);
/// let key = lattice::canonical_gram(&a)?;
/// assert_eq!(key.form, lattice::canonical_gram(&b)?.form);
/// assert_eq!(key.form, a.transformed(&key.transform)?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors).
pub fn canonical_gram(form: &GramMatrix) -> Result<CanonicalGram> {
    let (form, basis) =
        Analysis::of(ReducedLattice::of(form)?)?.solve(SearchGoal::Key)?.canonical()?;
    Ok(CanonicalGram { form: form.to_gram(), transform: basis.to_matrix() })
}

fn canonical(analysis: Analysis) -> Result<(Form, Basis)> {
    analysis.solve(SearchGoal::CanonicalForm)?.canonical()
}

/// The indecomposable summands, which are unique as sublattices.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let form = GramMatrix::parse("[3 1 1; 1 2 0; 1 0 1]")?;
/// let summands = lattice::decomposition(&form)?.summands;
/// assert_eq!(summands.iter().map(GramMatrix::determinant).collect::<Vec<_>>(), [1, 3]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`](crate::lattice::short_vectors).
pub fn decomposition(form: &GramMatrix) -> Result<Decomposition> {
    let analysis = Analysis::of(ReducedLattice::of(form)?)?;
    let mut parts: Vec<&ReducedLattice> =
        analysis.summands().iter().map(|part| &part.lattice).collect();
    parts.sort_by_cached_key(|part| (part.rank(), part.form.entry(0, 0).times(&part.scale())));
    let summand = |part: &&ReducedLattice| part.form.clone().scaled(&part.multiplier).to_gram();
    Ok(Decomposition {
        summands: parts.iter().map(summand).collect(),
        transform: Basis::join(form.rank(), parts.iter().map(|part| &part.basis)).to_matrix(),
    })
}
