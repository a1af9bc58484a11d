//! `genera --random`, `rebase` and `sample --basis-bits`.

use qfgen::{Genus, GramMatrix, Matrix, RandomGenus, seeded};

use super::{output, run, values};

#[test]
fn random_genera_keep_to_their_filters() {
    let draw = |options: &str| -> Vec<Genus> {
        let args = format!("genera --random 40 --seed 3 {options}");
        let printed = output(&args.split_whitespace().collect::<Vec<_>>(), "");
        printed.lines().map(|line| line.parse().unwrap()).collect()
    };
    assert_eq!(
        (draw("").len(), Ok(draw("").remove(0))),
        (40, RandomGenus::new().draw(&mut seeded(3)))
    );
    let all =
        |options, holds: fn(&Genus) -> bool| assert!(draw(options).iter().all(holds), "{options}");
    all("--rank 2..3 --det-bits 9", |x| {
        x.rank() / 2 == 1 && x.determinant().significant_bits() == 9
    });
    all("--signature 1,9 --even --primes 2", |x| {
        x.rank() == 10 && x.is_even() && x.level().is_power_of_two()
    });
    all("--positive --max-level 12", |x| x.signature().negative == 0 && x.level() <= 12);
    all("--det-bits 1..10 --max-mass 1/2", |x| x.mass().unwrap() <= 0.5);
    for (options, cause) in [
        ("--random 1 --seed 1 --rank 3 --even --det-bits 1", "no genus"),
        ("--random 1 --seed 1 --signature 1,1 --definite", "not definite"),
        ("--random 1 --det 5", "--det"),
        ("--rank 2 --det 5 --seed 1", "--seed"),
    ] {
        let refused = run(&format!("genera {options}").split(' ').collect::<Vec<_>>(), "");
        assert!(refused.status == 2 && refused.err.contains(cause), "{options}: {}", refused.err);
    }
}

#[test]
fn rebase_prints_the_form_and_the_way_to_it() {
    let given: GramMatrix = "A3".parse().unwrap();
    for method in [["--bits", "12"], ["--width", "2.5"]] {
        let args =
            [&["rebase", "--input", "-", "--seed", "1", "--format", "json"][..], &method].concat();
        let answers = values(&output(&args, "A3\nA3"));
        assert_ne!(answers[0], answers[1]);
        for answer in answers {
            let rows: Vec<Vec<i64>> = serde_json::from_value(answer["transform"].clone()).unwrap();
            let moved = given.transformed(&Matrix::from_rows(rows).unwrap());
            assert_eq!(moved, answer["form"].to_string().parse());
        }
    }
    let narrow = run(&["rebase", "<1, 9>", "--width", "2", "--seed", "1"], "");
    assert!(narrow.status == 2 && narrow.err.contains("at least 2.441"));
    assert_eq!(run(&["rebase", "A2"], "").status, 2);
}

#[test]
fn a_seed_gives_the_form_of_the_library() {
    let genus = Genus::parse("II_(16, 0) 2^2").unwrap();
    let sample = |options: &[&str]| {
        let args = [&["sample", "II_(16, 0) 2^2", "--seed", "9"], options].concat();
        output(&args, "").parse::<GramMatrix>().unwrap()
    };
    assert_eq!(Ok(sample(&[])), genus.sample_form_with_seed(9));
    let skew = sample(&["--basis-bits", "40"]);
    assert!(genus.contains(&skew) && skew[(0, 0)].significant_bits() > 70);
}
