//! A lattice M in which two given ones, S and K, are primitive and orthogonal.
//!
//! M is spanned by S ⊕ K and the graph of an anti-isometry between subgroups of S*/S and K*/K. That
//! graph is found prime by prime.

mod local;
mod shared;

use rand::Rng;
use rug::Integer;

use self::local::LocalGlue;
use self::shared::SharedSubgroup;
use super::overlattice::Extension;
use super::primary::JordanPart;
use crate::arith::{Prime, product};
use crate::embed::values::Values;
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, fraction_free};
use crate::padic_local::{local_form, local_symbol, try_is_member};
use crate::recognise::genus_of;
use crate::symbol::Genus;

/// How often the glue at 2 is drawn anew for the right parity. A good share of draws have it.
const PARITY_DRAWS: usize = 256;

/// A lattice in which two others are each other's primitive complements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct GluedLattice {
    /// Its Gram matrix G, on a small basis.
    pub gram: GramMatrix,
    /// The basis of the first form, as the columns of E: so EᵀGE is that form.
    pub first: Matrix,
    /// The basis of the second form, likewise.
    pub second: Matrix,
}

/// A unimodular lattice in which two forms are each other's primitive complements. It is even if
/// both are and an even one exists.
///
/// ```
/// use qfgen::{GramMatrix, embed};
///
/// let (a2, e6) = (GramMatrix::parse("A2")?, GramMatrix::parse("E6")?);
/// let glued = embed::glue(&a2, &e6)?;
/// assert!(glued.gram.is_even() && glued.gram.determinant() == 1);
/// assert_eq!(glued.gram.transformed(&glued.second)?, e6);
/// assert!(embed::glue(&a2, &a2).is_err());
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::NoComplement`] with the reason if there is none; [`GenError::Unfactored`] for a
/// determinant that needs [`glue_with_primes`]; [`GenError::Singular`], or [`GenError::Limit`].
pub fn glue(first: &GramMatrix, second: &GramMatrix) -> Result<GluedLattice> {
    glue_with_primes(first, second, &[])
}

/// [`glue`], trying known primes of the determinant first.
///
/// ```
/// use qfgen::{Prime, embed};
///
/// let primes = [Prime::new(65_537)?];
/// let glued = embed::glue_with_primes(&"<65537>".parse()?, &"<-65537>".parse()?, &primes)?;
/// assert_eq!(glued.gram.determinant(), -1);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// Those of [`glue`].
pub fn glue_with_primes(
    first: &GramMatrix,
    second: &GramMatrix,
    known: &[Prime],
) -> Result<GluedLattice> {
    limits::check_rank(first.rank() + second.rank())?;
    let size = |form: &GramMatrix| form.determinant_and_signature().map(|found| found.0.abs());
    let sizes = [size(first)?, size(second)?];
    if sizes[0] != sizes[1] {
        let [a, b] = sizes.each_ref().map(Abbreviated);
        return Err(no_gluing(format!("the discriminant groups have the orders {a} and {b}")));
    }
    let mut glue = Vec::new();
    for local in genus_of(first, known)?.local_symbols().iter().filter(|x| x.level_exponent() > 0) {
        let (prime, other) = (local.prime(), local_symbol(second, local.prime())?);
        let own = JordanPart::of(first, prime, local.level_exponent())?;
        let other = JordanPart::of(second, prime, other.level_exponent())?;
        let at = Abbreviated(prime.value());
        if own.exponents != other.exponents {
            return Err(no_gluing(format!("the discriminant groups are not isomorphic at {at}")));
        }
        let shared = SharedSubgroup::trivial(&own, GramMatrix::from_fn(0, |_, _| Integer::new()));
        let keeping = |values| LocalGlue::new(&own, &other, &shared, values);
        let found = match first.is_even() && second.is_even() {
            true => keeping(Values::Quadratic)?,
            false => None,
        };
        let found = found.map_or_else(|| keeping(Values::Bilinear), |found| Ok(Some(found)))?;
        let cause = || format!("the discriminant forms are not each other's negatives at {at}");
        glue.push(found.ok_or_else(|| no_gluing(cause()))?);
    }
    assemble([first, second], &glue)
}

fn no_gluing(cause: String) -> GenError {
    GenError::NoComplement { cause }
}

/// A lattice in a genus, in which two forms are each other's primitive complements. The genus of
/// the second must be among the [complements](Genus::complements_in) of that of the first.
///
/// The glue is random, so that repeated calls reach every spinor genus that these two forms can.
pub(crate) fn glue_in_genus<R: Rng + ?Sized>(
    [first, second]: [&GramMatrix; 2],
    genus: &Genus,
    primes_of_first: &[Prime],
    rng: &mut R,
) -> Result<GluedLattice> {
    let (values, mut parts) = (Values::of(genus.is_even()), Vec::new());
    // No glue is needed where the first form is unimodular.
    for local in genus_of(first, primes_of_first)?.local_symbols() {
        let (prime, level) = (local.prime(), local.level_exponent());
        if level > 0 {
            let ambient = genus.local_symbol(prime);
            let level = level.max(ambient.level_exponent());
            let part = |form| JordanPart::of(form, prime, level);
            parts.push([part(first)?, part(second)?, part(&local_form(&ambient))?]);
        }
    }
    for _ in 0..PARITY_DRAWS {
        let mut glue = Vec::new();
        for [own, other, ambient] in &parts {
            let shared = SharedSubgroup::find(own, other, ambient, values, rng)?;
            let mut local = LocalGlue::new(own, other, &shared, values)?.ok_or_else(failed)?;
            local.twist(values, rng);
            glue.push(local);
        }
        let glued = assemble([first, second], &glue)?;
        if glued.gram.is_even() == genus.is_even() {
            let is_member = try_is_member(genus, &glued.gram, limits::check_memory)?;
            return is_member.then_some(glued).ok_or_else(failed);
        }
    }
    Err(failed())
}

fn failed() -> GenError {
    GenError::Failed { task: "gluing two lattices" }
}

/// The overlattice of the orthogonal sum, and the two bases in it.
fn assemble(forms: [&GramMatrix; 2], glue: &[LocalGlue]) -> Result<GluedLattice> {
    let sum = GramMatrix::orthogonal_sum(forms.into_iter());
    let (rank, denominator) = (sum.rank(), product(glue.iter().map(LocalGlue::denominator)));
    let vectors = Dense::collect(rank, glue.iter().flat_map(|local| local.vectors(&denominator)));
    let larger = Extension::new(&vectors, &denominator)?.into_overlattice(&sum)?;
    larger.basis.numerators().check_elimination(rank * rank)?;
    let rows = larger.basis.numerators().columns().transposed();
    let (scale, inverse) = fraction_free::scaled_inverse(rows, 0..rank).ok_or_else(failed)?;
    let factor = scale.div_exact(larger.basis.denominator());
    let mut inverse = inverse.map(|entry| Integer::from(entry.div_exact_ref(&factor)));
    let split = forms[0].rank();
    let [first, second] =
        [0..split, split..rank].map(|x| Matrix::from_columns(inverse.take(x, 0..rank)));
    Ok(GluedLattice { gram: larger.gram, first, second })
}

#[cfg(test)]
mod tests;
