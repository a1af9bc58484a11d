//! Reading matrices, and reading and writing symbols.

mod fault;
pub(crate) mod matrix;
mod names;
pub(crate) mod symbol;
mod typography;

pub use symbol::Notation;
