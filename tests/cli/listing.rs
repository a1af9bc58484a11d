//! Whole class lists, ranges of genera, and neighbour matrices.

use super::*;

const GENUS: &str = "I_(4, 0) 101^1";

fn canonical_forms(lines: &str) -> Vec<String> {
    let key = |class: &Value| {
        let form = GramMatrix::parse(&class["gram"].to_string()).unwrap();
        qfgen::lattice::canonical_gram(&form).unwrap().form.to_string()
    };
    let mut keys: Vec<_> = values(lines).iter().map(key).collect();
    keys.sort();
    keys
}

#[test]
fn a_list_is_resumed_from_any_byte() {
    let whole = output(&["classes", GENUS, "--format", "json"], "");
    let third = whole.match_indices('\n').nth(2).unwrap().0;
    for cut in [0, 1, 30, third - 1, third, third + 1, third + 12, whole.len()] {
        let path = file("interrupted.jsonl", &whole[..cut]);
        let appended = std::fs::OpenOptions::new().append(true).open(&path).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_qfgen"));
        command.args(["classes", GENUS, "--format", "json", "--resume", &path]);
        assert!(command.stdout(appended).output().unwrap().status.success());
        let joined = std::fs::read_to_string(&path).unwrap();
        assert_eq!(canonical_forms(&joined), canonical_forms(&whole), "{cut}");
    }
    let path = file("untouched.jsonl", &whole[..third + 12]);
    let rest = run(&["classes", GENUS, "--format", "json", "--resume", &path], "");
    assert_eq!(rest.out.lines().count() + 3, whole.lines().count());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), whole[..third + 12]);
}

