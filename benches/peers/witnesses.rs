//! Zeros and binary equations beside PARI, and the isometries and embeddings that no peer finds.

use std::time::Instant;

use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::symbol::Parity;
use qfgen::{Genus, GramMatrix, Matrix, Prime, RandomGenus, witness};
use serde_json::{Value, json};

use crate::measure::*;
use crate::peer::{Peer, about_form};
use crate::{Section, TIMEOUT, genus, rng};

pub(crate) const SECTIONS: &[(&str, Section)] =
    &[("zeros", zeros), ("binary-equations", binary_equations), ("witnesses", without_peer)];

/// The equations of one cell, which are timed together.
const CASES: usize = 12;

struct Case {
    form: GramMatrix,
    value: Integer,
    primes: Vec<Prime>,
}

/// The mean time of one case for us and for PARI, who must agree on how many have a solution.
fn both_times(peer: &mut Peer, task: &str, cases: &[Case]) -> (f64, f64) {
    let solve = |case: &&Case| {
        witness::solve(&case.form, &case.value, &case.primes).unwrap().vector().is_some()
    };
    let ours = least_seconds(|| cases.iter().filter(solve).count());
    let request = |case: &Case| {
        let mut request = about_form(&case.form);
        request["value"] = case.value.to_string().into();
        request["primes"] =
            case.primes.iter().map(|prime| Value::from(prime.to_string())).collect();
        request
    };
    let requests = Vec::from_iter(cases.iter().map(request));
    let answer = peer.ask(task, json!({ "cases": requests }), TIMEOUT);
    assert!(
        answer.as_ref().is_none_or(|answer| answer.value == cases.iter().filter(solve).count())
    );
    let theirs = answer.map_or(f64::INFINITY, |answer| answer.seconds);
    (ours / cases.len() as f64, theirs / cases.len() as f64)
}

fn zeros(peer: &mut Peer) {
    heading(
        "Isotropic vectors, beside qfsolve",
        &["rank", "16 bits: qfgen", "PARI", "ratio", "128 bits: qfgen", "PARI", "ratio"],
    );
    let rng = &mut rng();
    for rank in 3..=24 {
        let cells = [16, 128].map(|bits| {
            let genera =
                RandomGenus::new().indefinite().ranks(rank..=rank).determinant_bits(bits..=bits);
            let mut draw = || {
                let genus = genera.draw(rng).unwrap();
                let has_zero = qfgen::find_t::represents(&genus, &Integer::new()).unwrap();
                let primes =
                    genus.local_symbols().iter().map(|local| local.prime().clone()).collect();
                has_zero.then(|| Case {
                    form: genus.sample_form(rng).unwrap(),
                    value: 0.into(),
                    primes,
                })
            };
            let cases = Vec::from_iter(std::iter::repeat_with(&mut draw).flatten().take(CASES));
            let (ours, theirs) = both_times(peer, "qfsolve", &cases);
            comparison(ours, theirs)
        });
        println!("| {rank} | {} |", cells.join(" | "));
    }
}

fn random_bits(bits: u32, rng: &mut ChaCha8Rng) -> Integer {
    (1..bits).fold(Integer::from(1), |high, _| high * 2 + u8::from(rng.random::<bool>()))
}

/// The value is a product of primes that split, so that no congruence settles it at once.
fn binary_case(bits: [u32; 2], count: usize, is_definite: bool, rng: &mut ChaCha8Rng) -> Case {
    let [a, b, c] = [bits[0], bits[0] - 1, bits[0] + 1].map(|bits| random_bits(bits, rng));
    let c = if is_definite { c } else { -c };
    let discriminant = b.clone().square() - a.clone() * &c * 4_u32;
    if discriminant.is_perfect_square() {
        return binary_case(bits, count, is_definite, rng);
    }
    let form = GramMatrix::from_rows([[a * 2, b.clone()], [b, c * 2]]).unwrap();
    let primes = std::iter::repeat_with(|| random_bits(bits[1], rng).next_prime());
    let mut primes = Vec::from_iter(primes.filter(|p| discriminant.jacobi(p) == 1).take(count));
    primes.sort();
    let value = primes.iter().product::<Integer>() * 2;
    Case { form, value, primes: primes.into_iter().map(|p| Prime::new(p).unwrap()).collect() }
}

