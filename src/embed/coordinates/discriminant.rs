//! The group L*/L of one lattice, with generators.

use rug::{Integer, Rational};

use super::overlattice::check_in_dual;
use crate::arith::{Factoring, Prime, bits};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, RationalMatrix, SolutionGroup, dot};
use crate::support::CompactInt;

/// The finite group L*/L, as a sum of cyclic groups whose generators are vectors of L*.
///
/// An element is its list of coefficients, each from 0 to below its invariant. Nothing is factored
/// to make the group.
///
/// ```
/// use qfgen::GramMatrix;
/// use qfgen::embed::DiscriminantGroup;
///
/// let group = DiscriminantGroup::of(&GramMatrix::parse("D4 + A2")?)?;
/// assert_eq!(group.invariants(), [2, 6]);
/// assert_eq!(group.element(&group.generators().to_columns()[1])?, [0, 1]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DiscriminantGroup {
    pub(super) lattice: GramMatrix,
    invariants: Vec<Integer>,
    generators: RationalMatrix,
    /// The product of row i with a vector of L* is its coefficient i.
    readers: Dense<Integer>,
    pub(super) known_primes: Vec<Prime>,
}

impl DiscriminantGroup {
    /// The group of a form.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// assert!(DiscriminantGroup::of(&GramMatrix::parse("U + E8")?)?.invariants().is_empty());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Singular`], or [`GenError::Limit`] past [`limits::MATRIX_WORK`].
    pub fn of(form: &GramMatrix) -> Result<Self> {
        let (rank, order) = (form.rank(), form.determinant_and_signature()?.0.abs());
        let widest = form.diagonal_blocks().iter().map(|block| block.len()).max().unwrap_or(0);
        let words = bits(&order) / 64 + 1;
        let steps = ((rank * rank * widest) as u64).saturating_mul(words * words.isqrt());
        limits::check("the estimated steps in an elimination", steps, limits::MATRIX_WORK)?;
        limits::check_words(8 * rank * rank)?;
        limits::check_integers(2 * rank * widest, bits(&order).max(form.entry_bits()))?;
        let rows = Dense::from_fn(rank, rank, |i, j| CompactInt::from(&form[(i, j)]));
        let SolutionGroup { orders, mut generators, mut readers } = SolutionGroup::of(rows, &order);
        let exponent = orders.last().unwrap_or(Integer::ONE).clone();
        for ((generator, reader), order) in
            generators.iter_mut().zip(readers.iter_mut()).zip(&orders)
        {
            let cofactor = Integer::from(exponent.div_exact_ref(order));
            generator.iter_mut().for_each(|entry| *entry *= &cofactor);
            reader.iter_mut().for_each(|entry| *entry = Integer::from(&*entry % &exponent) * order);
        }
        let generators =
            RationalMatrix::in_lowest_terms(Matrix::from_columns(generators), exponent);
        Ok(Self {
            lattice: form.clone(),
            invariants: orders,
            generators,
            readers,
            known_primes: Vec::new(),
        })
    }

    /// Gives primes to try first, for the methods that must factor the order.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Prime, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("<65537>")?)?;
    /// assert_eq!(group.with_primes(&[Prime::new(65_537)?]).orthogonal_order()?, 2);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    #[must_use]
    pub fn with_primes(self, known: &[Prime]) -> Self {
        Self { known_primes: known.to_vec(), ..self }
    }

    /// The primes of the order, each with its exponent in the last invariant.
    pub(super) fn primes(&self) -> Result<Vec<(Prime, u32)>> {
        let mut factoring = Factoring::new(self.generators.denominator(), &self.known_primes);
        factoring.separate(&self.invariants);
        factoring.finish()
    }

    /// The subgroup of the elements whose orders are prime to `cofactor`, which only the last
    /// invariant may share a prime with. Its [`coefficients`](Self::coefficients) are those of the
    /// projection to it.
    pub(super) fn without(&self, cofactor: &Integer) -> Self {
        let (mut part, mut vectors) =
            (self.clone(), self.generators.numerators().columns().clone());
        if let (Some(order), Some(mut last)) = (part.invariants.pop(), vectors.pop()) {
            let rest = order / cofactor;
            if let Some(inverse) = cofactor.invert_ref(&rest).filter(|_| rest != 1) {
                let idempotent = Integer::from(inverse) * cofactor;
                last.iter_mut().for_each(|entry| *entry *= &idempotent);
                vectors.push(last);
                part.invariants.push(rest.clone());
            }
        }
        let denominator = self.generators.denominator().clone();
        Self {
            generators: RationalMatrix::in_lowest_terms(Matrix::from_columns(vectors), denominator),
            ..part
        }
    }

