//! Matrices over a ring, and the eliminations on them.

mod binary;
mod congruences;
pub(crate) mod cramer;
mod dense;
mod euclid;
pub(crate) mod fraction_free;
pub(crate) mod hermite;
mod integers;
mod matrix;
mod modular;
mod packed;
mod smith;
mod triangle;

pub(crate) use binary::{Echelon, bit_vector};
pub(crate) use congruences::{SolutionGroup, less_product};
pub(crate) use dense::Dense;
pub(crate) use euclid::{short_relations, short_span};
pub(crate) use integers::{dot, sub_multiple};
pub use matrix::{FlatEntry, Matrix, MatrixFormat, RationalMatrix, SmithForm};
pub(crate) use matrix::{FormattedMatrix, flattened, unflattened, word_rows};
pub(crate) use modular::ModularSpan;
pub(crate) use packed::{Accumulator, DIGIT_BITS, PackedVector};
pub(crate) use triangle::Triangle;