fn binary_equations(peer: &mut Peer) {
    heading(
        "Binary equations, beside qfbsolve",
        &[
            "coefficients",
            "value",
            "definite: qfgen",
            "PARI",
            "ratio",
            "indefinite: qfgen",
            "PARI",
            "ratio",
        ],
    );
    let rng = &mut rng();
    for (coefficient, count, bits) in [
        (3, 1, 20),
        (3, 1, 60),
        (3, 1, 512),
        (3, 2, 12),
        (3, 4, 30),
        (6, 8, 60),
        (10, 2, 60),
        (12, 3, 128),
    ] {
        let cells = [true, false].map(|is_definite| {
            let cases = Vec::from_iter(
                (0..CASES).map(|_| binary_case([coefficient, bits], count, is_definite, rng)),
            );
            let (ours, theirs) = both_times(peer, "qfbsolve", &cases);
            comparison(ours, theirs)
        });
        println!("| {coefficient} bits | {count} × {bits} bits | {} |", cells.join(" | "));
    }
}

/// U ⊕ K(−1).
fn hyperbolic(form: &GramMatrix) -> GramMatrix {
    let rank = form.rank();
    let entry = |i: usize, j: usize| match (i.checked_sub(2), j.checked_sub(2)) {
        (Some(i), Some(j)) => -form[(i, j)].clone(),
        _ => Integer::from(i + j == 1),
    };
    GramMatrix::from_rows((0..rank + 2).map(|i| (0..rank + 2).map(move |j| entry(i, j)))).unwrap()
}

/// Prints the mean and the longest time, and the most digits in an entry.
fn report(job: &str, runs: impl Iterator<Item = impl FnOnce() -> Matrix>) {
    let (mut times, mut digits) = (Vec::new(), 0);
    for run in runs {
        let start = Instant::now();
        let matrix = run();
        times.push(start.elapsed().as_secs_f64());
        digits = matrix
            .to_rows()
            .concat()
            .into_iter()
            .map(|x| x.abs().to_string().len())
            .fold(digits, usize::max);
    }
    let [mean, longest] =
        [times.iter().sum::<f64>() / times.len() as f64, times.iter().copied().fold(0.0, f64::max)]
            .map(duration);
    println!("| {job} | {} | {mean} | {longest} | {digits} |", times.len());
}

fn without_peer(_: &mut Peer) {
    heading("Witnesses that no peer finds", &["job", "cases", "mean", "longest", "most digits"]);
    let carried = |from: GramMatrix, to: GramMatrix| {
        move || witness::isometry(&from, &to, &[]).unwrap().unwrap()
    };
    let classes =
        |symbol| Vec::from_iter(genus(symbol).representatives().unwrap().map(Result::unwrap));
    let [first, second] = &classes("II_(16, 0)")[..] else { unreachable!() };
    let both_ways =
        [[first, second], [second, first]].map(|[a, b]| carried(hyperbolic(a), hyperbolic(b)));
    report("U ⊕ E₈(−1)² and U ⊕ D₁₆⁺(−1)", both_ways.into_iter());
    let mut niemeier = classes("II_(24, 0)");
    niemeier.sort_by_key(|form| qfgen::lattice::minimum(form).unwrap());
    let leech = hyperbolic(&niemeier.pop().unwrap());
    report(
        "U ⊕ N(−1) to U ⊕ Leech(−1)",
        niemeier.iter().map(|form| carried(hyperbolic(form), leech.clone())),
    );

    let (rng, k3) = (&mut rng(), &GramMatrix::parse("U^3 + E8(-1)^2").unwrap());
    for (job, positive, most) in
        [("(1, ρ − 1) into the K3 lattice", 1, 10), ("(2, 20 − ρ) into the K3 lattice", 2, 9)]
    {
        let embedded = |negative| {
            let genus =
                RandomGenus::new().signature((positive, negative)).parity(Parity::Even).draw(rng);
            let form = genus.unwrap().sample_form(rng).unwrap();
            move || witness::embeddings(&form, k3, &[]).unwrap().remove(0).matrix
        };
        report(job, (0..most).cycle().take(200).map(embedded));
    }
    for (rank, bits) in [(3, 32), (32, 32), (64, 32)] {
        let genera =
            RandomGenus::new().indefinite().ranks(rank..=rank).determinant_bits(bits..=bits);
        let is_hard = |genus: &Genus| {
            let has_zero = qfgen::find_t::represents(genus, &Integer::new()).unwrap();
            genus.spinor_genera().improper == 1 && (rank > 4 || !has_zero)
        };
        let genera = Vec::from_iter(
            std::iter::repeat_with(|| genera.draw(rng).unwrap()).filter(is_hard).take(3),
        );
        let pairs = genera
            .iter()
            .map(|genus| carried(genus.sample_form(rng).unwrap(), genus.sample_form(rng).unwrap()));
        report(
            &format!("rank {rank}{}, {bits} bits", if rank > 4 { "" } else { " without a zero" }),
            pairs,
        );
    }
}
