//! The functions of matrices.

use pyo3::prelude::*;
use qfgen::lattice::{self, RootComponent};
use qfgen::rug::Integer;
use qfgen::{GramMatrix, Matrix, MatrixFormat, Prime, canonical, classes, limits, reduce};

use crate::call::run;
use crate::error::choose;
use crate::values::{Answer, Int, Plain, Rows, tested};

const FORMATS: &[(&str, MatrixFormat)] = &[
    ("text", MatrixFormat::Aligned),
    ("json", MatrixFormat::Json),
    ("sage", MatrixFormat::Sage),
    ("gp", MatrixFormat::Gp),
    ("magma", MatrixFormat::Magma),
    ("oscar", MatrixFormat::Oscar),
    ("gap", MatrixFormat::Gap),
    ("fplll", MatrixFormat::Fplll),
    ("csv", MatrixFormat::Csv),
    ("plain", MatrixFormat::Plain),
];

#[pyfunction]
pub(crate) fn symmetric(py: Python<'_>, form: Rows) -> Answer<GramMatrix> {
    run(py, || form.gram()).map(Plain)
}

#[pyfunction]
pub(crate) fn format_matrix(py: Python<'_>, matrix: Rows, format: &str) -> PyResult<String> {
    let format = choose("the format", format, FORMATS)?;
    run(py, || {
        let matrix = matrix.square()?;
        // A growing string doubles, and Python then copies it.
        limits::check_memory(3 * text_bytes(&matrix, format))?;
        Ok(matrix.display(format).to_string())
    })
}

/// At least the length of a matrix as text. One long entry pads a whole aligned column.
fn text_bytes(matrix: &Matrix, format: MatrixFormat) -> u64 {
    let size = matrix.size();
    let of_column = |j| {
        let lengths = (0..size).map(|i| matrix[(i, j)].significant_digits::<bool>() as u64 / 3 + 4);
        match format {
            MatrixFormat::Aligned => lengths.fold(0, u64::max) * size as u64,
            _ => lengths.sum(),
        }
    };
    (0..size).map(of_column).sum()
}

#[pyfunction]
pub(crate) fn lll(py: Python<'_>, form: Rows) -> Answer<GramMatrix> {
    run(py, || reduce::lll(&form.gram()?)).map(Plain)
}

#[pyfunction]
pub(crate) fn lll_with_transform(py: Python<'_>, form: Rows) -> Answer<(GramMatrix, Matrix)> {
    run(py, || reduce::lll_with_transform(&form.gram()?)).map(Plain)
}

#[pyfunction]
pub(crate) fn canonical_form(
    py: Python<'_>,
    form: Rows,
    prime: Int,
    precision: u32,
) -> Answer<(GramMatrix, Matrix)> {
    run(py, || canonical::canonical_form(&form.gram()?, &Prime::new(prime.0)?, precision))
        .map(|found| Plain((found.form, found.transform)))
}

#[pyfunction]
pub(crate) fn decide_isometry(
    py: Python<'_>,
    first: Rows,
    second: Rows,
    primes: Vec<Int>,
) -> PyResult<(bool, Option<Plain<Matrix>>)> {
    run(py, || {
        let (first, second) = (first.gram()?, second.gram()?);
        let answer = classes::decide_isometry_with_primes(&first, &second, &tested(primes)?)?;
        Ok((answer.exists(), answer.transform().cloned().map(Plain)))
    })
}

#[pyfunction]
pub(crate) fn same_spinor_genus(
    py: Python<'_>,
    first: Rows,
    second: Rows,
    primes: Vec<Int>,
) -> PyResult<bool> {
    run(py, || {
        classes::same_spinor_genus_with_primes(&first.gram()?, &second.gram()?, &tested(primes)?)
    })
}

#[pyfunction]
pub(crate) fn automorphisms(py: Python<'_>, form: Rows) -> Answer<(Integer, Vec<Matrix>)> {
    run(py, || lattice::automorphisms(&form.gram()?))
        .map(|group| Plain((group.order, group.generators)))
}

#[pyfunction]
pub(crate) fn automorphism_order(py: Python<'_>, form: Rows) -> Answer<Integer> {
    run(py, || lattice::automorphism_order(&form.gram()?)).map(Plain)
}

#[pyfunction]
pub(crate) fn isometry(
    py: Python<'_>,
    first: Rows,
    second: Rows,
) -> PyResult<Option<Plain<Matrix>>> {
    run(py, || Ok(lattice::isometry(&first.gram()?, &second.gram()?)?.map(Plain)))
}

#[pyfunction]
pub(crate) fn canonical_gram(py: Python<'_>, form: Rows) -> Answer<(GramMatrix, Matrix)> {
    run(py, || lattice::canonical_gram(&form.gram()?))
        .map(|found| Plain((found.form, found.transform)))
}

#[pyfunction]
pub(crate) fn decomposition(py: Python<'_>, form: Rows) -> Answer<(Vec<GramMatrix>, Matrix)> {
    run(py, || lattice::decomposition(&form.gram()?))
        .map(|found| Plain((found.summands, found.transform)))
}

#[pyfunction]
pub(crate) fn successive_minima(py: Python<'_>, form: Rows) -> Answer<Vec<Integer>> {
    run(py, || lattice::successive_minima(&form.gram()?)).map(Plain)
}

/// The letter and rank of each component, the number of roots, and the order of the Weyl group.
type RootSystem = (Vec<(String, usize)>, usize, Int);

#[pyfunction]
pub(crate) fn root_system(py: Python<'_>, form: Rows) -> PyResult<RootSystem> {
    run(py, || lattice::root_system(&form.gram()?).map(|roots| root_fields(&roots)))
}

fn root_fields(roots: &lattice::RootSystem) -> RootSystem {
    let letter_and_rank = |part: &RootComponent| (part.to_string()[..1].to_owned(), part.rank());
    let components = roots.components().iter().map(letter_and_rank).collect();
    (components, roots.root_count(), Plain(roots.weyl_order()))
}

/// The kissing number, the minima, the roots, the ranks of the summands, and the theta series.
type Invariants = (u64, Plain<Vec<Integer>>, RootSystem, Vec<usize>, Plain<Vec<u64>>);

#[pyfunction]
pub(crate) fn invariants(py: Python<'_>, form: Rows, terms: Option<usize>) -> PyResult<Invariants> {
    let found = run(py, || lattice::invariants(&form.gram()?, terms))?;
    let (minima, roots) = (Plain(found.successive_minima), root_fields(&found.root_system));
    Ok((found.kissing_number, minima, roots, found.summands, Plain(found.theta)))
}
