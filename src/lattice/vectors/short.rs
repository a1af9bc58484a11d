//! The short vectors of a form, and what they count.

use std::sync::atomic::{AtomicUsize, Ordering};

use rug::Integer;

use super::enumerate::{Enumerator, VectorQuery};
use super::layers::Layers;
use super::reduced::ReducedLattice;
use crate::arith::{Float, WideFloat, bits};
#[cfg(doc)]
use crate::error::GenError;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::words::span::Span;
use crate::lattice::words::vector::{check_count, to_integers};
use crate::limits;
use crate::reduce::SearchAim;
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
    let held = AtomicUsize::new(0);
    let keep = |found: &mut Vec<_>, x: &[i64], norm: CompactInt| {
        found.push((x.to_vec(), norm.to_integer() * &scale));
        check_room(held.fetch_add(1, Ordering::Relaxed) + 1, x.len())?;
        limits::check_words(x.len() + 16).map(|()| None)
    };
    let found = Enumerator::new(&lattice)?.run_in_parts(VectorQuery::up_to(bound), keep)?;
    let basis = lattice.basis.to_matrix();
    let longest = basis.columns().values().iter().map(bits).fold(0, u64::max);
    let lift = |(x, norm): (Vec<i64>, _)| {
        limits::check_integers(x.len(), longest)?;
        Ok(ShortVector { norm, coordinates: basis.apply(&to_integers(&x)) })
    };
    let mut vectors = found.into_iter().flatten().map(lift).collect::<Result<Vec<_>>>()?;
    vectors.sort_unstable();
    Ok(vectors)
}

/// For so many vectors in big integers.
pub(super) fn check_room(vectors: usize, rank: usize) -> Result<()> {
    check_count(vectors)?;
    // Each coordinate will have an allocation of its own.
    limits::check_result_size(vectors * rank, 256)
}

/// The number of vectors at the [`minimum`](crate::lattice::minimum), counting both x and −x.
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
    let mut lattice = ReducedLattice::of(form)?;
    let aim = SearchAim::Shortest { gap: WideFloat::from_f64(0.0) };
    lattice.prepare(
        lattice.shortest_in_basis().0.approximately(),
        aim,
        limits::SEARCH_STEPS,
        u64::MAX,
    )?;
    let count = |shortest: &mut Option<(CompactInt, u64)>, _: &[i64], norm: CompactInt| {
        if let Some((_, count)) = shortest.as_mut().filter(|(least, _)| *least == norm) {
            *count += 2;
            return Ok(None);
        }
        *shortest = Some((norm.clone(), 2));
        Ok(Some(norm))
    };
    let query = VectorQuery::up_to(lattice.shortest_in_basis().0);
    let parts = Enumerator::new(&lattice)?.run_in_parts(query, count)?;
    let counts = parts.iter().flatten();
    let least = counts.clone().map(|(norm, _)| norm).min();
    Ok(counts.filter(|(norm, _)| Some(norm) == least).map(|(_, count)| count).sum())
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
    /// Each part has a series of its own.
    const MOST_TERMS_IN_PARTS: usize = 1 << 12;
    limits::check_result_size(bound, 0)?;
    let mut lattice = ReducedLattice::of(form)?;
    let scale = lattice.scale().to_integer().to_usize().unwrap_or(usize::MAX);
    let largest = CompactInt::Word((bound / scale) as i64);
    lattice.prepare_for(&largest)?;
    limits::check_words(bound)?;
    let mut series = vec![0; bound + 1];
    series[0] = 1;
    let (enumerator, query) = (Enumerator::new(&lattice)?, VectorQuery::up_to(largest));
    if bound / scale > MOST_TERMS_IN_PARTS {
        enumerator.run(query, &mut |_, norm| {
            series[norm.wrapped() as usize * scale] += 2;
            Ok(None)
        })?;
        return Ok(series);
    }
    let count = |counts: &mut Vec<u64>, _: &[i64], norm: CompactInt| {
        if counts.is_empty() {
            counts.resize(bound / scale + 1, 0);
        }
        counts[norm.wrapped() as usize] += 2;
        Ok(None)
    };
    for counts in enumerator.run_in_parts(query, count)? {
        series.iter_mut().step_by(scale).zip(counts).for_each(|(sum, count)| *sum += count);
    }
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
