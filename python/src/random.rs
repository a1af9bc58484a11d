//! Random genera and random bases, with the seeds of the command line.

use pyo3::prelude::*;
use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::integer::Order;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::Parity;
use qfgen::{GramMatrix, Matrix, RandomGenus};

use crate::call::run;
use crate::listing::{Listing, from_index};
use crate::threads::Threads;
use crate::values::{Answer, Int, Plain, Rows, rational, tested};

/// A seed that fits a word is expanded as `rand` does it. A longer one, of at most 256 bits, is
/// the key itself.
pub(crate) fn generator(seed: &Integer, item: u64) -> ChaCha8Rng {
    let mut key = [0; 32];
    seed.write_digits(&mut key, Order::Lsf);
    let mut rng = seed.to_u64().map_or_else(|| ChaCha8Rng::from_seed(key), qfgen::seeded);
    rng.set_stream(item);
    rng
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Ranges {
    ranks: Option<(usize, usize)>,
    bits: Option<(u64, u64)>,
    signature: Option<(usize, usize)>,
    definite: Option<bool>,
    positive: bool,
    even: Option<bool>,
    primes: Option<Vec<Int>>,
    max_level: Option<Int>,
    max_mass: Option<(Int, Int)>,
}

#[pyfunction]
pub(crate) fn random_genera(
    py: Python<'_>,
    count: u64,
    seed: Int,
    ranges: Ranges,
) -> PyResult<Listing> {
    let Ranges { ranks, bits, signature, definite, positive, even, primes, max_level, max_mass } =
        ranges;
    let mut all = match (positive, definite) {
        (true, _) => RandomGenus::new().positive_definite(),
        (_, Some(true)) => RandomGenus::new().definite(),
        (_, Some(false)) => RandomGenus::new().indefinite(),
        (_, None) => RandomGenus::new(),
    };
    let parity = even.map(|even| if even { Parity::Even } else { Parity::Odd });
    all = signature.into_iter().fold(all, RandomGenus::signature);
    all = ranks.into_iter().fold(all, |all, (first, last)| all.ranks(first..=last));
    all = bits.into_iter().fold(all, |all, (first, last)| all.determinant_bits(first..=last));
    all = parity.into_iter().fold(all, RandomGenus::parity);
    all = run(py, || primes.map(tested).transpose())?.into_iter().fold(all, RandomGenus::primes);
    all = max_level.into_iter().fold(all, |all, bound| all.max_level(bound.0));
    all = max_mass.map(rational).into_iter().fold(all, RandomGenus::max_mass);
    Listing::start(py, Threads::ONE, move |index| {
        let (all, seed) = (all.clone(), seed.0.clone());
        from_index(0, (index..count).map(move |item| all.draw(&mut generator(&seed, item))))
    })
}

#[pyfunction]
pub(crate) fn rebase(
    py: Python<'_>,
    form: Rows,
    bits: u64,
    seed: Int,
) -> Answer<(GramMatrix, Matrix)> {
    run(py, || form.gram()?.rebase(bits, &mut generator(&seed.0, 0))).map(Plain)
}

#[pyfunction]
pub(crate) fn rebase_gaussian(
    py: Python<'_>,
    form: Rows,
    width: (Int, Int),
    seed: Int,
) -> Answer<(GramMatrix, Matrix)> {
    run(py, || form.gram()?.rebase_gaussian(rational(width), &mut generator(&seed.0, 0))).map(Plain)
}

#[pyfunction]
pub(crate) fn least_gaussian_width(py: Python<'_>, form: Rows) -> Answer<Rational> {
    run(py, || form.gram()?.least_gaussian_width()).map(Plain)
}
