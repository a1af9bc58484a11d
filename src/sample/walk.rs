//! A chain of neighbour steps with reduction between them.
//!
//! The length of the steps depends on the genus alone. Were it to follow the form, it would bias
//! the walk.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::arith::{Float, WordRing};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::Triangle;
use crate::neighbour::{Neighbour, at_prime, random_field};
use crate::reduce::{self, Effort, GramSchmidt, WORD_BITS, reduce_words};
use crate::support::CompactInt;
use crate::symbol::Genus;

/// With longer entries or primes, a step would soon leave the words.
pub(super) const SMALL_BITS: u64 = 24;

/// Shorter steps than this are not worth keeping a form in words for.
const LEAST_WORD_STEP: u64 = 10;

/// Gram-Schmidt data is found afresh after this many steps, before rounding errors add up.
const STEPS_BETWEEN_REFRESHES: u32 = 16;

/// A form on the way. It stays in words while it can, or a draw takes 1.3 to 1.5 times as long.
enum CurrentForm {
    Words(Triangle<i64>),
    Big(GramMatrix),
    /// With the Gram-Schmidt data that the last steps have carried along, and their number.
    Tracked(GramMatrix, GramSchmidt, u32),
}

impl CurrentForm {
    fn of(form: GramMatrix, genus: &Genus) -> Self {
        let words = form.to_words(SMALL_BITS).filter(|_| word_step(genus).is_some());
        words.map_or(Self::Big(form), Self::Words)
    }
}

/// The reduced form at the end of a walk through `bits` bits of primes, in rank 2 or more.
pub(super) fn reduced<R: Rng + ?Sized>(
    genus: &Genus,
    start: GramMatrix,
    bits: u64,
    rng: &mut R,
) -> Result<GramMatrix> {
    let steps = bits.div_ceil(word_step(genus).unwrap_or(GramSchmidt::step_bits(genus.rank()) / 2));
    through(genus, start, steps as usize, rng, |_, rng| {
        random_field(genus, bits.div_ceil(steps), rng)
    })
}

/// The reduced form at the end of some steps, each at the prime of `field(its number)`.
pub(super) fn through<R: Rng + ?Sized>(
    genus: &Genus,
    start: GramMatrix,
    steps: usize,
    rng: &mut R,
    field: impl Fn(usize, &mut R) -> Result<WordRing>,
) -> Result<GramMatrix> {
    let mut stage = CurrentForm::of(start, genus);
    for index in 0..steps {
        interrupt::checkpoint();
        let effort = if index + 1 == steps { Effort::Full } else { Effort::Rough };
        stage = step(genus, stage, &field(index, rng)?, effort, rng)?;
    }
    match stage {
        CurrentForm::Words(words) => Ok(GramMatrix::from_words(&words)),
        // The promise about a definite form is exact, and carried data is not.
        CurrentForm::Tracked(form, ..) if genus.signature().is_definite() => {
            reduce::with_signature(form, genus.signature())
        }
        CurrentForm::Big(form) | CurrentForm::Tracked(form, ..) => Ok(form),
    }
}

/// The longest step that keeps the entries of a positive definite form within a word.
fn word_step(genus: &Genus) -> Option<u64> {
    let rank = (genus.signature().negative == 0).then_some(genus.rank() as u64)?;
    let reduced_bits = genus.determinant_bits() / rank + rank / 10 + 2;
    let room = (WORD_BITS.saturating_sub(reduced_bits) / 2).saturating_sub(2);
    (room >= LEAST_WORD_STEP).then_some(room)
}

