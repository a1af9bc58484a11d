//! A lattice with its points, and the linear maps that their permutations stand for.

use crate::classes::definite::low_rank::form::place;
use crate::classes::definite::low_rank::words::{
    Map, WordArray, array_of, combination, is_within, to_word,
};

/// With more points, the table of their products would cost more than the general path.
const MOST_POINTS: usize = 1024;

#[derive(Debug)]
pub(super) struct Chamber<const W: usize> {
    pub(super) rank: usize,
    /// On a short basis.
    pub(super) gram: Map<W>,
    /// The simple roots come first. Some may be left out once it [is crowded](Self::is_crowded).
    pub(super) points: Vec<WordArray<W>>,
    /// The inner products of each simple root with the basis.
    pub(super) walls: Vec<WordArray<W>>,
    /// Some points that generate the lattice together with the simple roots.
    pub(super) generators: Vec<usize>,
}

impl<const W: usize> Chamber<W> {
    pub(super) fn new(rank: usize) -> Self {
        let (points, walls, generators) = Default::default();
        Self { rank, gram: [[0; W]; W], points, walls, generators }
    }

    pub(super) fn clear(&mut self) {
        self.points.clear();
        self.walls.clear();
        self.generators.clear();
    }

    #[inline(always)]
    pub(super) fn is_crowded(&self) -> bool {
        self.points.len() > MOST_POINTS
    }

    pub(super) fn append_triangle(&self, entries: &mut Vec<i32>) {
        entries.reserve(place(self.rank, 0));
        (0..self.rank).for_each(|i| entries.extend(&self.gram[i][..=i]));
    }

    /// The automorphism that takes some generating points to some others, if its entries are bytes.
    /// It is found in doubles, and checked in integers.
    #[inline(always)]
    pub(super) fn linear_map(&self, from: &[usize], to: &[usize]) -> Option<Map<W>> {
        let doubles = |&point: &usize| -> [f64; W] { array_of(|i| self.points[point][i].into()) };
        let mut rows: Vec<_> = from.iter().map(doubles).zip(to.iter().map(doubles)).collect();
        for k in 0..self.rank {
            let size = |i: usize| rows[i].0[k].abs();
            let pivot = (k..rows.len()).max_by(|&i, &j| size(i).total_cmp(&size(j)))?;
            rows.swap(k, pivot);
            let scale = rows[k].0[k].recip();
            let source: [f64; W] = array_of(|j| rows[k].0[j] * scale);
            let image: [f64; W] = array_of(|j| rows[k].1[j] * scale);
            for (left, right) in &mut rows {
                let factor = left[k];
                if factor != 0.0 {
                    *left = array_of(|j| left[j] - factor * source[j]);
                    *right = array_of(|j| right[j] - factor * image[j]);
                }
            }
            rows[k] = (source, image);
        }
        let mut map = [[0; W]; W];
        for (row, (_, image)) in map.iter_mut().zip(&rows[..self.rank]) {
            *row = array_of(|j| to_word(image[j]));
        }
        let fits =
            |(&a, &b): (&usize, &usize)| combination(&self.points[a], &map) == self.points[b];
        (map.iter().all(|row| is_within(row, 7)) && from.iter().zip(to).all(fits)).then_some(map)
    }
}
