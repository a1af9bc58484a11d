//! The things themselves: vectors of a given norm, isometries and embeddings, in coordinates.
//!
//! Every witness is multiplied out before it is returned, and "no" is said only with a proof. A
//! search that passes [`limits::WITNESS_STEPS`](crate::limits::WITNESS_STEPS) is an error. The
//! searches draw from a fixed seed, so a question has the same answer on every run.
//!
//! The last argument of most calls names primes that would be hard to find, of a determinant or of
//! the value. Those that divide neither are ignored.

mod answer;
mod equation;
mod isometry;
mod rational;
mod tools;

pub use self::answer::{Obstruction, Solution};
pub use self::equation::{solve, solve_primitively, solve_rationally};
pub use self::isometry::isometry;
pub use self::rational::flag::maximal_isotropic_sublattice;
pub use self::rational::invariants::{hasse_invariant, hilbert_symbol, witt_index};
pub use self::rational::isometry::{
    RationalInvariant, RationalIsometry, rational_difference, rational_isometry,
};
