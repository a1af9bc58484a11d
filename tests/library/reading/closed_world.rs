//! Every character of a text counts, or is in a comment or a title.

use qfgen::GramMatrix;

/// The texts of a file, each with its matrix or the words of its refusal.
fn cases(file: &str) -> Vec<(&str, &str)> {
    let mut cases: Vec<_> = file.split("\n@@").skip(1).filter_map(|x| x.split_once('\n')).collect();
    for index in 1..cases.len() {
        cases[index].0 =
            if cases[index].0.is_empty() { cases[index - 1].0 } else { cases[index].0 };
    }
    cases.into_iter().map(|(verdict, text)| (verdict.trim(), text)).collect()
}

#[test]
fn a_text_means_what_it_does_in_its_language_or_is_refused_by_name() {
    let is_wrong = |(verdict, text): &(&str, String)| match GramMatrix::parse(text) {
        Ok(form) => form.to_string() != *verdict,
        Err(error) => !verdict.strip_prefix("! ").is_some_and(|x| error.to_string().contains(x)),
    };
    let cases = cases(include_str!("closed_world.txt"));
    let texts = cases.iter().flat_map(|&(verdict, text)| {
        ["\n", "\r\n", "\r"].map(|end| (verdict, format!("{text}\n").replace('\n', end)))
    });
    let wrong =
        texts.filter(is_wrong).map(|(_, x)| format!("{x:?}: {:?}\n", GramMatrix::parse(&x)));
    assert_eq!((wrong.collect::<String>(), cases.len() > 50), (String::new(), true));
}

/// Each changes a value, or is an error, wherever it stands in data or code.
const STRAYS: &str = "7|+7|*3+1|/7+1|^2+5|half|foo|mod 3|+= 1|(|]|@|!";

fn is_in_comment(text: &str, at: usize) -> bool {
    let (before, is_latex) = (&text[..at], text.contains("\\begin"));
    let line = before.rsplit('\n').next().unwrap();
    let starts = |mark: &&str| line.contains(mark) && (*mark != "\\\\" || !is_latex);
    // Strings in JSON, and the arguments of LaTeX that only name or lay out, count as comments.
    let blocks =
        [["/*", "*/"], ["(*", "*)"], ["#=", "=#"], ["_{", "}"], ["m{", "}"], ["ay}{", "} "]];
    ["#", " //", " %", "%%", "```", "\\\\"].iter().any(starts)
        || blocks.iter().any(|[open, close]| before.rfind(open) > before.rfind(close))
        || (text.starts_with("{\"") && line.matches('"').count() % 2 == 1)
}

/// Whether the place is in words before the first matrix, or in an aside after it. A command with
/// no matrix in it is the title of its output.
fn is_in_title(text: &str, at: usize) -> bool {
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    let is_words = |line: &str| {
        line.starts_with("In [") || line.starts_with("II_") || !line.contains(['[', '{', '<', '^'])
    };
    let is_above = end < text.len() && text[..end].lines().all(is_words);
    let is_row =
        |line: &str| !line.contains(char::is_alphabetic) && line.contains(char::is_numeric);
    let is_below_rows = text[..end].lines().any(is_row);
    let lead = &text[..text.find(['[', '\\', '(']).unwrap_or(0)];
    (is_above && !is_below_rows)
        || (at <= lead.len() && lead.matches(' ').count() > 1 && !lead.contains('\n'))
        || text[..at].contains("]] (")
}

/// Whether the stray token starts a title, as in `foo G = …`, or makes a statement of `%1 =`.
fn makes_other_text(text: &str, at: usize, stray: &str) -> bool {
    let is_before_sign = !text[..at].contains(['[', '<', '=', '(']) && text[at..].contains('=');
    let ends_line = text[..at].trim_end().ends_with('=')
        && text[at..].trim_start_matches(' ').starts_with('\n');
    ((is_before_sign || at == 0) && matches!(stray, "foo" | "!"))
        || (ends_line && matches!(stray, "7" | "+7"))
}

#[test]
fn a_stray_token_is_never_passed_over() {
    let files = [include_str!("pastes.txt"), include_str!("closed_world.txt")];
    let (mut tried, mut passed_over) = (0, String::new());
    for (_, text) in files.into_iter().flat_map(cases) {
        // A page of the catalogue has prose, and a lattice need not depend on all of its space.
        let is_whole = !text.contains("GRAM") && !text.contains("quadratic_space");
        let Some(form) = GramMatrix::parse(text).ok().filter(|_| is_whole) else {
            continue;
        };
        let places = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        for at in places.filter(|&at| !is_in_comment(text, at) && !is_in_title(text, at)) {
            for stray in STRAYS.split('|').filter(|stray| !makes_other_text(text, at, stray)) {
                let changed = [&text[..at], stray, &text[at..]].join(" ");
                tried += 1;
                if GramMatrix::parse(&changed).as_ref() == Ok(&form) {
                    passed_over += &format!("{:?}«{stray}»{:?}\n", &text[..at], &text[at..]);
                }
            }
        }
    }
    assert!(passed_over.is_empty() && tried > 50_000, "{tried} tried:\n{passed_over}");
}
