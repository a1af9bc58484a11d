//! The one reduced form of a ternary class, and the order of its group.
//!
//! The least norms of the seven cosets of 2L determine the lattice (Conway and Sloane's vonorms).
//! The reduced form is read off the basis of L/2L on which they are least. A map of L/2L that keeps
//! them comes from an automorphism, which is unique up to a sign on each summand.

use super::form::{ENTRY_BITS, InWords, Overflow, require};
use super::words::members;
use crate::arith::word::nearest_quotient;
use crate::lattice::mix;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ReducedTernary {
    pub(super) triangle: [i32; 6],
    pub(super) order: u32,
}

/// `products[k]` is that of the two other basis vectors.
struct Ternary {
    norms: [i64; 3],
    products: [i64; 3],
}

impl ReducedTernary {
    /// For the lower triangle of a positive definite form, with entries below 2⁶⁰.
    #[inline(always)]
    pub(super) fn of([a, ab, b, ac, bc, c]: [i64; 6]) -> InWords<Self> {
        let mut form = Ternary { norms: [a, b, c], products: [bc, ac, ab] };
        if !form.is_minkowski_reduced() {
            form.reduce()?;
        }
        let [a, b, c] = form.norms;
        require((a | b | c) >> ENTRY_BITS == 0)?;
        let (least, most) = (a.min(b).min(c), a.max(b).max(c));
        Ok(Self::on_least_basis(&form.vonorms(), [least, a + b + c - least - most, most]))
    }

    #[inline(always)]
    pub(super) fn hash(&self) -> u64 {
        let pair =
            |i: usize| (self.triangle[i] as u64) << 32 | u64::from(self.triangle[i + 1] as u32);
        mix(mix(pair(0)) ^ pair(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ pair(4))
    }

    #[inline(always)]
    fn on_least_basis(vonorms: &[u32; 8], minima: [i64; 3]) -> Self {
        let with_norm = |norm: i64| {
            (1..8).fold(0_u32, |set, x| set | u32::from(vonorms[x] == norm as u32) << x)
        };
        let (mut least, mut count) = (u128::MAX, 0);
        for x in members(with_norm(minima[0])) {
            for y in members(with_norm(minima[1]) & !(1 << x)) {
                for z in members(with_norm(minima[2]) & !(1 << x | 1 << y | 1 << (x ^ y))) {
                    let sums = [x ^ y, x ^ z, y ^ z, x ^ y ^ z];
                    let key = sums.iter().fold(0, |key, sum| key << 32 | vonorms[sum % 8] as u128);
                    count = if key < least { 1 } else { count + u32::from(key == least) };
                    least = least.min(key);
                }
            }
        }
        let ([a, b, c], sum) = (minima, |index: u32| i64::from((least >> (32 * index)) as u32));
        let [ab, ac, bc] = [(sum(3) - a - b) / 2, (sum(2) - a - c) / 2, (sum(1) - b - c) / 2];
        let is_obtuse = sum(0) == a + b + c + 2 * (ab + ac + bc);
        let links = u32::from(ab != 0) + u32::from(ac != 0) + u32::from(bc != 0);
        let bc = if is_obtuse { bc } else { -bc };
        Self {
            triangle: [a as i32, ab as i32, b as i32, ac as i32, bc as i32, c as i32],
            order: count << (3 - links.min(2)),
        }
    }
}

impl Ternary {
    /// The least norm of ±b₀ ± b₁ ± b₂.
    #[inline(always)]
    fn least_sum(&self) -> i64 {
        let ([a, b, c], [r, s, t]) = (self.norms, self.products);
        a + b + c + 2 * (r + s + t).min(r - s - t).min(s - r - t).min(t - r - s)
    }

    #[inline(always)]
    fn is_reduced_in_pairs(&self) -> bool {
        let ([a, b, c], [r, s, t]) = (self.norms, self.products);
        (2 * r.abs() <= b.min(c)) & (2 * s.abs() <= a.min(c)) & (2 * t.abs() <= a.min(b))
    }

    /// Up to the order of the basis.
    #[inline(always)]
    fn is_minkowski_reduced(&self) -> bool {
        let [a, b, c] = self.norms;
        self.is_reduced_in_pairs() & (self.least_sum() >= a.max(b).max(c))
    }

    #[inline(never)]
    fn reduce(&mut self) -> InWords<()> {
        const MOST_STEPS: usize = 1 << 10;
        for _ in 0..MOST_STEPS {
            if self.is_minkowski_reduced() {
                return Ok(());
            } else if self.is_reduced_in_pairs() {
                self.take_sum();
            } else {
                self.shorten_in_pairs();
            }
        }
        Err(Overflow)
    }

    fn shorten_in_pairs(&mut self) {
        let Self { norms, products } = self;
        for (i, j, k) in [(0, 1, 2), (2, 1, 0), (1, 0, 2), (2, 0, 1), (0, 2, 1), (1, 2, 0)] {
            if 2 * products[k].abs() > norms[j] {
                let quotient = nearest_quotient(products[k], norms[j]);
                norms[i] -= quotient * (2 * products[k] - quotient * norms[j]);
                products[k] -= quotient * norms[j];
                products[j] -= quotient * products[i];
            }
        }
    }

    /// Puts the least sum in place of the longest vector. It is shorter only if signs can make all
    /// three angles obtuse.
    fn take_sum(&mut self) {
        let (sum, sizes) = (self.least_sum(), self.products.map(i64::abs));
        let k = (0..3).max_by_key(|&k| self.norms[k]).unwrap_or(0);
        let (i, j) = ((k + 1) % 3, (k + 2) % 3);
        self.products[k] = -sizes[k];
        self.products[i] = self.norms[j] - sizes[k] - sizes[i];
        self.products[j] = self.norms[i] - sizes[k] - sizes[j];
        self.norms[k] = sum;
    }

    /// By the bits of the coset, for a reduced form.
    #[inline(always)]
    fn vonorms(&self) -> [u32; 8] {
        let ([a, b, c], [r, s, t]) = (self.norms, self.products);
        let [ab, ac, bc] = [a + b - 2 * t.abs(), a + c - 2 * s.abs(), b + c - 2 * r.abs()];
        let all = self.least_sum();
        [0, a as u32, b as u32, ab as u32, c as u32, ac as u32, bc as u32, all as u32]
    }
}
