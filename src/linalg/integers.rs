//! Products of integer vectors and matrices.

use rug::Integer;

use crate::interrupt;

pub(crate) fn dot<'a>(x: &[Integer], y: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut sum = Integer::new();
    for (a, b) in x.iter().zip(y).filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        sum += a * b;
    }
    interrupt::tally_big(x.len(), &sum);
    sum
}