    /// The orders of the generators. Each is above 1 and divides the next.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// assert_eq!(DiscriminantGroup::of(&GramMatrix::parse("<4, -6>")?)?.invariants(), [2, 12]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn invariants(&self) -> &[Integer] {
        &self.invariants
    }

    /// The generators as columns, in the coordinates of L. Their entries are at most 1/2 in size.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("A1")?)?;
    /// assert_eq!(group.generators().to_string(), "[[1/2]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn generators(&self) -> &RationalMatrix {
        &self.generators
    }

    /// The products of the generators, not reduced. They give the bilinear form mod 1, and for an
    /// even lattice the diagonal gives the quadratic form mod 2.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// assert_eq!(DiscriminantGroup::of(&GramMatrix::parse("A2")?)?.form().to_string(), "[[2/3]]");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn form(&self) -> RationalMatrix {
        let products = self.lattice.on_basis(self.generators.numerators().columns());
        let denominator = self.generators.denominator().clone().square();
        RationalMatrix::in_lowest_terms(Matrix::from(&products), denominator)
    }

    /// The element in which a vector of L* lies.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("<4>")?)?;
    /// assert_eq!(group.element(&[(7, 2).into()])?, [2]);
    /// assert!(group.element(&[(1, 3).into()]).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for a wrong length, or a vector outside L*.
    pub fn element(&self, vector: &[Rational]) -> Result<Vec<Integer>> {
        let vector = RationalMatrix::from_vectors(self.lattice.rank(), [vector.iter().cloned()])?;
        check_in_dual(&self.lattice, &vector)?;
        Ok(self.coefficients(&vector.numerators().columns()[0], vector.denominator()))
    }

    /// [`element`](Self::element) for `numerators / denominator`, which must lie in L*.
    pub(super) fn coefficients(
        &self,
        numerators: &[Integer],
        denominator: &Integer,
    ) -> Vec<Integer> {
        let read = |(reader, order)| dot(reader, numerators).div_exact(denominator).modulo(order);
        self.readers.iter().zip(&self.invariants).map(read).collect()
    }

    /// The action of an isometry U of L, with UᵀGU = G: column j is the image of generator j.
    ///
    /// ```
    /// # use qfgen::{GramMatrix, Matrix, embed::DiscriminantGroup};
    /// let group = DiscriminantGroup::of(&GramMatrix::parse("A2")?)?;
    /// assert_eq!(group.action(&Matrix::from_rows([[0, 1], [1, 0]])?)?.to_rows(), [[2]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for a matrix that is no isometry.
    pub fn action(&self, isometry: &Matrix) -> Result<Matrix> {
        let (rank, (rows, columns)) = (self.lattice.rank(), isometry.shape());
        if (rows, columns) != (rank, rank) {
            let cause = format!(
                "the matrix is no isometry: it is {rows}×{columns}, but the rank is {rank}"
            );
            return Err(GenError::invalid(cause));
        }
        let image = self.lattice.transformed(isometry)?;
        let mut pairs = (0..rank).flat_map(|j| (0..=j).map(move |i| (i, j)));
        if let Some((i, j)) = pairs.find(|&place| image[place] != self.lattice[place]) {
            return Err(GenError::invalid(format!(
                "the matrix is no isometry: its columns {} and {} do not have the product of those \
                 basis vectors",
                i + 1,
                j + 1
            )));
        }
        Ok(self.induced(isometry))
    }

    /// [`action`](Self::action), for a matrix that is known to be an isometry.
    pub(super) fn induced(&self, isometry: &Matrix) -> Matrix {
        let images = isometry.times(self.generators.numerators());
        let element = |image| self.coefficients(image, self.generators.denominator());
        Matrix::from_columns(Dense::collect(
            self.invariants.len(),
            images.columns().iter().map(element),
        ))
    }
}
