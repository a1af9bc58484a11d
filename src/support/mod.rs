//! What every computation needs, whatever its mathematics: errors, limits, budgets of steps
//! and interruption.

mod budget;
pub(crate) mod error;
pub mod interrupt;
pub mod limits;

pub(crate) use self::budget::Budget;
