//! LLL on entries of any size, with floating-point Gram-Schmidt.

use rug::{Assign, Integer};

use super::lll::{self, Effort, ExactBasis};
use crate::arith::WideFloat;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Matrix, Triangle};

/// Returns a form in the same class, and whether the precision sufficed to reduce it.
pub(super) fn reduce(form: &GramMatrix, transform: Option<&mut Matrix>) -> (GramMatrix, bool) {
    let mut basis = BigBasis { products: form.triangle().clone(), transform };
    let (order, is_reduced) = lll::reduce(&mut basis, form.rank(), form.entry_bits(), Effort::Full);
    if let Some(transform) = basis.transform {
        let columns = transform.columns_mut();
        *columns = columns.take(order.iter().copied(), 0..columns.width());
    }
    let entry = |i: usize, j: usize| std::mem::take(&mut basis.products[(order[i], order[j])]);
    (GramMatrix::from_fn(form.rank(), entry), is_reduced)
}

struct BigBasis<'a> {
    products: Triangle<Integer>,
    transform: Option<&'a mut Matrix>,
}

impl ExactBasis for BigBasis<'_> {
    type Float = WideFloat;

    fn product(&self, a: usize, b: usize) -> WideFloat {
        WideFloat::of(&self.products[(a, b)])
    }

    fn subtract(&mut self, target: usize, multiples: &[(usize, WideFloat)]) -> Option<()> {
        let mut row: Vec<Integer> = (0..self.products.size())
            .map(|i| std::mem::take(&mut self.products[(target, i)]))
            .collect();
        let mut norm = std::mem::take(&mut row[target]);
        let mut factor = Integer::new();
        for &(other, multiple) in multiples {
            let (word, shift) = multiple.to_word_and_shift();
            factor.assign(word);
            factor <<= shift;
            interrupt::tally_big(row.len(), &norm);
            // (b − qc)² = b² − q·(b·c) − q·((b − qc)·c)
            norm -= &factor * &row[other];
            for (i, product) in row.iter_mut().enumerate() {
                let source = &self.products[(other, i)];
                if !source.is_zero() {
                    *product -= &factor * source;
                }
            }
            norm -= &factor * &row[other];
            if let Some(transform) = &mut self.transform {
                transform.sub_column(target, &factor, other);
            }
        }
        row[target] = norm;
        for (i, product) in row.into_iter().enumerate() {
            self.products[(target, i)] = product;
        }
        Some(())
    }
}
