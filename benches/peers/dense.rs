//! Proved minima and block reduction, on one thread, beside fplll.

use qfgen::rug::Integer;
use qfgen::{DenseSampler, Genus, GramMatrix, Sampler, lattice, reduce};
use serde_json::{Value, json};

use crate::measure::*;
use crate::peer::{Peer, about_form};
use crate::{Section, genus, rng};

pub(crate) const SECTIONS: &[(&str, Section)] = &[
    ("minima", minima),
    ("hard-minimum", hard_minimum),
    ("bkz", bkz),
    ("dense-draws", dense_draws),
    ("close", close),
];

const PATIENCE: u64 = 600;

fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    #[cfg(feature = "parallel")]
    return rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work);
    #[cfg(not(feature = "parallel"))]
    work()
}

/// An odd genus whose determinant is a prime of 10 bits for each dimension, and its name.
fn with_prime_determinant(rank: usize) -> (String, Genus) {
    let prime = (Integer::from(3) << (10 * rank - 2)).next_prime();
    let mut genera = ["", "-"]
        .into_iter()
        .filter_map(|sign| format!("I_({rank}, 0) {prime}^{sign}1").parse().ok());
    (format!("I_({rank}, 0), {} bits", 10 * rank), genera.next().unwrap())
}

fn unimodular(rank: usize) -> (String, Genus) {
    (format!("II_({rank}, 0)"), genus(&format!("II_{rank}")))
}

fn draws(genus: &Genus, count: usize) -> Vec<GramMatrix> {
    let mut rng = rng();
    (0..count).map(|_| genus.sample_form(&mut rng).unwrap()).collect()
}

/// The basis is short enough for fplll to keep it in machine words.
fn about_basis(form: &GramMatrix, mut request: Value) -> Value {
    let basis = reduce::integer_basis(form, 0).unwrap();
    request["basis"] = basis.vectors.transposed().to_string().parse().unwrap();
    request["exponent"] = basis.exponent.into();
    request["gram"] = about_form(form)["gram"].take();
    request
}

fn minima(peer: &mut Peer) {
    let genera =
        [40, 48, 56].map(unimodular).into_iter().chain([40, 48].map(with_prime_determinant));
    compare_minima(peer, genera, 3);
}

fn hard_minimum(peer: &mut Peer) {
    compare_minima(peer, [with_prime_determinant(56)].into_iter(), 1);
}

fn compare_minima(peer: &mut Peer, genera: impl Iterator<Item = (String, Genus)>, count: usize) {
    heading("A proved minimum", &["draws from", "qfgen", "fplll", "ratio", "least ratio"]);
    for (name, genus) in genera {
        let mut times = Vec::new();
        for form in draws(&genus, count) {
            let answer = peer.ask("minimum", about_basis(&form, json!({})), PATIENCE).unwrap();
            let work = || assert_eq!(lattice::minimum(&form).unwrap(), answer.value);
            times.push([on_one_thread(|| least_seconds(work)), answer.seconds]);
        }
        let [ours, theirs] = [0, 1].map(|side| geometric_mean(times.iter().map(|pair| pair[side])));
        let least = times.iter().map(|[ours, theirs]| theirs / ours).fold(f64::INFINITY, f64::min);
        println!("| {name} | {} | {} |", comparison(ours, theirs), rounded(least));
    }
}

/// The slope is that of the logarithms of the Gram-Schmidt norms. A shorter basis has a lower one.
fn bkz(peer: &mut Peer) {
    heading("BKZ-20", &["draws from", "qfgen", "fplll", "ratio", "slope", "fplll's slope"]);
    for ((name, genus), count) in
        [(unimodular(64), 8), (with_prime_determinant(64), 8), (unimodular(128), 3)]
    {
        let mut rows = Vec::new();
        for form in draws(&genus, count) {
            let answer =
                peer.ask("bkz", about_basis(&form, json!({"block_size": 20})), PATIENCE).unwrap();
            let reduced = reduce::bkz(&form, 20).unwrap();
            let slope =
                peer.ask("slope", about_basis(&reduced, json!({})), PATIENCE).unwrap().value;
            let seconds = least_seconds(|| reduce::bkz_with_transform(&form, 20));
            rows.push([seconds, answer.seconds, slope.to_f64() / 1e6, answer.value.to_f64() / 1e6]);
        }
        let [ours, theirs, slope, other] =
            [0, 1, 2, 3].map(|i| geometric_mean(rows.iter().map(|row| row[i])));
        println!("| {name} | {} | {slope:.4} | {other:.4} |", comparison(ours, theirs));
    }
}

/// fplll gives one closest vector, and we give all.
fn close(peer: &mut Peer) {
    heading("The closest vectors", &["draws from", "qfgen", "fplll", "ratio"]);
    for (name, genus) in [32, 40].map(with_prime_determinant) {
        let mut times = Vec::new();
        for form in draws(&genus, 3) {
            let numerators: Vec<usize> = (0..form.rank()).map(|i| (i + 2).pow(5) % 1009).collect();
            let target: Vec<_> = numerators.iter().map(|&x| (x, 1009).into()).collect();
            let request =
                about_basis(&form, json!({"numerators": numerators, "denominator": 1009}));
            let answer = peer.ask("closest", request, PATIENCE).unwrap();
            let distance = || lattice::closest_vectors(&form, &target).unwrap().remove(0).distance;
            assert_eq!(distance() * 1009 * 1009, answer.value);
            times.push([on_one_thread(|| least_seconds(distance)), answer.seconds]);
        }
        let [ours, theirs] = [0, 1].map(|side| geometric_mean(times.iter().map(|pair| pair[side])));
        println!("| {name} | {} |", comparison(ours, theirs));
    }
}

fn dense_draws(_: &mut Peer) {
    heading("`DenseSampler`, on all cores", &["genus", "minimum", "method", "mean time"]);
    let cases = [("II_32", 4, false), ("II_24", 4, true), ("I_23", 3, true), ("I_26", 3, true)];
    for (symbol, minimum, searches) in cases {
        let (genus, mut rng) = (genus(symbol), rng());
        let dense = DenseSampler::new(Sampler::new(&genus).unwrap(), minimum)
            .unwrap()
            .with_search(searches);
        let seconds = mean_seconds(|| dense.sample(&mut rng).unwrap());
        let method = if searches { "search" } else { "by mass" };
        println!("| {genus} | {minimum} | {method} | {} |", duration(seconds));
    }
}
