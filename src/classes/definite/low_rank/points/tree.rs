//! The short vectors whose last coordinate is at one place, by Schnorr and Euchner's tree.

use super::basis::WorkingBasis;
use crate::classes::definite::low_rank::form::{InWords, require};
use crate::classes::definite::low_rank::words::{WordArray, array_of, nearest, to_word};
use crate::interrupt;

/// For one lattice.
const MOST_NODES: u32 = 1 << 26;

/// A place in the tree, and what the higher coordinates leave to it.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    centre: f64,
    length: f64,
    bound: f64,
    coordinate: f64,
    step: f64,
}

#[derive(Debug)]
pub(super) struct CoordinateTree<const W: usize> {
    levels: [Level; W],
    /// For each level, the centres of the lower coordinates if its own were 0.
    centres: [[f64; W]; W],
    pub(super) nodes: u32,
}

impl<const W: usize> CoordinateTree<W> {
    pub(super) fn new() -> Self {
        Self { levels: [Level::default(); W], centres: [[0.0; W]; W], nodes: 0 }
    }

    /// Visits vectors up to a norm, with a positive coordinate at `top` and none after it.
    ///
    /// `useful` bounds the norm further, given a level and the length that the higher ones have
    /// used. `visit` takes a vector with its norm, and returns the lowest level that may change
    /// next, or `None` to stop.
    #[inline(always)]
    pub(super) fn search(
        &mut self,
        basis: &WorkingBasis<W>,
        (top, norm): (usize, f64),
        useful: impl Fn(usize, f64) -> f64,
        mut visit: impl FnMut(&WordArray<W>, i32) -> InWords<Option<usize>>,
    ) -> InWords<()> {
        let (mut k, mut x, mut nodes) = (top, [0; W], self.nodes);
        let largest = basis.largest_coordinate;
        self.levels[top] =
            Level { bound: norm + 0.5, coordinate: 1.0, step: 1.0, ..<_>::default() };
        self.centres[top] = [0.0; W];
        loop {
            let Level { centre, length, bound, coordinate, .. } = self.levels[k % W];
            let length = length + (coordinate - centre).powi(2) * basis.heights[k % W];
            if length > bound {
                if k == top {
                    break;
                }
                k += 1;
            } else {
                nodes += 1;
                if nodes % (1 << 16) == 0 {
                    interrupt::checkpoint();
                    require(nodes < MOST_NODES)?;
                }
                require(coordinate.abs() <= largest)?;
                x[k % W] = to_word(coordinate);
                if k > 0 {
                    let (centres, mu) = (&self.centres[k % W], &basis.mu[k % W]);
                    k = (k - 1) % W;
                    let (centre, limit) =
                        (centres[k] - coordinate * mu[k], useful(k, length) + 0.5);
                    self.centres[k] = array_of(|j| centres[j] - coordinate * mu[j]);
                    let (coordinate, bound) =
                        (nearest(centre), if limit < bound { limit } else { bound });
                    let step = 1_f64.copysign(centre - coordinate);
                    self.levels[k] = Level { centre, length, bound, coordinate, step };
                    continue;
                }
                let Some(level) = visit(&x, to_word(length))? else { break };
                k = level;
            }
            // Out from the centre by turns, but upwards alone at the top.
            let level = &mut self.levels[k % W];
            level.coordinate += level.step;
            level.step = if k == top { 1.0 } else { -level.step - 1_f64.copysign(level.step) };
        }
        self.nodes = nodes;
        Ok(())
    }
}
