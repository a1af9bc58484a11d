//! Kneser's neighbours at an odd squarefree modulus, or at 2.

use super::word_or_big::WordOrBig;
use crate::error::{GenError, Result};
use crate::linalg::Triangle;
use crate::symbol::Genus;

const FAILED: GenError = GenError::Failed { task: "a neighbour step" };

/// Two different coordinates of an isotropic line x that are units: one of x, and one of Gx.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pivots {
    pub(crate) of_line: usize,
    pub(crate) of_image: usize,
}

impl Pivots {
    /// For a vector and its image mod a prime. There are none only if the vector is 0.
    pub(crate) fn find(line: &[u64], image: &[u64]) -> Option<Self> {
        // In a reduced form the first vector is the shortest, and the step multiplies it up.
        let of_line = line.iter().rposition(|&x| x != 0)?;
        let of_image = (0..image.len()).find(|&k| k != of_line && image[k] != 0)?;
        Some(Self { of_line, of_image })
    }
}

/// The lattice {y : y·x ≡ 0 mod q} + Z·x/q.
///
/// With xₘ = 1, w = Gx and wₖ a unit, its basis is q·eₖ, the eᵢ − (wᵢ/wₖ)·eₖ, and x/q.
pub(crate) struct Neighbour<T> {
    pub(crate) q: T,
    /// Lifted so that Q(x) ≡ 0 mod q².
    pub(crate) x: Vec<T>,
    pub(crate) w: Vec<T>,
    pub(crate) pivots: Pivots,
    /// Each i of the basis, with wᵢ/wₖ mod q.
    pub(crate) slopes: Vec<(usize, T)>,
}

fn dot<'a, T: WordOrBig + 'a>(x: &[T], y: impl IntoIterator<Item = &'a T>) -> T {
    -x.iter().zip(y).fold(T::default(), |sum, (a, b)| sum.minus_product(a, b))
}

fn image<T: WordOrBig>(form: &Triangle<T>, x: &[T]) -> Vec<T> {
    (0..x.len()).map(|i| dot(x, (0..x.len()).map(|j| &form[(i, j)]))).collect()
}

impl<T: WordOrBig> Neighbour<T> {
    /// For a vector x with Q(x) ≡ 0 mod an odd q.
    pub(crate) fn at(form: &Triangle<T>, q: &T, x: &[T], pivots: Pivots) -> Result<Self> {
        let (k, normaliser) = (pivots.of_image, x[pivots.of_line].inverse(q).ok_or(FAILED)?);
        let x: Vec<T> = x.iter().map(|entry| entry.times(&normaliser).balanced(q)).collect();
        let w = image(form, &x);
        // Subtracting t·q·eₖ changes Q(x) by −2t·q·wₖ mod q².
        let half_inverse = w[k].times(&2.into()).inverse(q).ok_or(FAILED)?;
        let t = dot(&x, &w).over(q).ok_or(FAILED)?.times(&half_inverse).balanced(q);
        Self::lifted(form, q, (x, w), pivots, &t)
    }

    /// The neighbours in the genus at a line mod a prime, on which Q vanishes mod that prime, or
    /// mod 4 at 2. If the prime divides the determinant, some may be left out.
    ///
    /// There are none if x lies in the radical. Otherwise x spans a unimodular hyperbolic plane
    /// with some y, and the neighbour only changes the basis of that. At 2 this needs Q(y) even,
    /// which is impossible if x is characteristic, and in an even lattice Q(x) ≡ 0 mod 8.
    pub(crate) fn all_at_line(
        genus: &Genus,
        form: &Triangle<T>,
        prime: u64,
        line: &[u64],
    ) -> Result<Vec<Self>> {
        let (q, x): (T, Vec<T>) = (prime.into(), line.iter().map(|&entry| entry.into()).collect());
        let w = image(form, &x);
        let units: Vec<u64> = w.iter().map(|entry| (!entry.is_multiple_of(prime)).into()).collect();
        let Some(pivots) = Pivots::find(line, &units) else { return Ok(Vec::new()) };
        if prime != 2 {
            return Ok(vec![Self::at(form, &q, &x, pivots)?]);
        }
        let is_characteristic =
            (0..x.len()).all(|i| form[(i, i)].is_multiple_of(2) == (units[i] == 0));
        let mut neighbours = Vec::new();
        for t in [0, 1] {
            let neighbour = Self::lifted(form, &q, (x.clone(), w.clone()), pivots, &t.into())?;
            let has_even_norm = dot(&neighbour.x, &neighbour.w).is_multiple_of(8);
            let is_in_genus = match (genus.is_even(), is_characteristic) {
                (true, _) => has_even_norm,
                (false, false) => true,
                (false, true) => {
                    !has_even_norm && genus.local_symbols()[0].constituents().len() == 1
                }
            };
            neighbours.extend(is_in_genus.then_some(neighbour));
        }
        Ok(neighbours)
    }

    /// At x − t·q·eₖ.
    fn lifted(
        form: &Triangle<T>,
        q: &T,
        (mut x, w): (Vec<T>, Vec<T>),
        pivots: Pivots,
        t: &T,
    ) -> Result<Self> {
        let Pivots { of_line: m, of_image: k } = pivots;
        let (shift, inverse) = (t.times(q), w[k].inverse(q).ok_or(FAILED)?);
        x[k] = x[k].clone().minus_product(t, q);
        let moved = |(i, w): (usize, T)| w.minus_product(&shift, &form[(i, k)]);
        let w: Vec<T> = w.into_iter().enumerate().map(moved).collect();
        let others = (0..form.size()).filter(|&i| i != k && i != m);
        let slopes = others.map(|i| (i, w[i].times(&inverse).balanced(q))).collect();
        Ok(Self { q: q.clone(), x, w, pivots, slopes })
    }

    /// The Gram matrix on the basis, given the one that this is a neighbour of.
    pub(crate) fn form(&self, old: &Triangle<T>) -> Result<Triangle<T>> {
        let Self { q, x, w, slopes, pivots: Pivots { of_image: k, .. } } = self;
        let (rank, k) = (old.size(), *k);
        let sheared =
            |(i, slope): &(usize, T)| old[(*i, k)].clone().minus_product(slope, &old[(k, k)]);
        let with_pivot: Vec<T> = slopes.iter().map(sheared).collect();
        let mut last_row = Vec::with_capacity(rank);
        last_row.push(w[k].clone());
        for (i, slope) in slopes {
            last_row.push(w[*i].clone().minus_product(slope, &w[k]).over(q).ok_or(FAILED)?);
        }
        last_row.push(dot(x, w).over(q).and_then(|norm| norm.over(q)).ok_or(FAILED)?);
        Ok(Triangle::from_fn(rank, |i, j| match (i, j) {
            _ if i == rank - 1 => std::mem::take(&mut last_row[j]),
            (0, _) => q.times(q).times(&old[(k, k)]),
            (_, 0) => q.times(&with_pivot[i - 1]),
            _ => {
                let ((a, slope_a), (b, slope_b)) = (&slopes[i - 1], &slopes[j - 1]);
                let product = old[(*a, *b)].clone().minus_product(slope_a, &with_pivot[j - 1]);
                product.minus_product(slope_b, &old[(*a, k)])
            }
        }))
    }
}
