//! Titles: words that say nothing about the numbers, and are no code.

use crate::text::fault::{Fault, Read};
use crate::text::names::NamedSum;
use crate::text::typography::{is_among, is_minus, is_space, split_run};
use crate::text::words::{change, check_words};

/// The words that start a statement which we do not follow.
const KEYWORDS: &str = "for while if elif else def class try except finally with function \
    procedure lambda return del assert raise quit exit begin end do repeat local global";

/// The last words of a title that runs into its matrix. Any other could be a function.
const INTRODUCTIONS: &str = "gram matrix basis lattice form is be by as of inv";

/// The words that a negative number may follow.
const LABELS: &str = "det determinant disc discriminant";

pub(super) fn check(line: &str) -> Read<()> {
    // Words may end in Markdown's `**`, but one star multiplies what follows.
    if let Some(start) = line.trim_end().strip_suffix('*').filter(|start| !start.contains('*')) {
        return Err(change(&line[start.len()..=start.len()]));
    }
    check_words(line)?;
    let line = without_lattice(line.trim_matches(is_space));
    let line =
        line.strip_prefix("**").and_then(|x| x.split_once("**")).map_or([line, ""], Into::into);
    line.into_iter().find_map(changing_mark).map_or(Ok(()), |mark| Err(change(mark)))
}

/// A title up to the named sum or the genus symbol that it ends with, as in "Gram matrix of U(2)".
fn without_lattice(line: &str) -> &str {
    let is_symbol = |text: &str| {
        let symbol = text.strip_prefix("II_").or(text.strip_prefix("I_"));
        symbol.is_some_and(|x| x.chars().all(|c| c.is_ascii_digit() || "(){}I,_^+- ".contains(c)))
    };
    let is_lattice = |text: &str| is_symbol(text) || matches!(NamedSum::parse(text), Some(Ok(_)));
    let starts = line.match_indices(' ').map(|(at, _)| at + 1).take(16);
    let is_after_word = |&at: &usize| line[..at].trim_end().ends_with(char::is_alphabetic);
    let mut starts = std::iter::once(0).chain(starts.filter(is_after_word));
    let is_end =
        |&at: &usize| !line[at..].contains('=') && is_lattice(line[at..].trim_end_matches(':'));
    &line[..starts.find(is_end).unwrap_or(line.len())]
}

/// The first operator or factor in a title. Dates, hyphens and sizes are neither.
fn changing_mark(line: &str) -> Option<&str> {
    let mut words =
        line.split(is_space).filter(|word| !word.is_empty() && !word.starts_with("http"));
    let mut previous = "";
    words.find_map(|word| {
        let label = std::mem::replace(&mut previous, word);
        let follows_label = label.ends_with(['=', ':']) || is_among(label, LABELS);
        let (digits, rest) = split_run(word, |c| c.is_ascii_digit());
        let (unit, after) = split_run(rest, char::is_alphabetic);
        let is_size = is_among(unit, "st nd rd th d D")
            || (unit == "x" && after.starts_with(char::is_numeric));
        if !digits.is_empty() && !unit.is_empty() && !is_size {
            return Some(digits);
        }
        let is_operator = |&(at, mark): &(usize, &str)| {
            let (before, after) = (&word[..at], &word[at + mark.len()..]);
            let is_between =
                |test: fn(char) -> bool| before.ends_with(test) && after.starts_with(test);
            match mark {
                "/" => !is_between(char::is_uppercase) && word.matches('/').count() != 2,
                "×" => !is_between(char::is_numeric),
                "'" | "’" => {
                    !is_between(char::is_alphabetic)
                        && !before.is_empty()
                        && !after.starts_with(',')
                }
                _ if mark.starts_with(is_minus) => {
                    let is_value = follows_label || before.ends_with('=');
                    !is_between(char::is_alphanumeric) && word != mark && !is_value
                }
                _ => true,
            }
        };
        let is_mark = |c: char| ("²³¹".contains(c) || !c.is_alphanumeric()) && !is_punctuation(c);
        word.match_indices(is_mark).find(is_operator).map(|(_, mark)| mark)
    })
}

