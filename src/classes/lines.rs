//! Isotropic lines whose neighbours are likely to be rare classes.
//!
//! A uniform line leads to a class by mass, and so almost never to one with a large group. But a
//! neighbour keeps the short vectors that are orthogonal to its line. Lines orthogonal to nearly all
//! simple roots keep most of the symmetry, and lines orthogonal to none can lead to no roots at all.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rug::Integer;

use super::lattice::Lattice;
use super::vector::Vector;
use crate::arith::{Ring, WordRing};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::sample::{Pivots, neighbour};

pub(super) struct Lines<'a> {
    lattice: &'a Lattice,
    field: &'a WordRing,
    rows: Vec<Vec<u64>>,
    /// The basis dual to one that starts with as many simple roots as are independent.
    dual: Vec<Vec<u64>>,
}

impl<'a> Lines<'a> {
    /// `walls` are the inner products of the simple roots with the basis.
    pub(super) fn new(
        lattice: &'a Lattice,
        walls: &[Vector],
        field: &'a WordRing,
        rng: &mut impl Rng,
    ) -> Self {
        let rank = lattice.rank();
        let row = |i| lattice.form.row(i).map(|entry| field.reduce(entry)).collect();
        let rows: Vec<Vec<u64>> = (0..rank).map(row).collect();
        let residue = |&entry: &i64| entry.rem_euclid(field.modulus() as i64) as u64;
        let mut walls: Vec<Vec<u64>> =
            walls.iter().map(|w| w.iter().map(residue).collect()).collect();
        walls.shuffle(rng);
        let mut free: Vec<Vec<u64>> =
            (0..rank).map(|i| (0..rank).map(|j| u64::from(i == j)).collect()).collect();
        let mut dual: Vec<Vec<u64>> = Vec::new();
        for wall in walls.iter().chain(&rows) {
            let Some(index) = free.iter().position(|x| field.dot(wall, x) != 0) else { continue };
            let mut chosen = free.swap_remove(index);
            let inverse = field.inverse(&field.dot(wall, &chosen));
            chosen.iter_mut().for_each(|entry| *entry = field.mul(entry, &inverse));
            for other in free.iter_mut().chain(&mut dual) {
                let pairing = field.dot(wall, other);
                field.sub_multiple(other, &pairing, &chosen);
            }
            dual.push(chosen);
        }
        Self { lattice, field, rows, dual }
    }

    /// The neighbour at a line that involves few or all of the dual vectors, if one turns up.
    pub(super) fn draw(&mut self, rng: &mut impl Rng) -> Result<Option<GramMatrix>> {
        let (field, rank) = (self.field, self.rows.len() as u64);
        let p = field.modulus();
        let most = rng.random_range(1..=rank);
        let support = if rng.random_ratio(1, 8) { rank } else { rng.random_range(1..=most) };
        let largest = if rng.random() { p - 1 } else { 2 };
        for _ in 0..2 * p {
            let mut x = vec![0; rank as usize];
            for vector in self.dual.partial_shuffle(rng, support as usize).0 {
                field.sub_multiple(&mut x, &rng.random_range(1..=largest), vector);
            }
            let image: Vec<u64> = self.rows.iter().map(|row| field.dot(row, &x)).collect();
            if let Some(pivots) = Pivots::find(&x, &image).filter(|_| field.dot(&x, &image) == 0) {
                let x: Vec<_> = x.into_iter().map(Integer::from).collect();
                let entries =
                    neighbour(self.lattice.form.triangle(), field.prime().value(), &x, pivots)?;
                return Ok(Some(GramMatrix::from_triangle(entries)));
            }
        }
        Ok(None)
    }
}
