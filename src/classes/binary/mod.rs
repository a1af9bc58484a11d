//! Classes of rank 2, by reduced forms.
//!
//! A form `[a b; b c]` has b² − ac = −det, so b is a square root of −det mod a, and c follows. Each
//! class has a form with |a| below about √|det|. Listing those roots therefore meets every class,
//! in about √|det| steps and under no hypothesis.

mod characters;
mod cycles;
mod definite;
mod isometry;
mod isotropic;
mod roots;

use std::panic::{RefUnwindSafe, UnwindSafe};

use rug::Integer;

use self::characters::Characters;
pub(crate) use self::definite::DefiniteBinaryClasses;
pub(super) use self::isometry::indefinite_isometry;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;
use crate::symbol::Genus;

const DETERMINANT: &str = "the size of the determinant of a primitive form of rank 2";

/// The form `[a b; b c]`. Within the limit on the determinant, b² and ac fit a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct BinaryForm {
    a: i64,
    b: i64,
    c: i64,
}

impl BinaryForm {
    /// The form of this determinant with the given first row, if b² ≡ −det mod a.
    fn completing(a: i64, b: i64, determinant: i64) -> Self {
        Self { a, b, c: (b * b + determinant) / a }
    }

    fn times(self, multiplier: &Integer) -> GramMatrix {
        GramMatrix::from_fn(2, |i, j| Integer::from(multiplier * [self.a, self.b, self.c][i + j]))
    }
}

type BinaryForms = Box<dyn Iterator<Item = BinaryForm> + Send + Sync + UnwindSafe + RefUnwindSafe>;

/// One form from each class of a genus of rank 2, by increasing least value.
pub(super) struct BinaryClasses {
    /// Primitive, and not negative definite.
    forms: BinaryForms,
    multiplier: Integer,
}

impl BinaryClasses {
    pub(super) fn new(genus: &Genus) -> Result<Self> {
        let (primitive, multiplier) = genus.normalised()?;
        let size = primitive.determinant().abs().to_u64().unwrap_or(u64::MAX);
        limits::check(DETERMINANT, size, limits::BINARY_DETERMINANT)?;
        let (characters, size) = (Characters::of(&primitive)?, size as i64);
        let forms: BinaryForms = match size.isqrt() {
            _ if genus.signature().is_definite() => Box::new(definite::classes(size, characters)),
            root if root * root == size => Box::new(isotropic::classes(root, characters)),
            _ => Box::new(cycles::classes(size, characters)),
        };
        Ok(Self { forms, multiplier })
    }
}

impl Iterator for BinaryClasses {
    type Item = GramMatrix;

    fn next(&mut self) -> Option<GramMatrix> {
        self.forms.next().map(|form| form.times(&self.multiplier))
    }

    fn count(self) -> usize {
        self.forms.count()
    }
}

impl std::fmt::Debug for BinaryClasses {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("BinaryClasses").finish_non_exhaustive()
    }
}
