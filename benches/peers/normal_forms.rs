//! Hermite and Smith forms beside PARI, which must find the same ones.

use qfgen::Matrix;
use qfgen::rand::{RngExt, SeedableRng};
use qfgen::rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::measure::*;
use crate::peer::Peer;
use crate::{Section, TIMEOUT};

pub(crate) const SECTIONS: &[(&str, Section)] =
    &[("normal-forms", times), ("normal-forms-agree", agreement)];

type Job = fn(&Matrix);

fn random(rows: usize, columns: usize, bits: u32, rng: &mut ChaCha8Rng) -> Matrix {
    let row = |_| (0..columns).map(|_| rng.random::<i64>() >> (64 - bits)).collect::<Vec<_>>();
    Matrix::from_rows((0..rows).map(row)).unwrap()
}

/// Of rank `inner` at most. Small factors give it several elementary divisors.
fn product([rows, inner, columns]: [usize; 3], bits: u32, rng: &mut ChaCha8Rng) -> Matrix {
    let left = random(rows, inner, bits, rng).product(&random(inner, inner, 2, rng)).unwrap();
    left.product(&random(inner, columns, 2, rng)).unwrap()
}

fn rows(matrix: &Matrix) -> Value {
    matrix.to_string().parse().unwrap()
}

/// The matrix with our answers, for PARI to check.
fn request(matrix: &Matrix) -> Value {
    let divisors = Matrix::from_rows([matrix.elementary_divisors().unwrap()]).unwrap();
    let hermite = rows(&matrix.hermite_form().unwrap());
    json!({ "gram": rows(matrix), "hermite": hermite, "divisors": rows(&divisors)[0] })
}

fn assert_agrees(peer: &mut Peer, matrix: &Matrix) {
    let answer = peer.ask("normal_forms_agree", request(matrix), TIMEOUT);
    assert!(answer.is_some_and(|answer| answer.value == 1), "{matrix}");
}

fn agreement(peer: &mut Peer) {
    const COUNT: usize = 1000;
    let (rng, mut deficient) = (&mut ChaCha8Rng::seed_from_u64(1), 0);
    for index in 0..COUNT {
        let sizes = [(); 3].map(|()| rng.random_range(1..=16));
        let matrix = product(sizes, [2, 8, 64][index % 3], rng);
        deficient += usize::from(matrix.rank().unwrap() < sizes[0].min(sizes[2]));
        assert_agrees(peer, &matrix);
    }
    println!("\nPARI agrees on {COUNT} matrices, of which {deficient} are not of full rank.");
}

fn times(peer: &mut Peer) {
    heading("Normal forms, with entries of 64 bits", &["matrix", "job", "qfgen", "PARI", "ratio"]);
    let jobs: [(&str, i32, Job); 4] = [
        ("mathnf", 0, |matrix| drop(matrix.hermite_form().unwrap())),
        ("mathnf", 1, |matrix| drop(matrix.hermite_form_with_transform().unwrap())),
        ("matsnf", 0, |matrix| drop(matrix.elementary_divisors().unwrap())),
        ("matsnf", 1, |matrix| drop(matrix.smith_form().unwrap())),
    ];
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (name, matrix) in [
        ("50 × 50", random(50, 50, 64, rng)),
        ("50 × 50 of rank 40", product([50, 40, 50], 58, rng)),
        ("30 × 50", random(30, 50, 64, rng)),
        ("50 × 30", random(50, 30, 64, rng)),
    ] {
        assert_agrees(peer, &matrix);
        for (function, flag, job) in jobs {
            let ours = least_seconds(|| job(&matrix));
            let answer =
                peer.ask(function, json!({ "gram": rows(&matrix), "flag": flag }), TIMEOUT);
            let theirs = answer.map_or(f64::INFINITY, |answer| answer.seconds);
            println!("| {name} | `{function}(A, {flag})` | {} |", comparison(ours, theirs));
        }
    }
}
