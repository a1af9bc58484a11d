//! The overlattices of a genus, and its complements in another.

use rug::Integer;

use crate::embed;
use crate::error::GenError;
use crate::symbol::Genus;

impl Genus {
    /// The genera of the integral overlattices of finite index, each once and with that index, by
    /// increasing index. They are the even ones if this genus is even. The first is this genus.
    ///
    /// Every lattice in this genus has an overlattice in each of them.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let a8 = Genus::parse("A8")?;
    /// assert_eq!(a8.overlattices()?, [(a8, 1.into()), (Genus::parse("II_8")?, 3.into())]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    pub fn overlattices(&self) -> Result<Vec<(Self, Integer)>, GenError> {
        embed::overlattice_genera(self)
    }

    /// The genus of the maximal [`overlattices`](Self::overlattices), which all lie in one, and their
    /// index. The others are not listed, and the discriminant group may have any size.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// let (maximal, index) = Genus::parse("I_8")?.rescale(2)?.maximal_overlattice()?;
    /// assert_eq!((maximal, index), (Genus::parse("II_8")?, 16.into()));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// None are expected: a broken invariant would be [`GenError::Failed`].
    pub fn maximal_overlattice(&self) -> Result<(Self, Integer), GenError> {
        embed::maximal_overlattice(self)
    }

    /// The genera of the orthogonal complements of all primitive embeddings of a lattice in this
    /// genus into a lattice in `ambient`, each once. The list is empty if there is no embedding.
    ///
    /// ```
    /// use qfgen::Genus;
    ///
    /// // A polarisation of degree 6 on a manifold of K3^[2] type has divisibility 1 or 2.
    /// let ambient = Genus::parse("II_(3, 20) 2^1_7")?;
    /// let complements = Genus::parse("I_1")?.rescale(6)?.complements_in(&ambient)?;
    /// let determinants: Vec<_> = complements.iter().map(Genus::determinant).collect();
    /// assert_eq!(determinants, [3, 12]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if the ranks are equal, or [`GenError::Limit`].
    #[doc(alias = "primitive_embeddings")]
    pub fn complements_in(&self, ambient: &Self) -> Result<Vec<Self>, GenError> {
        embed::complements_in(self, ambient)
    }
}