fn is_punctuation(c: char) -> bool {
    // Accents may be characters of their own.
    ",.:;\"“”‘«»()（）_&|#!?=$`§\u{fffd}".contains(c) || matches!(c, '\u{300}'..='\u{36f}')
}

/// Refuses a loop, a condition or the like by its first word.
pub(super) fn check_is_no_statement(line: &str) -> Read<()> {
    let (word, rest) = split_run(line.trim_start_matches(is_space), char::is_alphanumeric);
    match is_among(word, KEYWORDS) && !rest.starts_with(" gram") {
        true => {
            Err(Fault::naming(word, "starts a statement that is not followed: paste the matrix"))
        }
        false => Ok(()),
    }
}

/// Whether a line is shaped as code, so that it is refused for what is wrong with it as that.
pub(super) fn is_code(line: &str, is_defined: impl Fn(&str) -> bool) -> bool {
    let line = line.trim_matches(is_space);
    let is_call = |text: &str| {
        let (name, rest) = split_run(text.trim_start(), |c| is_name(c) || c == '.');
        !name.is_empty() && rest.starts_with('(') && !line.ends_with(':')
    };
    let is_open = line.matches('(').count() != line.matches(')').count();
    let plain = without_lattice(line);
    !line.ends_with('*')
        && (!line.contains(char::is_alphabetic)
            || is_open
            || is_among(split_run(line, is_name).0, "import from using")
            || plain.contains(['[', '{', '\\', '^', '²', '<'])
            || plain.split('=').any(is_call)
            || line.split(|c| !is_name(c)).any(is_defined))
}

/// The short names that stand before a `=` in a title.
pub(super) fn defined_names(line: &str) -> impl Iterator<Item = &str> {
    let lefts = line.rsplit('=').skip(1).map(|left| left.trim_end_matches([' ', ':']));
    let names = lefts.filter_map(|left| left.rsplit(|c| !is_name(c)).next());
    names.filter(|name| name.len() < 4 && *name != "det" && name.starts_with(char::is_alphabetic))
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Splits "The Gram matrix is [[2]]" into its words and the offset of what they introduce.
pub(super) fn split(line: &str) -> (&str, Option<usize>) {
    // A formula of one letter, such as `$L$`, is a word.
    let is_word = |at: usize| matches!(line.as_bytes()[at..], [b'$', _, b'$', ..]);
    let openings = line.match_indices(['[', '{', '\\', '$', '`', '<', '^', '²', '*']);
    let opening = openings.map(|x| x.0).find(|&at| !is_word(at) && !is_word(at.saturating_sub(2)));
    let lead = &line[..opening.unwrap_or(0)];
    let end = lead.rfind([':', '=']).or(lead.rfind(' ')).unwrap_or(0);
    let (words, mark) = lead.split_at(end);
    let mut last = words.split_whitespace().rev();
    let is_title = match (mark.chars().next(), last.next().unwrap_or(""), last.next()) {
        (Some(':'), _, before) => mark.starts_with(": ") || before.is_some(),
        // A number beside the name may be a factor.
        (Some('='), name, Some(before)) => {
            !name.ends_with(':') && ![name, before].iter().any(|x| x.parse::<f64>().is_ok())
        }
        (Some(' '), ..) if mark.starts_with(" (") => false,
        (Some(' '), ..) if without_lattice(line.trim_end()) != line.trim_end() => false,
        (Some(' '), word, before) => {
            is_among(&word.to_lowercase(), INTRODUCTIONS)
                || before.is_some_and(|before| is_among(before, "rank dimension size"))
        }
        _ => false,
    };
    if is_title { (words, Some(end + 1)) } else { (line, None) }
}
