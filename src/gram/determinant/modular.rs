//! Leading minors in prime fields, and their lift to the integers.

use std::borrow::Cow;
use std::sync::OnceLock;

use rug::Integer;

use crate::arith::{Prime, Ring, WordRing};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::Triangle;

/// Small enough that 256 products add up within a `u128`.
const FIELD_BITS: u64 = 60;

/// The first prime field above 2⁶⁰ − (index + 1)·2²⁰.
fn field(index: usize) -> Option<Cow<'static, WordRing>> {
    static KEPT: [OnceLock<Option<WordRing>>; 512] = [const { OnceLock::new() }; 512];
    let start = (1 << FIELD_BITS) - ((index as u64 + 1) << 20);
    let find = || WordRing::new(&(start..).find_map(Prime::from_word)?, 1);
    match KEPT.get(index) {
        Some(kept) => kept.get_or_init(find).as_ref().map(Cow::Borrowed),
        None => find().map(Cow::Owned),
    }
}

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
    let mut quotients = vec![Integer::new(); gram.rank() - skipped];
    let (mut modulus, mut first) = (Integer::from(1), Some(first));
    for index in 0..field_count(bits) as usize {
        let field = field(index)?;
        let residues = first.take().or_else(|| ModularMinors::of(&field, gram, false))?.minors;
        let divisor = Some(field.reduce(divisor)).filter(|&divisor| divisor != 0)?;
        let inverse = field.inverse(&field.mul(&field.reduce(&modulus), &divisor))?;
        for (quotient, residue) in quotients.iter_mut().zip(&residues[skipped..]) {
            let defect = field.sub(residue, &field.mul(&field.reduce(quotient), &divisor));
            let digit = field.mul(&defect, &inverse);
            // Balanced digits make the sum the residue of least size.
            let wraps = digit > field.modulus() / 2;
            *quotient += &modulus * (digit as i64 - if wraps { field.modulus() as i64 } else { 0 });
        }
        modulus *= field.modulus();
    }
    Some(quotients)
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
                column.extend(rows.map(|row| field.sub(&row[j], &dot(field, row, &mu))));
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

fn dot(field: &WordRing, a: &[u64], b: &[u64]) -> u64 {
    a.chunks(255).zip(b.chunks(255)).fold(0, |sum, (a, b)| {
        let products = a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b));
        (sum + products.sum::<u128>()) % u128::from(field.modulus())
    }) as u64
}
