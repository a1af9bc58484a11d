//! Vectors packed so that one instruction works on sixteen of them.
//!
//! Everything here is computed mod 2¹⁶. The results are still invariants, so they may prune any
//! search; a search checks what it accepts exactly.

use crate::lattice::words::form::Form;
use crate::lattice::words::vector::WordRows;
use crate::support::on_this_cpu;

const LANES: usize = 16;

/// One coordinate of sixteen vectors.
type Lanes = [u16; LANES];

#[inline(always)]
fn add_products(sums: &mut Lanes, a: &Lanes, b: &Lanes) {
    *sums = std::array::from_fn(|i| sums[i].wrapping_add(a[i].wrapping_mul(b[i])));
    // Else the compiler vectorises across the caller's loop, and gathers lane by lane.
    std::hint::black_box(());
}

/// The sum of all lanes, in every lane.
#[inline(always)]
fn total(lanes: &Lanes) -> Lanes {
    [lanes.iter().fold(0, |sum, &lane| sum.wrapping_add(lane)); LANES]
}

#[inline(always)]
fn combination(factors: &[Lanes], terms: &[Lanes]) -> Lanes {
    let mut sums = [0; LANES];
    factors.iter().zip(terms).for_each(|(factor, term)| add_products(&mut sums, factor, term));
    sums
}

/// Some vectors of a set. Each has a slot, and every result is a list by slot, with some padding.
#[derive(Debug)]
pub(crate) struct PackedVectors {
    rank: usize,
    /// The place in the set of the vector in each slot.
    pub(crate) ids: Vec<u32>,
    /// For each block of slots, the coordinates x, and those of Gx.
    coordinates: Vec<Lanes>,
    images: Vec<Lanes>,
}

impl PackedVectors {
    pub(crate) fn of(form: &Form, vectors: &WordRows) -> Self {
        let rank = form.rank();
        let mut pool = Self::empty(rank, (0..vectors.len() as u32).collect());
        for (slot, vector) in vectors.iter().enumerate() {
            for (lanes, &x) in pool.coordinates[slot / LANES * rank..].iter_mut().zip(vector) {
                lanes[slot % LANES] = x as u16;
            }
        }
        on_this_cpu(
            #[inline(always)]
            || {
                let blocks =
                    pool.images.chunks_exact_mut(rank).zip(pool.coordinates.chunks_exact(rank));
                for (images, block) in blocks {
                    for (i, image) in images.iter_mut().enumerate() {
                        let mut sums = [0; LANES];
                        for (&entry, lanes) in form.wrapped_row(i).iter().zip(block) {
                            add_products(&mut sums, &[entry as u16; LANES], lanes);
                        }
                        *image = sums;
                    }
                }
            },
        );
        pool
    }

    fn empty(rank: usize, ids: Vec<u32>) -> Self {
        let [coordinates, images] =
            [(); 2].map(|()| vec![[0; LANES]; ids.len().div_ceil(LANES) * rank]);
        Self { rank, ids, coordinates, images }
    }

    pub(crate) fn subset(&self, slots: &[u32]) -> Self {
        let rank = self.rank;
        let mut pool =
            Self::empty(rank, slots.iter().map(|&slot| self.ids[slot as usize]).collect());
        for (targets, sources) in
            [(&mut pool.coordinates, &self.coordinates), (&mut pool.images, &self.images)]
        {
            for (new, old) in slots.iter().map(|&slot| slot as usize).enumerate() {
                let pairs = targets[new / LANES * rank..][..rank]
                    .iter_mut()
                    .zip(&sources[old / LANES * rank..]);
                pairs.for_each(|(target, source)| target[new % LANES] = source[old % LANES]);
            }
        }
        pool
    }

    /// The length of a list by slot.
    pub(crate) fn padded_len(&self) -> usize {
        self.ids.len().next_multiple_of(LANES)
    }

    #[inline(always)]
    fn for_each_image(&self, mut value: impl FnMut(&[Lanes]) -> Lanes) -> Vec<u16> {
        let mut values = vec![[0; LANES]; self.ids.len().div_ceil(LANES)];
        for (lanes, images) in values.iter_mut().zip(self.images.chunks_exact(self.rank)) {
            *lanes = value(images);
        }
        values.into_flattened()
    }

    /// The inner products with one vector.
    pub(crate) fn products(&self, vector: &[i64]) -> Vec<u16> {
        let factors: Vec<Lanes> = vector.iter().map(|&x| [x as u16; LANES]).collect();
        on_this_cpu(
            #[inline(always)]
            || {
                self.for_each_image(
                    #[inline(always)]
                    |images| combination(&factors, images),
                )
            },
        )
    }

    /// The [`products`](Self::products) with each of some vectors, one list after another.
    pub(crate) fn product_table(&self, vectors: &WordRows) -> Vec<u16> {
        let blocks = self.ids.len().div_ceil(LANES);
        let (mut table, mut factors) = (vec![[0; LANES]; vectors.len() * blocks], Vec::new());
        on_this_cpu(
            #[inline(always)]
            || {
                for (row, vector) in table.chunks_exact_mut(blocks).zip(vectors.iter()) {
                    factors.clear();
                    factors.extend(vector.iter().map(|&x| [x as u16; LANES]));
                    for (lanes, images) in row.iter_mut().zip(self.images.chunks_exact(self.rank)) {
                        *lanes = combination(&factors, images);
                    }
                }
            },
        );
        table.into_flattened()
    }

    /// For each x, the sum of weight(y)·(x·y) over all y.
    pub(crate) fn first_moments(&self, weights: &[u16]) -> Vec<u16> {
        let mut sums = vec![[0; LANES]; self.rank];
        on_this_cpu(
            #[inline(always)]
            || {
                for (block, weights) in
                    self.coordinates.chunks_exact(self.rank).zip(weights.as_chunks().0)
                {
                    sums.iter_mut().zip(block).for_each(|(sum, x)| add_products(sum, weights, x));
                }
                sums.iter_mut().for_each(|sum| *sum = total(sum));
                self.for_each_image(
                    #[inline(always)]
                    |images| combination(&sums, images),
                )
            },
        )
    }

    /// For each x, the sum of weight(y)·(x·y)² over all y. As a quadratic form in x, that takes
    /// n² products for each vector, however many there are.
    pub(crate) fn second_moments(&self, weights: &[u16]) -> Vec<u16> {
        let rank = self.rank;
        let row = |i: usize| i * (i + 1) / 2..(i + 1) * (i + 2) / 2;
        let mut sums = vec![[0; LANES]; row(rank).start];
        on_this_cpu(
            #[inline(always)]
            || {
                for (block, weights) in
                    self.coordinates.chunks_exact(rank).zip(weights.as_chunks().0)
                {
                    for (i, x) in block.iter().enumerate() {
                        let mut weighted = [0; LANES];
                        add_products(&mut weighted, weights, x);
                        for (sum, y) in sums[row(i)].iter_mut().zip(block) {
                            add_products(sum, &weighted, y);
                        }
                    }
                }
                for i in 0..rank {
                    for (j, sum) in sums[row(i)].iter_mut().enumerate() {
                        *sum = [total(sum)[0] << u32::from(j < i); LANES];
                    }
                }
                self.for_each_image(
                    #[inline(always)]
                    |images| {
                        let mut values = [0; LANES];
                        for (i, image) in images.iter().enumerate() {
                            add_products(&mut values, image, &combination(&sums[row(i)], images));
                        }
                        values
                    },
                )
            },
        )
    }
}
