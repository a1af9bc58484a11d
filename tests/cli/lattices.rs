//! Groups, canonical Gram matrices and other invariants of one lattice.

use qfgen::Matrix;

use super::*;

fn matrix(value: &Value) -> Matrix {
    Matrix::from_rows(serde_json::from_value::<Vec<Vec<i64>>>(value.clone()).unwrap()).unwrap()
}

fn gram(value: &Value) -> GramMatrix {
    matrix(value).try_into().unwrap()
}

fn answer(args: &[&str], input: &str) -> Value {
    output(&[args, &["--format", "json"]].concat(), input).parse().unwrap()
}

#[test]
fn automorphisms_gives_the_order_and_generators() {
    let (text, form) = ("[6 3; 3 2]", GramMatrix::parse("[6 3; 3 2]").unwrap());
    let group = answer(&["automorphisms"], text);
    assert_eq!(group["order"], "12");
    let generators = group["generators"].as_array().unwrap();
    assert!(generators.len() >= 2);
    assert!(generators.iter().all(|map| form.transformed(&matrix(map)).unwrap() == form));
    assert_eq!(output(&["automorphisms", "--format", "csv"], "[5]"), "# order 2\n-1\n");
}

#[test]
fn isometric_answers_with_its_status() {
    let (skew, other) = (file("skew-a2", "[6 3; 3 2]"), file("not-a2", "[1 0; 0 3]"));
    let found = answer(&["isometric", "-", &skew], "[2 1; 1 2]");
    assert_eq!(found["isometric"], true);
    let image = GramMatrix::parse("[2 1; 1 2]").unwrap().transformed(&matrix(&found["transform"]));
    assert_eq!(image.unwrap().to_string(), "[[6, 3], [3, 2]]");
    let Run { status, out, .. } = run(&["isometric", &skew, &other, "--format", "json"], "");
    assert_eq!((status, values(&out)), (1, vec![json!({"isometric": false, "transform": null})]));
    assert_eq!(run(&["isometric", &skew, &other], "").out, "not isometric\n");
    assert!(run(&["isometric", "-", "-"], "[1]").err.contains("both come from standard input"));
}

#[test]
fn isometric_decides_indefinite_forms_too() {
    let (diagonal, other) = ("[-1 0 0; 0 64 0; 0 0 2]", file("spinor", "[-2 0 0; 0 4 2; 0 2 17]"));
    assert_eq!(run(&["isometric", "-", &other], diagonal).status, 1);
    let sheared = file("sheared", "[-1 -1 0; -1 63 0; 0 0 2]");
    assert_eq!(answer(&["isometric", "-", &sheared], diagonal)["isometric"], true);
}

#[test]
fn reduce_serves_every_signature_and_gives_one_key_for_a_class() {
    let indefinite = answer(&["reduce"], "[13 21; 21 33]");
    let input = GramMatrix::parse("[13 21; 21 33]").unwrap();
    assert_eq!(input.transformed(&matrix(&indefinite["transform"])), Ok(gram(&indefinite["form"])));
    let draws = output(&["sample", "I_9", "--count", "40", "--seed", "1", "--format", "json"], "");
    let keys = output(&["reduce", "--canonical", "--input", "-", "--format", "json"], &draws);
    let mut classes = std::collections::HashSet::new();
    for (draw, key) in values(&draws).iter().zip(values(&keys)) {
        assert_eq!(gram(draw).transformed(&matrix(&key["transform"])), Ok(gram(&key["form"])));
        classes.insert(gram(&key["form"]));
    }
    assert_eq!((keys.lines().count(), classes.len()), (40, 2));
}

#[test]
fn invariants_reports_one_lattice() {
    let form = "[3 1 1; 1 2 0; 1 0 1]";
    let expected = json!({
        "symbol": Genus::of(&form.parse().unwrap()).unwrap().to_string(),
        "minimum": "1", "kissing_number": 2, "successive_minima": ["1", "2", "2"],
        "root_system": "A2 B1", "summands": [1, 2], "theta": [1, 2, 6, 12],
    });
    assert_eq!(answer(&["invariants", "--terms", "4"], form), expected);
    let bare = answer(&["invariants", "--terms", "0"], form);
    assert_eq!((&bare["theta"], &bare["kissing_number"]), (&json!([]), &json!(2)));
    assert!(output(&["invariants"], "[-3]").contains("root system         none\n"));
}

#[test]
fn a_bad_line_is_named_and_the_others_are_answered() {
    let lines = "[[2]]\n[[1, 0], [0, -1]]\n[[1, 1], [1, 1]]\n[[1, 0], [0, 1]]\n";
    for command in [&["automorphisms"][..], &["reduce", "--canonical"], &["invariants"]] {
        let args = [command, &["--input", "-", "--format", "json"]].concat();
        let Run { status, out, err } = run(&args, lines);
        assert_eq!((status, values(&out).len()), (2, 2));
        assert!(err.contains("line 2: the signature (1, 1) is indefinite"), "{err}");
        assert!(err.contains("line 3: the form is singular"), "{err}");
    }
    let Run { status, err, .. } =
        run(&["invariants", "--terms", "10000000"], "[2 1 0; 1 2 0; 0 0 1]");
    assert!(status == 2 && err.contains("past the limit"), "{err}");
}

#[test]
fn invariants_needs_no_symbol_for_the_rest() {
    let past_the_level = (qfgen::rug::Integer::from(1) << 70_000_u32).to_string();
    let long_prime = ((qfgen::rug::Integer::from(1) << 9689_u32) - 1_u8).to_string();
    for (entry, cause) in [(&past_the_level, "bits in the level"), (&long_prime, "bits in a prime")]
    {
        let report = answer(&["invariants", "--terms", "3"], &format!("[2 0; 0 {entry}]"));
        assert!(report["symbol_error"].as_str().unwrap().contains(cause), "{report}");
        assert_eq!(
            (report.get("symbol"), &report["theta"]),
            (Some(&Value::Null), &json!([1, 0, 2]))
        );
        assert_eq!(report["successive_minima"], json!(["2", entry]));
    }
    let text = output(&["invariants"], format!("[{past_the_level}]"));
    assert!(
        text.starts_with("symbol              not computed (")
            && text.contains("kissing number      2")
    );
}
