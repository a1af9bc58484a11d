//! Comments. Their marks `//`, `%` and `#` are operators in other languages.

use crate::text::matrix::language::*;
use crate::text::matrix::number::starts_like_number;
use crate::text::typography::{find_byte, first_line, is_among, is_line_end, is_space, split_run};

/// What comes before a mark, in its statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Preceding {
    Nothing,
    /// Something that an operator could act on.
    Operand,
    /// An operator, a comma or an opening bracket.
    Mark,
}

const BLOCKS: [(&str, &str, Languages); 4] = [
    ("/*", "*/", GP | MAGMA | RUST | WRITTEN),
    ("(*", "*)", MATHEMATICA | MAPLE),
    ("#=", "=#", JULIA),
    ("%{", "%}", MATLAB),
];

/// The languages among those `left` in which a comment starts the text, and what follows it.
pub(crate) fn split_comment(
    text: &str,
    preceding: Preceding,
    left: Languages,
) -> Option<(Languages, &str)> {
    let block = BLOCKS.into_iter().find(|(open, _, own)| text.starts_with(open) && own & left != 0);
    let is_rule = || text.starts_with("#==") || first_line(text).trim_end().ends_with("=#");
    if let Some((open, close, own)) = block.filter(|&(open, ..)| open != "#=" || !is_rule()) {
        let (inside, after) = text[2..].split_once(close)?;
        // To Python, a `=#` that is itself in a comment closes nothing.
        let is_hidden = open == "#=" && inside.rsplit(is_line_end).next()?.contains('#');
        let is_doubtful = is_hidden || (open == "#=" && !inside.contains(is_line_end));
        return (!is_doubtful || left == JULIA).then_some((own & left, after));
    }
    let own = line_comment(text, preceding, left)? & left;
    (own != 0).then(|| (own, &text[first_line(text).len()..]))
}

fn line_comment(text: &str, preceding: Preceding, left: Languages) -> Option<Languages> {
    let is_no_operator = |after: &str, operator_in: Languages| {
        let is_plain = left & WRITTEN == 0 || starts_with_word(after);
        preceding != Preceding::Operand || (left & operator_in == 0 && is_plain) || is_prose(after)
    };
    if let Some(after) = text.strip_prefix("//") {
        is_no_operator(after, PYTHON_OR_SAGE | JULIA | MATHEMATICA)
            .then_some(MAGMA | RUST | WRITTEN)
    } else if let Some(after) = text.strip_prefix('%') {
        let is_comment = is_no_operator(after, PYTHON_OR_SAGE | GP | JULIA | RUST);
        (is_comment && (left & GP == 0 || !names_result(after))).then_some(MATLAB | WRITTEN)
    } else if let Some(after) = text.strip_prefix("\\\\") {
        // In LaTeX this breaks a line, and the formula goes on.
        let is_comment =
            preceding == Preceding::Nothing || left & WRITTEN == 0 || starts_with_word(after);
        is_comment.then_some(if preceding == Preceding::Nothing { GP | WRITTEN } else { GP })
    } else if let Some(after) = text.strip_prefix('#') {
        // GP and Magma write the length of v as `#v`.
        let may_be_length = after.starts_with(|c: char| c.is_alphanumeric() || "[(+-".contains(c))
            && left & (GP | MAGMA) != 0
            && (preceding == Preceding::Mark || left & (WRITTEN | PYTHON_OR_SAGE | GAP) == 0);
        (!may_be_length && !is_spreadsheet_error(text)).then_some(ANY)
    } else {
        let language = text.strip_prefix("```").or(text.strip_prefix("~~~"))?;
        let is_name = |c: char| c.is_alphanumeric() || is_space(c) || "`~+-".contains(c);
        let language = first_line(language).trim_start_matches('`');
        let is_fence = language.chars().all(is_name) && !language.contains('`');
        (preceding == Preceding::Nothing && is_fence).then_some(ANY)
    }
}

fn starts_with_word(text: &str) -> bool {
    text.trim_start_matches([' ', '\t']).starts_with(char::is_alphabetic)
}

/// Whether a text starts with two words side by side, which no language takes for an operand.
fn is_prose(text: &str) -> bool {
    let (_, rest) = split_run(text.trim_start_matches([' ', '\t']), char::is_alphanumeric);
    let (second, _) = split_run(rest.trim_start_matches(' '), char::is_alphanumeric);
    starts_with_word(text) && !second.is_empty() && !is_among(second, "if else and or for mod div")
}

/// A cell that a spreadsheet could not fill. As a comment, it would drop its row in silence.
fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "REF!", "VALUE!", "NUM!", "NAME?", "NULL!"];
    let (marks, rest) = split_run(text, |c| c == '#');
    let is_overflow = rest.strip_prefix([',', ';', '\t']).is_some_and(starts_like_number);
    (marks.len() > 1 && is_overflow) || ERRORS.iter().any(|error| rest.starts_with(error))
}

/// Whether a `%` before this text may be a result of GP, as in `%1` or `%^-1`.
fn names_result(after: &str) -> bool {
    let rest = after.trim_start_matches(' ').chars();
    // A doubled mark draws a rule.
    let is_operator = |mark| "^*/~.[]),;+-\\".contains(mark) && rest.clone().nth(1) != Some(mark);
    after.starts_with(|c: char| c.is_ascii_digit()) || rest.clone().next().is_some_and(is_operator)
}

/// A line of a table or a title, up to its comment.
pub(crate) fn without_comment(line: &str) -> &str {
    let indent = line.len() - line.trim_start_matches(is_space).len();
    let starts_comment = |at: usize| {
        let preceding = if at == indent { Preceding::Nothing } else { Preceding::Operand };
        line_comment(&line[at..], preceding, WRITTEN).is_some()
    };
    let is_mark = |byte| b"#\\/%`~".iter().fold(false, |any, &mark| any | (mark == byte));
    let next = |start: usize| Some(start + find_byte(&line[start..], is_mark)?);
    let mut marks = std::iter::successors(next(0), |at| next(at + 1));
    &line[..marks.find(|&at| starts_comment(at)).unwrap_or(line.len())]
}
