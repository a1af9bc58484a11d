//! Random isotropic lines that some automorphisms fix, whose neighbours are the rare classes.

use rand::{Rng, RngExt};

use super::field::{PrimeField, ResidueVector};
use super::form::{
    IDENTITY, Map, SmallForm, WIDTH, WordArray, ZERO, add_multiple, combination, dot,
};
use super::symmetries::SymmetryList;
use crate::classes::definite::search::LineKind;
use crate::support::on_this_cpu;

/// A subspace mod a prime below 2⁶, on a basis of least residues.
#[derive(Clone)]
struct Subspace<'a> {
    field: &'a PrimeField,
    /// 2²⁰/p, rounded up. It gives exact quotients below 2¹⁴.
    reciprocal: i32,
    dimension: usize,
    basis: Map,
}

/// A line of a kind, or else a uniform one at a prime below 2¹⁰, if an isotropic one turns up.
pub(super) fn symmetric_line(
    (form, symmetries): (&SmallForm, &SymmetryList),
    (field, kind): (&PrimeField, Option<LineKind>),
    rng: &mut impl Rng,
) -> Option<ResidueVector> {
    const SPACES: usize = 4;
    on_this_cpu(
        #[inline(always)]
        || {
            for _ in 0..SPACES {
                let mut space = Subspace::whole(field, form.rank);
                if let Some(kind) = kind {
                    space.fix_by_maps(form.rank, symmetries, kind, rng);
                    space.fix_by_reflections(symmetries, kind.on_walls, rng);
                }
                if let Some(line) = space.isotropic_line(form, rng) {
                    return Some(line);
                }
            }
            None
        },
    )
}

impl<'a> Subspace<'a> {
    #[inline(always)]
    fn whole(field: &'a PrimeField, rank: usize) -> Self {
        let reciprocal = (1 << 20) / field.prime as i32 + 1;
        Self { field, reciprocal, dimension: rank, basis: IDENTITY }
    }

    /// Cuts it by the kernel of a linear form with small entries.
    #[inline(always)]
    fn impose(&mut self, form: &WordArray) {
        let (field, p, mut cut) = (self.field, self.field.prime as i32, None);
        for i in (0..self.dimension).rev() {
            let value = field.residue(dot(form, &self.basis[i]).into());
            match &cut {
                _ if value == 0 => {}
                None => {
                    cut = Some((self.basis[i], field.prime - field.inverse(value)));
                    self.dimension -= 1;
                    self.basis[i] = self.basis[self.dimension];
                }
                Some((vector, step)) => {
                    let row = &mut self.basis[i];
                    add_multiple(row, field.residue(value * step) as i32, vector);
                    for entry in row {
                        let quotient = entry.wrapping_mul(self.reciprocal) >> 20;
                        *entry = entry.wrapping_sub(p.wrapping_mul(quotient));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn eigenspace(&self, rank: usize, map: &Map, eigenvalue: i32) -> Self {
        let (mut part, mut form) = (self.clone(), ZERO);
        for i in 0..rank {
            (0..rank).for_each(|j| form[j] = map[j][i]);
            form[i] -= eigenvalue;
            part.impose(&form);
        }
        part
    }

    /// Passes to some mirrors, so that a neighbour keeps their roots.
    #[inline(always)]
    fn fix_by_reflections(&mut self, all: &SymmetryList, chance: f64, rng: &mut impl Rng) {
        for root in 0..all.root_count() {
            if self.dimension > 1 && rng.random_bool(chance) {
                let mut wall = all.coroot(root);
                if wall.iter().fold(0, |bits, entry| bits | entry) & 1 == 0 {
                    wall.iter_mut().for_each(|entry| *entry >>= 1);
                }
                self.impose(&wall);
            }
        }
    }

    /// Passes to a common eigenspace of some automorphisms that keep the chamber.
    #[inline(always)]
    fn fix_by_maps(&mut self, rank: usize, all: &SymmetryList, kind: LineKind, rng: &mut impl Rng) {
        let maps = all.root_count()..all.len();
        if maps.is_empty() || kind.fixed == 0.0 {
            return;
        }
        let (start, least_dimension) = (rng.random_range(0..maps.len()), rng.random_range(1..=3));
        for turn in 0..maps.len() {
            if !rng.random_bool(kind.fixed) {
                continue;
            }
            let mut map = all.generator(maps.start + (start + turn) % maps.len());
            // Subsets of the generators alone would give too few subgroups.
            while maps.len() > 1 && rng.random_ratio(1, 3) {
                let other = all.generator(rng.random_range(maps.clone()));
                (0..rank).for_each(|i| map[i] = combination(&map[i], &other));
            }
            let eigenvalue = if rng.random() { 1 } else { -1 };
            let mut smaller = self.eigenspace(rank, &map, eigenvalue);
            let is_small = self.field.prime > 2 && 2 * smaller.dimension < self.dimension;
            if kind.avoids_small_eigenspaces && is_small {
                let opposite = self.eigenspace(rank, &map, -eigenvalue);
                smaller = std::cmp::max_by_key(opposite, smaller, |space| space.dimension);
            }
            if smaller.dimension >= least_dimension {
                *self = smaller;
            }
        }
    }

    #[inline(always)]
    fn isotropic_line(&self, form: &SmallForm, rng: &mut impl Rng) -> Option<ResidueVector> {
        let (field, rank, p) = (self.field, form.rank, self.field.prime);
        let modulus = if p == 2 { 4 } else { p };
        for _ in 0..1 + modulus as usize * self.dimension.saturating_sub(1).min(3) {
            let (mut x, mut line) = (ZERO, [0; WIDTH]);
            x[..self.dimension].fill_with(|| ((i64::from(rng.next_u32()) * p) >> 32) as i32);
            x = combination(&x, &self.basis);
            (0..rank).for_each(|i| line[i] = field.residue(x[i].into()));
            let term = |i: usize| {
                let earlier: i64 = (0..i).map(|j| i64::from(form.rows[i][j]) * line[j]).sum();
                line[i] * (i64::from(form.rows[i][i]) * line[i] + 2 * earlier)
            };
            let norm = || {
                let mut small = ZERO;
                (0..WIDTH).for_each(|i| small[i] = line[i] as i32);
                dot(&form.image(&small), &small).into()
            };
            let fits = i64::from(form.largest) * (p * rank as i64).pow(2) < 1 << 31;
            let norm = if fits { norm() } else { (0..rank).map(term).sum::<i64>() };
            if (if p == 2 { norm & 3 } else { field.residue(norm) }) == 0
                && field.normalise(&mut line[..rank])
            {
                return Some(line);
            }
        }
        None
    }
}
