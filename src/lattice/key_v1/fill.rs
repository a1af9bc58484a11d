//! Which of some vectors make the basis, and in what order.

use crate::arith::word::gcd;
use crate::error::Result;
use crate::lattice::words::flag::Flag;
use crate::lattice::words::vector::{WordRows, dot};

impl Flag {
    /// Completes the basis, with unit vectors as far as they serve.
    pub(super) fn complete(&mut self) -> Result<()> {
        let units = WordRows::identity(self.dual.len());
        self.fill_from(units.iter())
    }

    /// Takes in turn each vector that extends the basis so far, and then pushes the others.
    pub(super) fn fill_from<'a>(
        &mut self,
        vectors: impl Iterator<Item = &'a [i64]> + Clone,
    ) -> Result<()> {
        for is_choosy in [true, false] {
            for vector in vectors.clone() {
                if self.len() == self.dual.len() {
                    break;
                }
                if !is_choosy || self.is_extended_by(vector) {
                    self.push(vector)?;
                }
            }
        }
        Ok(())
    }

    /// Whether a vector can be the next of a basis.
    fn is_extended_by(&self, vector: &[i64]) -> bool {
        let mut divisor = 0;
        (self.len()..self.dual.len()).any(|j| {
            let size = dot(&self.dual[j], vector).unsigned_abs();
            divisor = if size == 1 { 1 } else { gcd(divisor, size) };
            divisor == 1
        })
    }
}
