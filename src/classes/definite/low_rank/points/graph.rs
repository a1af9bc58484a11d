//! The inner products of the points of a lattice, and an invariant of each.

use super::chamber::Chamber;
use crate::classes::definite::low_rank::words::{
    WordArray, combination_over, first_places, transposed,
};
use crate::lattice::mix;
use crate::support::on_this_cpu;

pub(super) const BLOCK: usize = 16;

/// A number for each of some points.
pub(super) type PointBlock = WordArray<BLOCK>;

#[derive(Debug, Default)]
pub(super) struct PointGraph {
    pub(super) points: usize,
    /// So many of the first points are the simple roots.
    pub(super) roots: usize,
    /// The inner products of each point with all. It is empty for a crowded chamber.
    table: Vec<PointBlock>,
    pub(super) colours: Vec<PointBlock>,
    next_colours: Vec<PointBlock>,
}

/// Mixes the bits, so that sums of values serve as hashes of multisets.
#[inline(always)]
pub(super) fn scrambled(number: i32) -> i32 {
    let product = number.wrapping_mul(0x2545_f491);
    (product ^ (product as u32 >> 15) as i32).wrapping_mul(0x2c1b_3c6d) ^ product >> 13
}

impl PointGraph {
    /// Returns a number that isometric lattices share, and others seldom do, unless the points are
    /// too many.
    #[inline(never)]
    pub(super) fn take<const W: usize>(&mut self, chamber: &Chamber<W>) -> Option<u64> {
        (self.points, self.roots) = (chamber.points.len(), chamber.walls.len());
        if chamber.is_crowded() {
            self.table.clear();
            return None;
        }
        on_this_cpu(
            #[inline(always)]
            || self.tabulate(chamber),
        );
        Some(self.colour())
    }

    pub(super) fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    /// The inner products of a point with all.
    #[inline(always)]
    pub(super) fn products(&self, point: usize) -> &[PointBlock] {
        &self.table[point * self.colours.len()..][..self.colours.len()]
    }

    #[inline(always)]
    pub(super) fn product(&self, a: usize, b: usize) -> i32 {
        self.products(a).as_flattened()[b]
    }

    #[inline(always)]
    fn tabulate<const W: usize>(&mut self, Chamber { rank, gram, points, .. }: &Chamber<W>) {
        let (blocks, all) = (points.len().div_ceil(BLOCK), first_places(*rank));
        self.table.resize(points.len() * blocks, [0; BLOCK]);
        self.colours.resize(blocks, [0; BLOCK]);
        for (block, some) in points.chunks(BLOCK).enumerate() {
            let (columns, mut images) = (transposed(*rank, some), [[0; BLOCK]; W]);
            for (image, row) in images.iter_mut().zip(&gram[..*rank]) {
                *image = combination_over(all, row, &columns);
            }
            for (index, point) in points.iter().enumerate() {
                self.table[index * blocks + block] = combination_over(all, point, &images);
            }
        }
    }

    /// Each round mixes into a point's colour those of all others, by its products with them.
    fn colour(&mut self) -> u64 {
        const ROUNDS: usize = 2;
        self.colours.fill([0; BLOCK]);
        for index in 0..self.points {
            let seed = 2 * self.product(index, index) + i32::from(index < self.roots);
            self.colours.as_flattened_mut()[index] = scrambled(seed);
        }
        on_this_cpu(
            #[inline(always)]
            || {
                for _ in 0..ROUNDS {
                    self.refine();
                }
            },
        );
        let colours = &self.colours.as_flattened()[..self.points];
        colours.iter().map(|&colour| mix(colour as u64)).fold(self.points as u64, u64::wrapping_add)
    }

    #[inline(always)]
    fn refine(&mut self) {
        self.next_colours.clone_from(&self.colours);
        let colours = &self.colours.as_flattened()[..self.points];
        for (block, next) in self.next_colours.iter_mut().enumerate() {
            let mut sums = *next;
            for (index, own) in colours.iter().enumerate() {
                add_scrambled(&mut sums, *own, &self.table[index * self.colours.len() + block]);
            }
            *next = sums;
        }
        std::mem::swap(&mut self.colours, &mut self.next_colours);
    }
}

#[inline(always)]
fn add_scrambled(sums: &mut PointBlock, colour: i32, products: &PointBlock) {
    // The barrier keeps the caller's loop from being vectorised in place of this one.
    for (sum, product) in sums.iter_mut().zip(std::hint::black_box(products)) {
        *sum = sum.wrapping_add(scrambled(colour.wrapping_add(*product)));
    }
}
