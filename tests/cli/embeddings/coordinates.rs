//! `sublattice`, `discriminant` and `glue`.

use qfgen::{GramMatrix, Matrix, RationalMatrix, lattice};
use serde_json::{Value, json};

use crate::{file, output, run, values};

fn answers(args: &[&str], input: &str) -> Vec<Value> {
    values(&output(&[args, &["--format", "json"]].concat(), input))
}

fn gram(value: &Value) -> GramMatrix {
    value.to_string().parse().unwrap()
}

/// The products of the rows of a printed list of vectors.
fn products(form: &GramMatrix, vectors: &Value) -> RationalMatrix {
    let vectors = RationalMatrix::parse_vectors(&vectors.to_string(), form.rank()).unwrap();
    vectors.transposed().product(&Matrix::from(form).into()).unwrap().product(&vectors).unwrap()
}

fn assert_has_products(form: &GramMatrix, vectors: &Value, expected: &Value) {
    assert_eq!(
        products(form, vectors).to_string().replace(' ', ""),
        expected.to_string().replace('"', "")
    );
}

#[test]
fn a_sublattice_comes_from_text_a_file_or_standard_input() {
    let (name, rows) = ("U + A2(-1)", "-2 2 0 0\n0 0 3 0\n-2 2 3 0");
    let found = answers(&["sublattice", name, "-"], rows).remove(0);
    assert_eq!((&found["index"], &found["quotient"]), (&json!("6"), &json!(["6"])));
    assert_eq!(found["divisibilities"], json!(["2", "3", "1"]));
    for part in [&found, &found["saturation"], &found["complement"]] {
        assert_has_products(&name.parse().unwrap(), &part["basis"], &part["gram"]);
    }
    for vectors in [&rows.replace('\n', "; "), &file("vectors.csv", &rows.replace(' ', ","))] {
        assert_eq!(answers(&["sublattice", name, vectors], "")[0], found);
    }
}

#[test]
fn an_isotropic_vector_has_its_quotient_and_roots_need_no_vectors() {
    let fibre =
        answers(&["sublattice", "U(2) + E8(-1)", "[1, 0, 0, 0, 0, 0, 0, 0, 0, 0]"], "").remove(0);
    assert_eq!((&fibre["divisibility"], &fibre["gram"]), (&json!("2"), &json!([[0]])));
    assert_eq!(
        lattice::root_system(&gram(&fibre["isotropic_quotient"]["gram"])).unwrap().to_string(),
        "E8"
    );
    let roots = answers(&["sublattice", "[2 1; 1 4]", "--roots"], "").remove(0);
    assert_eq!(roots["complement"]["gram"], json!([[14]]));
    assert_eq!(answers(&["sublattice", "<4>", "--roots"], "")[0]["basis"], json!([]));
}

#[test]
fn a_discriminant_group_has_generators_and_on_request_its_group() {
    let found = answers(&["discriminant", "E8(2)", "--group"], "").remove(0);
    assert_eq!([&found["order"], &found["image_order"]], [&json!("348364800"); 2]);
    assert_eq!(found["invariants"], json!(vec!["2"; 8]));
    assert_has_products(&"E8(2)".parse().unwrap(), &found["generators"], &found["form"]);
    let batch = answers(&["discriminant", "--input", "-", "--group"], "U(3)\nE8");
    assert_eq!((&batch[0]["order"], batch[0].get("image_order")), (&json!("4"), None));
    assert_eq!((&batch[1]["form"], &batch[1]["isometries"]), (&json!([]), &json!([])));
    assert_eq!(
        output(&["discriminant", "A1"], ""),
        "invariants: 2\ngenerators:\n[1/2]\nform:\n[1/2]\n"
    );
}

#[test]
fn glue_takes_vectors_lists_all_or_joins_two_forms() {
    let larger = answers(&["glue", "A1^4", "1/2 1/2 1/2 1/2"], "").remove(0);
    assert_eq!(larger["index"], "2");
    assert_has_products(&"A1^4".parse().unwrap(), &larger["basis"], &larger["gram"]);
    assert_eq!(answers(&["glue", "A1^4", "--all"], "")[1], larger);
    assert_eq!(output(&["glue", "A1^8", "--all", "--no-new-roots"], "").lines().count(), 2);
    let glued = answers(&["glue", "A2", "--with", "-"], "E6").remove(0);
    assert_eq!(lattice::root_system(&gram(&glued["gram"])).unwrap().to_string(), "E8");
    assert_has_products(&gram(&glued["gram"]), &glued["first"], &json!([[2, -1], [-1, 2]]));
    assert!(output(&["glue", "A1", "1"], "").starts_with("gram:\n[2]\nbasis:\n[1]\n"));
    let none = run(&["glue", "A2", "--with", "A2"], "");
    assert!(none.status == 1 && none.out.is_empty() && none.err.contains("negatives at 3"));
}

#[test]
fn bad_coordinates_are_refused_with_the_cause() {
    for (args, cause) in [
        (&["sublattice", "A2", "1 0 0"][..], "length 3, but the rank is 2"),
        (&["sublattice", "A2", "1/2 0"], "not in the lattice"),
        (&["sublattice", "A2", "missing.txt"], "cannot read"),
        (&["sublattice", "U", "--roots"], "definite"),
        (&["sublattice", "-", "-"], "standard input"),
        (&["glue", "A1^2", "1/2 0"], "norm 1/2"),
        (&["glue", "A2", "1/2 0"], "not in the dual lattice"),
        (&["glue", "A1^25", "--all"], "limit"),
        (&["glue", "A2"], "required"),
        (&["glue", "A2", "--with", "E6", "--no-new-roots"], "cannot be used"),
    ] {
        let run = run(args, "");
        assert!(run.status == 2 && run.err.contains(cause), "{args:?}: {}", run.err);
    }
}
