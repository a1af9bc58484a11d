//! The p-adic solutions of an equation that Newton's method reaches: those with q(x) a unit, or with
//! a gradient that is not 0 mod p. They are called smooth. The others are the solutions after a
//! [descent](Quadric::descend).

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::quadric::Quadric;
use crate::arith::Prime;
use crate::linalg::dot;
use crate::witness::tools::{IntegerVector, add_multiple, root_on_line};

/// Draws fail less often than once in 2⁴⁰ times, where there is a point.
const DRAWS: usize = 1 << 12;

impl Quadric {
    /// Whether a smooth solution that counts is congruent to x mod p, or at 2 mod 8.
    pub(super) fn is_near_solution(&self, x: &[Integer], prime: &Prime) -> bool {
        let p = prime.value();
        let is_flat = self.gradient(x).iter().all(|entry| entry.is_divisible(p));
        // At 2, an odd value leaves a gradient that is not 0 mod 4.
        let is_smooth = !is_flat || (prime.is_two() && self.value.is_odd());
        is_smooth
            && self.excess(x).is_divisible(&prime.power(prime.square_digits() + u32::from(is_flat)))
            && !(self.is_primitive
                && self.basis.vector(x).iter().all(|entry| entry.is_divisible(p)))
    }

    /// A random x that [is near a solution](Self::is_near_solution).
    pub(super) fn random_point(
        &self,
        prime: &Prime,
        rng: &mut ChaCha8Rng,
    ) -> Option<IntegerVector> {
        let mut random = || Vec::from_iter((0..self.rank()).map(|_| rng.random::<u32>().into()));
        (0..DRAWS).find_map(|_| {
            let mut x = random();
            if !prime.is_two() {
                let direction = random();
                let step = self.root_along(&x, &direction, prime)?;
                add_multiple(&mut x, &step, &direction);
            }
            self.is_near_solution(&x, prime).then_some(x)
        })
    }

    /// An s with q(x + s·direction) ≡ t mod an odd prime.
    pub(super) fn root_along(
        &self,
        x: &[Integer],
        direction: &[Integer],
        prime: &Prime,
    ) -> Option<Integer> {
        let products = self.gradient(direction);
        root_on_line(prime, [&dot(direction, &products), &dot(x, &products), &(self.excess(x) * 2)])
    }

    /// The first digits of an exact solution, for an x that is near one.
    pub(super) fn lifted(
        &self,
        mut x: IntegerVector,
        prime: &Prime,
        digits: u32,
    ) -> Option<IntegerVector> {
        let modulus = prime.power(digits + 1);
        let valuation = |n: &Integer| if n.is_zero() { u32::MAX } else { prime.split(n).1 };
        loop {
            let (excess, gradient) = (self.excess(&x), self.gradient(&x));
            if excess.is_divisible(&modulus) {
                return Some(x);
            }
            let place = (0..self.rank()).min_by_key(|&i| valuation(&gradient[i]))?;
            let (unit, lost) = prime.split(&gradient[place]);
            (valuation(&excess) > 2 * lost).then_some(())?;
            x[place] -= excess.div_exact(&prime.power(lost)) * unit.invert(&modulus).ok()?;
            x[place] %= &modulus;
        }
    }
}
