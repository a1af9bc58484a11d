//! Block reduction, minima, close vectors, and draws with a large minimum.

mod block_reduction;
mod close;
mod draws;
mod minima;

use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, GramMatrix, Matrix, lattice};

use crate::common::*;

fn drawn(symbol: &str, seed: u64) -> GramMatrix {
    genus(symbol).sample_form_with_seed(seed).unwrap()
}

/// The same lattice, blown up by 2²⁰⁰ and disturbed in the last bits of its entries.
fn blurred(form: &GramMatrix, rng: &mut ChaCha8Rng) -> GramMatrix {
    symmetric(form.rank(), |i, j| (form[(i, j)].clone() << 200) + rng.random_range(-9..=9))
}

/// Q(x − t), by the definition.
fn distance(form: &GramMatrix, x: &[Integer], target: &[Rational]) -> Rational {
    let y: Vec<Rational> = x.iter().zip(target).map(|(x, t)| Rational::from(x - t)).collect();
    let row =
        |i: usize| (0..y.len()).map(|j| y[j].clone() * &form[(i, j)]).sum::<Rational>() * &y[i];
    (0..y.len()).map(row).sum()
}

/// All points within a bound, from a box that holds them: (xᵢ − tᵢ)² ≤ Q(x − t)·(G⁻¹)ᵢᵢ.
fn by_brute_force(
    form: &GramMatrix,
    target: &[Rational],
    bound: &Rational,
) -> Vec<(Rational, Vec<Integer>)> {
    let (inverse, mut points) = (invert(form.to_rows()).1, vec![Vec::new()]);
    for (i, centre) in target.iter().enumerate() {
        let (centre, radius) =
            (centre.to_f64(), (inverse[i][i].clone() * bound).to_f64().sqrt() + 1e-6);
        let values = (centre - radius).ceil() as i64..=(centre + radius).floor() as i64;
        let longer = |x: &Vec<Integer>| {
            values.clone().map(|v| [&x[..], &[v.into()]].concat()).collect::<Vec<_>>()
        };
        points = points.iter().flat_map(longer).collect();
    }
    let mut found: Vec<_> = points.into_iter().map(|x| (distance(form, &x, target), x)).collect();
    found.retain(|(distance, _)| distance <= bound);
    found.sort();
    found
}

fn applied<
    T: From<Integer> + Clone + std::iter::Sum + for<'a> std::ops::Mul<&'a Integer, Output = T>,
>(
    map: &Matrix,
    x: &[T],
) -> Vec<T> {
    (0..x.len())
        .map(|i| x.iter().enumerate().map(|(j, x)| x.clone() * &map[(i, j)]).sum())
        .collect()
}

#[cfg(feature = "parallel")]
fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

#[cfg(not(feature = "parallel"))]
fn on_threads<T>(_: usize, work: impl FnOnce() -> T) -> T {
    work()
}
