//! Siegel's average theta series of a definite genus, exactly.
//!
//! In rank n and determinant d, the mean number of vectors of norm m is
//! π^(n/2) · m^(n/2 − 1)/(Γ(n/2)·√d) times the densities of m at all primes, and half of that in
//! rank 2. With s = ⌊n/2⌋, the *good* primes, which do not divide 2d, give a divisor sum times
//! 1/L(s, χ) in even rank, and times L(s, χ)/ζ(2s) in odd rank. Here χ is the character of
//! (−1)ˢd in even rank, and of (−1)ˢdm in odd rank. The powers of π cancel, and each square root
//! cancels at its own prime.

use std::collections::HashMap;

use rug::{Integer, Rational};

use super::density::{self, NormClass};
use super::l_value::{Discriminant, LValues};
use crate::arith::Sieve;
use crate::arith::{Prime, bits, factor, power};
use crate::error::{GenError, Result};
use crate::limits;
use crate::support::Budget;
use crate::symbol::{Genus, LocalSymbol};

/// The coefficients of norm 0 to `terms` − 1.
pub(crate) fn theta_series(genus: &Genus, terms: usize) -> Result<Vec<Rational>> {
    let (genus, scale) = positive_primitive(genus)?;
    limits::check("the number of terms", terms as u64, limits::THETA_TERMS as u64)?;
    // A fraction is two integers.
    limits::check_integers(2 * terms, 0)?;
    let step = scale.to_usize().unwrap_or(usize::MAX);
    let values = primitive_series(&genus, terms.div_ceil(step))?;
    if step == 1 {
        return Ok(values);
    }
    limits::check_integers(2 * terms, 0)?;
    let mut series = vec![Rational::new(); terms];
    series.iter_mut().step_by(step).zip(values).for_each(|(slot, value)| *slot = value);
    Ok(series)
}

fn primitive_series(genus: &Genus, terms: usize) -> Result<Vec<Rational>> {
    if terms < 2 || genus.rank() == 1 {
        return Ok((0..terms).map(|norm| on_a_line(&norm.into())).collect());
    }
    limits::check_result_size(terms, coefficient_bits(genus, terms))?;
    let (mut formula, sieve) =
        (SiegelFormula::new(genus, Budget::for_theta())?, Sieve::below(terms));
    let norms = (1..terms).map(|norm| FactoredNorm::sieved(norm, &sieve));
    if genus.rank() % 2 == 1 {
        // Nearly all the time goes into L-values, so too many are refused before the first.
        norms.clone().try_for_each(|norm| formula.bad_part_and_discriminant(&norm).map(drop))?;
    }
    let mut series = Vec::with_capacity(terms);
    series.push(1.into());
    for norm in norms {
        let coefficient = formula.coefficient(&norm)?;
        let size = coefficient.numer().capacity() + coefficient.denom().capacity();
        limits::check_integers(1, size as u64 + 256)?;
        series.push(coefficient);
    }
    Ok(series)
}

/// One coefficient. The `known` primes help to factor the norm.
pub(crate) fn theta_coefficient(
    genus: &Genus,
    norm: &Integer,
    known: &[Prime],
) -> Result<Rational> {
    let (genus, scale) = positive_primitive(genus)?;
    density::check_norm(norm)?;
    if norm.is_negative() {
        return Err(GenError::invalid("a norm is |Q(x)|, and cannot be negative"));
    }
    if !norm.is_divisible(&scale) {
        return Ok(Rational::new());
    }
    let value = Integer::from(norm.div_exact_ref(&scale));
    if value.is_zero() || genus.rank() == 1 {
        return Ok(on_a_line(&value));
    }
    let mut formula = SiegelFormula::new(&genus, Budget::for_theta())?;
    if formula.bad_part(&value)?.is_none() {
        return Ok(Rational::new());
    }
    let bad_primes = genus.local_symbols().iter().map(LocalSymbol::prime);
    let factors = factor(&value, &bad_primes.chain(known).cloned().collect::<Vec<_>>())?;
    let factors = factors.into_iter().map(|(prime, exponent)| (prime.into(), exponent)).collect();
    formula.coefficient(&FactoredNorm { value, factors })
}

/// A definite genus as a primitive and positive one, with the ratio of their norms.
pub(super) fn positive_primitive(genus: &Genus) -> Result<(Genus, Integer)> {
    genus.signature().check_definite()?;
    genus.normalised().map(|(primitive, multiplier)| (primitive, multiplier.abs()))
}

/// The number of integers whose square is `norm`.
fn on_a_line(norm: &Integer) -> Rational {
    if norm.is_zero() { 1 } else { 2 * u8::from(norm.is_perfect_square()) }.into()
}

