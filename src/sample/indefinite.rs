//! The usual draw from an indefinite genus: one short step, all in machine words.

use rand::Rng;

use super::walk::follow;
use crate::error::Result;
use crate::gram::{Elimination, GramMatrix};
use crate::linalg::{Dense, Triangle};
use crate::neighbour::{SMALL_BITS, at_prime, random_field};
use crate::reduce::{Effort, GramSchmidt};
use crate::symbol::Genus;

/// A random neighbour, reduced for a majorant of `start`, unless the numbers are too large.
pub(super) fn step_in_words<R: Rng + ?Sized>(
    genus: &Genus,
    start: &GramMatrix,
    bits: u64,
    rng: &mut R,
) -> Result<Option<GramMatrix>> {
    // The start is not reduced for its majorant, and that costs precision too.
    let room = (GramSchmidt::step_bits(genus.rank()) + 4).saturating_sub(2 * bits);
    let Some(words) = start.to_words(room.min(SMALL_BITS)).filter(|_| room > 0) else {
        return Ok(None);
    };
    let elimination = Elimination::of(start)?;
    let mut form = words.map(|&entry| i128::from(entry));
    for &(k, j, sign) in &elimination.shears {
        form.add_vector(k, j, |a, b| a.saturating_add(b.saturating_mul(sign.into())));
    }
    let field = random_field(genus, bits, rng)?;
    let sizes = form.values().iter().map(|entry| entry.unsigned_abs());
    if sizes.chain([field.modulus().into()]).any(|size| size >> SMALL_BITS != 0) {
        return Ok(None);
    }
    let neighbour = at_prime(&field, &form, rng)?;
    let mut data = GramSchmidt::of_majorant(&elimination);
    let basis = follow(&mut data, &neighbour).and_then(|()| data.reduce_in_words(Effort::Full));
    let skew = neighbour.form(&form)?;
    Ok(basis.and_then(|basis| on_basis(&skew, &basis)).map(|words| GramMatrix::from_words(&words)))
}

fn on_basis(form: &Triangle<i128>, basis: &Dense<i64>) -> Option<Triangle<i64>> {
    let rank = form.size();
    form.values().iter().all(|&entry| i64::try_from(entry).is_ok()).then_some(())?;
    let rows = Dense::from_fn(rank, rank, |i, j| form[(i, j)] as i64);
    let largest = |vectors: &Dense<i64>| vectors.values().iter().map(|x| x.unsigned_abs()).max();
    let reach = i64::try_from(largest(basis)?.checked_mul(rank as u64)?).ok()?;
    let fits = |vectors: &Dense<i64>| reach.checked_mul(largest(vectors)?.try_into().ok()?);
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum();
    fits(&rows)?;
    let images = Dense::from_fn(rank, rank, |i, j| dot(&rows[j], &basis[i]));
    fits(&images)?;
    Some(Triangle::from_fn(rank, |i, j| dot(&basis[i], &images[j])))
}
