//! The discriminant form of a genus, and the even genus that has a given one.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Neg;

use rug::{Integer, Rational};

use super::{Constituent, Genus, LocalSymbol, RationalClass, Sign};
use crate::arith::{Prime, product};
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::Signature;
use crate::limits;

/// The finite group L*/L with its bilinear form into Q/Z and, if L is even, its quadratic form
/// into Q/2Z.
///
/// The group is a product of cyclic groups, with generators g₀, g₁, … whose orders are the
/// [invariants](Self::invariants). Isomorphic forms may be given on different generators: `==`
/// compares the values on the generators, and [`is_isomorphic`](Self::is_isomorphic) the forms.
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
#[derive(Clone, Debug)]
pub struct DiscriminantForm {
    invariants: Vec<Integer>,
    /// The products gᵢ·gᵢ mod 2, and gᵢ·gᵢ₋₁ mod 1. All others are 0.
    norms: Vec<Rational>,
    links: Vec<Rational>,
    is_even: bool,
    /// By increasing prime, p-adic lattices whose discriminant forms are the primary parts.
    locals: Vec<LocalSymbol>,
}

impl DiscriminantForm {
    pub(crate) fn of_locals(locals: Vec<LocalSymbol>, is_even: bool) -> Self {
        let scaled_rank = |local: &LocalSymbol| scaled(local).map(|c| c.rank).sum::<usize>();
        let length = locals.iter().map(scaled_rank).max().unwrap_or(0);
        let mut orders = vec![Vec::new(); length];
        let mut norms = vec![Rational::new(); length];
        let mut links = norms.clone();
        for local in &locals {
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
        Self {
            invariants: orders.into_iter().map(product).collect(),
            norms: norms.into_iter().map(mod_two).collect(),
            links,
            is_even,
            locals,
        }
    }

    /// The orders of the generators. Each is greater than 1 and divides the next.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"D4 + A2".parse()?)?.discriminant_form().invariants(), [2, 6]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn invariants(&self) -> &[Integer] {
        &self.invariants
    }

    /// The product gᵢ·gⱼ in [0, 1), or `None` if an index is out of range.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let form = Genus::of(&"D4".parse()?)?.discriminant_form();
    /// assert_eq!(form.bilinear(0, 1), Some((1, 2).into()));
    /// assert_eq!(form.bilinear(0, 2), None);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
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
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let form = Genus::of(&"E7".parse()?)?.discriminant_form();
    /// assert_eq!(form.quadratic(0), Some((3, 2).into()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn quadratic(&self, i: usize) -> Option<Rational> {
        self.norms.get(i).filter(|_| self.is_even).cloned()
    }

    /// Positive minus negative, mod 8, for every even lattice that has this form. By Milgram's
    /// formula it is the argument of the form's Gauss sum, in eighths of a turn.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let form = Genus::parse("II_(2, 0) 3^-1")?.discriminant_form();
    /// assert_eq!((form.signature_mod_8()?, (-form).signature_mod_8()?), (2, 6));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for the form of an odd genus.
    #[doc(alias = "brown_invariant")]
    pub fn signature_mod_8(&self) -> Result<u8> {
        self.check_even()?;
        let term = |local: &LocalSymbol| match local.prime().is_two() {
            true => local.p_signature(),
            false => 8 - local.excess(),
        };
        Ok(self.locals.iter().fold(0, |sum, local| (sum + term(local)) % 8))
    }

    /// The orthogonal sum, on new generators.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let a1 = Genus::of(&"A1".parse()?)?.discriminant_form();
    /// let a2 = Genus::of(&"A2".parse()?)?.discriminant_form();
    /// assert_eq!(a1.direct_sum(&a2)?.invariants(), [6]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for the form of an odd genus, or [`GenError::Limit`] if the sum
    /// has more than [`limits::RANK`] generators or too large an exponent.
    pub fn direct_sum(&self, other: &Self) -> Result<Self> {
        self.check_even().and(other.check_even())?;
        let sum_at = |prime: &Prime| {
            let pieces = self.constituents_at(prime).chain(other.constituents_at(prime));
            LocalSymbol::from_pieces(prime.clone(), pieces.collect())
        };
        let locals: Vec<_> =
            self.primes_with(other).into_iter().map(sum_at).collect::<Result<_>>()?;
        limits::check_level(locals.iter().map(|l| (l.prime().value(), l.level_exponent())))?;
        Ok(Self::of_locals(locals, true))
    }

    pub(crate) fn check_even(&self) -> Result<()> {
        let cause =
            "the discriminant form of an odd genus is only bilinear, and this needs an even one";
        if self.is_even { Ok(()) } else { Err(GenError::invalid(cause)) }
    }

    /// The primes that divide the order of either group, in increasing order.
    pub(crate) fn primes_with<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a Prime> {
        let locals = self.locals.iter().chain(&other.locals);
        locals.filter(|local| local.level_exponent() > 0).map(LocalSymbol::prime).collect()
    }

    pub(crate) fn constituents_at(&self, prime: &Prime) -> impl Iterator<Item = Constituent> {
        let index = self.locals.binary_search_by(|local| local.prime().cmp(prime));
        index.into_iter().flat_map(|index| scaled(&self.locals[index]).copied())
    }

    /// The symbols of an even lattice with this form, or why there is none. The signature must be
    /// right mod 8.
    fn local_symbols(&self, signature: Signature) -> Result<Vec<LocalSymbol>, String> {
        let exponents = self.locals.iter().map(|l| (l.prime(), l.determinant_exponent()));
        let determinant = RationalClass::new(signature.has_negative_determinant(), exponents);
        let (two, mut primes) = (Prime::two(), self.primes_with(self));
        primes.insert(&two);
        let symbol_at = |prime: &Prime| {
            let parts = self.constituents_at(prime).collect();
            LocalSymbol::with_discriminant(prime, parts, signature.rank(), &determinant)
        };
        primes.into_iter().map(symbol_at).collect()
    }

    fn values(&self) -> impl Eq + Hash {
        (&self.invariants, &self.norms, &self.links, self.is_even)
    }
}

