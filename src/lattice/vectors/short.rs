//! The short vectors of a form, and what they count.

use rug::Integer;

use super::enumerate::{Enumerator, VectorQuery};
use super::layers::Layers;
use super::reduced::ReducedLattice;
use crate::arith::bits;
#[cfg(doc)]
use crate::error::GenError;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::{check_count, to_integers};
use crate::limits;
use crate::support::CompactInt;

/// A vector x ≠ 0 that stands for x and −x.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct ShortVector {
    /// The value |Q(x)|.
    pub norm: Integer,
    /// The coordinates on the basis of the form.
    pub coordinates: Vec<Integer>,
}

/// One of x and −x for every x ≠ 0 with |Q(x)| ≤ `bound`, by increasing norm.
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let e8 = Genus::parse("II_(8, 0)")?.representative()?;
/// assert_eq!(lattice::short_vectors(&e8, 2)?.len(), 120);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`], [`GenError::Indefinite`] or [`GenError::Limit`].
pub fn short_vectors(form: &GramMatrix, bound: impl Into<Integer>) -> Result<Vec<ShortVector>> {
    let mut lattice = ReducedLattice::of(form)?;
    let scale = lattice.scale().to_integer();
    let bound = CompactInt::from(bound.into() / &scale);
    lattice.prepare_for(&bound)?;
    let mut found = Vec::new();
    Enumerator::new(&lattice)?.run(VectorQuery::up_to(bound), &mut |x, norm| {
        found.push((x.to_vec(), norm.to_integer() * &scale));
        check_count(found.len())?;
        limits::check_words(x.len() + 16)?;
        // Each coordinate will have an allocation of its own.
        limits::check_result_size(found.len() * x.len(), 256).map(|()| None)
    })?;
    let basis = lattice.basis.to_matrix();
    let longest = basis.columns().values().iter().map(bits).fold(0, u64::max);
    let lift = |(x, norm): (Vec<i64>, _)| {
        limits::check_integers(x.len(), longest)?;
        Ok(ShortVector { norm, coordinates: basis.apply(&to_integers(&x)) })
    };
    let mut vectors = found.into_iter().map(lift).collect::<Result<Vec<_>>>()?;
    vectors.sort_unstable();
    Ok(vectors)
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
/// Those of [`short_vectors`].
pub fn minimum(form: &GramMatrix) -> Result<Integer> {
    Ok(minimal_vectors(form)?.0)
}

/// The number of vectors at the [`minimum`], counting both x and −x.
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let d4 = Genus::parse("II_(4, 0) 2^-2")?.representative()?;
/// assert_eq!((lattice::minimum(&d4)?, lattice::kissing_number(&d4)?), (2.into(), 24));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`].
pub fn kissing_number(form: &GramMatrix) -> Result<u64> {
    Ok(minimal_vectors(form)?.1)
}

fn minimal_vectors(form: &GramMatrix) -> Result<(Integer, u64)> {
    let mut lattice = ReducedLattice::of(form)?;
    lattice.prepare_for(&lattice.form.entry(0, 0))?;
    let (mut least, mut count) =
        (lattice.form.diagonal().fold(lattice.form.entry(0, 0), Ord::min), 0);
    Enumerator::new(&lattice)?.run(VectorQuery::up_to(least.clone()), &mut |_, norm| {
        let is_shorter = norm < least;
        if is_shorter {
            (least, count) = (norm, 0);
        }
        count += 2;
        Ok(is_shorter.then(|| least.clone()))
    })?;
    Ok((least.times(&lattice.scale()).to_integer(), count))
}

/// The theta series: at each index k up to `bound`, the number of x with |Q(x)| = k.
///
/// The bound is included, so there are `bound + 1` terms.
/// [`Genus::average_theta_series`](crate::Genus::average_theta_series) takes the number of terms
/// instead.
///
/// ```
/// use qfgen::{Genus, lattice};
///
/// let e8 = Genus::parse("II_(8, 0)")?.representative()?;
/// assert_eq!(lattice::theta_series(&e8, 4)?, [1, 0, 240, 0, 2160]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`].
pub fn theta_series(form: &GramMatrix, bound: usize) -> Result<Vec<u64>> {
    limits::check_result_size(bound, 0)?;
    let mut lattice = ReducedLattice::of(form)?;
    let scale = lattice.scale().to_integer().to_usize().unwrap_or(usize::MAX);
    let largest = CompactInt::Word((bound / scale) as i64);
    lattice.prepare_for(&largest)?;
    limits::check_words(bound)?;
    let mut series = vec![0; bound + 1];
    series[0] = 1;
    Enumerator::new(&lattice)?.run(VectorQuery::up_to(largest), &mut |_, norm| {
        series[norm.wrapped() as usize * scale] += 2;
        Ok(None)
    })?;
    Ok(series)
}

/// For each k up to the rank, the least norm up to which there are k independent vectors.
///
/// ```
/// use qfgen::{GramMatrix, lattice};
///
/// let form = GramMatrix::parse("[7 5; 5 5]")?;
/// assert_eq!(lattice::successive_minima(&form)?, [2, 5]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`short_vectors`].
pub fn successive_minima(form: &GramMatrix) -> Result<Vec<Integer>> {
    let mut minima = Vec::new();
    for mut lattice in ReducedLattice::of(form)?.into_blocks()? {
        lattice.prepare_for_layers()?;
        let (mut layers, mut span) = (Layers::of(&lattice)?, Span::new(lattice.rank()));
        while !span.is_everything() {
            let layer = layers.next_outside(&span)?;
            for vector in layer.vectors.iter() {
                if span.insert(vector)? {
                    span.saturate();
                    minima.push(layer.norm.times(&lattice.scale()).to_integer());
                }
            }
        }
    }
    minima.sort_unstable();
    Ok(minima)
}
