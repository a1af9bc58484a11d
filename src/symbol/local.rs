//! The symbol at one prime.

use rug::Integer;

use super::square_class::SquareClass;
use super::{Constituent, Shape, Sign, dyadic};
use crate::arith::Prime;
use crate::error::{AbbreviatedPower, GenError, Result};
use crate::limits;

/// The class of a form over the p-adic integers.
///
/// A symbol at 2 is kept in a legal normal form, so two values are equal exactly when their forms
/// are equivalent, and [`constituents`](Self::constituents) may differ from those passed in.
///
/// ```
/// use qfgen::Prime;
/// use qfgen::symbol::{Constituent, LocalSymbol, Sign};
///
/// let symbol = |sign, oddity| {
///     let constituents = [0, 2].map(|exponent| Constituent::odd(exponent, 1, sign, oddity));
///     LocalSymbol::new(Prime::two(), constituents)
/// };
/// // diag(1, 4) and diag(5, 20) differ by a sign walk.
/// assert_eq!(symbol(Sign::Plus, 1)?, symbol(Sign::Minus, 5)?);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalSymbol {
    prime: Prime,
    constituents: Vec<Constituent>,
}

impl LocalSymbol {
    /// Builds a symbol from its constituents in any order, that of scale 1 included.
    ///
    /// ```
    /// use qfgen::symbol::{Constituent, LocalSymbol, Sign};
    /// use qfgen::Prime;
    ///
    /// let parts = [Constituent::new(2, 1, Sign::Minus), Constituent::new(0, 1, Sign::Plus)];
    /// assert_eq!(LocalSymbol::new(Prime::new(3)?, parts)?.to_string(), "1^1 9^-1");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::JordanCondition`] if no form has one of them, [`GenError::InconsistentSymbol`]
    /// if a scale is repeated, [`GenError::ZeroRank`], or [`GenError::Limit`].
    pub fn new(prime: Prime, constituents: impl IntoIterator<Item = Constituent>) -> Result<Self> {
        let mut constituents: Vec<_> = constituents.into_iter().collect();
        constituents.sort_unstable();
        for constituent in &mut constituents {
            limits::check_level_bits(prime.power_bits(constituent.exponent))?;
            constituent.oddity = constituent.oddity.map(|oddity| oddity % 8);
            constituent.check(&prime)?;
        }
        if let Some(pair) =
            constituents.windows(2).find(|pair| pair[0].exponent == pair[1].exponent)
        {
            let scale = AbbreviatedPower(prime.value(), pair[0].exponent);
            return Err(GenError::inconsistent(format!("the scale {scale} is given twice")));
        }
        constituents.retain(|constituent| constituent.rank > 0);
        limits::check_rank(constituents.iter().fold(0, |sum, c| c.rank.saturating_add(sum)))?;
        let symbol = Self::from_legal(prime, constituents);
        let is_legal = symbol.constituents.iter().all(|own| own.is_legal(&symbol.prime));
        if is_legal { Ok(symbol) } else { Err(GenError::Failed { task: "the normal form at 2" }) }
    }

    /// For constituents of positive rank and distinct scales that satisfy the Jordan condition.
    pub(super) fn from_legal(prime: Prime, mut constituents: Vec<Constituent>) -> Self {
        constituents.sort_unstable();
        if prime.is_two() {
            dyadic::normalise(&mut constituents);
        }
        Self { prime, constituents }
    }

    /// The symbol of an orthogonal sum of pieces, whose scales may repeat.
    pub(crate) fn from_pieces(prime: Prime, mut pieces: Vec<Constituent>) -> Result<Self> {
        pieces.sort_by_key(|piece| piece.exponent);
        pieces.dedup_by(|piece, sum| {
            let same_scale = piece.exponent == sum.exponent;
            if same_scale {
                sum.absorb(piece);
            }
            same_scale
        });
        Self::new(prime, pieces)
    }

