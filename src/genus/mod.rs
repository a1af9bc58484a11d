//! The front door: the methods of [`Genus`](crate::Genus) that need more than its symbol, in one
//! file for each module that does their work.

mod classes;
mod embed;
mod recognise;
mod report;
mod sample;
#[cfg(feature = "serde")]
mod serde;
mod siegel;
mod text;

pub use report::{Info, Mismatch};
