//! A list that is resumed into its own file ends up whole, or is left as it was.

use std::collections::HashSet;
use std::fs::{self, File, OpenOptions};

use super::*;

const GENUS: &str = "I_(2, 0) 71^1";

/// The reduced forms of determinant 71 with an odd entry on the diagonal, by their first rows.
const CLASSES: [[i64; 2]; 4] = [[1, 0], [3, 1], [5, 2], [8, 1]];

fn scratch(name: &str, bytes: &[u8]) -> String {
    let path = file(&format!("resuming-{name}.jsonl"), "");
    fs::write(&path, bytes).unwrap();
    path
}

fn appending(path: &str) -> File {
    OpenOptions::new().append(true).open(path).unwrap()
}

fn resume(genus: &str, path: &str, format: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qfgen"));
    command.args(["classes", genus, "--jobs", "1", "--format", format, "--resume", path]);
    command
}

/// Resumes some bytes into their own file. A refusal must leave them alone, and gives its message.
fn resumed(name: &str, bytes: &[u8], format: &str) -> Result<String, String> {
    let path = scratch(name, bytes);
    let run = resume(GENUS, &path, format).stdout(appending(&path)).output().unwrap();
    if run.status.success() {
        return Ok(fs::read_to_string(&path).unwrap());
    }
    assert_eq!((run.status.code(), &fs::read(&path).unwrap()[..]), (Some(2), bytes));
    Err(String::from_utf8(run.stderr).unwrap())
}

fn records(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{feff}').split(['\r', '\n']).filter(|line| !line.is_empty())
}

fn assert_whole(text: &str) {
    let first_row = |line: &str| {
        let gram = line.parse::<Value>().unwrap()["gram"].to_string();
        let form = qfgen::reduce::lll(&gram.parse().unwrap()).unwrap();
        [0, 1].map(|j| form[(0, j)].to_i64().unwrap().abs())
    };
    let mut rows: Vec<_> = records(text).map(first_row).collect();
    rows.sort_unstable();
    assert_eq!(rows, CLASSES, "{text}");
}

/// The list, with lines of each kind that `classes` writes.
fn mixed_list() -> Vec<String> {
    let line = |(index, flag): (usize, &str)| {
        let list = output(&["classes", GENUS, "--format", "json", flag], "");
        list.lines().nth(index).unwrap().to_string()
    };
    ["--jobs=1", "--invariants", "--strings", "--jobs=1"]
        .into_iter()
        .enumerate()
        .map(line)
        .collect()
}

/// A place for each pair of kinds of bytes that a cut can fall between, and both ends.
fn cuts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let kind = |byte: u8| match byte {
        b'0'..=b'9' => b'0',
        b'a'..=b'z' => b'a',
        other => other,
    };
    let mut seen = HashSet::new();
    let is_new = move |&cut: &usize| seen.insert([bytes[cut - 1], bytes[cut]].map(kind));
    (1..bytes.len()).rev().filter(is_new).chain([0, 1, bytes.len()])
}

#[test]
fn a_list_cut_at_any_kind_of_byte_is_finished_or_unchanged() {
    let lines = mixed_list();
    for (ending, mark) in ["\n", "\r\n", "\r"].into_iter().flat_map(|e| [(e, ""), (e, "\u{feff}")])
    {
        let text = format!("{mark}{}{ending}", lines.join(ending));
        for cut in cuts(text.as_bytes()) {
            let outcome = resumed("narrow", &text.as_bytes()[..cut], "json");
            // Part of a byte-order mark is the start of no record.
            assert_eq!(outcome.is_ok(), text.is_char_boundary(cut), "{cut}: {outcome:?}");
            let Ok(finished) = outcome else { continue };
            assert_whole(&finished);
            let kept = text[..cut].rfind('}').map_or(cut.min(mark.len()), |end| end + 1);
            assert!(finished.starts_with(&text[..kept]), "{finished}");
        }
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
            for cut in cuts(&bytes) {
                match resumed("wide", &bytes[..cut], "json") {
                    Ok(finished) if cut < 2 => assert_whole(&finished),
                    outcome => assert!(outcome.unwrap_err().contains("UTF-16") || cut < 2),
                }
            }
        }
    }
}

#[test]
fn utf_16_is_resumed_into_another_file() {
    let lines = mixed_list();
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        for (mark, missing) in [("\u{feff}", 0), ("", 1), ("\u{feff}", 3), ("", 6), ("", 7)] {
            let text = format!("{mark}{}\r\n{}\r\n", lines[0], lines[1]);
            let bytes: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
            let args = ["classes", GENUS, "--format", "json", "--resume", "-"];
            let rest = run(&args, &bytes[..bytes.len() - missing]).out;
            let whole_lines = if missing <= 4 { 2 } else { 1 };
            assert_whole(&format!("{}\n{rest}", lines[..whole_lines].join("\n")));
        }
    }
}

#[test]
fn a_line_of_megabytes_is_kept_whole_or_cut_whole() {
    let lines = mixed_list();
    let long = lines[1].replace('}', &format!(r#", "more": [{}0]}}"#, "0, ".repeat(1 << 20)));
    let start = format!("{}\n{long}\n", lines[0]);
    let finished = resumed("long", start.as_bytes(), "json").unwrap();
    assert!(finished.starts_with(&start));
    assert_whole(&finished);
    assert_whole(&resumed("long", &start.as_bytes()[..start.len() - 9], "json").unwrap());
}

#[test]
fn only_the_start_of_one_record_is_cut() {
    let lines = mixed_list();
    for end in [
        r#"{"remark": "the only copy of"#.to_string(),
        format!(r#"{{"gram": {}"#, lines[1]),
        format!("{}{}", &lines[1][..30], lines[2]),
        format!("{}\n# a remark", &lines[1][..30]),
        "the only copy of".into(),
        "\0\0\0\0".into(),
    ] {
        let refusal = resumed("foreign", format!("{}\n{end}", lines[0]).as_bytes(), "json");
        assert!(refusal.unwrap_err().contains("line 2"), "{end}");
    }
    let remarks = format!("# a list\n{}\n\n# more to come", lines[0]);
    let finished = resumed("foreign", remarks.as_bytes(), "json").unwrap();
    assert_whole(&format!("{}{}", lines[0], finished.strip_prefix(&remarks).unwrap()));
}

#[test]
fn nothing_but_json_is_appended() {
    let torn = &mixed_list().join("\n")[..100];
    for format in ["text", "sage", "gp", "magma", "oscar", "gap", "fplll", "csv", "plain"] {
        assert!(resumed("format", torn.as_bytes(), format).unwrap_err().contains("--format json"));
        let list = output(&["classes", GENUS, "--limit", "2", "--format", format], "");
        assert!(resumed("format", list.as_bytes(), "json").unwrap_err().contains("not a line"));
    }
}

#[test]
fn the_file_may_be_any_of_the_streams() {
    let torn = &mixed_list().join("\n")[..100];
    let redirections: [fn(&str) -> Command; 3] = [
        |path| {
            let mut command = resume(GENUS, "-", "json");
            command.stdin(File::open(path).unwrap()).stdout(appending(path));
            command
        },
        |path| {
            let mut command = resume(GENUS, path, "json");
            command.stdout(OpenOptions::new().write(true).open(path).unwrap());
            command
        },
        |path| {
            let mut command = resume(GENUS, path, "json");
            command.stdout(appending(path)).stderr(appending(path));
            command
        },
    ];
    for command in redirections {
        let path = scratch("streams", torn.as_bytes());
        assert!(command(&path).output().unwrap().status.success());
        assert_whole(&fs::read_to_string(&path).unwrap());
    }
}
