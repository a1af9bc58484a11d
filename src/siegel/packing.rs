//! The minima that no lattice of a rank and determinant can have.

use rug::Integer;
use rug::ops::Pow;

use super::minimum::{half_power, unit_ball};
use crate::arith::{Float, WideFloat};
use crate::symbol::Genus;

/// Hermite's constant to the power of the rank, as a fraction, up to rank 8.
const HERMITE_POWERS: [(u64, u64); 8] =
    [(1, 1), (4, 3), (2, 1), (4, 1), (8, 1), (64, 3), (64, 1), (256, 1)];

/// Bounds on the centre density in rank 9 to 36, from Table 3 of Cohn and Elkies, *New upper bounds
/// on sphere packings I*.
const CENTRE_DENSITIES: [f64; 28] = [
    0.05900, 0.05804, 0.05932, 0.06279, 0.06870, 0.07750, 0.08999, 0.10738, 0.13150, 0.16503,
    0.21202, 0.27855, 0.37389, 0.51231, 0.71601, 1.01998, 1.48001, 2.18614, 3.28537, 5.02059,
    7.79782, 12.30390, 19.71397, 32.06222, 52.90924, 88.55925, 150.29783, 258.54994,
];

/// More than the rounding of that table, and of the arithmetic.
const MARGIN: f64 = 1.001;

/// The name of a bound that rules out a minimum of `minimum` or more, if one does. The genus is
/// primitive and positive definite, and the minimum is positive.
pub(crate) fn bound_against(genus: &Genus, minimum: &Integer) -> Option<&'static str> {
    let (rank, determinant) = (genus.rank(), genus.determinant());
    let minimum = minimum.clone() + u8::from(genus.is_even() && minimum.is_odd());
    if determinant == 1 && minimum > unimodular_bound(rank, genus.is_even()) {
        return Some("the bound for unimodular lattices");
    }
    let hermite =
        if rank == 24 { Some((1 << 48, 1)) } else { HERMITE_POWERS.get(rank - 1).copied() };
    if let Some((numerator, denominator)) = hermite {
        let is_past = minimum.pow(rank as u32) * denominator > determinant * numerator;
        return is_past.then_some("Hermite's constant");
    }
    let is_past = |value: WideFloat, bound: f64| value.clamped() > bound * MARGIN;
    let radius_power = half_power(WideFloat::of(&minimum) / WideFloat::from_f64(4.0), rank);
    if let Some(&bound) = CENTRE_DENSITIES.get(rank - 9) {
        let centre_density = radius_power / WideFloat::of(&determinant).sqrt();
        return is_past(centre_density, bound).then_some("Cohn and Elkies' bound on packings");
    }
    // The density is at most (n/2 + 1)/√2ⁿ.
    let scaled = unit_ball(genus) * radius_power * half_power(WideFloat::from_f64(2.0), rank);
    is_past(scaled, rank as f64 / 2.0 + 1.0).then_some("Blichfeldt's bound on packings")
}

/// The bound of Mallows, Odlyzko and Sloane, which Rains and Sloane extended to odd lattices. Up to
/// rank 31, the best of those are known.
fn unimodular_bound(rank: usize, is_even: bool) -> usize {
    match (is_even, rank) {
        (false, ..=11 | 13) => 1,
        (false, 25) => 2,
        (false, 23..=31) => 3,
        _ => 2 * (rank / 24) + 2,
    }
}
