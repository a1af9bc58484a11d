//! Class lists and neighbour matrices in low rank, on arrays of machine words.
//!
//! A step allocates nothing. It goes through these files:
//!
//! | files | they give |
//! |---|---|
//! | `lines` and `orbits`, or `draw` | a line |
//! | `step` or `side_by_side`, and `lanes` | its neighbour, on a fairly short basis |
//! | `ternary` | in rank 3, the reduced form, which is the key of its class |
//! | `points` | in other ranks an invariant, an exact test of isometry, the group |
//! | `cache`, `specimen`, `table` | the number of its class |
//!
//! `search` and `harvest` make a list of such steps, and `rows` a matrix. Each file checks the range in
//! which it is exact, and returns [`Overflow`](form::Overflow) outside it.

mod cache;
mod draw;
mod field;
mod form;
mod harvest;
mod lanes;
mod lines;
mod orbits;
mod points;
mod rows;
mod search;
mod side_by_side;
mod specimen;
mod step;
mod symmetries;
mod table;
mod ternary;
#[cfg(test)]
mod tests;
mod words;
mod workspace;

use std::ops::RangeInclusive;

pub(super) use self::field::PrimeField;
pub(super) use self::form::to_gram;
pub(super) use self::lines::{LineStream, directions};
pub(super) use self::rows::{Entry, WordIndex};
pub(super) use self::search::WordSearch;

/// Those of class lists, and those in which lines are streamed for neighbour matrices.
pub(super) const LIST_RANKS: RangeInclusive<usize> = 3..=form::HIGHEST_RANK;
pub(super) const STREAM_RANKS: RangeInclusive<usize> = 3..=lines::STREAM_RANK;
