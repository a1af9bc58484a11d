//! The sizes past which input is refused with [`GenError::Limit`].
//!
//! Later versions may raise these limits, but will not lower them. Within them, work is still
//! refused if the system does not grant its memory: see [`check_memory`].

mod memory;

use rug::Integer;
use rug::ops::Pow;

pub use self::memory::check_memory;
pub(crate) use self::memory::{MemoryCheck, UNCHECKED, check_integers, check_words, integer_bytes};
use crate::error::{GenError, Result};

/// The largest rank of a genus or matrix.
pub const RANK: usize = 4096;

/// The most bits in a prime.
pub const PRIME_BITS: u64 = 8192;

/// The most bits in the level of a genus.
pub const LEVEL_BITS: u64 = 65_536;

/// The most bits in a modulus pᵏ or q of the local algorithms, and in a norm in Siegel's formula.
pub const MODULUS_BITS: u64 = 1 << 20;

/// The most bytes in the text of a symbol.
pub const SYMBOL_BYTES: usize = 1 << 20;

/// The most bytes in the text of a matrix.
pub const MATRIX_BYTES: usize = 1 << 31;

/// The most bytes that a result, or the work towards it, is estimated to take.
pub const RESULT_BYTES: u64 = 1 << 31;

/// The most steps, by estimate, in an elimination on a [`Matrix`](crate::Matrix). A step takes about
/// a nanosecond, and a 300 × 300 matrix with entries of 32 bits is within it.
pub const MATRIX_WORK: u64 = 500_000_000_000;

/// The most symbols that [`RandomGenus`](crate::RandomGenus) tries for one genus in its ranges.
/// One with a long determinant or a dear mass counts as several.
pub const GENUS_DRAWS: u64 = 1 << 15;

/// The most ways to fill in the signs and oddities that a symbol leaves out at one prime.
pub const COMPLETIONS: u64 = 4096;

/// The most bits of mixing in one draw of a [`Sampler`](crate::Sampler).
pub const MIXING_BITS: u64 = 1 << 18;

/// The largest product of the rank and the bits of mixing in one draw.
pub const MIXING_WORK: u64 = 1 << 27;

/// The largest product of the rank and the conductor of an L-value, from rank 4.
pub const MASS_WORK: u64 = 100_000_000;

/// The largest squarefree n for which the class number of Q(√−n) is computed, which is the L-value
/// in rank 2 and 3. In rank 2, n is the squarefree part of the determinant.
pub const CLASS_NUMBER_RADICAND: u64 = 1_000_000_000_000;

/// The most bits in the local factors of a mass or of an average theta series, and in a density.
pub const MASS_BITS: u64 = 1 << 26;

/// The most terms of an average theta series.
pub const THETA_TERMS: usize = 10_000_000;

/// The most steps, by estimate, in an average theta series. A step takes a few nanoseconds.
pub const THETA_WORK: u64 = 20_000_000_000;

/// The most steps, by estimate, that [`Genus::minimum_bound`](crate::Genus::minimum_bound) gives to
/// one method.
pub const MINIMUM_WORK: u64 = 100_000_000;

/// The largest [`Genus::minimum_bound`](crate::Genus::minimum_bound) of a primitive genus.
pub const MINIMUM_NORM: u64 = 1 << 20;

/// The most classes that [`Genus::classes`](crate::Genus::classes) lists. A caller can raise it.
pub const CLASSES: u64 = 1_000_000;

/// The largest pⁿ⁻¹ in a whole neighbour matrix at p in rank n, and the largest p² below rank 3.
/// Above rank 16 it holds for sparse matrices and single rows too.
pub const NEIGHBOUR_LINES: u64 = 1 << 28;

/// The largest pⁿ⁻² in a sparse neighbour matrix or a single row at p, in a rank n up to 16.
pub const STREAMED_LINES: u64 = 1 << 36;

/// The largest prime in a sparse neighbour matrix or a single row.
pub const STREAMED_PRIME: u64 = 1 << 30;

/// The largest |det| of a primitive genus of rank 2 whose classes are listed, counted, or always
/// told apart. An imprimitive genus is first divided by its scale.
pub const BINARY_DETERMINANT: u64 = 1_000_000_000_000;

/// The largest rank at which two forms are compared in a genus with several spinor genera.
pub const SPINOR_TEST_RANK: usize = 48;

/// The largest product of the squared rank and the bits in the level of the primitive genus, at
/// which two forms are compared in a genus with several spinor genera.
pub const SPINOR_TEST_WORK: u64 = 1 << 20;