fn step<R: Rng + ?Sized>(
    genus: &Genus,
    stage: CurrentForm,
    field: &WordRing,
    effort: Effort,
    rng: &mut R,
) -> Result<CurrentForm> {
    let finish =
        |form| Ok(CurrentForm::of(reduce::with_signature(form, genus.signature())?, genus));
    let afresh = |form| reduce::with_gram_schmidt(form, genus.signature());
    let ((form, data), age) = match stage {
        CurrentForm::Words(words) if field.modulus() >> SMALL_BITS == 0 => {
            let old = words.map(|&entry| entry.into());
            return step_in_words(at_prime(field, &old, rng)?.form(&old), effort).or_else(finish);
        }
        CurrentForm::Words(words) => (afresh(GramMatrix::from_words(&words))?, 0),
        CurrentForm::Tracked(form, data, age @ ..STEPS_BETWEEN_REFRESHES) => {
            ((form, Some(data)), age)
        }
        CurrentForm::Tracked(form, ..) if genus.signature().negative == 0 => {
            let data = GramSchmidt::of_reduced(&form);
            ((form, data), 0)
        }
        CurrentForm::Big(form) | CurrentForm::Tracked(form, ..) => (afresh(form)?, 0),
    };
    let old = form.to_compact();
    let neighbour = at_prime(field, &old, rng)?;
    let next = GramMatrix::from_compact(neighbour.form(&old));
    if let Some(mut data) = data
        && follow(&mut data, &neighbour).is_some()
        && let Some(transform) = data.reduce(effort)
    {
        let next = next.on_basis(transform.columns());
        let fits_words = next.entry_bits() <= SMALL_BITS && word_step(genus).is_some();
        return if fits_words {
            finish(next)
        } else {
            Ok(CurrentForm::Tracked(next, data, age + 1))
        };
    }
    finish(next)
}

/// Reduces a neighbour in words, or hands it back as far as it got.
fn step_in_words(
    neighbour: Triangle<CompactInt>,
    effort: Effort,
) -> Result<CurrentForm, GramMatrix> {
    // An entry that saturates is too large for `reduce_words`, which declines.
    let narrow = neighbour.map(|entry| entry.to_word().unwrap_or(i64::MAX));
    let outcome =
        reduce_words(&narrow, false, effort).ok_or_else(|| GramMatrix::from_compact(neighbour))?;
    let words = outcome.words();
    let is_small = words.values().iter().all(|entry| entry.unsigned_abs() >> SMALL_BITS == 0);
    match outcome.is_reduced() && is_small {
        true => Ok(CurrentForm::Words(words)),
        false => Err(GramMatrix::from_words(&words)),
    }
}

/// Moves Gram-Schmidt data to the basis of a neighbour, if that is triangular, as nearly all are.
pub(super) fn follow(data: &mut GramSchmidt, neighbour: &Neighbour) -> Option<()> {
    let Neighbour { q, x, slopes, pivots, .. } = neighbour;
    let (last, double) = (x.len() - 1, |x: &CompactInt| x.approximately().to_f64());
    (pivots.of_image == 0 && pivots.of_line == last).then_some(())?;
    x[..last].iter().enumerate().for_each(|(j, x)| data.subtract(last, -double(x), j));
    data.multiply(last, 1.0 / double(q));
    slopes.iter().for_each(|(i, slope)| data.subtract(*i, double(slope), 0));
    data.multiply(0, double(q));
    Some(())
}

/// A reduced form whose entries are no larger than those of `form`, and often have half the bits.
///
/// The construction tends to put the whole determinant into one entry. A step through b bits of
/// primes can spread 2b bits of it over the others.
pub(crate) fn balanced(genus: &Genus, form: GramMatrix) -> Result<GramMatrix> {
    balanced_past(2, genus, form)
}

/// [`balanced`], if the entries have at least `least_excess` bits too many.
pub(super) fn balanced_past(
    least_excess: u64,
    genus: &Genus,
    form: GramMatrix,
) -> Result<GramMatrix> {
    /// The most rank⁴ × bits of excess that is worth the time.
    const MOST_WORK: u64 = 1 << 24;
    let (rank, size) = (genus.rank() as u64, form.entry_bits());
    let excess = size.saturating_sub(genus.determinant_bits() / rank + 1);
    if excess < least_excess || rank == 1 || rank.pow(4).saturating_mul(excess + size) > MOST_WORK {
        return Ok(form);
    }
    let other = reduced(genus, form.clone(), excess / 2 + 2, &mut ChaCha8Rng::seed_from_u64(0))?;
    Ok(if other.entry_bits() < size { other } else { form })
}
