//! The basis that a sequence of vectors determines, by Hermite's normal form.
//!
//! In rank 8 to 16 this is 4 to 7 times as fast as `linalg::hermite` on all the vectors at once.

use super::tidy::GrowthLimit;
use super::vector::{Vector, WordRows, check_coordinates, dot};
use crate::arith::word::nearest_quotient;
use crate::error::Result;

/// Part of a basis, whose first k vectors span the same subspace as the first k that were pushed.
/// They depend on the vectors pushed alone, and not on the coordinates that they came in.
pub(crate) struct Flag {
    pub(crate) basis: WordRows,
    /// The linear forms that give the coordinates on the basis, and then free ones that vanish on it.
    pub(crate) dual: WordRows,
    tidy: GrowthLimit,
}

impl Flag {
    pub(crate) fn new(rank: usize) -> Self {
        Self {
            basis: WordRows::new(rank),
            dual: WordRows::identity(rank),
            tidy: GrowthLimit::new(),
        }
    }

    /// The inverse of a map of determinant ±1.
    pub(crate) fn inverse(map: &WordRows) -> Result<WordRows> {
        let mut flag = Self::new(map.width());
        map.iter().try_for_each(|vector| flag.push(vector).map(drop))?;
        Ok(flag.dual.transposed())
    }

    pub(crate) fn len(&self) -> usize {
        self.basis.len()
    }

    /// Makes the next basis vector b, with v = d·b + Σ cⱼbⱼ and −d/2 ≤ cⱼ < d/2, and returns d.
    /// That is 0, and nothing changes, if v depends on the vectors so far.
    pub(crate) fn push(&mut self, vector: &[i64]) -> Result<i64> {
        let next = self.len();
        if (next..self.dual.len()).all(|j| dot(&self.dual[j], vector) == 0) {
            return Ok(0);
        }
        let multipliers = self.dual.products(vector);
        check_coordinates(&multipliers)?;
        let mut values = multipliers.clone();
        self.clear_free_values(&mut values)?;
        let index = values[next];
        (0..next).try_for_each(|j| self.reduce(&mut values, j, next))?;
        if index == 1 {
            self.basis.push(vector)?;
        } else {
            let part = self.basis.combine(&values[..next])?;
            let quotient = vector.iter().zip(part).map(|(own, part)| (own - part) / index);
            self.basis.push(&quotient.collect::<Vector>())?;
        }
        self.tidy.after(&multipliers, &mut self.dual, |j| j > next).map(|()| index)
    }

    /// Euclid's algorithm, until only the first free form has a value, which is positive.
    fn clear_free_values(&mut self, values: &mut [i64]) -> Result<()> {
        let free = self.len()..values.len();
        while let Some(pivot) =
            free.clone().filter(|&j| values[j] != 0).min_by_key(|&j| values[j].abs())
        {
            if values[pivot] < 0 {
                values[pivot] = -values[pivot];
                self.dual.shrink_row(pivot, |entry| -entry);
            }
            values.swap(free.start, pivot);
            self.dual.swap(free.start, pivot);
            free.clone().skip(1).try_for_each(|j| self.reduce(values, j, free.start))?;
            if values[free.start + 1..].iter().all(|&value| value == 0) {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, values: &mut [i64], j: usize, pivot: usize) -> Result<()> {
        if values[j] == 0 {
            return Ok(());
        }
        let multiple = nearest_quotient(values[j], values[pivot]);
        values[j] -= multiple * values[pivot];
        self.dual.add_row(j, -multiple, pivot)
    }
}
