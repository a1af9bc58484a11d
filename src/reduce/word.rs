//! LLL on entries that doubles hold exactly.

use rug::Integer;

use super::float::Float;
use super::lll::{self, Basis, padded};
use crate::gram::{GramMatrix, Matrix};

/// Sums and products of whole doubles are exact below 2⁵³. One bit is kept for the rounding of
/// the bounds themselves.
pub(crate) const WORD_BITS: u64 = 52;
const EXACT: f64 = (1_u64 << WORD_BITS) as f64;

/// A form in the class of the input, which is reduced unless entries or precision ran out.
pub(super) struct Outcome {
    basis: WordBasis,
    order: Vec<usize>,
    is_reduced: bool,
}

/// Reduces a positive definite form, or returns `None` if its entries are too large.
pub(super) fn reduce(form: &GramMatrix, with_transform: bool) -> Option<Outcome> {
    let entry_bits = form.diagonal().map(crate::arith::bits).max()?;
    if entry_bits >= WORD_BITS {
        return None;
    }
    let mut basis = WordBasis::new(form, with_transform);
    let (order, is_reduced) = run_on_this_cpu(&mut basis, form.rank(), entry_bits);
    Some(Outcome { basis, order, is_reduced })
}

#[allow(unsafe_code)]
fn run_on_this_cpu(basis: &mut WordBasis, rank: usize, entry_bits: u64) -> (Vec<usize>, bool) {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2(basis: &mut WordBasis, rank: usize, entry_bits: u64) -> (Vec<usize>, bool) {
            lll::reduce(basis, rank, entry_bits)
        }
        // SAFETY: the CPU has AVX2, and that is all that the function asks for.
        return unsafe { with_avx2(basis, rank, entry_bits) };
    }
    lll::reduce(basis, rank, entry_bits)
}

fn integer(whole: f64) -> Integer {
    if whole == 0.0 { Integer::new() } else { Integer::from(whole as i64) }
}

impl Outcome {
    pub(super) fn is_reduced(&self) -> bool {
        self.is_reduced
    }

    pub(super) fn form(&self) -> GramMatrix {
        let entry = |i: usize, j: usize| integer(self.basis.product(self.order[i], self.order[j]));
        GramMatrix::from_fn(self.order.len(), entry)
    }

    /// The change of basis, if it was asked for.
    pub(super) fn transform(&self) -> Matrix {
        let column = |&vector: &usize| {
            let coordinates = self.basis.coordinates.iter().skip(vector * self.basis.stride);
            coordinates.take(self.order.len()).map(|&x| integer(x)).collect()
        };
        Matrix::from_columns(self.order.iter().map(column).collect())
    }
}

struct WordBasis {
    stride: usize,
    products: Vec<f64>,
    lengths: Vec<f64>,
    longest: f64,
    /// Each vector on the original basis; empty if no transformation is wanted.
    coordinates: Vec<f64>,
    largest_coordinates: Vec<f64>,
    scratch: Vec<f64>,
}

impl WordBasis {
    fn new(form: &GramMatrix, with_transform: bool) -> Self {
        let (rank, stride) = (form.rank(), padded(form.rank()));
        let mut products = vec![0.0; rank * stride];
        for (i, j, entry) in form.triangle().entries() {
            // No entry of a positive definite form is larger than the largest on the diagonal.
            let entry = entry.to_i64_wrapping() as f64;
            (products[i * stride + j], products[j * stride + i]) = (entry, entry);
        }
        let lengths: Vec<f64> = (0..rank).map(|i| products[i * stride + i].sqrt()).collect();
        let mut coordinates = vec![0.0; if with_transform { rank * stride } else { 0 }];
        coordinates.iter_mut().step_by(stride + 1).for_each(|x| *x = 1.0);
        Self {
            stride,
            products,
            longest: lengths.iter().copied().fold(0.0, f64::max),
            lengths,
            coordinates,
            largest_coordinates: vec![1.0; rank],
            scratch: vec![0.0; stride],
        }
    }
}

/// The size that no partial sum of the subtraction can pass, given the size of each vector.
#[inline(always)]
fn reach(sizes: &[f64], target: usize, multiples: &[(usize, f64)]) -> f64 {
    multiples
        .iter()
        .fold(sizes[target], |sum, &(other, multiple)| sum + multiple.abs() * sizes[other])
}

#[inline(always)]
fn subtract_rows(rows: &mut [f64], result: &mut [f64], target: usize, multiples: &[(usize, f64)]) {
    let stride = result.len();
    result.copy_from_slice(&rows[target * stride..][..stride]);
    for &(other, multiple) in multiples {
        f64::sub_multiple(result, multiple, &rows[other * stride..][..stride]);
    }
    rows[target * stride..][..stride].copy_from_slice(result);
}

impl Basis for WordBasis {
    type Float = f64;

    #[inline(always)]
    fn product(&self, a: usize, b: usize) -> f64 {
        self.products[a * self.stride + b]
    }

    #[inline(always)]
    fn subtract(&mut self, target: usize, multiples: &[(usize, f64)]) -> Option<()> {
        // Cauchy and Schwarz bound every inner product on the way. A NaN fails the comparison.
        let length = reach(&self.lengths, target, multiples);
        (length * length.max(self.longest) < EXACT).then_some(())?;
        if !self.coordinates.is_empty() {
            (reach(&self.largest_coordinates, target, multiples) < EXACT).then_some(())?;
            subtract_rows(&mut self.coordinates, &mut self.scratch, target, multiples);
            let largest = self.scratch.iter().map(|x| x.abs().to_bits()).max();
            self.largest_coordinates[target] = f64::from_bits(largest.unwrap_or(0));
        }
        subtract_rows(&mut self.products, &mut self.scratch, target, multiples);
        let row = &mut self.scratch;
        row[target] -=
            multiples.iter().map(|&(other, multiple)| multiple * row[other]).sum::<f64>();
        for (other_row, &product) in self.products.chunks_exact_mut(self.stride).zip(row.iter()) {
            other_row[target] = product;
        }
        self.lengths[target] = row[target].sqrt();
        self.longest = self.longest.max(self.lengths[target]);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_takes_the_same_steps() {
        let weight = |i: usize| (i as u64 + 2).pow(7) % 1_000_003;
        let form =
            GramMatrix::from_fn(40, |i, j| (weight(i) * weight(j) + u64::from(i == j)).into());
        let mut portable = WordBasis::new(&form, false);
        let (order, is_reduced) = lll::reduce(&mut portable, 40, 40);
        let dispatched = reduce(&form, false).unwrap();
        assert!(is_reduced);
        assert_eq!((order, portable.products), (dispatched.order, dispatched.basis.products));
    }
}
