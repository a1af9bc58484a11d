//! The genus of a named sum, from the symbols of its summands. No matrix is made.

use std::collections::BTreeMap;

use rug::Integer;

use super::draft::{Subscript, SymbolDraft, WrittenConstituent};
use super::{complete, primes};
use crate::arith::{Prime, factor};
use crate::error::{GenError, Result};
use crate::limits;
use crate::symbol::{Genus, Parity, Sign};
use crate::text::names::{Name, NamedSum, Summand};

pub(super) fn genus(sum: &NamedSum) -> Result<Genus> {
    let mut counts: BTreeMap<&Summand, usize> = BTreeMap::new();
    sum.summands().iter().for_each(|summand| *counts.entry(summand).or_default() += 1);
    // Each scale divides the level, so this is refused before any of them is factored.
    counts.keys().try_fold(Integer::from(1), |common, summand| {
        let common = common.lcm(&summand.scale);
        limits::check_level_bits(crate::arith::bits(&common)).map(|()| common)
    })?;
    let mut genera = Vec::with_capacity(sum.summands().len());
    for (Summand { name, scale }, count) in counts {
        genera.extend(std::iter::repeat_n(of_name(*name)?.rescale(scale)?, count));
    }
    direct_sum(&genera)
}

/// In halves, so that few sums involve many primes.
fn direct_sum(genera: &[Genus]) -> Result<Genus> {
    match genera {
        [] => Err(GenError::ZeroRank),
        [only] => Ok(only.clone()),
        _ => {
            let (left, right) = genera.split_at(genera.len() / 2);
            direct_sum(left)?.direct_sum(&direct_sum(right)?)
        }
    }
}

/// Writes down the constituents of scale above 1, which decide the rest.
fn of_name(name: Name) -> Result<Genus> {
    let (rank, two) = (name.rank(), Prime::two());
    let plane = |sign, subscript| WrittenConstituent::new(2.into(), 2, Some(sign), subscript);
    let factors = match name {
        // At a prime that divides n + 1, A_n is the sum of A_(n−1) and ⟨n(n + 1)⟩.
        Name::A(n) => {
            let primes = factor(&(n + 1).into(), &[])?;
            primes.iter().map(|(prime, _)| line(prime, n * (n + 1))).collect()
        }
        Name::D(n) => vec![match n % 8 {
            0 => plane(Sign::Plus, Subscript::Type(Parity::Even)),
            4 => plane(Sign::Minus, Subscript::Type(Parity::Even)),
            oddity @ (2 | 6) => plane(Sign::Plus, Subscript::Oddity(oddity as u8)),
            _ => line(&two, 4 * n),
        }],
        Name::E(6) => vec![line(&Prime::new(3)?, 12)],
        Name::E(7) => vec![line(&two, 6)],
        Name::E(_) | Name::U | Name::Z => Vec::new(),
    };
    let signature = if name == Name::U { (1, 1) } else { (rank, 0) };
    let parity = if name == Name::Z { Parity::Odd } else { Parity::Even };
    let draft = SymbolDraft { factors, ..SymbolDraft::new(signature.into(), Some(parity)) };
    complete::genus(&draft, &primes::sort_by_prime(&draft)?)
}

/// The constituent ⟨norm⟩ at a prime.
fn line(prime: &Prime, norm: usize) -> WrittenConstituent {
    let (unit, exponent) = prime.split(&norm.into());
    let oddity = Subscript::Oddity(unit.mod_u(8) as u8);
    let subscript = if prime.is_two() { oddity } else { Subscript::Absent };
    WrittenConstituent::new(prime.power(exponent), 1, Some(Sign::of(&unit, prime)), subscript)
}
