//! The work on vectors.
//!
//! | module | job |
//! |---|---|
//! | `classify` | all overlattices of a definite form, up to its automorphisms |
//! | `image`, `chain` | those automorphisms on L*/L, and a stabiliser chain for them |
//! | `orthogonal` | the order and generators of O(L*/L) |
//! | `gluing` | a lattice in which two given ones are each other's complements |
//! | `sublattice`, `overlattice` | the span of vectors of L, and of L with vectors of L* |
//! | `discriminant` | L*/L with generators |
//! | `primary` | its part at one prime in a Jordan basis, and isometries between two such |
//! | `shorten` | small bases |

mod chain;
mod classify;
pub(super) mod discriminant;
pub(super) mod gluing;
mod image;
mod orthogonal;
pub(super) mod overlattice;
mod primary;
mod shorten;
pub(super) mod sublattice;
