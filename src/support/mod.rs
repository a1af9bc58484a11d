//! What every computation needs, whatever its mathematics: errors, limits and interruption.

pub(crate) mod error;
pub mod interrupt;
pub mod limits;
