//! Reading matrices, and reading and writing symbols.

mod fault;
pub(crate) mod matrix;
mod names;
mod note;
mod reader;
pub(crate) mod symbol;
mod typography;
mod words;

pub use matrix::Layout;
pub use reader::{Reader, Reading};
pub use symbol::Notation;
