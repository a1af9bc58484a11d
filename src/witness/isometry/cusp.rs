//! Carrying a neighbour of an isotropic lattice back to that lattice.
//!
//! Take a basis (e, k₁, …, w) with e isotropic and orthogonal to all but w, and e·w = d. Let f be
//! the other isotropic vector in the plane of e and w. The stretch that divides e by N and
//! multiplies f by N takes the N-neighbour at f to the lattice, if N is odd and 1 mod d. And the
//! transvections along e, which keep the lattice, take to f each line mod N that is not orthogonal
//! to e.

use rug::Integer;

use crate::arith::nearest_quotient;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, RationalMatrix, dot};
use crate::witness::tools::{IntegerVector, add_multiple};

pub(super) struct Cusp<'a> {
    basis: &'a Matrix,
    inverse: Matrix,
    /// On that basis.
    form: GramMatrix,
}

impl<'a> Cusp<'a> {
    pub(super) fn new(form: &GramMatrix, basis: &'a Matrix) -> Result<Self> {
        Ok(Self {
            basis,
            inverse: basis.unimodular_inverse()?,
            form: form.on_basis(basis.columns()),
        })
    }

    fn last(&self) -> usize {
        self.form.rank() - 1
    }

    /// The number d.
    pub(super) fn divisibility(&self) -> &Integer {
        &self.form[(0, self.last())]
    }

    /// Follows a rational isometry whose image is a neighbour by one that takes this to the lattice.
    /// It is `None` if the image is no such neighbour as described above.
    pub(super) fn onto_lattice(&self, map: &RationalMatrix) -> Option<Matrix> {
        let n = map.denominator();
        if *n == 1 {
            return Some(map.numerators().clone());
        }
        let mut images = self.inverse.times(map.numerators()).into_columns();
        let shift = self.shift_to_f(&self.line_of(&images, n)?, n)?;
        let stretch =
            if n.is_congruent(Integer::ONE, self.divisibility()) { n.clone() } else { -n.clone() };
        let (dual, half_norm) = (self.form.apply(&shift), self.form.evaluate(&shift).ok()?);
        let half_norm = half_norm * self.divisibility() / 2;
        for image in images.iter_mut() {
            // Eichler's transvection: z + (z·e)a − (z·a)e − Q(a)(z·e)e/2.
            let along_e = dot(&dual, &*image) + &half_norm * &image[self.last()];
            let with_e = image[self.last()].clone() * self.divisibility();
            add_multiple(image, &with_e, &shift);
            image[0] -= along_e;
            self.stretch(image, &stretch)?;
        }
        Some(self.basis.times(&Matrix::from_columns(images)))
    }

    /// A combination of the vectors whose last coordinate is 1 mod N.
    fn line_of(&self, vectors: &Dense<Integer>, n: &Integer) -> Option<IntegerVector> {
        let mut line = vec![Integer::new(); self.form.rank()];
        line[self.last()].clone_from(n);
        for vector in vectors.iter() {
            let (_, s, t) = line[self.last()].extended_gcd_ref(&vector[self.last()]).into();
            let [s, t]: [Integer; 2] = [s, t];
            line.iter_mut().for_each(|entry| *entry *= &s);
            add_multiple(&mut line, &t, vector);
            if line[self.last()] == 1 {
                return Some(line);
            }
        }
        None
    }

    /// A small a among the combinations of the kᵢ whose transvection is integral, and clears those
    /// coordinates of the line mod N.
    fn shift_to_f(&self, line: &[Integer], n: &Integer) -> Option<IntegerVector> {
        let factor = -Integer::from(self.divisibility().invert_ref(n)?);
        let mut shift = vec![Integer::new(); self.form.rank()];
        for i in 1..self.last() {
            shift[i] = Integer::from(&line[i] * &factor);
            let excess = nearest_quotient(&shift[i], n) * n;
            shift[i] -= excess;
        }
        if self.divisibility().is_odd() && self.form.evaluate(&shift).ok()?.is_odd() {
            let odd = (1..self.last()).find(|&i| self.form[(i, i)].is_odd())?;
            let toward_zero = if shift[odd].is_negative() { n.clone() } else { -n.clone() };
            shift[odd] += toward_zero;
        }
        Some(shift)
    }

    /// Divides a vector by |N| and stretches it, unless the result is not integral.
    fn stretch(&self, z: &mut [Integer], n: &Integer) -> Option<()> {
        let (w, size) = (self.last(), n.clone().abs());
        let twice_d = self.divisibility().clone() * 2;
        let with_w = dot(&z[1..w], (1..w).map(|i| &self.form[(i, w)]));
        z[0] *= &twice_d;
        z[0] += (1 - n.clone()) * with_w * 2;
        z[0] += (1 - n.clone().square()) * &self.form[(w, w)] * &z[w];
        z[w] *= n;
        let divide = |entry: &mut Integer, divisor: &Integer| {
            entry.is_divisible(divisor).then(|| entry.div_exact_mut(divisor))
        };
        divide(&mut z[0], &(twice_d * n))?;
        z.iter_mut().try_for_each(|entry| divide(entry, &size))
    }
}
