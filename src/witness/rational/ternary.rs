//! A zero of an indefinite form of rank 3.
//!
//! This is Gauss's method as Simon gives it, in *Solving quadratic equations using reduced unimodular
//! quadratic forms*: remove each prime from the determinant, and reduce what is left.

use rug::Integer;

use super::maximal::GrowingLattice;
use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::dot;
use crate::witness::answer::{Obstruction, Solution};
use crate::witness::tools::{IntegerVector, TrackedBasis, primitive, zero_mod};

/// The `primes` are all those of the determinant.
pub(super) fn isotropic_vector<'a>(
    form: &GramMatrix,
    determinant: &Integer,
    primes: impl Iterator<Item = &'a Prime> + Clone,
) -> Result<Solution> {
    let index = primes.clone().map(|prime| prime.power(prime.split(determinant).1 / 2)).product();
    let mut lattice = GrowingLattice::of(form, determinant, &index);
    for prime in primes {
        lattice.maximise_at(prime)?;
        let is_removed = match prime.split(&lattice.determinant).1 {
            0 => true,
            1 => divide_on_sublattice(&mut lattice.basis, prime).is_some(),
            _ => false,
        };
        if !is_removed {
            return Ok(Solution::Impossible(Obstruction::Prime(prime.clone())));
        }
    }
    let mut basis = lattice.basis;
    basis.reduce()?;
    let zero =
        small_zero(&basis).ok_or(GenError::Failed { task: "a zero of a unimodular form" })?;
    Ok(Solution::Found(primitive(basis.vector(&zero))))
}

/// If p divides the determinant once, the form mod p is a plane. Where that is two lines, the form
/// is a multiple of p on one of them, and the quotient has a determinant prime to p.
fn divide_on_sublattice(basis: &mut TrackedBasis, prime: &Prime) -> Option<()> {
    let (gram, p) = (&basis.gram, prime.value());
    let is_regular = |&[i, j]: &[usize; 2]| {
        !(gram[(i, j)].clone().square() - &gram[(i, i)] * &gram[(j, j)]).is_divisible(p)
    };
    let plane = [[0, 1], [0, 2], [1, 2]].into_iter().find(is_regular)?;
    let zero = zero_mod(prime, 2, |i, j| gram[(plane[i], plane[j])].clone())?;
    let products = [0, 1, 2].map(|k| dot(&zero, plane.iter().map(|&i| &gram[(i, k)])));
    let other = basis.clear(&mut vec![0, 1, 2], &products, prime)?;
    basis.multiply(other, p);
    basis.divide_form(p);
    Some(())
}

/// Of a reduced unimodular form. If its first vector is no zero, no Gram-Schmidt norm of its
/// majorant is far from 1, so that a zero has tiny coordinates.
fn small_zero(basis: &TrackedBasis) -> Option<IntegerVector> {
    if let Some(place) = (0..3).find(|&i| basis.gram[(i, i)].is_zero()) {
        return Some((0..3).map(|i| (i == place).into()).collect());
    }
    let [a, b, c, d, e, f] = std::array::from_fn(|k| basis.gram.values()[k].to_i16());
    let [a, b, c, d, e, f] = [a?, b?, c?, d?, e?, f?].map(i32::from);
    let boxes = (1..=4).flat_map(|r| {
        (0..=r).flat_map(move |z| (-r..=r).flat_map(move |y| (-r..=r).map(move |x| [x, y, z])))
    });
    let norm = |[x, y, z]: [i32; 3]| {
        a * x * x + c * y * y + f * z * z + 2 * (b * x * y + d * x * z + e * y * z)
    };
    boxes.into_iter().find(|&x| x != [0; 3] && norm(x) == 0).map(|x| x.map(Integer::from).into())
}
