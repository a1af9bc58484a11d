//! The discriminant form of a genus, and the genus that has its negative.

use rug::{Integer, Rational};

use super::{Constituent, Genus, LocalSymbol, RationalClass, Sign};
use crate::arith::product;
use crate::error::{GenError, Result, Short};
use crate::gram::Signature;
use crate::limits;

/// The finite group L*/L with its bilinear form into Q/Z and, if L is even, its quadratic form
/// into Q/2Z.
///
/// The group is a product of cyclic groups, with generators g₀, g₁, … whose orders are the
/// [invariants](Self::invariants). Isomorphic forms of different genera may be given on different
/// generators.
///
/// ```
/// use qfgen::Genus;
/// use qfgen::rug::Rational;
///
/// let form = Genus::parse("II_(2, 0) 3^-1")?.discriminant_form();
/// assert_eq!(form.invariants(), [3]);
/// assert_eq!(form.quadratic(0), Some(Rational::from((2, 3))));
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DiscriminantForm {
    invariants: Vec<Integer>,
    /// The products gᵢ·gᵢ mod 2, and gᵢ·gᵢ₋₁ mod 1. All others are 0.
    norms: Vec<Rational>,
    links: Vec<Rational>,
    is_even: bool,
}

impl DiscriminantForm {
    /// The orders of the generators. Each is greater than 1 and divides the next.
    pub fn invariants(&self) -> &[Integer] {
        &self.invariants
    }

    /// The product gᵢ·gⱼ in [0, 1), or `None` if an index is out of range.
    pub fn bilinear(&self, i: usize, j: usize) -> Option<Rational> {
        let later = i.max(j);
        let (norm, link) = (self.norms.get(later)?, &self.links[later]);
        Some(match i.abs_diff(j) {
            0 => norm.clone().rem_floor(),
            1 => link.clone(),
            _ => Rational::new(),
        })
    }

    /// The norm gᵢ·gᵢ in [0, 2), or `None` if the genus is odd or the index is out of range.
    pub fn quadratic(&self, i: usize) -> Option<Rational> {
        self.norms.get(i).filter(|_| self.is_even).cloned()
    }
}

impl Genus {
    /// The discriminant group and its form.
    pub fn discriminant_form(&self) -> DiscriminantForm {
        let scaled_rank = |local: &LocalSymbol| scaled(local).map(|c| c.rank).sum::<usize>();
        let length = self.local_symbols().iter().map(scaled_rank).max().unwrap_or(0);
        let mut orders = vec![Vec::new(); length];
        let mut norms = vec![Rational::new(); length];
        let mut links = norms.clone();
        for local in self.local_symbols() {
            // The primary parts are aligned at their largest orders.
            let mut start = length - scaled_rank(local);
            for (exponent, shape) in local.blocks().filter(|&(exponent, _)| exponent > 0) {
                let order = local.prime().power(exponent);
                for (i, j, &entry) in shape.entries() {
                    // A norm of odd order has an even numerator.
                    let is_lifted = i == j && order.is_odd() && entry % 2 == 1;
                    let numerator = Integer::from(&order * u8::from(is_lifted)) + entry;
                    let target = if i == j { &mut norms } else { &mut links };
                    target[start + i] += Rational::from((numerator, &order));
                }
                orders[start..start + shape.rank()].iter_mut().for_each(|o| o.push(order.clone()));
                start += shape.rank();
            }
        }
        DiscriminantForm {
            invariants: orders.into_iter().map(product).collect(),
            norms: norms.into_iter().map(|norm| (norm / 2_u8).rem_floor() * 2_u8).collect(),
            links,
            is_even: self.is_even(),
        }
    }

    /// The even genus of a given signature whose discriminant form is the negative of this one's.
    ///
    /// It is the genus of the orthogonal complement of a primitive sublattice in an even unimodular
    /// lattice, whose signature is the sum of the two.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // The transcendental lattice of a general quartic surface, inside II_(3, 19).
    /// let polarisation = Genus::parse("II_(1, 0) 4^1_1")?;
    /// assert_eq!(polarisation.complement((2, 19))?.to_string(), "II_(2, 19) 4^1_7");
    /// assert!(polarisation.complement((2, 18)).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NoComplement`] with the reason, [`GenError::ZeroRank`] or [`GenError::Limit`].
    pub fn complement(&self, signature: impl Into<Signature>) -> Result<Self> {
        let signature = signature.into();
        limits::check_rank(signature.rank())?;
        if !self.is_even() {
            return Err(no_complement("this genus is odd".into()));
        }
        if !(signature.residue() + self.signature().residue()).is_multiple_of(8) {
            let own = self.signature();
            let cause = format!("the signatures {own} and {signature} do not add up to 0 mod 8");
            return Err(no_complement(cause));
        }
        let locals = self.local_symbols().iter();
        let exponents = locals.clone().map(|local| (local.prime(), local.determinant_exponent()));
        let determinant = RationalClass::new(signature.has_negative_determinant(), exponents);
        let opposite = locals.map(|local| opposite(local, signature.rank(), &determinant));
        Self::new(signature, opposite.collect::<Result<Vec<_>>>()?)
    }
}

fn scaled(local: &LocalSymbol) -> impl Iterator<Item = &Constituent> {
    local.constituents().iter().filter(|constituent| constituent.exponent > 0)
}

fn no_complement(cause: String) -> GenError {
    GenError::NoComplement { cause }
}

fn opposite(local: &LocalSymbol, rank: usize, determinant: &RationalClass) -> Result<LocalSymbol> {
    let (prime, name) = (local.prime(), Short(local.prime().value()));
    let mut parts: Vec<_> = local.times_unit(&(-1).into()).filter(|c| c.exponent > 0).collect();
    let length: usize = parts.iter().map(|c| c.rank).sum();
    let Some(unimodular_rank) = rank.checked_sub(length) else {
        return Err(no_complement(format!(
            "the discriminant group needs {length} generators at {name}, more than the rank {rank}"
        )));
    };
    let sign = determinant.sign_at(prime) * parts.iter().map(|c| c.sign).product::<Sign>();
    match parts.first_mut() {
        _ if unimodular_rank > 0 => parts.push(Constituent::new(0, unimodular_rank, sign)),
        _ if !sign.is_minus() => {}
        // The discriminant form does not tell ⟨2u⟩ from ⟨10u⟩.
        Some(Constituent { exponent: 1, sign, oddity: Some(oddity), .. }) => {
            (*sign, *oddity) = (-*sign, *oddity ^ 4);
        }
        _ => {
            return Err(no_complement(format!(
                "the discriminant form fills the rank at {name}, and has the wrong determinant there"
            )));
        }
    }
    LocalSymbol::new(prime.clone(), parts)
}
