//! All classes of a genus, and isometry, in every signature.
//!
//! Rank 2 has reduced forms. From rank 3 the classes of an indefinite genus are its spinor genera,
//! by Eichler's theorem. What is left is definite, and goes to the searches.
//!
//! The calls on one form live in [`lattice`](crate::lattice), and some are exported here too.

mod binary;
mod definite;
mod isometry;
mod representatives;
mod spinor;

pub use self::definite::{Class, Classes, HeckeOperators, NeighbourMatrix};
pub use self::isometry::{Isometry, decide_isometry, decide_isometry_with_primes};
pub use self::representatives::Representatives;
pub(crate) use self::representatives::{class_number, class_number_without_search};
pub use self::spinor::{same_spinor_genus, same_spinor_genus_with_primes};
pub use crate::lattice::{
    ShortVector, automorphism_order, isometry, kissing_number, minimum, short_vectors, theta_series,
};
