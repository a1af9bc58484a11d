//! Some automorphisms of a lattice, kept small. They save work, and need not generate the group.

use super::chamber::Chamber;
use super::form::{IDENTITY, Map, WIDTH, WordArray, ZERO, add_multiple, dot};

/// Vectors in bytes: each simple root with its coroot, and then the maps.
#[derive(Clone, Debug, Default)]
pub(super) struct SymmetryList {
    rank: u8,
    roots: u8,
    rows: Vec<[i8; WIDTH]>,
}

impl SymmetryList {
    pub(super) fn empty(rank: usize) -> Self {
        Self { rank: rank as u8, roots: 0, rows: Vec::new() }
    }

    pub(super) fn of_reflections(rank: usize, chamber: &Chamber) -> Self {
        let mut list = Self::empty(rank);
        list.rows.reserve_exact(2 * chamber.walls.len());
        for (root, wall) in chamber.points.iter().zip(&chamber.walls) {
            let (norm, mut coroot) = (dot(root, wall), ZERO);
            (0..rank).for_each(|i| coroot[i] = 2 * wall[i] / norm);
            list.roots += u8::from(list.push(&[*root, coroot]));
        }
        list
    }

    /// Adds the map with some images of the basis, unless it is −1, which moves no line.
    pub(super) fn add_map(&mut self, image: impl Fn(usize) -> WordArray) {
        let (rank, mut map) = (self.rank.into(), [ZERO; WIDTH]);
        (0..rank).for_each(|i| map[i] = image(i));
        if !(0..rank).all(|i| (0..rank).all(|j| map[i][j] == -i32::from(i == j))) {
            self.push(&map[..rank]);
        }
    }

    /// Adds all of the rows, or none if an entry does not fit.
    fn push(&mut self, rows: &[WordArray]) -> bool {
        let bits = rows.as_flattened().iter().fold(0, |bits, entry| bits | entry.wrapping_add(128));
        let fits = bits >> 8 == 0;
        if fits {
            self.rows.extend(rows.iter().map(|row| row.map(|entry| entry as i8)));
        }
        fits
    }

    #[inline(always)]
    fn row(&self, index: usize) -> WordArray {
        let (bytes, mut row) = (&self.rows[index], ZERO);
        (0..WIDTH).for_each(|i| row[i] = bytes[i].into());
        row
    }

    pub(super) fn root_count(&self) -> usize {
        self.roots.into()
    }

    /// The number of generators. The reflections in the simple roots come first.
    pub(super) fn len(&self) -> usize {
        let rank = usize::from(self.rank);
        self.root_count() + (self.rows.len() - 2 * self.root_count()) / rank
    }

    #[inline(always)]
    pub(super) fn coroot(&self, index: usize) -> WordArray {
        self.row(2 * index + 1)
    }

    #[inline(always)]
    pub(super) fn generator(&self, index: usize) -> Map {
        let (rank, mut map) = (usize::from(self.rank), [ZERO; WIDTH]);
        match index.checked_sub(self.root_count()) {
            Some(own) => {
                (0..rank).for_each(|i| map[i] = self.row(2 * self.root_count() + own * rank + i))
            }
            None => {
                let (root, coroot) = (self.row(2 * index), self.coroot(index));
                for (i, image) in map[..rank].iter_mut().enumerate() {
                    *image = IDENTITY[i];
                    add_multiple(image, -coroot[i], &root);
                }
            }
        }
        map
    }
}
