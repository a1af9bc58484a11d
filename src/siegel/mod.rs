//! Siegel's formulas: the mass, local densities and the average theta series.
//!
//! The mass is in the form of Conway and Sloane, *Low-dimensional lattices IV: the mass formula*: a
//! standard mass, corrected at each prime that divides 2·det.

mod bernoulli;
mod class_number;
mod costs;
mod density;
mod l_value;
mod local;
mod minimum;
mod packing;
mod theta;

use rug::{Integer, Rational};

pub(crate) use self::density::local_density;
use self::l_value::{Discriminant, LValues};
use self::local::LocalFactor;
pub(crate) use self::minimum::{mean_count_below, minimum_bound};
pub(crate) use self::packing::bound_against;
pub(crate) use self::theta::{theta_coefficient, theta_series};
use crate::arith::{power, product};
use crate::error::Result;
use crate::limits;
use crate::symbol::Genus;

pub(crate) fn mass(genus: &Genus) -> Result<Rational> {
    genus.signature().check_definite()?;
    let rank = genus.rank();
    if rank == 1 {
        return Ok((1, 2).into());
    }
    let discriminant = || Discriminant::new(rank, &genus.determinant_class().0.abs());
    let discriminant = rank.is_multiple_of(2).then(discriminant).transpose()?;
    let mut locals: Vec<_> = genus.local_symbols().iter().map(LocalFactor::of).collect();
    if let Some(discriminant) = discriminant {
        locals.iter_mut().for_each(|local| local.twist(rank / 2, &discriminant.value()));
    }
    let size = locals.iter().map(LocalFactor::size_in_bits).fold(0, u64::saturating_add);
    limits::check("the number of bits in the local factors of a mass", size, limits::MASS_BITS)?;

    let l_values = LValues::new(rank / 2, (rank - 1) / 2);
    let twisted = discriminant.map(|discriminant| l_values.quotient(discriminant));
    let mut powers = vec![(Integer::from(2), 1)];
    if twisted.is_some() {
        powers.push((2.into(), rank as i64 / 2 - 1));
    }
    let quotients = l_values.plain.into_iter().chain(twisted);
    for (numerator, denominator) in quotients.map(Rational::into_numer_denom) {
        powers.extend([(numerator, 1), (denominator, -1)]);
    }
    powers.extend(locals.iter().flat_map(LocalFactor::powers));
    Ok(multiply_out(&powers))
}

fn multiply_out(powers: &[(Integer, i64)]) -> Rational {
    let part = |sign: i64| {
        let chosen = powers.iter().filter(|(_, exponent)| exponent.signum() == sign);
        // The limit on the size of a mass keeps the exponents within 32 bits.
        product(chosen.map(|(base, exponent)| power(base, exponent.unsigned_abs() as u32)))
    };
    Rational::from((part(1), part(-1)))
}
