//! The constructors of matrices.

use super::arguments::Arguments;
use super::value::Row;
use super::{Value, operators};
use crate::limits;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::language::*;
use crate::text::matrix::layout::Layout;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape::{self, cut};
use crate::text::typography::is_among;

const WRONG_SIZE: &str = "the stated size does not match the entries";

/// `matrix(ring, height, width, entries)`, of which only the entries are needed.
pub(super) fn matrix(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let (name, has_ring) = (arguments.name, arguments.ring());
    let (height, width) = (arguments.size(1)?, arguments.size(1)?);
    let entries = arguments.value()?;
    arguments.ring();
    let grid = match (height, width, entries) {
        // Sage puts a lone number on the diagonal, and Maple everywhere.
        (Some(height), Some(width), Value::Number(entry))
            if name == "matrix" && height == width && !arguments.is_numpy =>
        {
            budget.allocate(0, entry.words().saturating_mul(height as u64))?;
            Grid::diagonal(vec![entry; height], budget)?
        }
        (None, _, Value::Number(entry)) if name == "Mat" => Grid::diagonal(vec![entry], budget)?,
        (_, _, Value::Number(_)) => return Err(arguments.misfit()),
        (Some(height), Some(width), entries) => sized(height, width, entries, name, budget)?,
        (Some(side), None, Value::Row(row)) => {
            let other = row.numbers.len() / side;
            let is_magma = arguments.languages & MAGMA != 0;
            if is_magma && other != side && (!has_ring || arguments.languages != MAGMA) {
                let first = "a number of rows, as in Sage";
                return Err(Fault::two_readings(name, first, "of columns, as in Magma"));
            }
            let (height, width) = if is_magma { (other, side) } else { (side, other) };
            sized(height, width, Value::Row(row), name, budget)?
        }
        (Some(side), None, Value::Matrix(grid)) if grid.rows.len() != side => {
            return Err(Fault::at(name, WRONG_SIZE));
        }
        (Some(side), None, entries @ Value::Entries(_)) => {
            sized(side, side, entries, name, budget)?
        }
        (None, _, Value::Row(row)) if row.lines.len() < 2 && row.numbers.len() > 1 => {
            if !is_among(name, "matrix Mat") {
                return Err(Fault::two_readings(name, "one row", "one column"));
            }
            Grid::matrix(vec![row.numbers])
        }
        // Of a list of lists, GP makes no matrix of numbers.
        (None, _, Value::Matrix(grid)) if name == "Mat" && grid.kind == GridKind::Bare => {
            return Err(arguments.misfit());
        }
        (_, _, entries) => of_rows(entries, name)?,
    };
    Ok(Value::Matrix(grid))
}

/// Maple pads short rows with zeros, so a triangle in a constructor is not a symmetric matrix.
fn of_rows(entries: Value, at: &str) -> Read<Grid> {
    match entries.into_grid(at)? {
        grid if grid.kind.is_form() && grid.kind != GridKind::Hessian => {
            Err(Fault::two_readings(at, "the basis of a lattice", "its Gram matrix"))
        }
        grid => Ok(grid.of_kind(GridKind::Matrix)),
    }
}

/// The matrix of a stated size, from rows, a flat list, or sparse entries.
pub(super) fn sized(
    height: usize,
    width: usize,
    entries: Value,
    at: &str,
    budget: &mut Allowance,
) -> Read<Grid> {
    let wrong_size = || Fault::at(at, WRONG_SIZE);
    let grid = match entries {
        Value::Row(row) if row.numbers.len() == height * width && height > 0 && width > 0 => {
            Grid::bare(cut(row.numbers, vec![width; height]))
        }
        Value::Entries(entries) => {
            let mut grid = Grid::zero(height, width, budget)?;
            for (i, j, entry) in entries {
                let place = grid.rows.get_mut(i).and_then(|row| row.get_mut(j));
                *place.ok_or_else(wrong_size)? = entry;
            }
            grid
        }
        other => of_rows(other, at)?,
    };
    (grid.size(at)? == (height, width))
        .then(|| grid.of_kind(GridKind::Matrix))
        .ok_or_else(wrong_size)
}

pub(super) fn array(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    let value = match arguments.value()? {
        Value::Row(row) if row.lines.len() < 2 => {
            Value::Row(Box::new(Row { is_array: true, ..*row }))
        }
        other => Value::Matrix(of_rows(other, arguments.name)?.of_kind(GridKind::Array)),
    };
    arguments.ring();
    Ok(value)
}

/// `vector(ring, entries)`, of which only the entries are needed.
pub(super) fn vector(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    arguments.ring();
    let numbers = arguments.numbers()?;
    Ok(Value::Row(Box::new(Row { numbers, lines: Vec::new(), is_array: true })))
}

