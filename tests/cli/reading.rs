//! Input in its encodings and without an end, and integers in JSON.

use serde_json::json;

use super::{A2, Run, file, output, run, values};

#[test]
fn a_named_sum_stands_for_a_symbol_or_a_file() {
    assert_eq!(output(&["symbol", "U^3 + 2E8(-1)"], ""), "II_(3, 19)\n");
    assert_eq!(output(&["check", "U + E8", "U + E8"], ""), "in the genus\n");
    assert_eq!(output(&["symbol"], "A_2\n"), format!("{A2}\n"));
    assert!(run(&["symbol", "U + E9"], "").err.contains("E_6 to E_8"));
    assert!(run(&["symbol", "2"], "").err.contains("cannot read"));
}

#[test]
fn the_lmfdb_label_goes_back_in() {
    let labels = output(&["genera", "--signature", "3,0", "--det", "44", "--format", "lmfdb"], "");
    assert_eq!(output(&["info", "--input", "-", "--format", "lmfdb"], &labels), labels);
    assert_eq!(output(&["symbol", "--format", "lmfdb"], "2 0 1; 0 2 0; 1 0 6"), "3.3.22.a6\n");
}

#[test]
fn a_quadratic_form_is_said_to_be_its_hessian() {
    let Run { status, out, err } = run(&["symbol"], "QuadraticForm(ZZ, 2, [1, 1, 1])");
    assert!(status == 0 && out.trim() == A2 && err.contains("Hessian"));
}

#[test]
fn a_title_above_a_batch_is_skipped_and_a_bad_symbol_is_not() {
    let batch = |text: &str| run(&["representative", "--input", "-", "--format", "json"], text);
    for title in ["symbol", "\"conway_symbol\"", "Genera of rank 1\n\nlabel", "Invariants"] {
        let Run { status, out, err } = batch(&format!("{title}\r\nI_1\r\n;\r\n<2>"));
        assert!(
            status == 0 && out == "[[1]]\n[[2]]\n" && err.contains("line 1 is taken as a title")
        );
    }
    for text in ["symbol", "I_1\nsymbol", "II_(2, 0\nI_1", "Genus symbol: I_1 3^\nI_1", "E9\nI_1"] {
        assert_eq!(batch(text).status, 2, "{text}");
    }
}

#[test]
fn the_new_formats_are_read_in_utf_16() {
    for text in ["⎡2  1⎤\r\n⎢    ⎥\r\n⎣1  2⎦\r\n", "⟨1⟩^0 ⊕ A₂", "Basis:\r(1 -1 0)\r(0 1 -1)"]
    {
        for mark in ["\u{feff}", ""] {
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let encoded: Vec<_> =
                    format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
                assert_eq!(output(&["symbol"], encoded), format!("{A2}\n"));
            }
        }
    }
}

#[test]
#[cfg(unix)]
fn input_without_an_end_is_given_up() {
    for (args, cause) in [
        (&["info", "--input", "/dev/zero"][..], "too long"),
        (&["symbol", "/dev/zero"], "zero byte"),
        (&["check", A2, "/dev/zero"], "zero byte"),
    ] {
        let Run { status, err, .. } = run(args, "");
        assert!(status == 2 && err.contains(cause), "{err}");
    }
}

#[test]
fn a_long_line_with_an_end_spoils_only_itself() {
    let path = file("long.txt", &format!("{}\nI_1\n", "9".repeat(3 << 20)));
    let Run { status, out, err } = run(&["representative", "--input", &path], "");
    assert!(status == 2 && out.trim() == "[1]" && err.contains("line 1: past the limit"));
}

#[test]
fn large_integers_in_json_bring_one_warning_or_become_strings() {
    let lines = "<9007199254740992>\n<9007199254740993>\n<-9007199254740993>\n";
    let with =
        |more: &[&str], text| run(&[&["representative", "--input", "-"], more].concat(), text);
    let warned = with(&["--format", "json"], lines);
    assert_eq!((warned.status, warned.err.matches("2^53").count()), (0, 1));
    assert_eq!(with(&["--format", "json"], "<9007199254740992>").err, "");
    assert_eq!(with(&["--format", "gap"], lines).err, "");
    let quoted = with(&["--format", "json", "--strings"], lines);
    assert_eq!((&values(&quoted.out)[2], &*quoted.err), (&json!([["-9007199254740993"]]), ""));
    assert!(with(&["--strings"], lines).err.contains("needs --format json"));

    let certificate = ["check", "<9007199254740993>", "--certificate"];
    assert!(run(&certificate, "9007199254740993").err.contains("2^53"));
    let proof = output(&[&certificate[..], &["--strings"]].concat(), "9007199254740993");
    assert_eq!(values(&proof)[0]["determinant"], "9007199254740993");
}

#[test]
fn the_json_of_the_program_is_that_of_the_library() {
    let genus = qfgen::Genus::parse("U + <3, 12, -100000000000000000039>").unwrap();
    let form = genus.representative().unwrap();
    let certificate = qfgen::canonical::Certificate::new(&genus, &form).unwrap().unwrap();
    let printed = run(&["check", &genus.to_string(), "--certificate"], form.to_string());
    assert_eq!(printed.out, certificate.to_json() + "\n");
    let printed = run(&["representative", &genus.to_string(), "--format", "json"], "");
    assert_eq!(printed.out, format!("{form}\n"));
}
