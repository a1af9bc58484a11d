//! The equation for an indefinite form of rank 3 or more, once it is known to have a solution.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use super::binary::Reach;
use super::quadric::Quadric;
use super::section::Sections;
use crate::arith::{Modulus, Prime, bits, factor, nearest_quotient};
use crate::error::{GenError, Result};
use crate::linalg::Dense;
use crate::support::Budget;
use crate::witness::rational::flag::cusp_basis;
use crate::witness::tools::{IntegerVector, add_multiple, sparse_vector, vector_of_sign};

/// A value of at most this many bits is first sought in a few planes near the origin.
const SHORT_VALUE_BITS: u64 = 32;

pub(super) fn solve(
    quadric: &Quadric,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<IntegerVector> {
    const FEW_PLANES: usize = 48;
    let mut planes = small_planes(quadric, known, rng)?;
    if bits(&quadric.value) <= SHORT_VALUE_BITS {
        for attempt in 0..FEW_PLANES {
            if let Some(x) = in_a_plane(quadric, &mut planes, attempt, rng, budget)? {
                return Ok(x);
            }
        }
    }
    if let Some(basis) = cusp_basis(&quadric.basis.form(), known, budget)? {
        let mut at_cusp = quadric.clone();
        at_cusp.basis.change(&basis);
        return along_a_zero(&at_cusp, known, rng, budget);
    }
    let mut attempt = FEW_PLANES;
    loop {
        if let Some(x) = in_a_plane(quadric, &mut planes, attempt, rng, budget)? {
            return Ok(x);
        }
        attempt += 1;
    }
}

/// Indefinite sublattices of rank 2. The chance of a solution in one of their planes is about
/// 1/√|det|, so the least are taken, and several of them in case one has none at some prime.
fn small_planes<'a>(
    quadric: &'a Quadric,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
) -> Result<Vec<Sections<'a>>> {
    const DRAWN: usize = 48;
    const KEPT: usize = 8;
    let (rank, form) = (quadric.rank(), quadric.basis.form());
    let opposed = [vector_of_sign(&form, false)?, vector_of_sign(&form, true)?];
    let mut planes = vec![Sections::new(quadric, opposed.clone(), known)];
    for attempt in 0..DRAWN {
        let first =
            opposed.get(attempt % 3).cloned().unwrap_or_else(|| sparse_vector(rank, attempt, rng));
        planes.push(Sections::new(quadric, [first, sparse_vector(rank, attempt, rng)], known));
    }
    planes.retain(|plane| plane.determinant.is_negative());
    planes.sort_by(|a, b| a.determinant.cmp_abs(&b.determinant));
    planes.dedup_by(|a, b| a.determinant == b.determinant);
    planes.truncate(KEPT);
    Ok(planes)
}

