//! Spinor exceptions in rank 3, as an obstruction of Brauer and Manin's.
//!
//! Let v be a rational solution, ℓ(x) = 2t + v·x its tangent plane at −v, and δ the discriminant of
//! v^⊥. The spinor genus has a solution just if there are local ones x_p for which the Hilbert symbols
//! (ℓ(x_p), δ) multiply to 1. See Colliot-Thélène and Xu, *Brauer-Manin obstruction for integral points
//! of homogeneous spaces and representation by integral quadratic forms*. That "no" is a proof rests
//! on Hilbert's reciprocity alone.
//!
//! The symbol changes by the spinor norm of a rotation from one solution to another. So on smooth
//! solutions it depends on x mod p, or mod 8, and at an odd prime those are one orbit.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use super::UNSOLVED;
use super::quadric::Quadric;
use crate::arith::{Prime, bits, factor};
use crate::error::Result;
use crate::linalg::dot;
use crate::padic_local::local_symbol;
use crate::support::Budget;
use crate::symbol::{Sign, SquareClass};
use crate::witness::answer::Solution;
use crate::witness::rational::invariants::hilbert;
use crate::witness::rational::value::homogeneous_solution;
use crate::witness::tools::{IntegerVector, add_multiple, content};

/// Up to this prime all residues are tried.
const SMALL_PRIME: u32 = 7;

