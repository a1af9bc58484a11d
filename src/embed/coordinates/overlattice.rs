//! The lattice that glue vectors span with a given one.

use rug::{Integer, Rational};

use super::shorten::{products, small_basis};
use super::sublattice::check_length;
use crate::arith::{bits, product};
use crate::error::{Abbreviated, GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, RationalMatrix, hermite, short_span};

/// An integral lattice that holds a lattice L with finite index.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Overlattice {
    /// The products of the basis vectors.
    pub gram: GramMatrix,
    /// A small basis, as columns in the coordinates of L.
    pub basis: RationalMatrix,
    /// The index of L in it.
    pub index: Integer,
}

/// The span of a lattice and the columns of `glue`. It may be odd though the lattice is even.
///
/// ```
/// use qfgen::{GramMatrix, RationalMatrix, embed, lattice};
///
/// let glue = RationalMatrix::parse_vectors("(1, 1, 1, 1)/2", 4)?;
/// let larger = embed::overlattice(&GramMatrix::parse("A1^4")?, &glue)?;
/// assert_eq!(lattice::root_system(&larger.gram)?.to_string(), "D4");
/// assert_eq!(larger.index, 2);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::InvalidArgument`] for a wrong length, or with the first product that is not an
/// integer; or [`GenError::Limit`].
pub fn overlattice(form: &GramMatrix, glue: &RationalMatrix) -> Result<Overlattice> {
    check_in_dual(form, glue)?;
    let (vectors, denominator) = (glue.numerators(), glue.denominator());
    let (gram, square) = (products(form, vectors)?, Integer::from(denominator.square_ref()));
    let mut pairs = (0..gram.rank()).flat_map(|j| (0..=j).map(move |i| (i, j)));
    if let Some((i, j)) = pairs.find(|&place| !gram[place].is_divisible(&square)) {
        let value = fraction(&gram[(i, j)], &square);
        return Err(GenError::invalid(match (i + 1, j + 1) {
            (i, j) if i == j => {
                format!("the glue is not integral: vector {i} has the norm {value}")
            }
            (i, j) => {
                format!("the glue is not integral: vectors {i} and {j} have the product {value}")
            }
        }));
    }
    Extension::new(vectors.columns(), denominator)?.into_overlattice(form)
}

/// Refuses a wrong length, and a vector that has a fraction as its product with a basis vector.
pub(super) fn check_in_dual(form: &GramMatrix, vectors: &RationalMatrix) -> Result<()> {
    check_length(form, vectors.shape().0)?;
    let denominator = vectors.denominator();
    for (number, vector) in (1..).zip(vectors.numerators().columns().iter()) {
        let products = form.apply(vector);
        if let Some(place) = products.iter().position(|x| !x.is_divisible(denominator)) {
            return Err(GenError::invalid(format!(
                "vector {number} is not in the dual lattice: its product with basis vector {} is \
                 {}, which is not integral",
                place + 1,
                fraction(&products[place], denominator)
            )));
        }
    }
    Ok(())
}

fn fraction(numerator: &Integer, denominator: &Integer) -> String {
    let value = Rational::from((numerator, denominator));
    format!("{}/{}", Abbreviated(value.numer()), Abbreviated(value.denom()))
}

/// A group between Zⁿ and Qⁿ.
pub(super) struct Extension {
    /// Its basis in Hermite's form, times the denominator.
    pub(super) basis: Dense<Integer>,
    pub(super) denominator: Integer,
}

impl Extension {
    /// The span of Zⁿ and `glue / denominator`.
    pub(super) fn new(glue: &Dense<Integer>, denominator: &Integer) -> Result<Self> {
        let (rank, count) = (glue.width(), glue.len());
        limits::check_integers(rank * (rank + count), 2 * bits(denominator))?;
        let words = bits(denominator) / 64 + 1;
        let steps = ((rank * rank * count) as u64).saturating_mul(words * words.isqrt());
        limits::check("the estimated steps in an elimination", steps, limits::MATRIX_WORK)?;
        let entry = |i: usize, j: usize| match i.checked_sub(rank) {
            None if i == j => denominator.clone(),
            None => Integer::new(),
            Some(i) => Integer::from(&glue[i][j] % denominator),
        };
        let mut normal = hermite::normal_form(Dense::from_fn(rank + count, rank, entry));
        Ok(Self {
            basis: normal.take(count..rank + count, 0..rank),
            denominator: denominator.clone(),
        })
    }

    pub(super) fn index(&self) -> Integer {
        let factor = |i: usize| Integer::from(self.denominator.div_exact_ref(&self.basis[i][i]));
        product((0..self.basis.len()).map(factor))
    }

    /// The form on the basis, where it must be integral.
    pub(super) fn gram(&self, form: &GramMatrix) -> GramMatrix {
        form.on_basis(&self.basis).divided(&self.denominator.clone().square())
    }

    /// In a small basis. The form must be integral on it.
    pub(super) fn into_overlattice(self, form: &GramMatrix) -> Result<Overlattice> {
        let index = self.index();
        // With a long denominator, Hermite's basis would send LLL to its slowest arithmetic.
        let is_glue =
            |&i: &usize| bits(&self.denominator) > 23 && self.basis[i][i] != self.denominator;
        let glue: Vec<_> = (0..self.basis.len()).filter(is_glue).map(|i| &self.basis[i]).collect();
        let (basis, gram) =
            small_basis(form, short_span(&glue, &self.denominator).unwrap_or(self.basis))?;
        let gram = gram.divided(&self.denominator.clone().square());
        Ok(Overlattice {
            gram,
            basis: RationalMatrix::in_lowest_terms(basis, self.denominator),
            index,
        })
    }
}
