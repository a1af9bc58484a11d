//! Isometries and automorphisms, by the images of a few points that generate a lattice.
//!
//! Points with the same Gram matrix give an embedding, and that is onto if the determinants agree.
//! Colours only guide the search for them: a match is accepted on its inner products alone.

use super::chamber::{Chamber, scrambled};
use super::form::{
    IDENTITY, InWords, Overflow, WIDTH, WordArray, ZERO, add_multiple, place, require,
};
use super::symmetries::SymmetryList;
use crate::support::on_this_cpu;

/// The simple roots, and one point for each basis vector.
const MOST_CORNERS: usize = 2 * WIDTH;

/// Blocks of colours in the searches for one lattice.
const MOST_WORK: usize = 1 << 18;

/// What is kept of a class to recognise it. For each of its chosen points, the *corners*, in turn:
/// its colour once the earlier ones are fixed, the sum of all colours after that, and its products.
#[derive(Debug)]
pub(super) struct Frame {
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

#[derive(Debug, Default)]
pub(super) struct FrameSearch {
    /// For each level, the colours once the points before it are fixed.
    colours: Vec<WordArray>,
    chosen: [usize; MOST_CORNERS],
    work: usize,
    /// For each basis vector, its corner and the multiples of the simple roots that lead there.
    paths: [(usize, WordArray); WIDTH],
    /// The simple roots are the last corners, from this one.
    first_root: usize,
}

impl FrameSearch {
    fn start(&mut self, chamber: &Chamber, corners: usize) -> InWords<()> {
        require(chamber.has_table())?;
        let blocks = chamber.colours.len();
        self.colours.resize(self.colours.len().max((corners + 1) * blocks), ZERO);
        self.colours[..blocks].copy_from_slice(&chamber.colours);
        self.work = 0;
        Ok(())
    }

    /// Whether the lattice of a chamber is that of a frame of the same genus.
    pub(super) fn matches(&mut self, chamber: &Chamber, frame: &Frame) -> InWords<bool> {
        self.start(chamber, frame.corners)?;
        self.complete(chamber, frame, 0, 0)
    }

    /// Chooses a point at a level, and returns the sum of the colours that follow.
    #[inline(always)]
    fn fix(&mut self, chamber: &Chamber, level: usize, point: usize) -> i32 {
        let blocks = chamber.colours.len();
        let (before, after) = self.colours[level * blocks..].split_at_mut(blocks);
        let mut sums = ZERO;
        for ((new, old), products) in after.iter_mut().zip(&*before).zip(chamber.products(point)) {
            // The barrier keeps the outer loop from being vectorised in place of the inner one.
            let mut colours = *std::hint::black_box(old);
            (0..WIDTH).for_each(|i| colours[i] = scrambled(colours[i].wrapping_add(products[i])));
            add_multiple(&mut sums, 1, &colours);
            *new = colours;
        }
        (self.chosen[level], self.work) = (point, self.work + blocks);
        sums.into_iter().fold(0, i32::wrapping_add)
    }

    #[inline(always)]
    fn colours_at(&self, chamber: &Chamber, level: usize) -> &[i32] {
        &self.colours[level * chamber.colours.len()..].as_flattened()[..chamber.points.len()]
    }

    /// Looks for images of the corners from a level on, the first of them not before a point.
    /// Simple roots go to simple roots, and so the chamber goes to the chamber.
    fn complete(
        &mut self,
        chamber: &Chamber,
        frame: &Frame,
        first: usize,
        mut next: usize,
    ) -> InWords<bool> {
        let (mut level, roots) = (first, chamber.walls.len());
        on_this_cpu(
            #[inline(always)]
            || {
                while level < frame.corners {
                    let (colour, sum, products) = frame.corner(level);
                    let end =
                        if level + roots >= frame.corners { roots } else { chamber.points.len() };
                    let colours = &self.colours_at(chamber, level)[..end];
                    match colours.iter().skip(next).position(|&own| own == colour) {
                        Some(offset) => {
                            let point = next + offset;
                            require(self.work < MOST_WORK)?;
                            let own = chamber.products(point).as_flattened();
                            let fits = self.fix(chamber, level, point) == sum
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

    /// The frame of a lattice, unless it has too many points or a basis vector is not essential.
    pub(super) fn frame(&mut self, rank: usize, chamber: &Chamber) -> InWords<Frame> {
        self.start(chamber, MOST_CORNERS)?;
        let (mut corners, roots) = (0, chamber.walls.len());
        for (i, mut x) in IDENTITY[..rank].iter().copied().enumerate() {
            let gains = chamber.fold(&mut x)?;
            let point = chamber.points[roots..].iter().position(|point| *point == x);
            let point = roots + point.ok_or(Overflow)?;
            let corner = self.chosen[..corners].iter().position(|&earlier| earlier == point);
            self.paths[i] = (corner.unwrap_or(corners), gains);
            self.chosen[corners] = point;
            corners += usize::from(corner.is_none());
        }
        (0..roots).for_each(|root| self.chosen[corners + root] = root);
        (self.first_root, corners) = (corners, corners + roots);
        let mut entries = Vec::with_capacity(place(corners, 0) + 2 * corners);
        for level in 0..corners {
            let point = self.chosen[level];
            entries.push(self.colours_at(chamber, level)[point]);
            entries.push(self.fix(chamber, level, point));
            entries.extend(self.chosen[..=level].iter().map(|&to| chamber.product(point, to)));
        }
        Ok(Frame { corners, entries: entries.into() })
    }

    /// The order of the group, straight after [`frame`](Self::frame). Some automorphisms that keep
    /// the chamber are added to a list.
    pub(super) fn group(
        &mut self,
        chamber: &Chamber,
        frame: &Frame,
        symmetries: &mut SymmetryList,
    ) -> InWords<u64> {
        const KEPT_AT_A_LEVEL: u64 = 3;
        let (corners, mut order) = (self.chosen, chamber.weyl_order()?);
        // From the last level up, so that the earlier corners stay fixed.
        for level in (0..frame.corners).rev() {
            let colours = self.colours_at(chamber, level);
            if colours.iter().filter(|&&own| own == colours[corners[level]]).count() == 1 {
                continue;
            }
            // The other corners are not sought among the simple roots, which may come twice.
            let mut next = if level < self.first_root { chamber.walls.len() } else { 0 };
            let mut orbit = 0;
            while self.complete(chamber, frame, level, next)? {
                (orbit, next) = (orbit + 1, self.chosen[level] + 1);
                if orbit <= KEPT_AT_A_LEVEL + 1 && self.chosen[level] != corners[level] {
                    symmetries.add_map(|i| self.image_of_basis(chamber, i));
                }
            }
            order = order.checked_mul(orbit).ok_or(Overflow)?;
        }
        Ok(order)
    }

    fn image_of_basis(&self, chamber: &Chamber, i: usize) -> WordArray {
        let (corner, gains) = &self.paths[i];
        let mut image = chamber.points[self.chosen[*corner]];
        let roots = &self.chosen[self.first_root..][..chamber.walls.len()];
        for (&gain, &root) in gains.iter().zip(roots).filter(|(gain, _)| **gain != 0) {
            add_multiple(&mut image, -gain, &chamber.points[root]);
        }
        image
    }
}
