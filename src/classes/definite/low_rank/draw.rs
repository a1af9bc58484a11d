//! Random isotropic lines that some automorphisms fix, whose neighbours are the rare classes.

use rand::{Rng, RngExt};

use super::field::{PrimeField, ResidueVector};
use super::form::{HIGHEST_RANK, SmallForm};
use super::symmetries::SymmetryList;
use super::words::{
    Map, WordArray, add_multiple, array_of, at_width, combination, combination_over, first_places,
    members, places, transposed, unit_vector,
};
use crate::classes::definite::search::LineKind;
use crate::support::on_this_cpu;

/// A subspace mod a prime below 2¹⁰.
#[derive(Clone)]
struct Subspace<'a, const W: usize> {
    field: &'a PrimeField,
    rank: usize,
    /// The places of the basis vectors. Those at the other places are 0.
    alive: u32,
    /// For each coordinate, its balanced residues on the basis vectors.
    columns: Map<W>,
}

/// A line of a kind, or else a uniform one, if an isotropic one turns up. The prime is below 2¹⁰,
/// and below 2⁶ for a kind.
pub(super) fn symmetric_line(
    source: (SmallForm<'_>, &SymmetryList),
    (field, kind): (&PrimeField, Option<LineKind>),
    rng: &mut impl Rng,
) -> Option<ResidueVector> {
    at_width!(source.0.rank, |W| on_this_cpu(
        #[inline(always)]
        || line_at_width::<W>(source, (field, kind), rng)
    ))
}

#[inline(always)]
fn line_at_width<const W: usize>(
    (form, symmetries): (SmallForm<'_>, &SymmetryList),
    (field, kind): (&PrimeField, Option<LineKind>),
    rng: &mut impl Rng,
) -> Option<ResidueVector> {
    const SPACES: usize = 4;
    let residues = ResidueForm::<W>::of(form, field);
    for _ in 0..SPACES {
        let mut space = Subspace::whole(field, form.rank);
        if let Some(kind) = kind {
            space.fix_by_maps(symmetries, kind, rng);
            space.fix_by_reflections(symmetries, kind.on_walls, rng);
        }
        if let Some(line) = space.isotropic_line(&residues, rng) {
            return Some(line);
        }
    }
    None
}

/// The residues of least size, for entries below 2²⁰.
#[inline(always)]
fn balanced<const W: usize>(x: &WordArray<W>, modulus: i32) -> WordArray<W> {
    const SHIFT: f32 = (3 << 22) as f32;
    let scale = (modulus as f32).recip();
    array_of(|i| {
        let quotient = (x[i] as f32 * scale + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits());
        x[i].wrapping_sub(modulus.wrapping_mul(quotient as i32))
    })
}

#[inline(always)]
fn widened<const W: usize>(bytes: &[i8; W]) -> WordArray<W> {
    array_of(|i| bytes[i].into())
}

/// Q mod p, or mod 4 if p is 2, as the coefficients of its terms.
struct ResidueForm<const W: usize> {
    modulus: i32,
    terms: Map<W>,
}

impl<const W: usize> ResidueForm<W> {
    #[inline(always)]
    fn of(form: SmallForm<'_>, field: &PrimeField) -> Self {
        let modulus = if field.prime == 2 { 4 } else { field.prime as i32 };
        let mut terms = [[0; W]; W];
        for (i, row) in terms[..form.rank].iter_mut().enumerate() {
            row[..=i].copy_from_slice(form.lower_row(i));
            if form.largest >> 13 != 0 {
                row.iter_mut().for_each(|entry| *entry %= modulus);
            }
            *row = array_of(|j| if j as i32 == i as i32 { row[j] } else { row[j] << 1 });
        }
        Self { modulus, terms }
    }

    /// For a vector of balanced residues.
    #[inline(always)]
    fn vanishes_at(&self, rank: usize, x: &WordArray<W>) -> bool {
        let image = combination_over(first_places(rank), x, &self.terms);
        let terms = image.iter().zip(x).map(|(&a, &b)| i64::from(a).wrapping_mul(b.into()));
        terms.fold(0, i64::wrapping_add) % i64::from(self.modulus) == 0
    }
}

impl<'a, const W: usize> Subspace<'a, W> {
    #[inline(always)]
    fn whole(field: &'a PrimeField, rank: usize) -> Self {
        let mut columns = [[0; W]; W];
        columns[..rank].iter_mut().enumerate().for_each(|(i, column)| *column = unit_vector(i));
        Self { field, rank, alive: first_places(rank), columns }
    }

    #[inline(always)]
    fn dimension(&self) -> u32 {
        self.alive.count_ones()
    }

    /// Cuts it by the kernel of a linear form with entries below 2⁹.
    #[inline(always)]
    fn impose(&mut self, form: &WordArray<W>) {
        let (field, p) = (self.field, self.field.prime as i32);
        let values = balanced(&combination(form, &self.columns), p);
        let Some(cut) = members(places(&values, |value| value != 0)).next() else { return };
        let inverse = field.inverse(field.residue(values[cut % W].into())) as i32;
        for column in &mut self.columns[..self.rank] {
            let mut cleared = *column;
            add_multiple(&mut cleared, -inverse * column[cut % W], &values);
            *column = balanced(&cleared, p);
        }
        self.alive ^= 1 << cut;
    }

    /// For a map whose rows are the coordinates of the image.
    #[inline(always)]
    fn eigenspace(&self, map: &Map<W>, eigenvalue: i32) -> Self {
        let mut part = self.clone();
        for (i, mut form) in map[..self.rank].iter().copied().enumerate() {
            add_multiple(&mut form, -eigenvalue, &unit_vector(i));
            part.impose(&form);
        }
        part
    }

    /// Passes to some mirrors, so that a neighbour keeps their roots.
    #[inline(always)]
    fn fix_by_reflections(&mut self, all: &SymmetryList, chance: f64, rng: &mut impl Rng) {
        let threshold = (chance * f64::from(u32::MAX)) as u32;
        let chosen = |root| u32::from(rng.next_u32() < threshold) << root;
        for root in members((0..all.root_count()).map(chosen).sum()) {
            if self.dimension() > 1 {
                let wall = widened::<W>(all.coroot(root));
                let shift = u32::from(places(&wall, |entry| entry & 1 == 1) == 0);
                self.impose(&array_of(|i| wall[i] >> shift));
            }
        }
    }

    /// Passes to a common eigenspace of some automorphisms that keep the chamber.
    #[inline(always)]
    fn fix_by_maps(&mut self, all: &SymmetryList, kind: LineKind, rng: &mut impl Rng) {
        let (count, rank, p) = (all.map_count(), self.rank, self.field.prime as i32);
        if count == 0 || kind.fixed == 0.0 {
            return;
        }
        let generator = |index: usize| {
            let mut map = [[0; W]; W];
            map.iter_mut().zip(all.map(index)).for_each(|(row, bytes)| *row = widened(bytes));
            map
        };
        let (start, least_dimension) = (rng.random_range(0..count), rng.random_range(1..=3));
        for turn in 0..count {
            if !rng.random_bool(kind.fixed) {
                continue;
            }
            let mut map = generator((start + turn) % count);
            // Subsets of the generators alone would give too few subgroups.
            while count > 1 && rng.random_ratio(1, 3) {
                let other = generator(rng.random_range(0..count));
                for row in &mut map[..rank] {
                    *row = balanced(&combination(row, &other), p);
                }
            }
            let (map, eigenvalue) =
                (transposed(rank, &map[..rank]), 2 * rng.random_range(0..2) - 1);
            let mut smaller = self.eigenspace(&map, eigenvalue);
            if kind.avoids_small_eigenspaces && p > 2 && 2 * smaller.dimension() < self.dimension()
            {
                let opposite = self.eigenspace(&map, -eigenvalue);
                smaller = std::cmp::max_by_key(opposite, smaller, Self::dimension);
            }
            if smaller.dimension() >= least_dimension {
                *self = smaller;
            }
        }
    }

    #[inline(always)]
    fn isotropic_line(
        &self,
        residues: &ResidueForm<W>,
        rng: &mut impl Rng,
    ) -> Option<ResidueVector> {
        let (field, rank, p) = (self.field, self.rank, self.field.prime);
        let basis: Map<W> = transposed(rank, &self.columns[..rank]);
        for _ in 0..1 + residues.modulus as u32 * self.dimension().saturating_sub(1).min(3) {
            let mut x = [0; W];
            for i in members(self.alive) {
                let factor = ((i64::from(rng.next_u32()) * p) >> 32) - p / 2;
                add_multiple(&mut x, factor as i32, &basis[i % W]);
            }
            x = balanced(&x, p as i32);
            if residues.vanishes_at(rank, &x) {
                let mut line = [0; HIGHEST_RANK];
                (0..rank).for_each(|i| line[i] = field.residue(x[i].into()));
                if field.normalise(&mut line[..rank]) {
                    return Some(line);
                }
            }
        }
        None
    }
}
