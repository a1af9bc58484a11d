//! All genera of a signature and determinant.

use rug::Integer;

use super::{Combinations, Constituent, Genus, LocalSymbol, RationalClass, Sign};
use crate::arith::{Prime, bits, factor};
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::{interrupt, limits};

/// Which genera [`Genus::all_with`] lists. The default lets all pass.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct GenusFilter {
    even: bool,
    max_level: Option<Integer>,
    primes: Vec<Prime>,
}

impl GenusFilter {
    /// Lets all genera pass.
    ///
    /// ```
    /// use qfgen::symbol::GenusFilter;
    /// use qfgen::Genus;
    ///
    /// // x² + 3y² and A₂.
    /// assert_eq!(Genus::all_with((2, 0), 3, &GenusFilter::new())?.count(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to list only the even genera.
    ///
    /// ```
    /// use qfgen::symbol::GenusFilter;
    /// use qfgen::Genus;
    ///
    /// let even = GenusFilter::new().even_only(true);
    /// assert_eq!(Genus::all_with((8, 0), 1, &even)?.count(), 1);
    /// assert_eq!(Genus::all_with((7, 0), 1, &even)?.count(), 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn even_only(self, even: bool) -> Self {
        Self { even, ..self }
    }

    /// Lists only the genera whose [level](Genus::level) is at most `bound`.
    ///
    /// ```
    /// use qfgen::symbol::GenusFilter;
    /// use qfgen::Genus;
    ///
    /// // Of x² + 4y² and 2x² + 2y², the second has level 2.
    /// let genera = Genus::all_with((2, 0), 4, &GenusFilter::new().max_level(2))?;
    /// assert!(genera.eq([Genus::of(&"[2 0; 0 2]".parse()?)?]));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn max_level(self, bound: impl Into<Integer>) -> Self {
        Self { max_level: Some(bound.into()), ..self }
    }

    /// Names prime factors of the determinant that would be hard to find.
    ///
    /// ```
    /// use qfgen::symbol::GenusFilter;
    /// use qfgen::{Genus, Prime};
    ///
    /// let [p, q] = [(1_u128 << 61) - 1, (1 << 31) - 1];
    /// let filter = GenusFilter::new().known_primes([Prime::new(p)?]);
    /// assert_eq!(Genus::all_with((1, 0), p * q, &filter)?.count(), 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn known_primes(self, primes: impl IntoIterator<Item = Prime>) -> Self {
        Self { primes: primes.into_iter().collect(), ..self }
    }
}

/// The lazy iterator of [`Genus::all`].
#[derive(Clone, Debug)]
pub struct Genera(Combinations<LocalSymbols>);

impl Iterator for Genera {
    type Item = Genus;

    fn next(&mut self) -> Option<Genus> {
        self.0.next()
    }
}

impl std::iter::FusedIterator for Genera {}

impl Genus {
    /// All genera of a signature and determinant, each once, in a fixed order. The determinant may
    /// carry its sign or not.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let symbols: Vec<_> = Genus::all((2, 0), 3)?.map(|genus| genus.to_string()).collect();
    /// assert_eq!(symbols, ["II_(2, 0) 3^-1", "I_(2, 0) 3^1"]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Singular`] for determinant 0, [`GenError::InvalidArgument`] for a negative one
    /// that the signature rules out, [`GenError::Unfactored`], [`GenError::ZeroRank`], or
    /// [`GenError::Limit`] if it has more than [`limits::LEVEL_BITS`] bits.
    pub fn all(signature: impl Into<Signature>, determinant: impl Into<Integer>) -> Result<Genera> {
        Self::all_with(signature, determinant, &GenusFilter::new())
    }