#[test]
fn resumed_lines_are_checked() {
    let whole = output(&["classes", GENUS, "--format", "json"], "");
    let first = whole.lines().next().unwrap();
    let cases = [
        (format!("{first}\n{first}\n"), "same class"),
        (first.replace(r#"isms": ""#, r#"isms": "1"#), "automorphisms"),
        (output(&["classes", "I_4", "--format", "json"], ""), "not in the genus"),
        (format!("{}\n{first}\n", &first[..20]), "not a line"),
    ];
    for (content, cause) in cases {
        let Run { status, out, err } = run(&["classes", GENUS, "--resume", "-"], content);
        assert!(status == 2 && out.is_empty() && err.contains(cause), "{err}");
    }
}

#[test]
fn the_list_is_the_same_on_any_number_of_threads() {
    let list = |jobs| output(&["classes", "I_(6, 0) 1009^1", "--jobs", jobs], "");
    assert_eq!(list("1"), list("4"));
}

#[test]
fn output_that_is_made_in_pieces_is_that_of_a_batch() {
    let symbol = "II_(3, 0) 2^1_1 10007^1";
    let sparse = ["neighbours", "--prime", "2,31", "--sparse", "--strings", "--format", "json"];
    for job in [&sparse[..], &["neighbours", "--prime", "3", "--format", "json"], &["classes"]] {
        let whole = output(&[job, &["--input", "-"]].concat(), symbol);
        for threads in ["1", "3"] {
            assert_eq!(output(&[job, &[symbol, "--jobs", threads]].concat(), ""), whole);
        }
    }
}

#[test]
fn a_limit_gives_the_start_of_a_list_that_is_too_long() {
    let huge = "I_(3, 0) 1000000000000000003^1";
    assert_eq!(run(&["classes", huge], "").status, 2);
    let mut forms = canonical_forms(&output(
        &["classes", huge, "--limit", "5", "--strings", "--format", "json"],
        "",
    ));
    forms.dedup();
    assert_eq!(forms.len(), 5);
}

#[test]
fn invariants_come_with_the_canonical_form() {
    for class in values(&output(&["classes", "I_12", "--invariants", "--format", "json"], "")) {
        let gram = class["gram"].to_string();
        let alone = values(&output(&["invariants", "--format", "json"], &gram)).remove(0);
        assert!(alone.as_object().unwrap().iter().all(|(key, value)| class[key] == *value));
        let canonical = output(&["reduce", "--canonical", "--format", "json"], &gram);
        assert_eq!(values(&canonical)[0]["form"], class["gram"]);
    }
}

#[test]
fn a_batch_goes_on_after_a_genus_past_the_limits() {
    let Run { status, out, err } =
        run(&["classes", "--input", "-", "--format", "json"], "II_32\nII_16\nII_(2, 2)\n");
    let orders: Vec<_> =
        values(&out).iter().map(|class| class["automorphisms"].is_null()).collect();
    assert_eq!((status, orders), (2, vec![false, false, true]));
    assert!(err.contains("line 1") && err.contains("limit"));
}

#[test]
fn an_indefinite_genus_is_listed() {
    let classes = values(&output(&["classes", "<1> + <-2> + <-64>", "--format", "json"], ""));
    assert!(classes.len() == 2 && classes.iter().all(|class| class["automorphisms"].is_null()));
    assert_eq!(run(&["classes", "<1> + <-2> + <-64>", "--max-classes", "1"], "").status, 2);
}

#[test]
fn ranges_of_genera_are_filtered() {
    let listed = |options: &str| -> Vec<Genus> {
        let args: Vec<_> = ["genera"].into_iter().chain(options.split(' ')).collect();
        output(&args, "").lines().map(|line| line.parse().unwrap()).collect()
    };
    let signatures =
        (2..=3).flat_map(|rank| (0..=rank).map(move |negative| (rank - negative, negative)));
    let all: Vec<Genus> =
        signatures.flat_map(|s| (4..=30).flat_map(move |d| Genus::all(s, d).unwrap())).collect();
    let those = |keep: &dyn Fn(&Genus) -> bool| -> Vec<Genus> {
        all.iter().filter(|g| keep(g)).cloned().collect()
    };
    assert_eq!(listed("--rank 2..3 --det 4..30"), all);
    assert_eq!(
        listed("--rank 2..3 --det 4..30 --definite"),
        those(&|g| g.signature().is_definite())
    );
    assert_eq!(
        listed("--rank 2..3 --det 4..30 --positive"),
        those(&|g| g.signature().negative == 0)
    );
    let is_light = |genus: &Genus| genus.mass().is_ok_and(|mass| mass * 8 <= 1);
    assert_eq!(listed("--rank 2..3 --det 4..30 --max-mass 0.125"), those(&is_light));
    assert_eq!(listed("--rank 2..3 --det 4..30 --max-mass 1/8"), those(&is_light));
    assert_eq!(listed("--rank 2..3 --det -30..-4").len(), those(&|g| g.determinant() < 0).len());
    for bad in ["--det=-3..3", "--det=5..4", "--det=1..", "--det=0"] {
        assert_eq!(run(&["genera", "--rank", "2", bad], "").status, 2, "{bad}");
    }
}

#[test]
fn neighbours_are_one_object() {
    let found = values(&output(&["neighbours", "II_8", "--prime", "2", "--format", "json"], ""));
    assert_eq!((found.len(), &found[0]["matrix"]), (1, &json!([[135]])));
    assert_eq!(output(&["check", "II_8"], found[0]["classes"][0].to_string()), "in the genus\n");
    assert_eq!(run(&["neighbours", A2, "--prime", "3"], "").status, 2);
}

const LEVEL_11: &str = "[2 0 1; 0 2 0; 1 0 6]";

fn neighbours(symbol: &str, options: &str) -> Run {
    run(&[&["neighbours", symbol][..], &options.split(' ').collect::<Vec<_>>()].concat(), "")
}

#[test]
fn each_prime_has_a_line_that_is_whole_sparse_or_one_row() {
    let lines =
        |more: &str| values(&neighbours(GENUS, &format!("--prime 2,7,3 --format json{more}")).out);
    let (whole, sparse, rows) = (lines(""), lines(" --sparse"), lines(" --row 2 --jobs 3"));
    assert_eq!(whole.iter().map(|line| line["prime"].clone()).collect::<Value>(), json!([2, 7, 3]));
    for ((whole, sparse), row) in whole.iter().zip(&sparse).zip(&rows) {
        let matrix: Vec<Vec<u64>> = serde_json::from_value(whole["matrix"].clone()).unwrap();
        let places = (0..matrix.len()).flat_map(|i| (0..matrix.len()).map(move |j| (i, j)));
        let entries =
            places.filter(|&(i, j)| matrix[i][j] > 0).map(|(i, j)| json!([i, j, matrix[i][j]]));
        assert_eq!((&sparse["entries"], &row["row"]), (&entries.collect(), &json!(matrix[2])));
        for part in [sparse, row] {
            let shared = ["classes", "automorphisms", "symbol", "prime"];
            assert!(
                part.get("matrix").is_none() && shared.iter().all(|key| part[key] == whole[key])
            );
        }
    }
    let batch =
        output(&["neighbours", "--input", "-", "--prime", "2,7,3", "--format", "json"], GENUS);
    assert_eq!(values(&batch), whole);
}

#[test]
fn neighbours_are_written_as_text_and_as_strings() {
    let body = |options| -> Vec<String> {
        let text = neighbours(LEVEL_11, options).out;
        assert!(text.starts_with("# class 0: |Aut| = 8"), "{text}");
        text.lines().skip(2).map(String::from).collect()
    };
    assert_eq!(body("--prime 2"), ["[1 2]", "[3 0]"]);
    assert_eq!(
        body("--prime 2,19"),
        ["# prime 2", "[1 2]", "[3 0]", "# prime 19", "[12  8]", "[12  8]"]
    );
    assert_eq!(body("--prime 2 --sparse"), ["0 0 1", "0 1 2", "1 0 3"]);
    assert_eq!(body("--prime 2 --row 1"), ["# prime 2, row 1", "[3 0]"]);
    let quoted = values(&neighbours(LEVEL_11, "--prime 2 --format json --strings").out);
    assert_eq!(quoted[0]["matrix"], json!([["1", "2"], ["3", "0"]]));
}

#[test]
fn a_bad_request_for_neighbours_prints_nothing() {
    for (symbol, options, cause) in [
        (LEVEL_11, "--prime 2,11", "11 divides the determinant"),
        (LEVEL_11, "--prime 2,4", "prime"),
        (LEVEL_11, "--prime 3,51817", "limit"),
        (LEVEL_11, "--prime 3 --row 2", "from 0 to 1"),
        (LEVEL_11, "--prime 3 --sparse --max-classes 1", "classes"),
        (LEVEL_11, "--prime 2147483647 --row 0", "limit"),
        ("A3", "--prime 2", "half the determinant"),
        ("I_(3, 0) 1000003^1", "--prime 3", "not sparse"),
    ] {
        let Run { status, out, err } = neighbours(symbol, options);
        assert!(status == 2 && out.is_empty() && err.contains(cause), "{options}: {err}");
    }
}
