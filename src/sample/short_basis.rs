//! One neighbour of a block-diagonal form, in a short basis that needs no LLL in the full rank.
//!
//! At a modulus q, only two pieces of a neighbour are skew. The *head* is its part in the first k
//! coordinates, which has index q there. The *tail* is its projection on the last k, which is
//! Zᵏ + Z·x/q. Each is reduced alone. The other unit vectors, and lifts of the tail's basis, then
//! need only a correction in the head, of about the size q^(1/k) that its vectors have.

use std::borrow::Cow;

use rand::Rng;
use rug::Integer;

use super::congruence::CongruenceLattice;
use crate::arith::{Float, WideFloat};
use crate::arith::{WordRing, bits, nearest_quotient};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::fraction_free::scaled_inverse;
use crate::linalg::{Accumulator, Dense, PackedVector, dot};
use crate::neighbour::{Neighbour, Pivots, at_random_primes};
use crate::reduce::GramSchmidt;
use crate::symbol::Genus;

const FAILED: GenError = GenError::Failed { task: "shortening the basis of a neighbour" };

/// The k at which shorter entries, of about 2·bits/k + k/16 bits, stop being worth their time.
pub(super) fn head_rank(rank: usize, bits: u64) -> usize {
    ((16 * bits).isqrt().clamp(16, 96) as usize).min(rank / 2)
}

/// A random neighbour at a modulus above 2^`bits`, with a head and a tail of rank `k`.
pub(super) fn draw<R: Rng + ?Sized>(
    genus: &Genus,
    start: &GramMatrix,
    bits: u64,
    k: usize,
    rng: &mut R,
) -> Result<GramMatrix> {
    let (form, weights) = by_rising_weight(start);
    let (rank, prime_bits) = (form.rank(), GramSchmidt::step_bits(k) - 2);
    let (neighbour, fields) = at_random_primes(genus, &form.to_compact(), bits, prime_bits, rng)?;
    let neighbour = LiftedLine::of(neighbour);
    let Pivots { of_line, of_image } = neighbour.pivots;
    if of_image >= k || of_line < rank - k {
        return Err(FAILED);
    }
    let head = HeadLattice::new(&neighbour, &weights[..k], &fields).ok_or(FAILED)?;
    let tail = tail_basis(&neighbour, &weights[rank - k..], &fields).ok_or(FAILED)?;

    let mut basis = Vec::with_capacity(rank);
    let in_head = head.lattice.basis.columns().iter().map(<[_]>::to_vec);
    basis.extend(in_head.map(|head| NeighbourVector::Integral { head, unit: None }));
    basis.extend((k..rank - k).map(|i| NeighbourVector::Integral {
        head: head.cancelling(&neighbour.w[i]),
        unit: Some(i),
    }));
    // Tail vectors are held in fixed point, finely enough for their products to round correctly.
    let point = (form.entry_bits() + head.entry_bits + 64) as usize;
    basis.extend(
        tail.iter().map(|tail| NeighbourVector::Scaled(lifted(&neighbour, &head, tail, point))),
    );
    gram_matrix(&form, &basis, k, point)
}

/// The line of a [`Neighbour`], whose numbers are all long here.
struct LiftedLine {
    q: Integer,
    x: Vec<Integer>,
    w: Vec<Integer>,
    pivots: Pivots,
}

impl LiftedLine {
    fn of(Neighbour { q, x, w, pivots, .. }: Neighbour) -> Self {
        let [x, w] = [x, w].map(|vector| vector.into_iter().map(|x| x.into_integer()).collect());
        Self { q: q.into_integer(), x, w, pivots }
    }
}

/// The form with its vectors sorted by their largest inner product, and those products.
fn by_rising_weight(form: &GramMatrix) -> (Cow<'_, GramMatrix>, Vec<WideFloat>) {
    let zero = Integer::new();
    let mut weights = vec![&zero; form.rank()];
    for (i, j, entry) in form.triangle().entries().filter(|(_, _, entry)| !entry.is_zero()) {
        for index in [i, j] {
            weights[index] = std::cmp::max_by(weights[index], entry, |a, b| a.cmp_abs(b));
        }
    }
    let mut order: Vec<usize> = (0..form.rank()).collect();
    order.sort_by(|&i, &j| weights[i].cmp_abs(weights[j]));
    let sorted = match order.is_sorted() {
        true => Cow::Borrowed(form),
        false => {
            Cow::Owned(GramMatrix::from_fn(form.rank(), |i, j| form[(order[i], order[j])].clone()))
        }
    };
    (sorted, order.iter().map(|&i| WideFloat::of(&weights[i].as_abs())).collect())
}

