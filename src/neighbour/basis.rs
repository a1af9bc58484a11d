//! Kneser's neighbours at an odd squarefree modulus, or at 2.

use crate::error::{GenError, Result};
use crate::interrupt;
use crate::linalg::Triangle;
use crate::support::CompactInt;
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
pub(crate) struct Neighbour {
    pub(crate) q: CompactInt,
    /// Lifted so that Q(x) ≡ 0 mod q².
    pub(crate) x: Vec<CompactInt>,
    pub(crate) w: Vec<CompactInt>,
    pub(crate) pivots: Pivots,
    /// Each i of the basis, with wᵢ/wₖ mod q.
    pub(crate) slopes: Vec<(usize, CompactInt)>,
    /// The products of x/q with the basis.
    last_row: Vec<CompactInt>,
}

fn dot<'a>(x: &[CompactInt], y: impl IntoIterator<Item = &'a CompactInt>) -> CompactInt {
    let negative = x.iter().zip(y).fold(CompactInt::ZERO, |sum, (a, b)| sum.minus_product(a, b));
    CompactInt::ZERO.minus(&negative)
}

fn image(form: &Triangle<CompactInt>, x: &[CompactInt]) -> Vec<CompactInt> {
    interrupt::tally(x.len() * x.len());
    (0..x.len()).map(|i| dot(x, (0..x.len()).map(|j| &form[(i, j)]))).collect()
}

/// The product of eₖ with eᵢ − slope·eₖ.
#[inline]
fn sheared(form: &Triangle<CompactInt>, k: usize, (i, slope): &(usize, CompactInt)) -> CompactInt {
    form[(*i, k)].clone().minus_product(slope, &form[(k, k)])
}

impl Neighbour {
    /// For a vector x with Q(x) ≡ 0 mod an odd q.
    pub(crate) fn at(
        form: &Triangle<CompactInt>,
        q: &CompactInt,
        x: &[CompactInt],
        pivots: Pivots,
    ) -> Result<Self> {
        let (k, normaliser) = (pivots.of_image, x[pivots.of_line].inverse_mod(q).ok_or(FAILED)?);
        let x: Vec<_> = x.iter().map(|entry| entry.times(&normaliser).balanced(q)).collect();
        let w = image(form, &x);
        // Subtracting t·q·eₖ changes Q(x) by −2t·q·wₖ mod q².
        let half_inverse = w[k].times(&2.into()).inverse_mod(q).ok_or(FAILED)?;
        let norm = dot(&x, &w).exact_quotient(q).ok_or(FAILED)?;
        let t = norm.balanced(q).times(&half_inverse).balanced(q);
        Self::lifted(form, q, (x, w, norm), pivots, &t).ok_or(FAILED)
    }

    /// The neighbours in the genus at a line mod a prime, on which Q vanishes mod that prime, or
    /// mod 4 at 2. If the prime divides the determinant, some may be left out.
    ///
    /// There are none if x lies in the radical. Otherwise x spans a unimodular hyperbolic plane
    /// with some y, and the neighbour only changes the basis of that. At 2 this needs Q(y) even,
    /// which is impossible if x is characteristic, and in an even lattice Q(x) ≡ 0 mod 8.
    pub(crate) fn all_at_line(
        genus: &Genus,
        form: &Triangle<CompactInt>,
        prime: u32,
        line: &[u64],
    ) -> Result<Vec<Self>> {
        let q = CompactInt::Word(prime.into());
        let x: Vec<_> = line.iter().map(|&entry| CompactInt::Word(entry as i64)).collect();
        let w = image(form, &x);
        let units: Vec<u64> = w.iter().map(|entry| entry.residue(prime).into()).collect();
        let Some(pivots) = Pivots::find(line, &units) else { return Ok(Vec::new()) };
        if prime != 2 {
            return Ok(vec![Self::at(form, &q, &x, pivots)?]);
        }
        let is_characteristic =
            (0..x.len()).all(|i| u64::from(form[(i, i)].residue(2)) == units[i]);
        let (norm, mut neighbours) = (dot(&x, &w).exact_quotient(&q).ok_or(FAILED)?, Vec::new());
        for t in [0, 1] {
            let line = (x.clone(), w.clone(), norm.clone());
            let neighbour = Self::lifted(form, &q, line, pivots, &t.into()).ok_or(FAILED)?;
            let has_even_norm = neighbour.last_row[x.len() - 1].residue(2) == 0;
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

    /// At x − t·q·eₖ, given x, Gx and Q(x)/q. Its products come from those of x, so that no number
    /// is far above q² times an entry. It is `None` if they are not integers.
    fn lifted(
        form: &Triangle<CompactInt>,
        q: &CompactInt,
        (mut x, w, norm): (Vec<CompactInt>, Vec<CompactInt>, CompactInt),
        pivots: Pivots,
        t: &CompactInt,
    ) -> Option<Self> {
        let Pivots { of_line: m, of_image: k } = pivots;
        let (shift, inverse) = (t.times(q), w[k].inverse_mod(q)?);
        let others = (0..form.size()).filter(|&i| i != k && i != m);
        let slopes: Vec<_> =
            others.map(|i| (i, w[i].balanced(q).times(&inverse).balanced(q))).collect();
        let moved = |(i, w): (usize, &CompactInt)| w.clone().minus_product(&shift, &form[(i, k)]);
        let new_w: Vec<_> = w.iter().enumerate().map(moved).collect();
        let mut last_row = Vec::with_capacity(form.size());
        last_row.push(new_w[k].clone());
        for pair @ (i, slope) in &slopes {
            let product = w[*i].clone().minus_product(slope, &w[k]).exact_quotient(q)?;
            last_row.push(product.minus_product(t, &sheared(form, k, pair)));
        }
        let norm = norm.minus_product(&t.times(&2.into()), &w[k]);
        let minus_t = CompactInt::ZERO.minus(t);
        last_row.push(norm.exact_quotient(q)?.minus_product(&minus_t, &t.times(&form[(k, k)])));
        x[k] = x[k].minus(&shift);
        Some(Self { q: q.clone(), x, w: new_w, pivots, slopes, last_row })
    }

    /// The Gram matrix on the basis, given the one that this is a neighbour of.
    pub(crate) fn form(&self, old: &Triangle<CompactInt>) -> Triangle<CompactInt> {
        let Self { q, slopes, last_row, pivots: Pivots { of_image: k, .. }, .. } = self;
        let (rank, k) = (old.size(), *k);
        let with_pivot: Vec<_> = slopes.iter().map(|pair| sheared(old, k, pair)).collect();
        Triangle::from_fn(rank, |i, j| match (i, j) {
            _ if i == rank - 1 => last_row[j].clone(),
            (0, _) => q.times(q).times(&old[(k, k)]),
            (_, 0) => q.times(&with_pivot[i - 1]),
            _ => {
                let ((a, slope_a), (b, slope_b)) = (&slopes[i - 1], &slopes[j - 1]);
                let product = old[(*a, *b)].clone().minus_product(slope_a, &with_pivot[j - 1]);
                product.minus_product(slope_b, &old[(*a, k)])
            }
        })
    }
}
