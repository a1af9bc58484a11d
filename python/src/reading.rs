//! Gram matrices from texts, and from rows that mean something else.

use pyo3::prelude::*;
use qfgen::{GramMatrix, Layout, Reader, Reading};

use crate::call::run;
use crate::error::choose;
use crate::values::{Int, Plain, rational};

const LAYOUTS: &[(&str, Layout)] = &[
    ("upper", Layout::Upper),
    ("lower", Layout::Lower),
    ("diagonal", Layout::Diagonal),
    ("basis", Layout::Basis),
    ("binary", Layout::Binary),
    ("ternary", Layout::Ternary),
    ("nipp", Layout::Nipp),
];

type Noted = PyResult<(Plain<GramMatrix>, Option<&'static str>)>;

fn reader(layout: Option<&str>, double: bool) -> PyResult<Reader> {
    let reader = Reader::new().with_doubling(double);
    let layout = layout.map(|name| choose("the layout", name, LAYOUTS)).transpose()?;
    Ok(layout.map_or(reader, |layout| reader.with_layout(layout)))
}

#[pyfunction]
pub(crate) fn parse_matrix(
    py: Python<'_>,
    text: &str,
    layout: Option<&str>,
    double: bool,
) -> Noted {
    let reader = reader(layout, double)?;
    run(py, || reader.matrix(text)).map(|reading| (Plain(reading.value), reading.note))
}

#[pyfunction]
pub(crate) fn read_rows(
    py: Python<'_>,
    rows: Vec<Vec<(Int, Int)>>,
    layout: Option<&str>,
    double: bool,
) -> Noted {
    let reader = reader(layout, double)?;
    let rows = rows.into_iter().map(|row| row.into_iter().map(rational));
    run(py, || reader.rows(rows)).map(|reading| (Plain(reading.value), reading.note))
}

/// A form, the factor from a value of what was written to one of that form, and the note.
type WithFactor = (Plain<GramMatrix>, u8, Option<&'static str>);

fn with_factor(reading: Reading<GramMatrix>) -> WithFactor {
    // A note on the Hessian would only mislead here.
    let note = reading.note.filter(|_| !reading.is_hessian);
    (Plain(reading.value), 1 + u8::from(reading.is_hessian), note)
}

#[pyfunction]
pub(crate) fn parse_equation(py: Python<'_>, text: &str) -> PyResult<WithFactor> {
    run(py, || Reader::new().matrix(text)).map(with_factor)
}

#[pyfunction]
pub(crate) fn read_equation(
    py: Python<'_>,
    coefficients: Vec<(Int, Int)>,
    layout: &str,
) -> PyResult<WithFactor> {
    let reader = reader(Some(layout), false)?;
    run(py, || reader.rows([coefficients.into_iter().map(rational)])).map(with_factor)
}
