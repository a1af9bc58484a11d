//! Definite classes of rank 2: each holds exactly one form with 0 ≤ 2b ≤ a ≤ c, up to its sign.

use super::roots::square_roots;
use super::{BinaryClasses, BinaryForm, Characters};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::symbol::Genus;

pub(super) fn classes(determinant: i64, genus: Characters) -> impl Iterator<Item = BinaryForm> {
    square_roots(-determinant, (4 * determinant / 3).isqrt())
        .filter(|&(a, b)| 2 * b <= a)
        .map(move |(a, b)| BinaryForm::completing(a, b, determinant))
        .filter(move |&form| form.a <= form.c && genus.admit(form))
}

/// The reduced forms of a definite genus of rank 2, by increasing |a| and then |b|, each with the
/// order of its automorphism group.
#[derive(Debug)]
pub(crate) struct DefiniteBinaryClasses(BinaryClasses);

impl DefiniteBinaryClasses {
    /// For a genus of rank 2, which may be imprimitive or negative.
    pub(crate) fn new(genus: &Genus) -> Result<Self> {
        genus.signature().check_definite()?;
        BinaryClasses::new(genus).map(Self)
    }
}

impl Iterator for DefiniteBinaryClasses {
    type Item = (GramMatrix, u32);

    fn next(&mut self) -> Option<Self::Item> {
        let form @ BinaryForm { a, b, c } = self.0.forms.next()?;
        let automorphisms = match (b == 0, 2 * b == a, a == c) {
            (true, _, true) => 8,
            (_, true, true) => 12,
            (false, false, false) => 2,
            _ => 4,
        };
        Some((form.times(&self.0.multiplier), automorphisms))
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    #[test]
    fn the_classes_add_up_to_the_mass() {
        let small = (1..300).flat_map(|size| Genus::all((0, 2), size).unwrap());
        for genus in small.chain([Genus::parse("I_(2, 0) 100000007^1").unwrap()]) {
            let weights = DefiniteBinaryClasses::new(&genus).unwrap().map(|(form, order)| {
                assert!(genus.contains(&form), "{genus}: {form}");
                Rational::from((1, order))
            });
            assert_eq!(weights.sum::<Rational>(), genus.mass().unwrap(), "{genus}");
        }
    }
}
