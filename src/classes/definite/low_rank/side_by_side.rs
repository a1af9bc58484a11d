//! The neighbours at several lines of one form at once, in doubles.
//!
//! These are the formulas of `step`, with the last and the first coordinate as pivots. At a large
//! prime those serve for nearly all lines.

use super::field::{PrimeField, ResidueVector};
use super::form::{SmallForm, place};
use super::lanes::{FormLanes, LANES, LaneValues, NORM_BITS, lanes};
use super::words::{nearest, to_word};

pub(super) const HIGHEST_RANK: usize = 5;

/// The coordinates of some lines, by lanes.
#[derive(Debug, Default)]
pub(super) struct LineLanes([[i32; LANES]; HIGHEST_RANK]);

/// Whether this way pays, and every number in it is exact.
pub(super) fn serves(form: SmallForm<'_>, field: &PrimeField) -> bool {
    let reach = (field.prime as u128 * form.rank as u128).pow(2) * form.largest as u128;
    form.rank <= HIGHEST_RANK && field.prime > 16 && reach >> NORM_BITS == 0
}

impl LineLanes {
    #[inline(always)]
    pub(super) fn set(&mut self, rank: usize, lane: usize, line: &ResidueVector) {
        (0..rank).for_each(|i| self.0[i][lane % LANES] = line[i] as i32);
    }

    pub(super) fn get(&self, rank: usize, lane: usize) -> ResidueVector {
        let mut line = ResidueVector::default();
        (0..rank).for_each(|i| line[i] = self.0[i][lane].into());
        line
    }

    /// Writes the neighbours, and returns the set of lanes that need other pivots.
    #[inline(always)]
    pub(super) fn step(
        &self,
        rank: usize,
        (form, field): (SmallForm<'_>, &PrimeField),
        forms: &mut FormLanes,
    ) -> u32 {
        let (p, last) = (field.prime as f64, rank - 1);
        let (triangle, reciprocal) = (&form.triangle[..place(rank, 0)], p.recip());
        let gram = |i: usize, j: usize| f64::from(triangle[place(i, j)]);
        // A quotient is at least 1/2p away from a half, and is off by less than that.
        let over = |number: f64| nearest(number * reciprocal);
        let balanced = |number: f64| number - p * over(number);
        let (mut x, mut w): ([LaneValues; HIGHEST_RANK], [LaneValues; HIGHEST_RANK]) =
            Default::default();
        let mut norm = [0.0; LANES];
        for (x, residues) in x[..rank].iter_mut().zip(&self.0) {
            *x = lanes(|lane| balanced(residues[lane].into()));
        }
        for i in 0..rank {
            for (j, x) in x[..rank].iter().enumerate() {
                w[i] = lanes(|lane| w[i][lane] + gram(i, j) * x[lane]);
            }
            norm = lanes(|lane| norm[lane] + w[i][lane] * x[i][lane]);
        }
        let (pivot, mut inverse, mut others) =
            (lanes(|lane| balanced(w[0][lane])), [0.0; LANES], 0);
        for lane in 0..LANES {
            let unit = i64::from(to_word(pivot[lane]));
            inverse[lane] = field.inverse(unit + (field.prime & unit >> 63)) as f64;
            others |= u32::from((unit == 0) | (self.0[last][lane] == 0)) << lane;
        }
        let excess = lanes(|lane| over(norm[lane]));
        let half = lanes(|lane| balanced(inverse[lane] * (0.5 * p + 0.5)));
        let t = lanes(|lane| balanced(balanced(excess[lane]) * half[lane]));
        let mut slopes = [[1.0 - p; LANES]; HIGHEST_RANK];
        for i in 0..last {
            if i > 0 {
                slopes[i] = lanes(|lane| balanced(balanced(w[i][lane]) * inverse[lane]));
            }
            let with_pivot = lanes(|lane| gram(0, i) - slopes[i][lane] * gram(0, 0));
            for j in 0..i + 1 {
                forms[place(i, j)] = lanes(|lane| {
                    gram(i, j) - slopes[i][lane] * gram(0, j) - slopes[j][lane] * with_pivot[lane]
                });
            }
            forms[place(last, i)] = lanes(|lane| {
                over(w[i][lane] - slopes[i][lane] * w[0][lane]) - t[lane] * with_pivot[lane]
            });
        }
        forms[place(last, last)] = lanes(|lane| {
            over(excess[lane] - 2.0 * t[lane] * w[0][lane]) + t[lane] * t[lane] * gram(0, 0)
        });
        others
    }
}
