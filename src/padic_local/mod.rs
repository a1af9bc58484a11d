//! Forms over the p-adic integers: from a matrix to its Jordan splitting and local symbol, and from
//! a symbol to its local form.
//!
//! Every form is an orthogonal sum of blocks pˢ·⟨u⟩ and, at 2, of even planes 2ˢ·[a b; b c] with b
//! odd. Gaussian elimination finds them if it always takes a pivot of least valuation. Errors do
//! not grow on the way, so a few digits more than the highest scale suffice at any rank.

mod basis;
mod block;
pub(crate) mod digits;
mod hensel;
mod row;

use rug::Integer;

pub(crate) use basis::LocalBasis;
pub(crate) use block::{Block, basis_of};
pub(crate) use digits::VectorCondition;
pub(crate) use hensel::{Coordinates, NormEquation};
pub(crate) use row::SparseRow;

use crate::arith::{Crt, Modulus, Prime, Ring, bits, with_ring};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits::{self, MemoryCheck};
use crate::linalg::{Matrix, Triangle};
use crate::symbol::{Genus, LocalSymbol};

/// A form that is equivalent to a given form Q modulo pᵏ, with the proof.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Equivalence {
    /// The new form.
    pub form: GramMatrix,
    /// A matrix U that is invertible mod pᵏ, with UᵀQU ≡ `form` mod pᵏ and entries in [0, pᵏ).
    pub transform: Matrix,
}

/// A Jordan splitting mod pᵏ: a block-diagonal form with blocks by increasing scale. They have
/// rank 1, except for even planes at 2. The entries lie in [0, pᵏ).
///
/// ```
/// use qfgen::{GramMatrix, Prime, padic_local};
///
/// let a2 = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
/// let splitting = padic_local::jordan_splitting(&a2, &Prime::new(3)?, 2)?;
/// assert_eq!(splitting.form.to_string(), "[[2, 0], [0, 6]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::PrecisionTooLow`] below the [determining
/// precision](LocalSymbol::determining_precision), [`GenError::Singular`], or [`GenError::Limit`].
pub fn jordan_splitting(form: &GramMatrix, prime: &Prime, precision: u32) -> Result<Equivalence> {
    check_precision(form, prime, precision)?;
    let modulus = prime.power(precision);
    with_ring!(prime, precision, |ring| {
        let blocks = LocalBasis::split_with_basis(&ring, form)?;
        let lifted =
            blocks.iter().map(|block| (block.scale as u32, block.shape.map(|x| ring.lift(x))));
        let form =
            block::assemble(prime, form.rank(), lifted).map(|entry| (entry % &modulus).into());
        Ok(Equivalence { form, transform: basis_of(&ring, &blocks, &modulus)? })
    })
}

