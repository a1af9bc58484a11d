//! What the operators mean, where all systems agree.

use rug::Rational;
use rug::ops::Pow;

use super::Value;
use crate::text::fault::{Budget, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::number::{Number, ZERO_DENOMINATOR};
use crate::text::matrix::shape;

/// Applies one of `+ - * / ⫽ ^`, or `@` for the product of matrices.
pub(super) fn binary(
    operator: char,
    left: Value,
    right: Value,
    at: &str,
    budget: &mut Budget,
) -> Read<Value> {
    let grid = match (operator, left, right) {
        (_, Value::Number(a), Value::Number(b)) => {
            return on_numbers(operator, a, &b, at, budget).map(Value::Number);
        }
        ('*', Value::Row(row), Value::Number(_)) | ('*', Value::Number(_), Value::Row(row))
            if row.lines.len() < 2 =>
        {
            return Err(Fault::two_readings(at, "a list repeated", "its entries multiplied"));
        }
        ('*', Value::Number(factor), matrix) | ('*', matrix, Value::Number(factor)) => {
            plain(matrix, at)?.scaled(&factor, budget)?
        }
        ('/', matrix, Value::Number(divisor)) => {
            plain(matrix, at)?.scaled(&reciprocal(&divisor, at)?, budget)?
        }
        ('^', _, Value::Number(power)) if *power.rational() < 0 => return Err(Fault::inverse(at)),
        ('/', _, _) => return Err(Fault::inverse(at)),
        ('^' | '⫽', _, _) | (_, Value::Number(_), _) | (_, _, Value::Number(_)) => {
            return Err(Fault::naming(at, "is not understood with a matrix here"));
        }
        (_, left, right) => on_matrices(operator, plain(left, at)?, plain(right, at)?, at, budget)?,
    };
    Ok(Value::Matrix(grid))
}

pub(super) fn negated(value: Value, at: &str, budget: &mut Budget) -> Read<Value> {
    match value {
        Value::Number(number) => Ok(Value::Number(number.negated())),
        Value::Row(mut row) => {
            row.numbers = row.numbers.into_iter().map(Number::negated).collect();
            Ok(Value::Row(row))
        }
        Value::Matrix(grid) if grid.kind == GridKind::Named => {
            grid.scaled(&Number::from(-1), budget).map(Value::Matrix)
        }
        matrix => plain(matrix, at)?.scaled(&Number::from(-1), budget).map(Value::Matrix),
    }
}

pub(super) fn transposed(value: Value, at: &str, budget: &mut Budget) -> Read<Value> {
    Ok(Value::Matrix(settled(plain(value, at)?).transposed(at, budget)?))
}

pub(super) fn orthogonal_sum(values: Vec<Value>, at: &str, budget: &mut Budget) -> Read<Grid> {
    let block = |value: Value| match value.into_grid(at)? {
        grid if grid.kind == GridKind::Bare => shape::square(grid, at),
        grid => Ok(grid),
    };
    Grid::block_diagonal(values.into_iter().map(block).collect::<Read<_>>()?, at, budget)
}

/// A matrix that is not a lattice: systems differ on what 2·L and L + M are.
fn plain(value: Value, at: &str) -> Read<Grid> {
    match value.into_grid(at)? {
        grid if grid.kind.is_form() => {
            Err(Fault::naming(at, "is understood for matrices, but not for lattices or forms"))
        }
        grid => Ok(grid),
    }
}

/// After arithmetic, a single row is no longer a flat list.
fn settled(grid: Grid) -> Grid {
    if grid.kind == GridKind::Bare { grid.of_kind(GridKind::Matrix) } else { grid }
}

fn on_matrices(operator: char, a: Grid, b: Grid, at: &str, budget: &mut Budget) -> Read<Grid> {
    let is_array = a.kind == GridKind::Array || b.kind == GridKind::Array;
    let result = match operator {
        '+' if a.kind == GridKind::Bare && b.kind == GridKind::Bare => {
            return Err(Fault::two_readings(at, "a sum of entries", "an orthogonal sum: write ⊕"));
        }
        '+' => a.plus(&b, at, budget)?,
        '-' => a.plus(&b.scaled(&Number::from(-1), budget)?, at, budget)?,
        '*' if is_array => {
            return Err(Fault::two_readings(at, "a product of entries", "of matrices: write @"));
        }
        _ => a.times(&b, at, budget)?,
    };
    Ok(if is_array { result.of_kind(GridKind::Array) } else { settled(result) })
}

fn reciprocal(number: &Number, at: &str) -> Read<Number> {
    number.reciprocal().ok_or_else(|| Fault::at(at, ZERO_DENOMINATOR))
}

fn on_numbers(
    operator: char,
    mut a: Number,
    b: &Number,
    at: &str,
    budget: &mut Budget,
) -> Read<Number> {
    budget.compute((1 + a.words()).saturating_mul(1 + b.words()))?;
    match operator {
        '+' => a.add_product(b, &1.into()),
        '-' => a.add_product(b, &(-1).into()),
        '*' => a = a.times(b),
        '/' | '⫽' => a = a.times(&reciprocal(b, at)?),
        '^' => a = power(a, b, at, budget)?,
        _ => return Err(Fault::naming(at, "is not understood between numbers")),
    }
    Ok(a)
}

fn power(base: Number, exponent: &Number, at: &str, budget: &mut Budget) -> Read<Number> {
    let exponent = if let Number::Whole(whole) = exponent { whole.to_i32() } else { None };
    let exponent = exponent.ok_or_else(|| Fault::at(at, "expected a small whole exponent"))?;
    let base = if exponent < 0 { reciprocal(&base, at)? } else { base };
    let words = base.words().saturating_mul(exponent.unsigned_abs().into());
    budget.compute(words.saturating_mul(words) / 4)?;
    budget.allocate(1, words)?;
    Ok(Rational::from((&*base.rational()).pow(exponent.unsigned_abs())).into())
}
