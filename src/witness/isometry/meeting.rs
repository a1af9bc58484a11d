//! The isometry between two indefinite forms without a zero, which have rank 3 or 4.
//!
//! Such a class has finitely many Gram matrices that are reduced for some majorant. Each of the two
//! forms is reduced for random majorants until their sets meet, which takes about the square root of
//! that number. Doubles only choose the steps, which are exact.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix};
use crate::sample::seeded;
use crate::support::Budget;

/// In rank 3 the last row and column are 0.
type Square<T> = [[T; 4]; 4];

/// The words of a form have at most this many bits.
const ENTRY_BITS: u64 = 60;

/// A draw takes far less time than this, but its form is kept.
const STEPS_FOR_A_FORM: u64 = limits::WITNESS_STEPS >> 22;

/// The forms that each one in the tree leads to, in one round.
const CHILDREN: usize = 8;

#[derive(Clone, Copy)]
struct Draw {
    parent: u32,
    /// The boost that takes the parent's majorant to the one that this form is reduced for.
    boost: Boost,
}

/// Directions among the positive and among the negative coordinates, and a factor.
#[derive(Clone, Copy, Default)]
struct Boost {
    directions: [i16; 4],
    factor: f32,
}

/// The reduced forms of one class that have been met. The first is the form that was given.
struct ReducedForms {
    rank: usize,
    forms: Vec<[i64; 10]>,
    draws: Vec<Draw>,
    /// The index of each form, by its hash.
    places: HashMap<u64, u32>,
    drawn: usize,
}

pub(super) fn isometry(from: &GramMatrix, to: &GramMatrix, budget: &mut Budget) -> Result<Matrix> {
    let (rng, mut sides) = (&mut seeded(0), [ReducedForms::of(from)?, ReducedForms::of(to)?]);
    loop {
        budget.spend(STEPS_FOR_A_FORM)?;
        sides.swap(0, 1);
        let [own, other] = &mut sides;
        let Some((hash, index)) = own.draw(rng)? else { continue };
        let met = other.places.get(&hash).map(|&place| place as usize);
        if let Some(place) = met.filter(|&place| other.forms[place] == own.forms[index]) {
            let mut paths = [own.path_to(index)?, other.path_to(place)?];
            if own.forms[0] != ReducedForms::of(from)?.forms[0] {
                paths.swap(0, 1);
            }
            return Ok(paths[0].times(&paths[1].unimodular_inverse()?));
        }
    }
}

impl ReducedForms {
    fn of(form: &GramMatrix) -> Result<Self> {
        let quantity = "the number of bits in a reduced entry, in the search for an isometry,";
        let words =
            form.to_words(ENTRY_BITS).ok_or(GenError::Limit { quantity, limit: ENTRY_BITS })?;
        let first = std::array::from_fn(|k| words.values().get(k).copied().unwrap_or(0));
        Ok(Self {
            rank: form.rank(),
            forms: vec![first],
            draws: vec![Draw { parent: 0, boost: Boost::default() }],
            places: HashMap::from([(hash_of(&first), 0)]),
            drawn: 0,
        })
    }

    /// The hash and the index of a new form, if this draw gives one. Parents are taken breadth
    /// first, which keeps the paths short.
    fn draw(&mut self, rng: &mut ChaCha8Rng) -> Result<Option<(u64, usize)>> {
        let parent = self.drawn / CHILDREN % self.forms.len();
        self.drawn += 1;
        let gram = unpacked(&self.forms[parent]);
        // A lopsided basis stays reduced over a long way.
        let norms = || (0..self.rank).map(|i| gram[i][i].unsigned_abs().max(1).ilog2());
        let spread = norms().max().unwrap_or(0) - norms().min().unwrap_or(0);
        let factor = (1_u64 << rng.random_range(1..=(4 + spread / 2).min(22))) as f32;
        let boost = Boost { directions: rng.random(), factor: factor * rng.random_range(1.0..2.0) };
        let Some((reduced, _)) = reduced_after(gram, self.rank, boost) else { return Ok(None) };
        let (form, index) = (packed(&reduced), self.forms.len());
        let hash = hash_of(&form);
        if index.is_power_of_two() {
            limits::check_memory(2 * 160 * index as u64)?;
        }
        let Entry::Vacant(place) = self.places.entry(hash) else { return Ok(None) };
        place.insert(index as u32);
        self.forms.push(form);
        self.draws.push(Draw { parent: parent as u32, boost });
        Ok(Some((hash, index)))
    }

    /// The basis on which the first form becomes this one.
    fn path_to(&self, mut index: usize) -> Result<Matrix> {
        let mut basis = Matrix::identity(self.rank);
        while index > 0 {
            let Draw { parent, boost } = self.draws[index];
            index = parent as usize;
            let step = reduced_after(unpacked(&self.forms[index]), self.rank, boost);
            let (_, step) = step.ok_or(GenError::Failed { task: "retracing an isometry" })?;
            let columns = Dense::from_fn(self.rank, self.rank, |i, j| Integer::from(step[i][j]));
            basis = Matrix::from_columns(columns).times(&basis);
        }
        Ok(basis)
    }
}

