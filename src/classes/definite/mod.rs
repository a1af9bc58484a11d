//! The classes of a definite genus, and the neighbour matrices on them.

mod class;
mod compact;
mod invariant;
mod listing;
mod neighbour_matrix;
mod orbits;
mod parallel;
mod search;
mod small_field;

pub use self::class::Class;
pub(super) use self::listing::CLASS_COUNT;
pub use self::listing::Classes;
pub use self::neighbour_matrix::NeighbourMatrix;
