//! The search among the characteristic vectors of a lattice. Its least leaf is the canonical Gram
//! matrix of version 1, and it finds the automorphisms on its way.
//!
//! Users store that matrix as a key, so **no change here may change it**. Every choice that decides
//! it is made in this folder:
//!
//! | files | they decide |
//! |---|---|
//! | `characteristic`, `glue` | which vectors are searched |
//! | `partition`, `packed`, `pairs`, `frames`, `buckets`, `hash` | the cells, their order and their traces |
//! | `search`, `summand` | which traces are compared, and in which tree |
//! | `leaf`, `fill` | the basis of a leaf, the order of leaves, and the last shortening |
//! | `blocks` | the order of the summands |
//!
//! These may change: the order in which children are tried, all pruning by automorphisms (`orbits`),
//! the patience with cheap trees, the counts of steps and memory, what only another
//! [`SearchGoal`](search::SearchGoal) than the key reaches, and any method whose results stay the
//! same. A better rule belongs in a new folder, behind a new function.
//!
//! From outside, the key takes only results that have one right answer: short vectors, roots,
//! summands, spans, and the Hermite basis of `Flag::push`, with remainders from −d/2 to below d/2.
//! `tests/library/lattices/keys-1.txt` pins the whole.

pub(super) mod blocks;
mod buckets;
mod characteristic;
mod fill;
mod frames;
mod glue;
pub(super) mod hash;
mod leaf;
mod orbits;
pub(super) mod packed;
mod pairs;
mod partition;
pub(super) mod search;
pub(super) mod summand;