fn hash_of(form: &[i64; 10]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(form)
}

fn unpacked(form: &[i64; 10]) -> Square<i64> {
    let entry = |i: usize, j: usize| form[i.max(j) * (i.max(j) + 1) / 2 + i.min(j)];
    std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)))
}

fn packed(gram: &Square<i64>) -> [i64; 10] {
    let mut entries = (0..4).flat_map(|i| gram[i][..=i].iter().copied());
    std::array::from_fn(|_| entries.next().unwrap_or(0))
}

/// The form on a basis that is reduced for a boosted majorant, and that basis. It is `None` if words
/// overflow.
fn reduced_after(
    gram: Square<i64>,
    rank: usize,
    boost: Boost,
) -> Option<(Square<i64>, Square<i64>)> {
    let basis = reduce_pairwise(boosted_frame(&gram, rank, boost), rank)?;
    let product = |x: &[i64; 4], y: &[i64; 4]| {
        let wide = |a: i64, b: i64| i128::from(a) * i128::from(b);
        // Entries have 60 bits and coordinates 31, so that all 16 terms fit.
        let image = |i: usize| (0..4).map(|j| wide(gram[i][j], y[j])).sum::<i128>();
        let sum: i128 = (0..4).map(|i| image(i) * i128::from(x[i])).sum();
        (sum.unsigned_abs() >> ENTRY_BITS == 0).then_some(sum as i64)
    };
    // Forms that differ by the order and the signs of their vectors count as one.
    let mut sorted = [(0, [0; 4]); 4];
    for (slot, vector) in sorted.iter_mut().zip(basis).take(rank) {
        *slot = (product(&vector, &vector)?, vector);
    }
    sorted[..rank].sort_unstable();
    let (mut reduced, mut basis) = ([[0; 4]; 4], sorted.map(|(_, vector)| vector));
    for i in 0..rank {
        let mut row = [0; 4];
        for j in 0..i {
            row[j] = product(&basis[i], &basis[j])?;
        }
        let sign = row.iter().find(|&&x| x != 0).map_or(1, |x| x.signum());
        (reduced[i], basis[i]) = (row.map(|x| sign * x), basis[i].map(|x| sign * x));
        reduced[i][i] = sorted[i].0;
    }
    Some((reduced, basis))
}

/// The basis in real coordinates in which the form is a sum of ±squares.
fn boosted_frame(gram: &Square<i64>, rank: usize, boost: Boost) -> Square<f64> {
    let (mut rest, mut frame) = (gram.map(|row| row.map(|x| x as f64)), [[0.0; 4]; 4]);
    let mut axes = [[0.0; 4]; 2];
    for k in 0..rank {
        let (row, pivot) = (rest[k], rest[k][k]);
        for i in k..rank {
            frame[i][k] = row[i] / pivot.abs().sqrt();
            (k..rank).for_each(|j| rest[i][j] -= row[i] * row[j] / pivot);
        }
        axes[usize::from(pivot < 0.0)][k] = f64::from(boost.directions[k]) + 0.5;
    }
    let [u, v] = axes.map(|axis| axis.map(|x| x / scalar_product(&axis, &axis).sqrt()));
    let factor = f64::from(boost.factor);
    frame.map(|x| {
        let (a, b) = (scalar_product(&x, &u), scalar_product(&x, &v));
        let (sum, difference) = ((a + b) * factor / 2.0, (a - b) / factor / 2.0);
        std::array::from_fn(|k| {
            x[k] + (sum + difference - a) * u[k] + (sum - difference - b) * v[k]
        })
    })
}

fn scalar_product(x: &[f64; 4], y: &[f64; 4]) -> f64 {
    x[0] * y[0] + x[1] * y[1] + x[2] * y[2] + x[3] * y[3]
}

/// Lagrange's reduction of every pair. It works on the vectors, since their Gram matrix, which LLL
/// would take, loses twice as many digits to the boost.
fn reduce_pairwise(mut frame: Square<f64>, rank: usize) -> Option<Square<i64>> {
    const SWEEPS: usize = 64;
    let mut basis: Square<i64> = std::array::from_fn(|i| std::array::from_fn(|j| (i == j).into()));
    for _ in 0..SWEEPS {
        let mut is_reduced = true;
        for j in 0..rank {
            let (source, coordinates) = (frame[j], basis[j]);
            let inverse = 1.0 / scalar_product(&source, &source);
            for i in (0..rank).filter(|&i| i != j) {
                let ratio = scalar_product(&frame[i], &source) * inverse;
                if ratio.abs() > 0.501 {
                    let multiple = (ratio + 0.5_f64.copysign(ratio)) as i32;
                    for k in 0..4 {
                        frame[i][k] -= f64::from(multiple) * source[k];
                        let entry = basis[i][k] - i64::from(multiple) * coordinates[k];
                        basis[i][k] = i32::try_from(entry).ok()?.into();
                    }
                    is_reduced = false;
                }
            }
        }
        if is_reduced {
            return Some(basis);
        }
    }
    None
}