/// The y in the first k coordinates with y·x ≡ 0 mod q.
struct HeadLattice<'a> {
    q: &'a Integer,
    lattice: CongruenceLattice,
    rows: Vec<PackedVector>,
    entry_bits: u64,
    /// The coordinates on the basis, mod 1, of a vector y with y·x ≡ −1 mod q. They are in fixed
    /// point, with the bits of q more than `point`.
    generator: Vec<Integer>,
    point: u32,
}

impl<'a> HeadLattice<'a> {
    fn new(neighbour: &'a LiftedLine, weights: &[WideFloat], fields: &[WordRing]) -> Option<Self> {
        let (LiftedLine { q, w, pivots, .. }, k) = (neighbour, weights.len());
        let lattice = CongruenceLattice::new(&w[..k], weights.to_vec(), fields)?;
        let rows = lattice.basis.columns().transposed();
        let entry_bits = rows.values().iter().map(bits).max()?;
        let point = entry_bits as u32 + 16;
        let factor = -Integer::from(w[pivots.of_image].invert_ref(q)?);
        let packed = rows.iter().map(PackedVector::of).collect();
        let numerators = scaled_inverse(rows, [pivots.of_image])?.1.into_values();
        let fraction = |a: Integer| ((a * &factor).modulo(q) << (point + bits(q) as u32)) / q;
        let generator = numerators.into_iter().map(fraction).collect();
        Some(Self { q, lattice, rows: packed, entry_bits, generator, point })
    }

    /// A short y in the first k coordinates with y·x ≡ −`defect` mod q.
    fn cancelling(&self, defect: &Integer) -> Vec<Integer> {
        let (defect, point) = (Integer::from(defect.modulo_ref(self.q)), self.point);
        let fraction =
            |x: &Integer| (Integer::from(x * &defect) >> bits(self.q) as u32).keep_bits(point);
        let fractions: Vec<Integer> = self.generator.iter().map(fraction).collect();
        let unit = WideFloat::of(&(Integer::from(1) << point));
        let rough: Vec<f64> =
            fractions.iter().map(|x| (WideFloat::of(x) / unit).to_f64()).collect();
        let close = self.lattice.gram_schmidt.close_vector(&rough);
        let offset = |(x, whole): (Integer, i64)| x - (Integer::from(whole) << point);
        let offsets: Vec<Integer> = fractions.into_iter().zip(close).map(offset).collect();
        let (offsets, mut accumulator) = (PackedVector::of(&offsets), Accumulator::default());
        self.rows
            .iter()
            .map(|row| rounded(accumulator.dot(row, &offsets), point as usize))
            .collect()
    }
}

/// q times a short basis of the tail. That lattice is dual to the y with Σ xᵢyᵢ ≡ 0 mod q.
fn tail_basis(
    neighbour: &LiftedLine,
    weights: &[WideFloat],
    fields: &[WordRing],
) -> Option<Dense<Integer>> {
    let x: Vec<Integer> = neighbour.x.iter().rev().take(weights.len()).cloned().collect();
    let dual_weights =
        weights.iter().rev().map(|&weight| WideFloat::from_f64(1.0) / weight).collect();
    let dual = CongruenceLattice::new(&x, dual_weights, fields)?.basis;
    let mut basis = scaled_inverse(dual.into_columns(), (0..x.len()).rev())?.1;
    basis.iter_mut().for_each(|vector| vector.reverse());
    Some(basis)
}

/// A short vector of the neighbour with the projection `tail`/q, times 2^`point` and rounded.
fn lifted(
    neighbour: &LiftedLine,
    head: &HeadLattice,
    tail: &[Integer],
    point: usize,
) -> Vec<Integer> {
    let LiftedLine { q, x, w, pivots } = neighbour;
    let start = x.len() - tail.len();
    let multiple = &tail[pivots.of_line - start];
    let residue = |x: &Integer| {
        interrupt::tally_big(2, q);
        <(Integer, Integer)>::from(Integer::from(x * multiple).div_rem_round_ref(q)).1
    };
    let numerators: Vec<_> = x[..start].iter().map(residue).chain(tail.iter().cloned()).collect();
    // A vector r/q with r on the line of x is in the neighbour if r·x ≡ 0 mod q².
    let correction = head.cancelling(&(dot(&numerators, w) / q));
    let mut vector: Vec<_> =
        numerators.into_iter().map(|r| nearest_quotient(&(r << point), q)).collect();
    vector.iter_mut().zip(correction).for_each(|(entry, whole)| *entry += whole << point);
    vector
}

fn rounded(fixed: &Integer, point: usize) -> Integer {
    (Integer::from(fixed >> (point - 1)) + 1) >> 1
}

/// A basis vector of the neighbour, in the coordinates of the form.
enum NeighbourVector {
    /// A vector in the first k coordinates, perhaps plus a later unit vector.
    Integral { head: Vec<Integer>, unit: Option<usize> },
    /// Any vector, in fixed point.
    Scaled(Vec<Integer>),
}

