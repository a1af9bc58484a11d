//! The mean number of short vectors, and the norm at which it first reaches 2.
//!
//! From rank 4 the product of the densities converges absolutely, so its first primes enclose each
//! coefficient between proved bounds, without an L-value. That mostly settles the norm. The exact
//! series settles ties, and the ranks below.

use std::f64::consts::TAU;

use rug::{Integer, Rational};

use super::density::{self, NormClass};
use super::theta::{FactoredNorm, SiegelFormula, positive_primitive};
use crate::arith::Float;
use crate::arith::Sieve;
use crate::arith::WideFloat;
use crate::arith::{Prime, bits};
use crate::error::{GenError, Result};
use crate::limits::{self, MINIMUM_NORM, MINIMUM_WORK};
use crate::support::Budget;
use crate::symbol::{Constituent, Genus, LocalSymbol};

/// The bounds on the primes in successive enclosures. They are even.
const PRIME_BOUNDS: [u64; 6] = [1 << 4, 1 << 7, 1 << 10, 1 << 13, 1 << 16, 1 << 18];

/// More than all rounding comes to: the limits allow fewer than 2²² errors of 2⁻⁵² to add up.
const ROUNDING: f64 = 1e-9;

pub(crate) fn minimum_bound(genus: &Genus) -> Result<Integer> {
    let (genus, scale) = positive_primitive(genus)?;
    Ok(if genus.rank() == 1 { scale } else { scale * primitive_bound(&genus)? })
}

fn primitive_bound(genus: &Genus) -> Result<u64> {
    let ball = unit_ball(genus);
    // A ball that holds so small a part of a vector by volume is not worth the search.
    if (ball * half_power(wide(MINIMUM_NORM), genus.rank())).clamped() < 1.0 / 256.0 {
        check_norm(u64::MAX)?;
    }
    if genus.rank() >= 4 {
        let mut budget = Budget::for_minimum(MINIMUM_WORK);
        for prime_bound in PRIME_BOUNDS {
            match by_enclosure(genus, ball, prime_bound, &mut budget) {
                Err(GenError::Limit { .. } | GenError::Unfactored { .. }) => break,
                Ok(None) => {}
                Ok(Some(norm)) => return Ok(norm),
                Err(error) => return Err(error),
            }
            // Neither method is known to be the quicker, so both get as many steps.
            match by_exact_series(genus, Budget::for_minimum(budget.spent())) {
                Err(GenError::Limit { .. } | GenError::Unfactored { .. }) => {}
                outcome => return outcome,
            }
        }
    }
    by_exact_series(genus, Budget::for_minimum(MINIMUM_WORK))
}

/// About the mean number of vectors x ≠ 0 with Q(x) < `norm`, in a primitive positive genus.
pub(crate) fn mean_count_below(genus: &Genus, norm: &Integer) -> f64 {
    /// Over more norms than this, the densities average out.
    const MOST_TERMS: u64 = 1 << 12;
    let (rank, ball) = (genus.rank(), unit_ball(genus));
    let by_densities = |terms: u64| -> Result<f64> {
        let mut budget = Budget::for_minimum(MINIMUM_WORK);
        let mut densities = Densities::up_to(genus, PRIME_BOUNDS[1], &mut budget)?;
        let sphere = ball * WideFloat::from_f64(rank as f64 / 2.0);
        (1..terms).try_fold(0.0, |sum, norm| {
            let product = densities.product(&norm.into(), &mut budget)?;
            let term = |product| (sphere * half_power(wide(norm), rank - 2) * product).clamped();
            Ok(sum + product.map_or(0.0, term))
        })
    };
    match norm.to_u64() {
        _ if *norm <= 1 => Some(0.0),
        Some(terms @ ..=MOST_TERMS) if rank > 1 => by_densities(terms).ok(),
        _ => None,
    }
    .unwrap_or_else(|| (ball * half_power(WideFloat::of(norm), rank)).clamped())
}

fn check_norm(norm: u64) -> Result<()> {
    limits::check("the estimated bound on the minimum, over the scale,", norm, MINIMUM_NORM)
}

fn by_exact_series(genus: &Genus, budget: Budget) -> Result<u64> {
    let (mut formula, mut sieve) = (SiegelFormula::new(genus, budget)?, Sieve::below(0));
    let (mut norm, mut sum) = (0_usize, Rational::new());
    while sum < 2 {
        norm += 1;
        check_norm(norm as u64)?;
        if norm.is_power_of_two() {
            sieve = Sieve::below(2 * norm);
        }
        let coefficient = formula.coefficient(&FactoredNorm::sieved(norm, &sieve))?;
        if !coefficient.is_zero() {
            formula.budget.spend_on_fraction(bits(sum.denom()))?;
            sum += coefficient;
        }
    }
    Ok(norm as u64)
}

