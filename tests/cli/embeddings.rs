//! Discriminant forms, overlattices and complements.

#[path = "embeddings/coordinates.rs"]
mod coordinates;

use serde_json::json;

use crate::{A2, file, output, run, values};

fn of_form(signature: &str) -> [&str; 5] {
    ["symbol", "--discriminant-form", "-", "--signature", signature]
}

#[test]
fn symbol_reads_a_discriminant_form_in_many_layouts() {
    let sage = "Finite quadratic module over Integer Ring with invariants (3,)\n\
                Gram matrix of the quadratic form with values in Q/2Z:\n[4/3]";
    let texts = [
        "-2/3",
        "[[-2/3]]",
        "4/3 2/3\n2/3 4/3",
        "matrix(QQ, [[4/3, 0], [0, 2]])",
        "QQ[4//3;]",
        sage,
    ];
    for text in texts {
        assert_eq!(output(&of_form("6,0"), text), "II_(6, 0) 3^1\n", "{text}");
    }
    assert_eq!(output(&of_form("3,19"), "0"), "II_(3, 19)\n");
    let path = file("discriminant-form.txt", "1 1/2\n1/2 1\n");
    let args = ["symbol", "--discriminant-form", &path, "--signature", "4,0"];
    assert_eq!(output(&args, ""), "II_(4, 0) 2^-2\n");
}

#[test]
fn a_discriminant_form_may_stand_in_place_of_its_file() {
    let args = |form| ["symbol", "--discriminant-form", form, "--signature", "2,0"];
    assert_eq!(output(&args("[[2/3]]"), ""), "II_(2, 0) 3^-1\n");
    let refused = run(&args("[[1/3]]"), "");
    assert!(refused.err.contains("no file, and as a discriminant form"), "{}", refused.err);
    assert!(run(&args("Missing.txt"), "").err.contains("cannot read"));
}

#[test]
fn symbol_names_the_condition_that_a_discriminant_form_fails() {
    for (signature, text, cause) in [
        ("2,0", "-2/3", "signature 6 mod 8"),
        ("1,0", "1/2 0 0\n0 1/2 0\n0 0 -1/2", "3 generators at 2"),
        ("1,1", "2/9 0\n0 2/9", "wrong determinant"),
        ("2,0", "1/3", "mod 2, not mod 1"),
        ("2,0", "1/0", "denominator"),
        ("8,0", "A2", "name of a lattice"),
    ] {
        let run = run(&of_form(signature), text);
        assert!(run.status == 2 && run.err.contains(cause), "{text}: {}", run.err);
    }
    assert!(run(&["symbol", "--discriminant-form", "-"], "2/3").err.contains("--signature"));
    assert!(run(&["symbol", "--signature", "1,0"], "2").err.contains("--discriminant-form"));
}

#[test]
fn overlattices_come_with_their_indices() {
    assert_eq!(output(&["overlattices", "A8"], ""), "1\tII_(8, 0) 9^-1\n3\tII_(8, 0)\n");
    assert_eq!(output(&["overlattices", "A8", "--start", "1"], ""), "3\tII_(8, 0)\n");
    let args = ["overlattices", "--input", "-", "--maximal", "--format", "json"];
    assert_eq!(
        values(&output(&args, "E8(2)\nA2")),
        [json!({"index": "16", "symbol": "II_(8, 0)"}), json!({"index": "1", "symbol": A2})]
    );
    assert_eq!(output(&["overlattices", "<1, 4>"], "").lines().last(), Some("2\tI_(2, 0)"));
}

#[test]
fn complements_are_listed_or_their_absence_is_the_exit_status() {
    assert_eq!(output(&["complements", A2, "-"], "II_8"), "II_(6, 0) 3^1\n");
    assert_eq!(output(&["complements", "<3>", "I_3"], ""), format!("{A2}\n"));
    let both = output(&["complements", "A1(3)", "II_(3, 20) 2^1_7", "--format", "json"], "");
    assert_eq!(values(&both).len(), 2);
    let none = run(&["complements", "A2(-1)", "II_8"], "");
    assert_eq!((none.status, &*none.out), (1, ""));
    assert!(none.err.contains("no primitive embedding"));
    for (sub, ambient, cause) in [("II_8", "II_8", "rank 0"), (A2, "?", "AMBIENT")] {
        let run = run(&["complements", sub, ambient], "");
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
}
