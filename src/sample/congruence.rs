//! A reduced basis for the solutions of one linear congruence to a large modulus.

use rug::Integer;

use crate::arith::WideFloat;
use crate::arith::{Ring, WordRing};
use crate::linalg::{Matrix, dot};
use crate::reduce::{Effort, GramSchmidt};

/// The lattice of the y with Σ aᵢyᵢ ≡ 0 mod q, reduced for the metric Σ weightᵢ·yᵢ².
pub(super) struct CongruenceLattice {
    pub(super) basis: Matrix,
    pub(super) gram_schmidt: GramSchmidt,
}

impl CongruenceLattice {
    /// Imposes one prime of q at a time, so that each reduction fits doubles. The weights must not
    /// fall. It is `None` if a prime divides every aᵢ.
    pub(super) fn new(a: &[Integer], weights: Vec<WideFloat>, fields: &[WordRing]) -> Option<Self> {
        let mut basis = Matrix::identity(a.len());
        let mut gram_schmidt = GramSchmidt::orthogonal(weights);
        for (index, field) in fields.iter().enumerate() {
            let residues: Vec<Integer> = a.iter().map(|a| field.reduce(a).into()).collect();
            let value = |vector: &[Integer]| field.reduce(&dot(&residues, vector));
            let values: Vec<u64> = basis.columns().iter().map(value).collect();
            let pivot = values.iter().position(|&value| value != 0)?;
            let inverse = field.inverse(&values[pivot])?;
            for (i, value) in values.iter().enumerate().skip(pivot + 1) {
                let slope = field.mul(value, &inverse);
                basis.sub_column(i, &slope.into(), pivot);
                gram_schmidt.subtract(i, slope as f64, pivot);
            }
            basis.columns_mut()[pivot].iter_mut().for_each(|entry| *entry *= field.modulus());
            gram_schmidt.multiply(pivot, field.modulus() as f64);
            let effort = if index + 1 == fields.len() { Effort::Full } else { Effort::Rough };
            basis = basis.times(&gram_schmidt.reduce(effort)?);
        }
        Some(Self { basis, gram_schmidt })
    }
}
