//! Solutions, zeros and isometries.

use qfgen::rug::Integer;
use qfgen::{GramMatrix, witness};
use serde_json::Value;

use super::{cases, integer, list};

fn form(rows: &Value) -> GramMatrix {
    GramMatrix::from_rows(list(rows).iter().map(|row| list(row).iter().map(integer))).unwrap()
}

fn assert_solved(case: &Value, value: Integer, is_solvable: &Value) {
    let form = form(&case["gram"]);
    let solution =
        witness::solve(&form, value.clone(), &[]).unwrap_or_else(|e| panic!("{case}: {e}"));
    assert_eq!(solution.vector().is_some(), *is_solvable, "{case}");
    if let Some(x) = solution.vector() {
        assert!(form.evaluate(x).unwrap() == value && x.iter().any(|x| *x != 0), "{case}");
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn equations_are_solved() {
    for case in cases("solutions") {
        assert_solved(&case, integer(&case["norm"]), &case["solvable"]);
    }
    for case in cases("isotropy") {
        assert_solved(&case, Integer::new(), &case["isotropic"]);
    }
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn isometries_are_found() {
    for case in cases("isometries") {
        let (from, to) = (form(&case["first"]), form(&case["second"]));
        let transform = witness::isometry(&from, &to, &[]).unwrap().unwrap();
        assert_eq!(from.transformed(&transform).unwrap(), to);
    }
}
