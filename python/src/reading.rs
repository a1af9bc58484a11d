//! Gram matrices from texts, and from rows that mean something else.

use pyo3::prelude::*;
use qfgen::{GramMatrix, Layout, Reader};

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
