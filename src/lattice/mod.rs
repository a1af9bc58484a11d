//! One definite form: its short and close vectors, roots, summands, group and canonical Gram matrix.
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
//! [`limits::SEARCH_STEPS`](crate::limits::SEARCH_STEPS),
//! [`limits::PROOF_STEPS`](crate::limits::PROOF_STEPS) and
//! [`limits::SHORT_VECTORS`](crate::limits::SHORT_VECTORS).

mod group;
mod invariants;
mod key_v1;
mod root_hash;
mod roots;
mod vectors;
mod words;

pub(crate) use self::group::analysis::{Analysis, LatticeWithGroup, Symmetries};
pub use self::group::symmetry::{
    Automorphisms, CANONICAL_GRAM_VERSION, CanonicalGram, Decomposition, automorphism_order,
    automorphisms, canonical_gram, decomposition, isometry,
};
pub use self::invariants::{Invariants, invariants};
pub(crate) use self::key_v1::hash::mix;
pub(crate) use self::key_v1::packed::PackedVectors;
pub(crate) use self::key_v1::search::SearchGoal;
pub(crate) use self::root_hash::root_hash;
pub use self::roots::component::RootComponent;
pub use self::roots::system::{RootSystem, root_system};
pub use self::vectors::close::{CloseVector, close_vectors, closest_vectors};
pub use self::vectors::parts::with_progress;
pub(crate) use self::vectors::reduced::ReducedLattice;
pub use self::vectors::short::{
    ShortVector, kissing_number, short_vectors, successive_minima, theta_series,
};
pub use self::vectors::shortest::{minimum, shortest_vector, vector_below};
pub(crate) use self::words::form::{Form, components};
pub(crate) use self::words::vector::WordRows;
