//! One Jordan constituent, and the simplest form that has it.

use std::ops::{Mul, Neg};

use rug::Integer;

use crate::arith::Prime;
use crate::error::{GenError, Result};

/// The Legendre symbol of a unit, or at 2 its Kronecker symbol: plus for ±1 mod 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// +1
    Plus,
    /// −1
    Minus,
}

impl Sign {
    pub(crate) const BOTH: [Self; 2] = [Self::Plus, Self::Minus];

    pub(crate) fn minus_if(condition: bool) -> Self {
        if condition { Self::Minus } else { Self::Plus }
    }

    pub(crate) fn of(unit: &Integer, prime: &Prime) -> Self {
        Self::minus_if(unit.kronecker(prime.value()) < 0)
    }

    pub(crate) fn of_odd(unit: u8) -> Self {
        Self::minus_if(matches!(unit % 8, 3 | 5))
    }

    pub(crate) fn is_minus(self) -> bool {
        self == Self::Minus
    }

    pub(crate) fn pow(self, exponent: usize) -> Self {
        Self::minus_if(self.is_minus() && exponent % 2 == 1)
    }
}

impl Mul for Sign {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::minus_if(self != other)
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        self * Self::Minus
    }
}

impl std::iter::Product for Sign {
    fn product<I: Iterator<Item = Self>>(signs: I) -> Self {
        signs.fold(Self::Plus, Mul::mul)
    }
}

impl From<Sign> for i32 {
    fn from(sign: Sign) -> Self {
        if sign.is_minus() { -1 } else { 1 }
    }
}

/// Whether a form takes an odd value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Parity {
    /// Type I: some value is odd.
    Odd,
    /// Type II: all values are even.
    Even,
}

/// A unimodular form scaled by a power of a prime. [`LocalSymbol::new`](super::LocalSymbol::new)
/// checks that it exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constituent {
    /// The scale is the prime to this power.
    pub exponent: u32,
    /// The dimension.
    pub rank: usize,
    /// The residue symbol of the determinant of the unimodular form.
    pub sign: Sign,
    /// For type I at 2, the trace mod 8 of a diagonal form. `None` for type II and at odd primes.
    pub oddity: Option<u8>,
}

/// A unimodular block: ⟨a⟩, or at 2 an even plane `[a, b, c]` with rows (a, b) and (b, c).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape<T> {
    Line(T),
    Plane([T; 3]),
}

impl<T> Shape<T> {
    pub(crate) fn rank(&self) -> usize {
        if matches!(self, Self::Line(_)) { 1 } else { 2 }
    }

    /// The entries of the lower triangle, as `(row, column, entry)`.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, usize, &T)> {
        let entries = match self {
            Self::Line(a) => std::slice::from_ref(a),
            Self::Plane(entries) => entries,
        };
        [(0, 0), (1, 0), (1, 1)].into_iter().zip(entries).map(|((i, j), entry)| (i, j, entry))
    }

    pub(crate) fn map<U>(&self, change: impl Fn(&T) -> U) -> Shape<U> {
        match self {
            Self::Line(a) => Shape::Line(change(a)),
            Self::Plane(entries) => Shape::Plane(entries.each_ref().map(change)),
        }
    }
}

