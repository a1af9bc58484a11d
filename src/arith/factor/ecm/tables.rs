//! The bounds of each curve, and the tables of primes that all curves with those bounds share.

use std::sync::OnceLock;

use rug::Integer;

use crate::arith::{Sieve, bits};

/// The number of curves with the lowest bounds.
pub(super) const CHEAPEST_CURVES: u32 = 8;

/// The size of the pieces of the first stage. A divisor is looked for after each, so that small
/// primes are not all found at once.
const MULTIPLIER_BITS: u64 = 1024;

struct StageBounds {
    /// The index of the first curve with the next bounds.
    end: u32,
    first_bound: usize,
    second_bound: usize,
    /// At most twice the first bound, and with at most 256 units below its half.
    stride: usize,
}

/// Bounds that suit primes of about 8, 12, 15, 20 and 25 digits.
const BOUNDS: [StageBounds; 5] = [
    StageBounds { end: CHEAPEST_CURVES, first_bound: 150, second_bound: 10_000, stride: 210 },
    StageBounds { end: 20, first_bound: 500, second_bound: 50_000, stride: 630 },
    StageBounds { end: 56, first_bound: 2000, second_bound: 250_000, stride: 2310 },
    StageBounds { end: 256, first_bound: 11_000, second_bound: 1_900_000, stride: 2310 },
    StageBounds { end: u32::MAX, first_bound: 50_000, second_bound: 10_000_000, stride: 2310 },
];

/// What a curve multiplies its point by.
pub(super) struct StageTables {
    /// Their product is that of the highest powers of all primes up to the first bound.
    pub(super) multipliers: Vec<Integer>,
    /// Each prime between the bounds is a multiple of the stride, plus or minus an offset.
    pub(super) stride: usize,
    /// The numbers below half the stride that are prime to it, in order.
    pub(super) offsets: Vec<usize>,
    /// For the multiples 1, 2, … of the stride, the indices of the offsets that give a prime.
    pub(super) pairs: Vec<Vec<u8>>,
}

impl StageTables {
    pub(super) fn for_curve(index: u32) -> &'static Self {
        static TABLES: [OnceLock<StageTables>; BOUNDS.len()] =
            [const { OnceLock::new() }; BOUNDS.len()];
        let row = BOUNDS.partition_point(|bounds| bounds.end <= index).min(BOUNDS.len() - 1);
        TABLES[row].get_or_init(|| Self::new(&BOUNDS[row]))
    }

    fn new(&StageBounds { first_bound, second_bound, stride, .. }: &StageBounds) -> Self {
        let sieve = Sieve::below(second_bound + 2 * stride);
        let mut multipliers: Vec<Integer> = Vec::new();
        for p in (2..=first_bound).filter(|&n| sieve.is_prime(n)) {
            let power = p.pow(first_bound.ilog(p));
            match multipliers.last_mut().filter(|last| bits(last) < MULTIPLIER_BITS) {
                Some(last) => *last *= power,
                None => multipliers.push(power.into()),
            }
        }
        let is_unit = |&n: &usize| Integer::from(n).gcd(&stride.into()) == 1;
        let offsets: Vec<usize> = (1..stride / 2).filter(is_unit).collect();
        let is_wanted = |n: usize| n > first_bound && sieve.is_prime(n);
        let pairs_at = |centre: usize| {
            let indexed = (0..=u8::MAX).zip(&offsets);
            let wanted = indexed.filter(|&(_, j)| is_wanted(centre - j) || is_wanted(centre + j));
            wanted.map(|(index, _)| index).collect()
        };
        let pairs = (stride..second_bound + stride).step_by(stride).map(pairs_at).collect();
        Self { multipliers, stride, offsets, pairs }
    }

    /// About how many multiplications mod n a curve takes.
    pub(super) fn multiplications(&self) -> u64 {
        let ladders = 10 * self.multipliers.iter().map(bits).sum::<u64>();
        let points = 6 * self.stride / 4 + 4 * self.offsets.len() + 10 * self.pairs.len();
        ladders + (points + self.pairs.iter().map(Vec::len).sum::<usize>()) as u64
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::arith::{product, word};

    #[test]
    fn tables_cover_every_prime_up_to_their_bounds() {
        for bounds in &BOUNDS[..4] {
            let tables = StageTables::new(bounds);
            let multiple = (1..=bounds.first_bound).fold(Integer::from(1), |m, n| m.lcm(&n.into()));
            assert_eq!(product(tables.multipliers.clone()), multiple);
            let mut covered = HashSet::new();
            for (centre, indices) in (tables.stride..).step_by(tables.stride).zip(&tables.pairs) {
                let offsets = indices.iter().map(|&index| tables.offsets[usize::from(index)]);
                covered.extend(offsets.flat_map(|offset| [centre - offset, centre + offset]));
            }
            let mut between = bounds.first_bound + 1..=bounds.second_bound;
            assert!(between.all(|n| !word::is_prime(n as u64) || covered.contains(&n)));
        }
    }
}
