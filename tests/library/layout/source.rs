//! What a file of Rust names and defines, as far as its tokens show.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the root of the crate.
pub(super) type ModulePath = Vec<String>;

#[derive(Default)]
pub(super) struct Source {
    pub(super) module: ModulePath,
    pub(super) text: String,
    /// What its `use` lines name.
    pub(super) imports: Vec<ModulePath>,
    /// All its paths that start at `crate` or `super`.
    pub(super) paths: Vec<ModulePath>,
    pub(super) types: Vec<String>,
    pub(super) functions: BTreeSet<String>,
    /// The types and functions of its `impl` blocks that have no trait.
    pub(super) methods: Vec<(String, String)>,
    /// For each name that follows `::`, or is called after `.`, the two tokens before it.
    pub(super) members: BTreeMap<String, Vec<[String; 2]>>,
}

impl Source {
    /// The files of the library in a folder and below it.
    pub(super) fn all_in(folder: &Path, module: &[String]) -> Vec<Self> {
        let of_entry = |path: &Path| {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let inner = [module, &[name.into()]].concat();
            let text = || std::fs::read_to_string(path).unwrap();
            match name {
                "bin" | "tests" => Vec::new(),
                _ if path.is_dir() => Self::all_in(path, &inner),
                _ if path.extension().is_none_or(|kind| kind != "rs") => Vec::new(),
                "lib" | "mod" => vec![Self::new(module.to_vec(), &text())],
                _ => vec![Self::new(inner, &text())],
            }
        };
        folder.read_dir().unwrap().flat_map(|entry| of_entry(&entry.unwrap().path())).collect()
    }

    pub(super) fn new(module: ModulePath, text: &str) -> Self {
        let tokens = tokens(text.split("#[cfg(test)]\nmod tests {").next().unwrap());
        let mut source = Self { module, text: text.into(), ..Self::default() };
        let (mut depth, mut owner) = (0, None);
        for at in 0..tokens.len() {
            match tokens[at..] {
                ["crate" | "super", "::", ..]
                    if at == 0 || !["::", "in"].contains(&tokens[at - 1]) =>
                {
                    source.paths.extend(source.named_by(&tokens[at..]));
                }
                ["{", ..] => depth += 1,
                ["}", ..] => {
                    depth -= 1;
                    owner = owner.filter(|_| depth > 0);
                }
                ["impl", name, "{", ..] if depth == 0 => owner = Some(name),
                ["struct" | "enum" | "trait" | "type", name, ..] if depth == 0 => {
                    source.types.push(name.into())
                }
                ["fn", name, ..] => {
                    source.functions.insert(name.into());
                    let owner = owner.filter(|_| depth == 1);
                    source.methods.extend(owner.map(|owner| (owner.into(), name.into())));
                }
                ["use", ..] => source.imports.extend(source.named_by(&tokens[at + 1..])),
                _ => {}
            }
            if let [before, mark @ "::", name, ..] | [before, mark @ ".", name, "(", ..] =
                tokens[at..]
            {
                source.members.entry(name.into()).or_default().push([before, mark].map(Into::into));
            }
        }
        source
    }

    /// The paths of the tree at the start of some tokens. Those into other crates are taken for
    /// items of this module.
    fn named_by(&self, mut tokens: &[&str]) -> Vec<ModulePath> {
        branches(self.module.clone(), &mut tokens)
    }
}

fn branches(mut path: ModulePath, tokens: &mut &[&str]) -> Vec<ModulePath> {
    loop {
        match *tokens.split_off_first().unwrap() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            "{" => {
                let mut paths = Vec::new();
                while tokens[0] != "}" {
                    match tokens[0] {
                        "," => *tokens = &tokens[1..],
                        "as" => *tokens = &tokens[2..],
                        _ => paths.extend(branches(path.clone(), tokens)),
                    }
                }
                *tokens = &tokens[1..];
                return paths;
            }
            name => path.push(name.into()),
        }
        let ["::", rest @ ..] = *tokens else { return vec![path] };
        *tokens = rest;
    }
}

/// Words and marks, without comments and literals.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let past = |start: usize, end: &str| {
            text[start..].find(end).map_or(text.len(), |at| start + at + end.len())
        };
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let (length, is_token) = match text.as_bytes() {
            [b'/', b'/', ..] => (past(2, "\n"), false),
            [b'/', b'*', ..] => (past(2, "*/"), false),
            [b'r', b'"', ..] => (past(2, "\""), false),
            [b'r', b'#', b'"', ..] => (past(3, "\"#"), false),
            [b'b', b'r', b'"' | b'#', ..] => (1, false),
            [b'"', ..] => (string_length(text.as_bytes()), false),
            [b'\'', b'\\', ..] => (past(3, "'"), false),
            [b'\'', ..] if text.chars().nth(2) == Some('\'') => (past(1, "'"), false),
            [b':', b':', ..] => (2, true),
            _ if is_letter(first) => (text.find(|c| !is_letter(c)).unwrap_or(text.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then_some(&text[..length]));
        text = &text[length..];
    }
    tokens
}

fn string_length(bytes: &[u8]) -> usize {
    let mut end = 1;
    while bytes[end] != b'"' {
        end += if bytes[end] == b'\\' { 2 } else { 1 };
    }
    end + 1
}
