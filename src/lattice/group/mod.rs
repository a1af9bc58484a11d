//! The group of a whole lattice, its isometries and its summands, from the search in each summand.

pub(super) mod analysis;
pub(super) mod symmetry;
