//! One random neighbour step: random primes, and a uniform isotropic line mod each.

use rand::{Rng, RngExt};
use rug::Integer;

use super::basis::{Neighbour, Pivots};
use crate::arith::{Crt, Prime, Ring, WordRing, root_mod_prime};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::Triangle;
use crate::support::CompactInt;
use crate::symbol::Genus;

/// A prime of this many bits and one more still fits a [`WordRing`].
const MOST_PRIME_BITS: u64 = 61;

/// Each try succeeds about half the time, so that only a broken generator uses them up.
const TRIES: u64 = 256;

const FAILED: GenError =
    GenError::Failed { task: "drawing a neighbour (is the generator random?)" };

/// The Gram matrix of a random neighbour at a modulus above 2^`bits`, in rank 2 or more.
pub(crate) fn random_neighbour<R: Rng + ?Sized>(
    genus: &Genus,
    form: &GramMatrix,
    bits: u64,
    rng: &mut R,
) -> Result<GramMatrix> {
    let form = form.to_compact();
    let (neighbour, _) = at_random_primes(genus, &form, bits, MOST_PRIME_BITS, rng)?;
    Ok(GramMatrix::from_compact(neighbour.form(&form)))
}

/// A random neighbour at a modulus above 2^`bits`, and its primes. They have about `prime_bits`
/// bits at most.
pub(crate) fn at_random_primes<R: Rng + ?Sized>(
    genus: &Genus,
    form: &Triangle<CompactInt>,
    bits: u64,
    prime_bits: u64,
    rng: &mut R,
) -> Result<(Neighbour, Vec<WordRing>)> {
    let (count, entries) = (bits.div_ceil(prime_bits), non_zero_entries(form));
    let (mut fields, mut lines, mut pivots) = (Vec::<WordRing>::new(), Vec::new(), None);
    for _ in 0..2 * count + TRIES {
        interrupt::tally(entries.len() + fields.len());
        let field = random_field(genus, bits.div_ceil(count), rng)?;
        let LineWithImage { x, image, pivots: own } =
            isotropic_line(&field, form.size(), &entries, rng).ok_or(FAILED)?;
        // All primes share the first one's pivots. They are large, so a misfit is very rare.
        let shared = *pivots.get_or_insert(own);
        let fits = x[shared.of_line] != 0 && image[shared.of_image] != 0;
        if fits && fields.iter().all(|other| other.modulus() != field.modulus()) {
            fields.push(field);
            lines.push(x);
        }
        if fields.len() as u64 == count {
            let crt = Crt::new(fields.iter().map(|field| field.modulus().into()).collect())?;
            let mut x = vec![Integer::new(); form.size()];
            for (index, line) in lines.into_iter().enumerate() {
                crt.accumulate(
                    index,
                    &line.into_iter().map(Integer::from).collect::<Vec<_>>(),
                    &mut x,
                );
            }
            let x: Vec<_> = x.into_iter().map(CompactInt::from).collect();
            return Ok((Neighbour::at(form, &crt.product().into(), &x, shared)?, fields));
        }
    }
    Err(FAILED)
}

/// A random neighbour at one prime that the form has neighbours at.
pub(crate) fn at_prime<R: Rng + ?Sized>(
    field: &WordRing,
    form: &Triangle<CompactInt>,
    rng: &mut R,
) -> Result<Neighbour> {
    let line = isotropic_line(field, form.size(), &non_zero_entries(form), rng).ok_or(FAILED)?;
    let x: Vec<_> = line.x.into_iter().map(|entry| CompactInt::Word(entry as i64)).collect();
    Neighbour::at(form, &CompactInt::Word(field.modulus() as i64), &x, line.pivots)
}

/// Whether the forms of a genus have neighbours at an odd prime. In rank 2 it must split.
fn has_neighbours(genus: &Genus, prime: &Prime) -> bool {
    genus.stored_at(prime).is_none()
        && (genus.rank() > 2 || (-genus.determinant_class().0).kronecker(prime.value()) == 1)
}

/// A uniform suitable prime between 2^`bits` and twice that, or a larger one if there are none.
pub(crate) fn random_field<R: Rng + ?Sized>(
    genus: &Genus,
    bits: u64,
    rng: &mut R,
) -> Result<WordRing> {
    let sizes = (bits..=MOST_PRIME_BITS).flat_map(|bits| (0..64 * bits).map(move |_| bits));
    let candidates = sizes.map(|bits| (rng.next_u64() | 1 << 63) >> (63 - bits) | 1);
    let mut primes = candidates.filter_map(Prime::from_word);
    primes
        .find(|prime| has_neighbours(genus, prime))
        .and_then(|p| WordRing::new(&p, 1))
        .ok_or(FAILED)
}

/// A vector x and its image Gx over a prime field.
struct LineWithImage {
    x: Vec<u64>,
    image: Vec<u64>,
    pivots: Pivots,
}

fn non_zero_entries(form: &Triangle<CompactInt>) -> Vec<(usize, usize, &CompactInt)> {
    form.entries().filter(|(_, _, entry)| **entry != CompactInt::ZERO).collect()
}

/// A uniform vector x ≠ 0 with Q(x) = 0 over a prime field: a random vector is moved along a fixed
/// direction until it meets the quadric.
fn isotropic_line<R: Rng + ?Sized>(
    field: &WordRing,
    rank: usize,
    entries: &[(usize, usize, &CompactInt)],
    rng: &mut R,
) -> Option<LineWithImage> {
    let residues = entries.iter().map(|&(i, j, entry)| (i, j, entry.in_ring(field)));
    let residues: Vec<_> = residues.filter(|&(_, _, residue)| residue != 0).collect();
    let apply = |x: &[u64]| {
        let mut image = vec![0; rank];
        for &(i, j, entry) in &residues {
            image[i] = field.add(&image[i], &field.mul(&entry, &x[j]));
            if i != j {
                image[j] = field.add(&image[j], &field.mul(&entry, &x[i]));
            }
        }
        image
    };
    let &(i, j, _) = residues.iter().find(|(i, j, _)| i == j).or(residues.first())?;
    let direction: Vec<u64> = (0..rank).map(|k| u64::from(k == i || k == j)).collect();
    let direction_image = apply(&direction);
    let norm = field.dot(&direction, &direction_image);
    (0..TRIES).find_map(|_| {
        let mut x: Vec<u64> = (0..rank).map(|_| rng.random_range(0..field.modulus())).collect();
        let mut image = apply(&x);
        let along = field.dot(&direction, &image);
        let square = field.mul(&along, &along);
        let discriminant = field.sub(&square, &field.mul(&norm, &field.dot(&x, &image)));
        // A tangent has one point where a secant has two, so it is kept half the time.
        let root = match (field.residue_symbol(&discriminant), rng.random::<bool>()) {
            (1, true) => root_mod_prime(field, &discriminant)?,
            (1, false) => field.neg(&root_mod_prime(field, &discriminant)?),
            (0, true) => 0,
            _ => return None,
        };
        let distance = field.div(&field.add(&along, &root), &norm)?;
        field.sub_multiple(&mut x, &distance, &direction);
        field.sub_multiple(&mut image, &distance, &direction_image);
        Some(LineWithImage { pivots: Pivots::find(&x, &image)?, x, image })
    })
}
