//! The native half of the Python package, as `qfgen/_native.pyi` describes it.
//!
//! It takes and gives plain values. The Python half checks the arguments, and has the docs.

mod call;
mod dense;
mod discriminant;
mod embed;
mod error;
mod forms;
mod genera;
mod genus;
mod listing;
mod local;
mod operators;
mod random;
mod reading;
mod sampler;
mod threads;
mod values;
mod witness;

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        dense::{
            bkz, bkz_with_transform, close_vectors, integer_basis, kissing_number, short_vectors,
            shortest_vector, theta_series, vector_below,
        },
        discriminant::DiscriminantForm,
        embed::{DiscriminantGroup, glue, overlattice, sublattice},
        forms::{
            automorphism_order, automorphisms, canonical_form, canonical_gram, decide_isometry,
            decomposition, format_matrix, invariants, isometry, lll, lll_with_transform,
            root_system, same_spinor_genus, successive_minima, symmetric,
        },
        genera::genera,
        genus::Genus,
        listing::Listing,
        local::LocalSymbol,
        operators::HeckeOperators,
        random::{least_gaussian_width, random_genera, rebase, rebase_gaussian},
        reading::{parse_equation, parse_matrix, read_equation, read_rows},
        sampler::{DenseSampler, Sampler},
        values::decimal,
        witness::{
            embeddings, find_isometry, hasse_invariant, hilbert_symbol,
            maximal_isotropic_sublattice, rational_isometry, solve, solve_rationally, witt_index,
        },
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const RANK: usize = qfgen::limits::RANK;
    #[pymodule_export]
    const CLASSES: u64 = qfgen::limits::CLASSES;
    #[pymodule_export]
    const CANONICAL_GRAM_VERSION: u32 = qfgen::lattice::CANONICAL_GRAM_VERSION;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::threads::disable_global_pool(module.py())?;
        crate::keep_error_classes(module.py())
    }
}

/// PyO3 looks each error class up once for the process. So every later import of the package is
/// given the first one's `qfgen.errors`, or its `except` clauses would miss what is raised.
fn keep_error_classes(py: Python<'_>) -> PyResult<()> {
    const NAME: &str = "qfgen.errors";
    static FIRST: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let errors = FIRST.get_or_try_init(py, || py.import(NAME).map(Bound::unbind))?;
    py.import("sys")?.getattr("modules")?.set_item(NAME, errors)?;
    py.import("qfgen")?.setattr("errors", errors)
}
