//! Imports point down the table of `docs/architecture.md`, and make no circle in any folder.
//!
//! A method that one module adds to another's type needs no import, so its calls count as well.
//! Unit tests may use anything.

mod examples;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use self::source::{ModulePath, Source};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The modules in the first column of the first table, from the top.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/architecture.md")).unwrap();
    let lines = page.lines().skip_while(|line| !line.starts_with('|'));
    let rows = lines.map_while(|line| line.split('|').nth(1));
    rows.filter_map(|cell| Some(cell.split('`').nth(1)?.to_string())).collect()
}

fn library() -> Vec<Source> {
    Source::all_in(&Path::new(ROOT).join("src"), &[])
}

/// Follows imports to the module that defines an item.
fn home(sources: &[Source], path: &[String]) -> ModulePath {
    let holders = sources.iter().filter(|source| path.starts_with(&source.module));
    let holder = holders.max_by_key(|source| source.module.len()).unwrap();
    let Some((name, rest)) = path[holder.module.len()..].split_first() else {
        return holder.module.clone();
    };
    match holder.imports.iter().find(|import| import.last() == Some(name) && *import != path) {
        Some(import) => home(sources, &[import, rest].concat()),
        None => holder.module.clone(),
    }
}

/// Without types, a call is known by the type's name before it, by a receiver that is named for the
/// type, or by a name that nothing else has.
fn calls(sources: &[Source], caller: &Source, owner: &str, method: &str) -> bool {
    const OF_STD: [&str; 2] = ["contains", "parse"];
    let is_own = caller.methods.iter().any(|(other, _)| other == owner);
    let is_unique = || {
        let definitions = sources.iter().filter(|source| source.functions.contains(method));
        definitions.count() == 1 && !OF_STD.contains(&method)
    };
    caller.members.get(method).into_iter().flatten().any(|[before, mark]| match &**mark {
        "::" => before == owner || is_own && before == "Self",
        _ => before.ends_with(&owner.to_lowercase()) || is_own && before == "self" || is_unique(),
    })
}

/// Each pair of modules of which the first uses the second.
fn uses(sources: &[Source]) -> BTreeSet<(ModulePath, ModulePath)> {
    let mut pairs = BTreeSet::new();
    for user in sources {
        let paths = user.imports.iter().chain(&user.paths);
        pairs.extend(paths.map(|path| (user.module.clone(), home(sources, path))));
    }
    for source in sources {
        let is_foreign = |owner: &str| {
            let import = source.imports.iter().find(|import| import.last().unwrap() == owner);
            import.is_some_and(|import| home(sources, import).first() != source.module.first())
        };
        for (owner, method) in source.methods.iter().filter(|(owner, _)| is_foreign(owner)) {
            let callers = sources.iter().filter(|caller| calls(sources, caller, owner, method));
            pairs.extend(callers.map(|caller| (caller.module.clone(), source.module.clone())));
        }
    }
    pairs
}

fn upward_uses(sources: &[Source], layers: &[String]) -> Vec<String> {
    let depth = |module: &ModulePath| {
        let name = module.first()?;
        let depth = layers.iter().position(|layer| layer == name);
        Some(depth.unwrap_or_else(|| panic!("docs/architecture.md has no row for `{name}`")))
    };
    let is_upward =
        |(user, used): &(_, _)| depth(user).zip(depth(used)).is_some_and(|(a, b)| a > b);
    let describe = |(user, used): (ModulePath, ModulePath)| {
        format!("{} uses {}", user.join("::"), used.join("::"))
    };
    uses(sources).into_iter().filter(is_upward).map(describe).collect()
}

/// The files and folders that lead back to themselves through others beside them.
fn circles(sources: &[Source]) -> Vec<String> {
    let mut next = BTreeMap::<String, BTreeSet<String>>::new();
    for (user, used) in uses(sources) {
        if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
            next.entry(user[..=fork].join("::")).or_default().insert(used[..=fork].join("::"));
        }
    }
    let is_on_circle = |start: &&String| {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![*start]);
        while let Some(module) = pending.pop() {
            pending.extend(next.get(module).into_iter().flatten().filter(|&m| reached.insert(m)));
        }
        reached.contains(start)
    };
    next.keys().filter(is_on_circle).cloned().collect()
}

#[test]
fn imports_point_down_the_table() {
    assert_eq!(upward_uses(&library(), &layers()), [""; 0]);
}

#[test]
fn no_folder_has_a_circle_of_imports() {
    assert_eq!(circles(&library()), [""; 0]);
}

#[test]
fn no_two_types_share_a_name() {
    let (sources, mut homes) = (library(), BTreeMap::new());
    for source in &sources {
        for name in &source.types {
            assert_eq!(
                homes.insert(&**name, &source.module),
                None,
                "{name} in {:?}",
                source.module
            );
        }
    }
    assert_eq!(homes["Genus"], &["symbol", "global"]);
}

/// The library, with some code added to the top of one file.
fn with_fault(file: &str, code: &str) -> Vec<Source> {
    let text = std::fs::read_to_string(format!("{ROOT}/src/{file}.rs")).unwrap();
    let module: ModulePath = file.split('/').map(String::from).collect();
    let mut sources = library();
    sources.retain(|source| source.module != module);
    sources.push(Source::new(module, &format!("{code}\n{text}")));
    sources
}

#[test]
fn each_kind_of_fault_is_seen() {
    for (code, used) in [
        ("use crate::{arith, sample::{Sampler, balanced}};", "sample"),
        ("use crate::Sampler;", "sample"),
        ("fn f() { super::super::lattice::minimum(form) }", "lattice"),
        ("fn f() { Genus::of(form) }", "genus::recognise"),
        ("fn f() { genus.contains(form) }", "genus::recognise"),
        ("fn f() { self.mass() }", "genus::siegel"),
        ("fn f() { dual().sample_form(rng) }", "genus::sample"),
    ] {
        let found = upward_uses(&with_fault("symbol/global", code), &layers());
        let expected = format!("symbol::global uses {used}");
        assert!(found.iter().any(|fault| fault.starts_with(&expected)), "{code}: {found:?}");
    }
    let harmless =
        r#"/* crate::sample */ const A: (char, &str) = ('"', "crate::sample"); // crate::sample"#;
    assert_eq!(upward_uses(&with_fault("symbol/global", harmless), &layers()), [""; 0]);
    let found = circles(&with_fault("lattice/words/vector", "use crate::lattice::RootSystem;"));
    assert!(found.contains(&"lattice::roots".into()) && found.contains(&"lattice::words".into()));
}
