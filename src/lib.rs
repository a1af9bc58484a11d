//! From the symbol of a genus of integral quadratic forms to a Gram matrix.
//!
//! ```
//! use qfgen::Genus;
//!
//! let genus = Genus::parse("II_(24, 0)")?;
//! let form = genus.sample_form(&mut qfgen::rand::rng())?; // a random class, by mass
//! let small = genus.representative()?; // always the same
//! assert!(genus.contains(&form) && genus.contains(&small));
//! assert_eq!(Genus::of(&form)?, genus);
//! # Ok::<(), qfgen::GenError>(())
//! ```
//!
//! Start at [`Genus`]. The construction is that of Chandan Dubey and Thomas Holenstein, *Generating
//! a Quadratic Forms from a Given Genus*, and its parts are public: [`symbol`], [`padic_local`],
//! [`canonical`], [`represent`], [`find_t`] and [`generate`].
//!
//! For tests of other code, [`RandomGenus`] draws genera, and [`GramMatrix::rebase`] other bases.
//!
//! From there, [`lattice`] has the group, roots and canonical Gram matrix of one form, and
//! [`classes`] has class lists and isometry in every signature. Theta series, overlattices and
//! complements are methods of [`Genus`]. [`witness`] finds vectors of a given norm, isometries
//! and embeddings. [`interrupt`] stops a long call.
//!
//! # Conventions
//!
//! A form is a symmetric integer matrix G with Q(x) = xᵀGx and det G ≠ 0. A signature is the pair
//! (positive, negative). Local symbols are Conway and Sloane's. Every fallible call returns a
//! [`GenError`], and input past the [`limits`] is refused. Which member of a genus a call returns
//! may change between versions.
//!
//! # Features
//!
//! - `ecm` (default): [`Genus::of`] factors determinants with the elliptic curve method too.
//! - `serde`: a [`Genus`] is stored as its symbol, and a [`GramMatrix`] as a list of rows.
//! - `proptest`: the module `strategy`, with genera and forms that shrink.
//! - `num-bigint`: entries [as its integers](GramMatrix::to_flat).
//! - `parallel`: [`Genus::classes`], long enumerations and [`DenseSampler`] work on all cores.
//! - `cli`: the `qfgen` program.

mod arith;
pub mod canonical;
pub mod classes;
pub mod embed;
pub mod find_t;
pub mod generate;
mod genus;
mod gram;
pub mod lattice;
mod linalg;
mod neighbour;
pub mod padic_local;
mod recognise;
pub mod reduce;
pub mod represent;
mod sample;
mod siegel;
#[cfg(feature = "proptest")]
pub mod strategy;
mod support;
pub mod symbol;
mod text;
pub mod witness;

pub use arith::{Modulus, Prime};
pub use error::{GenError, Position};
pub use genus::{Info, Mismatch};
pub use gram::{GramMatrix, Signature};
pub use linalg::{FlatEntry, Matrix, MatrixFormat, RationalMatrix, SmithForm};
pub use sample::{DenseDraw, DenseSampler, DrawCounts, RandomGenus, Sampler, seeded};
use support::error;
pub use support::{interrupt, limits};
pub use symbol::Genus;
pub use text::{Layout, Notation, Reader, Reading};
pub use {rand, rand_chacha, rug};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../docs/testing.md")]
struct Testing;

#[cfg(doctest)]
#[doc = include_str!("../docs/matrices.md")]
struct MatricesPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/witnesses.md")]
struct WitnessesPage;
