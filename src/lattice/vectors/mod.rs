//! Short and close vectors: a basis that is good for finding them, their enumeration, and what they count.

pub(super) mod close;
pub(super) mod enumerate;
pub(super) mod layers;
pub(super) mod parts;
mod prepare;
pub(super) mod reduced;
pub(super) mod short;
pub(super) mod shortest;
mod target;
