//! Making vectors small by automorphisms of an indefinite form.
//!
//! This is a greedy descent by the reflections and transvections that a reduced basis shows. Doubles
//! choose them, and their product is checked exactly before it is used.

use rug::Integer;

use crate::arith::{Float, WideFloat};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Dense, Matrix};

/// Past this size of its entries a form has hardly any short mirrors.
const FORM_BITS: u64 = 16;

/// A round ends before its automorphism has longer entries, which doubles might not hold.
const LARGEST_ENTRY: f64 = (1 << 20) as f64;

/// The vectors are scaled to a size near 1, where rounding errors are far below this.
const LEAST_GAIN: f64 = 1e-13;

/// The most passes over all moves in a round, and the most rounds.
const SWEEPS: usize = 64;
const ROUNDS: usize = 64;

/// The isotropic vectors along which transvections are tried.
const CUSPS: usize = 8;

/// The image of the columns under an automorphism, with no greater sum of squares.
pub(super) fn shorten(form: &GramMatrix, mut vectors: Matrix) -> Matrix {
    let Some(words) = form.to_words(FORM_BITS) else { return vectors };
    let moves = Moves::of(form.rank(), |i, j| words[(i, j)]);
    for _ in 0..ROUNDS {
        let (mut descent, size) = (GreedyImages::of(&vectors), vectors.entry_bits());
        let is_finished = (0..SWEEPS).map_while(|_| descent.sweep(&moves)).any(|gained| !gained);
        let step = descent.automorphism();
        if form.on_basis(step.columns()) != *form {
            break;
        }
        vectors = step.times(&vectors);
        // Smaller vectors show gains that were lost in the rounding.
        if step.is_identity() || (is_finished && size <= FORM_BITS) {
            break;
        }
    }
    vectors
}

/// A basis vector, or the sum or difference of two.
#[derive(Clone)]
struct Direction {
    vector: Vec<(usize, f64)>,
    /// Its products with the basis that are not 0.
    products: Vec<(usize, f64)>,
    norm: f64,
}

struct Moves {
    mirrors: Vec<Direction>,
    /// An isotropic e, and the even a that are orthogonal to it.
    transvections: Vec<(Direction, Vec<Direction>)>,
}

impl Moves {
    fn of(rank: usize, entry: impl Fn(usize, usize) -> i64) -> Self {
        let direction = |vector: &[(usize, i64)]| {
            let product = |k: usize| vector.iter().map(|&(i, x)| x * entry(i, k)).sum::<i64>();
            let products = (0..rank).map(|k| (k, product(k) as f64)).filter(|(_, x)| *x != 0.0);
            Direction {
                vector: vector.iter().map(|&(i, x)| (i, x as f64)).collect(),
                products: products.collect(),
                norm: vector.iter().map(|&(i, x)| x * product(i)).sum::<i64>() as f64,
            }
        };
        let singles = Vec::from_iter((0..rank).map(|i| direction(&[(i, 1)])));
        let pairs =
            (0..rank).flat_map(|i| (0..i).flat_map(move |j| [1, -1].map(|x| [(i, 1), (j, x)])));
        let all = Vec::from_iter(singles.iter().cloned().chain(pairs.map(|pair| direction(&pair))));
        let is_mirror = |r: &&Direction| r.products.iter().all(|(_, x)| 2.0 * x % r.norm == 0.0);
        let along = |e: &Direction| {
            let is_orthogonal =
                |a: &&Direction| e.products.iter().all(|&(k, _)| k != a.vector[0].0);
            let even = singles.iter().filter(is_orthogonal).map(|a| match a.norm % 2.0 == 0.0 {
                true => a.clone(),
                false => direction(&[(a.vector[0].0, 2)]),
            });
            (e.clone(), even.collect())
        };
        Self {
            mirrors: all.iter().filter(is_mirror).cloned().collect(),
            transvections: all.iter().filter(|e| e.norm == 0.0).take(CUSPS).map(along).collect(),
        }
    }
}