impl PartialEq for DiscriminantForm {
    fn eq(&self, other: &Self) -> bool {
        self.values() == other.values()
    }
}

impl Eq for DiscriminantForm {}

impl Hash for DiscriminantForm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values().hash(state);
    }
}

/// The negative form, on the same generators.
impl Neg for &DiscriminantForm {
    type Output = DiscriminantForm;

    fn neg(self) -> DiscriminantForm {
        let negated = |local: &LocalSymbol| {
            LocalSymbol::from_legal(
                local.prime().clone(),
                local.times_unit(Integer::NEG_ONE).collect(),
            )
        };
        DiscriminantForm {
            invariants: self.invariants.clone(),
            norms: self.norms.iter().map(|norm| mod_two(-norm.clone())).collect(),
            links: self.links.iter().map(|link| (-link.clone()).rem_floor()).collect(),
            is_even: self.is_even,
            locals: self.locals.iter().map(negated).collect(),
        }
    }
}

impl Neg for DiscriminantForm {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl Genus {
    /// The discriminant group and its form.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let form = Genus::of(&"D5".parse()?)?.discriminant_form();
    /// assert_eq!(form.invariants(), [4]);
    /// assert_eq!(form.quadratic(0), Some((5, 4).into()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn discriminant_form(&self) -> DiscriminantForm {
        DiscriminantForm::of_locals(self.local_symbols().to_vec(), self.is_even())
    }

    /// The even genus with a given signature and discriminant form.
    ///
    /// ```
    /// use qfgen::Genus;
    /// use qfgen::rug::Rational;
    /// use qfgen::symbol::DiscriminantForm;
    ///
    /// let form = DiscriminantForm::from_rows([[Rational::from((-2, 3))]])?;
    /// assert_eq!(Genus::from_discriminant_form((6, 0), &form)?.to_string(), "II_(6, 0) 3^1");
    /// assert!(Genus::from_discriminant_form((2, 0), &form).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::NoLattice`] with the condition of Nikulin's that fails,
    /// [`GenError::InvalidArgument`] for the form of an odd genus, [`GenError::ZeroRank`] or
    /// [`GenError::Limit`].
    pub fn from_discriminant_form(
        signature: impl Into<Signature>,
        form: &DiscriminantForm,
    ) -> Result<Self> {
        let signature = signature.into();
        limits::check_rank(signature.rank())?;
        let (needed, given) = (form.signature_mod_8()?, signature.residue());
        if needed != given {
            return Err(no_lattice(format!(
                "the discriminant form has signature {needed} mod 8, but {signature} gives {given}"
            )));
        }
        Self::new(signature, form.local_symbols(signature).map_err(no_lattice)?)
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
        let locals = (-self.discriminant_form()).local_symbols(signature);
        Self::new(signature, locals.map_err(no_complement)?)
    }
}

impl LocalSymbol {
    /// The even p-adic lattice with a given rank, determinant and discriminant form, or the
    /// condition of Nikulin's that fails. `parts` are the form's constituents, by increasing scale.
    pub(crate) fn with_discriminant(
        prime: &Prime,
        mut parts: Vec<Constituent>,
        rank: usize,
        determinant: &RationalClass,
    ) -> Result<Self, String> {
        let name = Abbreviated(prime.value());
        let length: usize = parts.iter().map(|c| c.rank).sum();
        let Some(unimodular_rank) = rank.checked_sub(length) else {
            return Err(format!(
                "the discriminant group needs {length} generators at {name}, more than the rank {rank}"
            ));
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
                return Err(format!(
                    "the discriminant form fills the rank at {name}, and has the wrong determinant there"
                ));
            }
        }
        Ok(Self::from_legal(prime.clone(), parts))
    }
}

fn scaled(local: &LocalSymbol) -> impl Iterator<Item = &Constituent> {
    local.constituents().iter().filter(|constituent| constituent.exponent > 0)
}

fn mod_two(number: Rational) -> Rational {
    (number / 2_u8).rem_floor() * 2_u8
}

fn no_lattice(cause: String) -> GenError {
    GenError::NoLattice { cause }
}

fn no_complement(cause: String) -> GenError {
    GenError::NoComplement { cause }
}
