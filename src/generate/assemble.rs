//! From the Gram-Schmidt norms and the local coefficients to the Gram matrix.

use std::collections::BTreeMap;

use rug::Integer;

use super::GramSchmidtNorm;
use super::projection::LocalCoefficients;
use crate::arith::{Crt, nearest_quotient, product};
use crate::gram::GramMatrix;
use crate::linalg::Triangle;

/// A sparse row of numerators of μ, without its diagonal entry.
type Numerators = BTreeMap<usize, Integer>;

/// The matrix μ·diag(r)·μᵀ, or `None` if it is not integral.
pub(super) fn gram(
    norms: &[GramSchmidtNorm],
    mut locals: Vec<LocalCoefficients>,
) -> Option<GramMatrix> {
    // Where every row is 0, the orthogonal basis spans the local lattice and any integral μ will do.
    locals.retain(|local| !local.numerators.is_empty());
    let denominator = product(locals.iter().map(|local| local.denominator.clone()));
    let mut rows = join(norms.len(), locals, &denominator)?;
    size_reduce(&mut rows, &denominator);

    let mut columns = vec![Vec::new(); norms.len()];
    for (i, row) in rows.into_iter().enumerate() {
        for (j, numerator) in row.into_iter().chain([(i, denominator.clone())]) {
            columns[j].push((i, numerator));
        }
    }
    let common = norms.iter().fold(Integer::from(1), |common, norm| common.lcm(&norm.denominator));
    let mut entries = Triangle::from_fn(norms.len(), |_, _| Integer::new());
    for (column, norm) in columns.iter().zip(norms) {
        let weight = Integer::from(common.div_exact_ref(&norm.denominator)) * &norm.numerator;
        entries.add_outer_product(column, &weight);
    }
    let divisor = denominator.square() * common;
    for entry in entries.values_mut().iter_mut().filter(|entry| !entry.is_zero()) {
        entry.is_divisible(&divisor).then(|| entry.div_exact_mut(&divisor))?;
    }
    Some(GramMatrix::from_triangle(entries))
}

/// The numerators over `denominator` that agree with the coefficients at every prime.
fn join(
    rank: usize,
    locals: Vec<LocalCoefficients>,
    denominator: &Integer,
) -> Option<Vec<Numerators>> {
    let crt = Crt::new(locals.iter().map(|local| local.modulus.clone()).collect()).ok()?;
    let mut rows = vec![Numerators::new(); rank];
    for (index, local) in locals.into_iter().enumerate() {
        let cofactor = Integer::from(denominator.div_exact_ref(&local.denominator));
        let multiplier = crt.idempotent(index) * cofactor % crt.product();
        for (i, j, numerator) in local.numerators {
            let sum = rows[i].entry(j).or_default();
            *sum += &numerator * &multiplier;
            *sum %= crt.product();
        }
    }
    Some(rows)
}

/// Brings each coefficient into [−½, ½] by subtracting earlier rows, which keeps the lattice.
fn size_reduce(rows: &mut [Numerators], denominator: &Integer) {
    for i in 0..rows.len() {
        let mut pending = std::mem::take(&mut rows[i]);
        while let Some((j, mut numerator)) = pending.pop_last() {
            let multiple = nearest_quotient(&numerator, denominator);
            if !multiple.is_zero() {
                numerator -= &multiple * denominator;
                for (k, other) in &rows[j] {
                    *pending.entry(*k).or_default() -= &multiple * other;
                }
            }
            if !numerator.is_zero() {
                rows[i].insert(j, numerator);
            }
        }
    }
}
