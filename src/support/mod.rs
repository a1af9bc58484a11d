//! What every computation needs, whatever its mathematics: errors, limits, budgets of steps,
//! interruption, the choice of instructions, and integers that leave the word only when they must.

mod budget;
mod compact_int;
mod dispatch;
pub(crate) mod error;
pub mod interrupt;
pub mod limits;
pub(crate) mod parallel;

pub(crate) use self::budget::Budget;
pub(crate) use self::compact_int::CompactInt;
pub(crate) use self::dispatch::on_this_cpu;
