//! Lines and planes with a marked vector of their dual, and the overlattices that it gives.
//!
//! A vector y whose products with the lattice make up pᵏ·Z lies in an orthogonal summand of scale
//! pᵏ: its own line if y·y has valuation k, and else a plane with any z for which y·z = pᵏ. So the
//! elements y/pᵒ of a discriminant group are found by splitting a symbol, without listing the group.

use rug::{Integer, Rational};

use super::part::PrimaryPart;
use crate::arith::Prime;
use crate::embed::values::Values;
use crate::gram::GramMatrix;
use crate::symbol::{Constituent, Sign};

/// A summand pᵏ·⟨ν⟩ or pᵏ·[ν 1; 1 μ] whose first basis vector is y, with the element y/pᵒ.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct MarkedSummand<'p> {
    prime: &'p Prime,
    /// The exponent k.
    scale: u32,
    /// The exponent o.
    order: u32,
    /// ν.
    norm: Integer,
    /// μ, for a plane.
    partner_norm: Option<u8>,
}

impl<'p> MarkedSummand<'p> {
    /// The summands for a given ν, up to isometries that fix y.
    fn with_norm(
        prime: &'p Prime,
        scale: u32,
        order: u32,
        norm: Integer,
    ) -> impl Iterator<Item = Self> {
        let partner_norms: &[_] = match norm.mod_u(4) {
            _ if !norm.is_divisible(prime.value()) => &[None],
            _ if !prime.is_two() => &[Some(0)],
            0 => &[Some(0), Some(1)],
            _ => &[Some(0), Some(1), Some(2), Some(3)],
        };
        let marked =
            move |&partner_norm| Self { prime, scale, order, norm: norm.clone(), partner_norm };
        partner_norms.iter().map(marked)
    }

    /// The summands whose marked element has a given norm. Its denominator is a power of p.
    pub(super) fn with_element_norm(
        prime: &'p Prime,
        scale: u32,
        order: u32,
        norm: Rational,
    ) -> impl Iterator<Item = Self> {
        let norm = norm * rational_power(prime, 2 * i64::from(order) - i64::from(scale));
        let whole = norm.is_integer().then(|| norm.into_numer_denom().0);
        whole.into_iter().flat_map(move |norm| Self::with_norm(prime, scale, order, norm))
    }

    /// A plane of scale 2 with an element of order 2.
    pub(super) fn dyadic_plane(two: &'p Prime, norm: u8, partner_norm: u8) -> Self {
        Self { prime: two, scale: 1, order: 1, norm: norm.into(), partner_norm: Some(partner_norm) }
    }

    /// Every element of order p lies in one of these summands. Not all of them need occur.
    pub(super) fn of_prime_order(part: &PrimaryPart<'p>) -> impl Iterator<Item = Self> {
        let prime = part.prime();
        let norms = match prime.is_two() {
            true => (0..8).collect(),
            false => vec![0, 1, prime.least_non_residue()],
        };
        part.constituents().iter().flat_map(move |&whole| {
            let with_norm = move |norm: u32| Self::with_norm(prime, whole.exponent, 1, norm.into());
            norms.clone().into_iter().flat_map(with_norm).filter(move |m| m.rank() <= whole.rank)
        })
    }

    pub(super) fn scale(&self) -> u32 {
        self.scale
    }

    pub(super) fn rank(&self) -> usize {
        1 + usize::from(self.partner_norm.is_some())
    }

    pub(super) fn summand(&self) -> Constituent {
        let (determinant, is_odd) = match self.partner_norm {
            None => (self.norm.clone(), true),
            Some(partner) => (self.norm.clone() * partner - 1, partner % 2 == 1),
        };
        // An odd plane is ⟨μ, ν − 1/μ⟩, so that its oddity is ν as well.
        let oddity = (is_odd && self.prime.is_two()).then(|| self.norm.mod_u(8) as u8);
        let sign = Sign::of(&determinant, self.prime);
        Constituent { exponent: self.scale, rank: self.rank(), sign, oddity }
    }

    /// The norm of the marked element, not reduced.
    pub(super) fn element_norm(&self) -> Rational {
        rational_power(self.prime, i64::from(self.scale) - 2 * i64::from(self.order)) * &self.norm
    }

    fn gram(&self) -> GramMatrix {
        let scale = self.prime.power(self.scale);
        GramMatrix::from_fn(self.rank(), |i, j| match i + j {
            0 => scale.clone() * &self.norm,
            1 => scale.clone(),
            _ => scale.clone() * self.partner_norm.unwrap_or(0),
        })
    }

    /// The products of the marked element with the basis.
    fn products(&self) -> impl Iterator<Item = Integer> {
        let with_partner = self.prime.power(self.scale - self.order);
        [with_partner.clone() * &self.norm, with_partner].into_iter().take(self.rank())
    }
}

/// The form of the lattice that orthogonal summands span with one more vector, if that lattice is
/// even, or for bilinear values integral. The vector has this norm, and projects to their marked
/// elements. See [`PrimaryPart::of_lattice`] for `level`.
pub(super) fn extension<'p>(
    summands: &[MarkedSummand<'p>],
    norm: &Rational,
    level: u32,
    values: Values,
) -> Option<PrimaryPart<'p>> {
    let prime = summands.first()?.prime;
    if !norm.is_integer()
        || (prime.is_two() && values == Values::Quadratic && norm.numer().is_odd())
    {
        return None;
    }
    let (gram, mut border) = gram_and_products(summands);
    border.push(norm.numer().clone());
    Some(PrimaryPart::of_lattice(prime, &bordered(&gram, border), level))
}

/// The orthogonal sum, and the products of its basis with the sum of the marked elements.
pub(super) fn gram_and_products(summands: &[MarkedSummand]) -> (GramMatrix, Vec<Integer>) {
    let grams: Vec<_> = summands.iter().map(MarkedSummand::gram).collect();
    (
        GramMatrix::orthogonal_sum(grams.iter()),
        summands.iter().flat_map(MarkedSummand::products).collect(),
    )
}

/// A matrix with one more row and column.
pub(super) fn bordered(gram: &GramMatrix, last_row: Vec<Integer>) -> GramMatrix {
    let entry = |i: usize, j: usize| gram.get(i, j).unwrap_or(&last_row[i.min(j)]).clone();
    GramMatrix::from_fn(last_row.len(), entry)
}

pub(super) fn rational_power(prime: &Prime, exponent: i64) -> Rational {
    let size = Rational::from(prime.power(exponent.unsigned_abs() as u32));
    if exponent < 0 { size.recip() } else { size }
}
