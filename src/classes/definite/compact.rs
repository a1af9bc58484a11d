//! A positive definite form that takes little memory, and its neighbours at small primes.

use std::hash::{DefaultHasher, Hash, Hasher};

use rand::Rng;
use rug::Integer;

use crate::arith::WordRing;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::lattice::Form;
use crate::linalg::Triangle;
use crate::neighbour::{Neighbour, SMALL_BITS, WordOrBig, at_prime};
use crate::support::CompactInt;
use crate::symbol::Genus;

#[derive(Debug)]
pub(super) enum CompactForm {
    /// The entries are within [`SMALL_BITS`].
    Small(Triangle<i32>),
    Large(GramMatrix),
}

/// Runs `$body` with `$entries` in the integers that neighbours are computed in.
macro_rules! with_entries {
    ($form:expr, |$entries:ident| $body:expr) => {
        match $form {
            CompactForm::Small(words) => {
                let $entries = &words.map(|&entry| i128::from(entry));
                $body
            }
            CompactForm::Large(form) => {
                let $entries = form.triangle();
                $body
            }
        }
    };
}

impl CompactForm {
    pub(super) fn of(form: &Form) -> Self {
        let is_small = |entry: CompactInt| {
            entry.to_word().is_some_and(|x| x.unsigned_abs() >> SMALL_BITS == 0)
        };
        match form.entries().all(is_small) {
            true => {
                Self::Small(Triangle::from_fn(form.rank(), |i, j| form.wrapped_row(i)[j] as i32))
            }
            false => Self::Large(form.to_gram()),
        }
    }

    /// The entries mod a small number, by rows.
    pub(super) fn residues(&self, modulus: u16) -> Vec<u16> {
        let residues = match self {
            Self::Small(words) => words.map(|entry| entry.rem_euclid(modulus.into()) as u16),
            Self::Large(form) => form.triangle().map(|entry| entry.mod_u(modulus.into()) as u16),
        };
        let rank = residues.size();
        (0..rank)
            .flat_map(|i| (0..rank).map(move |j| (i, j)))
            .map(|place| residues[place])
            .collect()
    }

    /// The neighbours in the genus at a line of the [`Quadric`](super::small_field::Quadric).
    pub(super) fn neighbours(&self, genus: &Genus, prime: u16, line: &[u16]) -> Result<Vec<Form>> {
        let line: Vec<u64> = line.iter().map(|&x| x.into()).collect();
        with_entries!(self, |entries| {
            let neighbours = Neighbour::all_at_line(genus, entries, prime.into(), &line)?;
            neighbours.iter().map(|neighbour| to_form(neighbour, entries)).collect()
        })
    }

    /// The neighbour at a uniform line.
    pub(super) fn random_neighbour(&self, field: &WordRing, rng: &mut impl Rng) -> Result<Form> {
        with_entries!(self, |entries| to_form(&at_prime(field, entries, rng)?, entries))
    }
}

fn to_form<T: WordOrBig + Into<Integer>>(
    neighbour: &Neighbour<T>,
    old: &Triangle<T>,
) -> Result<Form> {
    let entries = neighbour.form(old)?;
    let value =
        |entry: &T| entry.to_word().map_or_else(|| entry.clone().into().into(), CompactInt::Word);
    Ok(Form::from_fn(entries.size(), |i, j| value(&entries[(i, j)])))
}

/// What stands for a canonical Gram matrix in a table.
pub(super) fn fingerprint(canonical: &Form) -> [u64; 2] {
    [0_u8, 1].map(|salt| {
        let mut hasher = DefaultHasher::new();
        (salt, canonical).hash(&mut hasher);
        hasher.finish()
    })
}

/// A line has neighbours only if Q vanishes on it to this modulus.
pub(super) fn isotropy_modulus(prime: u16) -> u16 {
    if prime == 2 { 4 } else { prime }
}