/// About the size of the last coefficient.
fn coefficient_bits(genus: &Genus, terms: usize) -> u64 {
    let primes: u64 = genus.local_symbols().iter().map(|local| bits(local.prime().value())).sum();
    let rank = genus.rank() as u64;
    rank * (primes + u64::from(terms.ilog2() + rank.ilog2())) + genus.determinant_bits() / 2
}

/// A positive number with its primes and their exponents.
pub(super) struct FactoredNorm {
    value: Integer,
    factors: Vec<(Integer, u32)>,
}

impl FactoredNorm {
    pub(super) fn sieved(norm: usize, sieve: &Sieve) -> Self {
        let factors = sieve.factors(norm).map(|(p, exponent)| (p.into(), exponent)).collect();
        Self { value: norm.into(), factors }
    }
}

/// Siegel's formula for a primitive positive genus of rank 2 or more, with what its norms share.
pub(super) struct SiegelFormula<'a> {
    genus: &'a Genus,
    /// The squarefree part of the determinant.
    squarefree: Integer,
    l_values: LValues,
    /// The factor that no norm changes.
    constant: Rational,
    /// The factors at the primes of 2d, by the place of the prime and the norm's class there.
    local_factors: HashMap<(usize, NormClass), Rational>,
    /// The constant times those factors, and their index by the norm's classes.
    bad_parts: Vec<Rational>,
    by_classes: HashMap<Vec<NormClass>, usize>,
    /// In even rank, the one discriminant.
    fixed: Option<Discriminant>,
    /// In odd rank, the L-values that are paid for, and those of them that are known.
    quotients: HashMap<Discriminant, Option<Rational>>,
    pub(super) budget: Budget,
}

impl<'a> SiegelFormula<'a> {
    pub(super) fn new(genus: &'a Genus, mut budget: Budget) -> Result<Self> {
        let (rank, s, squarefree) = (genus.rank(), genus.rank() / 2, genus.determinant_class().0);
        let fixed = (rank % 2 == 0).then(|| Discriminant::new(rank, &squarefree)).transpose()?;
        let count = if fixed.is_some() { s / 2 } else { s };
        budget.spend((count as u64).pow(3) / 16 + fixed.map_or(0, |fixed| fixed.steps(s)))?;
        let l_values = LValues::new(s, count);
        let constant = match fixed {
            // In rank 2 the factor ½ takes the place of 2^(1 − s).
            Some(discriminant) => l_values.quotient(discriminant).recip() >> (s - 1).max(1),
            None => l_values.plain[s - 1].clone().recip() << (s - 1),
        };
        let (local_factors, bad_parts, by_classes, quotients) = Default::default();
        Ok(Self {
            genus,
            squarefree,
            l_values,
            constant,
            local_factors,
            bad_parts,
            by_classes,
            fixed,
            quotients,
            budget,
        })
    }

    pub(super) fn coefficient(&mut self, norm: &FactoredNorm) -> Result<Rational> {
        let Some((bad_part, discriminant)) = self.bad_part_and_discriminant(norm)? else {
            return Ok(Rational::new());
        };
        self.budget.spend_on_fraction(bits(&norm.value) * self.genus.rank() as u64 / 2)?;
        let (locals, rank) = (self.genus.local_symbols(), self.genus.rank() as u32);
        let is_good = |p| locals.binary_search_by(|local| local.prime().value().cmp(p)).is_err();
        let good = norm.factors.iter().filter(|(p, _)| is_good(p));
        let sums = good.map(|(p, exponent)| divisor_sum(rank, p, *exponent, discriminant.at(p)));
        let sum = sums.reduce(|product, sum| product * sum).unwrap_or_else(|| 1.into());
        let mut coefficient = Rational::from(sum) * &self.bad_parts[bad_part];
        if let Some(quotient) = self.quotients.get_mut(&discriminant) {
            coefficient *= &*quotient.get_or_insert_with(|| self.l_values.quotient(discriminant));
        }
        Ok(coefficient)
    }

    /// The bad part and the discriminant of a norm that is represented. It pays for the L-value.
    fn bad_part_and_discriminant(
        &mut self,
        norm: &FactoredNorm,
    ) -> Result<Option<(usize, Discriminant)>> {
        let Some(bad_part) = self.bad_part(&norm.value)? else { return Ok(None) };
        if let Some(discriminant) = self.fixed {
            return Ok(Some((bad_part, discriminant)));
        }
        let mut squarefree = self.squarefree.clone();
        for (p, _) in norm.factors.iter().filter(|(_, exponent)| exponent % 2 == 1) {
            squarefree = if squarefree.is_divisible(p) { squarefree / p } else { squarefree * p };
        }
        let discriminant = Discriminant::new(self.genus.rank(), &squarefree)?;
        if !self.quotients.contains_key(&discriminant) {
            self.budget.spend(discriminant.steps(self.genus.rank() / 2))?;
            self.quotients.insert(discriminant, None);
        }
        Ok(Some((bad_part, discriminant)))
    }

