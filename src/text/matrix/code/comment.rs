//! Comments. Two of their marks, `//` and `%`, are operators in other systems.

use crate::text::matrix::number::starts_like_number;
use crate::text::typography::{first_line, is_padding, split_run};

/// Whether a comment starts `text` and runs to the end of its line. It is `is_first` if no code
/// that could go on precedes it there.
pub(super) fn starts_comment(text: &str, is_first: bool) -> bool {
    if let Some(after) = text.strip_prefix("//") {
        is_first || is_remark(after)
    } else if let Some(after) = text.strip_prefix('%') {
        if is_first { !is_result(after) } else { is_remark(after) }
    } else if text.starts_with("```") || text.starts_with("~~~") {
        let is_language = |c: char| c.is_alphanumeric() || is_padding(c) || "~+-".contains(c);
        is_first && first_line(text).chars().all(is_language)
    } else {
        (text.starts_with('#') && !is_spreadsheet_error(text)) || text.starts_with("\\\\")
    }
}

/// A cell that a spreadsheet could not fill. As a comment, it would drop its row in silence.
fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "REF!", "VALUE!", "NUM!", "NAME?", "NULL!"];
    let (marks, rest) =
        text.split_at(text.bytes().take(32).take_while(|&byte| byte == b'#').count());
    let is_overflow = rest.strip_prefix([',', ';']).is_some_and(starts_like_number);
    (marks.len() > 1 && is_overflow) || ERRORS.iter().any(|error| rest.starts_with(error))
}

/// Words, and not the operand in `G // 2`, `G % p` or Mathematica's `G // Inverse`.
fn is_remark(after: &str) -> bool {
    let is_gap = |c| c == ' ' || c == '\t';
    let (word, rest) = split_run(after.trim_start_matches(is_gap), char::is_alphanumeric);
    let has_more = rest.trim_start_matches([' ', ',', ':', '=']).starts_with(char::is_alphanumeric);
    let is_plain = word.starts_with(char::is_lowercase) && word.len() > 2;
    let is_label = word.contains(|c: char| c.is_ascii_digit());
    word.starts_with(char::is_alphabetic) && (has_more || is_plain || is_label)
}

/// Whether a `%` at the start of a line names a result of PARI/GP, as in `%1 =` or `%^-1`.
fn is_result(after: &str) -> bool {
    let (number, rest) = split_run(after, |c| c.is_ascii_digit());
    let mut rest = rest.trim_start_matches(' ').chars();
    match (rest.next(), rest.next()) {
        (Some('='), _) => !number.is_empty(),
        // A doubled mark draws a rule.
        (Some(mark @ ('^' | '*' | '/' | '~' | '.' | '[')), next) => next != Some(mark),
        _ => false,
    }
}

/// What follows a comment `/* … */` or `(* … *)` at the start of the text.
pub(super) fn after_block_comment(text: &str) -> Option<&str> {
    let close =
        [("/*", "*/"), ("(*", "*)")].into_iter().find(|(open, _)| text.starts_with(open))?.1;
    // A comment has a bounded length, so that marks that are never closed cost little.
    let reach = (2..=text.len().min(1 << 14)).rfind(|&end| text.is_char_boundary(end))?;
    let end = text[2..reach].find(close)?;
    Some(&text[end + 4..])
}

/// A line of a table or a title, up to its comment.
pub(in crate::text::matrix) fn without_comment(line: &str) -> &str {
    let indent = line.len() - line.trim_start_matches(|c| is_padding(c) && c != '`').len();
    let mut marks = line.bytes().enumerate().filter(|(_, byte)| b"#\\/%`~".contains(byte));
    let start = marks.find(|&(at, _)| starts_comment(&line[at..], at == indent));
    &line[..start.map_or(line.len(), |(at, _)| at)]
}
