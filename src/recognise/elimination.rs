//! Gaussian elimination modulo a power of a composite number m, as if m were prime.
//!
//! If every pivot is a unit times a power of m, then so is every elementary divisor. So wherever
//! the elementary divisors tell two primes of m apart, the elimination meets a proper divisor of m.
//! That divisor is its one result, and `ModularSpan`, whose ring knows its prime, cannot meet it.

use std::ops::Range;

use rug::Integer;

use crate::arith::power;
use crate::gram::GramMatrix;
use crate::linalg::Dense;
use crate::support::Budget;

/// The cost of a greatest common divisor or an inverse, in multiplications.
const GCD_COST: u64 = 16;

/// A proper divisor of m, if the elimination of a block mod m^`depth` meets one within the effort.
pub(super) fn find_divisor(
    form: &GramMatrix,
    block: Range<usize>,
    m: &Integer,
    depth: u32,
    budget: &mut Budget,
) -> Option<Integer> {
    let mut modulus = power(m, depth);
    budget.spend_on_products((block.len() as u64).pow(2), Integer::ONE).ok()?;
    let entry = |i, j| Integer::from(&form[(block.start + i, block.start + j)] % &modulus);
    let mut rows = Dense::from_fn(block.len(), block.len(), entry);
    // A row that has served as a pivot is 0 from then on.
    let mut unused: Vec<usize> = (0..block.len()).collect();
    while modulus != 1 {
        // The rows before this one are multiples of m, and stay so.
        let mut next = 0;
        while let Some(&index) = unused.get(next) {
            let row = &mut rows[index];
            let filled = row.iter().filter(|entry| !entry.is_zero()).count();
            budget.spend_on_products(row.len() as u64, Integer::ONE).ok()?;
            budget.spend_on_products(filled as u64, &modulus).ok()?;
            row.iter_mut().for_each(|entry| *entry %= &modulus);
            let Some(column) = row.iter().position(|entry| !entry.is_divisible(m)) else {
                next += 1;
                continue;
            };
            budget.spend_on_products(GCD_COST, &modulus).ok()?;
            let Some(inverse) = row[column].invert_ref(&modulus).map(Integer::from) else {
                return Some(row[column].gcd_ref(m).into());
            };
            let pivot_row = rows.take([unused.remove(next)].into_iter(), 0..block.len());
            clear_column(&mut rows, column, &pivot_row[0], &inverse, &modulus, budget)?;
        }
        unused.iter().for_each(|&i| rows[i].iter_mut().for_each(|entry| entry.div_exact_mut(m)));
        modulus.div_exact_mut(m);
    }
    None
}

/// Subtracts multiples of the pivot's row from the others. Their entries are reduced only when they
/// are next looked at, which saves most divisions.
fn clear_column(
    rows: &mut Dense<Integer>,
    column: usize,
    pivot_row: &[Integer],
    inverse: &Integer,
    modulus: &Integer,
    budget: &mut Budget,
) -> Option<()> {
    let support: Vec<_> = pivot_row
        .iter()
        .enumerate()
        .filter(|&(j, entry)| j != column && !entry.is_zero())
        .collect();
    for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
        budget.spend_on_products(support.len() as u64 + 2, modulus).ok()?;
        let multiple = std::mem::take(&mut row[column]) * inverse % modulus;
        support.iter().for_each(|&(j, entry)| row[j] -= &multiple * entry);
    }
    Some(())
}
