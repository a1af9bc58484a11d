//! The symbol of a genus: its validity and its invariants.

use rug::Integer;

use super::{Constituent, LocalSymbol, Parity, Sign};
use crate::arith::{Prime, bits, product};
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::Signature;
use crate::limits;

/// A genus of integral quadratic forms: all forms that are equivalent to each other over the reals
/// and over every ring of p-adic integers.
///
/// A value exists only if the genus is not empty. Two values are equal exactly when they are the
/// same genus, and then they also hash and print alike.
///
/// ```
/// use qfgen::Genus;
///
/// let genus = Genus::parse("II_(3, 19) 2^7_1 4^1_7 3^-2")?;
/// assert_eq!((genus.rank(), genus.determinant()), (22, (-4608).into()));
/// let form = genus.sample_form(&mut qfgen::rand::rng())?;
/// assert!(genus.contains(&form));
/// assert_eq!(Genus::of(&form)?, genus);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Genus {
    signature: Signature,
    /// At 2 and then at the odd primes that divide the determinant, in order.
    locals: Vec<LocalSymbol>,
}

impl Genus {
    /// Builds a genus from its signature and its symbols at 2 and at every prime that divides the
    /// determinant. See [`symbol`](crate::symbol) for an example.
    ///
    /// ```
    /// use qfgen::symbol::{Constituent, LocalSymbol, Sign};
    /// use qfgen::{Genus, Prime};
    ///
    /// let at_two = LocalSymbol::new(Prime::two(), [Constituent::new(0, 8, Sign::Plus)])?;
    /// assert!(Genus::new((8, 0), [at_two.clone()])?.contains(&"E8".parse()?));
    /// assert!(Genus::new((6, 2), [at_two]).is_err()); // 8 must divide 6 − 2
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::DeterminantCondition`] or [`GenError::OddityFormula`] if the genus is empty;
    /// [`GenError::InconsistentSymbol`] if a prime is repeated, 2 is missing or the ranks differ;
    /// [`GenError::ZeroRank`] or [`GenError::Limit`].
    pub fn new(
        signature: impl Into<Signature>,
        local_symbols: impl IntoIterator<Item = LocalSymbol>,
    ) -> Result<Self> {
        let signature = signature.into();
        limits::check_rank(signature.rank())?;
        let mut locals: Vec<_> = local_symbols.into_iter().collect();
        locals.sort_unstable_by(|a, b| a.prime().cmp(b.prime()));
        check_layout(signature.rank(), &locals)?;
        let exponents = locals.iter().map(|local| (local.prime(), local.determinant_exponent()));
        let determinant = RationalClass::new(signature.has_negative_determinant(), exponents);
        locals.iter().try_for_each(|local| determinant.check(local))?;
        let genus = Self::from_valid(signature, locals);
        let excesses = genus.locals[1..].iter().map(LocalSymbol::excess);
        let expected = excesses.fold(signature.residue(), |sum, excess| (sum + excess) % 8);
        if expected != genus.oddity() {
            return Err(GenError::OddityFormula { expected, oddity: genus.oddity() });
        }
        Ok(genus)
    }

    /// For sorted symbols that are known to satisfy every condition.
    pub(super) fn from_valid(signature: Signature, mut locals: Vec<LocalSymbol>) -> Self {
        locals.retain(|local| local.prime().is_two() || local.level_exponent() > 0);
        Self { signature, locals }
    }

    /// The number of variables.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("II_(3, 19)")?.rank(), 22);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rank(&self) -> usize {
        self.signature.rank()
    }

    /// The numbers of positive and of negative eigenvalues.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"E8 + U".parse()?)?.signature(), (9, 1).into());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn signature(&self) -> Signature {
        self.signature
    }

    /// The determinant of every Gram matrix in the genus, with its sign.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"A2 + U".parse()?)?.determinant(), -3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn determinant(&self) -> Integer {
        let size = self.product_of(LocalSymbol::determinant_exponent);
        if self.signature.has_negative_determinant() { -size } else { size }
    }

    /// Whether the forms are odd (type I) or even (type II).
    ///
    /// ```
    /// use qfgen::symbol::Parity;
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"E8".parse()?)?.parity(), Parity::Even);
    /// assert_eq!(Genus::of(&"E8 + <1>".parse()?)?.parity(), Parity::Odd);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn parity(&self) -> Parity {
        let lowest = self.at_two().constituents()[0];
        if lowest.exponent == 0 && lowest.is_odd() { Parity::Odd } else { Parity::Even }
    }

    /// Whether Q(x) is even for every x.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert!(Genus::parse("II_(1, 1)")?.is_even());
    /// assert!(!Genus::parse("I_(1, 1)")?.is_even());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn is_even(&self) -> bool {
        self.parity() == Parity::Even
    }

    /// The least N > 0 for which N·G⁻¹ is integral. The level of the theta series of an even form is
    /// this or twice this.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"[4 0; 0 6]".parse()?)?.level(), 12);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn level(&self) -> Integer {
        self.product_of(LocalSymbol::level_exponent)
    }

    /// The greatest common divisor of the entries of G, also called the gcd of the symbol.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"[6 3; 3 6]".parse()?)?.scale(), 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[doc(alias = "gcd")]
    pub fn scale(&self) -> Integer {
        self.product_of(LocalSymbol::scale_exponent)
    }

    /// The greatest common divisor of the values Q(x): the scale, or twice the scale.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"[6 3; 3 6]".parse()?)?.norm(), 6);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn norm(&self) -> Integer {
        self.scale() << u32::from(!self.at_two().constituents()[0].is_odd())
    }

    /// The oddity mod 8.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::of(&"[1 0; 0 3]".parse()?)?.oddity(), 1 + 3);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn oddity(&self) -> u8 {
        self.at_two().p_signature()
    }

    /// The [p-excess](LocalSymbol::excess) mod 8 at any prime.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let genus = Genus::of(&"[1 0; 0 3]".parse()?)?;
    /// assert_eq!(genus.p_excess(&Prime::new(3)?), 3 - 1);
    /// assert_eq!(genus.p_excess(&Prime::new(5)?), 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn p_excess(&self, prime: &Prime) -> u8 {
        self.local_symbol(prime).excess()
    }

    /// The symbols at 2 and at the odd primes that divide the determinant, in increasing order.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[3 0; 0 7]".parse()?)?;
    /// assert!(genus.local_symbols().iter().map(|local| local.prime().value()).eq(&[2, 3, 7]));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn local_symbols(&self) -> &[LocalSymbol] {
        &self.locals
    }

    /// The symbol at any prime.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let a2 = Genus::of(&"A2".parse()?)?; // its determinant 3 is no square mod 5
    /// assert_eq!(a2.local_symbol(&Prime::new(5)?).to_string(), "1^-2");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn local_symbol(&self, prime: &Prime) -> LocalSymbol {
        match self.stored_at(prime) {
            Some(local) => local.clone(),
            None => {
                let sign = self.determinant_class().sign_at(prime);
                LocalSymbol::from_legal(prime.clone(), vec![Constituent::new(0, self.rank(), sign)])
            }
        }
    }

    pub(crate) fn stored_at(&self, prime: &Prime) -> Option<&LocalSymbol> {
        let index = self.locals.binary_search_by(|local| local.prime().cmp(prime)).ok()?;
        Some(&self.locals[index])
    }

    pub(crate) fn at_two(&self) -> &LocalSymbol {
        &self.locals[0]
    }

    pub(crate) fn determinant_class(&self) -> RationalClass {
        let exponents =
            self.locals.iter().map(|local| (local.prime(), local.determinant_exponent()));
        RationalClass::new(self.signature.has_negative_determinant(), exponents)
    }

    /// An upper bound for log₂|det| that does not multiply the determinant out.
    pub(crate) fn determinant_bits(&self) -> u64 {
        let sixteenths = |local: &LocalSymbol| {
            let prime = local.prime();
            let log = match prime.value().to_u32() {
                Some(_) => bits(&(prime.power(16) - 1)),
                None => 16 * bits(prime.value()),
            };
            log * u64::from(local.determinant_exponent())
        };
        self.locals.iter().map(sixteenths).sum::<u64>().div_ceil(16)
    }

    fn product_of(&self, exponent: impl Fn(&LocalSymbol) -> u32) -> Integer {
        product(self.locals.iter().map(|local| local.prime().power(exponent(local))))
    }
}

