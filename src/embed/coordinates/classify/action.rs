//! The part of L*/L in which overlattices lie, with its form and the action of O(L), all in words.

use rug::Integer;

use super::super::discriminant::DiscriminantGroup;
use super::super::image::{PermutationImage, SummandDual};
use super::packed::PackedGroup;
use crate::error::{GenError, Result};
use crate::linalg::{Dense, Matrix};
use crate::support::Budget;

/// The group must have at most 2²⁴ elements, so that no sum of products leaves a word.
pub(super) struct PackedAction {
    pub(super) group: PackedGroup,
    pub(super) image: PermutationImage,
    /// The points of the image.
    pub(super) points: Vec<u64>,
    /// Each generator as a combination of the base.
    expressions: Dense<u64>,
    /// The products of the generators times the exponent, mod twice that.
    products: Dense<u64>,
    pub(super) exponent: u64,
    is_even: bool,
}

impl PackedAction {
    pub(super) fn new(
        part: &DiscriminantGroup,
        summands: &[SummandDual],
        budget: &mut Budget,
    ) -> Result<Self> {
        let group =
            PackedGroup::new(part.invariants().iter().map(Integer::to_u64_wrapping).collect());
        let (length, exponent) = (group.orders.len(), group.orders.last().copied().unwrap_or(1));
        let residue = |x: &Integer, modulus: u64| u64::from(x.mod_u(modulus as u32));
        let (image, form) = (PermutationImage::of(part, summands, budget)?, part.form());
        let products = form
            .numerators()
            .columns()
            .map(|x| residue(&(x.clone() * exponent / form.denominator()), 2 * exponent));
        let points = image
            .points
            .iter()
            .map(|point| group.pack(point.iter().map(|x| x.wrapped() as u64)))
            .collect();
        let base = image.chain.base();
        let with_relations =
            Dense::from_fn(base.len() + length, length, |i, j| match base.get(i) {
                Some(&point) => image.points[point as usize][j].to_integer(),
                None => (u64::from(i == base.len() + j) * group.orders[j]).into(),
            });
        let solution = Matrix::from_columns(with_relations).solve(&Matrix::identity(length))?;
        let solution =
            solution.ok_or(GenError::Failed { task: "generating a discriminant group" })?;
        let expressions =
            Dense::from_fn(length, base.len(), |j, i| residue(&solution[(i, j)], exponent));
        Ok(Self {
            group,
            image,
            points,
            expressions,
            products,
            exponent,
            is_even: part.lattice.is_even(),
        })
    }

    pub(super) fn pack(&self, element: &[Integer]) -> u64 {
        self.group.pack(element.iter().map(Integer::to_u64_wrapping))
    }

    /// The images of the generators under a permutation of the points.
    pub(super) fn images(&self, map: &[u32]) -> Vec<u64> {
        let base: Vec<_> = self
            .image
            .chain
            .base()
            .iter()
            .map(|&x| self.points[map[x as usize] as usize])
            .collect();
        self.expressions
            .iter()
            .map(|factors| self.group.combination(factors.iter().copied(), &base))
            .collect()
    }

    /// The products of an element with the generators, times the exponent and mod twice that.
    pub(super) fn pairing(&self, x: u64) -> Vec<u64> {
        self.products.iter().map(|row| self.pair(row, x) % (2 * self.exponent)).collect()
    }

    /// The product times the exponent, not reduced.
    pub(super) fn pair(&self, pairing: &[u64], y: u64) -> u64 {
        self.group.coefficients(y).zip(pairing).map(|(a, b)| a * b).sum()
    }

    /// Whether the norm is an integer, and even if the lattice is.
    pub(super) fn is_isotropic(&self, x: u64) -> bool {
        self.pair(&self.pairing(x), x).is_multiple_of(self.exponent << u8::from(self.is_even))
    }
}