    /// Those of [`Genus::all`] that pass a filter, in the same order.
    ///
    /// ```
    /// use qfgen::Genus;
    /// use qfgen::symbol::GenusFilter;
    ///
    /// let two_elementary = GenusFilter::new().even_only(true).max_level(2);
    /// assert_eq!(Genus::all_with((1, 9), 16, &two_elementary)?.count(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Genus::all`].
    pub fn all_with(
        signature: impl Into<Signature>,
        determinant: impl Into<Integer>,
        filter: &GenusFilter,
    ) -> Result<Genera> {
        let (signature, determinant) = (signature.into(), determinant.into());
        limits::check_rank(signature.rank())?;
        limits::check(
            "the number of bits in the determinant",
            bits(&determinant),
            limits::LEVEL_BITS,
        )?;
        if determinant.is_zero() {
            return Err(GenError::Singular);
        }
        if determinant.is_negative() && !signature.has_negative_determinant() {
            let cause = format!("the signature {signature} has a positive determinant");
            return Err(GenError::invalid(cause));
        }
        let mut factors = factor(&determinant, &filter.primes)?;
        if determinant.is_odd() {
            factors.insert(0, (Prime::two(), 0));
        }
        let class = RationalClass::new(
            signature.has_negative_determinant(),
            factors.iter().map(|(p, k)| (p, *k)),
        );
        let choices = factors.into_iter().map(|(prime, exponent)| {
            let mut exponents = vec![0; signature.rank()];
            spread_evenly(&mut exponents, exponent);
            let (sign, even) = (class.sign_at(&prime), filter.even);
            let mut symbols = LocalSymbols { prime, sign, even, exponents, digits: Vec::new() };
            symbols.start_partition();
            symbols
        });
        Ok(Genera(Combinations::new(signature, choices.collect(), filter.max_level.clone())))
    }
}

/// The symbols at one prime with a given rank and determinant, by increasing level.
#[derive(Clone, Debug)]
struct LocalSymbols {
    prime: Prime,
    sign: Sign,
    even: bool,
    /// The exponent of the scale of each dimension, from the highest; empty at the end.
    exponents: Vec<u32>,
    /// An odometer: for each scale, its legal constituents and the index of the current one.
    digits: Vec<(Vec<Constituent>, usize)>,
}

fn spread_evenly(parts: &mut [u32], total: u32) {
    let count = parts.len() as u32;
    for (part, index) in parts.iter_mut().zip(0..) {
        *part = total / count + u32::from(index < total % count);
    }
}

impl LocalSymbols {
    fn start_partition(&mut self) {
        let options = |run: &[u32]| {
            let may_be_odd = self.prime.is_two() && !(self.even && run[0] == 0);
            let oddities = [None].into_iter().chain((0..8).map(Some).filter(|_| may_be_odd));
            let (exponent, rank) = (run[0], run.len());
            let all = oddities.flat_map(|oddity| {
                Sign::BOTH.map(|sign| Constituent { exponent, rank, sign, oddity })
            });
            (all.filter(|constituent| constituent.is_legal(&self.prime)).collect(), 0)
        };
        self.digits = self.exponents.chunk_by(|a, b| a == b).rev().map(options).collect();
    }

    /// Steps to the next partition in lexicographic order.
    fn next_partition(&mut self) {
        let parts = &mut self.exponents;
        let mut later = 0;
        for i in (0..parts.len()).rev() {
            if later > 0 && (i == 0 || parts[i] < parts[i - 1]) {
                parts[i] += 1;
                spread_evenly(&mut parts[i + 1..], later - 1);
                return self.start_partition();
            }
            later += parts[i];
        }
        parts.clear();
    }

    fn advance(&mut self) {
        for (options, index) in &mut self.digits {
            *index += 1;
            if *index < options.len() {
                return;
            }
            *index = 0;
        }
        self.next_partition();
    }
}

impl Iterator for LocalSymbols {
    type Item = LocalSymbol;

    fn next(&mut self) -> Option<LocalSymbol> {
        while !self.exponents.is_empty() {
            interrupt::tally(64);
            let current = self.digits.iter().map(|(options, index)| options.get(*index).copied());
            let Some(constituents) = current.collect::<Option<Vec<_>>>() else {
                self.next_partition();
                continue;
            };
            self.advance();
            if constituents.iter().map(|c| c.sign).product::<Sign>() == self.sign {
                // Of the equivalent 2-adic symbols, only the normal form counts.
                let symbol = LocalSymbol::from_legal(self.prime.clone(), constituents.clone());
                if symbol.constituents() == constituents {
                    return Some(symbol);
                }
            }
        }
        None
    }
}
