//! The methods of a genus.

use std::{fmt, iter};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use qfgen::canonical::Certificate;
use qfgen::classes::{Class, Classes};
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, GramMatrix, Notation, Prime};

use crate::call::{run, run_on};
use crate::discriminant::DiscriminantForm;
use crate::error::{Result, choose, exception};
use crate::listing::{Items, Listing, from_index};
use crate::local::LocalSymbol;
use crate::threads::Threads;
use crate::values::{Answer, Int, Plain, Rows, ToPython, tested};

const NOTATIONS: &[(&str, Notation)] = &[
    ("text", Notation::OneLine),
    ("latex", Notation::Latex),
    ("sage", Notation::Sage),
    ("oscar", Notation::OscarCanonical),
    ("label", Notation::Label),
    ("lmfdb", Notation::Lmfdb),
];

#[derive(PartialEq, PartialOrd, Hash)]
#[pyclass(frozen, eq, ord, hash, str, module = "qfgen._native")]
pub(crate) struct Genus(pub(crate) qfgen::Genus);

impl fmt::Display for Genus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl ToPython for qfgen::Genus {
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Genus(self.clone()).into_bound_py_any(py)
    }
}

#[pymethods]
impl Genus {
    #[new]
    fn new(
        py: Python<'_>,
        signature: (usize, usize),
        local_symbols: Vec<LocalSymbol>,
    ) -> PyResult<Self> {
        let locals = local_symbols.into_iter().map(|local| local.0);
        run(py, || qfgen::Genus::new(signature, locals)).map(Self)
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<(Self, Option<&'static str>)> {
        run(py, || qfgen::Genus::parse_with_note(text)).map(|(genus, note)| (Self(genus), note))
    }

    #[staticmethod]
    fn of(py: Python<'_>, form: Rows, primes: Vec<Int>) -> PyResult<Self> {
        run(py, || qfgen::Genus::of_with_primes(&form.gram()?, &tested(primes)?)).map(Self)
    }

    #[staticmethod]
    fn from_discriminant_form(
        py: Python<'_>,
        signature: (usize, usize),
        form: &DiscriminantForm,
    ) -> PyResult<Self> {
        run(py, || qfgen::Genus::from_discriminant_form(signature, &form.0)).map(Self)
    }

    fn representative(&self, py: Python<'_>) -> Answer<GramMatrix> {
        run(py, || self.0.representative()).map(Plain)
    }

    fn contains(&self, py: Python<'_>, form: Rows) -> PyResult<bool> {
        run(py, || self.0.try_contains(&form.gram()?))
    }

    fn mismatch(&self, py: Python<'_>, form: Rows) -> PyResult<Option<String>> {
        run(py, || Ok(self.0.mismatch(&form.gram()?)?.map(|mismatch| mismatch.to_string())))
    }

    /// The fields of `Info` that the library works out. One past a limit is `None`.
    fn info<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (info, fields) = (run(py, || Ok(self.0.info()))?, PyDict::new(py));
        for (name, number) in [
            ("determinant", Some(info.determinant)),
            ("level", Some(info.level)),
            ("scale", Some(info.scale)),
            ("norm", Some(info.norm)),
            ("oddity", Some(info.oddity.into())),
            ("spinor_genera", Some(info.spinor_genera.improper)),
            ("proper_spinor_genera", Some(info.spinor_genera.proper)),
            ("mixing_bits", Some(info.mixing_bits.into())),
            ("class_number", if_known(info.class_number)?.flatten()),
            ("minimum_bound", if_known(info.minimum_bound)?),
        ] {
            fields.set_item(name, number.map(Plain))?;
        }
        fields.set_item("discriminant_group", Plain(info.discriminant_group))?;
        fields.set_item("mass", if_known(info.mass)?.map(Plain)).map(|()| fields)
    }

    fn certificate(&self, py: Python<'_>, form: Rows) -> PyResult<Option<String>> {
        run(py, || Ok(Certificate::new(&self.0, &form.gram()?)?.map(|proof| proof.to_json())))
    }

    /// The list, the mass of the genus, and that of the known classes.
    fn classes(
        &self,
        py: Python<'_>,
        limit: u64,
        known: Vec<Rows>,
        threads: Option<usize>,
    ) -> PyResult<(Listing, Plain<Rational>, Plain<Rational>)> {
        let (genus, threads) = (self.0.clone(), Threads::for_classes(py, &self.0, threads));
        let known: Vec<_> = run(py, || known.into_iter().map(Rows::gram).collect())?;
        let opening_threads = if known.is_empty() { Threads::ONE } else { threads };
        let open = move || {
            let mut classes = genus.classes_with_limit(limit)?;
            classes.add_known(&known).map(|_| classes)
        };
        let classes = run_on(py, opening_threads, open.clone())?;
        let (mass, known_mass) = (classes.mass().clone(), classes.mass_found().clone());
        let items = run(py, || with_mass_found(0, classes))?;
        let listing = Listing::started(items, threads, move |i| with_mass_found(i, open()?));
        Ok((listing, Plain(mass), Plain(known_mass)))
    }

    fn representatives(
        &self,
        py: Python<'_>,
        limit: u64,
        threads: Option<usize>,
    ) -> PyResult<Listing> {
        let (genus, threads) = (self.0.clone(), Threads::for_classes(py, &self.0, threads));
        Listing::start(py, threads, move |i| {
            from_index(i, genus.representatives_with_limit(limit)?)
        })
    }

    fn spinor_representatives(&self, py: Python<'_>) -> PyResult<Listing> {
        let genus = self.0.clone();
        Listing::start(py, Threads::ONE, move |i| from_index(i, genus.spinor_representatives()?))
    }

