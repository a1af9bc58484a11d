//! Some automorphisms of a lattice, kept small. They save work, and need not generate the group.

use super::words::{Map, WordArray, array_of, at_width, dot, is_within, negated, unit_vector};
use crate::lattice::Symmetries;

/// Vectors in bytes, at the width of the rank: each simple root with its coroot, and then the maps.
#[derive(Clone, Debug, Default)]
pub(super) struct SymmetryList {
    rank: u8,
    roots: u8,
    maps: u16,
    bytes: Vec<i8>,
}

impl SymmetryList {
    pub(super) fn empty(rank: usize) -> Self {
        Self { rank: rank as u8, ..Self::default() }
    }

    /// For some simple roots, and their inner products with the basis.
    pub(super) fn of_reflections<const W: usize>(
        rank: usize,
        roots: &[WordArray<W>],
        walls: &[WordArray<W>],
    ) -> Self {
        let mut list = Self::empty(rank);
        list.bytes.reserve_exact(2 * W * walls.len());
        for (root, wall) in roots.iter().zip(walls) {
            let coroot = match dot(root, wall) {
                2 => *wall,
                norm => array_of(|i| 2 * wall[i] / norm),
            };
            list.roots += u8::from(list.push(&[*root, coroot]));
        }
        list
    }

    /// For a lattice that the general method has solved.
    pub(super) fn of(Symmetries { roots, coroots, generators }: &Symmetries) -> Self {
        fn narrowed<const W: usize>(row: &[i64]) -> WordArray<W> {
            array_of(|i| row.get(i).map_or(0, |&entry| entry.clamp(-256, 256) as i32))
        }
        let (rank, mut list) = (roots.width(), Self::empty(roots.width()));
        at_width!(rank, |W| {
            for (root, coroot) in roots.iter().zip(coroots.iter()) {
                list.roots += u8::from(list.push::<W>(&[narrowed(root), narrowed(coroot)]));
            }
            for map in generators {
                let row = |i| if i < rank { narrowed(&map[i]) } else { [0; W] };
                list.add_map::<W>(&std::array::from_fn(row));
            }
        });
        list
    }

    /// Adds a map, unless it is −1, which moves no line.
    pub(super) fn add_map<const W: usize>(&mut self, map: &Map<W>) {
        let rows = &map[..self.rank.into()];
        if rows.iter().enumerate().any(|(i, row)| negated(row) != unit_vector(i)) {
            self.bytes.reserve_exact(W * rows.len());
            self.maps += u16::from(self.maps < u16::MAX && self.push(rows));
        }
    }

    /// Adds all of the rows, or none if an entry does not fit.
    fn push<const W: usize>(&mut self, rows: &[WordArray<W>]) -> bool {
        let fits = rows.iter().all(|row| is_within(row, 7));
        if fits {
            self.bytes.extend(rows.as_flattened().iter().map(|&entry| entry as i8));
        }
        fits
    }

    #[inline(always)]
    fn row<const W: usize>(&self, index: usize) -> &[i8; W] {
        &self.bytes.as_chunks().0[index]
    }

    pub(super) fn root_count(&self) -> usize {
        self.roots.into()
    }

    pub(super) fn map_count(&self) -> usize {
        self.maps.into()
    }

    /// The number of generators. The reflections in the simple roots come first.
    pub(super) fn len(&self) -> usize {
        self.root_count() + self.map_count()
    }

    #[inline(always)]
    pub(super) fn coroot<const W: usize>(&self, index: usize) -> &[i8; W] {
        self.row(2 * index + 1)
    }

    /// The images of the basis under one of the maps.
    #[inline(always)]
    pub(super) fn map<const W: usize>(&self, index: usize) -> &[[i8; W]] {
        let rank = usize::from(self.rank);
        &self.bytes.as_chunks().0[2 * self.root_count() + index * rank..][..rank]
    }

    /// Appends a generator as a matrix on columns, by rows.
    pub(super) fn append_matrix(&self, index: usize, entries: &mut Vec<i32>) {
        let rank = usize::from(self.rank);
        at_width!(rank, |W| for i in 0..rank {
            match index.checked_sub(self.root_count()) {
                Some(own) => entries.extend(self.map::<W>(own).iter().map(|x| i32::from(x[i]))),
                None => {
                    let (root, coroot) = (self.row::<W>(2 * index), self.coroot::<W>(index));
                    let entry = |j| i32::from(i == j) - i32::from(root[i]) * i32::from(coroot[j]);
                    entries.extend((0..rank).map(entry));
                }
            }
        })
    }
}
