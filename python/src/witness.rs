//! Vectors, isometries and embeddings.

use pyo3::prelude::*;
use qfgen::Prime;
use qfgen::rug::{Integer, Rational};
use qfgen::witness::{self, Embedding, Obstruction, RationalIsometry, Solution};

use crate::call::run;
use crate::values::{Answer, Int, Plain, Rows, rational, tested};

type Table<T> = Plain<Vec<Vec<T>>>;

/// The matrix, the basis of the complement and its Gram matrix.
type EmbeddingTables = (Table<Integer>, Table<Integer>, Table<Integer>);

/// The vector, or the reason and its prime.
type Solved<T> = (Option<Plain<Vec<T>>>, Option<String>, Option<Int>);

fn solved<T>(solution: Solution<T>) -> Solved<T> {
    match solution {
        Solution::Found(vector) => (Some(Plain(vector)), None, None),
        Solution::Impossible(obstruction) => {
            let reason = Some(obstruction.to_string());
            match obstruction {
                Obstruction::Prime(prime) => (None, reason, Some(Plain(prime.into()))),
                _ => (None, reason, None),
            }
        }
    }
}

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    form: Rows,
    value: Int,
    primitive: bool,
    primes: Vec<Int>,
) -> PyResult<Solved<Integer>> {
    let solve = if primitive { witness::solve_primitively } else { witness::solve };
    run(py, || solve(&form.gram()?, value.0, &tested(primes)?)).map(solved)
}

#[pyfunction]
pub(crate) fn solve_rationally(
    py: Python<'_>,
    form: Rows,
    value: (Int, Int),
    primes: Vec<Int>,
) -> PyResult<Solved<Rational>> {
    run(py, || witness::solve_rationally(&form.gram()?, rational(value), &tested(primes)?))
        .map(solved)
}

#[pyfunction]
pub(crate) fn find_isometry(
    py: Python<'_>,
    first: Rows,
    second: Rows,
    primes: Vec<Int>,
) -> PyResult<Option<Plain<qfgen::Matrix>>> {
    run(py, || Ok(witness::isometry(&first.gram()?, &second.gram()?, &tested(primes)?)?.map(Plain)))
}

#[pyfunction]
pub(crate) fn rational_isometry(
    py: Python<'_>,
    first: Rows,
    second: Rows,
    primes: Vec<Int>,
) -> PyResult<(Option<Table<Rational>>, Option<String>)> {
    run(py, || {
        Ok(match witness::rational_isometry(&first.gram()?, &second.gram()?, &tested(primes)?)? {
            RationalIsometry::Found(map) => (Some(Plain(map.to_rows())), None),
            RationalIsometry::Impossible(invariant) => {
                (None, Some(format!("the forms differ in {invariant}")))
            }
        })
    })
}

#[pyfunction]
pub(crate) fn embeddings(
    py: Python<'_>,
    form: Rows,
    ambient: Rows,
    primes: Vec<Int>,
) -> PyResult<Vec<EmbeddingTables>> {
    let tables = |Embedding { matrix, complement_basis, complement_gram, .. }| {
        (
            Plain(matrix.to_rows()),
            Plain(complement_basis.to_columns()),
            Plain(complement_gram.to_rows()),
        )
    };
    run(py, || {
        let found = witness::embeddings(&form.gram()?, &ambient.gram()?, &tested(primes)?)?;
        Ok(found.into_iter().map(tables).collect())
    })
}

#[pyfunction]
pub(crate) fn hilbert_symbol(
    py: Python<'_>,
    a: (Int, Int),
    b: (Int, Int),
    prime: Int,
) -> PyResult<i32> {
    run(py, || witness::hilbert_symbol(rational(a), rational(b), &Prime::new(prime.0)?))
        .map(i32::from)
}

#[pyfunction]
pub(crate) fn hasse_invariant(py: Python<'_>, form: Rows, prime: Int) -> PyResult<i32> {
    run(py, || witness::hasse_invariant(&form.gram()?, &Prime::new(prime.0)?)).map(i32::from)
}

#[pyfunction]
pub(crate) fn witt_index(py: Python<'_>, form: Rows, primes: Vec<Int>) -> PyResult<usize> {
    run(py, || witness::witt_index(&form.gram()?, &tested(primes)?))
}

#[pyfunction]
pub(crate) fn maximal_isotropic_sublattice(
    py: Python<'_>,
    form: Rows,
    primes: Vec<Int>,
) -> Answer<Vec<Vec<Integer>>> {
    run(py, || witness::maximal_isotropic_sublattice(&form.gram()?, &tested(primes)?))
        .map(|basis| Plain(basis.to_columns()))
}
