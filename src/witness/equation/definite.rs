//! The equation for a definite form of rank 3 or more.
//!
//! All coordinates but two are chosen as in an enumeration, and what is left is solved in rank 2. On
//! average each such plane has as many solutions as any other. So those near the rim come first:
//! they leave a short number, which is more often easy to factor. A search that runs out of planes
//! proves that there is no solution.

use rug::Integer;
use rug::ops::DivRounding;

use super::binary::Reach;
use super::quadric::Quadric;
use super::section::Sections;
use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::Elimination;
use crate::linalg::dot;
use crate::support::Budget;
use crate::witness::tools::{IntegerVector, briefly, has_many_vectors, unit_vector};
use crate::{lattice, limits};

/// The steps among planes before a list of short vectors is considered.
const FIRST_STEPS: u64 = 1 << 22;

pub(super) fn solve(
    mut quadric: Quadric,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Option<IntegerVector>> {
    if quadric.value.is_negative() {
        quadric.basis.divide_form(Integer::NEG_ONE);
        quadric.value = -quadric.value;
    }
    let (form, norm) = (quadric.basis.form(), quadric.value.clone() * 2);
    let is_low = quadric.rank() <= limits::WITNESS_RANK;
    if is_low
        && let Some(answer) = briefly(FIRST_STEPS, |budget| in_planes(&quadric, known, budget))?
    {
        return Ok(answer);
    }
    // In a high rank most planes miss a small sphere, and doubles pass over them much faster.
    if !is_low || (quadric.rank() > 4 && !has_many_vectors(&form, &norm)) {
        match lattice::short_vectors(&form, &norm) {
            Err(GenError::Limit { .. }) if is_low => {}
            listed => {
                let mut of_norm = listed?.into_iter().filter(|x| x.norm == norm);
                return Ok(of_norm.find_map(|x| quadric.answer(&x.coordinates)));
            }
        }
    }
    in_planes(&quadric, known, budget)
}

fn in_planes(
    quadric: &Quadric,
    known: &[Prime],
    budget: &mut Budget,
) -> Result<Option<IntegerVector>> {
    let mut search = PlaneSearch::new(quadric, known)?;
    let found = search.run(budget)?;
    if found.is_some() || !search.sections.has_skipped {
        return Ok(found);
    }
    search.sections.is_thorough = true;
    search.run(budget)
}

/// A walk through the tree of the higher coordinates.
///
/// Depth first, it could spend for ever below one choice that has no solution at some prime. So each
/// round takes the planes for which the indices of all choices have one sum.
struct PlaneSearch<'a> {
    sections: Sections<'a>,
    data: Elimination,
    /// The room that is left, if possible, for the coordinates below each one.
    reserves: Vec<Integer>,
    norm: Integer,
    x: IntegerVector,
    /// Whether a later round has planes.
    is_unfinished: bool,
}

impl<'a> PlaneSearch<'a> {
    fn new(quadric: &'a Quadric, known: &[Prime]) -> Result<Self> {
        let (rank, data) = (quadric.rank(), Elimination::of(&quadric.basis.form())?);
        let mut reserves = vec![Integer::new()];
        for k in 0..rank {
            reserves.push(Integer::from(data.minor(k + 1) / data.minor(k)) / 2 + &reserves[k]);
        }
        Ok(Self {
            sections: Sections::new(quadric, [0, 1].map(|i| unit_vector(rank, i)), known),
            data,
            reserves,
            norm: quadric.value.clone() * 2,
            x: vec![Integer::new(); rank],
            is_unfinished: true,
        })
    }

    fn run(&mut self, budget: &mut Budget) -> Result<Option<IntegerVector>> {
        let rank = self.x.len();
        let room = Integer::from(self.data.minor(rank) * &self.norm);
        for sum in 0.. {
            self.is_unfinished = false;
            let found = self.choose(rank - 1, &room, sum, budget)?;
            if found.is_some() || !self.is_unfinished {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// Chooses coordinate k and those below it. `room` is the norm that is left for them, times the
    /// determinant of their form.
    fn choose(
        &mut self,
        k: usize,
        room: &Integer,
        sum: u64,
        budget: &mut Budget,
    ) -> Result<Option<IntegerVector>> {
        let rank = self.x.len();
        let (below, own) = (self.data.minor(k).clone(), self.data.minor(k + 1).clone());
        let centre = dot(&self.x[k + 1..], (k + 1..rank).map(|i| &self.data.lambda[(i, k)]));
        let square = Integer::from(&below * room);
        let radius = square.clone().sqrt();
        let inner = square.clone() - self.reserves[k].clone() * &below * &own;
        let skipped = (&radius - inner.max(Integer::new()).sqrt()) / &own;
        let highest = Integer::from(&radius - &centre).div_floor(&own);
        let lowest = (-radius - &centre).div_ceil(&own);
        // The values alternate between the two ends, unless x and −x make those alike.
        let ends: u32 = if self.x[k + 1..].iter().all(Integer::is_zero) { 1 } else { 2 };
        let count: Integer =
            if ends == 1 { highest.clone() + 1 } else { highest.clone() - &lowest + 1 };
        self.is_unfinished |= count > sum + 1;
        for index in (if k == 2 { sum } else { 0 }..=sum).take_while(|&index| count > index) {
            budget.spend_on_products(256 + 4 * rank as u64, room)?;
            let (inward, end) =
                ((skipped.clone() * ends + index) % &count).div_rem(Integer::from(ends));
            self.x[k] = if end.is_zero() { &highest - inward } else { &lowest + inward };
            let found = if k == 2 {
                self.sections.through(&self.x, Reach::OneThatCounts, budget)?
            } else {
                let offset = self.x[k].clone() * &own + &centre;
                let left = (&square - offset.square()).div_exact(&own);
                self.choose(k - 1, &left, sum - index, budget)?
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
