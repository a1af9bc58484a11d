//! The reflections of a lattice, and a few *points* that carry the rest of its symmetry.
//!
//! The roots are the essential vectors whose reflections are automorphisms, or just those of norm 1
//! and 2 where the others come as orbits. The points are the simple roots and the essential vectors
//! in their chamber. They generate the lattice, and two lattices are isometric exactly when a map
//! that keeps inner products matches their points.

use super::essential::{EssentialSearch, EssentialVector};
use super::form::{
    InWords, Overflow, SmallForm, WIDTH, WordArray, ZERO, add_multiple, combination, dot, members,
    transposed,
};
use crate::lattice::mix;
use crate::support::on_this_cpu;

/// With more points, the table of their products would cost more than the general path.
const MOST_POINTS: usize = 768;

#[derive(Debug, Default)]
pub(super) struct Chamber {
    /// The simple roots come first.
    pub(super) points: Vec<WordArray>,
    /// The inner products of each simple root with the basis.
    pub(super) walls: Vec<WordArray>,
    /// How many positive coroots have each height.
    heights: [u16; 2 * WIDTH],
    /// The inner products of each point with all, in blocks. It is empty past [`MOST_POINTS`].
    table: Vec<WordArray>,
    /// An invariant of each point, in blocks.
    pub(super) colours: Vec<WordArray>,
    roots: Vec<EssentialVector>,
    next_colours: Vec<WordArray>,
}

/// Mixes the bits, so that sums of values serve as hashes of multisets.
#[inline(always)]
pub(super) fn scrambled(number: i32) -> i32 {
    let product = number.wrapping_mul(0x2545_f491);
    (product ^ (product as u32 >> 15) as i32).wrapping_mul(0x2c1b_3c6d) ^ product >> 13
}

impl Chamber {
    /// Finds the points, and returns a number that isometric lattices share and others seldom do.
    pub(super) fn find(&mut self, form: &SmallForm, essential: &EssentialSearch) -> u64 {
        on_this_cpu(
            #[inline(always)]
            || {
                self.find_simple_roots(form, essential);
                self.add_dominant(form.rank, essential);
                self.table.clear();
                self.colours.clear();
                let outline = self.points.len() as u64;
                if self.points.len() > MOST_POINTS {
                    let norms = self.points.iter().map(|x| mix(dot(&form.image(x), x) as u64));
                    return norms.fold(outline, u64::wrapping_add);
                }
                self.tabulate(form);
                self.colour();
                let colours = &self.colours.as_flattened()[..self.points.len()];
                colours.iter().map(|&colour| mix(colour as u64)).fold(outline, u64::wrapping_add)
            },
        )
    }

    pub(super) fn has_table(&self) -> bool {
        !self.table.is_empty()
    }

    /// The inner products of a point with all.
    #[inline(always)]
    pub(super) fn products(&self, point: usize) -> &[WordArray] {
        &self.table[point * self.colours.len()..][..self.colours.len()]
    }

    #[inline(always)]
    pub(super) fn product(&self, a: usize, b: usize) -> i32 {
        self.products(a).as_flattened()[b]
    }

    /// The signs of the essential vectors make the roots among them a positive system.
    #[inline(always)]
    fn find_simple_roots(&mut self, form: &SmallForm, essential: &EssentialSearch) {
        let mut sum = ZERO;
        self.roots.clear();
        for vector @ EssentialVector { coordinates, norm } in &essential.vectors {
            if essential.are_orbits && *norm > 2 {
                continue;
            }
            let mut is_root = true;
            for row in form.rows[..form.rank].iter().take_while(|_| *norm > 2) {
                let twice = 2 * dot(row, coordinates).abs();
                if twice != 0 && (twice < *norm || twice % norm != 0) {
                    is_root = false;
                    break;
                }
            }
            if is_root {
                add_multiple(&mut sum, 1, coordinates);
                self.roots.push(*vector);
            }
        }
        self.points.clear();
        self.walls.clear();
        self.heights.fill(0);
        let image = form.image(&sum);
        for EssentialVector { coordinates, norm } in &self.roots {
            // It is below 2n, so the product fits.
            let height = dot(&image, coordinates) / norm;
            self.heights[height as usize] += 1;
            if height == 1 {
                self.points.push(*coordinates);
                self.walls.push(form.image(coordinates));
            }
        }
    }

