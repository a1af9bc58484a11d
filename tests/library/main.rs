//! Tests of the public API. They are one program, so that they link once.

mod classes;
mod common;
mod construction;
mod dense;
mod draws;
mod embeddings;
mod factoring;
mod genera;
mod hostile_input;
mod indefinite;
mod interruption;
mod invariants;
mod lattices;
mod layout;
mod linear_algebra;
mod listing;
mod local;
mod matrices;
mod membership;
mod notation;
mod reading;
mod reduction;
mod representation;
mod sampling;
#[cfg(feature = "serde")]
mod storage;
mod test_inputs;
mod theta;
mod traits;
mod validity;
mod witnesses;
