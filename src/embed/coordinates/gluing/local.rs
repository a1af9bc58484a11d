//! The glue between two lattices S and K at one prime.

use rand::{Rng, RngExt};
use rug::Integer;

use super::super::primary::{JordanPart, finite_isometry};
use super::shared::{SharedSubgroup, random_residue};
use crate::embed::values::Values;
use crate::error::Result;
use crate::linalg::{Dense, SolutionGroup, dot, sub_multiple};
use crate::support::CompactInt;

/// Generators of the graph of an anti-isometry.
pub(super) struct LocalGlue {
    parts: [JordanPart; 2],
    /// For each part, its elements in the generators.
    elements: [Dense<Integer>; 2],
}

impl LocalGlue {
    /// The elements of S*/S that are orthogonal to the shared subgroup lie in the discriminant
    /// group that it leaves. They are glued to their images under an isometry of that with K*/K, if
    /// there is one.
    pub(super) fn new(
        first: &JordanPart,
        second: &JordanPart,
        shared: &SharedSubgroup,
        values: Values,
    ) -> Result<Option<Self>> {
        let (left, vectors) = shared.remainder()?;
        let Some(isometry) = finite_isometry([&left, &second.gram], &first.prime, values)? else {
            return Ok(None);
        };
        let images = vectors.combinations(isometry.columns());
        let (own, denominator) = (orthogonal_elements(first, shared), shared.denominator());
        let mut others = Dense::new(second.length());
        for element in own.iter() {
            // The products are those in S(−1).
            let with_basis = first.products_of(element);
            let product = |image| -dot(&with_basis, image).div_exact(&denominator);
            others.push(second.element_with(&images.iter().map(product).collect::<Vec<_>>())?);
        }
        Ok(Some(Self { parts: [first.clone(), second.clone()], elements: [own, others] }))
    }

    fn level(&self) -> u32 {
        self.parts[0].level().max(self.parts[1].level())
    }

    pub(super) fn denominator(&self) -> Integer {
        self.parts[0].prime.power(self.level())
    }

    /// The glue vectors in the coordinates of S ⊕ K, times a multiple of their denominator.
    pub(super) fn vectors(&self, denominator: &Integer) -> impl Iterator<Item = Vec<Integer>> {
        let cofactor = denominator / self.denominator();
        (0..self.elements[0].len()).map(move |i| {
            let half = |side: usize| self.parts[side].lift(&self.elements[side][i], self.level());
            half(0).into_iter().chain(half(1)).map(|entry| entry * &cofactor).collect()
        })
    }

    /// Applies a few random reflections of each discriminant group.
    pub(super) fn twist<R: Rng + ?Sized>(&mut self, values: Values, rng: &mut R) {
        for (part, elements) in self.parts.iter().zip(&mut self.elements) {
            for _ in 0..rng.random_range(0..8) * part.length().min(1) {
                reflect_at_random(part, elements, values, rng);
            }
        }
    }
}

/// Generators of the elements of S*/S that are orthogonal to a shared subgroup.
fn orthogonal_elements(part: &JordanPart, shared: &SharedSubgroup) -> Dense<Integer> {
    let (length, modulus, units) =
        (part.length(), shared.denominator(), Dense::identity(part.length()));
    if shared.generators.len() == 0 {
        return units;
    }
    let products: Vec<_> = units.iter().map(|unit| part.products_of(unit)).collect();
    let entry = |i: usize, a: usize| CompactInt::from(dot(&products[a], &shared.generators[i]));
    let equations = Dense::from_fn(shared.generators.len(), length, entry);
    let SolutionGroup { orders, generators, .. } = SolutionGroup::of(equations, &modulus);
    Dense::from_fn(orders.len(), length, |i, a| {
        &generators[i][a] * Integer::from(&modulus / &orders[i])
    })
}

/// Draws an element r with pⁱr = 0, and applies x ↦ x − 2(x·r)/(r·r)·r if that makes sense.
fn reflect_at_random<R: Rng + ?Sized>(
    part: &JordanPart,
    elements: &mut Dense<Integer>,
    values: Values,
    rng: &mut R,
) {
    let (prime, level) = (&part.prime, part.level());
    let exponent = match rng.random() {
        true => part.exponents[rng.random_range(0..part.length())],
        false => rng.random_range(1..=level.min(2)),
    };
    let order = prime.power(exponent);
    let mut coefficient =
        |&own: &u32| random_residue(&order, rng) * prime.power(own.saturating_sub(exponent));
    let root: Vec<_> = part.exponents.iter().map(&mut coefficient).collect();
    let products = part.products_of(&root);
    let pairing =
        |x: &[Integer]| dot(&part.cleared(x, level), &products) / prime.power(level - exponent);
    let factor = match pairing(&root) {
        // Such a transvection keeps the products, though it changes the norms.
        norm if values == Values::Bilinear && order == 2 && norm.is_even() => Some(1.into()),
        norm if prime.is_two() && norm.is_even() => (norm / 2_u8).invert(&order).ok(),
        norm => norm.invert(&order).ok().map(|inverse| inverse * 2),
    };
    let Some(factor) = factor else { return };
    for element in elements.iter_mut() {
        sub_multiple(element, &(pairing(element) * &factor % &order), &root);
    }
}
