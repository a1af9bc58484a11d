//! An item of a list of classes.

use rug::Integer;

use crate::gram::GramMatrix;

/// One class of a definite genus.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Class {
    /// An LLL-reduced form in the class.
    pub form: GramMatrix,
    /// The order of its automorphism group, reflections included.
    pub automorphisms: Integer,
}
