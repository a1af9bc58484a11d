//! The *essential* vectors of a lattice: those that are no sum of shorter ones.
//!
//! They generate it, and every isometry keeps them. On a basis by increasing norm, one whose last
//! coordinate is the kth is no longer than the kth basis vector. So one short search for each k
//! finds them all, and any shorter vector that it meets improves the basis.

use super::basis::WorkingBasis;
use super::tree::CoordinateTree;
use crate::classes::definite::low_rank::form::{InWords, make_room, require};
use crate::classes::definite::low_rank::words::WordArray;
use crate::support::on_this_cpu;

const MOST_VECTORS: usize = 1 << 18;

#[derive(Clone, Copy, Debug)]
pub(super) struct EssentialVector<const W: usize> {
    /// The last coordinate that is not 0 is positive.
    pub(super) coordinates: WordArray<W>,
    pub(super) norm: i32,
}

/// Shortens a basis, and finds on the new one a vector of each
/// essential pair ±v.
#[inline(never)]
pub(super) fn find<const W: usize>(
    basis: &mut WorkingBasis<W>,
    tree: &mut CoordinateTree<W>,
    vectors: &mut Vec<EssentialVector<W>>,
) -> InWords<()> {
    let may_have_sums = on_this_cpu(
        #[inline(always)]
        || settle(basis, tree, vectors),
    )?;
    if may_have_sums { drop_sums(basis.rank, vectors) } else { Ok(()) }
}

/// Returns whether a vector was shorter than the last basis vector in it, and could replace none.
#[inline(always)]
fn settle<const W: usize>(
    basis: &mut WorkingBasis<W>,
    tree: &mut CoordinateTree<W>,
    vectors: &mut Vec<EssentialVector<W>>,
) -> InWords<bool> {
    let (mut k, mut is_reduced, mut may_have_sums) = (0, false, false);
    // For each k, where its vectors start, and a bound on the squared covering radius of b₀ to bₖ.
    let (mut starts, mut radii) = ([0; W], [0.0; W]);
    let mut is_small = basis.measure();
    basis.sort();
    tree.nodes = 0;
    vectors.clear();
    while k < basis.rank {
        starts[k] = vectors.len();
        basis.orthogonalise(k);
        if !(is_reduced || is_small && basis.is_steep(k)) {
            basis.reduce()?;
            basis.sort();
            vectors.clear();
            (k, is_reduced, is_small) = (0, true, basis.measure());
            continue;
        }
        require(is_small && basis.heights[k] > 0.0)?;
        radii[k] = basis.heights[k] / 4.0 + if k > 0 { radii[k - 1] } else { 0.0 };
        let mut improvement = None;
        tree.search(
            basis,
            (k, basis.gram[k][k]),
            // Past the norms of the lower vectors, an essential vector is a least one in their coset.
            #[inline(always)]
            |level, length| {
                let (covered, lower) = (length + radii[level], basis.gram[level][level]);
                if covered > lower { covered } else { lower }
            },
            #[inline(always)]
            |&coordinates, norm| {
                let mut longer = (0..=k).rev().take_while(|&i| basis.gram[i][i] > f64::from(norm));
                if let Some(place) = longer.find(|&i| coordinates[i].abs() == 1) {
                    improvement = Some((place, coordinates));
                    return Ok(None);
                }
                may_have_sums |= basis.gram[k][k] > f64::from(norm);
                make_room(vectors, 1)?;
                vectors.push(EssentialVector { coordinates, norm });
                require(vectors.len() < MOST_VECTORS).map(|()| Some(0))
            },
        )?;
        match improvement {
            Some((longer, shorter)) => {
                basis.replace(longer, &shorter)?;
                k = basis.sink(longer);
                vectors.truncate(starts[k]);
            }
            None => k += 1,
        }
    }
    Ok(may_have_sums)
}

/// For a lattice where the basis does not show the span of each layer.
fn drop_sums<const W: usize>(rank: usize, vectors: &mut Vec<EssentialVector<W>>) -> InWords<()> {
    vectors.sort_unstable_by_key(|vector| vector.norm);
    let (mut span, mut start, mut kept) = (LayerSpan { rank, rows: [[0; W]; W] }, 0, 0);
    while let Some(&EssentialVector { norm, .. }) = vectors.get(start) {
        let layer = kept;
        while let Some(&vector) = vectors.get(start).filter(|next| next.norm == norm) {
            vectors[kept] = vector;
            kept += usize::from(span.remainder(vector.coordinates.map(i64::from))?.is_some());
            start += 1;
        }
        if start < vectors.len() {
            vectors[layer..kept].iter().try_for_each(|x| span.insert(&x.coordinates))?;
        }
    }
    vectors.truncate(kept);
    Ok(())
}

/// A sublattice. Row k is 0, or ends at coordinate k.
struct LayerSpan<const W: usize> {
    rank: usize,
    rows: [[i64; W]; W],
}

impl<const W: usize> LayerSpan<W> {
    /// What the rows leave of a vector, after its last coordinate, unless that is 0.
    fn remainder(&self, mut x: [i64; W]) -> InWords<Option<(usize, [i64; W])>> {
        for (k, row) in self.rows[..self.rank].iter().enumerate().rev() {
            if x[k] != 0 && row[k] != 0 {
                let quotient = if row[k].abs() == 1 { x[k] * row[k] } else { x[k] / row[k] };
                let mut bits = 0;
                for (entry, other) in x.iter_mut().zip(&row[..=k]) {
                    *entry -= quotient * other;
                    bits |= entry.unsigned_abs();
                }
                require(bits >> 31 == 0)?;
            }
            if x[k] != 0 {
                return Ok(Some((k, x)));
            }
        }
        Ok(None)
    }

    fn insert(&mut self, vector: &WordArray<W>) -> InWords<()> {
        let mut x = vector.map(i64::from);
        while let Some((k, rest)) = self.remainder(x)? {
            x = std::mem::replace(&mut self.rows[k], rest);
        }
        Ok(())
    }
}
