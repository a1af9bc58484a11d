//! The search among the characteristic vectors of a lattice. Its least leaf is the canonical Gram
//! matrix of version 1, and it finds the automorphisms on its way.

mod buckets;
mod characteristic;
mod frames;
mod glue;
pub(super) mod hash;
mod leaf;
mod orbits;
pub(super) mod packed;
mod pairs;
mod partition;
pub(super) mod search;
pub(super) mod summand;
