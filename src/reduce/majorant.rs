//! A positive definite stand-in for an indefinite form.

use rug::Integer;

use crate::arith::bits;
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix};
use crate::linalg::Triangle;
use crate::{interrupt, limits};

/// A multiple of Σ|rⱼ|xⱼ², with each weight rounded by less than 1% so as to be an integer.
pub(super) fn of(data: &Elimination) -> Result<GramMatrix> {
    let n = data.lambda.size();
    let mut columns = Vec::with_capacity(n);
    for j in 0..n {
        interrupt::tally_big(n, data.minor(j));
        limits::check_integers(4, bits(data.minor(j + 1)))?;
        let lambda = |i| if i < j { Integer::new() } else { data.lambda[(i, j)].clone() };
        let mut column: Vec<Integer> = (0..n).map(lambda).collect();
        for &(k, other, sign) in data.shears.iter().rev() {
            let added = Integer::from(&column[other] * sign);
            column[k] -= added;
        }
        // Without its content, a column of a sparse form stays short.
        let content = column.iter().fold(Integer::new(), |content, entry| content.gcd(entry));
        let entries = column.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let entries: Vec<_> = entries.map(|(i, entry)| (i, entry.div_exact(&content))).collect();
        let denominator = Integer::from(data.minor(j) * data.minor(j + 1)).abs();
        columns.push((entries, content.square(), denominator));
    }
    let smallness = columns.iter().map(|(_, top, bottom)| bits(bottom).saturating_sub(bits(top)));
    let shift = smallness.max().unwrap_or(0) as usize + 8;
    let mut majorant = Triangle::from_fn(n, |_, _| Integer::new());
    for (entries, numerator, denominator) in columns {
        let weight = (numerator << shift) / denominator;
        let longest = entries.iter().map(|(_, entry)| bits(entry)).fold(0, u64::max);
        limits::check_integers(entries.len().pow(2) / 2 + 1, bits(&weight) + 2 * longest)?;
        majorant.add_outer_product(&entries, &weight);
    }
    let norm_bits =
        |j| (shift as u64 + bits(data.minor(j + 1))).saturating_sub(bits(data.minor(j)));
    Ok(trimmed(GramMatrix::from_triangle(majorant), (0..n).map(norm_bits).min().unwrap_or(0)))
}

/// Drops the low bits that a large determinant brings, and that no step of LLL depends on. The
/// least Gram-Schmidt norm has `least_bits` bits.
fn trimmed(majorant: GramMatrix, least_bits: u64) -> GramMatrix {
    // The squared coordinates of a reduced basis have about `spread` bits, and magnify any error.
    let spread = majorant.entry_bits().saturating_sub(least_bits) + majorant.rank() as u64;
    match least_bits.saturating_sub(spread + 32) {
        0 => majorant,
        shift => super::leading_bits(&majorant, shift as usize),
    }
}