/// The most neighbours in a row that may bring no new class at the start of a list of classes.
pub const IDLE_NEIGHBOURS: u64 = 1 << 22;

/// What each class in the list adds to [`IDLE_NEIGHBOURS`]. The last of n classes of equal mass
/// takes n neighbours on average.
pub const IDLE_NEIGHBOURS_PER_CLASS: u64 = 1 << 10;

/// The most short vectors that are held at once, counting v and −v as one.
pub const SHORT_VECTORS: usize = 1 << 22;

/// The most steps in one enumeration of short vectors or one search for isometries.
pub const SEARCH_STEPS: u64 = 1 << 32;

/// The most steps in the proof of a minimum or of the closest vectors, and in a block reduction. A
/// step takes about 5 nanoseconds on one core. A random lattice of rank 64 is within it.
pub const PROOF_STEPS: u64 = 1 << 40;

/// The most forms that a [`DenseSampler`](crate::DenseSampler) tries for one answer. A caller can
/// raise it.
pub const DENSE_DRAWS: u64 = 1_000_000;

/// The most genera in a list of overlattices or of complements.
pub const LISTED_GENERA: u64 = 1 << 20;

/// The most isomorphism types of subgroups in a primary part of a discriminant group whose
/// overlattices are listed.
pub const SUBGROUP_TYPES: u64 = 1 << 14;

/// The largest product of the orders of two discriminant groups at a prime where neither is cyclic
/// or elementary, in a list of complements.
pub const GLUED_ELEMENTS: u64 = 1 << 21;

/// The most steps in one list of overlattices or of complements. A step takes about a nanosecond.
pub const EMBEDDING_STEPS: u64 = 20_000_000_000;

/// The largest order of L*/L, at the primes whose squares divide it, for which overlattices are
/// listed up to automorphisms.
pub const OVERLATTICE_ELEMENTS: u64 = 1 << 24;

/// The most elements of L*/L in the orbits of a reduced basis of L* under the automorphisms.
pub const ORBIT_ELEMENTS: u64 = 1 << 20;
/// The most steps in one search for a [witness](crate::witness). A step takes about a nanosecond.
pub const WITNESS_STEPS: u64 = 1 << 35;

/// The largest rank at which an isotropic sublattice, or the matrix of an isometry that is indefinite
/// or over Q, is sought.
pub const WITNESS_RANK: usize = 128;

/// The most lattices that are glued in the search for one embedding, for each spinor genus.
pub const EMBEDDING_DRAWS: u64 = 64;

pub(crate) fn check(quantity: &'static str, value: u64, limit: u64) -> Result<()> {
    if value > limit { Err(GenError::Limit { quantity, limit }) } else { Ok(()) }
}

pub(crate) fn check_rank(rank: usize) -> Result<()> {
    if rank == 0 {
        return Err(GenError::ZeroRank);
    }
    check("the rank", rank as u64, RANK as u64)
}

pub(crate) fn check_witness_rank(rank: usize) -> Result<()> {
    check("the rank in a search for a witness", rank as u64, WITNESS_RANK as u64)
}

pub(crate) fn check_prime_bits(bits: u64) -> Result<()> {
    check("the number of bits in a prime", bits, PRIME_BITS)
}

pub(crate) fn check_level_bits(bits: u64) -> Result<()> {
    check("the number of bits in the level", bits, LEVEL_BITS)
}

pub(crate) fn check_modulus_bits(bits: u64) -> Result<()> {
    check("the number of bits in a modulus", bits, MODULUS_BITS)
}

/// Refuses a result of `entries` integers of `bits` bits each if it would be too large.
pub(crate) fn check_result_size(entries: usize, bits: u64) -> Result<()> {
    let bytes = (entries as u64).saturating_mul(bits / 8 + 16);
    check("the estimated size of the result in bytes", bytes, RESULT_BYTES)
}

/// Checks a level given as powers, and multiplies them out only if it is near the limit.
pub(crate) fn check_level<'a>(
    powers: impl Iterator<Item = (&'a Integer, u32)> + Clone,
) -> Result<()> {
    let bound = |slack: u32| -> u64 {
        let term = |(base, exponent): (&Integer, u32)| {
            u64::from(base.significant_bits() - slack) * u64::from(exponent)
        };
        powers.clone().map(term).sum()
    };
    check_level_bits(bound(1))?;
    if bound(0) <= LEVEL_BITS {
        return Ok(());
    }
    let level: Integer = powers.map(|(base, exponent)| Integer::from(base.pow(exponent))).product();
    check_level_bits(level.significant_bits().into())
}
