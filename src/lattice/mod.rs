//! One definite form: its short vectors, roots, summands, group and canonical Gram matrix.
//!
//! ```
//! use qfgen::{Genus, lattice};
//!
//! let form = Genus::parse("II_(8, 0)")?.sample_form(&mut qfgen::rand::rng())?;
//! assert_eq!(lattice::root_system(&form)?.to_string(), "E8");
//! assert_eq!(lattice::automorphisms(&form)?.order, 696_729_600);
//! let key = lattice::canonical_gram(&form)?.form; // the same for every basis
//! assert_eq!(key.determinant(), 1);
//! # Ok::<(), qfgen::GenError>(())
//! ```
//!
//! A negative definite form is treated as its negative, so norms and bounds here are |Q(x)|. These
//! problems are exponential in the rank, so the work is bounded by
//! [`limits::SEARCH_STEPS`](crate::limits::SEARCH_STEPS) and
//! [`limits::SHORT_VECTORS`](crate::limits::SHORT_VECTORS).

// Arithmetic in words.
mod basis;
mod budget;
mod compact_int;
mod flag;
mod form;
mod hash;
mod span;
mod tidy;
mod vector;

// Reduction and short vectors.
mod cholesky;
mod enumerate;
mod insertion;
mod layers;
mod prepare;
mod reduced;
mod short;

// The vectors that every isometry respects.
mod characteristic;
mod component;
mod dynkin;
mod glue;
mod root_hash;
mod root_system;
mod roots;

// The search among them.
mod buckets;
mod frames;
mod leaf;
mod orbits;
mod packed;
mod pairs;
mod partition;
mod search;

// The whole lattice.
mod analysis;
mod summand;
mod symmetry;

pub(crate) use self::analysis::{Analysis, Symmetries};
pub(crate) use self::compact_int::CompactInt;
pub use self::component::RootComponent;
pub(crate) use self::form::{Form, components};
pub(crate) use self::hash::mix;
pub(crate) use self::packed::PackedVectors;
pub(crate) use self::reduced::ReducedLattice;
pub(crate) use self::root_hash::root_hash;
pub use self::root_system::{RootSystem, root_system};
pub(crate) use self::search::SearchGoal;
pub use self::short::{
    ShortVector, kissing_number, minimum, short_vectors, successive_minima, theta_series,
};
pub use self::symmetry::{
    Automorphisms, CANONICAL_GRAM_VERSION, CanonicalGram, Decomposition, automorphism_order,
    automorphisms, canonical_gram, decomposition, isometry,
};
pub(crate) use self::vector::Rows;
