//! One form from each class or spinor genus, and the number of classes.

use rug::Integer;

use super::binary::BinaryClasses;
use super::binary::DefiniteBinaryClasses;
use super::definite::CLASS_COUNT;
use super::definite::Classes;
use super::spinor::SpinorWalk;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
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

impl Genus {
    /// One small form for each class under GL(n, Z), in any signature, found lazily and in a fixed
    /// order. For a definite genus, [`classes`](Self::classes) gives the groups' orders too.
    ///
    /// An indefinite genus can have more classes than anyone could list, so ask
    /// [`class_number`](Self::class_number) before collecting them all.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[1 0; 0 -37]".parse()?)?;
    /// let forms = genus.representatives()?.collect::<Result<Vec<_>, _>>()?;
    /// assert!(forms.len() == 2 && forms.iter().all(|form| genus.contains(form)));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](crate::limits::BINARY_DETERMINANT). In
    /// other ranks, those of [`classes`](Self::classes) for a definite genus, and of
    /// [`representative`](Self::representative) for an indefinite one.
    pub fn representatives(&self) -> Result<Representatives, GenError> {
        Ok(Representatives(match (self.rank(), self.signature().is_definite()) {
            (2, true) => ClassSource::DefiniteBinary(DefiniteBinaryClasses::new(self)?),
            (2, false) => ClassSource::IndefiniteBinary(BinaryClasses::new(self)?),
            (_, true) => ClassSource::Search(Box::new(self.classes()?)),
            (_, false) => return self.spinor_representatives(),
        }))
    }

    /// [`representatives`](Self::representatives), if there are at most `limit` classes.
    ///
    /// # Errors
    ///
    /// Those of [`representatives`](Self::representatives), and [`GenError::Limit`]. Where the
    /// number is not known beforehand, that is the item after the last one allowed.
    pub fn representatives_with_limit(&self, limit: u64) -> Result<Representatives, GenError> {
        let Some(number) = self.class_number_without_search()? else {
            return Ok(Representatives(ClassSource::Search(Box::new(
                self.classes_with_limit(limit)?,
            ))));
        };
        crate::limits::check(CLASS_COUNT, number.to_u64().unwrap_or(u64::MAX), limit)?;
        self.representatives()
    }

    /// One small form from each [improper spinor genus](crate::symbol::SpinorGenera::improper), in
    /// rank 3 or more. The first is the [`representative`](Self::representative).
    ///
    /// ```
    /// use qfgen::{Genus, classes};
    ///
    /// let genus = Genus::of(&"[2 1 0; 1 2 0; 0 0 18]".parse()?)?;
    /// let forms = genus.spinor_representatives()?.collect::<Result<Vec<_>, _>>()?;
    /// assert!(forms.len() == 2 && !classes::same_spinor_genus(&forms[0], &forms[1])?);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] below rank 3, and those of
    /// [`representative`](Self::representative).
    pub fn spinor_representatives(&self) -> Result<Representatives, GenError> {
        Ok(Representatives(ClassSource::SpinorGenera(Box::new(SpinorWalk::new(self)?))))
    }

    /// The number of classes under GL(n, Z), in any signature.
    ///
    /// A definite genus of rank 3 or more is listed for this, which can take very long. For all
    /// others it is [`class_number_without_search`](Self::class_number_without_search).
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// assert_eq!(Genus::parse("II_(2, 2)")?.class_number()?, 1);
    /// assert_eq!(Genus::parse("I_(9, 0)")?.class_number()?, 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](crate::limits::BINARY_DETERMINANT). For a
    /// definite genus of higher rank, those of [`classes`](Self::classes) and of its items.
    pub fn class_number(&self) -> Result<Integer, GenError> {
        match self.class_number_without_search()? {
            Some(number) => Ok(number),
            None => {
                self.classes()?.try_fold(Integer::new(), |count, class| class.map(|_| count + 1))
            }
        }
    }

    /// The [class number](Self::class_number), or `None` for a definite genus of rank 3 or more.
    ///
    /// From rank 3 it is read off the symbol. Rank 2 takes about √|det| steps.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::of(&"[-1 0 0; 0 64 0; 0 0 2]".parse()?)?;
    /// assert_eq!(genus.class_number_without_search()?, Some(2.into()));
    /// assert_eq!(Genus::parse("II_(32, 0)")?.class_number_without_search()?, None);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](crate::limits::BINARY_DETERMINANT).
    pub fn class_number_without_search(&self) -> Result<Option<Integer>, GenError> {
        Ok(match self.rank() {
            1 => Some(1.into()),
            2 => Some(BinaryClasses::new(self)?.count().into()),
            _ => self.has_one_class_per_spinor_genus().then(|| self.spinor_genera().improper),
        })
    }
}
