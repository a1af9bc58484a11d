//! Isometries and automorphisms, by the images of a few points that generate a lattice.
//!
//! Points with the same Gram matrix give an embedding, and that is onto if the determinants agree.
//! Colours only guide the search for them: a match is accepted on its inner products alone.

use super::graph::{BLOCK, PointBlock, PointGraph, scrambled};
use crate::classes::definite::low_rank::form::{HIGHEST_RANK, InWords, Overflow, place, require};
use crate::classes::definite::low_rank::words::{add_multiple, array_of, total};
use crate::support::on_this_cpu;

/// The simple roots, and at most one point for each basis vector.
const MOST_CORNERS: usize = 2 * HIGHEST_RANK;

/// Blocks of colours in the searches for one lattice.
const MOST_WORK: usize = 1 << 18;

/// What is kept of a class to recognise it. For each of its chosen points, the *corners*, in turn:
/// its colour once the earlier ones are fixed, the sum of all colours after that, and its products.
/// The simple roots are the last corners.
#[derive(Debug)]
pub(in crate::classes::definite::low_rank) struct Frame {
    corners: usize,
    entries: Box<[i32]>,
}

impl Frame {
    #[inline(always)]
    fn corner(&self, level: usize) -> (i32, i32, &[i32]) {
        let entries = &self.entries[place(level, 0) + 2 * level..][..level + 3];
        (entries[0], entries[1], &entries[2..])
    }
}

#[derive(Debug)]
pub(super) struct FrameSearch {
    /// For each level, the colours once the points before it are fixed.
    colours: Vec<PointBlock>,
    chosen: [usize; MOST_CORNERS],
    work: usize,
}

impl FrameSearch {
    pub(super) fn new() -> Self {
        Self { colours: Vec::new(), chosen: [0; MOST_CORNERS], work: 0 }
    }

    fn start(&mut self, graph: &PointGraph, corners: usize) -> InWords<()> {
        require(graph.has_table() && corners <= MOST_CORNERS)?;
        let blocks = graph.colours.len();
        self.colours.resize(self.colours.len().max((corners + 1) * blocks), [0; BLOCK]);
        self.colours[..blocks].copy_from_slice(&graph.colours);
        self.work = 0;
        Ok(())
    }

    /// Whether the lattice of a graph is that of a frame of the same genus.
    pub(super) fn matches(&mut self, graph: &PointGraph, frame: &Frame) -> InWords<bool> {
        self.start(graph, frame.corners)?;
        self.complete(graph, frame, 0, 0)
    }

    /// Chooses a point at a level, and returns the sum of the colours that follow.
    #[inline(always)]
    fn fix(&mut self, graph: &PointGraph, level: usize, point: usize) -> i32 {
        let blocks = graph.colours.len();
        let (before, after) = self.colours[level * blocks..].split_at_mut(blocks);
        let mut sums = [0; BLOCK];
        for ((new, old), products) in after.iter_mut().zip(&*before).zip(graph.products(point)) {
            // The barrier keeps the outer loop from being vectorised in place of the inner one.
            let old = std::hint::black_box(old);
            *new = array_of(|i| scrambled(old[i].wrapping_add(products[i])));
            add_multiple(&mut sums, 1, new);
        }
        (self.chosen[level], self.work) = (point, self.work + blocks);
        total(&sums)
    }

    #[inline(always)]
    fn colours_at(&self, graph: &PointGraph, level: usize) -> &[i32] {
        &self.colours[level * graph.colours.len()..].as_flattened()[..graph.points]
    }

    /// Looks for images of the corners from a level on, the first of them not before a point.
    /// Simple roots go to simple roots, and so the chamber goes to the chamber.
    fn complete(
        &mut self,
        graph: &PointGraph,
        frame: &Frame,
        first: usize,
        mut next: usize,
    ) -> InWords<bool> {
        let mut level = first;
        on_this_cpu(
            #[inline(always)]
            || {
                while level < frame.corners {
                    let (colour, sum, products) = frame.corner(level);
                    let is_root = level + graph.roots >= frame.corners;
                    let end = if is_root { graph.roots } else { graph.points };
                    let colours = &self.colours_at(graph, level)[..end];
                    match colours.iter().skip(next).position(|&own| own == colour) {
                        Some(offset) => {
                            let point = next + offset;
                            require(self.work < MOST_WORK)?;
                            let own = graph.products(point).as_flattened();
                            let fits = self.fix(graph, level, point) == sum
                                && products.iter().zip(&self.chosen).all(|(x, &to)| own[to] == *x);
                            (level, next) = if fits { (level + 1, 0) } else { (level, point + 1) };
                        }
                        None if level == first => return Ok(false),
                        None => (level, next) = (level - 1, self.chosen[level - 1] + 1),
                    }
                }
                Ok(true)
            },
        )
    }

    /// The frame on some points that generate the lattice together with the simple roots.
    pub(super) fn frame(&mut self, graph: &PointGraph, generators: &[usize]) -> InWords<Frame> {
        let corners = generators.len() + graph.roots;
        self.start(graph, corners)?;
        let mut entries = Vec::with_capacity(place(corners, 0) + 2 * corners);
        for (level, point) in generators.iter().copied().chain(0..graph.roots).enumerate() {
            entries.push(self.colours_at(graph, level)[point]);
            entries.push(self.fix(graph, level, point));
            entries.extend(self.chosen[..=level].iter().map(|&to| graph.product(point, to)));
        }
        Ok(Frame { corners, entries: entries.into() })
    }

    /// The number of automorphisms that keep the chamber, straight after [`frame`](Self::frame).
    /// `keep` is shown some of them, as the corners and their images.
    pub(super) fn group_order(
        &mut self,
        graph: &PointGraph,
        frame: &Frame,
        keep: &mut dyn FnMut(&[usize], &[usize]),
    ) -> InWords<u128> {
        const KEPT_AT_A_LEVEL: u128 = 3;
        let (corners, mut order) = (self.chosen, 1_u128);
        // From the last level up, so that the earlier corners stay fixed.
        for level in (0..frame.corners).rev() {
            let colours = self.colours_at(graph, level);
            if colours.iter().filter(|&&own| own == colours[corners[level]]).count() == 1 {
                continue;
            }
            // The other corners are not sought among the simple roots, which may come twice.
            let mut next = if level + graph.roots < frame.corners { graph.roots } else { 0 };
            let mut orbit = 0;
            while self.complete(graph, frame, level, next)? {
                (orbit, next) = (orbit + 1, self.chosen[level] + 1);
                if orbit <= KEPT_AT_A_LEVEL + 1 && self.chosen[level] != corners[level] {
                    keep(&corners[..frame.corners], &self.chosen[..frame.corners]);
                }
            }
            order = order.checked_mul(orbit).ok_or(Overflow)?;
        }
        Ok(order)
    }
}
