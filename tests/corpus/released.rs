//! The keys and the half-written lists that releases stored, in a folder for each release.

use qfgen::lattice;

use super::lattices::{from_upper, on_random_basis};
use super::*;

/// The cases of one file in all releases that have it. There must be some, if there are releases.
fn stored(file: &str) -> Vec<Value> {
    let folder = format!("{}/../released", std::env::var("QFGEN_CORPUS").unwrap());
    let Ok(entries) = std::fs::read_dir(&folder) else {
        eprintln!("skipped: there is no {folder}");
        return Vec::new();
    };
    let releases = entries
        .map(Result::unwrap)
        .filter(|entry| entry.path().join(format!("{file}.jsonl")).exists());
    let of_release = |entry: std::fs::DirEntry| {
        cases(&format!("../released/{}/{file}", entry.file_name().display()))
    };
    let stored: Vec<Value> = releases.flat_map(of_release).collect();
    assert!(!stored.is_empty(), "no release has {file}");
    stored
}

#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn stored_keys_are_still_the_keys_of_their_classes() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let (hard, others): (Vec<_>, Vec<_>) =
        stored("keys").into_iter().partition(|case| from_upper(case).rank() == 32);
    // Those of rank 32 take seconds each.
    for case in others.into_iter().chain(some_of(hard, 5)) {
        let key = from_upper(&case);
        let found = lattice::canonical_gram(&on_random_basis(&key, &mut rng)).unwrap();
        assert!(found.form == key, "{case}");
    }
}

#[cfg(all(unix, feature = "cli"))]
#[test]
#[ignore = "needs QFGEN_CORPUS"]
fn half_written_lists_are_finished() {
    let path = format!("{}/released-list.jsonl", env!("CARGO_TARGET_TMPDIR"));
    for case in stored("lists") {
        let (symbol, start) = (text(&case["symbol"]), text(&case["text"]));
        std::fs::write(&path, &start).unwrap();
        let run = std::process::Command::new(env!("CARGO_BIN_EXE_qfgen"))
            .args(["classes", &symbol, "--format", "json", "--resume", &path])
            .stdout(std::fs::OpenOptions::new().append(true).open(&path).unwrap())
            .output()
            .unwrap();
        assert!(run.status.success(), "{symbol}: {run:?}");
        let (genus, finished) = (parse(&case["symbol"]), std::fs::read_to_string(&path).unwrap());
        assert!(finished.starts_with(&start[..=start.rfind('}').unwrap()]), "{symbol}");
        let key = |line: &str| {
            let form =
                GramMatrix::parse(&line.parse::<Value>().unwrap()["gram"].to_string()).unwrap();
            assert!(genus.contains(&form), "{line}");
            lattice::canonical_gram(&form).unwrap().form
        };
        let keys: HashSet<_> = finished.lines().map(key).collect();
        assert_eq!(integer(&case["class_number"]), keys.len(), "{symbol}");
        assert_eq!(finished.lines().count(), keys.len(), "{symbol}");
    }
}
