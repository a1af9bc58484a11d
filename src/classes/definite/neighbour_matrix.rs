//! One neighbour matrix, with its classes.

use super::class::Class;
use super::operators::HeckeOperators;
use crate::arith::Prime;
use crate::error::Result;
use crate::symbol::Genus;

/// The result of [`Genus::neighbour_matrix`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NeighbourMatrix {
    /// The classes, in the order of [`Genus::classes`].
    pub classes: Vec<Class>,
    /// In row i and column j, how many neighbours of class i lie in class j.
    pub matrix: Vec<Vec<u64>>,
}

impl NeighbourMatrix {
    pub(crate) fn new(genus: &Genus, prime: &Prime) -> Result<Self> {
        let operators = HeckeOperators::new(genus)?;
        let matrix = operators.matrix(prime)?;
        Ok(Self { classes: operators.classes()?.collect(), matrix })
    }
}
