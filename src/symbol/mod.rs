//! The symbol of a genus as data, in the conventions of Conway and Sloane.
//!
//! Over the p-adic integers a form is an orthogonal sum of unimodular forms scaled by powers of p,
//! its Jordan [`Constituent`]s. Their invariants make up the [`LocalSymbol`] at p. A signature and
//! local symbols that satisfy the determinant condition and the oddity formula make a [`Genus`].
//!
//! ```
//! use qfgen::symbol::{Constituent, LocalSymbol, Sign};
//! use qfgen::{Genus, Prime};
//!
//! let at_two = LocalSymbol::new(Prime::two(), [Constituent::new(0, 2, Sign::Minus)])?;
//! let at_three = LocalSymbol::new(
//!     Prime::new(3)?,
//!     [Constituent::new(0, 1, Sign::Minus), Constituent::new(1, 1, Sign::Minus)],
//! )?;
//! let a2 = Genus::new((2, 0), [at_two, at_three])?;
//! assert_eq!(a2.to_string(), "II_(2, 0) 3^-1");
//! # Ok::<(), qfgen::GenError>(())
//! ```

mod arithmetic;
mod combinations;
mod constituent;
mod discriminant;
pub(crate) mod dyadic;
mod global;
mod listing;
mod local;
mod spinor;
mod square_class;

pub(crate) use combinations::Combinations;
pub(crate) use constituent::Shape;
pub use constituent::{Constituent, Parity, Sign};
pub use discriminant::DiscriminantForm;
pub use global::Genus;
pub(crate) use global::RationalClass;
pub use listing::{Genera, GenusFilter};
pub use local::LocalSymbol;
pub use spinor::SpinorGenera;
pub(crate) use square_class::SquareClass;