/// `None` if the primes up to the bound, with those of the determinant, leave the norm in doubt.
fn by_enclosure(
    genus: &Genus,
    ball: WideFloat,
    prime_bound: u64,
    budget: &mut Budget,
) -> Result<Option<u64>> {
    let (rank, mut densities) = (genus.rank(), Densities::up_to(genus, prime_bound, budget)?);
    let sphere = ball * WideFloat::from_f64(rank as f64 / 2.0);
    let largest_term =
        WideFloat::from_f64(1.0 / prime_bound as f64).pow(rank as u32 / 2 - 1).clamped();
    let (mut norm, mut low, mut high) = (0, 0.0, 0.0);
    while high * (1.0 + ROUNDING) < 2.0 {
        norm += 1;
        check_norm(norm)?;
        let Some(product) = densities.product(&norm.into(), budget)? else { continue };
        let estimate = (sphere * half_power(wide(norm), rank - 2) * product).clamped();
        // With s = ⌊n/2⌋, the density at a later prime is within p⁻ˢ of 1, and these add up to less
        // than ½P^(1 − s). At the few that divide the norm, it is within 2P^(1 − s) of 1.
        let least_share = 1.0 - largest_term * (0.5 + 2.0 * f64::from(norm.ilog(prime_bound)));
        (low, high) = (low + estimate * least_share, high + estimate / least_share);
    }
    Ok((low * (1.0 - ROUNDING) >= 2.0).then_some(norm))
}

/// The volume of the ball of norm 1, over the covolume of a lattice.
pub(super) fn unit_ball(genus: &Genus) -> WideFloat {
    let rank = genus.rank();
    let steps = (2..=rank).rev().step_by(2).map(|n| WideFloat::from_f64(TAU / n as f64));
    let volume =
        steps.fold(WideFloat::from_f64(1.0 + (rank % 2) as f64), |volume, step| volume * step);
    genus.local_symbols().iter().fold(volume, |volume, local| {
        volume / WideFloat::of(local.prime().value()).pow(local.determinant_exponent()).sqrt()
    })
}

fn wide(norm: u64) -> WideFloat {
    WideFloat::from_f64(norm as f64)
}

pub(super) fn half_power(norm: WideFloat, exponent: usize) -> WideFloat {
    norm.pow(exponent as u32).sqrt()
}

/// The densities at some primes. Each is rounded from its exact value, once for each class.
struct Densities(Vec<(LocalSymbol, Vec<Density>)>);

#[derive(Clone, Copy)]
enum Density {
    Unknown,
    Zero,
    Positive(WideFloat),
}

impl Densities {
    fn up_to(genus: &Genus, prime_bound: u64, budget: &mut Budget) -> Result<Self> {
        let (mut locals, determinant) = (genus.local_symbols().to_vec(), genus.determinant_class());
        let primes = Prime::odd_words().take_while(|prime| *prime.value() < prime_bound);
        for prime in primes.filter(|prime| genus.stored_at(prime).is_none()) {
            budget.spend(200 + bits(&determinant.0) / 64)?;
            let unimodular = Constituent::new(0, genus.rank(), determinant.sign_at(&prime));
            locals.push(LocalSymbol::new(prime, [unimodular])?);
        }
        Ok(Self(locals.into_iter().map(|local| (local, Vec::new())).collect()))
    }

    /// The product of the densities of a norm, unless it is 0.
    fn product(&mut self, norm: &Integer, budget: &mut Budget) -> Result<Option<WideFloat>> {
        let mut product = WideFloat::from_f64(1.0);
        for (local, known) in &mut self.0 {
            budget.spend(20 + bits(local.prime().value()) / 64)?;
            let class = NormClass::of(local.prime(), norm);
            known.resize(known.len().max(class.index() + 1), Density::Unknown);
            let slot = &mut known[class.index()];
            if let Density::Unknown = slot {
                *slot = match density::of_class(local, class, budget)? {
                    exact if exact.is_zero() => Density::Zero,
                    exact => Density::Positive(
                        WideFloat::of(exact.numer()) / WideFloat::of(exact.denom()),
                    ),
                };
            }
            let Density::Positive(density) = *slot else { return Ok(None) };
            product = product * density;
        }
        Ok(Some(product))
    }
}
