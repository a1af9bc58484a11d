//! x
mod arith;
mod error;
mod gram;
pub mod limits;
pub mod reduce;
pub use arith::{Modulus, Prime};
pub use error::{GenError, Position};
pub use gram::{GramMatrix, Matrix, MatrixFormat, Signature};
