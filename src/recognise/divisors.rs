//! Telling the primes of a determinant apart by the elementary divisors of the form.
//!
//! A Smith form mod the determinant would cost n³ products of very long numbers. So the level, which
//! is the last elementary divisor, is found first, and the others are sought modulo that.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::elimination::find_divisor;
use crate::arith::{Factoring, bits};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::support::Budget;

/// The steps that all eliminations for one form may take.
const ELIMINATION_STEPS: u64 = 1_000_000_000;

/// The most steps for curves before the elementary divisors are looked at.
const EARLY_CURVE_STEPS: u64 = 1 << 26;

/// Splits the parts of the determinant that are left, as far as the elementary divisors of the
/// diagonal blocks do. A form whose level shows to be past the limit is refused.
pub(super) fn separate_primes(
    form: &GramMatrix,
    determinant: &Integer,
    factoring: &mut Factoring,
) -> Result<()> {
    if !factoring.is_complete() {
        // The level costs a second determinant. Easy numbers are factored in fewer steps than that.
        let filled = form.triangle().entries().filter(|(_, _, entry)| !entry.is_zero()).count();
        factoring.try_curves((filled as u64).pow(2).min(EARLY_CURVE_STEPS));
    }
    if factoring.is_complete() {
        return Ok(());
    }
    let mut blocks = Vec::new();
    let mut level = Integer::from(1);
    for range in form.diagonal_blocks() {
        let block = DiagonalBlock::new(form, determinant, range)?;
        level.lcm_mut(&block.level);
        limits::check_level_bits(bits(&level))?;
        blocks.push(block);
    }
    let invariants: BTreeSet<_> =
        blocks.iter().flat_map(|block| [&block.level, &block.determinant]).collect();
    // The level comes first, as it makes the parts short.
    factoring.separate([&level].into_iter().chain(invariants));
    let mut budget = Budget::for_factoring(ELIMINATION_STEPS);
    for block in blocks.iter().filter(|block| block.level != block.determinant) {
        block.separate_by_elimination(form, factoring, &mut budget);
    }
    Ok(())
}

/// A diagonal block of a form.
struct DiagonalBlock {
    range: Range<usize>,
    /// Without its sign.
    determinant: Integer,
    /// A divisor of the level, which lacks a large prime only by a rare chance. That could make
    /// factoring harder, but never wrong.
    level: Integer,
}

impl DiagonalBlock {
    /// The level is the denominator of cᵀG⁻¹c for a random c. That is the quotient of two
    /// determinants, up to sign: of G bordered by c, which is as sparse as G, and of G.
    fn new(form: &GramMatrix, determinant_of_form: &Integer, range: Range<usize>) -> Result<Self> {
        let rank = range.len();
        let entry = |i, j| form[(range.start + i, range.start + j)].clone();
        if rank == 1 {
            return Ok(Self { determinant: entry(0, 0).abs(), level: entry(0, 0).abs(), range });
        }
        let determinant = match rank == form.rank() {
            true => determinant_of_form.clone().abs(),
            false => GramMatrix::from_fn(rank, entry).determinant_and_signature()?.0.abs(),
        };
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let bordered = GramMatrix::from_fn(rank + 1, |i, j| match (i < rank, j < rank) {
            (true, true) => entry(i, j),
            (false, false) => Integer::new(),
            _ => rng.random::<u16>().into(),
        });
        let level = match bordered.determinant_and_signature() {
            Err(GenError::Singular) => Integer::from(1),
            outcome => &determinant / outcome?.0.gcd(&determinant),
        };
        Ok(Self { range, determinant, level })
    }

    fn separate_by_elimination(
        &self,
        form: &GramMatrix,
        factoring: &mut Factoring,
        budget: &mut Budget,
    ) {
        let mut tried = BTreeSet::new();
        loop {
            let Some(part) = factoring.parts().find(|&part| !tried.contains(part)).cloned() else {
                return;
            };
            let exponent_in = |n: &Integer| n.clone().remove_factor(&part).1;
            let depth = exponent_in(&self.level);
            // If the two are equal, all other elementary divisors are prime to this part.
            if depth < exponent_in(&self.determinant) {
                factoring.separate(&find_divisor(form, self.range.clone(), &part, depth, budget));
            }
            tried.insert(part);
        }
    }
}
