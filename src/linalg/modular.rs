//! Gauss's elimination over Z/pᵏ, which is a field if k is 1: rank, determinant, solving, kernels.

use super::Dense;
use crate::arith::Ring;
use crate::error::Result;
use crate::{interrupt, limits};

/// The span of vectors that are independent mod p, which it takes one at a time.
///
/// Each is reduced by those before it, and its multipliers are kept: an LU factorisation. A
/// multiplier 0 costs nothing, so sparse vectors take about n² steps in all.
pub(crate) struct ModularSpan<'r, R: Ring> {
    ring: &'r R,
    width: usize,
    rows: Vec<EchelonRow<R::Element>>,
}

/// A vector that was inserted is `pivot` times its row, plus `multipliers` times the earlier rows.
struct EchelonRow<E> {
    /// The row is 1 here, and all later rows are 0.
    place: usize,
    /// The row is 0 before `start`, and after these entries.
    start: usize,
    entries: Vec<E>,
    multipliers: Vec<E>,
    pivot: E,
    inverse: E,
}

impl<'r, R: Ring> ModularSpan<'r, R> {
    pub(crate) fn new(ring: &'r R, width: usize) -> Self {
        Self { ring, width, rows: Vec::new() }
    }

    /// Inserts each vector in turn.
    pub(crate) fn of(ring: &'r R, vectors: &Dense<R::Element>) -> Result<Self> {
        let mut span = Self::new(ring, vectors.width());
        vectors.iter().try_for_each(|vector| span.insert(vector).map(drop))?;
        Ok(span)
    }

    /// The rank mod p.
    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds a vector if it is independent of the others mod p, and says whether it did.
    pub(crate) fn insert(&mut self, vector: &[R::Element]) -> Result<bool> {
        let ring = self.ring;
        limits::check_memory(2 * self.width as u64 * ring.element_bytes())?;
        let (multipliers, rest) = self.divide(vector);
        let Some(place) = rest.iter().position(|x| ring.is_unit(x)) else { return Ok(false) };
        let Some(inverse) = ring.inverse(&rest[place]) else { return Ok(false) };
        let start = rest.iter().position(|x| !ring.is_zero(x)).unwrap_or(place);
        let last = rest.iter().rposition(|x| !ring.is_zero(x)).unwrap_or(place);
        let mut entries = vec![R::Element::default(); last + 1 - start];
        ring.sub_multiple(&mut entries, &ring.neg(&inverse), &rest[start..]);
        let pivot = rest[place].clone();
        self.rows.push(EchelonRow { place, start, entries, multipliers, pivot, inverse });
        Ok(true)
    }

    /// The multiples of the rows that clear a vector in their places, and what is left of it.
    fn divide(&self, vector: &[R::Element]) -> (Vec<R::Element>, Vec<R::Element>) {
        let ring = self.ring;
        let mut sums: Vec<R::Sum> = vector.iter().cloned().map(Into::into).collect();
        interrupt::tally(self.width * self.rank());
        let clear = |row: &EchelonRow<R::Element>| {
            let multiplier = ring.settle(&sums[row.place]);
            if !ring.is_zero(&multiplier) {
                ring.add_products(&mut sums[row.start..], &ring.neg(&multiplier), &row.entries);
                sums[row.place] = R::Element::default().into();
            }
            multiplier
        };
        let multipliers = self.rows.iter().map(clear).collect();
        (multipliers, sums.iter().map(|sum| ring.settle(sum)).collect())
    }

    /// The coefficients that combine the vectors that were added to a target, if it is in the span.
    pub(crate) fn solve(&self, target: &[R::Element]) -> Option<Vec<R::Element>> {
        let (ring, (multipliers, rest)) = (self.ring, self.divide(target));
        rest.iter().all(|x| ring.is_zero(x)).then_some(())?;
        let mut sums: Vec<R::Sum> = multipliers.into_iter().map(Into::into).collect();
        let mut coefficients = vec![R::Element::default(); self.rank()];
        for (i, row) in self.rows.iter().enumerate().rev() {
            let multiplier = ring.settle(&sums[i]);
            if !ring.is_zero(&multiplier) {
                coefficients[i] = ring.mul(&multiplier, &row.inverse);
                ring.add_products(&mut sums, &ring.neg(&coefficients[i]), &row.multipliers);
            }
        }
        Some(coefficients)
    }

