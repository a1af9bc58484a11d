//! Reading matrices, and reading and writing symbols.

pub(crate) mod discriminant;
mod fault;
mod genus;
mod matrix;
mod names;
mod note;
mod reader;
mod symbol;
mod typography;
mod words;

pub(crate) use genus::read_symbol;
pub use matrix::Layout;
pub use reader::{Reader, Reading};
pub use symbol::Notation;