    #[inline(always)]
    fn add_dominant(&mut self, rank: usize, essential: &EssentialSearch) {
        let (columns, roots) = (transposed(rank, &self.walls), self.walls.len());
        let mut cartan = [ZERO; WIDTH];
        for (row, root) in cartan.iter_mut().zip(&self.points).filter(|_| essential.are_orbits) {
            *row = combination(root, &columns);
        }
        for EssentialVector { coordinates, norm } in &essential.vectors {
            let labels = combination(coordinates, &columns);
            if essential.are_orbits && *norm > 2 {
                for sign in [1, -1] {
                    let (mut x, mut own) = (ZERO, ZERO);
                    add_multiple(&mut x, sign, coordinates);
                    add_multiple(&mut own, sign, &labels);
                    // Every label is 0 or ±1, so a reflection adds its root once.
                    while let Some(i) = members(negative_places(&own)).next() {
                        add_multiple(&mut x, 1, &self.points[i]);
                        add_multiple(&mut own, 1, &cartan[i]);
                    }
                    self.points.push(x);
                }
                continue;
            }
            let (mut below, mut above, mut negated) = (0, 0, ZERO);
            for label in labels {
                (below, above) = (below | label, above | label.wrapping_neg());
            }
            add_multiple(&mut negated, -1, coordinates);
            // A simple root that is orthogonal to the others comes twice, which does no harm.
            if below >= 0 {
                self.points.push(*coordinates);
            }
            if above >= 0 {
                self.points.push(negated);
            }
        }
        if essential.are_orbits && essential.has_glue {
            self.points[roots..].sort_unstable();
            let mut place = 0;
            self.points.dedup_by(|a, b| {
                place += 1;
                place > roots && a == b
            });
        }
    }

    #[inline(always)]
    fn tabulate(&mut self, form: &SmallForm) {
        let (rank, blocks) = (form.rank, self.points.len().div_ceil(WIDTH));
        self.table.resize(self.points.len() * blocks, ZERO);
        self.colours.resize(blocks, ZERO);
        for (block, points) in self.points.chunks(WIDTH).enumerate() {
            let (columns, mut images) = (transposed(rank, points), [ZERO; WIDTH]);
            for (image, row) in images.iter_mut().zip(&form.rows[..rank]) {
                *image = combination(row, &columns);
            }
            for (index, point) in self.points.iter().enumerate() {
                self.table[index * blocks + block] = combination(point, &images);
            }
        }
    }

    /// Each round mixes into a point's colour those of all others, by its products with them.
    #[inline(always)]
    fn colour(&mut self) {
        const ROUNDS: usize = 2;
        for index in 0..self.points.len() {
            let seed = 2 * self.product(index, index) + i32::from(index < self.walls.len());
            self.colours.as_flattened_mut()[index] = scrambled(seed);
        }
        for _ in 0..ROUNDS {
            self.next_colours.clone_from(&self.colours);
            let colours = &self.colours.as_flattened()[..self.points.len()];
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

    /// The order of the group of reflections, whose exponents are the dual partition of the heights.
    pub(super) fn weyl_order(&self) -> InWords<u64> {
        (1..self.heights.len()).try_fold(1_u64, |order, height| {
            let count = self.heights[height] - self.heights.get(height + 1).unwrap_or(&0);
            order.checked_mul((height as u64 + 1).pow(count.into())).ok_or(Overflow)
        })
    }

    /// Reflects a vector into the chamber, and returns the multiples of the simple roots it gained.
    pub(super) fn fold(&self, x: &mut WordArray) -> InWords<WordArray> {
        let mut gains = ZERO;
        for _ in 0..=self.roots.len() {
            let labels = self.walls.iter().map(|wall| dot(wall, x));
            let Some((i, label)) = labels.enumerate().find(|&(_, label)| label < 0) else {
                return Ok(gains);
            };
            let multiple = -2 * label / dot(&self.walls[i], &self.points[i]);
            add_multiple(x, multiple, &self.points[i]);
            gains[i] += multiple;
        }
        Err(Overflow)
    }
}

#[inline(always)]
fn add_scrambled(sums: &mut WordArray, colour: i32, products: &WordArray) {
    // The barrier keeps the caller's loop from being vectorised in place of this one.
    for (sum, product) in sums.iter_mut().zip(std::hint::black_box(products)) {
        *sum = sum.wrapping_add(scrambled(colour.wrapping_add(*product)));
    }
}

#[inline(always)]
fn negative_places(row: &WordArray) -> u32 {
    let mut places = 0;
    (0..WIDTH).for_each(|i| places |= u32::from(row[i] < 0) << i);
    places
}
