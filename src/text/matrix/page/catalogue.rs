//! A page of Nebe and Sloane's Catalogue of Lattices.
//!
//! It is a list of sections, each under a key in capitals. GRAM and BASIS start with their size,
//! and wrap their entries freely. The other sections only describe the lattice.

use super::table;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::number::starts_like_number;
use crate::text::matrix::shape;
use crate::text::typography::{first_line, is_among, is_line_end, is_padding, split_run};

const KEYS: &str = "NAME DIM DIMENSION DET TYPE BASIS GRAM EIGENVALUES DIVISORS DENSITY MINVECS \
                    GENUS PROPERTIES REFERENCE REFERENCES NOTES URL MODULAR";

/// The key on a line such as `GRAM`, `%DET` or `DIVISORS (elementary)`.
fn key(line: &str) -> Option<&str> {
    let content = line.trim_start_matches(|c| is_padding(c) || c == '%' || c == '•');
    let (key, rest) = split_run(content, |c| c.is_ascii_uppercase() || c == '_');
    let is_alone = rest.trim_matches(is_padding).is_empty() || rest.trim_start().starts_with('(');
    let is_known = is_among(key, KEYS) || (key.contains('_') && !key.contains("DENOM"));
    (is_alone && is_known && !rest.starts_with('(')).then_some(key)
}

/// The form of a text that has the layout of the catalogue.
pub(super) fn read(text: &str, budget: &mut Allowance) -> Option<Read<Grid>> {
    (text.contains("GRAM") || text.contains("BASIS")).then_some(())?;
    let sections = |keys: &'static str| {
        let lines = text.split(is_line_end);
        lines.filter(move |line| key(line).is_some_and(|key| is_among(key, keys))).take(2).collect()
    };
    let [grams, bases, sizes]: [Vec<&str>; 3] =
        ["GRAM GRAM_MATRIX", "BASIS", "DIM DIMENSION"].map(sections);
    let (heading, is_basis) = match (&grams[..], &bases[..]) {
        ([heading], _) => (*heading, false),
        ([], [heading]) => (*heading, true),
        _ => return None,
    };
    // Without its dimension it is no whole page, and then nothing else may be passed over.
    let is_page = !sizes.is_empty();
    let start = heading.as_ptr().addr() - text.as_ptr().addr();
    let (above, below) = (&text[..start], &text[start + heading.len()..]);
    let is_entries = |line: &str| starts_like_number(line.trim_start_matches(is_padding));
    let (lines, rest) = table::split(below, is_entries).ok()?;
    let lines = own_lines(below, lines);
    let is_ended = rest.is_empty() || lines.1 || key(first_line(rest)).is_some();
    if !is_ended || !(is_page || (above.chars().all(is_padding) && rest.is_empty() && !lines.1)) {
        return None;
    }
    let mut rows = table::Table::of(&lines.0).ok()?.rows.into_iter();
    let size_line = rows.next()?;
    let entries: Vec<_> = rows.flatten().collect();
    let Some(lengths) = shape::announced(&size_line, entries.len()) else {
        let cause = "the size that starts this section does not match its entries";
        return is_page.then(|| Err(Fault::at(heading, cause)));
    };
    let grid = Grid::bare(shape::cut(entries, lengths));
    Some(if is_basis {
        grid.gram_of_rows(None, heading, budget)
    } else {
        shape::square(grid, heading)
    })
}

/// The lines before the next key, and whether there is one among them: `%DET` passes for a comment.
fn own_lines<'a>(below: &'a str, mut lines: Vec<&'a str>) -> (Vec<&'a str>, bool) {
    let next = below.split(is_line_end).find(|line| key(line).is_some());
    let count = lines.len();
    lines.retain(|line| next.is_none_or(|next| line.as_ptr() < next.as_ptr()));
    let is_cut = lines.len() < count;
    (lines, is_cut)
}
