//! Isotropic lines, and Kneser's neighbour at one.

mod basis;
mod random;

pub(crate) use self::basis::{Neighbour, Pivots};
pub(crate) use self::random::{at_prime, at_random_primes, random_field, random_neighbour};
