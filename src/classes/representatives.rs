//! One form from each class or spinor genus, and the number of classes.

use rug::Integer;

use super::binary::BinaryClasses;
use super::binary::DefiniteBinaryClasses;
use super::definite::CLASS_COUNT;
use super::definite::Classes;
use super::spinor::SpinorWalk;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::symbol::Genus;

/// The iterator of [`Genus::representatives`] and [`Genus::spinor_representatives`].
///
/// # Errors
///
/// An item is an error of [`Classes`] for a definite genus of rank 3 or more, or
/// [`GenError::Failed`] if a bounded search runs out. No item follows an error.
#[derive(Debug)]
pub struct Representatives(ClassSource);

#[derive(Debug)]
enum ClassSource {
    DefiniteBinary(DefiniteBinaryClasses),
    IndefiniteBinary(BinaryClasses),
    SpinorGenera(Box<SpinorWalk>),
    Search(Box<Classes>),
}

impl Iterator for Representatives {
    type Item = Result<GramMatrix, GenError>;

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            ClassSource::DefiniteBinary(classes) => classes.next().map(|(form, _)| Ok(form)),
            ClassSource::IndefiniteBinary(forms) => forms.next().map(Ok),
            ClassSource::SpinorGenera(walk) => walk.next(),
            ClassSource::Search(classes) => Some(classes.next()?.map(|class| class.form)),
        }
    }
}

impl std::iter::FusedIterator for Representatives {}

impl Representatives {
    pub(crate) fn new(genus: &Genus) -> Result<Self> {
        Ok(Self(match (genus.rank(), genus.signature().is_definite()) {
            (2, true) => ClassSource::DefiniteBinary(DefiniteBinaryClasses::new(genus)?),
            (2, false) => ClassSource::IndefiniteBinary(BinaryClasses::new(genus)?),
            (_, true) => return Self::by_search(genus, limits::CLASSES),
            (_, false) => return Self::of_spinor_genera(genus),
        }))
    }

    pub(crate) fn with_limit(genus: &Genus, limit: u64) -> Result<Self> {
        let Some(number) = class_number_without_search(genus)? else {
            return Self::by_search(genus, limit);
        };
        limits::check(CLASS_COUNT, number.to_u64().unwrap_or(u64::MAX), limit)?;
        Self::new(genus)
    }

    pub(crate) fn of_spinor_genera(genus: &Genus) -> Result<Self> {
        Ok(Self(ClassSource::SpinorGenera(Box::new(SpinorWalk::new(genus)?))))
    }

    fn by_search(genus: &Genus, limit: u64) -> Result<Self> {
        Ok(Self(ClassSource::Search(Box::new(Classes::new(genus, limit)?))))
    }
}

pub(crate) fn class_number(genus: &Genus) -> Result<Integer> {
    match class_number_without_search(genus)? {
        Some(number) => Ok(number),
        None => Classes::new(genus, limits::CLASSES)?
            .try_fold(Integer::new(), |count, class| class.map(|_| count + 1)),
    }
}

pub(crate) fn class_number_without_search(genus: &Genus) -> Result<Option<Integer>> {
    Ok(match genus.rank() {
        1 => Some(1.into()),
        2 => Some(BinaryClasses::new(genus)?.count().into()),
        _ => genus.has_one_class_per_spinor_genus().then(|| genus.spinor_genera().improper),
    })
}