/// Says whether the spinor genus has a solution, given that each prime has. If that takes a choice
/// among the local solutions, the equation descends to where the right ones are smooth.
pub(super) fn narrow(
    quadric: &mut Quadric,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<bool> {
    let hessian = quadric.basis.form();
    let (determinant, signature) = hessian.determinant_and_signature()?;
    let discriminant = Integer::from(&determinant * &quadric.value) * -2_i32;
    // The symbol takes both values on two real sheets, and at a good prime that ramifies.
    let has_two_sheets = discriminant.is_negative() && !signature.is_definite();
    if has_two_sheets
        || discriminant.is_perfect_square()
        || !is_square_outside(&quadric.value, &determinant)
    {
        return Ok(true);
    }
    let twice_value = Rational::from(quadric.value.clone() * 2);
    let Solution::Found(mut point) = homogeneous_solution(&hessian, &twice_value, known, budget)?
    else {
        return Err(UNSOLVED);
    };
    let constant = point.pop().ok_or(UNSOLVED)? * twice_value.numer();
    // On a definite form, ℓ has the sign of its constant.
    let mut product = Sign::minus_if(discriminant.is_negative() && constant.is_negative());
    let symbol = TangentSymbol { linear: hessian.apply(&point), constant, discriminant };
    let mut choices = Vec::new();
    for prime in relevant_primes(quadric, &determinant, known)? {
        if !SquareClass::of(&prime, &symbol.discriminant).is_square() {
            let depths = symbol.depths(quadric.clone(), &prime, rng, budget)?;
            choices.push((prime, depths));
        }
    }
    let first = |[plus, minus]: &[Option<usize>; 2]| {
        usize::from(minus.is_some_and(|m| plus.is_none_or(|p| m < p)))
    };
    let mut chosen: Vec<usize> = choices.iter().map(|(_, depths)| first(depths)).collect();
    product = product * Sign::minus_if(chosen.iter().sum::<usize>() % 2 == 1);
    if product.is_minus() {
        let cost = |(prime, depths): &(Prime, [Option<usize>; 2])| {
            Some(depths[0]?.abs_diff(depths[1]?) as u64 * bits(prime.value()))
        };
        let free = (0..choices.len()).filter_map(|i| Some((cost(&choices[i])?, i))).min();
        let Some((_, index)) = free else { return Ok(false) };
        chosen[index] ^= 1;
    }
    for ((prime, depths), sign) in choices.iter().zip(chosen) {
        for _ in 0..depths[sign].ok_or(UNSOLVED)? {
            let regular = quadric.regular_places(prime)?;
            quadric.descend(&regular, prime, budget)?;
        }
    }
    Ok(true)
}

/// Whether every prime with an odd exponent in a number divides another, which is even.
fn is_square_outside(number: &Integer, other: &Integer) -> bool {
    let (mut rest, mut common) = (number.clone().abs(), other.clone());
    loop {
        common = common.square().gcd(&rest);
        if common == 1 {
            return rest.is_perfect_square();
        }
        rest.div_exact_mut(&common);
    }
}

/// At any other prime the symbol is 1.
fn relevant_primes(
    quadric: &Quadric,
    determinant: &Integer,
    known: &[Prime],
) -> Result<Vec<Prime>> {
    let factors = factor(&Integer::from(determinant * &quadric.value), known)?;
    Ok(factors.into_iter().map(|(prime, _)| prime).collect())
}

/// The symbol (ℓ(x), δ).
struct TangentSymbol {
    linear: IntegerVector,
    constant: Integer,
    discriminant: Integer,
}

impl TangentSymbol {
    /// The least number of descents after which a smooth solution has the symbol plus, and minus.
    fn depths(
        &self,
        mut quadric: Quadric,
        prime: &Prime,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<[Option<usize>; 2]> {
        let mut depths = [None; 2];
        for depth in 0.. {
            let regular = quadric.regular_places(prime)?;
            for sign in self.values(&quadric, &regular, prime, rng, budget)? {
                depths[usize::from(sign.is_minus())].get_or_insert(depth);
            }
            if !depths.contains(&None) || !quadric.value.is_divisible(prime.value()) {
                break;
            }
            quadric.descend(&regular, prime, budget)?;
        }
        Ok(depths)
    }

    /// The values on the smooth solutions that count. None is left out.
    fn values(
        &self,
        quadric: &Quadric,
        regular: &[usize],
        prime: &Prime,
        rng: &mut ChaCha8Rng,
        budget: &mut Budget,
    ) -> Result<Vec<Sign>> {
        let p = prime.value();
        let has_points = match regular {
            _ if quadric.value.is_divisible(p) => quadric.has_smooth_zero(regular, prime),
            &[i] if !prime.is_two() => {
                (quadric.basis.gram[(i, i)].clone() * &quadric.value * 2_u32).jacobi(p) == 1
            }
            _ => !regular.is_empty(),
        };
        if !has_points
            || (quadric.is_primitive && content(quadric.basis.vectors.values()).is_divisible(p))
        {
            return Ok(Vec::new());
        }
        if *p <= SMALL_PRIME {
            let size = prime.power(prime.square_digits()).to_u32_wrapping();
            budget.spend_on_products(512 * u64::from(size.pow(3)), &quadric.value)?;
            let residues = (0..size.pow(3))
                .map(|k| [k, k / size, k / size / size].map(|x| Integer::from(x % size)));
            let points = residues.filter(|x| quadric.is_near_solution(x, prime));
            return points.map(|x| self.at(quadric, &x, prime, rng)).collect();
        }
        if !local_symbol(&quadric.basis.form(), prime)?.has_spinor_norms_from(&self.discriminant) {
            return Ok(Sign::BOTH.into());
        }
        let point = quadric.random_point(prime, rng).ok_or(UNSOLVED)?;
        Ok(vec![self.at(quadric, &point, prime, rng)?])
    }

    /// At a solution near x, with enough digits to show the square class of ℓ.
    fn at(
        &self,
        quadric: &Quadric,
        x: &[Integer],
        prime: &Prime,
        rng: &mut ChaCha8Rng,
    ) -> Result<Sign> {
        let known = prime.square_digits();
        for digits in (3..24).map(|doublings| 1 << doublings) {
            let mut start = x.to_vec();
            let noise: IntegerVector = x.iter().map(|_| rng.random::<u16>().into()).collect();
            add_multiple(&mut start, &prime.power(known), &noise);
            let point = quadric.lifted(start, prime, digits).ok_or(UNSOLVED)?;
            let value = dot(&self.linear, &quadric.basis.vector(&point)) + &self.constant;
            if !value.is_divisible(&prime.power(digits - known)) {
                return Ok(hilbert(&value, &self.discriminant, prime));
            }
        }
        Err(UNSOLVED)
    }
}
