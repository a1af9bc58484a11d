//! The *essential* vectors of a lattice: those that are no sum of shorter ones.
//!
//! They generate it, and every isometry keeps them. On a basis by increasing norm, one whose last
//! coordinate is the kth is no longer than the kth basis vector. So one short search for each k
//! finds them all, and any shorter vector that it meets improves the basis.
//!
//! In higher ranks most of them are images of each other under reflections. The least vectors in a
//! coset of a lattice of roots are one orbit of its Weyl group, so one of them is kept.

use super::basis::{Doubles, WorkingBasis, to_word};
use super::form::{
    InWords, Map, Overflow, WIDTH, WordArray, ZERO, add_multiple, combination, members, require,
    transposed,
};
use super::lanes::nearest;
use crate::support::on_this_cpu;

/// Within these, a length in doubles is off by less than ⅛, by the backward error of Cholesky's
/// method: 17·2⁻⁵³ times the square of Σ|xᵢ|·|bᵢ|.
pub(super) const SEARCH_BITS: u32 = 26;
const LARGEST_COORDINATE: f64 = 48.0;

/// A vector whose height is a smaller share of its norm shows that the basis needs LLL.
const FLATTEST: f64 = 1.0 / 24.0;

/// From this rank, orbits of the vectors of norm 1 and 2 are long enough to matter.
const LEAST_RANK_FOR_ORBITS: usize = 7;

/// For one lattice.
const MOST_NODES: u32 = 1 << 22;
const MOST_VECTORS: usize = 1 << 18;

#[derive(Clone, Copy, Debug)]
pub(super) struct EssentialVector {
    /// The last coordinate that is not 0 is positive.
    pub(super) coordinates: WordArray,
    pub(super) norm: i32,
}

/// A place in the tree of the search, and what the higher coordinates leave to it.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    /// Those of the lower coordinates, if this one were 0.
    centres: Doubles,
    centre: f64,
    length: f64,
    bound: f64,
    coordinate: f64,
    step: f64,
}

#[derive(Debug, Default)]
pub(super) struct EssentialSearch {
    /// One of each pair ±v.
    pub(super) vectors: Vec<EssentialVector>,
    /// Whether those of norm above 2 are only there up to the reflections in the others.
    pub(super) are_orbits: bool,
    /// Whether the basis fails to show the span of each layer. An orbit may then come twice.
    pub(super) has_glue: bool,
    /// The number of basis vectors of norm 1 or 2, if orbits are taken.
    floor: usize,
    /// The roots in their span, and their inner products with the basis, in blocks of columns.
    root_columns: Vec<Map>,
    walls: Vec<Map>,
    levels: [Level; WIDTH],
    /// For each k, a bound on the squared covering radius of the span of b₀ to bₖ.
    radii: Doubles,
    nodes: u32,
}

