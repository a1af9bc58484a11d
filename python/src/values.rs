//! Integers, fractions and matrices, to and from Python's.

use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyList};
use pyo3::{IntoPyObjectExt, intern};
use qfgen::rug::integer::Order;
use qfgen::rug::{Integer, Rational};
use qfgen::{GramMatrix, Matrix, Prime, limits};

use crate::call::run;
use crate::error::{Result, exception};

/// A value of the library on its way from or to Python.
pub(crate) struct Plain<T>(pub(crate) T);

pub(crate) type Int = Plain<Integer>;

/// A list may hold one number many times, so a copy can be far larger than the original.
fn ask_for(bytes: usize) -> PyResult<()> {
    limits::check_memory(bytes as u64).map_err(exception)
}

// Large integers cross as bytes, since Python refuses decimal text past 4,300 digits.
impl FromPyObject<'_, '_> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (py, number) = (object.py(), object.cast_exact::<PyInt>()?);
        ask_for(48)?;
        if let Ok(word) = number.extract::<i64>() {
            // Zero needs no allocation, and most entries of a large form are zero.
            return Ok(Self(if word == 0 { Integer::new() } else { word.into() }));
        }
        let bits: usize = number.call_method0(intern!(py, "bit_length"))?.extract()?;
        ask_for(bits / 2)?;
        let layout = (bits.div_ceil(8), intern!(py, "little"));
        let bytes = number.abs()?.call_method1(intern!(py, "to_bytes"), layout)?;
        let size = Integer::from_digits(bytes.cast::<PyBytes>()?.as_bytes(), Order::Lsf);
        Ok(Self(if number.lt(0)? { -size } else { size }))
    }
}

/// A matrix whose shape has not been checked.
pub(crate) struct Rows(Vec<Vec<Int>>);

impl FromPyObject<'_, '_> for Rows {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut turn = Turn::default();
        let row = |row: Bound<'_, PyAny>| turn.share(row.py()).and_then(|()| row.extract());
        object.cast::<PyList>()?.iter().map(row).collect::<PyResult<_>>().map(Self)
    }
}

impl Rows {
    fn entries(self) -> impl Iterator<Item = impl Iterator<Item = Integer>> {
        self.0.into_iter().map(|row| row.into_iter().map(|entry| entry.0))
    }

    pub(crate) fn gram(self) -> Result<GramMatrix> {
        GramMatrix::from_rows(self.entries())
    }

    pub(crate) fn square(self) -> Result<Matrix> {
        Matrix::square_from_rows(self.entries())
    }
}

pub(crate) fn tested(primes: Vec<Int>) -> Result<Vec<Prime>> {
    primes.into_iter().map(|prime| Prime::new(prime.0)).collect()
}

/// The Python half gives no zero denominator.
pub(crate) fn rational((numerator, denominator): (Int, Int)) -> Rational {
    Rational::from((numerator.0, denominator.0))
}

/// A long conversion holds the interpreter's lock, so it must let signals and threads in itself.
#[derive(Default)]
struct Turn {
    items: usize,
    since: Option<Instant>,
}

impl Turn {
    fn share(&mut self, py: Python<'_>) -> PyResult<()> {
        self.items += 1;
        if self.items.is_multiple_of(16)
            && self.since.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(50)
        {
            py.detach(|| ());
            self.since = Some(Instant::now());
            return py.check_signals();
        }
        Ok(())
    }
}

type Converted<'py> = PyResult<Bound<'py, PyAny>>;

fn list<'py>(py: Python<'py>, items: impl Iterator<Item = Converted<'py>>) -> Converted<'py> {
    let (mut turn, list) = (Turn::default(), PyList::empty(py));
    for item in items {
        turn.share(py)?;
        list.append(item?)?;
    }
    Ok(list.into_any())
}

fn square<'py, 'a>(
    py: Python<'py>,
    size: usize,
    entry: impl Fn(usize, usize) -> Option<&'a Integer>,
) -> Converted<'py> {
    let row = |i| PyList::new(py, (0..size).map(|j| entry(i, j).map(Plain))).map(Bound::into_any);
    list(py, (0..size).map(row))
}

pub(crate) trait ToPython {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py>;
}

impl<'py, T: ToPython> IntoPyObject<'py> for Plain<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> Converted<'py> {
        self.0.to_python(py)
    }
}

impl ToPython for Integer {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        ask_for(48 + 3 * size_of_val(self.as_limbs()))?;
        if let Some(word) = self.to_i64() {
            return word.into_bound_py_any(py);
        }
        let bytes = (PyBytes::new(py, &self.to_digits(Order::Lsf)), intern!(py, "little"));
        let size = py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), bytes)?;
        if self.is_negative() { size.neg() } else { Ok(size) }
    }
}

impl ToPython for Rational {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        (self.numer(), self.denom()).to_python(py)
    }
}

impl ToPython for GramMatrix {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        square(py, self.rank(), |i, j| self.get(i, j))
    }
}

impl ToPython for Matrix {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        square(py, self.size(), |i, j| self.get(i, j))
    }
}

impl ToPython for qfgen::classes::Class {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        (&self.form, &self.automorphisms).to_python(py)
    }
}

impl ToPython for u64 {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        self.into_bound_py_any(py)
    }
}

impl<T: ToPython> ToPython for &T {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        T::to_python(self, py)
    }
}

impl<T: ToPython> ToPython for Vec<T> {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        list(py, self.iter().map(|item| item.to_python(py)))
    }
}

impl<A: ToPython, B: ToPython> ToPython for (A, B) {
    fn to_python<'py>(&self, py: Python<'py>) -> Converted<'py> {
        (Plain(&self.0), Plain(&self.1)).into_bound_py_any(py)
    }
}

/// What most calls give.
pub(crate) type Answer<T> = PyResult<Plain<T>>;

#[pyfunction]
pub(crate) fn decimal(py: Python<'_>, number: Int) -> PyResult<String> {
    run(py, || Ok(number.0.to_string()))
}
