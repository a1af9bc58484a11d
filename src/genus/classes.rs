//! The classes of a genus, their number, and its neighbour matrices.

use rug::Integer;

use crate::arith::Prime;
use crate::classes::{
    Classes, HeckeOperators, NeighbourMatrix, Representatives, class_number,
    class_number_without_search,
};
use crate::error::GenError;
use crate::limits;
use crate::symbol::Genus;

impl Genus {
    /// One reduced form for each class of a definite genus, found lazily and in a fixed order.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let classes = Genus::parse("I_(9, 0)")?.classes()?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(classes.len(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`mass`](Self::mass), and [`GenError::Limit`] if the mass shows that there are more
    /// than [`limits::CLASSES`] classes.
    pub fn classes(&self) -> Result<Classes, GenError> {
        self.classes_with_limit(limits::CLASSES)
    }

    /// [`classes`](Self::classes) with another limit on their number. With `u64::MAX` there is
    /// none, so that the first classes of any genus can be had.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let mut classes = Genus::parse("I_(9, 0)")?.classes_with_limit(u64::MAX)?;
    /// assert!(classes.next().transpose()?.is_some());
    /// assert!(Genus::parse("II_(32, 0)")?.classes_with_limit(1000).is_err()); // its mass is 4·10⁷
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`classes`](Self::classes).
    pub fn classes_with_limit(&self, limit: u64) -> Result<Classes, GenError> {
        Classes::new(self, limit)
    }

    /// The classes of a definite genus, and how many neighbours at a prime each has in each other.
    /// Neighbours at 2 that leave the genus are not counted.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let counts = Genus::parse("II_(16, 0)")?.neighbour_matrix(&Prime::two())?;
    /// assert_eq!(counts.matrix[0][0] + counts.matrix[1][1], 14670 + 20025);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`hecke_operators`](Self::hecke_operators) and [`HeckeOperators::matrix`].
    pub fn neighbour_matrix(&self, prime: &Prime) -> Result<NeighbourMatrix, GenError> {
        NeighbourMatrix::new(self, prime)
    }

    /// The neighbour matrices of a definite genus at any number of primes, on one list of its
    /// classes: whole, sparse, or one row at a time.
    ///
    /// ```
    /// use qfgen::{Genus, Prime};
    ///
    /// let operators = Genus::of(&"[2 0 1; 0 2 0; 1 0 6]".parse()?)?.hecke_operators()?;
    /// let mut counts: Vec<u64> = operators.entries(&Prime::two())?.iter().map(|x| x.2).collect();
    /// counts.sort();
    /// assert_eq!(counts, [1, 2, 3]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Indefinite`].
    pub fn hecke_operators(&self) -> Result<HeckeOperators, GenError> {
        HeckeOperators::new(self)
    }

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
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](limits::BINARY_DETERMINANT). In
    /// other ranks, those of [`classes`](Self::classes) for a definite genus, and of
    /// [`representative`](Self::representative) for an indefinite one.
    pub fn representatives(&self) -> Result<Representatives, GenError> {
        Representatives::new(self)
    }

    /// [`representatives`](Self::representatives), if there are at most `limit` classes.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::parse("I_(9, 0)")?; // Z⁹ and Z ⊕ E₈
    /// assert_eq!(genus.representatives_with_limit(2)?.collect::<Result<Vec<_>, _>>()?.len(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`representatives`](Self::representatives), and [`GenError::Limit`]. Where the
    /// number is not known beforehand, that is the item after the last one allowed.
    pub fn representatives_with_limit(&self, limit: u64) -> Result<Representatives, GenError> {
        Representatives::with_limit(self, limit)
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
        Representatives::of_spinor_genera(self)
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
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](limits::BINARY_DETERMINANT). For a
    /// definite genus of higher rank, those of [`classes`](Self::classes) and of its items.
    pub fn class_number(&self) -> Result<Integer, GenError> {
        class_number(self)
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
    /// In rank 2, [`GenError::Limit`] past [`BINARY_DETERMINANT`](limits::BINARY_DETERMINANT).
    pub fn class_number_without_search(&self) -> Result<Option<Integer>, GenError> {
        class_number_without_search(self)
    }
}
