//! Short vectors: a basis that is good for finding them, their enumeration, and what they count.

pub(super) mod enumerate;
pub(super) mod layers;
mod prepare;
pub(super) mod reduced;
pub(super) mod short;
