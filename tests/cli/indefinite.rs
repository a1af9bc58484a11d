//! Classes and isometry of indefinite forms, and spinor genera.

use qfgen::{GramMatrix, Matrix};
use serde_json::{Value, json};

use crate::{file, output, values};

#[test]
fn info_gives_the_class_number_unless_it_needs_a_search() {
    let lines = "II_(2, 2)\nI_(1, 2) 8^1_7 256^1_7\nI_(2, 0) 100000007^1\nI_1\nII_24\n\
                 I_(2, 0) 1000000000039^1";
    let reports = values(&output(&["info", "--input", "-", "--format", "json"], lines));
    let numbers: Value =
        reports.iter().map(|report| report.get("class_number").unwrap().clone()).collect();
    assert_eq!(numbers, json!(["1", "2", "3627", "1", null, null]));
    assert_eq!(reports[4].get("class_number_error"), None);
    assert!(reports[5]["class_number_error"].as_str().unwrap().contains("limit"));
    assert!(output(&["info", "II_(3, 19)"], "").contains("\nclass number        1\n"));
    assert!(!output(&["info", "II_24"], "").contains("class number"));
}

#[test]
fn isometric_gives_the_matrix_in_rank_two_and_above() {
    let answer = |name: &str, from: &str, to: &str| {
        values(&output(&["isometric", "-", &file(name, to), "--format", "json"], from)).remove(0)
    };
    let pairs = [
        ("pell", "[1 0; 0 -13]", "[-1 0; 0 13]"),
        ("permuted", "[-1 0 0; 0 64 0; 0 0 2]", "[2 0 0; 0 -1 0; 0 0 64]"),
    ];
    for (name, from, to) in pairs {
        let mut verdict = answer(name, from, to);
        let rows: Vec<Vec<i64>> = serde_json::from_value(verdict["transform"].take()).unwrap();
        let image = GramMatrix::parse(from).unwrap().transformed(&Matrix::from_rows(rows).unwrap());
        assert_eq!(image, GramMatrix::parse(to));
        assert_eq!(verdict, json!({"isometric": true, "transform": null}));
    }
}
