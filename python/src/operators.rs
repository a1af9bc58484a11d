//! The Hecke operators of a definite genus, on one list of its classes.

use std::panic::UnwindSafe;
use std::sync::Arc;

use pyo3::prelude::*;
use qfgen::Prime;
use qfgen::classes::{self, Class};

use crate::call::{run, run_on};
use crate::error::Result;
use crate::genus::Genus;
use crate::threads::Threads;
use crate::values::{Answer, Int, Plain};

#[pyclass(frozen, module = "qfgen._native")]
pub(crate) struct HeckeOperators {
    inner: Arc<classes::HeckeOperators>,
    threads: Threads,
}

impl HeckeOperators {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&classes::HeckeOperators) -> Result<T> + Send + UnwindSafe + 'static,
    ) -> PyResult<T> {
        let inner = Arc::clone(&self.inner);
        run_on(py, self.threads, move || work(&inner))
    }
}

#[pymethods]
impl HeckeOperators {
    #[new]
    fn new(py: Python<'_>, genus: &Genus, limit: u64, threads: Option<usize>) -> PyResult<Self> {
        let inner = Arc::new(run(py, || genus.0.hecke_operators())?.with_limit(limit));
        Ok(Self { inner, threads: Threads::for_classes(py, &genus.0, threads) })
    }

    fn size(&self, py: Python<'_>) -> PyResult<usize> {
        self.ask(py, classes::HeckeOperators::size)
    }

    fn classes(&self, py: Python<'_>) -> Answer<Vec<Class>> {
        self.ask(py, |operators| Ok(Plain(operators.classes()?.collect())))
    }

    fn matrix(&self, py: Python<'_>, prime: Int) -> Answer<Vec<Vec<u64>>> {
        self.ask(py, move |operators| operators.matrix(&Prime::new(prime.0)?)).map(Plain)
    }

    fn entries(&self, py: Python<'_>, prime: Int) -> PyResult<Vec<(usize, usize, u64)>> {
        self.ask(py, move |operators| operators.entries(&Prime::new(prime.0)?))
    }

    fn row(&self, py: Python<'_>, prime: Int, index: usize) -> Answer<Vec<u64>> {
        self.ask(py, move |operators| operators.row(&Prime::new(prime.0)?, index)).map(Plain)
    }
}
