//! A positive definite form that takes little memory, and its neighbours at small primes.

use std::hash::{DefaultHasher, Hash, Hasher};

use rand::Rng;

use crate::arith::WordRing;
use crate::error::Result;
use crate::lattice::Form;
use crate::linalg::{Dense, Triangle};
use crate::neighbour::{Neighbour, at_prime};
use crate::support::CompactInt;
use crate::symbol::Genus;

/// A list keeps one for each class. In rank 28, short entries save 4.9 kB of about 11.
#[derive(Debug)]
pub(super) enum CompactForm {
    Small(Triangle<i32>),
    Large(Triangle<CompactInt>),
}

impl CompactForm {
    pub(super) fn of(form: &Form) -> Self {
        let entries = Triangle::from_fn(form.rank(), |i, j| form.entry(i, j));
        let is_small = |x: &CompactInt| x.to_word().is_some_and(|x| i32::try_from(x).is_ok());
        match entries.values().iter().all(is_small) {
            true => Self::Small(entries.map(|x| x.wrapped() as i32)),
            false => Self::Large(entries),
        }
    }

    fn entries(&self) -> Triangle<CompactInt> {
        match self {
            Self::Small(words) => words.map(|&x| CompactInt::Word(x.into())),
            Self::Large(entries) => entries.clone(),
        }
    }

    /// The entries mod a small number.
    pub(super) fn residues(&self, modulus: u16) -> Dense<u16> {
        let residues = self.entries().map(|x| x.residue(modulus.into()) as u16);
        Dense::from_fn(residues.size(), residues.size(), |i, j| residues[(i, j)])
    }

    /// The neighbours in the genus at an isotropic line mod a prime.
    pub(super) fn neighbours(&self, genus: &Genus, prime: u32, line: &[u64]) -> Result<Vec<Form>> {
        let old = self.entries();
        let neighbours = Neighbour::all_at_line(genus, &old, prime, line)?;
        Ok(neighbours.iter().map(|neighbour| Form::from(&neighbour.form(&old))).collect())
    }

    /// The neighbour at a uniform line.
    pub(super) fn random_neighbour(&self, field: &WordRing, rng: &mut impl Rng) -> Result<Form> {
        let old = self.entries();
        Ok(Form::from(&at_prime(field, &old, rng)?.form(&old)))
    }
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
