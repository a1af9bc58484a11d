//! What every computation needs, whatever its mathematics: errors, limits, budgets of steps,
//! interruption, and integers that leave the machine word only when they must.

mod budget;
mod compact_int;
pub(crate) mod error;
pub mod interrupt;
pub mod limits;

pub(crate) use self::budget::Budget;
pub(crate) use self::compact_int::CompactInt;
