//! What is told of a genus as a whole, and why a form is not in it.

use std::fmt;

use rug::{Integer, Rational};

use crate::error::GenError;
use crate::gram::{GramMatrix, Signature};
use crate::padic_local::local_symbol;
use crate::sample::Sampler;
use crate::symbol::{Genus, LocalSymbol, SpinorGenera};

/// The invariants of a genus that need no search, beside its rank, signature and local symbols.
///
/// Each of the last three may be past a limit, and the others are given all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The determinant of every form.
    pub determinant: Integer,
    /// The [level](Genus::level).
    pub level: Integer,
    /// The greatest common divisor of all products.
    pub scale: Integer,
    /// The greatest common divisor of all norms.
    pub norm: Integer,
    /// The [oddity](Genus::oddity).
    pub oddity: u8,
    /// The invariants of L*/L.
    pub discriminant_group: Vec<Integer>,
    /// The numbers of spinor genera.
    pub spinor_genera: SpinorGenera,
    /// The [default mixing](Sampler::default_mixing_bits) of a sample.
    pub mixing_bits: u64,
    /// The class number, [unless it needs a search](Genus::class_number_without_search).
    pub class_number: Result<Option<Integer>, GenError>,
    /// The [mass](Genus::mass) of a definite genus.
    pub mass: Result<Rational, GenError>,
    /// The [minimum](Genus::minimum_bound) that some class of a definite genus reaches.
    pub minimum_bound: Result<Integer, GenError>,
}

/// The first invariant in which a form differs from a genus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mismatch {
    /// The signature, and with it perhaps the rank.
    Signature {
        /// That of the form.
        found: Signature,
        /// That of the genus.
        expected: Signature,
    },
    /// The determinant.
    Determinant {
        /// That of the form.
        found: Integer,
        /// That of the genus.
        expected: Integer,
    },
    /// The symbol at the least prime where they differ.
    Local {
        /// That of the form.
        found: LocalSymbol,
        /// That of the genus.
        expected: LocalSymbol,
    },
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signature { found, expected } => {
                write!(f, "the signature is {found}, not {expected}")
            }
            Self::Determinant { found, expected } => {
                write!(f, "the determinant is {found}, not {expected}")
            }
            Self::Local { found, expected } => {
                write!(f, "the symbol at {} is {found}, not {expected}", expected.prime())
            }
        }
    }
}

impl Genus {
    /// What `qfgen info` prints.
    ///
    /// ```
    /// let info = qfgen::Genus::parse("U + D4")?.info();
    /// assert_eq!(info.discriminant_group, [2, 2]);
    /// assert!(info.class_number == Ok(Some(1.into())) && info.mass.is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn info(&self) -> Info {
        Info {
            determinant: self.determinant(),
            level: self.level(),
            scale: self.scale(),
            norm: self.norm(),
            oddity: self.oddity(),
            discriminant_group: self.discriminant_form().invariants().to_vec(),
            spinor_genera: self.spinor_genera(),
            mixing_bits: Sampler::default_mixing_bits(self),
            class_number: self.class_number_without_search(),
            mass: self.mass(),
            minimum_bound: self.minimum_bound(),
        }
    }

    /// Why a form is not in the genus, or `None` if it is. Nothing is factored.
    ///
    /// ```
    /// let mismatch = qfgen::Genus::parse("A2")?.mismatch(&"<1, 3>".parse()?)?;
    /// assert_eq!(mismatch.unwrap().to_string(), "the symbol at 2 is 1^-2_4, not 1^-2");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Singular`], or [`GenError::Limit`] if the memory is not granted.
    pub fn mismatch(&self, form: &GramMatrix) -> Result<Option<Mismatch>, GenError> {
        let (found, expected) = (form.signature()?, self.signature());
        if found != expected {
            return Ok(Some(Mismatch::Signature { found, expected }));
        }
        let (found, expected) = (form.determinant(), self.determinant());
        if found != expected {
            return Ok(Some(Mismatch::Determinant { found, expected }));
        }
        for expected in self.local_symbols() {
            let found = local_symbol(form, expected.prime())?;
            if found != *expected {
                return Ok(Some(Mismatch::Local { found, expected: expected.clone() }));
            }
        }
        Ok(None)
    }
}
