//! Inner products of long vectors of short integers, without a call to GMP for each term.

use std::ops::Range;

use rug::integer::Order;
use rug::ops::NegAssign;
use rug::{Assign, Integer};

use super::Dense;
use crate::arith::bits;
use crate::interrupt;

/// The product of two digits, summed over a rank up to 2¹², stays below 2¹²⁴.
pub(crate) const DIGIT_BITS: usize = 56;
const DIGIT_MASK: u128 = (1 << DIGIT_BITS) - 1;

/// A vector stored by digits: plane d holds digit d of each entry, with the sign of that entry.
/// A plane ends at its last digit that is not 0, so short entries cost less.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedVector {
    planes: Vec<DigitPlane>,
    length: usize,
}

#[derive(Clone, Debug)]
struct DigitPlane {
    digits: Vec<i64>,
    /// The longest run of zeros. A band matrix with a dense border has a long one in each row.
    gap: Range<usize>,
}

impl DigitPlane {
    /// Sets a digit that lies past all the others.
    fn push(&mut self, index: usize, digit: i64) {
        if index - self.digits.len() > self.gap.len() {
            self.gap = self.digits.len()..index;
        }
        self.digits.resize(index, 0);
        self.digits.push(digit);
    }

    fn dot(&self, other: &Self) -> i128 {
        const LEAST_GAP: usize = 16;
        let (a, b) = (&self.digits, &other.digits);
        let gap = if self.gap.len() > other.gap.len() { &self.gap } else { &other.gap };
        if gap.len() < LEAST_GAP {
            return plane_product(a, b);
        }
        let [start, end] = [gap.start, gap.end].map(|index| index.min(a.len()).min(b.len()));
        plane_product(&a[..start], b).wrapping_add(plane_product(&a[end..], &b[end..]))
    }
}

impl PackedVector {
    pub(crate) fn of<'a>(entries: impl IntoIterator<Item = &'a Integer>) -> Self {
        let (mut vector, entries) = (Self::default(), entries.into_iter());
        let room = entries.size_hint().0;
        entries.for_each(|entry| vector.push(entry, room));
        vector
    }

    /// Appends an entry. A new plane gets `room` for that many.
    pub(crate) fn push(&mut self, entry: &Integer, room: usize) {
        let (mut buffer, mut filled, mut plane) = (0_u128, 0, 0);
        if entry.is_zero() {
            return self.length += 1;
        }
        let mut limbs = entry.as_limbs().iter().peekable();
        while buffer != 0 || limbs.peek().is_some() {
            while let Some(limb) = limbs.next_if(|_| filled < DIGIT_BITS) {
                buffer |= u128::from(*limb) << filled;
                filled += 8 * size_of_val(limb);
            }
            if plane == self.planes.len() {
                self.planes.push(DigitPlane { digits: Vec::with_capacity(room), gap: 0..0 });
            }
            let digit = (buffer & DIGIT_MASK) as i64;
            if digit != 0 {
                let signed = if entry.is_negative() { -digit } else { digit };
                self.planes[plane].push(self.length, signed);
            }
            (buffer, filled, plane) =
                (buffer >> DIGIT_BITS, filled.saturating_sub(DIGIT_BITS), plane + 1);
        }
        self.length += 1;
    }

    pub(crate) fn negated_where(&self, is_chosen: impl Fn(usize) -> bool) -> Self {
        let mut vector = self.clone();
        let planes = vector.planes.iter_mut();
        for (i, digit) in planes.flat_map(|plane| plane.digits.iter_mut().enumerate()) {
            *digit *= if is_chosen(i) { -1 } else { 1 };
        }
        vector
    }

    /// Whether packing beats GMP on products with these vectors. On long entries it does not.
    pub(crate) fn pays(vectors: &Dense<Integer>) -> bool {
        const LEAST_LENGTH: usize = 6;
        const MOST_BYTES: usize = 24;
        vectors.len() >= LEAST_LENGTH
            && vectors.values().iter().all(|entry| size_of_val(entry.as_limbs()) <= MOST_BYTES)
    }
}

/// The buffers that inner products are formed in.
#[derive(Default)]
pub(crate) struct Accumulator {
    columns: Vec<i128>,
    limbs: Vec<u64>,
    result: Integer,
}

fn plane_product(a: &[i64], b: &[i64]) -> i128 {
    let add = |sum: i128, (&a, &b): (&i64, &i64)| sum.wrapping_add(i128::from(a) * i128::from(b));
    let length = a.len().min(b.len());
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|plane| plane[..length].as_chunks::<4>());
    // Two sums, so that a product does not wait for the carry of the one before.
    let mut sums = [a_rest.iter().zip(b_rest).fold(0, add), 0];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..4 {
            sums[lane % 2] = add(sums[lane % 2], (&a[lane], &b[lane]));
        }
    }
    sums[0].wrapping_add(sums[1])
}

impl Accumulator {
    pub(crate) fn dot(&mut self, a: &PackedVector, b: &PackedVector) -> &Integer {
        self.dot_from(0, a, b)
    }

