//! `--layout`, `--double`, notes, and forms in place of symbols.

use super::{A2, Run, file, output, run};

/// Each has `FORM` where it takes a matrix.
const COMMANDS: [&[&str]; 14] = [
    &["symbol", "FORM"],
    &["info", "FORM"],
    &["representative", "FORM"],
    &["sample", "FORM", "--seed", "1"],
    &["theta", "FORM"],
    &["classes", "FORM"],
    &["neighbours", "FORM", "--prime", "5"],
    &["overlattices", "FORM"],
    &["complements", "FORM", "II_8"],
    &["check", A2, "FORM"],
    &["canonical", "FORM", "--prime", "3", "--precision", "4"],
    &["isometric", "FORM", "A2"],
    &["reduce", "FORM"],
    &["invariants", "FORM"],
];

#[test]
fn every_command_takes_a_form_in_any_layout() {
    let path = file("hexagonal.csv", "2,-1\n-1,2\n");
    for command in COMMANDS {
        let with = |form: &str, flags: &[&str]| {
            let args = command.iter().map(|&arg| if arg == "FORM" { form } else { arg });
            output(&args.chain(flags.iter().copied()).collect::<Vec<_>>(), "2 -1 2")
        };
        let expected = with("A2", &[]);
        assert_eq!(with(&path, &[]), expected);
        assert_eq!(with("2x^2 - 2xy + 2y^2", &[]), expected);
        assert_eq!(with("x^2 - xy + y^2", &["--double"]), expected);
        assert_eq!(with("1 -1 1", &["--layout", "binary", "--double"]), expected);
        assert_eq!(with("-", &["--layout", "upper"]), expected);
    }
}

#[test]
fn a_batch_takes_the_flags_and_tells_each_note_once() {
    for command in ["representative", "automorphisms"] {
        let args = [command, "--input", "-", "--format", "json"];
        let Run { status, out, err } =
            run(&[&args[..], &["--layout", "binary"]].concat(), "1 1 1\n(1, 0, 5)\n");
        assert_eq!(out, output(&args, "[2 1; 1 2]\n[2 0; 0 10]"));
        assert!(status == 0 && err.lines().count() == 1 && err.starts_with("note: a quadratic"));
    }
    let args = ["representative", "--input", "-", "--format", "json"];
    assert_eq!(output(&args, "matrix([[3]])\nI_1"), "[[3]]\n[[1]]\n");
    let spoilt = run(&[&args[..], &["--layout", "binary"]].concat(), "NaN,1,3\n1,1,1");
    assert!(spoilt.status == 2 && spoilt.err.contains("error: line 1"));
    let Run { status, out, err } = run(&args, "I_9\t2\nI_1");
    assert!(status == 2 && out == "[[1]]\n" && err.contains("line 1") && err.contains("column"));
}

#[test]
fn a_refusal_names_the_flag_that_would_settle_it() {
    for (args, words) in [
        (&["symbol", "[3, 1, 5]"][..], "--layout"),
        (&["info", "(1, 0, 5)"], "--layout"),
        (&["symbol", "[[1, -1, 0], [0, 1, -1]]"], "--layout"),
        (&["info", "[1, 1/2; 1/2, 1]"], "--double"),
        (&["info", "II_8", "--double"], "not for a symbol"),
        (&["complements", A2, "II_8", "--double"], "not for a symbol"),
        (&["info", "missing.txt"], "cannot read"),
        (&["info", "--formt", "json", "II_8"], "--format"),
    ] {
        let Run { status, err, .. } = run(args, "");
        assert!(status == 2 && err.contains(words), "{args:?}: {err}");
    }
}

#[test]
fn a_form_may_start_with_a_minus_sign() {
    assert_eq!(output(&["info", "-E8", "-j", "1"], ""), output(&["info", "II_(0, 8)"], ""));
    assert_eq!(output(&["symbol", "-x^2-y^2"], ""), "I_(0, 2)\n");
    let form = ["symbol", "--discriminant-form", "-2/3", "--signature", "6,0"];
    assert_eq!(output(&form, ""), "II_(6, 0) 3^1\n");
    let form = ["symbol", "--discriminant-form", "2_II^{+2}", "--signature", "1,1"];
    assert_eq!(output(&form, ""), "II_(1, 1) 2^2\n");
}

#[test]
fn complements_say_when_one_lattice_stood_for_several() {
    let Run { status, err, .. } = run(&["complements", "A1", "E8^2"], "");
    assert!(status == 0 && err.starts_with("note:") && err.contains("whole genus"));
    assert!(run(&["complements", "A1", "E8 + <4>"], "").err.contains("whole genus"));
    for ambient in ["E8", "II_16", "U + E8^2"] {
        assert_eq!(output(&["complements", "A1", ambient], "").lines().count(), 1);
    }
}
