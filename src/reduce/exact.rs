//! De Weger's all-integer LLL, for forms on which floating point fails.
//!
//! It is the slowest of the three, and the only one that always ends with a reduced basis.

use rug::Integer;

use crate::arith::nearest_quotient;
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix};
use crate::interrupt;
use crate::linalg::Matrix;

pub(super) fn reduce(form: &GramMatrix, transform: Option<&mut Matrix>) -> Result<GramMatrix> {
    let mut state = ExactLll { data: Elimination::of(form)?, steps: Matrix::identity(form.rank()) };
    let mut k = 1;
    while k < form.rank() {
        state.size_reduce(k, k - 1);
        if state.exchange_if_shorter(k) {
            k = (k - 1).max(1);
        } else {
            (0..k - 1).rev().for_each(|j| state.size_reduce(k, j));
            k += 1;
        }
    }
    if let Some(transform) = transform {
        *transform = transform.times(&state.steps);
    }
    form.transformed(&state.steps)
}

struct ExactLll {
    data: Elimination,
    steps: Matrix,
}

impl ExactLll {
    fn size_reduce(&mut self, k: usize, j: usize) {
        interrupt::checkpoint();
        let lambda = &mut self.data.lambda;
        let multiple = nearest_quotient(&lambda[(k, j)], &lambda[(j, j)]);
        if multiple.is_zero() {
            return;
        }
        for i in 0..=j {
            let mut entry = std::mem::take(&mut lambda[(k, i)]);
            entry -= &multiple * &lambda[(j, i)];
            lambda[(k, i)] = entry;
        }
        self.steps.sub_column(k, &multiple, j);
    }

    /// Exchanges vectors k − 1 and k if Lovász's condition fails, and says whether it did.
    fn exchange_if_shorter(&mut self, k: usize) -> bool {
        let [below, middle, above] = [k - 1, k, k + 1].map(|size| self.data.minor(size).clone());
        let lambda = &mut self.data.lambda;
        let link = lambda[(k, k - 1)].clone();
        let exchanged = (Integer::from(&below * &above) + &link * &link).div_exact(&middle);
        if Integer::from(&exchanged * 100) >= Integer::from(&middle * 99) {
            return false;
        }
        for j in 0..k - 1 {
            let upper = std::mem::take(&mut lambda[(k - 1, j)]);
            lambda[(k - 1, j)] = std::mem::replace(&mut lambda[(k, j)], upper);
        }
        for i in k + 1..lambda.size() {
            let (left, right) = (&lambda[(i, k - 1)], &lambda[(i, k)]);
            let new_left = (Integer::from(&below * right) + &link * left).div_exact(&middle);
            let new_right = (Integer::from(&above * left) - &link * right).div_exact(&middle);
            (lambda[(i, k - 1)], lambda[(i, k)]) = (new_left, new_right);
        }
        lambda[(k - 1, k - 1)] = exchanged;
        self.steps.columns_mut().swap(k - 1, k);
        true
    }
}
