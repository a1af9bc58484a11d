//! Forms over Q: their invariants, their isotropic vectors, and the isometries between them.

pub(super) mod flag;
pub(super) mod graph;
pub(super) mod invariants;
pub(super) mod isometry;
pub(super) mod isotropic;
mod maximal;
mod ternary;
pub(super) mod value;
