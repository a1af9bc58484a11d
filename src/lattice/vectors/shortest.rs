//! The minimum of a form, and one vector that shows it.

use rug::Integer;

use super::enumerate::{Enumerator, VectorQuery};
use super::reduced::ReducedLattice;
use super::short::ShortVector;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::words::vector::{WordRows, to_integers};
use crate::limits;
use crate::reduce::SearchAim;
use crate::support::CompactInt;

/// A vector x ≠ 0 with the least |Q(x)|. That none is shorter is proved.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let form = GramMatrix::parse("[5 4; 4 5]")?;
/// let shortest = lattice::shortest_vector(&form)?;
/// assert_eq!((form.evaluate(&shortest.coordinates)?, shortest.norm), (2.into(), 2.into()));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`], [`GenError::Indefinite`], or [`GenError::Limit`] past
/// [`limits::PROOF_STEPS`].
pub fn shortest_vector(form: &GramMatrix) -> Result<ShortVector> {
    let lattice = ReducedLattice::of(form)?;
    let mut shortest = lattice.lifted(lattice.shortest_in_basis());
    for mut summand in lattice.into_blocks()? {
        let bound = summand.bound_below(&shortest.norm);
        shortest = summand.search(bound, false)?.map_or(shortest, |found| summand.lifted(found));
    }
    Ok(shortest)
}

/// The least |Q(x)| with x ≠ 0.
///
/// ```
/// use qfgen::lattice;
///
/// assert_eq!(lattice::minimum(&"[5 4; 4 5]".parse()?)?, 2); // at (1, −1)
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`shortest_vector`].
pub fn minimum(form: &GramMatrix) -> Result<Integer> {
    Ok(shortest_vector(form)?.norm)
}

/// Some x ≠ 0 with |Q(x)| < `norm`, or `None` if the minimum is proved to be at least that. Either
/// answer can be far cheaper than the [`minimum`].
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let form = Genus::parse("II_(64, 0)")?.sample_form_with_seed(1)?;
/// assert_eq!(lattice::vector_below(&form, 4)?, None); // it has no roots
/// assert!(lattice::vector_below(&form, 8)?.is_some_and(|vector| vector.norm < 8));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`shortest_vector`].
pub fn vector_below(form: &GramMatrix, norm: impl Into<Integer>) -> Result<Option<ShortVector>> {
    let (norm, lattice) = (norm.into(), ReducedLattice::of(form)?);
    let in_basis = lattice.lifted(lattice.shortest_in_basis());
    if in_basis.norm < norm {
        return Ok(Some(in_basis));
    }
    for mut summand in lattice.into_blocks()? {
        if let Some(found) = summand.search(summand.bound_below(&norm), true)? {
            return Ok(Some(summand.lifted(found)));
        }
    }
    Ok(None)
}

/// A norm of the reduced form, and a vector on its basis.
type Found = (CompactInt, Vec<i64>);

impl ReducedLattice {
    /// Whether there is a vector below a norm, if about so many steps can tell.
    pub(crate) fn has_vector_below(&mut self, norm: &Integer, steps: u64) -> Result<Option<bool>> {
        let bound = self.bound_below(norm);
        if self.shortest_in_basis().0 > bound {
            self.prepare(bound.approximately(), SearchAim::Any, limits::PROOF_STEPS, steps)?;
        }
        if self.shortest_in_basis().0 <= bound {
            return Ok(Some(true));
        }
        let cost = Enumerator::new(self)?.expected_nodes(&VectorQuery::up_to(bound.clone()));
        (cost <= steps as f64).then(|| Ok(self.enumerate(bound, true)?.is_some())).transpose()
    }

    /// At most `most` of the vectors below a norm, on the reduced basis. If finding all would take
    /// more than about so many steps, a pruned search misses some.
    pub(crate) fn some_vectors_below(
        &mut self,
        norm: &Integer,
        most: usize,
        steps: u64,
    ) -> Result<WordRows> {
        let bound = self.bound_below(norm);
        self.prepare(bound.approximately(), SearchAim::All, limits::PROOF_STEPS, steps / 4)?;
        let (enumerator, mut vectors) = (Enumerator::new(self)?, WordRows::new(self.rank()));
        let query = VectorQuery::up_to(bound);
        let pruned_to =
            Some(steps as f64).filter(|&steps| enumerator.expected_nodes(&query) > steps);
        enumerator.run(VectorQuery { pruned_to, ..query }, &mut |x, _| {
            vectors.push(x)?;
            Ok((vectors.len() == most).then(|| (-1).into()))
        })?;
        Ok(vectors)
    }

    /// Two norms of the reduced form differ by a multiple of this.
    fn gap(&self) -> CompactInt {
        CompactInt::Word(if self.form.is_even() { 2 } else { 1 })
    }

    /// The largest norm that the reduced form can have where the lattice's is below `norm`.
    fn bound_below(&self, norm: &Integer) -> CompactInt {
        let below = CompactInt::from(norm).minus(&CompactInt::ONE).max(CompactInt::ZERO);
        below.over(&self.scale()).over(&self.gap()).times(&self.gap())
    }

    pub(super) fn shortest_in_basis(&self) -> Found {
        let first = (self.form.entry(0, 0), 0);
        let (norm, index) = self.form.diagonal().zip(0..).fold(first, Ord::min);
        (norm, (0..self.rank()).map(|i| i64::from(i == index)).collect())
    }

    fn lifted(&self, (norm, x): Found) -> ShortVector {
        let norm = norm.times(&self.scale()).to_integer();
        ShortVector { norm, coordinates: self.basis.to_matrix().apply(&to_integers(&x)) }
    }

    /// The shortest vector up to a bound, or the first that is met.
    fn search(&mut self, bound: CompactInt, takes_first: bool) -> Result<Option<Found>> {
        let gap = self.gap();
        let aim = if takes_first {
            SearchAim::Any
        } else {
            SearchAim::Shortest { gap: gap.approximately() }
        };
        self.prepare(bound.approximately(), aim, limits::PROOF_STEPS, u64::MAX)?;
        match Some(self.shortest_in_basis()).filter(|(norm, _)| *norm <= bound) {
            Some(found) if takes_first => Ok(Some(found)),
            Some(found) => Ok(self.enumerate(found.0.minus(&gap), false)?.or(Some(found))),
            None => self.enumerate(bound, takes_first),
        }
    }

    fn enumerate(&self, bound: CompactInt, takes_first: bool) -> Result<Option<Found>> {
        let (query, gap) = (VectorQuery { is_long: true, ..VectorQuery::up_to(bound) }, self.gap());
        let parts =
            Enumerator::new(self)?.run_in_parts(query, |last: &mut Option<Found>, x, norm| {
                let lower = if takes_first { (-1).into() } else { norm.minus(&gap) };
                *last = Some((norm, x.to_vec()));
                Ok(Some(lower))
            })?;
        let shortest = parts.into_iter().flatten().min();
        // Rounding may have given this norm, so it is held against the entries.
        let is_right = shortest.as_ref().is_none_or(|(norm, x)| self.form.norm(x) == *norm);
        if is_right {
            Ok(shortest)
        } else {
            Err(GenError::Failed { task: "finding a shortest vector" })
        }
    }
}
