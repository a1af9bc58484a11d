//! What people paste: it is read as what it means, or refused with the cause.

mod closed_world;
mod coefficients;
mod lmfdb;
mod named;
mod pastes;
mod symbols;
mod vectors;
