//! From rows as they were laid out to a square: size lines, triangles and flat lists.

use std::mem::take;

use super::grid::{Grid, GridKind, Rows};
use super::number::Number;
use crate::error::GenError;
use crate::gram::GramMatrix;
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::note::Note;

/// The n for which a triangle has `count` entries.
pub(super) fn triangle_side(count: usize) -> Option<usize> {
    let side = (2 * count).isqrt();
    (side * (side + 1) / 2 == count).then_some(side)
}

pub(super) fn square_side(count: usize) -> Option<usize> {
    Some(count.isqrt()).filter(|side| side * side == count)
}

/// Cuts entries into rows of the given lengths.
pub(super) fn cut(
    entries: impl IntoIterator<Item = Number>,
    lengths: impl IntoIterator<Item = usize>,
) -> Rows {
    let mut entries = entries.into_iter();
    let row = |length| {
        let mut row = Vec::with_capacity(length);
        row.extend(entries.by_ref().take(length));
        row
    };
    lengths.into_iter().map(row).collect()
}

pub(super) fn is_lower_triangle(rows: &Rows) -> bool {
    rows.iter().map(Vec::len).eq(1..=rows.len())
}

pub(super) fn is_upper_triangle(rows: &Rows) -> bool {
    rows.iter().map(Vec::len).eq((1..=rows.len()).rev())
}

/// Fills in the mirror image of a lower or an upper triangle.
pub(super) fn mirrored(triangle: &Rows) -> Read<Grid> {
    limits::check_rank(triangle.len())?;
    let is_lower = triangle.first().is_some_and(|row| row.len() == 1);
    let entry = |i: usize, j: usize| match is_lower {
        true => triangle[i.max(j)][i.min(j)].clone(),
        false => triangle[i.min(j)][i.abs_diff(j)].clone(),
    };
    let row = |i| (0..triangle.len()).map(|j| entry(i, j)).collect();
    let note = (triangle.len() > 1).then_some(Note::Triangle);
    Ok(Grid::bare((0..triangle.len()).map(row).collect()).noted(note))
}

/// The row lengths that a line `n`, `n m` or `n 0` announces, if `count` entries fill them. The
/// last is the catalogue's sign for a lower triangle.
pub(super) fn announced(size_line: &[Number], count: usize) -> Option<Vec<usize>> {
    let size = |number: &Number| number.to_count().filter(|&size| size <= limits::RANK);
    let (height, width) = match size_line {
        [side] => (size(side)?, size(side)?),
        [height, width] => (size(height)?, size(width)?),
        _ => return None,
    };
    let lengths: Vec<_> = (1..=height).map(|i| if width == 0 { i } else { width }).collect();
    (count > 0 && lengths.iter().sum::<usize>() == count).then_some(lengths)
}

/// Drops the first line of a plain table if it gives the size of the rest, however that is wrapped.
pub(super) fn without_size_line(mut rows: Rows) -> Rows {
    let is_square = rows.iter().all(|row| row.len() == rows.len());
    if is_square || is_lower_triangle(&rows) || rows[0].len() > 2 {
        return rows;
    }
    let first = rows.remove(0);
    let is_side = |number: &Number| number.to_count() == Some(rows.len());
    if first.iter().all(is_side) && rows.len() > 1 && is_triangle(&rows) {
        return rows;
    }
    let count = rows.iter().map(Vec::len).sum();
    // Above one entry, `1 0` and `1` are more likely rows of a matrix that was cut short.
    let is_likely = count > 1 || (first.len() == 2 && first.iter().all(is_side));
    match announced(&first, count).filter(|_| is_likely) {
        Some(lengths) => cut(rows.into_iter().flatten(), lengths),
        None => std::iter::once(first).chain(rows).collect(),
    }
}

/// Two rows of lengths 2 and 1 are more likely a matrix that lacks its last entry.
fn is_triangle(rows: &Rows) -> bool {
    is_lower_triangle(rows) || (rows.len() > 2 && is_upper_triangle(rows))
}

/// The square matrix that bare numbers stand for. Other kinds must be square as they are.
pub(super) fn square(mut grid: Grid, at: &str) -> Read<Grid> {
    if let (GridKind::Bare, [flat]) = (grid.kind, &mut grid.rows[..]) {
        grid.note = (flat.len() > 1).then_some(Note::FlatList);
        grid.rows = folded(take(flat), at)?;
    } else if grid.kind == GridKind::Bare && is_triangle(&grid.rows) {
        grid = mirrored(&grid.rows)?;
    }
    let size = grid.rows.len();
    limits::check_rank(size)?;
    if let Some(i) = grid.rows.iter().position(|row| row.len() != size) {
        let length = grid.rows[i].len();
        limits::check_rank(length.max(1))?;
        return Err(GenError::NotSquare { rows: size, row: i + 1, length }.into());
    }
    Ok(grid)
}

fn folded(flat: Vec<Number>, at: &str) -> Read<Rows> {
    let count = flat.len();
    let is_symmetric = |n: usize| (0..count).all(|k| flat[k] == flat[k % n * n + k / n]);
    match (square_side(count), triangle_side(count)) {
        (Some(side), None) => Ok(cut(flat, vec![side; side])),
        (Some(side), _) if is_symmetric(side) => Ok(cut(flat, vec![side; side])),
        (_, Some(side)) => {
            let cause = format!(
                "this is ambiguous: it may be the lower triangle of a matrix of rank {side}, or its \
                 upper triangle, or coefficients: --layout says which"
            );
            Err(Fault::at(at, cause))
        }
        (None, None) => Err(GenError::NotSquare { rows: 1, row: 1, length: count }.into()),
    }
}

pub(super) fn symmetric(grid: Grid, at: &str) -> Read<Grid> {
    let grid = square(grid, at)?;
    check_symmetric(&grid.rows).map(|()| grid)
}

pub(super) fn check_symmetric(rows: &Rows) -> Read<()> {
    for i in 0..rows.len() {
        if let Some(j) = (i + 1..rows.len()).find(|&j| rows[i][j] != rows[j][i]) {
            return Err(GenError::NotSymmetric { row: i + 1, column: j + 1 }.into());
        }
    }
    Ok(())
}

/// The Gram matrix with these entries, which form a square.
pub(super) fn integral(mut rows: Rows) -> Read<GramMatrix> {
    let is_fraction = |entry: &Number| matches!(entry, Number::Fraction(_));
    for (i, row) in rows.iter().enumerate() {
        if let Some(j) = row.iter().position(is_fraction) {
            let mut fractions = rows.iter().flatten().filter(|entry| is_fraction(entry));
            let half = fractions.all(|entry| *entry.rational().denom() == 2);
            return Err(GenError::FractionalEntry { row: i + 1, column: j + 1, half }.into());
        }
    }
    check_symmetric(&rows)?;
    Ok(GramMatrix::from_fn(rows.len(), |i, j| {
        let entry = take(&mut rows[i][j]);
        if i == j {
            // The row is spent, and the triangle can use its memory.
            rows[i] = Vec::new();
        }
        if let Number::Whole(whole) = entry { whole } else { rug::Integer::new() }
    }))
}
