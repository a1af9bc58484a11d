//! Sublattices, discriminant groups and gluing, in coordinates.
//!
//! ```
//! use qfgen::embed::{self, DiscriminantGroup, Sublattice};
//! use qfgen::{GramMatrix, Matrix, lattice};
//!
//! // The complement of a root in E₈, and the way back.
//! let e8 = GramMatrix::parse("E8")?;
//! let root = Matrix::from_rows([[1, 0, 0, 0, 0, 0, 0, 0]])?.transposed();
//! let e7 = GramMatrix::try_from(Sublattice::new(&e8, &root)?.complement()?.gram().clone())?;
//! assert_eq!(DiscriminantGroup::of(&e7)?.invariants(), [2]);
//! let glued = embed::glue(&"A1".parse()?, &e7)?;
//! assert_eq!(lattice::root_system(&glued.gram)?.to_string(), "E8");
//! # Ok::<(), qfgen::GenError>(())
//! ```
//!
//! The forms may be odd or even, and of any signature unless a call says otherwise. Vectors are the
//! columns of a matrix, in the basis of the form. The same questions about whole genera are methods
//! of [`Genus`](crate::Genus).

mod coordinates;
mod symbols;
mod values;

pub use self::coordinates::discriminant::DiscriminantGroup;
pub(crate) use self::coordinates::gluing::glue_in_genus;
pub use self::coordinates::gluing::{GluedLattice, glue, glue_with_primes};
pub use self::coordinates::overlattice::{Overlattice, overlattice};
pub use self::coordinates::sublattice::Sublattice;
pub(crate) use self::symbols::{complements_in, maximal_overlattice, overlattice_genera};
