//! Groups, canonical Gram matrices and other invariants of one lattice.

use qfgen::rand::RngExt;
use qfgen::{Matrix, lattice};

use super::*;

pub(super) fn from_upper(case: &Value) -> GramMatrix {
    let upper = list(&case["upper"]);
    let rank = (2 * upper.len()).isqrt();
    let entry = |i: usize, j: usize| integer(&upper[i * rank - i * (i + 1) / 2 + j]);
    GramMatrix::from_rows((0..rank).map(|i| (0..rank).map(move |j| entry(i.min(j), i.max(j)))))
        .unwrap()
}

/// The same form on a basis that is triangular from both sides in turn.
pub(super) fn on_random_basis(form: &GramMatrix, rng: &mut ChaCha8Rng) -> GramMatrix {
    [true, false].into_iter().fold(form.clone(), |form, is_upper| {
        let mut entry = |i, j| {
            if i != j && (i < j) == is_upper { rng.random_range(-1..=1) } else { i32::from(i == j) }
        };
        let rows: Vec<Vec<i32>> =
            (0..form.rank()).map(|i| (0..form.rank()).map(|j| entry(i, j)).collect()).collect();
        form.transformed(&Matrix::from_rows(rows).unwrap()).unwrap()
    })
}

/// Two matrices of the catalogue have shorter vectors than it lists, as PARI confirms.
fn listed_minimum(case: &Value) -> Integer {
    match &*text(&case["name"]) {
        "3.Alt6.2^2" => 6.into(),
        "dim36min4b" => 4.into(),
        _ => integer(&case["minimum"]),
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn the_minima_of_the_catalogue_are_found_at_every_rank() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for case in cases("catalogue") {
        let form = on_random_basis(&from_upper(&case), &mut rng);
        let shortest = lattice::shortest_vector(&form).unwrap();
        assert_eq!(shortest.norm, listed_minimum(&case), "{}", case["name"]);
        assert_eq!(form.evaluate(&shortest.coordinates), Ok(shortest.norm));
    }
}

/// Lattices that are too slow for a test.
const SLOWEST: [&str; 2] = ["Bhurw9", "D2(1+i)+MxD6"];

/// Above rank 24 this takes long, so it needs `QFGEN_FULL`.
#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn the_catalogue_is_matched() {
    let largest_rank = if std::env::var_os("QFGEN_FULL").is_some() { usize::MAX } else { 24 };
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for case in cases("catalogue") {
        let (name, given) = (text(&case["name"]), from_upper(&case));
        if given.rank() > largest_rank || SLOWEST.contains(&&*name) {
            continue;
        }
        let form = on_random_basis(&given, &mut rng);
        let group = lattice::automorphisms(&form).unwrap_or_else(|error| panic!("{name}: {error}"));
        // The catalogue's 58572 is a slip: its factor 1627 is no order of a matrix of size 32.
        let order = if name == "L_32,2" { 58_752.into() } else { integer(&case["automorphisms"]) };
        assert_eq!(group.order, order, "{name}");
        assert!(group.generators.iter().all(|map| form.transformed(map).unwrap() == form));
        assert_eq!(lattice::minimum(&form), Ok(listed_minimum(&case)), "{name}");
        assert_eq!(
            lattice::kissing_number(&form).unwrap(),
            integer(&case["kissing_number"]),
            "{name}"
        );
        let [key, other] = [&form, &given].map(|form| lattice::canonical_gram(form).unwrap().form);
        assert_eq!(key, other, "{name}");
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn keys_tell_the_classes_of_deflatdb_apart() {
    let (mut rng, mut keys) = (ChaCha8Rng::seed_from_u64(2), HashSet::new());
    for case in cases("deflatdb") {
        for given in list(&case["classes"]).iter().map(from_upper) {
            let form = on_random_basis(&given, &mut rng);
            let key = lattice::canonical_gram(&form).unwrap();
            assert_eq!(form.transformed(&key.transform).as_ref(), Ok(&key.form));
            assert_eq!(lattice::canonical_gram(&given).unwrap().form, key.form, "{given}");
            assert!(keys.insert((text(&case["label"]), key.form)), "{given}");
        }
    }
}
