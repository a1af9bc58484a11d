//! The sublattice that some vectors generate, known by the quotient of the lattice by it.
//!
//! In rank 8 to 16 this is over 10 times as fast as `linalg::hermite` on the same vectors.

use super::tidy::GrowthLimit;
use super::vector::{Vector, WordRows, check_coordinates, dot};
use crate::arith::word::nearest_quotient;
use crate::error::Result;
use crate::interrupt;

/// The vectors at which some linear forms vanish, each modulo its own number. Together the forms
/// map onto the product of their cyclic groups, so there are few of them once the span is large.
pub(crate) struct Span {
    forms: WordRows,
    /// The modulus of each form, where 0 stands for the integers.
    moduli: Vec<i64>,
    tidy: GrowthLimit,
}

impl Span {
    pub(crate) fn new(rank: usize) -> Self {
        Self { forms: WordRows::identity(rank), moduli: vec![0; rank], tidy: GrowthLimit::new() }
    }

    /// How many of the first basis vectors lie in the span.
    pub(crate) fn prefix(&self) -> usize {
        (0..self.forms.width()).take_while(|&i| self.contains_unit(i)).count()
    }

    pub(crate) fn contains_unit(&self, index: usize) -> bool {
        self.forms.iter().all(|form| form[index] == 0)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.moduli.len() == self.forms.width() && self.is_primitive()
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.moduli.is_empty()
    }

    /// Whether the span has all lattice points of its subspace.
    pub(crate) fn is_primitive(&self) -> bool {
        self.moduli.iter().all(|&modulus| modulus == 0)
    }

    /// Adds the other lattice points of its subspace.
    pub(crate) fn saturate(&mut self) {
        self.remove_forms(|modulus| modulus != 0);
    }

    fn values(&self, vector: &[i64]) -> impl Iterator<Item = i64> {
        self.forms.iter().zip(&self.moduli).map(|(form, &modulus)| match modulus {
            0 => dot(form, vector),
            2 => dot(form, vector) & 1,
            _ => dot(form, vector) % modulus,
        })
    }

    #[inline]
    pub(crate) fn contains(&self, vector: &[i64]) -> bool {
        interrupt::tally(vector.len() * self.moduli.len());
        self.values(vector).all(|value| value == 0)
    }

    /// Adds a vector unless it is there already, and says whether it did.
    pub(crate) fn insert(&mut self, vector: &[i64]) -> Result<bool> {
        if self.contains(vector) {
            return Ok(false);
        }
        let values: Vector = self.values(vector).collect();
        check_coordinates(&values)?;
        let is_free_unit = |&j: &usize| values[j].abs() == 1 && self.moduli[j] == 0;
        if let Some(pivot) = (0..values.len()).find(is_free_unit) {
            for (j, value) in values.iter().enumerate() {
                self.forms.add_row(j, -value * values[pivot], pivot)?;
            }
            self.moduli[pivot] = 1;
        } else {
            self.diagonalise(values.clone())?;
        }
        self.remove_forms(|modulus| modulus == 1);
        for (j, &modulus) in self.moduli.iter().enumerate().filter(|&(_, &modulus)| modulus != 0) {
            self.forms.shrink_row(j, |entry| entry % modulus);
        }
        self.tidy.after(&values, &mut self.forms, |j| self.moduli[j] == 0).map(|()| true)
    }

    /// Changes the forms until the old relations and a new one are moduli again, as Smith did.
    fn diagonalise(&mut self, relation: Vector) -> Result<()> {
        let count = relation.len();
        let mut relations = Vec::new();
        for (j, modulus) in self.moduli.iter_mut().enumerate() {
            if *modulus != 0 && relation[j] != 0 {
                relations.push((0..count).map(|i| if i == j { *modulus } else { 0 }).collect());
                *modulus = 0;
            }
        }
        relations.push(relation);
        while let Some(mut current) = relations.pop() {
            interrupt::tally(count * count);
            let entries = (0..count).filter(|&j| current[j] != 0);
            let Some(pivot) = entries.min_by_key(|&j| current[j].abs()) else { continue };
            for j in (0..count).filter(|&j| j != pivot) {
                let multiple = nearest_quotient(current[j], current[pivot]);
                self.forms.add_row(j, -multiple, pivot)?;
                for relation in relations.iter_mut().chain([&mut current]) {
                    relation[j] -= multiple * relation[pivot];
                }
            }
            if current.iter().filter(|&&entry| entry != 0).count() == 1 {
                let modulus = current[pivot].abs();
                relations.iter_mut().for_each(|relation| relation[pivot] %= modulus);
                match relations.iter_mut().find(|relation| relation[pivot] != 0) {
                    // That one has a smaller entry, so it goes next.
                    Some(other) => {
                        let other = std::mem::replace(other, current);
                        relations.push(other);
                    }
                    None => self.moduli[pivot] = modulus,
                }
            } else {
                relations.push(current);
            }
            relations.iter().try_for_each(|relation| check_coordinates(relation))?;
        }
        Ok(())
    }

    fn remove_forms(&mut self, is_spent: impl Fn(i64) -> bool) {
        for j in (0..self.moduli.len()).rev() {
            if is_spent(self.moduli[j]) {
                self.moduli.swap_remove(j);
                self.forms.swap_remove(j);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn membership_agrees_with_closure_mod_12() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        for _ in 0..100 {
            let (mut span, mut group) = (Span::new(3), HashSet::from([[0_i64; 3]]));
            let mut vectors = vec![[12, 0, 0], [0, 12, 0], [0, 0, 12]];
            for _ in 0..3 {
                let (factor, place) = (rng.random_range(1..=4), rng.random_range(0..3_u32));
                vectors.insert(place as usize, [0; 3].map(|_| factor * rng.random_range(-4..=4)));
            }
            for v in vectors {
                span.insert(&v).unwrap();
                let shifts = |x: [i64; 3]| {
                    (0..12).map(move |k| [0, 1, 2].map(|i| (x[i] + k * v[i]).rem_euclid(12)))
                };
                group = group.into_iter().flat_map(shifts).collect();
            }
            for x in (0..12 * 144).map(|k| [k % 12, k / 12 % 12, k / 144]) {
                assert_eq!(span.contains(&x), group.contains(&x));
            }
        }
    }
}
