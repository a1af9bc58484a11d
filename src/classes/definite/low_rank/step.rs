//! The Gram matrix of the neighbour at a line.
//!
//! Let xₘ = 1, w = Gx, and wₖ be a unit. The basis is p·eₖ, the eᵢ − (wᵢ/wₖ)·eₖ, and x/p − t·eₖ in
//! place of eₘ, where t makes the last norm an integer.

use std::ops::{Add, Mul, Sub};

use super::field::{PrimeField, ResidueVector};
use super::form::{HIGHEST_RANK, InWords, Overflow, SmallForm, place, triangle_len, unrolled};
use super::lanes::{FormLanes, NORM_BITS};
use crate::symbol::Genus;

/// What decides which neighbours at 2 stay in a primitive genus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DyadicType {
    Even,
    OddUnimodular,
    Odd,
}

impl DyadicType {
    pub(super) fn of(genus: &Genus) -> Self {
        match (genus.is_even(), genus.local_symbols()[0].constituents().len()) {
            (true, _) => Self::Even,
            (false, 1) => Self::OddUnimodular,
            (false, _) => Self::Odd,
        }
    }
}

/// A form with a prime, ready to give neighbours.
#[derive(Clone, Copy)]
pub(super) struct StepSource<'a> {
    pub(super) form: SmallForm<'a>,
    pub(super) field: &'a PrimeField,
    dyadic: DyadicType,
    /// Whether the neighbours' norms are sure to be within [`NORM_BITS`].
    is_narrow: bool,
}

impl<'a> StepSource<'a> {
    #[inline(always)]
    pub(super) fn new(form: SmallForm<'a>, field: &'a PrimeField, dyadic: DyadicType) -> Self {
        // No new vector is longer than p + n times the longest old one.
        let stretch = (field.prime as u128 + form.rank as u128).pow(2);
        Self { form, field, dyadic, is_narrow: (stretch * form.largest as u128) >> NORM_BITS == 0 }
    }

    /// How many lifts a line has that may give a neighbour.
    #[inline(always)]
    pub(super) fn lifts(&self) -> i64 {
        1 + i64::from(self.field.prime == 2 && self.dyadic != DyadicType::Even)
    }

    /// Puts into a lane the neighbour at one lift of an isotropic line, if that has one in the genus.
    pub(super) fn write(
        &self,
        (line, lift): (&ResidueVector, i64),
        lanes: &mut FormLanes,
        lane: usize,
    ) -> InWords<bool> {
        if !self.is_narrow {
            return self.write_wide(line, lift, lanes, lane);
        }
        let set = |place, entry: i64| lanes.set(lane, place, entry as f64);
        Ok(unrolled!(self.form.rank, |rank| self.entries(rank, line, lift, set)))
    }

    /// Works in 128 bits until the basis is short enough for doubles.
    #[inline(never)]
    fn write_wide(
        &self,
        line: &ResidueVector,
        lift: i64,
        lanes: &mut FormLanes,
        lane: usize,
    ) -> InWords<bool> {
        const MOST_SWEEPS: usize = 64;
        let (rank, mut gram) = (self.form.rank, [0_i128; triangle_len(HIGHEST_RANK)]);
        if !self.entries(rank, line, lift, |place, entry| gram[place] = entry) {
            return Ok(false);
        }
        for j in (0..rank).cycle().take(MOST_SWEEPS * rank) {
            if (0..rank).all(|i| gram[place(i, i)] >> NORM_BITS == 0) {
                (0..triangle_len(rank)).for_each(|at| lanes.set(lane, at, gram[at] as i64 as f64));
                return Ok(true);
            }
            for i in (0..rank).filter(|&i| i != j) {
                let (product, norm) = (gram[place(i, j)], gram[place(j, j)]);
                if 2 * product.abs() > norm {
                    let quotient = (product + product.signum() * (norm / 2)) / norm;
                    gram[place(i, i)] -= quotient * (2 * product - quotient * norm);
                    for k in (0..rank).filter(|&k| k != i) {
                        gram[place(i, k)] -= quotient * gram[place(j, k)];
                    }
                }
            }
        }
        Err(Overflow)
    }

