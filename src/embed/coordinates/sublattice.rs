//! The span of some vectors, with its saturation and its complement.

use rug::Integer;

use super::shorten::{coordinate_products, definite_reduction, products, reduction, small_basis};
use crate::arith::{nearest_quotient, product};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::lattice;
use crate::linalg::{Dense, Matrix, dot, fraction_free, hermite, short_relations, sub_multiple};

/// A sublattice of a lattice L, in a small basis. It may be degenerate, or 0.
///
/// The basis is LLL-reduced: for the form if that is definite on the sublattice, and else for the
/// squares of the coordinates.
///
/// ```
/// use qfgen::embed::Sublattice;
/// use qfgen::{GramMatrix, Matrix};
///
/// let cube = GramMatrix::parse("[1 0 0; 0 1 0; 0 0 1]")?;
/// let diagonal = Sublattice::new(&cube, &Matrix::from_rows([[2], [2], [2]])?)?;
/// assert_eq!(diagonal.quotient()?, [2]);
/// assert_eq!(diagonal.complement()?.gram().determinant()?, 3);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sublattice<'a> {
    ambient: &'a GramMatrix,
    basis: Matrix,
    gram: Matrix,
}

impl<'a> Sublattice<'a> {
    /// The span of the columns of `vectors`, which may be dependent.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::Sublattice};
    /// let (plane, vectors) = (GramMatrix::parse("U")?, Matrix::from_rows([[4, 6], [0, 0]])?);
    /// assert_eq!(Sublattice::new(&plane, &vectors)?.basis().to_columns(), [[2, 0]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] if their length is not the rank, or [`GenError::Limit`].
    pub fn new(form: &'a GramMatrix, vectors: &Matrix) -> Result<Self> {
        check_length(form, vectors.shape().0)?;
        if vectors.rank()? == vectors.size() {
            return Self::on_basis(form, vectors.columns().clone());
        }
        Self::spanned_by(form, vectors.columns().clone())
    }

    /// The span of the vectors with |Q(x)| = 1 or 2 in a definite form.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// let form = GramMatrix::parse("A2 + <4>")?;
    /// assert_eq!(Sublattice::of_roots(&form)?.rank(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`lattice::short_vectors`].
    pub fn of_roots(form: &'a GramMatrix) -> Result<Self> {
        let roots = lattice::short_vectors(form, 2)?.into_iter().map(|root| root.coordinates);
        Self::spanned_by(form, Dense::collect(form.rank(), roots))
    }

    fn spanned_by(form: &'a GramMatrix, vectors: Dense<Integer>) -> Result<Self> {
        let normal = hermite::normal_form(vectors);
        let filled = normal.iter().filter(|vector| vector.iter().any(|x| !x.is_zero()));
        Self::on_basis(form, Dense::collect(form.rank(), filled.map(<[Integer]>::to_vec)))
    }

    fn on_basis(ambient: &'a GramMatrix, basis: Dense<Integer>) -> Result<Self> {
        let (basis, gram) = small_basis(ambient, basis)?;
        Ok(Self { ambient, basis, gram: Matrix::from(&gram) })
    }