impl EssentialSearch {
    /// Shortens a basis that is in the order of its norms, and finds the vectors on the new one.
    pub(super) fn run(&mut self, basis: &mut WorkingBasis) -> InWords<()> {
        on_this_cpu(
            #[inline(always)]
            || self.settle(basis),
        )?;
        let is_as_long_as_its_last = |vector: &EssentialVector| {
            let last = vector.coordinates[..basis.rank].iter().rposition(|&x| x != 0);
            last.is_some_and(|k| f64::from(vector.norm) == basis.gram[k][k])
        };
        self.are_orbits = basis.rank >= LEAST_RANK_FOR_ORBITS && basis.gram[0][0] <= 2.0;
        self.has_glue = !self.vectors.iter().all(is_as_long_as_its_last);
        if self.has_glue {
            self.drop_sums(basis.rank)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self, basis: &mut WorkingBasis) -> InWords<()> {
        const LARGEST: f64 = (1_u64 << SEARCH_BITS) as f64;
        let (mut k, mut starts, mut is_reduced) = (0, [0; WIDTH + 1], false);
        self.nodes = 0;
        while k < basis.rank {
            self.vectors.truncate(starts[k]);
            basis.orthogonalise(k);
            let is_small = basis.gram[basis.rank - 1][basis.rank - 1] < LARGEST;
            if !(is_reduced || is_small && basis.heights[k] > FLATTEST * basis.gram[k][k]) {
                basis.reduce()?;
                basis.sort();
                (k, is_reduced) = (0, true);
                continue;
            }
            require(is_small && basis.heights[k] > 0.0)?;
            self.radii[k] = basis.heights[k] / 4.0 + if k > 0 { self.radii[k - 1] } else { 0.0 };
            self.floor = 0;
            if basis.rank >= LEAST_RANK_FOR_ORBITS && basis.gram[k][k] > 2.0 {
                self.floor = (0..k).take_while(|&i| basis.gram[i][i] <= 2.0).count();
                self.find_walls(basis, starts[self.floor], k);
            }
            match self.search(basis, k)? {
                Some((longer, shorter)) => {
                    basis.replace(longer, &shorter, k + 1);
                    k = basis.sink(longer);
                }
                None => (starts[k + 1], k) = (self.vectors.len(), k + 1),
            }
        }
        Ok(())
    }

    /// Keeps the vectors whose last coordinate is at `top` and that may be essential. It stops at
    /// one that can stand in for a longer basis vector, and returns it after the place of that.
    #[inline(always)]
    fn search(&mut self, basis: &WorkingBasis, top: usize) -> InWords<Option<(usize, WordArray)>> {
        let (mut k, mut x, longest) = (top, ZERO, basis.gram[top][top]);
        let mut is_whole_coset = false;
        self.levels[top] =
            Level { bound: longest + 0.5, coordinate: 1.0, step: 1.0, ..Level::default() };
        loop {
            let level = &self.levels[k % WIDTH];
            let offset = level.coordinate - level.centre;
            let length = level.length + offset * offset * basis.heights[k];
            if length > level.bound {
                if k == top {
                    return Ok(None);
                }
                k += 1;
            } else {
                self.nodes += 1;
                require(self.nodes < MOST_NODES && level.coordinate.abs() <= LARGEST_COORDINATE)?;
                x[k] = to_word(level.coordinate);
                if k > 0 {
                    is_whole_coset &= k != self.floor;
                    self.descend(basis, k, length);
                    k -= 1;
                    continue;
                }
                let (mut found, mut norm) = (x, to_word(nearest(length)));
                if self.floor > 0 && !is_whole_coset {
                    let (least, least_norm) = self.least_in_coset(x, norm);
                    // All roots are wanted, and the search goes on to the others in the coset.
                    is_whole_coset = least_norm <= 2;
                    if !is_whole_coset {
                        (found, norm, k) = (least, least_norm, self.floor);
                    }
                }
                let mut longer =
                    (0..=top).rev().take_while(|&i| basis.gram[i][i] > f64::from(norm));
                if let Some(place) = longer.find(|&i| found[i].abs() == 1) {
                    return Ok(Some((place, found)));
                }
                require(self.vectors.len() < MOST_VECTORS)?;
                self.vectors.push(EssentialVector { coordinates: found, norm });
            }
            // Out from the centre by turns, but upwards alone at the top.
            let level = &mut self.levels[k % WIDTH];
            level.coordinate += level.step;
            level.step = if k == top { 1.0 } else { -level.step - 1_f64.copysign(level.step) };
        }
    }

    /// Brings the walls up to a basis vector. The first `count` vectors are their roots.
    #[inline(always)]
    fn find_walls(&mut self, basis: &WorkingBasis, count: usize, top: usize) {
        if top == self.floor {
            self.root_columns.clear();
            for roots in self.vectors[..count].chunks(WIDTH) {
                self.root_columns
                    .push(transposed(self.floor, roots.iter().map(|x| &x.coordinates)));
            }
            self.walls.resize(self.root_columns.len(), [ZERO; WIDTH]);
        }
        for i in if top == self.floor { 0 } else { top }..top + 1 {
            let mut row = ZERO;
            (0..WIDTH).for_each(|j| row[j] = to_word(basis.gram[i][j]) * i32::from(j < self.floor));
            for (walls, columns) in self.walls.iter_mut().zip(&self.root_columns) {
                walls[i] = combination(&row, columns);
            }
        }
    }

    /// A vector is least in its coset of a lattice of roots if no root shortens it. Those of norm 1
    /// are orthogonal to the rest of the basis by now.
    #[inline(always)]
    fn least_in_coset(&self, mut x: WordArray, mut norm: i32) -> (WordArray, i32) {
        let mut block = 0;
        while let Some(walls) = self.walls.get(block) {
            let products = combination(&x, walls);
            let mut large = 0;
            (0..WIDTH).for_each(|j| large |= u32::from(products[j].wrapping_abs() > 1) << j);
            let Some(j) = members(large).next() else {
                block += 1;
                continue;
            };
            let root = &self.vectors[block * WIDTH + j];
            add_multiple(&mut x, -products[j].signum(), &root.coordinates);
            (norm, block) = (norm + root.norm - 2 * products[j].abs(), 0);
        }
        (x, norm)
    }

    #[inline(always)]
    fn descend(&mut self, basis: &WorkingBasis, k: usize, length: f64) {
        let Level { mut centres, bound, coordinate, .. } = self.levels[k];
        let centre = self.levels[k].centres[k - 1] - coordinate * basis.mu[k][k - 1];
        (0..WIDTH).for_each(|j| centres[j] -= coordinate * basis.mu[k][j]);
        // Past the norms of the lower vectors, an essential vector is a least one in their coset.
        let (covered, lower) = (length + self.radii[k - 1], basis.gram[k - 1][k - 1]);
        let useful = if covered > lower { covered } else { lower } + 0.5;
        let (coordinate, bound) = (nearest(centre), if useful < bound { useful } else { bound });
        let step = 1_f64.copysign(centre - coordinate);
        self.levels[k - 1] = Level { centres, centre, length, bound, coordinate, step };
    }

    /// For a lattice where the basis does not show the span of each layer.
    fn drop_sums(&mut self, rank: usize) -> InWords<()> {
        self.vectors.sort_unstable_by_key(|vector| vector.norm);
        let (mut span, mut start) = (LayerSpan { rank, rows: [[0; WIDTH]; WIDTH] }, 0);
        let mut kept = 0;
        while let Some(&EssentialVector { norm, .. }) = self.vectors.get(start) {
            let layer = kept;
            while let Some(&vector) = self.vectors.get(start).filter(|next| next.norm == norm) {
                self.vectors[kept] = vector;
                kept += usize::from(span.remainder(vector.coordinates.map(i64::from))?.is_some());
                start += 1;
            }
            if start < self.vectors.len() {
                self.vectors[layer..kept].iter().try_for_each(|x| span.insert(&x.coordinates))?;
            }
        }
        self.vectors.truncate(kept);
        Ok(())
    }
}

/// A sublattice. Row k is 0, or ends at coordinate k.
struct LayerSpan {
    rank: usize,
    rows: [[i64; WIDTH]; WIDTH],
}

impl LayerSpan {
    /// What the rows leave of a vector, after its last coordinate, unless that is 0.
    fn remainder(&self, mut x: [i64; WIDTH]) -> InWords<Option<(usize, [i64; WIDTH])>> {
        for (k, row) in self.rows[..self.rank].iter().enumerate().rev() {
            if x[k] != 0 && row[k] != 0 {
                let quotient = if row[k].abs() == 1 { x[k] * row[k] } else { x[k] / row[k] };
                let mut bits = 0;
                for (entry, other) in x.iter_mut().zip(&row[..=k]) {
                    *entry -= quotient * other;
                    bits |= entry.unsigned_abs();
                }
                if bits >> 31 != 0 {
                    return Err(Overflow);
                }
            }
            if x[k] != 0 {
                return Ok(Some((k, x)));
            }
        }
        Ok(None)
    }

    fn insert(&mut self, vector: &WordArray) -> InWords<()> {
        let mut x = vector.map(i64::from);
        while let Some((k, rest)) = self.remainder(x)? {
            x = std::mem::replace(&mut self.rows[k], rest);
        }
        Ok(())
    }
}
