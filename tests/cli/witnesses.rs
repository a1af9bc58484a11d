//! `solve`, `isometric` and `embed`.

use qfgen::rug::{Integer, Rational};
use qfgen::{GramMatrix, Matrix, RationalMatrix};
use serde_json::{Value, json};

use super::{file, output, run, values};

/// The status, and the one object that a command prints.
fn answer(args: &[&str]) -> (i32, Value) {
    let run = run(&[args, &["--format", "json"]].concat(), "");
    assert_eq!(run.err, "", "{args:?}");
    (run.status, values(&run.out).remove(0))
}

fn vector(args: &[&str]) -> Vec<i64> {
    let (status, mut found) = answer(&[&["solve"], args].concat());
    assert_eq!((status, &found["solvable"]), (0, &json!(true)), "{args:?}");
    serde_json::from_value(found["vector"].take()).unwrap()
}

fn matrix(rows: &Value) -> Matrix {
    Matrix::from_rows(serde_json::from_value::<Vec<Vec<i64>>>(rows.clone()).unwrap()).unwrap()
}

#[test]
fn the_value_is_that_of_what_was_written() {
    let hexagonal = |x: Vec<i64>| x[0] * x[0] + x[0] * x[1] + x[1] * x[1];
    assert_eq!(hexagonal(vector(&["x^2 + xy + y^2", "7"])), 7);
    assert_eq!(hexagonal(vector(&["x^2 + xy + y^2", "7", "--double"])), 7);
    assert_eq!(hexagonal(vector(&["1 1 1", "7", "--layout", "binary"])), 7);
    assert_eq!(hexagonal(vector(&["QuadraticForm(ZZ, 2, [1, 1, 1])", "7"])), 7);
    assert_eq!(hexagonal(vector(&["[2 1; 1 2]", "14"])), 7);
    assert_eq!(hexagonal(vector(&["[1 1/2; 1/2 1]", "14", "--double"])), 7);
    for flags in [&[][..], &["--double"]] {
        let x = vector(&[&["x^2 - 2y^2", "-7"], flags].concat());
        assert_eq!(x[0] * x[0] - 2 * x[1] * x[1], -7);
    }
}

#[test]
fn a_value_may_be_arithmetic_but_not_two_numbers() {
    for (text, root) in [("10^6", 1000), ("-2^2+29", 5), ("(7/2)*14", 7), ("2^3^2/2", 16)] {
        assert_eq!(vector(&["[1]", text]), [root]);
    }
    for text in ["2 3", "1,000", "1e3", "x", "", "1/0", "4)+Mat(5", "4)*(4", "2^2^99", "1/4"] {
        assert_eq!(run(&["solve", "[1]", text], "").status, 2, "{text}");
    }
}

#[test]
fn each_reason_is_given() {
    let cases = [
        (&["x^2 + y^2", "-1"][..], "sign"),
        (&["x^2 + y^2", "0"], "sign"),
        (&["x^2 + y^2 + z^2", "7"], "prime 2"),
        (&["x^2 + y^2", "45", "--primitive"], "prime 3"),
        (&["x^2 + y^2 + z^2", "7/4", "--rational"], "prime 2"),
        (&["-9x^2 + 2xy + 7y^2 + 2z^2", "1"], "spinor exception"),
        (&["x^2 - 34y^2", "-1"], "finished search"),
    ];
    for (args, reason) in cases {
        let (status, found) = answer(&[&["solve"], args].concat());
        assert_eq!(
            (status, &found["solvable"], &found["vector"]),
            (1, &json!(false), &Value::Null)
        );
        assert!(found["reason"].as_str().unwrap().contains(reason), "{found}");
    }
    let text = run(&["solve", "-", "7"], "x^2 + y^2 + z^2").out;
    assert_eq!(text, "not solvable: there is no solution at the prime 2\n");
}

#[test]
fn fractions_are_strings() {
    let (_, found) = answer(&["solve", "x^2 - 34y^2", "-1", "--rational"]);
    let [x, y] = [0, 1].map(|i| found["vector"][i].as_str().unwrap().parse::<Rational>().unwrap());
    assert_eq!(x.square() - y.square() * 34, -1);

    let (status, found) = answer(&["isometric", "[5 0; 0 5]", "[1 0; 0 1]", "--rational"]);
    let rows: Vec<Vec<String>> = serde_json::from_value(found["transform"].clone()).unwrap();
    let rows = rows.iter().map(|row| row.iter().map(|x| x.parse::<Rational>().unwrap()));
    let map = RationalMatrix::from_rows(rows).unwrap();
    assert_eq!(
        (status, map.transposed().product(&map).unwrap().to_string()),
        (0, "[[1/5, 0], [0, 1/5]]".into())
    );

    let (status, found) = answer(&["isometric", "[7 0; 0 7]", "[1 0; 0 1]", "--rational"]);
    let reason = "the forms differ in the Hasse invariant at 7";
    assert_eq!(
        (status, found),
        (1, json!({"isometric": false, "transform": null, "reason": reason}))
    );
}

#[test]
fn past_the_limit_the_verdict_stays() {
    for flags in [&[][..], &["--rational"]] {
        let run = run(
            &[&["isometric", "U + E8^16", "E8^16 + U", "--format", "json"], flags].concat(),
            "",
        );
        assert_eq!(
            (run.status, values(&run.out)),
            (0, vec![json!({"isometric": true, "transform": null})])
        );
        assert!(run.err.contains("no matrix was found: past the limit"), "{}", run.err);
    }
}

#[test]
fn known_primes_are_used() {
    let [p, q] = [250_u32, 260].map(|bits| (Integer::from(1) << bits).next_prime());
    let form = file("hard-ternary", &format!("x^2 - 3y^2 + {}z^2", p.clone() * &q));
    assert!(run(&["solve", &form, "0", "--primes", &format!("{p},{q}")], "").status < 2);
}

#[test]
fn embed_prints_a_line_for_each_genus_of_complements() {
    let (form, ambient) = ("<4>", "U + U(2) + A2");
    let lines = values(&output(&["embed", form, ambient, "--format", "json"], ""));
    assert_eq!(lines.len(), output(&["complements", form, ambient], "").lines().count());
    assert!(lines.len() > 1);
    let ambient = GramMatrix::parse(ambient).unwrap();
    for line in &lines {
        assert_eq!(ambient.transformed(&matrix(&line["embedding"])), GramMatrix::parse(form));
        let complement = ambient.transformed(&matrix(&line["complement"]["basis"]).transposed());
        assert_eq!(Matrix::from(&complement.unwrap()), matrix(&line["complement"]["gram"]));
    }
    let none = run(&["embed", "D9", "E8 + E8"], "");
    assert_eq!((none.status, &*none.out), (1, ""));
    assert!(none.err.contains("no primitive embedding"));
    assert!(output(&["embed", "A2", "E8"], "").contains("# basis of the complement\n"));
}