impl Constituent {
    /// A constituent at an odd prime, or one of type II at 2.
    ///
    /// ```
    /// use qfgen::symbol::{Constituent, Sign};
    /// use qfgen::{Genus, Prime};
    ///
    /// let symbol = Genus::of(&"[3 0; 0 3]".parse()?)?.local_symbol(&Prime::new(3)?);
    /// assert_eq!(symbol.constituents(), [Constituent::new(1, 2, Sign::Plus)]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn new(exponent: u32, rank: usize, sign: Sign) -> Self {
        Self { exponent, rank, sign, oddity: None }
    }

    /// A constituent of type I at 2. The oddity is taken mod 8.
    ///
    /// ```
    /// use qfgen::symbol::{Constituent, Sign};
    /// use qfgen::{Genus, Prime};
    ///
    /// let symbol = Genus::of(&"[[-2]]".parse()?)?.local_symbol(&Prime::two());
    /// assert_eq!(symbol.constituents(), [Constituent::odd(1, 1, Sign::Plus, -1)]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn odd(exponent: u32, rank: usize, sign: Sign, oddity: i32) -> Self {
        Self { exponent, rank, sign, oddity: Some(oddity.rem_euclid(8) as u8) }
    }

    pub(crate) fn is_odd(&self) -> bool {
        self.oddity.is_some()
    }

    /// Whether this adds 4 to the p-excess or the oddity.
    pub(super) fn is_antisquare(&self) -> bool {
        self.exponent % 2 == 1 && self.sign.is_minus()
    }

    /// The oddities that a type I constituent of this rank and sign can have, as a set of bits.
    pub(crate) fn legal_oddities(&self) -> u8 {
        match (self.rank, self.sign) {
            (0, _) => 0,
            (1, Sign::Plus) => 0b1000_0010,
            (1, Sign::Minus) => 0b0010_1000,
            (2, Sign::Plus) => 0b0100_0101,
            (2, Sign::Minus) => 0b0101_0100,
            (rank, _) => 0b0101_0101 << (rank % 2),
        }
    }

    /// The Jordan condition.
    pub(crate) fn is_legal(&self, prime: &Prime) -> bool {
        match self.oddity {
            Some(oddity) => prime.is_two() && self.legal_oddities() >> (oddity % 8) & 1 == 1,
            None if self.rank == 0 => !self.sign.is_minus(),
            None => !prime.is_two() || self.rank.is_multiple_of(2),
        }
    }

    pub(crate) fn check(&self, prime: &Prime) -> Result<()> {
        let Self { exponent, rank, sign, oddity } = *self;
        let cause = match oddity {
            _ if self.is_legal(prime) => return Ok(()),
            Some(_) if !prime.is_two() => "an oddity is given at an odd prime".into(),
            _ if rank == 0 => "a constituent of rank 0 has sign + and no oddity".into(),
            None => format!("a type II constituent has odd rank {rank}"),
            Some(oddity) if usize::from(oddity) % 2 != rank % 2 => {
                format!("the oddity {oddity} and the rank {rank} differ in parity")
            }
            Some(oddity) => {
                let legal = (0..8).filter(|t| self.legal_oddities() >> t & 1 == 1);
                let legal = legal.map(|t| t.to_string()).collect::<Vec<_>>().join(" or ");
                let sign = if sign.is_minus() { '-' } else { '+' };
                format!(
                    "rank {rank} with sign {sign} cannot have oddity {oddity}: it needs oddity {legal}"
                )
            }
        };
        Err(GenError::JordanCondition { prime: prime.value().clone(), exponent, cause })
    }

    /// The orthogonal sum with a constituent of the same scale.
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.rank += other.rank;
        self.sign = self.sign * other.sign;
        if let Some(oddity) = other.oddity {
            self.oddity = Some((self.oddity.unwrap_or(0) + oddity) % 8);
        }
    }

    /// The standard blocks of a legal constituent: ones or hyperbolic planes, then the least
    /// entries that give the sign and the oddity.
    pub(crate) fn blocks(&self, prime: &Prime) -> impl Iterator<Item = Shape<u32>> + use<> {
        let (one, hyperbolic) = (Shape::Line(1), Shape::Plane([0, 1, 0]));
        let is_minus = self.sign.is_minus();
        let (filler, count, tail) = match self.oddity {
            Some(oddity) => (one, self.rank, self.last_units(oddity).map(|u| Some(Shape::Line(u)))),
            None if prime.is_two() => (
                hyperbolic,
                self.rank / 2,
                [None, None, is_minus.then_some(Shape::Plane([2, 1, 2]))],
            ),
            None => (
                one,
                self.rank,
                [None, None, is_minus.then(|| Shape::Line(prime.least_non_residue()))],
            ),
        };
        (0..count)
            .rev()
            .map(move |after| if after < 3 { tail[2 - after] } else { None }.unwrap_or(filler))
    }

    /// The last three entries of the diagonal form; leading ones stand in below rank 3.
    fn last_units(&self, oddity: u8) -> [u32; 3] {
        let triples =
            (0..64_u32).map(|digits| [4, 2, 0].map(|shift| (digits >> shift) % 4 * 2 + 1));
        let fits = |units: &[u32; 3]| {
            let trace = units.iter().sum::<u32>() as usize + self.rank + 5;
            let determinant = units.iter().product::<u32>() % 8;
            trace % 8 == usize::from(oddity) && Sign::of_odd(determinant as u8) == self.sign
        };
        triples.into_iter().find(fits).unwrap_or([1; 3])
    }
}
