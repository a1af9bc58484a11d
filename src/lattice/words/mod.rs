//! Vectors, forms and changes of basis, in machine words where those are exact.

pub(super) mod basis;
pub(super) mod cholesky;
pub(super) mod flag;
pub(super) mod form;
pub(super) mod span;
mod tidy;
pub(super) mod vector;