/// Row i holds coordinate i of the vectors, scaled down, and then of the images of the basis.
struct GreedyImages {
    rows: Dense<f64>,
    count: usize,
}

impl GreedyImages {
    fn of(vectors: &Matrix) -> Self {
        let (rank, count) = vectors.shape();
        let scale = WideFloat::of(&(Integer::from(1) << vectors.entry_bits() as usize));
        let entry = |i: usize, j: usize| match j.checked_sub(count) {
            None => (WideFloat::of(&vectors[(i, j)]) / scale).to_f64(),
            Some(j) => u8::from(i == j).into(),
        };
        Self { rows: Dense::from_fn(rank, count + rank, entry), count }
    }

    /// Says whether a move has gained, or is `None` if the round is over.
    fn sweep(&mut self, moves: &Moves) -> Option<bool> {
        let mut has_gained = false;
        for mirror in &moves.mirrors {
            let mut along = self.combination(&mirror.products);
            along.iter_mut().for_each(|x| *x = *x * -2.0 / mirror.norm);
            has_gained |= self.add_if_shorter(&[(mirror, &along)])?;
        }
        for (e, shifts) in &moves.transvections {
            // Its transvections keep the products with e.
            let with_e = self.combination(&e.products);
            for a in shifts {
                let own = self.combination(&a.vector);
                let length = a.vector[0].1.powi(2) * self.product(&with_e, &with_e);
                let best = -self.product(&own, &with_e) / length;
                let k = best.round().abs().clamp(1.0, 256.0).copysign(best);
                for k in [k, -k.signum()].into_iter().filter(|k| k.is_finite()) {
                    let along_a = Vec::from_iter(with_e.iter().map(|x| k * x));
                    let mut along_e = self.combination(&a.products);
                    along_e
                        .iter_mut()
                        .zip(&along_a)
                        .for_each(|(x, y)| *x = -k * (*x + a.norm / 2.0 * y));
                    has_gained |= self.add_if_shorter(&[(a, &along_a), (e, &along_e)])?;
                }
            }
        }
        Some(has_gained)
    }

    fn combination(&self, coefficients: &[(usize, f64)]) -> Vec<f64> {
        interrupt::tally(coefficients.len() * self.rows.width());
        let mut sum = vec![0.0; self.rows.width()];
        for &(i, factor) in coefficients {
            sum.iter_mut().zip(&self.rows[i]).for_each(|(sum, x)| *sum += factor * x);
        }
        sum
    }

    fn product(&self, x: &[f64], y: &[f64]) -> f64 {
        x[..self.count].iter().zip(y).map(|(x, y)| x * y).sum()
    }

    /// Adds to each vector the directions times its entries in their rows, if that is a gain.
    fn add_if_shorter(&mut self, terms: &[(&Direction, &[f64])]) -> Option<bool> {
        let entries =
            || terms.iter().flat_map(|&(to, row)| to.vector.iter().map(move |&(i, x)| (i, x, row)));
        let mut growth = 0.0;
        for (i, x, row) in entries() {
            let others = entries().filter(|other| other.0 == i);
            let added: f64 = others.map(|(_, y, other)| y * self.product(row, other)).sum();
            growth += x * (2.0 * self.product(row, &self.rows[i]) + added);
        }
        if growth > -LEAST_GAIN {
            return Some(false);
        }
        let is_small = |row: &[f64]| row[self.count..].iter().all(|x| x.abs() < LARGEST_ENTRY);
        entries().all(|(_, _, row)| is_small(row)).then_some(())?;
        for (i, x, row) in entries() {
            self.rows[i].iter_mut().zip(row).for_each(|(entry, y)| *entry += x * y);
        }
        Some(true)
    }

    fn automorphism(&self) -> Matrix {
        let rank = self.rows.len();
        Matrix::from_columns(Dense::from_fn(rank, rank, |j, i| {
            (self.rows[i][self.count + j] as i64).into()
        }))
    }
}