    fn class_number(&self, py: Python<'_>, threads: Option<usize>) -> Answer<Integer> {
        let (genus, threads) = (self.0.clone(), Threads::for_classes(py, &self.0, threads));
        run_on(py, threads, move || genus.class_number()).map(Plain)
    }

    fn class_number_without_search(&self, py: Python<'_>) -> PyResult<Option<Int>> {
        run(py, || Ok(self.0.class_number_without_search()?.map(Plain)))
    }

    fn neighbour_matrix(
        &self,
        py: Python<'_>,
        prime: Int,
        threads: Option<usize>,
    ) -> Answer<(Vec<Class>, Vec<Vec<u64>>)> {
        let (genus, threads) = (self.0.clone(), Threads::for_classes(py, &self.0, threads));
        run_on(py, threads, move || genus.neighbour_matrix(&Prime::new(prime.0)?))
            .map(|found| Plain((found.classes, found.matrix)))
    }

    fn signature(&self) -> (usize, usize) {
        (self.0.signature().positive, self.0.signature().negative)
    }

    fn is_even(&self) -> bool {
        self.0.is_even()
    }

    fn determinant(&self, py: Python<'_>) -> Answer<Integer> {
        run(py, || Ok(Plain(self.0.determinant())))
    }

    fn level(&self) -> Int {
        Plain(self.0.level())
    }

    fn scale(&self) -> Int {
        Plain(self.0.scale())
    }

    fn norm(&self) -> Int {
        Plain(self.0.norm())
    }

    fn oddity(&self) -> u8 {
        self.0.oddity()
    }

    fn local_symbols(&self) -> Vec<LocalSymbol> {
        self.0.local_symbols().iter().cloned().map(LocalSymbol).collect()
    }

    fn local_symbol(&self, py: Python<'_>, prime: Int) -> PyResult<LocalSymbol> {
        run(py, || Ok(LocalSymbol(self.0.local_symbol(&Prime::new(prime.0)?))))
    }

    fn spinor_genera(&self, py: Python<'_>) -> Answer<(Integer, Integer)> {
        run(py, || Ok(self.0.spinor_genera())).map(|count| Plain((count.proper, count.improper)))
    }

    fn discriminant_form(&self, py: Python<'_>) -> PyResult<DiscriminantForm> {
        run(py, || Ok(DiscriminantForm(self.0.discriminant_form())))
    }

    fn default_mixing_bits(&self, py: Python<'_>) -> PyResult<u64> {
        run(py, || Ok(qfgen::Sampler::default_mixing_bits(&self.0)))
    }

    fn mass(&self, py: Python<'_>) -> Answer<Rational> {
        run(py, || self.0.mass()).map(Plain)
    }

    fn average_theta_series(&self, py: Python<'_>, terms: usize) -> Answer<Vec<Rational>> {
        run(py, || self.0.average_theta_series(terms)).map(Plain)
    }

    fn average_theta_coefficient(
        &self,
        py: Python<'_>,
        norm: Int,
        primes: Vec<Int>,
    ) -> Answer<Rational> {
        run(py, || self.0.average_theta_coefficient_with_primes(norm.0, &tested(primes)?))
            .map(Plain)
    }

    fn local_density(&self, py: Python<'_>, prime: Int, number: Int) -> Answer<Rational> {
        run(py, || self.0.local_density(&Prime::new(prime.0)?, number.0)).map(Plain)
    }

    fn minimum_bound(&self, py: Python<'_>) -> Answer<Integer> {
        run(py, || self.0.minimum_bound()).map(Plain)
    }

    fn direct_sum(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        run(py, || self.0.direct_sum(&other.0)).map(Self)
    }

    fn rescale(&self, py: Python<'_>, multiplier: Int) -> PyResult<Self> {
        run(py, || self.0.rescale(multiplier.0)).map(Self)
    }

    fn primitive(&self, py: Python<'_>) -> PyResult<Self> {
        run(py, || Ok(Self(self.0.primitive())))
    }

    fn rescaled_dual(&self, py: Python<'_>) -> PyResult<Self> {
        run(py, || Ok(Self(self.0.rescaled_dual())))
    }

    fn overlattices(&self, py: Python<'_>) -> Answer<Vec<(qfgen::Genus, Integer)>> {
        run(py, || self.0.overlattices()).map(Plain)
    }

    fn maximal_overlattice(&self, py: Python<'_>) -> Answer<(qfgen::Genus, Integer)> {
        run(py, || self.0.maximal_overlattice()).map(Plain)
    }

    fn complement(&self, py: Python<'_>, signature: (usize, usize)) -> PyResult<Self> {
        run(py, || self.0.complement(signature)).map(Self)
    }

    fn complements_in(&self, py: Python<'_>, ambient: &Self) -> Answer<Vec<qfgen::Genus>> {
        run(py, || self.0.complements_in(&ambient.0)).map(Plain)
    }

    fn to_notation(&self, py: Python<'_>, notation: &str) -> PyResult<String> {
        let notation = choose("the notation", notation, NOTATIONS)?;
        run(py, || self.0.to_notation(notation))
    }
}

/// Each class from an index on, with the mass found up to it.
fn with_mass_found(index: u64, mut classes: Classes) -> Result<Items> {
    let next = move || Some(classes.next()?.map(|class| (class, classes.mass_found().clone())));
    from_index(index, iter::from_fn(next))
}

fn if_known<T>(value: Result<T>) -> PyResult<Option<T>> {
    match value {
        Err(GenError::Indefinite { .. } | GenError::Limit { .. } | GenError::Unfactored { .. }) => {
            Ok(None)
        }
        value => value.map(Some).map_err(exception),
    }
}
