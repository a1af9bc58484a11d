//! The basis that an order of the characteristic vectors determines.

use std::cmp::Ordering;

use rug::ops::DivRounding;

use super::partition::{FormWithVectors, Partition};
use crate::error::Result;
use crate::lattice::words::flag::Flag;
use crate::lattice::words::form::Form;
use crate::lattice::words::vector::{TOO_LONG, WordRows};
use crate::support::CompactInt;

/// A vector that was fixed on the way to a leaf.
#[derive(Clone, Copy)]
pub(crate) struct FixedVector {
    pub(crate) id: usize,
    pub(crate) cell_size: usize,
}

/// An end of the search tree. Two leaves compare as equal exactly when an automorphism that keeps
/// the chamber takes the steps of one to those of the other.
pub(crate) struct Leaf {
    pub(crate) steps: Vec<FixedVector>,
    pub(crate) traces: Vec<u64>,
    basis: WordRows,
    inverse: WordRows,
    form: Form,
    /// The fixed vectors and the simple roots, on the basis.
    landmarks: WordRows,
}

impl Leaf {
    pub(crate) fn of(
        partition: &Partition,
        FormWithVectors { form, set }: FormWithVectors<'_>,
        steps: &[FixedVector],
        traces: &[u64],
    ) -> Result<Self> {
        let vector = |position| &set.vectors[partition.id(position)];
        let mut flag = Flag::new(form.rank());
        flag.fill_from((0..partition.len()).map(vector))?;
        let fixed = steps.iter().map(|step| &set.vectors[step.id]);
        let landmarks =
            WordRows::collect(form.rank(), fixed.chain((0..set.roots.simple.len()).map(vector)))?;
        let inverse = flag.dual.transposed();
        Ok(Self {
            steps: steps.to_vec(),
            traces: traces.to_vec(),
            form: form.on_basis(&flag.basis),
            landmarks: inverse.images_of(&landmarks)?,
            basis: flag.basis,
            inverse,
        })
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let forms = || match self.form == other.form {
            true => Ordering::Equal,
            false => self.form.entries().cmp(other.form.entries()),
        };
        self.traces
            .cmp(&other.traces)
            .then_with(forms)
            .then_with(|| self.landmarks.cmp(&other.landmarks))
    }

    /// The automorphism that takes this leaf to one that is equal.
    pub(crate) fn map_to(&self, other: &Self) -> Result<WordRows> {
        other.basis.images_of(&self.inverse)
    }

    /// The Gram matrix and the basis, once no vector can be shortened by a multiple of another, by
    /// increasing norm.
    pub(crate) fn into_shortened(self) -> Result<(Form, WordRows)> {
        let (n, mut basis) = (self.form.rank(), self.basis);
        let mut gram: Vec<CompactInt> = (0..n * n).map(|k| self.form.entry(k / n, k % n)).collect();
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))).filter(|(i, j)| i != j) {
                let multiple = shortening_multiple(&gram[i * n + j], &gram[j * n + j]);
                if multiple == CompactInt::ZERO {
                    continue;
                }
                is_settled = false;
                basis.add_row(i, multiple.to_word().ok_or(TOO_LONG)?.saturating_neg(), j)?;
                for k in 0..n {
                    gram[i * n + k] = gram[i * n + k].minus(&multiple.times(&gram[j * n + k]));
                }
                gram[i * n + i] = gram[i * n + i].minus(&multiple.times(&gram[i * n + j]));
                (0..n).for_each(|k| gram[k * n + i] = gram[i * n + k].clone());
            }
        }
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&i| &gram[i * n + i]);
        let form = Form::from_fn(n, |i, j| gram[order[i] * n + order[j]].clone());
        Ok((form, WordRows::collect(n, order.iter().map(|&i| &basis[i]))?))
    }
}

/// The integer nearest to the quotient of an inner product by a norm. A half goes towards 0.
fn shortening_multiple(product: &CompactInt, norm: &CompactInt) -> CompactInt {
    product.combine(
        norm,
        |a, b| Some(a.checked_abs()?.checked_add((b - 1) / 2)? / b * a.signum()),
        |a, b| (a.clone().abs() + (b.clone() - 1_u32) / 2_u32).div_floor(b) * a.signum(),
    )
}
