//! Large square systems over the integers, by elimination in prime fields and Cramer's rule.

use std::borrow::Cow;
use std::sync::OnceLock;

use rug::Integer;

use super::{Dense, ModularSpan};
use crate::arith::{Prime, Ring, WordRing, bits};
use crate::error::{GenError, Result};
use crate::limits;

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

/// Integers that are known by their residues in more and more fields, as Garner joins them.
pub(crate) struct JoinedResidues {
    /// The numbers of least size with those residues.
    pub(crate) numbers: Vec<Integer>,
    modulus: Integer,
}

impl JoinedResidues {
    pub(crate) fn new(count: usize) -> Self {
        Self { numbers: vec![Integer::new(); count], modulus: 1.into() }
    }

    /// `None` if the field was used before.
    pub(crate) fn add(
        &mut self,
        field: &WordRing,
        residues: impl Iterator<Item = u64>,
    ) -> Option<()> {
        let (inverse, p) = (field.inverse(&field.reduce(&self.modulus))?, field.modulus());
        for (number, residue) in self.numbers.iter_mut().zip(residues) {
            let digit = field.mul(&field.sub(&residue, &field.reduce(number)), &inverse);
            *number += &self.modulus * (digit as i64 - if digit > p / 2 { p as i64 } else { 0 });
        }
        self.modulus *= p;
        Some(())
    }
}

/// The first `size` vectors of that length that are independent in a large field.
pub(crate) fn first_independent(
    size: usize,
    mut next: impl FnMut() -> Result<Vec<Integer>>,
) -> Result<Dense<Integer>> {
    const FAILED: GenError = GenError::Failed { task: "drawing independent vectors" };
    let field = &*field(0).ok_or(FAILED)?;
    let (mut span, mut vectors) = (ModularSpan::new(field, size), Dense::new(size));
    for _ in 0..64 * size + 4096 {
        let vector = next()?;
        if span.insert(&vector.iter().map(|x| field.reduce(x)).collect::<Vec<_>>())? {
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
    const FAILED: GenError = GenError::Failed { task: "solving a system by residues" };
    let size = vectors.len();
    limits::check_integers(4 * size * targets.len(), most_bits)?;
    let mut joined = JoinedResidues::new(size * targets.len() + 1);
    // Only a prime that divides the determinant is passed over, and few can.
    for field in (0..most_bits as usize / 28 + 4).map_while(field) {
        let [vectors, targets] = [vectors, targets].map(|list| list.map(|x| field.reduce(x)));
        let span = ModularSpan::of(&*field, &vectors)?;
        let Some(determinant) = span.determinant() else { continue };
        let solutions: Option<Vec<_>> = targets.iter().map(|target| span.solve(target)).collect();
        let scaled = solutions.ok_or(FAILED)?.into_iter().flatten();
        let residues = scaled.map(|x| field.mul(&x, &determinant)).chain([determinant]);
        joined.add(&field, residues).ok_or(FAILED)?;
        if bits(&joined.modulus) > most_bits + 1 {
            let determinant = joined.numbers.pop().ok_or(FAILED)?;
            return Ok((determinant, Dense::from_entries(targets.len(), size, joined.numbers)));
        }
    }
    Err(FAILED)
}
