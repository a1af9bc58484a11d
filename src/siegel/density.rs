//! Local densities, in closed form from the symbol.
//!
//! The density of m at p is the limit of p^(−k(n − 1)) times the number of x mod pᵏ with Q(x) ≡ m.
//! By Fourier inversion it is 1 plus a *layer* for each k ≥ 1: the sum, over the units a mod pᵏ, of
//! the mean of exp(2πi·a(Q(x) − m)/pᵏ). That mean is a product of one Gauss sum for each
//! constituent. A layer comes to at most two signed powers of p, and to 0 once k passes the
//! valuation of m by more than 1, or by more than 3 at 2.

use rug::{Integer, Rational};

use crate::arith::{Prime, bits, word};
use crate::error::{GenError, Result};
use crate::limits;
use crate::support::Budget;
use crate::symbol::{Constituent, LocalSymbol};

/// A p-adic integer up to squares of units, which is all that its density depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NormClass {
    pub(super) valuation: u32,
    /// The Legendre symbol of the unit part, or at 2 its residue mod 8.
    pub(super) unit: i32,
}

impl NormClass {
    const ZERO: Self = Self { valuation: u32::MAX, unit: 0 };

    /// The class of a number other than 0.
    pub(super) fn of(prime: &Prime, number: &Integer) -> Self {
        if let Some((p, number)) = prime.value().to_u64().zip(number.to_u64()) {
            return Self::of_word(p, number);
        }
        let (unit, valuation) = prime.split(number);
        let unit = if prime.is_two() { unit.mod_u(8) as i32 } else { unit.jacobi(prime.value()) };
        Self { valuation, unit }
    }

    fn of_word(p: u64, mut number: u64) -> Self {
        let mut valuation = 0;
        while number.is_multiple_of(p) {
            (number, valuation) = (number / p, valuation + 1);
        }
        Self { valuation, unit: if p == 2 { (number % 8) as i32 } else { word::jacobi(number, p) } }
    }

    /// A small number that tells the classes at one prime apart.
    pub(super) fn index(self) -> usize {
        4 * self.valuation as usize + self.unit.rem_euclid(8) as usize / 2
    }
}

/// The density of any number.
pub(crate) fn local_density(symbol: &LocalSymbol, number: &Integer) -> Result<Rational> {
    check_norm(number)?;
    let budget = &mut Budget::for_theta();
    if !number.is_zero() {
        return of_class(symbol, NormClass::of(symbol.prime(), number), budget);
    }
    if symbol.rank() < 3 {
        return Err(GenError::invalid(
            "0 has no local density below rank 3: the limit does not exist",
        ));
    }
    // Past the highest scale, each pair of layers is p^(2 − n) times the pair before it.
    let depth = symbol.level_exponent() + 1;
    let head = sum_of_layers(symbol, NormClass::ZERO, depth, budget)?;
    let pair = sum_of_layers(symbol, NormClass::ZERO, depth + 2, budget)? - &head;
    let ratio = symbol.prime().power(symbol.rank() as u32 - 2);
    Ok(head + pair * &ratio / (ratio - 1))
}

pub(super) fn check_norm(number: &Integer) -> Result<()> {
    limits::check("the number of bits in a norm", bits(number), limits::MODULUS_BITS)
}

pub(super) fn of_class(
    symbol: &LocalSymbol,
    class: NormClass,
    budget: &mut Budget,
) -> Result<Rational> {
    sum_of_layers(symbol, class, class.valuation + symbol.prime().square_digits(), budget)
}

/// A multiple of a power of p.
#[derive(Clone, Copy)]
struct PowerMultiple {
    multiple: i32,
    exponent: i64,
}

/// 1 plus the layers up to `depth`.
fn sum_of_layers(
    symbol: &LocalSymbol,
    class: NormClass,
    depth: u32,
    budget: &mut Budget,
) -> Result<Rational> {
    let prime = symbol.prime();
    let mut terms = Vec::with_capacity(2 * depth as usize + 1);
    terms.push(PowerMultiple { multiple: 1, exponent: 0 });
    let mut sums = GaussSums::new(symbol);
    for _ in 0..depth {
        sums.deepen();
        if prime.is_two() {
            terms.extend(sums.dyadic_layer(class));
        } else {
            terms.extend(sums.odd_layer(class, prime));
        }
    }
    terms.retain(|term| term.multiple != 0);
    terms.sort_unstable_by_key(|term| term.exponent);
    let (lowest, highest) = (terms[0].exponent, terms[terms.len() - 1].exponent);
    budget.spend(200 + 50 * u64::from(depth))?;
    budget.spend_on_fraction(highest.abs_diff(lowest) * bits(prime.value()))?;
    Ok((add_up(&terms, prime), prime.power(lowest.unsigned_abs() as u32)).into())
}

