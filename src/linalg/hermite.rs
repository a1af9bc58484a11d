//! Hermite's normal form of a list of integer vectors, and what follows from it.
//!
//! The *pivot* of a vector is its last entry that is not 0. In normal form the zero vectors come
//! first, the places of the pivots rise, and the pivots are positive. In the place of a pivot p,
//! every later vector has an entry in [0, p). A lattice has one such basis.
//!
//! The vectors are taken in one at a time, and all are reduced after each. So what is held between
//! two steps is itself a normal form, whose size the minors of the input bound.
//!
//! A transformation is found by putting a unit vector before each vector. The longer vectors are
//! independent, so it is unique, and bounded in the same way.

use rug::ops::{DivRounding, NegAssign};
use rug::{Assign, Integer};

use super::Dense;
use super::integers::sub_multiple;
use crate::interrupt;

#[derive(Clone, Copy)]
struct Pivot {
    vector: usize,
    place: usize,
}

fn pivot_place(vector: &[Integer]) -> Option<usize> {
    vector.iter().rposition(|entry| !entry.is_zero())
}

/// As many vectors as are given, in normal form.
pub(crate) fn normal_form(mut vectors: Dense<Integer>) -> Dense<Integer> {
    let (mut pivots, mut zeros) = (Vec::new(), Vec::new());
    for vector in 0..vectors.len() {
        let unchanged = insert(&mut vectors, &mut pivots, vector);
        if zeros.len() + pivots.len() == vector {
            zeros.push(vector);
        }
        for (index, later) in pivots.iter().enumerate().skip(unchanged) {
            interrupt::tally(index);
            for &earlier in pivots[..index].iter().rev() {
                reduce_by(&mut vectors, later.vector, earlier);
            }
        }
    }
    let mut order = zeros;
    order.extend(pivots.iter().map(|pivot| pivot.vector));
    vectors.take(order.into_iter(), 0..vectors.width())
}

/// Clears a vector from its end, until it is 0 or has a pivot in a new place. Returns how many of
/// the first pivots have kept their vectors.
fn insert(vectors: &mut Dense<Integer>, pivots: &mut Vec<Pivot>, vector: usize) -> usize {
    let (mut end, mut unchanged) = (vectors.width(), pivots.len());
    while let Some(place) = pivot_place(&vectors[vector][..end]) {
        let index = pivots.partition_point(|pivot| pivot.place < place);
        let Some(&rival) = pivots.get(index).filter(|pivot| pivot.place == place) else {
            if vectors[vector][place].is_negative() {
                vectors[vector].iter_mut().for_each(NegAssign::neg_assign);
            }
            pivots.insert(index, Pivot { vector, place });
            return index;
        };
        reduce_by(vectors, vector, rival);
        if !vectors[vector][place].is_zero() {
            let Bezout { s, t, a, b, .. } =
                Bezout::of(&vectors[rival.vector][place], &vectors[vector][place]);
            mix(vectors, [rival.vector, vector], [[&s, &t], [&-b, &a]]);
            unchanged = index;
        }
        end = place;
    }
    unchanged
}

/// Brings the entry of a vector in the place of a pivot p into [0, p).
fn reduce_by(vectors: &mut Dense<Integer>, target: usize, Pivot { vector, place }: Pivot) {
    if let Some([target, source]) = vectors.pair_mut(target, vector)
        && (target[place].is_negative() || target[place] >= source[place])
    {
        take_quotient(target, &source[..=place]);
    }
}

/// Subtracts the multiple of a vector, cut off after its pivot, that leaves the least remainder
/// there. Returns that multiple.
fn take_quotient(target: &mut [Integer], source: &[Integer]) -> Integer {
    let place = source.len() - 1;
    let quotient = Integer::from((&target[place]).div_floor(&source[place]));
    interrupt::tally_big(source.len(), &quotient);
    sub_multiple(target, &quotient, source);
    quotient
}

/// Two numbers as a·gcd and b·gcd, with s·a + t·b = 1. They must not both be 0.
pub(super) struct Bezout {
    pub(super) gcd: Integer,
    pub(super) a: Integer,
    pub(super) b: Integer,
    pub(super) s: Integer,
    pub(super) t: Integer,
}