    /// The determinant of the vectors that were added, if they are a basis.
    pub(crate) fn determinant(&self) -> Option<R::Element> {
        let (ring, mut product) = (self.ring, self.ring.small(1));
        for (i, row) in self.rows.iter().enumerate() {
            let swaps = self.rows[..i].iter().filter(|earlier| earlier.place > row.place).count();
            product = ring.mul(&product, &row.pivot);
            product = if swaps % 2 == 1 { ring.neg(&product) } else { product };
        }
        (self.rank() == self.width).then_some(product)
    }

    /// A basis of the x whose scalar product with every vector that was added is 0.
    pub(crate) fn kernel(&self) -> Dense<R::Element> {
        let ring = self.ring;
        let free = (0..self.width).filter(|&j| self.rows.iter().all(|row| row.place != j));
        let completed = |j: usize| {
            let mut x = vec![R::Element::default(); self.width];
            x[j] = ring.small(1);
            interrupt::tally(self.width * self.rank());
            for row in self.rows.iter().rev() {
                x[row.place] = ring.neg(&ring.dot(&row.entries, &x[row.start..]));
            }
            x
        };
        Dense::collect(self.width, free.map(completed))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rug::Integer;

    use super::*;
    use crate::arith::{Prime, WordRing, with_ring};
    use crate::linalg::fraction_free;

    #[test]
    fn ranks_solutions_and_kernels_agree_with_trying_all_vectors() {
        let (mut rng, field) =
            (ChaCha8Rng::seed_from_u64(1), WordRing::new(&Prime::new(3).unwrap(), 1).unwrap());
        let all = Dense::from_fn(81, 4, |i, j| i as u64 / 3_u64.pow(j as u32) % 3);
        for count in (0..6).cycle().take(300) {
            let vectors =
                Dense::from_fn(count, 4, |_, _| rng.random_range(0..5_u64).saturating_sub(2));
            let mut span = ModularSpan::new(&field, 4);
            let added: Vec<_> = vectors.iter().filter(|x| span.insert(x).unwrap()).collect();
            let kernel = ModularSpan::of(&field, &span.kernel()).unwrap();
            assert_eq!(span.rank() + kernel.rank(), 4);
            for x in all.iter() {
                let is_orthogonal = vectors.iter().all(|vector| field.dot(vector, x) == 0);
                assert_eq!(kernel.solve(x).is_some(), is_orthogonal);
                if let Some(factors) = span.solve(x) {
                    let entry = |j| added.iter().zip(&factors).map(|(v, c)| v[j] * c).sum::<u64>();
                    assert!((0..4).all(|j: usize| entry(j) % 3 == x[j]));
                }
            }
            let members = all.iter().filter(|x| span.solve(x).is_some()).count();
            assert_eq!(members, 3_usize.pow(span.rank() as u32));
        }
    }

    #[test]
    fn determinants_and_solutions_agree_with_those_over_the_integers() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for (p, k) in [(2, 5), (2, 62), (3, 39), (3, 90), (7, 1)].into_iter().cycle().take(400) {
            let (prime, size) = (Prime::new(p).unwrap(), rng.random_range(1..20));
            let mut entry = |_, _| Integer::from(rng.random_range(-3..=3));
            let (vectors, x) =
                (Dense::from_fn(size, size, &mut entry), Dense::from_fn(1, size, entry));
            with_ring!(&prime, k, |ring| {
                let residues = |vectors: &Dense<Integer>| vectors.map(|x| ring.reduce(x));
                let span = ModularSpan::of(&ring, &residues(&vectors)).unwrap();
                let exact = ring.reduce(&fraction_free::determinant(vectors.clone()));
                assert_eq!(span.determinant(), Some(exact).filter(|x| ring.is_unit(x)));
                if span.rank() == size {
                    let target = residues(&vectors.combinations(&x));
                    assert_eq!(span.solve(&target[0]), Some(residues(&x).into_values()));
                }
            });
        }
    }
}
