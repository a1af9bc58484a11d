//! x
mod arith;
mod error;
mod gram;
pub mod limits;
pub mod reduce;
pub use arith::{Modulus, Prime};
pub use error::{GenError, Position};
pub use gram::{GramMatrix, Matrix, MatrixFormat, Signature};
mod notation;
pub mod symbol;
pub use notation::Notation;
pub use symbol::Genus;
pub mod canonical;
pub mod find_t;
pub mod generate;
pub mod padic_local;
pub mod represent;
