//! A rational point whose neighbours in a lattice are sought.

use rug::{Integer, Rational};

use crate::arith::{Float, WideFloat, nearest_quotient};
use crate::lattice::words::form::Form;
use crate::support::CompactInt;

/// A point t = T/d whose coordinates are at most ½ in size. So |tⱼ| ≤ |xⱼ − tⱼ| for every lattice
/// point, and rounding t makes an error that is small beside the distance.
pub(crate) struct TargetPoint {
    numerators: Vec<Integer>,
    denominator: Integer,
    /// d², 2d·GT and Q(T).
    square: Integer,
    image: Vec<Integer>,
    norm: Integer,
    /// The distance of some point that is close.
    known: CompactInt,
}

impl TargetPoint {
    /// Splits a point, given as numerators over a positive denominator, into a lattice vector and a
    /// target.
    pub(super) fn split(
        form: &Form,
        mut numerators: Vec<Integer>,
        denominator: &Integer,
    ) -> (Vec<Integer>, Self) {
        let whole: Vec<_> = numerators.iter().map(|x| nearest_quotient(x, denominator)).collect();
        numerators.iter_mut().zip(&whole).for_each(|(x, whole)| *x -= whole * denominator);
        let mut image = form.to_gram().apply(&numerators);
        let norm: Integer = numerators.iter().zip(&image).map(|(x, y)| x * y).sum();
        let doubled = Integer::from(denominator * 2);
        image.iter_mut().for_each(|entry| *entry *= &doubled);
        let (denominator, square) = (denominator.clone(), denominator.square_ref().into());
        (whole, Self { numerators, denominator, square, image, known: (&norm).into(), norm })
    }

    pub(super) fn coordinates<S>(&self, convert: impl Fn(&Rational) -> S) -> Vec<S> {
        self.numerators.iter().map(|x| convert(&Rational::from((x, &self.denominator)))).collect()
    }

    /// The integer d²·Q(x − t).
    pub(super) fn distance(&self, form: &Form, x: &[i64]) -> CompactInt {
        let mut distance = form.norm(x).to_integer() * &self.square + &self.norm;
        self.image.iter().zip(x).for_each(|(entry, &factor)| distance -= entry * factor);
        distance.into()
    }

    /// The Q(x − t) that a distance stands for.
    pub(super) fn fraction(&self, distance: &CompactInt) -> Rational {
        (distance.to_integer(), &self.square).into()
    }

    pub(super) fn unscaled(&self, distance: &CompactInt) -> WideFloat {
        distance.approximately() / WideFloat::of(&self.square)
    }

    /// The largest distance at which Q(x − t) is at most `norm`.
    pub(super) fn within(&self, norm: &Rational) -> CompactInt {
        Integer::from(Rational::from(norm * &self.square).floor_ref()).into()
    }

    pub(super) fn known(&self) -> &CompactInt {
        &self.known
    }

    pub(super) fn learn(&mut self, distance: CompactInt) {
        self.known = distance.min(self.known.clone());
    }

    /// The share of a bound that lies past the known distance.
    pub(super) fn excess(&self, bound: &CompactInt) -> f64 {
        if *bound <= self.known {
            return 0.0;
        }
        (bound.minus(&self.known).approximately() / bound.approximately()).to_f64()
    }
}
