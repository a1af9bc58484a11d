//! Plain tables: CSV, rows with spaces, Markdown, and matrices drawn with tall brackets.

use super::findings::STRAY_NUMBERS;
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::Sought;
use crate::text::matrix::code::without_comment;
use crate::text::matrix::grid::{Grid, Rows};
use crate::text::matrix::number::{NOT_A_NUMBER, Number, starts_like_number};
use crate::text::matrix::shape;
use crate::text::typography::{find_byte, first_line, is_line_end, is_space, unquoted};

/// By precedence: beside another delimiter, a comma marks decimals.
const DELIMITERS: [char; 4] = [';', '\t', '|', ','];

/// Space, or a piece of a tall bracket or a frame.
fn is_gap(c: char) -> bool {
    is_space(c) || matches!(c, '⎛'..='⎦' | '─'..='╿')
}

fn is_blank(c: char) -> bool {
    is_gap(c) || DELIMITERS.contains(&c)
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_blank).map(unquoted).filter(|cell| !cell.is_empty())
}

/// Whether a line is empty, or only draws a rule.
pub(super) fn is_filler(line: &str) -> bool {
    let is_stroke = |c| matches!(c, '-' | '=' | '+' | ':' | '_' | '*');
    let is_rule =
        |cell: &str| cell.chars().all(is_stroke) && (cell.len() > 2 || line.contains('|'));
    cells(line).all(is_rule)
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

/// Below a row, a line with as many numbers as words is a row with a bad entry.
fn goes_on(line: &str) -> bool {
    // Nearly every row is bare integers, which hold no word or date.
    let is_bare = |(before, byte): (u8, u8)| match byte {
        b'-' => matches!(before, b',' | b' ' | b'\t'),
        _ => matches!(byte, b'0'..=b'9' | b',' | b' ' | b'\t'),
    };
    if std::iter::once(b' ').chain(line.bytes()).zip(line.bytes()).all(is_bare) {
        return true;
    }
    let is_call = || {
        line.contains('(')
            && (line.contains(char::is_alphabetic) || !starts_like_number(line.trim_start()))
    };
    let is_mark = |byte| b"[{\\<=:?>^".iter().fold(false, |any, &mark| any | (mark == byte));
    let is_code = find_byte(line, is_mark).is_some() || line.contains('²') || is_call();
    !is_code && excess_of_words(line) <= 0
}

/// Whether a line starts a table. `2×2 Matrix`, `2*G` and `2 xy` do not.
pub(super) fn starts(line: &str) -> bool {
    let is_entry = |cell| starts_like_number(cell) || cell == "⋅";
    let has_word = || cells(line).any(|cell| cell.starts_with(char::is_alphabetic));
    let is_sum = || cells(line).any(|cell| matches!(cell, "+" | "-" | "*" | "⊕"));
    cells(line).next().is_some_and(is_entry) && goes_on(line) && !(is_sum() && has_word())
}

/// Reads the table at the start of a text, and returns what follows it.
pub(super) fn read(text: &str, sought: Sought) -> Read<(Grid, &str)> {
    let (mut lines, rest) = split(text, goes_on)?;
    if let [only] = lines[..]
        && only.trim_matches(is_blank).contains(';')
    {
        check_count(only.matches(';').count())?;
        lines = only.trim_end_matches(is_blank).split(';').collect();
    }
    Ok((Table::of(&lines)?.into_grid(sought)?, rest))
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

/// The entries of some lines, with the blank cells among them.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) rows: Rows,
    margins: Vec<Margins<'a>>,
    count: usize,
    /// The first blank cell between two entries.
    hole: Option<&'a str>,
    /// The first entry such as `2.000`, and how many entries have three digits after a point.
    thousands: Option<&'a str>,
    with_three_decimals: usize,
}

/// The numbers of blank cells before and after the entries of a line.
struct Margins<'a> {
    line: &'a str,
    before: usize,
    after: usize,
}