    /// The index of the bad part of a norm, unless it is 0.
    fn bad_part(&mut self, norm: &Integer) -> Result<Option<usize>> {
        let locals = self.genus.local_symbols();
        let words = |local: &LocalSymbol| bits(local.prime().value()) / 64;
        self.budget.spend(locals.iter().map(|local| 30 + words(local)).sum::<u64>() + 60)?;
        let classes: Vec<_> =
            locals.iter().map(|local| NormClass::of(local.prime(), norm)).collect();
        let index = match self.by_classes.get(&classes) {
            Some(&index) => index,
            None => {
                let part = self.new_bad_part(norm, &classes)?;
                self.by_classes.insert(classes, self.bad_parts.len());
                self.bad_parts.push(part);
                self.bad_parts.len() - 1
            }
        };
        Ok((!self.bad_parts[index].is_zero()).then_some(index))
    }

    fn new_bad_part(&mut self, norm: &Integer, classes: &[NormClass]) -> Result<Rational> {
        let mut part = self.constant.clone();
        for (place, &class) in classes.iter().enumerate() {
            if !self.local_factors.contains_key(&(place, class)) {
                let factor = self.local_factor(&self.genus.local_symbols()[place], norm, class)?;
                self.local_factors.insert((place, class), factor);
            }
            self.budget.spend_on_fraction(bits(part.numer()).max(bits(part.denom())))?;
            part *= &self.local_factors[&(place, class)];
            if part.is_zero() {
                break;
            }
        }
        Ok(part)
    }

    /// The density at a prime of 2d, its Euler factors, and its share of the powers of m, d and the
    /// conductor. It is the same for all norms of a class.
    fn local_factor(
        &mut self,
        local: &LocalSymbol,
        norm: &Integer,
        class: NormClass,
    ) -> Result<Rational> {
        let density = density::of_class(local, class, &mut self.budget)?;
        if density.is_zero() {
            return Ok(density);
        }
        let (prime, rank) = (local.prime(), self.genus.rank() as i64);
        let s = rank / 2;
        let (character, conductor) = match self.fixed {
            Some(discriminant) => local_character(prime, &discriminant.value()),
            None => {
                let radicand = Integer::from(&self.squarefree * norm);
                local_character(prime, &if s % 2 == 0 { radicand } else { -radicand })
            }
        };
        let conductor = conductor * (2 * s - 1) * if rank % 2 == 0 { 1 } else { -1 };
        let doubled = (rank - 2) * i64::from(class.valuation) + conductor;
        let exponent = (doubled - i64::from(local.determinant_exponent())) / 2 + s;
        let size = (exponent.unsigned_abs() + rank as u64) * bits(prime.value());
        self.budget.spend_on_fraction(size)?;

        // The Euler factors are 1/(1 − χp⁻ˢ) in even rank, and (1 − χp⁻ˢ)/(1 − p⁻²ˢ) in odd.
        let (mut numerator, mut denominator) = density.into_numer_denom();
        let euler = prime.power(s as u32) - character;
        if rank % 2 == 0 {
            denominator *= euler;
        } else {
            numerator *= euler;
            denominator *= prime.power(2 * s as u32) - 1;
        }
        let side = if exponent < 0 { &mut denominator } else { &mut numerator };
        *side *= prime.power(exponent.unsigned_abs() as u32);
        Ok((numerator, denominator).into())
    }
}

/// χ(p) and the exponent of p in the conductor, for the character of the field of √`radicand`.
fn local_character(prime: &Prime, radicand: &Integer) -> (i32, i64) {
    let NormClass { valuation, unit } = NormClass::of(prime, radicand);
    match (prime.is_two(), valuation % 2, unit) {
        (false, 0, symbol) => (symbol, 0),
        (false, ..) => (0, 1),
        (true, 0, 1) => (1, 0),
        (true, 0, 5) => (-1, 0),
        (true, 0, _) => (0, 2),
        (true, ..) => (0, 3),
    }
}

/// The factor of a good prime p that divides the norm `exponent` times, where χ(p) is `character`.
fn divisor_sum(rank: u32, p: &Integer, exponent: u32, character: i32) -> Integer {
    let step = || power(p, rank / 2 - 1);
    if rank.is_multiple_of(2) {
        return geometric_sum(step(), character, exponent);
    }
    if exponent < 2 {
        return 1.into();
    }
    let sum = |degree| geometric_sum(power(p, rank - 2), 1, degree);
    sum(exponent / 2) - sum(exponent / 2 - 1) * step() * character
}

/// Σ xⁱyʲ over i + j = `degree`, for x ≥ 1 and y = ±1.
fn geometric_sum(x: Integer, y: i32, degree: u32) -> Integer {
    match degree {
        1 => x + y,
        _ if x == y => (degree + 1).into(),
        _ => (power(&x, degree + 1) - y.pow(degree + 1)) / (x - y),
    }
}
