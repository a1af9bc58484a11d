//! Random forms, with the seeds of the command line.

use std::sync::Arc;

use pyo3::prelude::*;
use qfgen::GramMatrix;
use qfgen::rand::distr::Distribution;
use qfgen::rug::Integer;

use crate::call::{run, run_on};
use crate::error::Result;
use crate::genus::Genus;
use crate::listing::{Listing, from_index};
use crate::random::generator;
use crate::threads::Threads;
use crate::values::{Answer, Int, Plain};

#[pyclass(frozen, module = "qfgen._native")]
pub(crate) struct Sampler(Arc<qfgen::Sampler>);

fn draw(sampler: &qfgen::Sampler, seed: &Integer, item: u64) -> Result<GramMatrix> {
    sampler.sample(&mut generator(seed, item))
}

#[pymethods]
impl Sampler {
    #[new]
    fn new(
        py: Python<'_>,
        genus: &Genus,
        mixing_bits: Option<u64>,
        reduces: Option<bool>,
        basis_bits: Option<u64>,
    ) -> PyResult<Self> {
        let sampler = run(py, || qfgen::Sampler::new(&genus.0))?;
        let sampler = mixing_bits.into_iter().fold(sampler, qfgen::Sampler::with_mixing_bits);
        let sampler = basis_bits.into_iter().fold(sampler, qfgen::Sampler::with_basis_bits);
        Ok(Self(Arc::new(reduces.into_iter().fold(sampler, qfgen::Sampler::with_reduction))))
    }

    fn mixing_bits(&self) -> u64 {
        self.0.mixing_bits()
    }

    fn reduces(&self) -> bool {
        self.0.reduces()
    }

    fn sample(&self, py: Python<'_>, seed: Int, item: u64) -> Answer<GramMatrix> {
        run(py, || draw(&self.0, &seed.0, item)).map(Plain)
    }

    fn samples(&self, py: Python<'_>, seed: Int, start: u64, end: u64) -> PyResult<Listing> {
        let sampler = Arc::clone(&self.0);
        Listing::start(py, Threads::ONE, move |index| {
            let (sampler, seed) = (Arc::clone(&sampler), seed.0.clone());
            from_index(0, (start + index..end).map(move |item| draw(&sampler, &seed, item)))
        })
    }
}

#[pyclass(frozen, module = "qfgen._native")]
pub(crate) struct DenseSampler(Arc<qfgen::DenseSampler>);

#[pymethods]
impl DenseSampler {
    #[new]
    fn new(
        py: Python<'_>,
        sampler: &Sampler,
        minimum: Int,
        searches: bool,
        max_draws: Option<u64>,
    ) -> PyResult<Self> {
        let dense = run(py, || qfgen::DenseSampler::new((*sampler.0).clone(), minimum.0))?;
        let dense = max_draws.into_iter().fold(dense, qfgen::DenseSampler::with_max_draws);
        Ok(Self(Arc::new(dense.with_search(searches))))
    }

    fn expected_draws(&self) -> f64 {
        self.0.expected_draws()
    }

    /// The form, the draws and the survivors.
    fn sample(
        &self,
        py: Python<'_>,
        seed: Int,
        item: u64,
        threads: Option<usize>,
    ) -> PyResult<(Plain<GramMatrix>, u64, u64)> {
        let dense = Arc::clone(&self.0);
        let found = run_on(py, Threads::of(py, threads), move || {
            dense.sample(&mut generator(&seed.0, item))
        })?;
        Ok((Plain(found.form), found.counts.draws, found.counts.survivors))
    }
}
