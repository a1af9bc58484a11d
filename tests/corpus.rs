//! Checks against reference answers from Sage and DefLatDB, in the folder named by `QFGEN_CORPUS`.

#[path = "corpus/embeddings.rs"]
mod embeddings;
#[path = "corpus/indefinite.rs"]
mod indefinite;
#[path = "corpus/lattices.rs"]
mod lattices;
#[path = "corpus/listing.rs"]
mod listing;
#[path = "corpus/misreads.rs"]
mod misreads;
#[path = "corpus/reading.rs"]
mod reading;
#[path = "corpus/released.rs"]
mod released;
#[path = "corpus/theta.rs"]
mod theta;
#[path = "corpus/witnesses.rs"]
mod witnesses;

use std::collections::HashSet;

use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::{Constituent, GenusFilter, LocalSymbol, Sign};
use qfgen::{Genus, GramMatrix, Notation, Prime, classes};
use serde_json::Value;

fn cases(file: &str) -> Vec<Value> {
    let folder = std::env::var("QFGEN_CORPUS").expect("QFGEN_CORPUS names the corpus folder");
    let lines = std::fs::read_to_string(format!("{folder}/{file}.jsonl")).unwrap();
    let cases: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert!(!cases.is_empty());
    cases
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

fn integer(value: &Value) -> Integer {
    text(value).parse().unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn parse(value: &Value) -> Genus {
    Genus::parse(&text(value)).unwrap_or_else(|error| panic!("{value}: {error}"))
}

fn signature(case: &Value) -> (usize, usize) {
    serde_json::from_value(case["signature"].clone()).unwrap()
}

/// The genus from Sage's lists of constituents, through the typed constructor.
fn typed(case: &Value) -> Genus {
    let constituent = |value: &Value| {
        let fields: Vec<i32> = serde_json::from_value(value.clone()).unwrap();
        let sign = if matches!(fields[2], -1 | 3 | 5) { Sign::Minus } else { Sign::Plus };
        match fields[..] {
            [exponent, rank, _, 1, oddity] => {
                Constituent::odd(exponent as u32, rank as usize, sign, oddity)
            }
            _ => Constituent::new(fields[0] as u32, fields[1] as usize, sign),
        }
    };
    let locals = case["local"].as_object().unwrap().iter().map(|(prime, constituents)| {
        let prime = Prime::new(prime.parse::<Integer>().unwrap()).unwrap();
        LocalSymbol::new(prime, list(constituents).iter().map(constituent)).unwrap()
    });
    Genus::new(signature(case), locals).unwrap()
}

fn assert_both_calls_give_members(genus: &Genus, rng: &mut ChaCha8Rng) {
    for form in [genus.representative(), genus.sample_form(rng)] {
        assert!(
            genus.contains(&form.unwrap_or_else(|error| panic!("{genus}: {error}"))),
            "{genus}"
        );
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn genera_have_the_listed_invariants_and_members() {
    let mut seen = HashSet::new();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for case in cases("genera") {
        let genus = parse(&case["symbol"]);
        let gram = GramMatrix::parse(&case["gram"].to_string()).unwrap();
        for other in [parse(&case["same_genus"]), parse(&case["sage"]), typed(&case)] {
            assert_eq!(other, genus);
        }
        assert_eq!(Genus::of(&gram).unwrap(), genus);
        assert_eq!(Genus::parse(&genus.to_string()).unwrap(), genus);
        assert!(genus.to_notation(Notation::Sage).unwrap().ends_with(&text(&case["sage"])));
        assert_eq!(genus.signature(), signature(&case).into());
        let invariants = [genus.determinant(), genus.level(), genus.scale(), genus.norm()];
        assert_eq!(invariants, ["det", "level", "scale", "norm"].map(|key| integer(&case[key])));
        assert_eq!(genus.is_even(), case["even"]);
        if let Some(mass) = case.get("mass") {
            assert_eq!(genus.mass().unwrap(), text(mass).parse::<Rational>().unwrap(), "{genus}");
        }
        assert_both_calls_give_members(&genus, &mut rng);
        assert!(seen.insert(genus));
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn benchmark_symbols_give_members() {
    for case in cases("bench") {
        let genus = parse(&case["symbol"]);
        assert_eq!(genus, typed(&case));
        assert!(genus.contains(&genus.representative().unwrap()), "{}", case["id"]);
        if genus.rank() <= 64 {
            assert_both_calls_give_members(&genus, &mut ChaCha8Rng::seed_from_u64(1));
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn genera_are_counted_as_sage_counts_them() {
    for case in cases("counts") {
        for (key, even) in [("genera", false), ("even", true)] {
            let filter = GenusFilter::new().even_only(even);
            let genera = Genus::all_with(signature(&case), integer(&case["det"]), &filter).unwrap();
            let genera: Vec<_> = genera.collect();
            assert_eq!(genera.len(), integer(&case[key]), "{case}");
            assert_eq!(genera.iter().collect::<HashSet<_>>().len(), genera.len());
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn spellings_mean_their_symbols() {
    for case in cases("spellings") {
        assert_eq!(parse(&case["text"]), parse(&case["symbol"]), "{case}");
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn invalid_symbols_are_refused_with_their_cause() {
    for case in cases("invalid") {
        let message = Genus::parse(&text(&case["text"])).unwrap_err().to_string();
        // Where a cause has a colon, one side names the kind of fault and the other the detail.
        let cause = text(&case["cause"]);
        let conveys = |part: &str| part.split(' ').all(|word| message.contains(word));
        assert!(cause.split(": ").any(conveys), "{case}: {message}");
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn labels_and_masses_are_those_of_deflatdb() {
    for case in cases("deflatdb") {
        let genus = parse(&case["label"]);
        assert_eq!(genus.to_notation(Notation::Label).unwrap(), text(&case["label"]));
        assert_eq!(genus.mass().unwrap(), text(&case["mass"]).parse::<Rational>().unwrap());
    }
}

fn listed_classes(case: &Value, rank: usize) -> Vec<(GramMatrix, Integer)> {
    let class = |class: &Value| {
        let place = |i: usize, j: usize| i.min(j) * (2 * rank - i.min(j) - 1) / 2 + i.max(j);
        let row = |i| (0..rank).map(move |j| integer(&class["upper"][place(i, j)]));
        (GramMatrix::from_rows((0..rank).map(row)).unwrap(), integer(&class["automorphisms"]))
    };
    list(&case["classes"]).iter().map(class).collect()
}

/// Runs on every case if `QFGEN_FULL` is set, and else on one in `stride`.
fn some_of(cases: Vec<Value>, stride: usize) -> impl Iterator<Item = Value> {
    cases.into_iter().step_by(if std::env::var_os("QFGEN_FULL").is_some() { 1 } else { stride })
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn automorphism_orders_are_those_of_deflatdb() {
    for case in cases("deflatdb") {
        for (form, order) in listed_classes(&case, parse(&case["label"]).rank()) {
            assert_eq!(classes::automorphism_order(&form), Ok(order), "{form}");
        }
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn classes_are_those_of_deflatdb() {
    let class_number = |case: &Value| case["class_number"].as_u64().unwrap() as usize;
    let (complete, larger): (Vec<_>, Vec<_>) = cases("deflatdb")
        .into_iter()
        .partition(|case| list(&case["classes"]).len() == class_number(case));
    let larger = larger.into_iter().filter(|case| class_number(case) <= 100).collect();
    for case in some_of(complete, 8).chain(some_of(larger, 60)) {
        let genus = parse(&case["label"]);
        let found: Vec<_> = genus.classes().unwrap().map(Result::unwrap).collect();
        assert_eq!(found.len(), class_number(&case), "{genus}");
        assert!(found.iter().all(|class| genus.contains(&class.form)));
        for (form, order) in listed_classes(&case, genus.rank()) {
            let form = if form[(0, 0)] < 0 { -form } else { form };
            let alike = found.iter().filter(|class| class.automorphisms == order);
            let matches =
                alike.filter(|class| classes::isometry(&class.form, &form).unwrap().is_some());
            assert_eq!(matches.count(), 1, "{genus}");
        }
    }
}