    /// The prime.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert!(Genus::parse("II_(8, 0)")?.local_symbols()[0].prime().is_two());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn prime(&self) -> &Prime {
        &self.prime
    }

    /// The constituents of positive rank, by increasing scale.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::symbol::{Constituent, Sign};
    /// use qfgen::Prime;
    ///
    /// let symbol = local_symbol(&"[1 0; 0 18]".parse()?, &Prime::new(3)?)?;
    /// let expected = [Constituent::new(0, 1, Sign::Plus), Constituent::new(2, 1, Sign::Minus)];
    /// assert_eq!(symbol.constituents(), expected);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn constituents(&self) -> &[Constituent] {
        &self.constituents
    }

    /// The sum of the ranks of the constituents.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// assert_eq!(local_symbol(&"E6".parse()?, &Prime::new(3)?)?.rank(), 6);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rank(&self) -> usize {
        self.constituents.iter().map(|constituent| constituent.rank).sum()
    }

    /// The exponent of the prime in the determinant.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// let symbol = local_symbol(&"[3 0; 0 18]".parse()?, &Prime::new(3)?)?;
    /// assert_eq!(symbol.determinant_exponent(), 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn determinant_exponent(&self) -> u32 {
        // The limits on rank and level keep this below 2²⁹.
        self.constituents.iter().map(|c| c.exponent * c.rank as u32).sum()
    }

    /// The exponent of the lowest scale.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// let symbol = local_symbol(&"[3 0; 0 18]".parse()?, &Prime::new(3)?)?;
    /// assert_eq!(symbol.scale_exponent(), 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn scale_exponent(&self) -> u32 {
        self.constituents.first().map_or(0, |lowest| lowest.exponent)
    }

    /// The exponent of the highest scale.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// let symbol = local_symbol(&"[3 0; 0 18]".parse()?, &Prime::new(3)?)?;
    /// assert_eq!(symbol.level_exponent(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn level_exponent(&self) -> u32 {
        self.constituents.last().map_or(0, |highest| highest.exponent)
    }

    /// The least k such that every form congruent mod pᵏ to one with this symbol is known to have
    /// it too: the exponent of the highest scale plus 1, or plus 3 at 2.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// let form = "[1 0; 0 18]".parse()?;
    /// assert_eq!(local_symbol(&form, &Prime::new(3)?)?.determining_precision(), 2 + 1);
    /// assert_eq!(local_symbol(&form, &Prime::two())?.determining_precision(), 1 + 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn determining_precision(&self) -> u32 {
        self.level_exponent() + self.prime.square_digits()
    }

    pub(crate) fn sign(&self) -> Sign {
        self.constituents.iter().map(|constituent| constituent.sign).product()
    }

    /// Conway and Sloane's p-signature mod 8, which at 2 is the oddity.
    pub(crate) fn p_signature(&self) -> u8 {
        let p = self.prime.value().mod_u(8) as usize;
        let term = |c: &Constituent| {
            let trace = match p {
                2 => c.oddity.unwrap_or(0).into(),
                _ => c.rank * p.pow(c.exponent % 2),
            };
            trace + 4 * usize::from(c.is_antisquare())
        };
        (self.constituents.iter().map(term).sum::<usize>() % 8) as u8
    }

    /// The p-excess mod 8: the p-signature minus the rank, or at 2 the rank minus the oddity.
    ///
    /// ```
    /// use qfgen::padic_local::local_symbol;
    /// use qfgen::Prime;
    ///
    /// // 5 − 1, and 4 more since 10 = 5·2 is an antisquare.
    /// assert_eq!(local_symbol(&"[[10]]".parse()?, &Prime::new(5)?)?.excess(), 0);
    /// assert_eq!(local_symbol(&"[[5]]".parse()?, &Prime::new(5)?)?.excess(), 4);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn excess(&self) -> u8 {
        let difference = self.p_signature().wrapping_sub(self.rank() as u8);
        (if self.prime.is_two() { difference.wrapping_neg() } else { difference }) % 8
    }

    /// The Hasse invariant ∏_{i<j} (aᵢ, aⱼ)ₚ of any diagonal form ⟨a₁, …, aₙ⟩ that is equivalent
    /// over the p-adic numbers.
    ///
    /// This is the convention of Serre and of Cassels, applied to the Gram matrix. O'Meara's
    /// product over i ≤ j differs from it by the factor (det, −1)ₚ.
    ///
    /// ```
    /// use qfgen::symbol::Sign;
    /// use qfgen::{Genus, Prime};
    ///
    /// // (−1, −1) is −1 at 2.
    /// let at_two = Genus::parse("I_(0, 2)")?.local_symbol(&Prime::two());
    /// assert_eq!(at_two.hasse_invariant(), Sign::Minus);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn hasse_invariant(&self) -> Sign {
        let (mut determinant, mut invariant) = (SquareClass::default(), Sign::Plus);
        for (exponent, shape) in self.blocks() {
            let (exponent, units) = match shape {
                Shape::Line(unit) => (exponent, [unit, 0]),
                Shape::Plane([0, ..]) => (exponent, [1, 7]),
                Shape::Plane(_) => (exponent + 1, [1, 3]),
            };
            for &unit in &units[..shape.rank()] {
                let entry = SquareClass::new(&self.prime, exponent, &unit.into());
                invariant = invariant * determinant.hilbert_symbol(entry, &self.prime);
                determinant = determinant * entry;
            }
        }
        invariant
    }

    /// The blocks of the standard form with this symbol, each with the exponent of its scale.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (u32, Shape<u32>)> {
        let blocks_of = |c: &Constituent| {
            let exponent = c.exponent;
            c.blocks(&self.prime).map(move |shape| (exponent, shape))
        };
        self.constituents.iter().flat_map(blocks_of)
    }

    /// The constituents after multiplying the form by a unit.
    pub(crate) fn times_unit(&self, unit: &Integer) -> impl Iterator<Item = Constituent> {
        let (sign, residue) = (Sign::of(unit, &self.prime), unit.mod_u(8) as u8);
        self.constituents.iter().map(move |c| Constituent {
            sign: c.sign * sign.pow(c.rank),
            oddity: c.oddity.map(|oddity| oddity * residue % 8),
            ..*c
        })
    }
}