impl<'a> Table<'a> {
    pub(super) fn of(lines: &[&'a str]) -> Read<Self> {
        let is_used = |c: &char| lines.iter().any(|line| line.trim_matches(is_blank).contains(*c));
        let delimiter = DELIMITERS.into_iter().find(is_used);
        let mut table = Self::default();
        lines.iter().try_for_each(|line| table.push(line, delimiter))?;
        // Programs that print decimals print them for every entry, with spaces or commas between.
        let are_decimals = delimiter == Some(',')
            || (delimiter.is_none() && table.with_three_decimals == table.count.max(2));
        let is_square = table.rows.iter().all(|row| row.len() == table.rows.len());
        match (table.thousands.filter(|_| !are_decimals), table.hole) {
            (Some(cell), _) => {
                Err(Fault::at(cell, "this point may mark decimals or thousands: leave it out"))
            }
            // Tabs are also repeated to line columns up.
            (_, Some(hole)) if delimiter != Some('\t') || !is_square => Err(missing(hole)),
            _ => Ok(table),
        }
    }

    fn push(&mut self, line: &'a str, delimiter: Option<char>) -> Read<()> {
        let (inner, delimiter) = (line.trim_matches(is_blank), delimiter.unwrap_or('\n'));
        let is_spaced = matches!(delimiter, '\t' | '|') || !inner.contains(delimiter);
        let mut row = Vec::with_capacity(self.rows.last().map_or(0, Vec::len).min(inner.len()));
        for field in inner.split([delimiter]) {
            let before = row.len();
            for cell in field.split(is_gap).map(unquoted).filter(|cell| !cell.is_empty()) {
                let number = entry(cell).map_err(|cause| bad_cell(cell, cause))?;
                if row.len() > before && !is_spaced {
                    return Err(Fault::at(cell, "this cell holds two numbers"));
                }
                row.push(number);
                self.count_entry(cell)?;
            }
            self.hole = self.hole.or((row.len() == before).then_some(field));
        }
        let blanks = |margin: &mut dyn Iterator<Item = char>| {
            margin.take_while(|&c| is_blank(c)).filter(|&c| c == delimiter).count()
        };
        let (before, after) = (blanks(&mut line.chars()), blanks(&mut line.chars().rev()));
        self.margins.push(Margins { line, before, after });
        self.rows.push(row);
        Ok(())
    }

    fn count_entry(&mut self, cell: &'a str) -> Read<()> {
        if let [.., b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9'] = cell.as_bytes() {
            let whole = cell[..cell.len() - 4].trim_start_matches(|c| !matches!(c, '1'..='9'));
            self.thousands = self.thousands.or(matches!(whole.len(), 1..=3).then_some(cell));
            self.with_three_decimals += 1;
        }
        self.count += 1;
        if self.count.is_multiple_of(limits::RANK) { check_count(self.count - 1) } else { Ok(()) }
    }

    /// A blank cell may be 0 or the mirror of another. It is the mirror only where the blanks are
    /// exactly one strict triangle.
    fn into_grid(self, sought: Sought) -> Read<Grid> {
        let (top, bottom) = (&self.margins[0], &self.margins[self.rows.len() - 1]);
        let is_upper = shape::is_upper_triangle(&self.rows) && self.rows.len() > 1;
        if is_upper && self.margins.iter().zip(top.before..).all(|(row, i)| row.before == i) {
            return shape::mirrored(&self.rows);
        }
        let indented = self.margins.iter().find(|row| row.before != bottom.before);
        // Triangles that lean on the other diagonal.
        let spaces = |line: &str| line.len() - line.trim_start_matches(' ').len();
        let first_cell = spaces(bottom.line) + cells(bottom.line).next().map_or(0, str::len);
        let leans = match is_upper {
            true => bottom.after > top.after,
            false => shape::is_lower_triangle(&self.rows) && spaces(top.line) > first_cell,
        };
        match indented.or(leans.then_some(top)) {
            Some(row) => Err(missing(if row.before > bottom.before { row } else { bottom }.line)),
            None if sought == Sought::Vectors => Ok(Grid::bare(self.rows)),
            None => Ok(Grid::bare(shape::without_size_line(self.rows))),
        }
    }
}

fn missing(at: &str) -> Fault {
    Fault::at(at, "an entry is missing: a blank cell may be a 0, or the mirror of another entry")
}

fn bad_cell(cell: &str, cause: &str) -> Fault {
    if cell.starts_with("..") || cell.starts_with(['…', '⋮', '⋯', '⋱']) {
        Fault::ellipsis(cell)
    } else if cell.starts_with('(') {
        Fault::at(cell, STRAY_NUMBERS)
    } else if cause == NOT_A_NUMBER {
        Fault::naming(cell, "is not a number")
    } else {
        Fault::at(cell, cause)
    }
}

/// The fault of a line that is mostly numbers, as a row.
pub(super) fn bad_row(line: &str) -> Option<Fault> {
    let is_row = cells(line).take(64).filter(|cell| entry(cell).is_ok()).count() > 1;
    let cell = cells(line).find(|cell| entry(cell).is_err())?;
    (is_row && excess_of_words(line) < 0).then(|| bad_cell(cell, NOT_A_NUMBER))
}

/// Refuses a title that has numbers and fills the one row that a table lacks. A list of vectors
/// may lack one whatever its shape.
pub(super) fn check_title(title: &str, rows: &Rows, sought: Sought) -> Read<()> {
    let width = if sought == Sought::Vectors { rows[0].len() } else { rows.len() + 1 };
    let is_row = cells(title).take(width + 1).count() == width && excess_of_words(title) <= 0;
    let lacks_row = rows.iter().all(|row| row.len() == width);
    match cells(title).find(|cell| entry(cell).is_err()) {
        Some(cell) if is_row && lacks_row && !title.contains([':', '=']) => {
            Err(bad_cell(cell, NOT_A_NUMBER))
        }
        _ => Ok(()),
    }
}
