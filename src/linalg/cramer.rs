//! Large square systems over the integers, by elimination in prime fields and Cramer's rule.

use std::borrow::Cow;
use std::sync::OnceLock;

use rug::Integer;

use super::Dense;
use crate::arith::{Prime, Ring, WordRing, bits};
use crate::error::{GenError, Result};
use crate::{interrupt, limits};

/// Small enough that 256 products add up within a `u128`.
pub(crate) const FIELD_BITS: u64 = 60;

/// The first prime field above 2⁶⁰ − (index + 1)·2²⁰.
pub(crate) fn field(index: usize) -> Option<Cow<'static, WordRing>> {
    static KEPT: [OnceLock<Option<WordRing>>; 512] = [const { OnceLock::new() }; 512];
    let start = (1 << FIELD_BITS) - ((index as u64 + 1) << 20);
    let find = || WordRing::new(&(start..).find_map(Prime::from_word)?, 1);
    match KEPT.get(index) {
        Some(kept) => kept.get_or_init(find).as_ref().map(Cow::Borrowed),
        None => find().map(Cow::Owned),
    }
}

fn fields() -> impl Iterator<Item = WordRing> {
    (0..).map_while(field).map(Cow::into_owned)
}

/// The residue of least size. Such digits make a sum over several fields the least too.
pub(crate) fn balanced(field: &WordRing, residue: u64) -> i64 {
    residue as i64 - if residue > field.modulus() / 2 { field.modulus() as i64 } else { 0 }
}

/// An inner product with few divisions, for a field of at most 60 bits.
pub(crate) fn dot(field: &WordRing, a: &[u64], b: &[u64]) -> u64 {
    a.chunks(255).zip(b.chunks(255)).fold(0, |sum, (a, b)| {
        let products = a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b));
        (sum + products.sum::<u128>()) % u128::from(field.modulus())
    }) as u64
}

/// Crout's factorisation PY = LR over a field, which takes the columns of Y one at a time.
struct Factorisation {
    field: WordRing,
    /// The rows of L, left of its diagonal of ones, and the row of Y that each belongs to.
    lower: Vec<(Vec<u64>, usize)>,
    /// The rows of R, right of its diagonal, and the inverse of that.
    upper: Vec<(Vec<u64>, u64)>,
    determinant: u64,
}

impl Factorisation {
    fn new(field: WordRing, size: usize) -> Self {
        let lower = (0..size).map(|row| (Vec::with_capacity(size), row)).collect();
        Self { field, lower, upper: Vec::new(), determinant: 1 }
    }

    /// L⁻¹P times a vector.
    fn forward(&self, vector: &[Integer]) -> Vec<u64> {
        let (field, mut image) = (&self.field, Vec::with_capacity(vector.len()));
        interrupt::tally(vector.len() * self.upper.len());
        for (row, place) in &self.lower {
            image.push(field.sub(&field.reduce(&vector[*place]), &dot(field, row, &image)));
        }
        image
    }

    /// Adds a column, unless it depends on the others.
    fn push(&mut self, vector: &[Integer]) -> Option<()> {
        let (field, rank, mut image) = (&self.field, self.upper.len(), self.forward(vector));
        let pivot = (rank..image.len()).find(|&i| image[i] != 0)?;
        let inverse = field.inverse(&image[pivot])?;
        image.swap(rank, pivot);
        self.lower.swap(rank, pivot);
        let determinant = field.mul(&self.determinant, &image[rank]);
        self.determinant = if pivot == rank { determinant } else { field.neg(&determinant) };
        self.upper.iter_mut().zip(&image).for_each(|((row, _), entry)| row.push(*entry));
        self.upper.push((Vec::new(), inverse));
        let later = self.lower.iter_mut().zip(&image).skip(rank + 1);
        later.for_each(|((row, _), entry)| row.push(field.mul(entry, &inverse)));
        Some(())
    }

    /// det Y times the solution of Yx = `target`.
    fn scaled_solution(&self, target: &[Integer]) -> Vec<u64> {
        let (field, mut x) = (&self.field, self.forward(target));
        for (i, (row, inverse)) in self.upper.iter().enumerate().rev() {
            x[i] = field.mul(&field.sub(&x[i], &dot(field, row, &x[i + 1..])), inverse);
        }
        x.iter().map(|entry| field.mul(entry, &self.determinant)).collect()
    }
}

/// The first `size` vectors of that length that are independent in a large field.
pub(crate) fn first_independent(
    size: usize,
    mut next: impl FnMut() -> Result<Vec<Integer>>,
) -> Result<Dense<Integer>> {
    const FAILED: GenError = GenError::Failed { task: "drawing independent vectors" };
    let mut factorisation = Factorisation::new(fields().next().ok_or(FAILED)?, size);
    let mut vectors = Dense::new(size);
    for _ in 0..64 * size + 4096 {
        let vector = next()?;
        if factorisation.push(&vector).is_some() {
            vectors.push(vector);
        }
        if vectors.len() == size {
            return Ok(vectors);
        }
    }
    Err(FAILED)
}

/// The determinant d of independent vectors, and for each target d times its coefficients in them.
/// None of these numbers may have more than `most_bits` bits.
pub(crate) fn solve(
    vectors: &Dense<Integer>,
    targets: &Dense<Integer>,
    most_bits: u64,
) -> Result<(Integer, Dense<Integer>)> {
    let size = vectors.len();
    limits::check_integers(4 * size * targets.len(), most_bits)?;
    let (mut numbers, mut modulus) =
        (vec![Integer::new(); size * targets.len() + 1], Integer::from(1));
    // Only a prime that divides the determinant is passed over, and few can.
    for field in fields().take(most_bits as usize / 28 + 4) {
        let mut factorisation = Factorisation::new(field, size);
        if vectors.iter().try_for_each(|vector| factorisation.push(vector)).is_none() {
            continue;
        }
        let (field, solutions) = (&factorisation.field, targets.iter());
        let residues = solutions.flat_map(|target| factorisation.scaled_solution(target));
        let Some(inverse) = field.inverse(&field.reduce(&modulus)) else { break };
        for (number, residue) in numbers.iter_mut().zip(residues.chain([factorisation.determinant]))
        {
            let digit = field.mul(&field.sub(&residue, &field.reduce(number)), &inverse);
            *number += &modulus * balanced(field, digit);
        }
        modulus *= field.modulus();
        if bits(&modulus) > most_bits + 1 {
            let determinant = numbers.pop().unwrap_or_default();
            return Ok((determinant, Dense::from_entries(targets.len(), size, numbers)));
        }
    }
    Err(GenError::Failed { task: "solving a system by residues" })
}
