//! The points of a lattice in low rank, or with no vector of norm 1 or 2.
//!
//! The roots are the essential vectors whose reflections are automorphisms. The points are the
//! simple roots, and the essential vectors in their chamber.

use super::chamber::Chamber;
use super::essential::EssentialVector;
use crate::classes::definite::low_rank::form::{HIGHEST_RANK, InWords, Overflow};
use crate::classes::definite::low_rank::words::{
    Map, WordArray, add_multiple, combination, dot, negated, places, transposed, unit_vector,
};

#[derive(Debug)]
pub(super) struct Reflections<const W: usize> {
    /// The signs of the essential vectors make the roots among them a positive system.
    positive: Vec<EssentialVector<W>>,
    /// How many positive coroots have each height.
    heights: [u16; 2 * HIGHEST_RANK],
}

impl<const W: usize> Reflections<W> {
    pub(super) fn new() -> Self {
        Self { positive: Vec::new(), heights: [0; 2 * HIGHEST_RANK] }
    }

    /// Fills an empty chamber.
    #[inline(always)]
    pub(super) fn find_points(
        &mut self,
        essential: &[EssentialVector<W>],
        chamber: &mut Chamber<W>,
    ) {
        self.find_simple_roots(essential, chamber);
        let columns: Map<W> = transposed(chamber.rank, &chamber.walls);
        for EssentialVector { coordinates, .. } in essential {
            if chamber.is_crowded() {
                return;
            }
            let labels = combination(coordinates, &columns);
            // A simple root that is orthogonal to the others comes twice, which does no harm.
            if places(&labels, |label| label < 0) == 0 {
                chamber.points.push(*coordinates);
            }
            if places(&labels, |label| label > 0) == 0 {
                chamber.points.push(negated(coordinates));
            }
        }
    }

    #[inline(always)]
    fn find_simple_roots(&mut self, essential: &[EssentialVector<W>], chamber: &mut Chamber<W>) {
        let mut sum = [0; W];
        self.positive.clear();
        for vector @ EssentialVector { coordinates, norm } in essential {
            let mut is_root = true;
            for row in chamber.gram[..chamber.rank].iter().take_while(|_| *norm > 2) {
                let twice = 2 * dot(row, coordinates).abs();
                if twice != 0 && (twice < *norm || twice % norm != 0) {
                    is_root = false;
                    break;
                }
            }
            if is_root {
                add_multiple(&mut sum, 1, coordinates);
                self.positive.push(*vector);
            }
        }
        self.heights.fill(0);
        let image = combination(&sum, &chamber.gram);
        for EssentialVector { coordinates, norm } in &self.positive {
            // It is below 2n, so the product fits 32 bits.
            let height = dot(&image, coordinates) as u32 / *norm as u32;
            self.heights[height as usize] += 1;
            if height == 1 {
                chamber.points.push(*coordinates);
                chamber.walls.push(combination(coordinates, &chamber.gram));
            }
        }
    }

    /// The order of the group of reflections, whose exponents are the dual partition of the heights.
    pub(super) fn order(&self) -> InWords<u128> {
        let heights = (1..self.heights.len()).take_while(|&height| self.heights[height] > 0);
        heights.into_iter().try_fold(1_u128, |order, height| {
            let count = self.heights[height] - self.heights.get(height + 1).unwrap_or(&0);
            let power = (height as u128 + 1).checked_pow(count.into());
            power.and_then(|power| order.checked_mul(power)).ok_or(Overflow)
        })
    }

    /// Marks the points in the orbits of the basis vectors, unless one of those is not essential.
    pub(super) fn mark_generators(&self, chamber: &mut Chamber<W>) -> InWords<()> {
        let roots = chamber.walls.len();
        for i in 0..chamber.rank {
            let x = self.folded(unit_vector(i), chamber)?;
            let point = chamber.points[roots..].iter().position(|point| *point == x);
            let point = roots + point.ok_or(Overflow)?;
            if !chamber.generators.contains(&point) {
                chamber.generators.push(point);
            }
        }
        Ok(())
    }

    /// The image of a vector in the chamber.
    fn folded(&self, mut x: WordArray<W>, chamber: &Chamber<W>) -> InWords<WordArray<W>> {
        for _ in 0..=self.positive.len() {
            let labels = chamber.walls.iter().map(|wall| dot(wall, &x));
            let Some((i, label)) = labels.enumerate().find(|&(_, label)| label < 0) else {
                return Ok(x);
            };
            let root = &chamber.points[i];
            add_multiple(&mut x, -2 * label / dot(&chamber.walls[i], root), root);
        }
        Err(Overflow)
    }
}