impl NeighbourVector {
    fn dense_part(&self) -> &[Integer] {
        match self {
            Self::Integral { head: coordinates, .. } | Self::Scaled(coordinates) => coordinates,
        }
    }

    fn unit(&self) -> Option<usize> {
        if let Self::Integral { unit, .. } = self { *unit } else { None }
    }
}

fn gram_matrix(
    form: &GramMatrix,
    basis: &[NeighbourVector],
    k: usize,
    point: usize,
) -> Result<GramMatrix> {
    let rank = form.rank();
    let non_zero = |i| form.row(i).enumerate().filter(|(_, entry)| !entry.is_zero()).collect();
    let rows: Vec<Vec<(usize, &Integer)>> = (0..rank).map(non_zero).collect();
    let packed: Vec<_> = basis.iter().map(|vector| PackedVector::of(vector.dense_part())).collect();
    let scale = |i: usize| if i < rank - k { 0 } else { point };
    let (mut image, mut packed_image) = (Vec::new(), PackedVector::default());
    let (mut accumulator, mut is_integral) = (Accumulator::default(), true);
    let gram = GramMatrix::from_fn(rank, |i, j| {
        if j == 0 {
            image = vec![Integer::new(); rank];
            let unit = basis[i].unit().map(|index| (index, Integer::ONE));
            for (index, coordinate) in basis[i].dense_part().iter().enumerate().chain(unit) {
                rows[index].iter().for_each(|&(l, entry)| image[l] += coordinate * entry);
            }
            packed_image = PackedVector::of(&image[..basis[i].dense_part().len()]);
        }
        let product = accumulator.dot(&packed_image, &packed[j]);
        let product =
            Integer::from(product + basis[j].unit().map_or(&Integer::ZERO, |l| &image[l]));
        match scale(i) + scale(j) {
            0 => product,
            point => {
                // Any fault above would show here, as a product that is far from every integer.
                let whole = rounded(&product, point);
                is_integral &= rounded(&product, point - 16) == Integer::from(&whole << 16);
                whole
            }
        }
    });
    if is_integral { Ok(gram) } else { Err(FAILED) }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Sampler;
    use crate::classes::theta_series;

    fn draws(symbol: &str, bits: Option<u64>, k: usize) -> impl Iterator<Item = GramMatrix> {
        let genus = Genus::parse(symbol).unwrap();
        let bits = bits.unwrap_or(Sampler::default_mixing_bits(&genus));
        let (start, mut rng) = (genus.representative().unwrap(), ChaCha8Rng::seed_from_u64(1));
        std::iter::repeat_with(move || draw(&genus, &start, bits, k, &mut rng).unwrap())
    }

    /// How many standard errors the mean number of roots is from Siegel's.
    fn z_score_of_roots(forms: impl Iterator<Item = GramMatrix>, siegel: f64) -> f64 {
        let roots: Vec<f64> = forms.map(|form| theta_series(&form, 2).unwrap()[2] as f64).collect();
        let count = roots.len() as f64;
        let mean = roots.iter().sum::<f64>() / count;
        let variance = roots.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
        (mean - siegel).abs() / (variance / count).sqrt()
    }

    #[test]
    fn a_small_head_and_tail_give_siegels_mean_number_of_roots() {
        let cases = [
            ("II_24", 6, 400, 65_520.0 / 691.0),
            ("II_32", 8, 200, 16_320.0 / 3617.0),
            ("II_40", 10, 150, 13_200.0 / 174_611.0),
        ];
        for (symbol, k, count, siegel) in cases {
            let z = z_score_of_roots(draws(symbol, None, k).take(count), siegel);
            assert!(z < 4.0, "{symbol}: {z}");
        }
        assert!(z_score_of_roots(draws("II_32", Some(4), 8).take(50), 16_320.0 / 3617.0) > 4.0);
    }

    #[test]
    fn every_split_stays_in_the_genus() {
        let symbols = [
            "II_(16, 0) 2^4_0 4^4 16^-4 3^-4 27^4 5^7",
            "II_(3, 19) 2^7_1 4^1_7 3^-2",
            "I_(16, 0) 170141183460469231731687303715884105727^8",
            "I_(9, 8) 170141183460469231731687303715884105727^1",
        ];
        for (symbol, k) in symbols.into_iter().flat_map(|symbol| [2, 5, 8].map(|k| (symbol, k))) {
            let genus = Genus::parse(symbol).unwrap();
            for bits in [None, Some(20), Some(700)] {
                assert!(
                    draws(symbol, bits, k).take(3).all(|form| genus.contains(&form)),
                    "{symbol}"
                );
            }
        }
    }
}