/// The sum of sorted terms over the lowest power among them, by halves to keep the time near linear.
fn add_up(terms: &[PowerMultiple], prime: &Prime) -> Integer {
    let (lowest, highest) = (terms[0].exponent, terms[terms.len() - 1].exponent);
    // Powers of at most 96 bits leave room for all the terms that the limits allow.
    if highest.abs_diff(lowest) * bits(prime.value()) <= 96 {
        let p = prime.value().to_i128_wrapping();
        let value = |term: &PowerMultiple| {
            i128::from(term.multiple) * p.pow((term.exponent - lowest) as u32)
        };
        return terms.iter().map(value).sum::<i128>().into();
    }
    let (low, high) = terms.split_at(terms.len() / 2);
    prime.power((high[0].exponent - low[0].exponent) as u32) * add_up(high, prime)
        + add_up(low, prime)
}

/// The product of the Gauss sums of all constituents at the modulus pᵏ, as k grows.
///
/// A constituent of scale pᵉ has the depth k − e, or k − e − 1 at 2. It counts once that is positive.
struct GaussSums<'a> {
    k: i64,
    /// The exponent of the scales that have depth 0.
    surface: i64,
    waiting: &'a [Constituent],
    /// The sum of rank times depth. The product has the size p^(−weight/2).
    weight: i64,
    /// The rank and the sign of the constituents at an odd depth, and of those at an even one.
    odd: (i64, i32),
    even: (i64, i32),
    oddity: i32,
}

impl<'a> GaussSums<'a> {
    fn new(symbol: &'a LocalSymbol) -> Self {
        let (surface, waiting) = (-i64::from(symbol.prime().is_two()), symbol.constituents());
        Self { k: 0, surface, waiting, weight: 0, odd: (0, 1), even: (0, 1), oddity: 0 }
    }

    fn at_surface(&self) -> Option<Constituent> {
        self.waiting.first().copied().filter(|next| i64::from(next.exponent) == self.surface)
    }

    fn deepen(&mut self) {
        if let Some(Constituent { rank, sign, oddity, .. }) = self.at_surface() {
            self.even = (self.even.0 + rank as i64, self.even.1 * i32::from(sign));
            self.oddity += i32::from(oddity.unwrap_or(0));
            self.waiting = &self.waiting[1..];
        }
        (self.k, self.surface) = (self.k + 1, self.surface + 1);
        (self.odd, self.even) = (self.even, self.odd);
        self.weight += self.odd.0 + self.even.0;
    }

    /// Ramanujan's sum if the weight is even, and a Gauss sum if it is odd.
    fn odd_layer(&self, class: NormClass, prime: &Prime) -> [PowerMultiple; 2] {
        let (rank, sign) = self.odd;
        let is_flipped = prime.value().mod_u(4) == 3 && rank % 4 >= 2;
        let sign = if is_flipped { -sign } else { sign };
        let [high, low] = match (rank % 2, self.k <= i64::from(class.valuation)) {
            (0, true) => [sign, -sign],
            (0, false) => [0, -sign],
            (_, true) => [0, 0],
            (_, false) => [0, sign * class.unit],
        };
        let exponent = self.k - self.weight / 2;
        [
            PowerMultiple { multiple: high, exponent },
            PowerMultiple { multiple: low, exponent: exponent - 1 },
        ]
    }

    /// The sum over the odd a of (2/a)^weight times an eighth root of unity to the power a.
    fn dyadic_layer(&self, class: NormClass) -> Option<PowerMultiple> {
        if self.at_surface().is_some_and(|constituent| constituent.is_odd()) {
            return None;
        }
        let eighths = class.unit << (i64::from(class.valuation) + 3 - self.k).min(3);
        let multiple = match (self.weight % 2, (self.oddity - eighths).rem_euclid(8)) {
            (0, 0) | (1, 1 | 7) => self.odd.1,
            (0, 4) | (1, 3 | 5) => -self.odd.1,
            _ => return None,
        };
        Some(PowerMultiple { multiple, exponent: self.k - 1 - (self.weight + 1) / 2 })
    }
}
