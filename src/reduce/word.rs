//! LLL on entries that doubles hold exactly. In rank 24 it is 3 times as fast as on GMP's integers.

use rug::Integer;

use super::lll::{self, Effort, ExactBasis};
use crate::arith::{Float, LANES};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, Triangle};
use crate::support::on_this_cpu;

/// Sums and products of whole doubles are exact below 2⁵³. One bit is kept for the rounding of
/// the bounds themselves.
pub(crate) const WORD_BITS: u64 = 52;
pub(super) const EXACT: f64 = (1_u64 << WORD_BITS) as f64;

/// Up to this rank, all rows have this length.
const NARROW: usize = 8;

/// A form in the class of the input, which is reduced unless entries or precision ran out.
pub(crate) struct WordReduction {
    vectors: WordVectors,
    order: Vec<usize>,
    is_reduced: bool,
}

/// Reduces a positive definite form, or returns `None` if its entries are too large.
pub(super) fn reduce(
    form: &GramMatrix,
    with_transform: bool,
    effort: Effort,
) -> Option<WordReduction> {
    reduce_words(&form.to_words(WORD_BITS)?, with_transform, effort)
}

/// [`reduce`] for a form that is held in words already.
pub(crate) fn reduce_words(
    form: &Triangle<i64>,
    with_transform: bool,
    effort: Effort,
) -> Option<WordReduction> {
    let mut vectors = WordVectors::new(form, with_transform)?;
    let (order, is_reduced) = on_this_cpu(
        #[inline(always)]
        || run(&mut vectors, effort),
    );
    Some(WordReduction { vectors, order, is_reduced })
}

#[inline(always)]
fn run(vectors: &mut WordVectors, effort: Effort) -> (Vec<usize>, bool) {
    match vectors.lengths.len() {
        rank @ ..=NARROW => lll::reduce(&mut WordBasis::<true>(vectors), rank, WORD_BITS, effort),
        rank => lll::reduce(&mut WordBasis::<false>(vectors), rank, WORD_BITS, effort),
    }
}

impl WordReduction {
    pub(crate) fn is_reduced(&self) -> bool {
        self.is_reduced
    }

    pub(crate) fn words(&self) -> Triangle<i64> {
        let products = &self.vectors.products;
        Triangle::from_fn(self.order.len(), |i, j| products[self.order[i]][self.order[j]] as i64)
    }

    pub(super) fn form(&self) -> GramMatrix {
        GramMatrix::from_words(&self.words())
    }

    /// The change of basis, if it was asked for.
    pub(super) fn transform(&self) -> Matrix {
        let integer = |&x: &f64| if x == 0.0 { Integer::new() } else { Integer::from(x as i64) };
        let rank = self.order.len();
        let column = |&vector: &usize| self.vectors.coordinates[vector][..rank].iter().map(integer);
        Matrix::from_columns(Dense::collect(rank, self.order.iter().map(column)))
    }
}

struct WordVectors {
    /// A square, padded with 0.
    products: Dense<f64>,
    lengths: Vec<f64>,
    longest: f64,
    /// Each vector on the original basis; empty if no transformation is wanted.
    coordinates: Dense<f64>,
    largest_coordinates: Vec<f64>,
    scratch: Vec<f64>,
}

impl WordVectors {
    fn new(form: &Triangle<i64>, with_transform: bool) -> Option<Self> {
        let rank = form.size();
        // No entry of a positive definite form is larger than the largest on the diagonal.
        (0..rank).all(|i| form[(i, i)] >> WORD_BITS == 0).then_some(())?;
        let stride = rank.next_multiple_of(LANES).max(NARROW);
        let mut products = Dense::filled(stride, stride, 0.0);
        for (i, j, &entry) in form.entries() {
            (products[i][j], products[j][i]) = (entry as f64, entry as f64);
        }
        let lengths: Vec<f64> = (0..rank).map(|i| products[i][i].sqrt()).collect();
        let tracked = if with_transform { rank } else { 0 };
        let mut coordinates = Dense::filled(tracked, stride, 0.0);
        (0..tracked).for_each(|i| coordinates[i][i] = 1.0);
        Some(Self {
            products,
            longest: lengths.iter().copied().fold(0.0, f64::max),
            lengths,
            coordinates,
            largest_coordinates: vec![1.0; tracked],
            scratch: vec![0.0; stride],
        })
    }

    /// The new products of `target` in 128 bits, for when only partial sums pass 2⁵². At most 2¹²
    /// terms below 2¹⁰⁴ go into each.
    #[cold]
    fn combine_widely(&mut self, target: usize, multiples: &[(usize, f64)]) -> Option<()> {
        let fitting = |x: f64| (x.abs() < EXACT).then_some(x);
        let combine = |first: f64, entry: &dyn Fn(usize) -> f64| {
            let term =
                |&(other, x): &(usize, f64)| i128::from(x as i64) * i128::from(entry(other) as i64);
            fitting((i128::from(first as i64) - multiples.iter().map(term).sum::<i128>()) as f64)
        };
        multiples.iter().try_for_each(|&(_, multiple)| fitting(multiple).map(drop))?;
        for (result, row) in self.scratch.iter_mut().zip(self.products.iter()) {
            *result = combine(row[target], &|other| row[other])?;
        }
        self.scratch[target] = combine(self.scratch[target], &|other| self.scratch[other])?;
        Some(())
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
fn combine_rows(rows: &[f64], result: &mut [f64], target: usize, multiples: &[(usize, f64)]) {
    let stride = result.len();
    result.copy_from_slice(&rows[target * stride..][..stride]);
    for &(other, multiple) in multiples {
        f64::sub_multiple(result, multiple, &rows[other * stride..][..stride]);
    }
}

struct WordBasis<'a, const IS_NARROW: bool>(&'a mut WordVectors);

impl<const IS_NARROW: bool> ExactBasis for WordBasis<'_, IS_NARROW> {
    type Float = f64;

