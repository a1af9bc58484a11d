//! Plain tables: CSV, rows with spaces, Markdown, and matrices drawn with tall brackets.

use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::without_comment;
use crate::text::matrix::grid::Rows;
use crate::text::matrix::number::{NOT_A_NUMBER, Number, starts_like_number};
use crate::text::matrix::shape;
use crate::text::typography::{first_line, is_line_end, is_padding};

/// Space, or a piece of a tall bracket or a frame.
fn is_gap(c: char) -> bool {
    is_padding(c) || matches!(c, '⎛'..='⎦' | '─'..='╿')
}

fn is_blank(c: char) -> bool {
    is_gap(c) || matches!(c, ',' | ';' | '|')
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).filter(|cell| !cell.is_empty())
}

/// Whether a line is empty, or only draws a rule.
pub(super) fn is_filler(line: &str) -> bool {
    let is_stroke = |c| matches!(c, '-' | '=' | '+' | ':' | '_' | '*');
    line.chars().all(|c| is_blank(c) || is_stroke(c))
        && !matches!(line.matches(is_stroke).count(), 1 | 2)
}

/// Julia prints a dot for a zero that it does not store.
fn entry(cell: &str) -> Result<Number, &'static str> {
    if cell == "⋅" { Ok(Number::ZERO) } else { Number::parse(cell) }
}

/// The number of words less the number of numbers, among the first cells of a line.
fn excess_of_words(line: &str) -> i64 {
    let is_date =
        |cell: &str| cell.matches(['-', '/', '.', ':']).count() > 1 && starts_like_number(cell);
    let is_word = |cell: &str| {
        (cell.contains(char::is_alphabetic) || is_date(cell)) && entry(cell) == Err(NOT_A_NUMBER)
    };
    cells(line).take(64).map(|cell| if is_word(cell) { 1 } else { -1 }).sum()
}

fn is_code(line: &str) -> bool {
    line.bytes().any(|byte| matches!(byte, b'[' | b'(' | b'{' | b'\\' | b'<' | b'='))
}

/// Whether a line starts a table. `2×2 Matrix` and `2*G` do not.
pub(super) fn starts(line: &str) -> bool {
    let is_entry = |cell| starts_like_number(cell) || cell == "⋅";
    cells(line).next().is_some_and(is_entry) && excess_of_words(line) <= 0 && !is_code(line)
}

/// Below a row, a line with as many numbers as words is a row with a bad entry.
fn goes_on(line: &str) -> bool {
    starts(line)
        || (excess_of_words(line) <= 0 && !is_code(line) && !line.contains([':', '?', '>']))
}

/// Reads the table at the start of a text, and returns what follows it.
pub(super) fn read(text: &str) -> Read<(Rows, &str)> {
    let (lines, rest) = split(text, goes_on)?;
    let rows = match lines[..] {
        [only] => rows(only.split(';'))?,
        _ => rows(lines)?,
    };
    Ok((shape::without_size_line(rows), rest))
}

/// The lines at the start of a text that hold entries, and what follows them.
pub(super) fn split(mut text: &str, belongs: fn(&str) -> bool) -> Read<(Vec<&str>, &str)> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let whole = first_line(text);
        let line = without_comment(whole);
        if !is_filler(line) {
            if !belongs(line) {
                break;
            }
            check_count(lines.len())?;
            lines.push(line);
        }
        text = text[whole.len()..].trim_start_matches(is_line_end);
    }
    Ok((lines, text))
}

/// A size line may come on top of the entries.
fn check_count(entries: usize) -> Read<()> {
    Ok(limits::check_rank(entries.saturating_sub(2).isqrt() + 1)?)
}

pub(super) fn rows<'a>(lines: impl IntoIterator<Item = &'a str>) -> Read<Rows> {
    let (mut rows, mut count, mut delimiter) = (Rows::new(), 0, ',');
    for line in lines {
        // Beside another delimiter, a comma marks decimals.
        let inner = line.trim_matches(is_blank);
        delimiter = [';', '\t', '|'].into_iter().find(|&c| inner.contains(c)).unwrap_or(delimiter);
        let mut row = Vec::with_capacity(rows.last().map_or(0, Vec::len).min(inner.len()));
        for field in inner.split(delimiter).filter(|_| !inner.is_empty()) {
            let before = row.len();
            for cell in field.split(is_gap).filter(|cell| !cell.is_empty()) {
                row.push(entry(cell).map_err(|cause| bad_cell(cell, cause))?);
                if row.len() % limits::RANK == 0 {
                    check_count(count + row.len() - 1)?;
                }
            }
            if row.len() == before && delimiter != '\t' {
                return Err(Fault::at(field, "an entry is missing"));
            }
        }
        count += row.len();
        check_count(count.saturating_sub(1))?;
        rows.extend((!row.is_empty()).then_some(row));
    }
    Ok(rows)
}

fn bad_cell(cell: &str, cause: &str) -> Fault {
    if cell.starts_with("..") || cell.starts_with(['…', '⋮', '⋯', '⋱']) {
        Fault::ellipsis(cell)
    } else if cause == NOT_A_NUMBER {
        Fault::naming(cell, "is not a number")
    } else {
        Fault::at(cell, cause)
    }
}

/// Refuses a title that has numbers and fills the one row that a table lacks.
pub(super) fn check_title(title: &str, rows: &Rows) -> Read<()> {
    let width = rows.len() + 1;
    let is_row = cells(title).take(width + 1).count() == width && excess_of_words(title) <= 0;
    let lacks_row = rows.iter().all(|row| row.len() == width);
    match cells(title).find(|cell| entry(cell).is_err()) {
        Some(cell) if is_row && lacks_row && !title.contains([':', '=']) => {
            Err(bad_cell(cell, NOT_A_NUMBER))
        }
        _ => Ok(()),
    }
}