/// Tries one plane, which lies further out as the attempts go on. A short reach along the cycles
/// keeps the solution small, and costs no more in all.
fn in_a_plane(
    quadric: &Quadric,
    planes: &mut [Sections<'_>],
    attempt: usize,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<IntegerVector>> {
    let (rank, round) = (quadric.rank(), (attempt / planes.len()) as i64);
    let radius = if rank == 3 { 2 * round } else { (4 * round).isqrt() };
    let mut z = vec![Integer::new(); rank];
    for _ in 0..4 {
        z[rng.random_range(0..rank as u32) as usize] = rng.random_range(-radius..=radius).into();
    }
    let reach = Reach::Steps(4 + attempt.isqrt() / 2);
    planes[attempt % planes.len()].through(&z, reach, budget)
}

/// On a cusp basis (e, k₁, …, w), where q(x + me) = q(x) + m·(x·e).
///
/// So it is enough to have q(x) ≡ t mod x·e. That product is made a prime near √t times factors of
/// e·w, at which x is near a p-adic solution. Then no coordinate is much longer than √t.
fn along_a_zero(
    quadric: &Quadric,
    known: &[Prime],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<IntegerVector> {
    /// Past this, a longer prime would take too long to find.
    const PRIME_BITS: u64 = 1024;
    let w = quadric.rank() - 1;
    let d = &quadric.basis.gram[(0, w)];
    let primes = Vec::from_iter(factor(d, known)?.into_iter().map(|(prime, _)| prime));
    let size = quadric.value.clone().abs().sqrt().min(Integer::from(1) << PRIME_BITS as u32);
    let mut attempt = 0;
    loop {
        attempt += 1;
        budget.spend_on_products(4096 + 64 * (w as u64).pow(2), &quadric.value)?;
        let Some((mut x, modulus)) = near_local_solutions(quadric, &primes, rng, budget)? else {
            continue;
        };
        let multiples = (size.clone() / d / &modulus + rng.random_range(0..attempt as u64))
            * if rng.random() { 1 } else { -1 };
        x[w] += multiples * &modulus;
        let prime = next_prime_factor(&mut x[w], &modulus, &primes, budget)?;
        let mut direction = vec![Integer::new(); w + 1];
        direction[1..w].clone_from_slice(&sparse_vector(w - 1, attempt, rng));
        if let Some(prime) = prime {
            direction.iter_mut().for_each(|entry| *entry *= &modulus);
            let Some(step) = quadric.root_along(&x, &direction, &prime) else { continue };
            let step = &step - nearest_quotient(&step, prime.value()) * prime.value();
            add_multiple(&mut x, &step, &direction);
        }
        let (multiple, remainder) = quadric.excess(&x).div_rem(x[w].clone() * d);
        x[0] -= multiple;
        if let Some(answer) = quadric.answer(&x).filter(|_| remainder.is_zero()) {
            return Ok(answer);
        }
    }
}

/// A vector and a modulus such that all that are congruent to it have, at each of the primes, one
/// valuation of x·e, and q(x) ≡ t to some more digits than that.
fn near_local_solutions(
    quadric: &Quadric,
    primes: &[Prime],
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<Option<(IntegerVector, Integer)>> {
    let (w, mut points, mut powers) = (quadric.rank() - 1, Vec::new(), Vec::new());
    for prime in primes {
        let least = prime.split(&quadric.basis.gram[(0, w)]).1 + prime.square_digits();
        let most = least + 2 * prime.square_digits();
        let point = local_solution(quadric, prime, most, rng, budget)?;
        let digits = if point[w].is_zero() { u32::MAX } else { least + prime.split(&point[w]).1 };
        if digits > most {
            return Ok(None);
        }
        points.push(point);
        powers.push((prime.clone(), digits));
    }
    if powers.is_empty() {
        return Ok(Some((vec![Integer::new(); w + 1], 1.into())));
    }
    let (modulus, mut points) = (Modulus::new(powers)?, points.into_iter());
    let (joined, m) = (modulus.join(w + 1, |_, _| Ok(points.next()))?, modulus.value());
    let least =
        |x: IntegerVector| x.iter().map(|entry| entry - nearest_quotient(entry, m) * m).collect();
    Ok(joined.map(|x| (least(x), m.clone())))
}

/// Some digits of a random p-adic solution that counts, which is smooth if one is.
fn local_solution(
    quadric: &Quadric,
    prime: &Prime,
    digits: u32,
    rng: &mut ChaCha8Rng,
    budget: &mut Budget,
) -> Result<IntegerVector> {
    const NONE: GenError = GenError::Failed { task: "finding a local solution" };
    // The second copy has its vectors in the coordinates of the first.
    let (mut inner, mut relative) = (quadric.clone(), quadric.clone());
    relative.basis.vectors = Dense::identity(quadric.rank());
    loop {
        if let Some(point) = inner.random_point(prime, rng) {
            return Ok(relative.basis.vector(&inner.lifted(point, prime, digits).ok_or(NONE)?));
        }
        if !inner.value.is_divisible(prime.value()) {
            return Err(NONE);
        }
        for equation in [&mut inner, &mut relative] {
            let regular = equation.regular_places(prime)?;
            equation.descend(&regular, prime, budget)?;
        }
    }
}

/// Moves a number by multiples of a modulus until what these primes leave of it is an odd prime,
/// which is returned, or 1.
fn next_prime_factor(
    number: &mut Integer,
    modulus: &Integer,
    primes: &[Prime],
    budget: &mut Budget,
) -> Result<Option<Prime>> {
    loop {
        if !number.is_zero() {
            let rest = primes.iter().fold(number.clone().abs(), |rest, prime| prime.split(&rest).0);
            budget.spend_on_products(64 + bits(&rest) / 4, &rest)?;
            if rest == 1 {
                return Ok(None);
            } else if rest.is_odd() {
                match Prime::new(rest) {
                    Err(GenError::NotPrime { .. }) => {}
                    other => return other.map(Some),
                }
            }
        }
        *number += modulus;
    }
}