    #[inline(always)]
    fn width(used: usize) -> usize {
        if IS_NARROW { NARROW } else { used.div_ceil(LANES) * LANES }
    }

    #[inline(always)]
    fn product(&self, a: usize, b: usize) -> f64 {
        self.0.products.values()[a * Self::width(self.0.products.width()) + b]
    }

    #[inline(always)]
    fn subtract(&mut self, target: usize, multiples: &[(usize, f64)]) -> Option<()> {
        let (stride, vectors) = (Self::width(self.0.products.width()), &mut *self.0);
        let is_tracked = !vectors.largest_coordinates.is_empty();
        // A NaN fails each of these comparisons.
        (!is_tracked || reach(&vectors.largest_coordinates, target, multiples) < EXACT)
            .then_some(())?;
        // Cauchy and Schwarz bound every inner product on the way.
        let length = reach(&vectors.lengths, target, multiples);
        if length * length < EXACT && length * vectors.longest < EXACT {
            let row = &mut vectors.scratch[..stride];
            combine_rows(vectors.products.values(), row, target, multiples);
            row[target] -= multiples.iter().map(|&(other, x)| x * row[other]).sum::<f64>();
        } else {
            vectors.combine_widely(target, multiples)?;
        }
        let (row, products) =
            (&mut vectors.scratch[..stride], &mut vectors.products.values_mut()[..stride * stride]);
        products[target * stride..][..stride].copy_from_slice(row);
        for (other_row, &product) in products.chunks_exact_mut(stride).zip(row.iter()) {
            other_row[target] = product;
        }
        vectors.lengths[target] = row[target].sqrt();
        if vectors.lengths[target] > vectors.longest {
            vectors.longest = vectors.lengths[target];
        }
        if is_tracked {
            combine_rows(vectors.coordinates.values(), row, target, multiples);
            vectors.coordinates[target][..stride].copy_from_slice(row);
            let largest = row.iter().map(|x| x.abs().to_bits()).max();
            vectors.largest_coordinates[target] = f64::from_bits(largest.unwrap_or(0));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn knapsack(rank: usize) -> Triangle<i64> {
        let weight = |i: usize| (i as i64 + 2).pow(9) % 50_000_017;
        Triangle::from_fn(rank, |i, j| weight(i) * weight(j) + i64::from(i == j))
    }

    fn digest(reduction: &WordReduction) -> u64 {
        let fold =
            |hash: u64, &entry: &i64| hash.wrapping_mul(1_000_003).wrapping_add(entry as u64);
        reduction.words().values().iter().fold(0, fold)
    }

    /// Without AVX2 both runs are the same code, so the results are pinned too.
    #[test]
    fn every_instruction_set_takes_the_same_steps() {
        for (rank, expected) in [(7, 6_242_950_509_098_504_333), (40, 10_252_393_622_917_306_910)] {
            let form = knapsack(rank);
            let mut vectors = WordVectors::new(&form, true).unwrap();
            let (order, is_reduced) = run(&mut vectors, Effort::Full);
            let portable = WordReduction { vectors, order, is_reduced };
            let dispatched = reduce_words(&form, true, Effort::Full).unwrap();
            assert!(portable.is_reduced() && dispatched.is_reduced());
            assert_eq!(portable.transform(), dispatched.transform());
            let moved = GramMatrix::from_words(&form).transformed(&dispatched.transform());
            assert_eq!(moved, Ok(dispatched.form()));
            assert_eq!([digest(&portable), digest(&dispatched)], [expected; 2]);
        }
    }

    /// Sums that pass 2⁵³ would lose their last bit, which the exact product shows.
    #[test]
    fn entries_at_the_edge_of_doubles_stay_exact() {
        let edge = 1_i64 << WORD_BITS;
        let line = |norm| Triangle::from_fn(2, |i, j| [1, 0, norm][i + j]);
        assert!(reduce_words(&line(edge), false, Effort::Full).is_none());
        for rank in 2..12 {
            for shift in 0..8 {
                // The longest vector has a norm just below the edge, or an eighth less.
                let top = (edge - edge / 8 * (shift % 2) - 1 - rank as i64).isqrt() - shift;
                let weight = |i: usize| {
                    (top - top / 13 * i as i64 - (i * i) as i64) * (1 - i as i64 % 2 * 2)
                };
                let form =
                    Triangle::from_fn(rank, |i, j| weight(i) * weight(j) + i64::from(i == j));
                let reduction = reduce_words(&form, true, Effort::Full).unwrap();
                let moved = GramMatrix::from_words(&form).transformed(&reduction.transform());
                assert!(moved == Ok(reduction.form()) && !reduction.transform().is_identity());
            }
        }
    }

    #[test]
    fn a_step_past_the_edge_is_exact_or_declined() {
        // The norm of b₁ − m·b₀ is 3m² − 2m + 5, which passes 2⁵² and 2⁵³ among these m.
        for multiple in [38_745_319_i64, 38_745_320, 38_745_321, 38_745_322, 54_794_160, 1 << 40] {
            let form = Triangle::from_fn(2, |i, j| [3, 1, 5][i + j]);
            let mut vectors = WordVectors::new(&form, false).unwrap();
            let step = WordBasis::<true>(&mut vectors).subtract(1, &[(0, multiple as f64)]);
            let norm = 3 * i128::from(multiple).pow(2) - 2 * i128::from(multiple) + 5;
            assert_eq!(step.is_some(), norm < 1 << WORD_BITS, "{multiple}");
            let stored = vectors.products[1][1] as i128;
            assert_eq!(stored, if step.is_some() { norm } else { 5 });
        }
    }
}
