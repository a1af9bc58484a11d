//! Leading minors in prime fields, and their lift to the integers.
//!
//! They use the symmetry: by `ModularSpan`, a determinant in rank 24 to 64 takes 1.5 to 1.7 times
//! as long.

use rug::Integer;

use crate::arith::{Ring, WordRing};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::Triangle;
use crate::linalg::cramer::{FIELD_BITS, JoinedResidues, field};

/// How many fields determine a signed number of this size.
pub(super) fn field_count(bits: u64) -> u64 {
    (bits + 1).div_ceil(FIELD_BITS - 1)
}

/// The leading minors from the one at `skipped` on, divided by `divisor`, if those quotients have
/// at most `bits` bits. `first` is of the first field, and its shears have been applied.
pub(super) fn join_residues(
    gram: &GramMatrix,
    first: ModularMinors,
    skipped: usize,
    divisor: &Integer,
    bits: u64,
) -> Option<Vec<Integer>> {
    let (mut quotients, mut first) = (JoinedResidues::new(gram.rank() - skipped), Some(first));
    for index in 0..field_count(bits) as usize {
        let field = field(index)?;
        let residues = first.take().or_else(|| ModularMinors::of(&field, gram, false))?.minors;
        let inverse = field.inverse(&field.reduce(divisor))?;
        quotients
            .add(&field, residues[skipped..].iter().map(|minor| field.mul(minor, &inverse)))?;
    }
    Some(quotients.numbers)
}

/// What Gram-Schmidt over a prime field shows.
pub(super) struct ModularMinors {
    /// None of them is 0.
    minors: Vec<u64>,
    /// The steps bₖ += bⱼ that it took to make them so.
    pub(super) shears: Vec<(usize, usize)>,
    /// Whether elimination would meet so many zeros as to take about n² steps.
    pub(super) is_sparse: bool,
}

impl ModularMinors {
    /// In the first field. It is `None` only if the matrix is singular there.
    pub(super) fn with_shears(gram: &GramMatrix) -> Option<Self> {
        Self::of(&*field(0)?, gram, true)
    }

    /// Column by column, so that the long divisions of one column do not wait for each other.
    fn of(field: &WordRing, gram: &GramMatrix, may_shear: bool) -> Option<Self> {
        let n = gram.rank();
        // Left of column j these are products with Gram-Schmidt vectors, and from it on entries.
        let mut products: Triangle<u64> = gram.triangle().map(|entry| field.reduce(entry));
        let (mut inverses, mut minors) = (Vec::with_capacity(n), Vec::with_capacity(n));
        let (mut mu, mut column, mut shears, mut steps) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for j in 0..n {
            let mut partner = None;
            interrupt::tally((n - j) * j);
            loop {
                mu.clear();
                let row = products.row(j).iter().zip(&inverses);
                mu.extend(row.map(|(r, inverse)| field.mul(r, inverse)));
                column.clear();
                let rows = (j..n).map(|i| products.row(i));
                column.extend(rows.map(|row| field.sub(&row[j], &field.dot(row, &mu))));
                if column[0] != 0 {
                    break;
                }
                // The pivot is quadratic in the number of shears, and not 0, so two are enough.
                let offset = column.iter().position(|&entry| entry != 0).filter(|_| may_shear)?;
                let other = *partner.get_or_insert(j + offset);
                products.add_vector(j, other, |a, b| field.add(a, b));
                shears.push((j, other));
            }
            (j..n).zip(&column).for_each(|(i, &entry)| products.row_mut(i)[j] = entry);
            steps += (column.iter().filter(|&&entry| entry != 0).count() as u64).pow(2);
            inverses.push(field.inverse(&column[0])?);
            minors.push(field.mul(minors.last().unwrap_or(&1), &column[0]));
        }
        Some(Self { minors, shears, is_sparse: steps <= 4 * (n as u64).pow(2) })
    }
}