/// The symbol of a form at one prime. Nothing is factored.
///
/// ```
/// use qfgen::{GramMatrix, Prime, padic_local};
///
/// let form = GramMatrix::from_rows([[1, 0], [0, 18]])?;
/// assert_eq!(padic_local::local_symbol(&form, &Prime::new(3)?)?.to_string(), "1^1 9^-1");
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`], or [`GenError::Limit`] if a scale passes [`limits::LEVEL_BITS`].
pub fn local_symbol(form: &GramMatrix, prime: &Prime) -> Result<LocalSymbol> {
    local_symbol_after(form, prime, || form.check_regular())
}

/// Doubles the precision until it shows the symbol. Only a regular form lets that end, so
/// `check_regular` is called before the first doubling.
pub(crate) fn local_symbol_after(
    form: &GramMatrix,
    prime: &Prime,
    check_regular: impl FnOnce() -> Result<()>,
) -> Result<LocalSymbol> {
    let mut check_regular = Some(check_regular);
    let mut precision = match prime.value().to_u64() {
        Some(p) => (u64::MAX >> 1).ilog(p).max(1),
        None => 2,
    };
    loop {
        if let Some(symbol) = symbol_at_precision(form, prime, precision, limits::check_memory)? {
            return Ok(symbol);
        }
        check_regular.take().map_or(Ok(()), |check| check())?;
        limits::check_level_bits(prime.power_bits(precision.saturating_sub(2)))?;
        precision *= 2;
    }
}

fn symbol_at_precision(
    form: &GramMatrix,
    prime: &Prime,
    precision: u32,
    check_memory: MemoryCheck,
) -> Result<Option<LocalSymbol>> {
    with_ring!(prime, precision, |ring| {
        let mut pieces = Vec::with_capacity(form.rank());
        for part in form.diagonal_blocks() {
            let blocks = LocalBasis::try_of_part(&ring, form, part, check_memory)?
                .try_split(check_memory)?;
            if !block::are_determined(&ring, &blocks) {
                return Ok(None);
            }
            pieces.extend(blocks.iter().map(|block| block.constituent(&ring)));
        }
        LocalSymbol::from_pieces(prime.clone(), pieces).map(Some)
    })
}

/// Whether a form has the local symbols of a genus. Its determinant and signature are not examined.
pub(crate) fn has_local_symbols(
    form: &GramMatrix,
    genus: &Genus,
    check_memory: MemoryCheck,
) -> Result<bool> {
    for expected in genus.local_symbols() {
        let (prime, precision) = (expected.prime(), expected.determining_precision());
        if symbol_at_precision(form, prime, precision, check_memory)?.as_ref() != Some(expected) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a form lies in a genus. The determinant shows that no other primes need a look.
pub(crate) fn is_member(genus: &Genus, form: &GramMatrix) -> bool {
    try_is_member(genus, form, limits::UNCHECKED) == Ok(true)
}

/// [`is_member`], for a caller who can pass on an error.
pub(crate) fn try_is_member(
    genus: &Genus,
    form: &GramMatrix,
    check_memory: MemoryCheck,
) -> Result<bool> {
    if form.rank() != genus.rank() || !has_local_symbols(form, genus, check_memory)? {
        return Ok(false);
    }
    // The local symbols have shown that this divides the form's determinant.
    let determinant = genus.determinant();
    match form.determinant_and_signature_given(&determinant, check_memory) {
        Err(GenError::Singular) => Ok(false),
        found => Ok(found? == (determinant, genus.signature())),
    }
}

/// Refuses a modulus pᵏ that is too large to work with at this rank.
pub(crate) fn check_modulus(rank: usize, prime: &Prime, precision: u32) -> Result<()> {
    limits::check_modulus_bits(prime.power_bits(precision))?;
    limits::check_result_size(rank * rank, bits(prime.value()) * u64::from(precision))
}

/// Returns the symbol of the form, unless the precision is too low to determine it, or too high.
pub(crate) fn check_precision(form: &GramMatrix, prime: &Prime, given: u32) -> Result<LocalSymbol> {
    check_modulus(form.rank(), prime, given)?;
    let symbol = local_symbol(form, prime)?;
    let needed = symbol.determining_precision();
    if given < needed {
        return Err(GenError::PrecisionTooLow { prime: prime.value().clone(), given, needed });
    }
    Ok(symbol)
}

/// The block-diagonal integer matrix that stands for a local symbol.
///
/// At an odd prime each constituent is diag(1, …, 1, u), where u is 1 or the least non-residue. At
/// 2, one of type II is a sum of planes `[0 1; 1 0]`, the last being `[2 1; 1 2]` if the sign is
/// minus. One of type I is diagonal, with the lexicographically least entries from 1, 3, 5 and 7.
///
/// ```
/// use qfgen::{Genus, Prime, padic_local};
///
/// let at_five = Genus::parse("II_(2, 0) 3^-1")?.local_symbol(&Prime::new(5)?);
/// assert_eq!(padic_local::local_form(&at_five).to_string(), "[[1, 0], [0, 2]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
pub fn local_form(symbol: &LocalSymbol) -> GramMatrix {
    let blocks = symbol.blocks().map(|(exponent, shape)| (exponent, shape.map(|&x| x.into())));
    block::assemble(symbol.prime(), symbol.rank(), blocks)
}

/// A tridiagonal matrix with entries in [0, q) that is equivalent mod q to every form of a genus:
/// the [local forms](local_form) joined by the Chinese remainder theorem.
///
/// ```
/// use qfgen::{Genus, Modulus, Prime, padic_local};
///
/// let modulus = Modulus::new([(Prime::two(), 3), (Prime::new(3)?, 2)])?;
/// let form = padic_local::form_modulo(&Genus::parse("II_(2, 0) 3^-1")?, &modulus);
/// assert_eq!(form.to_string(), "[[2, 9], [9, 42]]");
/// # Ok::<(), qfgen::GenError>(())
/// ```
pub fn form_modulo(genus: &Genus, modulus: &Modulus) -> GramMatrix {
    let crt = Crt::of(modulus);
    let mut sum = Triangle::from_fn(genus.rank(), |_, _| Integer::new());
    for (index, (prime, _)) in modulus.factors().iter().enumerate() {
        let local = local_form(&genus.local_symbol(prime));
        crt.accumulate(index, local.triangle().values(), sum.values_mut());
    }
    GramMatrix::from_triangle(sum)
}