    /// How many columns [`dot_from`](Self::dot_from) may skip, and stay within a tolerance.
    pub(crate) fn negligible_columns(length: usize, tolerance: &Integer) -> usize {
        // For each entry, the first t columns have at most t products each, all below B² for the
        // base B. With their weights, those add up to less than t·B^(t + 1).
        let error = |t: usize| (Integer::from(length) * t) << (DIGIT_BITS * (t + 1));
        (1..=bits(tolerance) as usize / DIGIT_BITS).take_while(|&t| error(t) <= *tolerance).count()
    }

    /// The inner product without the products of digits i and j that have i + j < `first`.
    pub(crate) fn dot_from(
        &mut self,
        first: usize,
        a: &PackedVector,
        b: &PackedVector,
    ) -> &Integer {
        interrupt::tally(a.length * a.planes.len() * b.planes.len());
        if let (0, [a], [b]) = (first, &a.planes[..], &b.planes[..]) {
            self.result.assign(a.dot(b));
            return &self.result;
        }
        self.columns.clear();
        // Two more columns take the carries.
        self.columns.resize(a.planes.len() + b.planes.len() + 2, 0);
        for (i, a) in a.planes.iter().enumerate() {
            for (j, b) in b.planes.iter().enumerate().skip(first.saturating_sub(i)) {
                let product = a.dot(b);
                self.columns[i + j] += product & DIGIT_MASK as i128;
                self.columns[i + j + 1] += product >> DIGIT_BITS;
            }
        }
        let is_negative = self.columns.iter().fold(0, |carry, x| (carry + x) >> DIGIT_BITS) < 0;
        self.carry_into_limbs(is_negative);
        self.result.assign_digits(&self.limbs, Order::Lsf);
        if is_negative {
            self.result.neg_assign();
        }
        &self.result
    }

    /// The product as a number of its own. A zero made by `new` needs no allocation.
    pub(crate) fn entry(&mut self, a: &PackedVector, b: &PackedVector) -> Integer {
        Some(self.dot(a, b)).filter(|product| !product.is_zero()).cloned().unwrap_or_default()
    }

    fn carry_into_limbs(&mut self, negates: bool) {
        let (mut carry, mut buffer, mut filled) = (0, 0_u128, 0);
        self.limbs.clear();
        for &column in &self.columns {
            carry += if negates { -column } else { column };
            buffer |= (carry as u128 & DIGIT_MASK) << filled;
            (carry, filled) = (carry >> DIGIT_BITS, filled + DIGIT_BITS);
            if filled >= 64 {
                self.limbs.push(buffer as u64);
                (buffer, filled) = (buffer >> 64, filled - 64);
            }
        }
        self.limbs.push(buffer as u64);
    }

    /// The product of a matrix, given by its rows, with a vector.
    pub(crate) fn apply(&mut self, rows: &[PackedVector], x: &PackedVector) -> PackedVector {
        let mut image = PackedVector::default();
        rows.iter().for_each(|row| image.push(self.dot(row, x), rows.len()));
        image
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::limits;
    use crate::linalg::dot;

    fn assert_agrees(a: &[Integer], b: &[Integer]) {
        let packed = [a, b].map(PackedVector::of);
        assert_eq!(*Accumulator::default().dot(&packed[0], &packed[1]), dot(a, b));
    }

    #[test]
    fn products_agree_with_gmp() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..3000 {
            let length = rng.random_range(0..12);
            let [a, b] = [(); 2].map(|()| {
                let most_shift = rng.random_range(1..300_u32);
                let entry = |_| {
                    let word = rng.random::<i128>() >> rng.random_range(0..128);
                    Integer::from(word) << rng.random_range(0..most_shift)
                };
                (0..length).map(entry).collect::<Vec<_>>()
            });
            assert_agrees(&a, &b);
        }
    }

    #[test]
    fn the_largest_digits_do_not_overflow() {
        for size in [56_u32, 112, 560] {
            let largest = (Integer::from(1) << size) - 1_u32;
            let [plus, minus] = [largest.clone(), -largest].map(|x| vec![x; limits::RANK]);
            assert_agrees(&plus, &plus);
            assert_agrees(&plus, &minus);
        }
    }

    #[test]
    fn runs_of_zeros_change_no_product() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        for _ in 0..500 {
            let [a, b] = [(); 2].map(|()| {
                let gap = rng.random_range(0..50)..rng.random_range(0..120);
                let shift = |i| if gap.contains(&i) { 80 } else { 0 };
                (0..100).map(|i| (rng.random::<i128>() >> shift(i)).into()).collect::<Vec<_>>()
            });
            assert_agrees(&a, &b);
        }
    }

    #[test]
    fn skipped_columns_stay_within_the_tolerance() {
        // With the largest digits and one sign, no errors cancel.
        let vector = vec![(Integer::from(1) << 280_u32) - 1_u32; 100];
        let (packed, exact) = (PackedVector::of(&vector), dot(&vector, &vector));
        for tolerance_bits in 0..330_u32 {
            let tolerance = Integer::from(1) << tolerance_bits;
            let first = Accumulator::negligible_columns(vector.len(), &tolerance);
            let error =
                |first| exact.clone() - Accumulator::default().dot_from(first, &packed, &packed);
            assert!(error(first) <= tolerance && error(first + 1) > tolerance >> 1_u32);
        }
    }
}
