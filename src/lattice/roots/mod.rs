//! Roots: the vectors whose reflections are automorphisms, their diagrams and their Weyl group.

pub(super) mod component;
pub(super) mod dynkin;
pub(super) mod system;
pub(super) mod weyl;
