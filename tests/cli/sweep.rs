//! Every command under a cap of 4 GB, with each size at its limit and at ten times that.
//!
//! Each run must give an answer, show progress, or be refused by a limit that it names. None may die
//! by itself. The long part takes about half an hour:
//!
//!     cargo test --release --features cli --test cli sweep -- --ignored --nocapture
//!
//! `QFGEN_SWEEP_SECONDS` shortens its runs, `QFGEN_SWEEP_ONLY` picks those that hold a text, and
//! `QFGEN_PROGRAM` names another build. Seconds are those of the processor, so that a run goes as
//! far on a busy machine as on an idle one.

#[path = "sweep/cases.rs"]
mod cases;

use std::time::Instant;

use self::cases::{Case, Expected};
use super::*;

const CAP_KIB: u64 = 4_000_000;

/// The exit status after SIGXCPU, which ends a run that has had its processor time.
const OUT_OF_TIME: i32 = 128 + 24;

/// A run that takes this many times as long by the clock is waiting for something.
const PATIENCE: u64 = 20;

/// What the cases may use beside `qfgen`.
const PRELUDE: &str = r#"
repeat() { yes "$1" | tr -d '\n' | head -c "$2"; }
dense() { awk -v n="$1" 'BEGIN { for (i = 0; i < n; i++) {
    for (j = 0; j < n; j++) printf "%d ", i == j ? 4 * n : (i * j + i + j) % 7 - 3; print "" } }'; }
arrow() { awk -v n="$1" -v x="$2" 'BEGIN { for (i = 0; i < n; i++) {
    for (j = 0; j < n; j++) printf "%s ", i + j == 0 ? x : i == j ? 2 : i * j == 0 ? -1 : 0
    print "" } }'; }
"#;

#[derive(Debug, PartialEq)]
enum Outcome {
    Answer,
    Progress,
    Refusal,
    Fault,
}

/// Runs a line of shell. On a terminal, which `script` provides, progress can be seen.
fn outcome(line: &str, cap_kib: u64, seconds: u64, on_terminal: bool) -> (Outcome, String) {
    let name = format!("sweep-{:?}", std::thread::current().id());
    let [out, times] = ["out", "times"].map(|kind| file(&format!("{name}.{kind}"), ""));
    let program = std::env::var("QFGEN_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_qfgen").into());
    let caps = format!("ulimit -c 0; ulimit -v {cap_kib}; ulimit -S -t {seconds}");
    let timeout = format!("timeout --foreground {}", PATIENCE * seconds);
    let capped = format!("({caps}; exec {timeout} '{program}' \"$@\" >'{out}')");
    let script = file(
        &format!("{name}.sh"),
        &format!(
            "{PRELUDE}{}\nqfgen() {capped}\ntrap \"times >'{times}'\" EXIT\n{line}\n",
            cases::numbers()
        ),
    );
    let run = match on_terminal {
        true => Command::new("script")
            .args(["-qec", &format!("sh '{script}' 0</dev/null"), "/dev/null"])
            .envs([("TERM", "xterm"), ("NO_COLOR", "1")])
            .output(),
        false => Command::new("sh").arg(&script).output(),
    }
    .unwrap();
    let shown = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
    let has_output = std::fs::metadata(&out).unwrap().len() > 0;
    std::fs::remove_file(out).unwrap();
    let names_limit = [
        "past the limit",
        "the limit for",
        "is from 1 to",
        "is not in",
        "too large",
        "are hopeless",
        "can have a minimum of",
    ];
    let outcome = match run.status.code() {
        Some(0 | 1) => Outcome::Answer,
        Some(2) if names_limit.iter().any(|words| shown.contains(words)) => Outcome::Refusal,
        Some(OUT_OF_TIME) if has_output || shown.contains("working for") => Outcome::Progress,
        _ => Outcome::Fault,
    };
    let cause = shown
        .rfind("error: ")
        .or(shown.rfind("working for"))
        .map_or(&*shown, |start| &shown[start..]);
    let (cause, times) = (cause.trim().escape_debug().to_string(), std::fs::read_to_string(times));
    let user_and_system = times.unwrap().lines().last().unwrap_or_default().to_string();
    (outcome, format!("{user_and_system}\t{}: {cause:.140}", run.status))
}

fn fits(case: &Case, outcome: &Outcome) -> bool {
    match case.expected {
        Expected::Answer => *outcome == Outcome::Answer,
        Expected::Refusal => *outcome == Outcome::Refusal,
        Expected::AnyButFault => *outcome != Outcome::Fault,
    }
}

#[test]
fn quick_sizes_are_answered_or_refused() {
    for case in cases::all().filter(|case| case.is_quick) {
        let (outcome, shown) = outcome(case.line, CAP_KIB, 600, false);
        assert!(fits(&case, &outcome), "{}: {outcome:?}, {shown}", case.line);
    }
}

#[test]
fn work_within_the_limits_is_refused_if_its_memory_is_not_granted() {
    for line in [
        "qfgen invariants '<1>' --terms 100000000",
        "qfgen theta I_1 --terms 10000000 -j1",
        "qfgen sample II_4096 --seed 1 -j1",
        "qfgen automorphisms '<1>^2048'",
        "qfgen classes II_8 --jobs 1024",
        "dense 60 | qfgen canonical - --prime 2 --precision 1000000",
        "qfgen representative \"<$LEVEL>^256\" -j1",
    ] {
        let (outcome, shown) = outcome(line, CAP_KIB / 10, 600, false);
        assert!(outcome == Outcome::Refusal && shown.contains("memory"), "{line}: {shown}");
    }
}

#[test]
fn a_few_long_entries_take_no_more_memory_than_their_own() {
    // The first two vectors need a step, which is then applied to the whole form.
    let line = r#"diagonal() { awk -v x="$1" 'BEGIN { for (i = 0; i < 300; i++) {
        for (j = 0; j < 300; j++) printf "%s ", i + j == 2 && i == j ? x "0" : i == j || i + j == 1 ? x : 0
        print "" } }'; }
        diagonal "$LEVEL" | qfgen reduce - --format json -j1"#;
    let (outcome, shown) = outcome(line, CAP_KIB / 10, 600, false);
    assert_eq!(outcome, Outcome::Answer, "{shown}");
}

#[test]
fn every_command_is_in_the_sweep() {
    let help = output(&["--help"], "");
    let section = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = section.map_while(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"classes"));
    for name in names.into_iter().filter(|&name| name != "help") {
        assert!(cases::all().any(|case| case.line.contains(&format!("qfgen {name} "))), "{name}");
    }
}

#[test]
#[ignore = "takes about half an hour"]
fn all_sizes_are_answered_or_refused_or_show_progress() {
    let seconds = std::env::var("QFGEN_SWEEP_SECONDS").map_or(60, |text| text.parse().unwrap());
    let only = std::env::var("QFGEN_SWEEP_ONLY").unwrap_or_default();
    let mut faults = Vec::new();
    for case in cases::all().filter(|case| case.line.contains(&only)) {
        let start = Instant::now();
        let (outcome, shown) = outcome(case.line, CAP_KIB, seconds, true);
        println!("{outcome:?}\t{:.1} s\t{}\t{shown}", start.elapsed().as_secs_f64(), case.line);
        let is_cut_short = outcome == Outcome::Progress && seconds < 60;
        faults.extend((!fits(&case, &outcome) && !is_cut_short).then_some(case.line));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
