//! Overlattices and primitive embeddings.

mod symbols;
mod values;

pub(crate) use self::symbols::{complements_in, maximal_overlattice, overlattice_genera};
