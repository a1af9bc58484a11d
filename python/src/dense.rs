//! Block reduction, and the enumerations that can use all cores.

use pyo3::prelude::*;
use qfgen::lattice::{self, CloseVector, ShortVector};
use qfgen::rug::{Integer, Rational};
use qfgen::{GramMatrix, Matrix, RationalMatrix, reduce};

use crate::call::{run, run_on};
use crate::error::Result;
use crate::threads::Threads;
use crate::values::{Answer, Int, Plain, Rows, rational};

/// Does some work on a form, on as many threads as its enumerations could use.
fn enumerating<T: Send + 'static>(
    py: Python<'_>,
    form: Rows,
    threads: Option<usize>,
    work: impl FnOnce(&GramMatrix) -> Result<T> + Send + std::panic::UnwindSafe + 'static,
) -> PyResult<T> {
    /// Below this rank, few enumerations take as long as handing them to a pool.
    const LEAST_RANK: usize = 20;
    let form = run(py, || form.gram())?;
    let threads = if form.rank() < LEAST_RANK && threads.is_none() {
        Threads::ONE
    } else {
        Threads::of(py, threads)
    };
    run_on(py, threads, move || work(&form))
}

#[pyfunction]
pub(crate) fn bkz(py: Python<'_>, form: Rows, block_size: usize) -> Answer<GramMatrix> {
    run(py, || reduce::bkz(&form.gram()?, block_size)).map(Plain)
}

#[pyfunction]
pub(crate) fn bkz_with_transform(
    py: Python<'_>,
    form: Rows,
    block_size: usize,
) -> Answer<(GramMatrix, Matrix)> {
    run(py, || reduce::bkz_with_transform(&form.gram()?, block_size)).map(Plain)
}

#[pyfunction]
pub(crate) fn integer_basis(
    py: Python<'_>,
    form: Rows,
    precision_bits: u32,
) -> Answer<(Matrix, u64)> {
    run(py, || reduce::integer_basis(&form.gram()?, precision_bits))
        .map(|basis| Plain((basis.vectors.transposed(), basis.exponent)))
}

type Short = (Integer, Vec<Integer>);

fn short(vector: ShortVector) -> Short {
    (vector.norm, vector.coordinates)
}

#[pyfunction]
pub(crate) fn shortest_vector(py: Python<'_>, form: Rows, threads: Option<usize>) -> Answer<Short> {
    enumerating(py, form, threads, lattice::shortest_vector).map(short).map(Plain)
}

#[pyfunction]
pub(crate) fn vector_below(
    py: Python<'_>,
    form: Rows,
    norm: Int,
    threads: Option<usize>,
) -> PyResult<Option<Plain<Short>>> {
    enumerating(py, form, threads, |form| {
        Ok(lattice::vector_below(form, norm.0)?.map(short).map(Plain))
    })
}

#[pyfunction]
pub(crate) fn short_vectors(
    py: Python<'_>,
    form: Rows,
    bound: Int,
    threads: Option<usize>,
) -> Answer<Vec<Short>> {
    let vectors = enumerating(py, form, threads, |form| lattice::short_vectors(form, bound.0))?;
    Ok(Plain(vectors.into_iter().map(short).collect()))
}

#[pyfunction]
pub(crate) fn kissing_number(py: Python<'_>, form: Rows, threads: Option<usize>) -> PyResult<u64> {
    enumerating(py, form, threads, lattice::kissing_number)
}

#[pyfunction]
pub(crate) fn theta_series(
    py: Python<'_>,
    form: Rows,
    bound: usize,
    threads: Option<usize>,
) -> Answer<Vec<u64>> {
    enumerating(py, form, threads, move |form| lattice::theta_series(form, bound)).map(Plain)
}

#[derive(FromPyObject)]
pub(crate) enum Target {
    Text(String),
    Fractions(Vec<(Int, Int)>),
}

impl Target {
    fn coordinates(self, rank: usize) -> Result<Vec<Rational>> {
        Ok(match self {
            // Several vectors are too many coordinates, which the library refuses.
            Self::Text(text) => RationalMatrix::parse_vectors(&text, rank)?.to_columns().concat(),
            Self::Fractions(pairs) => pairs.into_iter().map(rational).collect(),
        })
    }
}

/// Those within a bound, or else the closest.
#[pyfunction]
pub(crate) fn close_vectors(
    py: Python<'_>,
    form: Rows,
    target: Target,
    bound: Option<(Int, Int)>,
    threads: Option<usize>,
) -> Answer<Vec<(Rational, Vec<Integer>)>> {
    let points = enumerating(py, form, threads, |form| {
        let target = target.coordinates(form.rank())?;
        match bound {
            Some(bound) => lattice::close_vectors(form, &target, rational(bound)),
            None => lattice::closest_vectors(form, &target),
        }
    })?;
    Ok(Plain(
        points
            .into_iter()
            .map(|CloseVector { distance, coordinates, .. }| (distance, coordinates))
            .collect(),
    ))
}
