//! The Smith-Minkowski-Siegel mass, in the form of Conway and Sloane, *Low-dimensional lattices IV:
//! the mass formula*: a standard mass, corrected at each prime that divides 2·det.

mod bernoulli;
mod local;

use rug::{Integer, Rational};

use self::bernoulli::Character;
use self::local::LocalFactor;
use crate::arith::{power, product};
use crate::error::Result;
use crate::limits;
use crate::symbol::Genus;

pub(crate) fn of(genus: &Genus) -> Result<Rational> {
    genus.signature().check_definite()?;
    let rank = genus.rank();
    if rank == 1 {
        return Ok((1, 2).into());
    }
    let discriminant = rank.is_multiple_of(2).then(|| discriminant(genus)).transpose()?;
    let mut locals: Vec<_> = genus.local_symbols().iter().map(LocalFactor::of).collect();
    if let Some(discriminant) = discriminant {
        locals.iter_mut().for_each(|local| local.twist(rank / 2, &discriminant.into()));
    }
    let size = locals.iter().map(LocalFactor::size_in_bits).fold(0, u64::saturating_add);
    limits::check("the number of bits in the local factors of a mass", size, limits::MASS_BITS)?;

    let mut quotients = bernoulli::quotients((rank - 1) / 2);
    let mut powers = vec![(Integer::from(2), 1)];
    if let Some(discriminant) = discriminant {
        let primes = genus.local_symbols()[1..].iter().filter_map(|l| l.prime().value().to_i64());
        let ramified = primes.filter(|p| discriminant % p == 0).map(|p| p as usize);
        quotients.push(Character::new(discriminant, ramified).quotient(rank / 2, &quotients));
        powers.push((2.into(), rank as i64 / 2 - 1));
    }
    for (numerator, denominator) in quotients.into_iter().map(Rational::into_numer_denom) {
        powers.extend([(numerator, 1), (denominator, -1)]);
    }
    powers.extend(locals.iter().flat_map(LocalFactor::powers));
    Ok(multiply_out(&powers))
}

/// The discriminant of the field of √((−1)ˢ·det) in rank 2s, unless its L-value is too much work.
fn discriminant(genus: &Genus) -> Result<i64> {
    let size = genus.determinant_class().0;
    let squarefree = if genus.rank().is_multiple_of(4) { size } else { -size };
    let discriminant = if squarefree.mod_u(4) == 1 { squarefree } else { squarefree * 4 };
    let work = (Integer::from(discriminant.abs_ref()) * genus.rank()).to_u64().unwrap_or(u64::MAX);
    limits::check("the rank times the conductor of the L-value", work, limits::MASS_WORK)?;
    Ok(discriminant.to_i64_wrapping())
}

fn multiply_out(powers: &[(Integer, i64)]) -> Rational {
    let part = |sign: i64| {
        let chosen = powers.iter().filter(|(_, exponent)| exponent.signum() == sign);
        // The limit on the size of a mass keeps the exponents within 32 bits.
        product(chosen.map(|(base, exponent)| power(base, exponent.unsigned_abs() as u32)))
    };
    Rational::from((part(1), part(-1)))
}