fn check_layout(rank: usize, locals: &[LocalSymbol]) -> Result<()> {
    if !locals.first().is_some_and(|local| local.prime().is_two()) {
        return Err(GenError::inconsistent("the symbol at 2 is missing"));
    }
    for (index, local) in locals.iter().enumerate() {
        let prime = Abbreviated(local.prime().value());
        if index > 0 && locals[index - 1].prime() == local.prime() {
            return Err(GenError::inconsistent(format!("the symbol at {prime} is given twice")));
        }
        if local.rank() != rank {
            return Err(GenError::inconsistent(format!(
                "the ranks at {prime} do not add up to the rank: they give {}, not {rank}",
                local.rank()
            )));
        }
    }
    limits::check_level(locals.iter().map(|local| (local.prime().value(), local.level_exponent())))
}

/// A rational number up to squares: its sign times the primes that have an odd exponent in it.
#[derive(Clone, Debug)]
pub(crate) struct RationalClass(pub(crate) Integer);

impl RationalClass {
    pub(crate) fn new<'a>(
        is_negative: bool,
        exponents: impl Iterator<Item = (&'a Prime, u32)>,
    ) -> Self {
        let odd = exponents.filter(|(_, exponent)| exponent % 2 == 1);
        let size = product(odd.map(|(prime, _)| prime.value().clone()));
        Self(if is_negative { -size } else { size })
    }

    /// The residue symbol of the unit part.
    pub(crate) fn sign_at(&self, prime: &Prime) -> Sign {
        match self.0.kronecker(prime.value()) {
            0 => Sign::of(&self.0.div_exact_ref(prime.value()).into(), prime),
            symbol => Sign::minus_if(symbol < 0),
        }
    }

    /// Whether the odd part is 3 mod 4.
    pub(crate) fn is_three_mod_four(&self) -> bool {
        matches!(self.0.mod_u(8), 3 | 6 | 7)
    }

    /// The determinant condition, for the class of a determinant.
    pub(crate) fn check(&self, local: &LocalSymbol) -> Result<()> {
        if local.sign() == self.sign_at(local.prime()) {
            return Ok(());
        }
        Err(GenError::DeterminantCondition { prime: local.prime().value().clone() })
    }
}
