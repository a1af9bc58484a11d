//! Each public function has an example that runs.
//!
//! The lint `unreachable_pub` sees to it that a plain `pub` marks just what users can reach.

use super::library;

/// The names of the public functions in a file whose docs have no such example.
fn without_example(text: &str) -> Vec<&str> {
    let (mut names, mut fences) = (Vec::new(), Vec::new());
    for line in text.lines().map(str::trim) {
        let function = ["pub fn ", "pub const fn "].iter().find_map(|key| line.strip_prefix(key));
        if let Some(rest) = function {
            // Every second fence closes a block. A tag on the others may keep it from running.
            let has_example = fences.iter().step_by(2).any(|&tag| matches!(tag, "" | "rust"));
            names.extend(rest.split(['(', '<']).next().filter(|_| !has_example));
        }
        fences.extend(line.strip_prefix("/// ```"));
        if !line.starts_with("///") && !line.starts_with("#[") {
            fences.clear();
        }
    }
    names
}

#[test]
fn each_public_function_has_an_example() {
    let mut bare = Vec::new();
    for source in library() {
        let path = |name| format!("{}::{name}", source.module.join("::"));
        bare.extend(without_example(&source.text).into_iter().map(path));
    }
    assert_eq!(bare, [""; 0]);
}

#[test]
fn only_an_example_that_runs_counts() {
    let text = "
        /// ```
        /// ```
        #[must_use]
        pub fn shown() {}
        pub const fn bare() {}
        /// ```no_run
        /// ```
        pub fn compiled<T>() {}
        pub(crate) fn inner() {}";
    assert_eq!(without_example(text), ["bare", "compiled"]);
}
