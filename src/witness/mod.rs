//! The things themselves: vectors of a given norm, isometries and embeddings, in coordinates.
//!
//! ```
//! use qfgen::{GramMatrix, witness};
//!
//! let pell = GramMatrix::parse("x^2 - 61y^2")?;
//! let solution = witness::solve(&pell, -1, &[])?;
//! assert_eq!(pell.evaluate(solution.vector().expect("29718 and 3805"))?, -1);
//!
//! let (from, to) = (GramMatrix::parse("U + E8(-1) + D8(-1)")?, GramMatrix::parse("U + D16(-1)")?);
//! let transform = witness::isometry(&from, &to, &[])?.expect("one class");
//! assert_eq!(from.transformed(&transform)?, to);
//! # Ok::<(), qfgen::GenError>(())
//! ```
//!
//! Every witness is multiplied out before it is returned, and "no" is said only with a proof. A
//! search that passes [`limits::WITNESS_STEPS`](crate::limits::WITNESS_STEPS) is an error. The
//! searches draw from a fixed seed, so a question has the same answer on every run.
//!
//! The last argument of most calls names primes that would be hard to find, of a determinant or of
//! the value. Those that divide neither are ignored.

mod answer;
mod embedding;
mod equation;
mod isometry;
mod rational;
mod tools;

pub use self::answer::{Obstruction, Solution};
pub use self::embedding::{Embedding, embeddings};
pub use self::equation::{solve, solve_primitively, solve_rationally};
pub use self::isometry::isometry;
pub use self::rational::flag::maximal_isotropic_sublattice;
pub use self::rational::invariants::{hasse_invariant, hilbert_symbol, witt_index};
pub use self::rational::isometry::{
    RationalInvariant, RationalIsometry, rational_difference, rational_isometry,
};