    /// Calls `set` with the places and entries of the lower triangle, unless it returns false.
    #[inline(always)]
    fn entries<T: StepWord>(
        &self,
        rank: usize,
        line: &ResidueVector,
        lift: i64,
        mut set: impl FnMut(usize, T),
    ) -> bool {
        let (field, zero) = (self.field, T::from(0));
        let triangle = &self.form.triangle[..triangle_len(rank)];
        let gram = |i: usize, j: usize| T::from(triangle[place(i, j)].into());
        let [mut x, mut pivot_row] = [[zero; HIGHEST_RANK]; 2];
        (0..rank).for_each(|i| x[i] = T::from(field.balanced(line[i])));
        let (mut w, mut residues, mut norm) = ([zero; HIGHEST_RANK], [0; HIGHEST_RANK], zero);
        for i in 0..rank {
            w[i] = gram(i, i) * x[i];
            for j in 0..i {
                (w[i], w[j]) = (w[i] + gram(i, j) * x[j], w[j] + gram(i, j) * x[i]);
            }
        }
        for i in 0..rank {
            (residues[i], norm) = (w[i].residue(field), norm + w[i] * x[i]);
        }
        let Some(m) = (0..rank).rfind(|&i| line[i] != 0) else { return false };
        let Some(k) = (0..rank).find(|&i| i != m && residues[i] != 0) else { return false };
        let (inverse, excess) = (field.inverse(residues[k]), norm.over(field));
        let t = T::from(match field.prime {
            2 if self.dyadic == DyadicType::Even => excess.over(field).residue(field),
            2 => lift,
            p => {
                let half_inverse = (inverse + (p & -(inverse & 1))) >> 1;
                field.balanced(field.residue(excess.residue(field) * half_inverse))
            }
        });
        let last_norm = (excess - (t + t) * w[k]).over(field) + t * t * gram(k, k);
        if self.lifts() == 2 {
            // At a characteristic line, only the last vector can keep the lattice odd.
            let is_characteristic = (0..rank).all(|i| gram(i, i).residue(field) == residues[i]);
            let stays = self.dyadic == DyadicType::OddUnimodular && last_norm.residue(field) == 1;
            if is_characteristic && !stays {
                return false;
            }
        }
        let (mut slopes, mut with_pivot) = ([zero; HIGHEST_RANK], [zero; HIGHEST_RANK]);
        for i in 0..rank {
            let slope = field.balanced(field.residue(residues[i] * inverse));
            slopes[i] = T::from(if i == k { 1 - field.prime } else { slope });
            pivot_row[i] = gram(k, i);
            with_pivot[i] = pivot_row[i] - slopes[i] * gram(k, k);
            for j in 0..=i {
                set(place(i, j), gram(i, j) - slopes[i] * pivot_row[j] - slopes[j] * with_pivot[i]);
            }
        }
        for i in 0..rank {
            set(place(m, i), (w[i] - slopes[i] * w[k]).over(field) - t * with_pivot[i]);
        }
        set(place(m, m), last_norm);
        true
    }
}

trait StepWord:
    Copy + From<i64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn residue(self, field: &PrimeField) -> i64;
    /// For a multiple of the prime.
    fn over(self, field: &PrimeField) -> Self;
}

impl StepWord for i64 {
    #[inline(always)]
    fn residue(self, field: &PrimeField) -> i64 {
        field.residue(self)
    }

    #[inline(always)]
    fn over(self, field: &PrimeField) -> Self {
        field.quotient(self)
    }
}

impl StepWord for i128 {
    fn residue(self, field: &PrimeField) -> i64 {
        self.rem_euclid(field.prime.into()) as i64
    }

    fn over(self, field: &PrimeField) -> Self {
        self / Self::from(field.prime)
    }
}
