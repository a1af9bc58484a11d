//! A walk to neighbours that have fewer and fewer short vectors.
//!
//! A vector v stays in the neighbour at a line x mod p if v·x ≡ 0. The products with any independent
//! vectors can be chosen freely, so as many short vectors as the rank can be lost at will. New ones
//! come in the other cosets, which are fewest if p is small.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::arith::{Prime, WordRing};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice::{Form, ReducedLattice, WordRows};
use crate::linalg::{Dense, ModularSpan, Triangle};
use crate::neighbour::Neighbour;
use crate::symbol::Genus;
use crate::{interrupt, reduce};

/// A walk ends after so many forms, since it may be stuck, or in the wrong spinor genus.
pub(super) const STEPS: u64 = 256;

/// The isotropic lines that one step chooses among.
const LINES: u32 = 32;

const MOST_VECTORS: usize = 1 << 12;
const LISTING_STEPS: u64 = 1 << 24;

const FAILED: GenError = GenError::Failed { task: "choosing a neighbour" };

pub(super) struct Descent<'a> {
    genus: &'a Genus,
    minimum: &'a Integer,
    /// The least prime that does not divide the determinant.
    prime: u32,
    field: WordRing,
    station: Station,
    has_moved: bool,
}

/// A lattice on the way, and the short vectors that are known of it.
struct Station {
    lattice: ReducedLattice,
    vectors: WordRows,
}

impl Station {
    fn at(form: Form, minimum: &Integer) -> Result<Self> {
        let mut lattice = ReducedLattice::of_positive(form)?;
        let vectors = lattice.some_vectors_below(minimum, MOST_VECTORS, LISTING_STEPS)?;
        Ok(Self { lattice, vectors })
    }
}

/// Each product of residues is below 2³², so the sum fits.
fn product(a: &[u64], b: &[u64], modulus: u32) -> u64 {
    let terms = a.iter().zip(b).map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32));
    terms.sum::<u64>() % u64::from(modulus)
}

impl<'a> Descent<'a> {
    /// For a form of a primitive positive genus.
    pub(super) fn from(genus: &'a Genus, form: &GramMatrix, minimum: &'a Integer) -> Result<Self> {
        let determinant = genus.determinant();
        // The level has too few bits to hold all primes below 2¹⁶.
        let prime = Prime::for_trial_division().find(|&p| !determinant.is_divisible_u(p));
        let prime = prime.ok_or(FAILED)?;
        let field = Prime::from_word(prime.into()).and_then(|p| WordRing::new(&p, 1));
        let (field, station) = (field.ok_or(FAILED)?, Station::at(Form::of(form), minimum)?);
        Ok(Self { genus, minimum, prime, field, station, has_moved: true })
    }

    /// The form, if it is new and has no short vector that is known.
    pub(super) fn take_bare_form(&mut self) -> Result<Option<GramMatrix>> {
        let is_bare = std::mem::take(&mut self.has_moved) && self.station.vectors.is_empty();
        is_bare.then(|| reduce::positive(self.station.lattice.form.to_gram(), None)).transpose()
    }

    /// Looks at one neighbour, and moves there unless it is much worse.
    pub(super) fn step(&mut self, rng: &mut ChaCha8Rng) -> Result<()> {
        let Some(line) = self.line(rng)? else { return Ok(()) };
        let form = &self.station.lattice.form;
        let form = Triangle::from_fn(form.rank(), |i, j| form.entry(i, j));
        for neighbour in Neighbour::all_at_line(self.genus, &form, self.prime, &line)? {
            let next = Station::at(Form::from(&neighbour.form(&form)), self.minimum)?;
            let (before, after) = (self.station.vectors.len(), next.vectors.len());
            // The chance of going uphill is a power of the ratio of the counts.
            if before == 0 || (0..4).all(|_| rng.random_range(0..after.max(1)) < before) {
                (self.station, self.has_moved) = (next, true);
            }
            if after == 0 {
                break;
            }
        }
        Ok(())
    }

    /// An isotropic line to which few short vectors are orthogonal.
    fn line(&self, rng: &mut ChaCha8Rng) -> Result<Option<Vec<u64>>> {
        let (form, prime) = (&self.station.lattice.form, self.prime);
        let (rank, modulus) = (form.rank(), if prime == 2 { 4 } else { prime });
        let gram = Dense::from_fn(rank, rank, |i, j| u64::from(form.entry(i, j).residue(modulus)));
        let image = |x: &[u64], modulus| gram.iter().map(|row| product(row, x, modulus)).collect();
        let residues = self.station.vectors.map(|&x| x.rem_euclid(prime.into()) as u64);
        let mut images: Vec<Vec<u64>> = residues.iter().map(|x| image(x, prime)).collect();
        images.shuffle(rng);
        let (dual, chosen) = self.dual_basis(&images)?;
        let (mut best, mut lines) = (None::<(usize, Vec<u64>)>, 0);
        for _ in 0..4 * LINES * modulus.min(64) {
            interrupt::tally(rank * (2 * rank + images.len()));
            // Now and then a chosen vector may stay, or there might be no isotropic line.
            let spared = rng.random_range(0..2 * chosen + 1);
            let least = |i| u64::from(i < chosen && i != spared);
            let values: Vec<u64> =
                (0..rank).map(|i| rng.random_range(least(i)..prime.into())).collect();
            let line: Vec<u64> = dual.iter().map(|row| product(row, &values, prime)).collect();
            if line.iter().all(|&x| x == 0) || product(&image(&line, modulus), &line, modulus) != 0
            {
                continue;
            }
            let staying = images.iter().filter(|image| product(image, &line, prime) == 0).count();
            best = best.filter(|(fewest, _)| *fewest <= staying).or(Some((staying, line)));
            lines += 1;
            if staying == 0 || lines == LINES {
                break;
            }
        }
        Ok(best.map(|(_, line)| line))
    }

    /// Takes a basis from the images and then the unit vectors. Returns the matrix that gives a line
    /// from its products with that basis, and the number of images in it.
    fn dual_basis(&self, images: &[Vec<u64>]) -> Result<(Dense<u64>, usize)> {
        let rank = self.station.lattice.rank();
        let mut span = ModularSpan::new(&self.field, rank);
        for image in images {
            if span.rank() < rank {
                span.insert(image)?;
            }
        }
        let (chosen, units) = (span.rank(), Dense::from_fn(rank, rank, |i, j| u64::from(i == j)));
        units.iter().try_for_each(|unit| span.insert(unit).map(drop))?;
        let rows = units.iter().map(|unit| span.solve(unit)).collect::<Option<Vec<_>>>();
        Ok((Dense::collect(rank, rows.ok_or(FAILED)?), chosen))
    }
}