impl Bezout {
    pub(super) fn of(first: &Integer, second: &Integer) -> Self {
        let (gcd, s, t): (Integer, Integer, Integer) = first.extended_gcd_ref(second).into();
        let [a, b] = [first, second].map(|number| number.div_exact_ref(&gcd).into());
        Self { gcd, a, b, s, t }
    }
}

/// Replaces two vectors by two combinations of them.
pub(super) fn mix(vectors: &mut Dense<Integer>, [i, j]: [usize; 2], factors: [[&Integer; 2]; 2]) {
    let Some([first, second]) = vectors.pair_mut(i, j) else { return };
    let ([[a, b], [c, d]], mut spare) = (factors, Integer::new());
    for (x, y) in first.iter_mut().zip(second).filter(|(x, y)| !x.is_zero() || !y.is_zero()) {
        spare.assign(a * &*x);
        spare += b * &*y;
        *y *= d;
        *y += c * &*x;
        std::mem::swap(x, &mut spare);
        interrupt::tally_big(4, x);
    }
}

/// The normal form, and what the same steps make of as many other vectors.
pub(super) fn carrying(
    vectors: Dense<Integer>,
    carried: Dense<Integer>,
) -> (Dense<Integer>, Dense<Integer>) {
    let (all, split) = (0..vectors.len(), carried.width());
    let mut joined = normal_form(carried.joined(vectors));
    (joined.take(all.clone(), split..joined.width()), joined.take(all, 0..split))
}

fn leading_zeros(normal: &Dense<Integer>) -> usize {
    normal.iter().take_while(|vector| pivot_place(vector).is_none()).count()
}

/// The basis in normal form of the coefficients that combine the vectors to 0.
pub(crate) fn relations(vectors: Dense<Integer>) -> Dense<Integer> {
    let count = vectors.len();
    let (normal, mut transform) = carrying(vectors, Dense::identity(count));
    transform.take(0..leading_zeros(&normal), 0..count)
}

/// Reduces a vector by a basis in normal form. It is then what it was, less the combination with
/// the coefficients that are returned.
fn divide(target: &mut [Integer], basis: &Dense<Integer>) -> Vec<Integer> {
    let mut quotients = vec![Integer::new(); basis.len()];
    for (quotient, source) in quotients.iter_mut().zip(basis.iter()).rev() {
        if let Some(place) = pivot_place(source) {
            *quotient = take_quotient(target, &source[..=place]);
        }
    }
    quotients
}

/// A basis of all integer points in the rational span of the vectors.
///
/// The transpose is HW, where H is a basis of its own span. So W has a right inverse, and its rows
/// are primitive.
pub(crate) fn saturation(vectors: &Dense<Integer>) -> Dense<Integer> {
    let mut across = vectors.transposed();
    let mut normal = normal_form(across.clone());
    let basis = normal.take(leading_zeros(&normal)..normal.len(), 0..normal.width());
    if basis.len() == vectors.width() {
        return Dense::identity(basis.len());
    }
    let coordinates = (0..across.len()).map(|i| divide(&mut across[i], &basis));
    Dense::collect(basis.len(), coordinates).into_transposed()
}

/// For each target, the coefficients that combine the vectors to it, reduced by the relations.
pub(super) fn solve(vectors: Dense<Integer>, targets: Dense<Integer>) -> Option<Dense<Integer>> {
    let (count, all) = (vectors.len(), 0..targets.len());
    let mut negatives = targets;
    negatives.values_mut().iter_mut().for_each(NegAssign::neg_assign);
    // Adding the combination (x, Ax) to (0, −b) leaves (x, 0) if x is a solution.
    let basis = normal_form(Dense::identity(count).joined(vectors));
    let mut rests = Dense::from_fn(all.len(), count, |_, _| Integer::new()).joined(negatives);
    for rest in rests.iter_mut() {
        divide(rest, &basis);
        pivot_place(&rest[count..]).is_none().then_some(())?;
    }
    Some(rests.take(all, 0..count))
}
