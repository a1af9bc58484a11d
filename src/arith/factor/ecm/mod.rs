//! Lenstra's elliptic curve method, on Suyama's curves in Montgomery's form.
//!
//! A point mod n is multiplied by all prime powers up to a first bound, and then by each single
//! prime up to a second. It becomes the origin mod any prime p | n at which its order is that
//! smooth, and then p divides its z-coordinate.

mod curve;
mod residues;
mod tables;

use rug::Integer;
use rug::ops::Pow;

use super::LONG_BITS;
use crate::arith::bits;
use crate::support::Budget;
use curve::Curve;
use residues::{Residues, with_residues};
use tables::StageTables;

/// Up to this size, a curve ends at its first divisor: what is left is often prime.
const SHORT_BITS: u64 = 512;

/// The divisors of n that the curve with this index finds, or `None` if it is too costly.
///
/// n must be odd. Later curves have higher bounds, and so cost more and find larger primes.
pub(super) fn try_curve(index: u32, n: &Integer, budget: &mut Budget) -> Option<Vec<Integer>> {
    if bits(n) > LONG_BITS && index >= tables::CHEAPEST_CURVES {
        return None;
    }
    let tables = StageTables::for_curve(index);
    budget.spend_on_products(tables.multiplications(), n).ok()?;
    let mut trial = CurveTrial { modulus: n.clone(), divisors: Vec::new() };
    trial.run(index, tables);
    Some(trial.divisors)
}

/// The work on one curve. It goes on modulo the primes that it has not found yet.
struct CurveTrial {
    modulus: Integer,
    divisors: Vec<Integer>,
}

impl CurveTrial {
    /// Returns `None` if it ends early.
    fn run(&mut self, index: u32, tables: &StageTables) -> Option<()> {
        let (constant, mut x) = self.suyama_curve(Integer::from(index) + 6)?;
        for multiplier in &tables.multipliers {
            let (numerator, denominator) = with_residues!(&self.modulus, |ring| {
                let point = Curve::new(&ring, &constant).multiple(&ring.reduce(&x), multiplier);
                (ring.lift(&point.x), ring.lift(&point.z))
            });
            x = self.quotient(numerator, denominator)?;
        }
        let product = with_residues!(&self.modulus, |ring| {
            Curve::new(&ring, &constant).second_stage(&ring.reduce(&x), tables)
        });
        self.remove_primes_of(&product)
    }

    /// The constant (A + 2)/4 of a curve whose order is a multiple of 12, and a point's x.
    fn suyama_curve(&mut self, sigma: Integer) -> Option<(Integer, Integer)> {
        let (u, v): (Integer, Integer) = (sigma.clone().square() - 5, sigma * 4);
        let numerator = (v.clone() - &u).pow(3) * (u.clone() * 3 + &v);
        let constant = self.quotient(numerator, u.clone().pow(3) * &v * 16)?;
        Some((constant, self.quotient(u.pow(3), v.pow(3))?))
    }

    fn quotient(&mut self, numerator: Integer, denominator: Integer) -> Option<Integer> {
        self.remove_primes_of(&denominator)?;
        Some((numerator * denominator.invert(&self.modulus).ok()?).modulo(&self.modulus))
    }

    /// Records the primes that a number shares with the modulus, and takes them out of it.
    /// Returns `None` if the rest is not worth going on with.
    fn remove_primes_of(&mut self, number: &Integer) -> Option<()> {
        let mut common = Integer::from(number.gcd_ref(&self.modulus));
        if common == 1 {
            return Some(());
        }
        self.divisors.push(common.clone());
        while common != 1 {
            self.modulus.remove_factor_mut(&common);
            common.gcd_mut(&self.modulus);
        }
        (bits(&self.modulus) > SHORT_BITS).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{factor, word};

    /// The order of the group that holds the point, on By² = x³ + Ax² + x, by counting.
    fn group_order(index: u32, p: u64) -> u64 {
        let mut trial = CurveTrial { modulus: p.into(), divisors: Vec::new() };
        let (constant, x) = trial.suyama_curve(Integer::from(index) + 6).unwrap();
        let a = 4 * constant.to_u64().unwrap() + p - 2;
        let symbol = |x: u64| i64::from(word::jacobi(((x + a) * x + 1) % p * x, p));
        let twist = symbol(x.to_u64().unwrap());
        (p + 1).checked_add_signed(twist * (0..p).map(symbol).sum::<i64>()).unwrap()
    }

    #[test]
    fn a_curve_finds_the_primes_at_which_its_order_is_smooth() {
        let mut second_stages = 0;
        for p in (100_000..100_400).filter(|&n| word::is_prime(n)) {
            let index = (p % 7) as u32;
            let order = group_order(index, p);
            assert_eq!(order % 12, 0);
            let factors = factor(&order.into(), &[]).unwrap();
            let large: Vec<_> = factors.iter().filter(|(q, k)| q.power(*k) > 150).collect();
            if matches!(large[..], [] | [(_, 1)]) {
                second_stages += large.len();
                let n = ((Integer::from(1) << 127) - 1) * p;
                assert_eq!(
                    try_curve(index, &n, &mut Budget::for_factoring(u64::MAX)),
                    Some(vec![p.into()])
                );
            }
        }
        assert!(second_stages >= 10);
    }
}
