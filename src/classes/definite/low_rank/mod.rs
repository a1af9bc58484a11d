//! Class lists and neighbour matrices in ranks 3 to 16, on arrays of machine words.
//!
//! A step allocates nothing. It goes through these files:
//!
//! | files | they give |
//! |---|---|
//! | `lines` and `orbits`, or `draw` | a line |
//! | `step` or `side_by_side`, and `lanes` | its neighbour, on a fairly short basis |
//! | `ternary` | in rank 3, the reduced form, which is the key of its class |
//! | `essential`, `chamber`, `frame` | in other ranks an invariant, an exact test of isometry, the group |
//! | `cache`, `table` | the number of its class |
//!
//! Each checks the range in which it is exact, and returns [`Overflow`](form::Overflow) outside it.

mod basis;
mod cache;
mod chamber;
mod draw;
mod essential;
mod field;
mod form;
mod frame;
mod lanes;
mod lines;
mod orbits;
mod rows;
mod search;
mod side_by_side;
mod step;
mod symmetries;
mod table;
mod ternary;
#[cfg(test)]
mod tests;
mod workspace;

pub(super) use self::field::PrimeField;
pub(super) use self::lines::{LineStream, directions};
pub(super) use self::rows::{Entry, WordIndex};
pub(super) use self::search::WordSearch;

pub(super) const RANKS: std::ops::RangeInclusive<usize> = 3..=form::WIDTH;
