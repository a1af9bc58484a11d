//! Sublattices, discriminant groups and gluing beside Sage, which must find the same invariants.

use qfgen::embed::{self, DiscriminantGroup, Sublattice};
use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::{GramMatrix, Matrix, RationalMatrix};
use serde_json::{Value, json};

use crate::measure::*;
use crate::peer::{Peer, about_form};
use crate::{Section, TIMEOUT, genus, rng};

pub(crate) const SECTIONS: &[(&str, Section)] = &[
    ("coordinates", times),
    ("orthogonal-groups", groups),
    ("orthogonal-orders-agree", agreement),
];

const COLUMNS: [&str; 5] = ["job", "input", "qfgen", "Sage", "ratio"];

fn form(text: &str) -> GramMatrix {
    text.parse().unwrap()
}

fn random_vectors(length: usize, count: usize, rng: &mut ChaCha8Rng) -> Matrix {
    let row = |_| (0..count).map(|_| rng.random_range(-2..=2)).collect::<Vec<i32>>();
    Matrix::from_rows((0..length).map(row)).unwrap()
}

fn with_vectors(form: &GramMatrix, vectors: &RationalMatrix) -> Value {
    let text = |x: &Vec<_>| x.iter().map(ToString::to_string).collect::<Vec<_>>();
    let mut request = about_form(form);
    request["vectors"] = json!(vectors.to_columns().iter().map(text).collect::<Vec<_>>());
    request
}

/// A row of the table. Sage's value must be the expected one.
fn compare(
    peer: &mut Peer,
    [task, job, input]: [&str; 3],
    request: Value,
    ours: f64,
    expected: Integer,
) {
    let answer = peer.ask(task, request, TIMEOUT);
    assert!(answer.as_ref().is_none_or(|answer| answer.value == expected), "{job} of {input}");
    println!(
        "| {job} | {input} | {} |",
        comparison(ours, answer.map_or(f64::INFINITY, |x| x.seconds))
    );
}

fn times(peer: &mut Peer) {
    heading("In coordinates, at rank 22", &COLUMNS);
    let (k3, rng) = (form("U^3 + E8(-1)^2"), &mut rng());
    let gram = |part: &Sublattice| GramMatrix::try_from(part.gram().clone()).unwrap();
    let mut pairs = Vec::new();
    for count in [1, 4, 10] {
        let vectors = random_vectors(22, count, rng);
        let complement = || Sublattice::new(&k3, &vectors).unwrap().complement().unwrap();
        let (ours, found) = (least_seconds(complement), gram(&complement()));
        let names = ["complement", "complement", &format!("rank {count} in the K3 lattice")];
        compare(peer, names, with_vectors(&k3, &vectors.clone().into()), ours, found.determinant());
        pairs.push((gram(&complement().complement().unwrap()), found));
    }
    let dense = genus("II_(3, 19) 2^7_1 4^1_7 3^-2").sample_form(rng).unwrap();
    for (name, lattice) in [
        ("a sum with 10 generators", form("U + U(2) + U(3) + E8(-2) + E8(-1)")),
        ("a dense form with 8", dense),
    ] {
        let ours = least_seconds(|| DiscriminantGroup::of(&lattice).unwrap().form());
        compare(
            peer,
            ["discriminant", "L*/L", name],
            about_form(&lattice),
            ours,
            lattice.determinant().abs(),
        );
    }
    pairs.push((form("U(2) + E8(-2)"), form("U + U(2) + E8(-2)")));
    for (first, second) in &pairs[1..] {
        let (glued, input) = (
            embed::glue(first, second).unwrap(),
            format!(
                "ranks {} and {}, index of {} bits",
                first.rank(),
                second.rank(),
                first.determinant().significant_bits()
            ),
        );
        let (sum, glue) = glue_vectors(&glued);
        let request = with_vectors(&sum, &glue);
        let ours = least_seconds(|| embed::overlattice(&sum, &glue).unwrap());
        compare(
            peer,
            ["overlattice", "overlattice", &input],
            request,
            ours,
            glued.gram.determinant(),
        );
        let ours = least_seconds(|| embed::glue(first, second).unwrap());
        let request =
            json!({ "gram": about_form(first)["gram"], "other": about_form(second)["gram"] });
        compare(
            peer,
            ["glue", "finding the glue too", &input],
            request,
            ours,
            glued.gram.determinant(),
        );
    }
}

/// The orthogonal sum of the two, and generators of the glued lattice over it.
fn glue_vectors(glued: &embed::GluedLattice) -> (GramMatrix, RationalMatrix) {
    let basis = Matrix::from_rows([glued.first.to_columns(), glued.second.to_columns()].concat())
        .unwrap()
        .transposed();
    let smith = basis.smith_form().unwrap();
    let columns = smith.right.to_columns().into_iter().zip(basis.elementary_divisors().unwrap());
    let fractions = |(column, order): (Vec<Integer>, Integer)| {
        column.into_iter().map(move |x| (x % &order, order.clone()))
    };
    let glue = RationalMatrix::from_vectors(
        basis.size(),
        columns.filter(|(_, order)| *order != 1).map(fractions),
    );
    (glued.gram.transformed(&basis).unwrap(), glue.unwrap())
}

fn groups(peer: &mut Peer) {
    heading("The order and generators of O(L*/L), at rank 22", &COLUMNS);
    for name in [
        "U^2 + U(3) + E8(-1)^2",
        "U + U(2) + U(4) + E8(-1)^2",
        "U^2 + U(6) + E8(-1) + A2(-1)^2 + D4(-1)",
        "U^3 + E8(-1) + E8(-2)",
    ] {
        let lattice = form(name);
        let work = || {
            let group = DiscriminantGroup::of(&lattice).unwrap();
            (group.orthogonal_order().unwrap(), group.orthogonal_generators().unwrap())
        };
        compare(
            peer,
            ["orthogonal", "O(L*/L)", name],
            about_form(&lattice),
            least_seconds(work),
            work().0,
        );
    }
}

fn agreement(peer: &mut Peer) {
    const COUNT: usize = 300;
    let (rng, mut forms) = (&mut rng(), Vec::new());
    let blocks = ["<1>", "<-1>", "<3>", "<5>", "A1", "<-6>", "U", "A2", "A3"];
    while forms.len() < COUNT {
        let count = rng.random_range(1..=4);
        let mut block = |_| {
            format!(
                "{}({})",
                blocks[rng.random_range(0..9)],
                [1, 1, 2, 2, 3, 4, 8, 9][rng.random_range(0..8)]
            )
        };
        let sum = form(&(0..count).map(&mut block).collect::<Vec<_>>().join(" + "));
        if (8..=256).contains(&sum.determinant().abs()) {
            forms.push(sum.rebase(4, rng).unwrap().0);
        }
    }
    let orders: Vec<_> = forms
        .iter()
        .map(|x| DiscriminantGroup::of(x).unwrap().orthogonal_order().unwrap().to_string())
        .collect();
    let grams: Vec<_> = forms.iter().map(|x| about_form(x)["gram"].take()).collect();
    let answer = peer.ask(
        "orthogonal_orders_agree",
        json!({ "grams": grams, "orders": orders }),
        20 * TIMEOUT,
    );
    assert!(answer.is_some_and(|answer| answer.value == COUNT));
    let odd = forms.iter().filter(|x| !x.is_even()).count();
    println!("\nSage finds the same order of O(L*/L) for {COUNT} forms, of which {odd} are odd.");
}