    /// The number of basis vectors.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// assert_eq!(Sublattice::of_roots(&GramMatrix::parse("E8(2)")?)?.rank(), 0);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn rank(&self) -> usize {
        self.basis.size()
    }

    /// The basis vectors as columns, in the coordinates of L.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// assert_eq!(Sublattice::of_roots(&GramMatrix::parse("A2 + <4>")?)?.basis().shape(), (3, 2));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn basis(&self) -> &Matrix {
        &self.basis
    }

    /// Their products. `GramMatrix::try_from` makes a form of them, unless the rank is 0.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// assert_eq!(Sublattice::of_roots(&GramMatrix::parse("<2, 4>")?)?.gram().to_rows(), [[2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn gram(&self) -> &Matrix {
        &self.gram
    }

    /// All vectors of L that have a multiple in this sublattice.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::Sublattice};
    /// let (plane, vector) = (GramMatrix::parse("U")?, Matrix::from_rows([[3], [3]])?);
    /// assert_eq!(Sublattice::new(&plane, &vector)?.saturation()?.gram().to_rows(), [[2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    #[doc(alias = "primitive_closure")]
    pub fn saturation(&self) -> Result<Self> {
        self.basis.check_elimination(self.ambient.rank() * self.rank())?;
        Self::on_basis(self.ambient, hermite::saturation(self.basis.columns()))
    }

    /// The invariants of the saturation over this sublattice. Each is above 1 and divides the next.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::Sublattice};
    /// let (plane, vectors) = (GramMatrix::parse("U")?, Matrix::from_rows([[4, 0], [0, 6]])?);
    /// assert_eq!(Sublattice::new(&plane, &vectors)?.quotient()?, [2, 12]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    pub fn quotient(&self) -> Result<Vec<Integer>> {
        Ok(self.basis.elementary_divisors()?.into_iter().filter(|order| *order != 1).collect())
    }

    /// The index in the saturation, which is 1 if the sublattice is primitive.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// assert_eq!(Sublattice::of_roots(&GramMatrix::parse("E7")?)?.index()?, 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    pub fn index(&self) -> Result<Integer> {
        self.quotient().map(product)
    }

    /// All vectors of L that are orthogonal to this sublattice.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::Sublattice};
    /// let form = GramMatrix::parse("[2 1; 1 4]")?;
    /// assert_eq!(Sublattice::of_roots(&form)?.complement()?.gram().to_rows(), [[14]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    pub fn complement(&self) -> Result<Self> {
        let equations = Matrix::from_columns(self.pairings().into_transposed());
        equations.check_elimination(equations.size().pow(2))?;
        let kernel = short_relations(equations.columns());
        Self::on_basis(
            self.ambient,
            kernel.unwrap_or_else(|| hermite::relations(equations.into_columns())),
        )
    }

    /// The gcd of the products of its vectors with those of L. For the span of one vector, that is
    /// the vector's divisibility.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::Sublattice};
    /// let (form, vector) = (GramMatrix::parse("U + <-2>")?, Matrix::from_rows([[2], [2], [1]])?);
    /// assert_eq!(Sublattice::new(&form, &vector)?.divisibility(), 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn divisibility(&self) -> Integer {
        self.pairings().values().iter().fold(Integer::new(), Integer::gcd)
    }

    fn pairings(&self) -> Dense<Integer> {
        let with_basis = self.basis.columns().iter().map(|vector| self.ambient.apply(vector));
        Dense::collect(self.ambient.rank(), with_basis)
    }

    /// A direct complement of the radical, and so a copy of the quotient by it. For an isotropic
    /// vector v, that of the complement is v^⊥/v.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::Sublattice};
    /// let (form, fibre) = (GramMatrix::parse("U + <-2>")?, Matrix::from_rows([[1], [1], [1]])?);
    /// let frame = Sublattice::new(&form, &fibre)?.complement()?.modulo_radical()?;
    /// assert_eq!(frame.gram().to_rows(), [[-2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`].
    pub fn modulo_radical(&self) -> Result<Self> {
        let (normal, transform) = self.gram.hermite_form_with_transform()?;
        let zeros = normal.columns().iter().take_while(|x| x.iter().all(Integer::is_zero)).count();
        if zeros == 0 {
            return Ok(self.clone());
        }
        let (mut all, places) =
            (self.basis.times(&transform).into_columns(), 0..self.ambient.rank());
        let radical = Projection::onto(all.take(0..zeros, places.clone()))?;
        let mut basis = Matrix::from_columns(all.take(zeros..self.rank(), places));
        let step = match definite_reduction(&products(self.ambient, &basis)?)? {
            Some((step, _)) => step,
            None => reduction(radical.products_across(basis.columns()))?.0,
        };
        basis = basis.times(&step);
        basis.columns_mut().iter_mut().for_each(|vector| radical.round_off(vector));
        Ok(Self {
            ambient: self.ambient,
            gram: Matrix::from(&products(self.ambient, &basis)?),
            basis,
        })
    }
}

pub(super) fn check_length(form: &GramMatrix, length: usize) -> Result<()> {
    match form.rank() {
        rank if rank == length => Ok(()),
        rank => Err(GenError::invalid(format!(
            "the vectors have length {length}, but the rank is {rank}"
        ))),
    }
}

/// The orthogonal projection to a span, for the squares of the coordinates.
struct Projection {
    basis: Dense<Integer>,
    determinant: Integer,
    adjugate: Dense<Integer>,
}

impl Projection {
    fn onto(basis: Dense<Integer>) -> Result<Self> {
        let (step, gram) = reduction(coordinate_products(&basis))?;
        let (determinant, adjugate) =
            fraction_free::scaled_inverse(Matrix::from(&gram).into_columns(), 0..gram.rank())
                .ok_or(GenError::Failed { task: "projecting to a radical" })?;
        Ok(Self { basis: basis.combinations(step.columns()), determinant, adjugate })
    }

    /// The coefficients of the projection, times the determinant.
    fn coefficients(&self, vector: &[Integer]) -> Vec<Integer> {
        self.adjugate.combination(&self.basis.iter().map(|x| dot(x, vector)).collect::<Vec<_>>())
    }

    /// A multiple of the products of the parts that are orthogonal to the span.
    fn products_across(&self, vectors: &Dense<Integer>) -> GramMatrix {
        let along: Vec<_> =
            vectors.iter().map(|x| self.basis.combination(&self.coefficients(x))).collect();
        GramMatrix::from_fn(vectors.len(), |i, j| {
            dot(&vectors[i], &vectors[j]) * &self.determinant - dot(&along[i], &vectors[j])
        })
    }

    fn round_off(&self, vector: &mut [Integer]) {
        for (coefficient, other) in self.coefficients(vector).iter().zip(self.basis.iter()) {
            sub_multiple(vector, &nearest_quotient(coefficient, &self.determinant), other);
        }
    }
}
