//! The classes of a definite genus, and the neighbour matrices on them.
//!
//! Both have a path in machine words, `low_rank`, and a general one: `search` and `index`.

mod at_prime;
mod class;
mod compact;
mod finder;
mod index;
mod invariant;
mod listing;
mod low_rank;
mod mass_sum;
mod neighbour_matrix;
mod operators;
mod orbits;
mod search;
mod small_field;
mod stand_in;
mod store;

pub use self::class::Class;
pub(super) use self::listing::CLASS_COUNT;
pub use self::listing::Classes;
pub use self::neighbour_matrix::NeighbourMatrix;
pub use self::operators::HeckeOperators;