pub(super) fn reshape(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let entries = arguments.numbers()?;
    let sides = arguments.values.drain(..).flat_map(|value| match value {
        Value::Number(side) => vec![side.to_count()],
        Value::Row(sides) => sides.numbers.iter().map(Number::to_count).collect(),
        _ => vec![None],
    });
    // Julia and Matlab fill columns, and NumPy rows. They agree on symmetric matrices only.
    let side = match sides.collect::<Vec<_>>()[..] {
        [Some(height), Some(width)] if height == width && height <= limits::RANK => height,
        _ => return Err(arguments.misfit()),
    };
    let grid = sized(side, side, Value::row(entries), arguments.name, budget)?;
    if grid.clone().transposed(arguments.name, budget)?.rows != grid.rows {
        return Err(Fault::two_readings(arguments.name, "filled by rows", "by columns"));
    }
    Ok(Value::Matrix(grid.of_kind(GridKind::Array)))
}

/// Julia's `Symmetric`, where it changes nothing.
pub(super) fn checked(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    shape::symmetric(arguments.grid()?, arguments.name).map(Value::Matrix)
}

/// Magma's, from the lower triangle by rows.
pub(super) fn symmetric(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.ring();
    let stated = arguments.size(1)?;
    let entries = arguments.numbers()?;
    let side = stated.unwrap_or((2 * entries.len()).isqrt());
    Layout::Lower.of_list(entries, side, arguments.name, budget).map(Value::Matrix)
}

pub(super) fn diagonal(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let name = arguments.name;
    arguments.ring();
    let is_list = |value: &Value| matches!(value, Value::Row(_));
    let stated = match arguments.values.back().is_some_and(is_list) && name != "diag" {
        true => arguments.size(1)?,
        false => None,
    };
    let grid = match arguments.values.make_contiguous() {
        [Value::Row(_)] => Grid::diagonal(arguments.numbers()?, budget)?,
        // GP keeps the blocks as entries, until `matconcat` joins them.
        [Value::List(_)] if name == "matdiagonal" => {
            return blocks(arguments, budget).map(|sum| Value::List(vec![sum]));
        }
        [Value::List(_)] if !arguments.is_numpy => return blocks(arguments, budget),
        // Alone, a matrix asks for its diagonal, and a number for an identity matrix.
        [_] | [] => return Err(arguments.misfit()),
        // Beside a list, a number says which diagonal it fills.
        values if values.iter().any(is_list) => return Err(arguments.misfit()),
        _ if arguments.is_numpy => return Err(arguments.misfit()),
        values if name == "diag" || values.iter().all(Value::is_data) => {
            return blocks(arguments, budget);
        }
        _ => return Err(arguments.misfit()),
    };
    match stated {
        Some(side) if side != grid.rows.len() => Err(Fault::at(name, WRONG_SIZE)),
        _ => Ok(Value::Matrix(grid)),
    }
}

pub(super) fn blocks(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let values = match arguments.values.make_contiguous() {
        [Value::List(values)] => std::mem::take(values),
        [] | [Value::Row(_)] => return Err(arguments.misfit()),
        _ => arguments.values.drain(..).collect(),
    };
    arguments.values.clear();
    // Here a flat list is a block of one row.
    let block = |value: Value| match value.into_grid(arguments.name)? {
        grid if grid.kind == GridKind::Named => Err(arguments.misfit()),
        grid => Ok(Value::Matrix(grid.into_matrix())),
    };
    let values = values.into_iter().map(block).collect::<Read<_>>()?;
    operators::orthogonal_sum(values, arguments.name, budget).map(Value::Matrix)
}

pub(super) fn identity(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.ring();
    let side = arguments.size(0)?.ok_or_else(|| arguments.misfit())?;
    Grid::diagonal(vec![1.into(); side], budget).map(Value::Matrix)
}

/// Sage takes the first row and SciPy the first column, so the two must be the same.
pub(super) fn circulant(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let first = arguments.numbers()?;
    let side = first.len();
    if (1..side).any(|k| first[k] != first[side - k]) {
        let row = "the first row of a circulant that is not symmetric";
        return Err(Fault::two_readings(arguments.name, row, "its first column"));
    }
    let mut grid = Grid::zero(side, side, budget)?;
    budget.allocate(0, first.iter().map(Number::words).sum::<u64>() * side as u64)?;
    for (i, row) in grid.rows.iter_mut().enumerate() {
        row.clone_from_slice(&first);
        row.rotate_right(i);
    }
    Ok(Value::Matrix(grid))
}

pub(super) fn space(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    let height = if arguments.ring() { arguments.size(0)? } else { None };
    let height = height.ok_or_else(|| arguments.misfit())?;
    let width = arguments.size(0)?.unwrap_or(height);
    Ok(Value::Space { is_integral: arguments.is_integral, height, width })
}
