//! A text as a list of vectors, one a row.
//!
//! Nothing is folded, mirrored or multiplied out here: the rows stand as they were written.

use super::findings::{Finding, Findings, Origin, STRAY_NUMBERS};
use super::role::Role;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::Scope;
use crate::text::matrix::grid::{Grid, Rows};
use crate::text::matrix::number::Number;
use crate::text::matrix::shape;
use crate::text::note::Note;
use crate::text::words::Words;

impl Findings<'_> {
    /// The one list of vectors that no later line used, unless there is none.
    pub(super) fn into_vectors(mut self, scope: &mut Scope) -> Read<Option<Grid>> {
        self.keep_results(scope);
        let (finding, size_line) = match &self.all[..] {
            [] => return Ok(None),
            [only] => (only, None),
            [size, list] if size.origin == Origin::Table && list.origin != Origin::Table => {
                (list, Some(size))
            }
            [_, second, ..] => {
                return Err(Fault::at(second.at, "expected one list of vectors, but more follows"));
            }
        };
        let mut grid = rows_of(finding, scope)?;
        let (count, length) = grid.size(finding.at)?;
        if let Some(line) = size_line
            && !matches!(&rows_of(line, scope)?.rows[..], [size] if is_size(size, count, length))
        {
            return Err(Fault::at(line.at, STRAY_NUMBERS));
        }
        if let Some((at, stated)) = self.ranks.iter().find(|(_, stated)| *stated != count) {
            return Err(Fault::at(at, format!("this states rank {stated}, but has {count} rows")));
        }
        for (at, role, factor) in &self.factors {
            if *role != Role::Basis {
                return Err(not_vectors(at));
            }
            grid = grid.scaled(factor, &mut scope.budget)?;
        }
        Ok(Some(grid))
    }
}

fn rows_of(&Finding { at, slot, role, origin, .. }: &Finding, scope: &mut Scope) -> Read<Grid> {
    let grid = scope.take(slot).into_grid(at)?;
    if grid.kind.is_form() || !matches!(role, Role::Untitled | Role::Basis | Role::Doubtful) {
        return Err(not_vectors(at));
    }
    if grid.note == Some(Note::Triangle) {
        return Err(Fault::at(at, "a vector has blank entries: write each 0"));
    }
    if origin == Origin::Table {
        without_size_line(grid.rows, at).map(Grid::bare)
    } else {
        Ok(grid)
    }
}

fn not_vectors(at: &str) -> Fault {
    Fault::at(at, "expected vectors, one a row, but this gives a form")
}

fn is_size(line: &[Number], count: usize, length: usize) -> bool {
    line.iter().map(Number::to_count).eq([Some(count), Some(length)])
}

/// In the plane, a line that gives the size of the rest could be a vector too.
fn without_size_line(mut rows: Rows, at: &str) -> Read<Rows> {
    let [first, rest @ ..] = &rows[..] else { return Ok(rows) };
    let length = rest.first().map_or(0, Vec::len);
    let is_square = length > 1 && shape::announced(first, rest.len() * length).is_some();
    let has_size = is_size(first, rest.len(), length) || (is_square && first.len() == 1);
    match (has_size, first.len() == length) {
        (true, false) => drop(rows.remove(0)),
        (true, true) if rest.len() > 1 => {
            let vector = "a vector: put each row in brackets";
            return Err(Fault::two_readings(at, "the size of the matrix", vector));
        }
        _ => {}
    }
    Ok(rows)
}

/// Refuses a title by which the vectors may not be the rows.
pub(super) fn check_title(title: &str) -> Read<()> {
    let words = Words::of(title);
    match words.find("col cols column columns columnwise transpose transposed") {
        Some(at) => {
            Err(Fault::naming(words.slices[at], "is not understood: give one vector a row"))
        }
        None => Ok(()),
    }
}
