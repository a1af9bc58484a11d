//! The sublattices of rank 2 on which a form is a multiple of a number.

use rug::{Assign, Integer};

use crate::arith::{Crt, Prime};
use crate::error::{GenError, Result};
use crate::interrupt;
use crate::linalg::Dense;
use crate::witness::equation::quadric::Quadric;
use crate::witness::tools::root_on_line;

/// Makes the value of the first vector prime to t. At each prime, most lines of a primitive form do.
pub(super) fn lead_with_unit(quadric: &mut Quadric) {
    let is_unit = |x: [i64; 2]| quadric.excess(&x.map(Integer::from)).gcd(&quadric.value) == 1;
    let lines = (0..).flat_map(|k| [[1, k], [2 * k, 1]]);
    match lines.into_iter().find(|&line| is_unit(line)) {
        Some([1, k]) => quadric.basis.subtract(0, &(-k).into(), 1),
        Some([k, _]) => {
            quadric.basis.swap(0, 1);
            quadric.basis.subtract(0, &(-k).into(), 1);
        }
        None => {}
    }
}

/// The ways to write a solution as g·(x, y) with x ≡ ry mod t/g², for a value prime to the
/// discriminant and to q(1, 0).
pub(super) struct Ideals<'a> {
    size: Integer,
    /// The part of g at the inert primes.
    forced: Integer,
    split: Vec<SplitPrime<'a>>,
}

struct SplitPrime<'a> {
    prime: &'a Prime,
    /// The two values of r at this prime, as numbers that are 0 at the others.
    slopes: [Integer; 2],
    /// Twice the exponent in g, plus the index of the slope.
    choice: u32,
    last_choice: u32,
}

impl<'a> Ideals<'a> {
    pub(super) fn of(quadric: &Quadric, factors: &'a [(Prime, u32)]) -> Result<Option<Self>> {
        let (discriminant, size) = (quadric.discriminant(0, 1), quadric.value.clone().abs());
        let (mut forced, mut powers) = (Integer::from(1), Vec::new());
        for (prime, _) in factors {
            match (prime.split(&size).1, discriminant.kronecker(prime.value())) {
                (0, _) => {}
                (exponent, 1) => powers.push((prime, exponent)),
                (exponent, _) if exponent % 2 == 1 || quadric.is_primitive => return Ok(None),
                (exponent, _) => forced *= prime.power(exponent / 2),
            }
        }
        let crt = Crt::new(powers.iter().map(|(prime, k)| prime.power(*k)).collect())?;
        let mut split = Vec::new();
        for (index, (prime, exponent)) in powers.into_iter().enumerate() {
            let roots = roots(quadric, prime, exponent)
                .ok_or(GenError::Failed { task: "a square root" })?;
            let (idempotent, last_choice) =
                (crt.idempotent(index), if quadric.is_primitive { 1 } else { exponent });
            split.push(SplitPrime {
                prime,
                slopes: roots.map(|root| root * &idempotent),
                choice: 0,
                last_choice,
            });
        }
        Ok(Some(Self { size, forced, split }))
    }

    /// g, |t|/g² and r.
    pub(super) fn current(&self) -> (Integer, Integer, Integer) {
        let (mut multiple, mut slope) = (self.forced.clone(), Integer::new());
        for SplitPrime { prime, slopes, choice, .. } in &self.split {
            slope += &slopes[*choice as usize % 2];
            if *choice > 1 {
                multiple *= prime.power(choice / 2);
            }
        }
        let index = Integer::from(self.size.div_exact_ref(&multiple.clone().square()));
        let slope = slope.modulo(&index);
        (multiple, index, slope)
    }

    /// Says whether there is another.
    pub(super) fn advance(&mut self) -> bool {
        self.split.iter_mut().any(|split| {
            split.choice = (split.choice + 1) % (split.last_choice + 1);
            split.choice > 0
        })
    }
}

/// The two roots of q(r, 1) mod pᵏ, at a prime that splits.
fn roots(quadric: &Quadric, prime: &Prime, exponent: u32) -> Option<[Integer; 2]> {
    let (gram, modulus) = (&quadric.basis.gram, prime.power(exponent));
    let [twice_a, b, twice_c] = [(0, 0), (0, 1), (1, 1)].map(|place| &gram[place]);
    let mut root =
        if prime.is_two() { Integer::new() } else { root_on_line(prime, [twice_a, b, twice_c])? };
    for _ in 0..exponent.next_power_of_two().ilog2() {
        let slope = root.clone() * twice_a + b;
        let value: Integer = ((slope.clone() + b) * &root + twice_c) >> 1;
        root = (root - value * slope.invert(&modulus).ok()?).modulo(&modulus);
    }
    let sum = -Integer::from(twice_a >> 1).invert(&modulus).ok()? * b;
    let other = (sum - &root).modulo(&modulus);
    Some([root, other])
}

/// A basis of the (x, y) with x ≡ ry mod m that is nearly reduced, by half of Euclid's algorithm.
pub(super) fn short_basis(quadric: &Quadric, m: &Integer, r: Integer) -> Dense<Integer> {
    let size = |i: usize| i64::from(quadric.basis.gram[(i, i)].significant_bits());
    let enough = (i64::from(m.significant_bits()) + (size(1) - size(0)) / 2) / 2;
    let (mut long, mut short) = ([m.clone(), Integer::new()], [r, Integer::from(1)]);
    let mut quotient = Integer::new();
    while i64::from(short[0].significant_bits()) > enough.max(0) {
        interrupt::tally_big(2, m);
        quotient.assign(&long[0] / &short[0]);
        long.iter_mut().zip(&short).for_each(|(x, y)| *x -= &quotient * y);
        std::mem::swap(&mut long, &mut short);
    }
    Dense::collect(2, [short, long])
}
