//! Sublattices, discriminant groups and gluing. A list of vectors has one a row.

use pyo3::prelude::*;
use qfgen::embed::{self, Overlattice, Sublattice};
use qfgen::rug::{Integer, Rational};
use qfgen::{GramMatrix, Matrix, RationalMatrix};

use crate::call::run;
use crate::error::Result;
use crate::values::{Answer, Int, Plain, Rows, rational, tested};

type Table<T> = Vec<Vec<T>>;
type BasisAndGram = (Table<Integer>, Table<Integer>);
type QuotientAndDivisibility = (Vec<Integer>, Integer);
type TwoBases = (Table<Integer>, Table<Integer>);
type GramBasisIndex = (GramMatrix, (Table<Rational>, Integer));

/// A text, or rows of numerators and denominators.
type Vectors = (Option<String>, Table<(Int, Int)>);

fn vectors((text, rows): Vectors, length: usize) -> Result<RationalMatrix> {
    match text {
        Some(text) => RationalMatrix::parse_vectors(&text, length),
        None => RationalMatrix::from_vectors(
            length,
            rows.into_iter().map(|x| x.into_iter().map(rational)),
        ),
    }
}

fn basis_and_gram(sublattice: &Sublattice) -> BasisAndGram {
    (sublattice.basis().to_columns(), sublattice.gram().to_rows())
}

fn gram_basis_index(Overlattice { gram, basis, index, .. }: Overlattice) -> GramBasisIndex {
    (gram, (basis.to_columns(), index))
}

/// The span, its saturation, its complement and perhaps the isotropic quotient; then the invariants
/// of the quotient, and the divisibility. No vectors stand for the roots.
#[pyfunction]
pub(crate) fn sublattice(
    py: Python<'_>,
    form: Rows,
    given: Option<Vectors>,
) -> Answer<(Vec<BasisAndGram>, QuotientAndDivisibility)> {
    run(py, || {
        let form = form.gram()?;
        let span = match given {
            Some(given) => Sublattice::new(&form, &vectors(given, form.rank())?.try_into()?)?,
            None => Sublattice::of_roots(&form)?,
        };
        let complement = span.complement()?;
        let mut parts = [&span, &span.saturation()?, &complement].map(basis_and_gram).to_vec();
        if span.rank() > 0 && parts[0].1.iter().flatten().all(Integer::is_zero) {
            parts.push(basis_and_gram(&complement.modulo_radical()?));
        }
        Ok(Plain((parts, (span.quotient()?, span.divisibility()))))
    })
}

#[pyfunction]
pub(crate) fn overlattice(py: Python<'_>, form: Rows, glue: Vectors) -> Answer<GramBasisIndex> {
    run(py, || {
        let form = form.gram()?;
        embed::overlattice(&form, &vectors(glue, form.rank())?).map(gram_basis_index).map(Plain)
    })
}

#[pyfunction]
pub(crate) fn glue(
    py: Python<'_>,
    first: Rows,
    second: Rows,
    primes: Vec<Int>,
) -> Answer<(GramMatrix, TwoBases)> {
    run(py, || {
        let glued = embed::glue_with_primes(&first.gram()?, &second.gram()?, &tested(primes)?)?;
        Ok(Plain((glued.gram, (glued.first.to_columns(), glued.second.to_columns()))))
    })
}

#[pyclass(frozen, module = "qfgen._native")]
pub(crate) struct DiscriminantGroup(embed::DiscriminantGroup);

#[pymethods]
impl DiscriminantGroup {
    #[new]
    fn new(py: Python<'_>, form: Rows, primes: Vec<Int>) -> PyResult<Self> {
        run(py, || {
            Ok(Self(embed::DiscriminantGroup::of(&form.gram()?)?.with_primes(&tested(primes)?)))
        })
    }

    fn invariants(&self) -> Plain<Vec<Integer>> {
        Plain(self.0.invariants().to_vec())
    }

    fn generators(&self, py: Python<'_>) -> Answer<Table<Rational>> {
        run(py, || Ok(Plain(self.0.generators().to_columns())))
    }

    fn form(&self, py: Python<'_>) -> Answer<Table<Rational>> {
        run(py, || Ok(Plain(self.0.form().to_rows())))
    }

    fn elements(&self, py: Python<'_>, given: Vectors) -> Answer<Table<Integer>> {
        run(py, || {
            let given = vectors(given, self.0.generators().shape().0)?.to_columns();
            given.iter().map(|vector| self.0.element(vector)).collect::<Result<_>>().map(Plain)
        })
    }

    fn action(&self, py: Python<'_>, rows: Vectors) -> Answer<Matrix> {
        run(py, || {
            let isometry = vectors(rows, self.0.generators().shape().0)?.transposed();
            self.0.action(&isometry.try_into()?).map(Plain)
        })
    }

    fn orthogonal_order(&self, py: Python<'_>) -> Answer<Integer> {
        run(py, || self.0.orthogonal_order()).map(Plain)
    }

    fn orthogonal_generators(&self, py: Python<'_>) -> Answer<Vec<Matrix>> {
        run(py, || self.0.orthogonal_generators()).map(Plain)
    }

    fn image_order(&self, py: Python<'_>) -> Answer<Integer> {
        run(py, || self.0.image_order()).map(Plain)
    }

    fn overlattices(&self, py: Python<'_>, new_roots: bool) -> Answer<Vec<GramBasisIndex>> {
        run(py, || {
            let list = if new_roots {
                self.0.overlattices()
            } else {
                self.0.overlattices_without_new_roots()
            };
            Ok(Plain(list?.into_iter().map(gram_basis_index).collect()))
        })
    }
}
