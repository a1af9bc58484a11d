//! The `qfgen` program, run as a user runs it.

#[path = "cli/conventions.rs"]
mod conventions;
#[path = "cli/dense.rs"]
mod dense;
#[path = "cli/draws.rs"]
mod draws;
#[path = "cli/embeddings.rs"]
mod embeddings;
#[path = "cli/indefinite.rs"]
mod indefinite;
#[path = "cli/lattices.rs"]
mod lattices;
#[path = "cli/listing.rs"]
mod listing;
#[path = "cli/reading.rs"]
mod reading;
#[cfg(unix)]
#[path = "cli/resuming.rs"]
mod resuming;
#[cfg(target_os = "linux")]
#[path = "cli/sweep.rs"]
mod sweep;
#[path = "cli/test_inputs.rs"]
mod test_inputs;
#[path = "cli/theta.rs"]
mod theta;
#[path = "cli/witnesses.rs"]
mod witnesses;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use qfgen::{Genus, GramMatrix};
use serde_json::{Value, json};

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn start(args: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qfgen"));
    command
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn run(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = start(args);
    // A program that refuses its arguments does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

/// The output of a run that succeeds in silence.
fn output(args: &[&str], input: impl AsRef<[u8]>) -> String {
    let Run { status, out, err } = run(args, input);
    assert_eq!((status, &*err), (0, ""));
    out
}

fn values(text: &str) -> Vec<Value> {
    text.lines().map(|line| line.parse().unwrap()).collect()
}

fn file(name: &str, content: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

const K3: &str = "II_(3, 19) 2^7_1 4^1_7 3^-2";
const A2: &str = "II_(2, 0) 3^-1";

#[test]
fn every_matrix_format_goes_back_in() {
    for format in ["text", "json", "sage", "gp", "magma", "oscar", "gap", "fplll", "csv", "plain"] {
        let form = output(&["sample", K3, "--seed", "1", "--format", format], "");
        assert_eq!(output(&["symbol"], &form), format!("{K3}\n"));
        assert_eq!(output(&["check", K3, "-"], &form), "in the genus\n");
    }
}

#[test]
fn every_notation_goes_back_in() {
    for format in ["latex", "sage", "oscar", "label"] {
        let symbol = output(&["symbol", "--format", format], "2 1\n1 2");
        assert_eq!(output(&["info", A2, "--format", format], ""), symbol);
        assert_eq!(values(&output(&["info", "-", "--format", "json"], &symbol))[0]["symbol"], A2);
    }
}

#[test]
fn the_seed_drawn_is_reported_and_repeats_the_run() {
    let first = run(&["sample", "II_16"], "");
    let seed = first.err.trim().strip_prefix("seed: ").unwrap();
    assert_eq!(output(&["sample", "II_16", "--seed", seed], ""), first.out);
}

#[test]
fn a_split_run_gives_the_output_of_one_run() {
    let sample = |more: &[&str], input| output(&[&["sample", "--seed", "7"], more].concat(), input);
    let whole = sample(&["I_9", "--count", "40", "--jobs", "1"], "");
    let parts = [["0", "1"], ["1", "24"], ["25", "15"]].map(|[start, count]| {
        sample(&["I_9", "--start", start, "--count", count, "--jobs", "5"], "")
    });
    assert_eq!(parts.concat(), whole);

    let list = "I_9\n# a comment\n\nII_8\r\nI_(2, 1)\n";
    let whole = sample(&["--input", "-", "--count", "3"], list);
    let parts = ["0", "4", "8", "12"].map(|start| {
        sample(&["--input", "-", "--count", "3", "--start", start, "--limit", "4"], list)
    });
    assert_eq!((whole.split("\n\n").count(), parts.concat()), (9, whole));
}

#[test]
fn mixing_and_reduction_can_be_set() {
    let largest = |more: &[&str]| {
        let form: GramMatrix =
            output(&[&["sample", "II_8", "--seed", "1"], more].concat(), "").parse().unwrap();
        form.to_rows().concat().into_iter().max().unwrap().significant_bits()
    };
    assert!(largest(&[]) < 4 && largest(&["--mixing", "0", "--no-reduce"]) < 8);
    assert!(largest(&["--mixing", "200", "--no-reduce"]) > 400);
}

#[test]
fn bad_lines_are_reported_and_the_rest_answered() {
    let Run { status, out, err } = run(
        &["sample", "--input=-", "--seed=1", "--count=2", "--format=json"],
        b"I_1\nII_4\n\xff\nI_2",
    );
    assert_eq!((status, out.lines().count(), err.lines().count()), (2, 4, 2));
    assert!(err.contains("line 2: the genus is empty") && err.contains("line 3: syntax"));
}

#[test]
fn check_tells_its_three_outcomes_apart() {
    let outside = run(&["check", A2], "1 0\n0 3");
    assert!(outside.status == 1 && outside.out.starts_with("not in the genus: the symbol at 2"));
    let singular = run(&["check", A2], "1 1\n1 1");
    assert!(singular.status == 2 && singular.err.contains("singular"));
    let matrix = file("a2.txt", "2 1\n1 2");
    let several =
        run(&["check", "--input", "-", &matrix, "--format", "json"], format!("{A2}\nI_2"));
    assert_eq!((several.status, &*several.out), (1, "true\nfalse\n"));
    let certificate = &values(&output(&["check", A2, &matrix, "--certificate"], ""))[0];
    assert_eq!(
        (&certificate["gram"], &certificate["local"][1]["prime"]),
        (&json!([[2, 1], [1, 2]]), &json!(3))
    );
}

#[test]
fn bad_arguments_exit_with_2_and_a_cause() {
    for (args, cause) in [
        (&["representative", "II_4"][..], "oddity formula"),
        (&["symbol", "no such file"], "no such file"),
        (&["representative", "I_1", "--input", "-"], "not both"),
        (&["canonical", "--prime", "6", "--precision", "3"], "6 is not prime"),
        (&["canonical", "--prime", "2", "--precision", "1"], "too low"),
        (&["genera", "--signature", "3", "--det", "1"], "two counts"),
        (&["classes", "II_32"], "number of classes"),
    ] {
        let Run { status, out, err } = run(args, "[[1]]");
        assert!(status == 2 && out.is_empty() && err.contains(cause), "{args:?}: {err}");
    }
}

#[test]
fn utf_16_is_read_with_or_without_its_mark() {
    for mark in ["\u{feff}", ""] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let encode =
                |text| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>();
            assert_eq!(output(&["symbol"], encode("2\t1\r\n1\t2\r\n")), format!("{A2}\n"));
            assert_eq!(
                output(&["representative", "--input", "-"], encode("I_1\r\nI_1")),
                "[1]\n\n[1]\n"
            );
        }
    }
}

#[test]
fn info_gives_the_mass_or_the_rest_without_it() {
    let reports = values(&output(
        &["info", "--input", "-", "--format", "json"],
        "II_8\nI_(2, 0) 1000000000039^1",
    ));
    assert_eq!(reports[0]["mass"], "1/696729600");
    assert_eq!(
        (&reports[1]["mass"], &reports[1]["determinant"]),
        (&Value::Null, &json!("1000000000039"))
    );
    assert!(output(&["info", "II_8"], "").contains("1/696729600"));
}

#[test]
fn genera_pipe_into_classes() {
    let genera = output(&["genera", "--signature", "0,3", "--det", "-44", "--even"], "");
    assert_eq!(
        genera.lines().count(),
        Genus::all((0, 3), 44).unwrap().filter(Genus::is_even).count()
    );
    let classes = values(&output(&["classes", "--input", "-", "--format", "json"], &genera));
    assert!(classes.len() > genera.lines().count());
    let e8 = values(&output(&["classes", "II_8", "--format", "json"], ""));
    assert_eq!((e8.len(), &e8[0]["automorphisms"]), (1, &json!("696729600")));
    assert_eq!(output(&["symbol"], e8[0]["gram"].to_string()), "II_(8, 0)\n");
}

#[test]
fn canonical_prints_both_matrices() {
    let args = ["canonical", "--prime", "3", "--precision", "2", "--format", "json"];
    let result = &values(&output(&args, "[[7]]"))[0];
    assert_eq!(result["form"], json!([[1]]));
    assert_eq!(result["transform"][0][0].as_i64().unwrap().pow(2) * 7 % 9, 1);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for args in [
        &["sample", "I_5", "--seed=1", "--count=99999999999"][..],
        &["genera", "--signature=30,0", "--det=1000000000000000000000000"],
    ] {
        let mut child = start(args);
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}
