//! What the operators mean, for which types, and in which languages.

use rug::Rational;
use rug::ops::Pow;

use super::value::Row;
use super::{Parser, Polynomial, Value};
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::Sought;
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::language::*;
use crate::text::matrix::number::{Number, ZERO_DENOMINATOR};
use crate::text::matrix::shape;

impl<'a> Parser<'a, '_> {
    /// Applies one of `+ - * / ⫽ ^`, or `@` for the product of matrices. It is spelled as `at`.
    pub(super) fn apply(&mut self, operator: char, a: Value, b: Value, at: &'a str) -> Read<Value> {
        self.operations += usize::from(!matches!(operator, '/' | '⫽'));
        self.scope.evidence.machine.has_quotients |= at == "/";
        let seeks_vectors = self.scope.sought == Sought::Vectors;
        let value = match (a, b) {
            (Value::Number(a), Value::Number(b)) => {
                Value::Number(self.on_numbers(operator, a, &b, at)?)
            }
            (a @ Value::Polynomial(_), b) | (a, b @ Value::Polynomial(_)) => {
                return self.on_polynomials(operator, a, b, at);
            }
            (Value::Row(row), Value::Number(divisor)) if seeks_vectors && operator == '/' => {
                self.scaled_vector(*row, &reciprocal(&divisor, at)?)?
            }
            // A list is repeated only a whole number of times.
            (Value::Row(row), Value::Number(factor)) | (Value::Number(factor), Value::Row(row))
                if seeks_vectors && operator == '*' && (row.is_array || !factor.is_whole()) =>
            {
                self.scaled_vector(*row, &factor)?
            }
            (a, b) => Value::Matrix(self.on_matrices(operator, a, b, at)?),
        };
        self.scope.evidence.machine.watch(&value);
        Ok(value)
    }

    fn on_numbers(&mut self, operator: char, a: Number, b: &Number, at: &'a str) -> Read<Number> {
        let (budget, is_word) = (&mut self.scope.budget, a.words().max(b.words()) <= 1);
        budget.compute((1 + a.words()).saturating_mul(1 + b.words()))?;
        let result = match operator {
            '+' | '-' => {
                let mut sum = a;
                sum.add_product(b, &(if operator == '+' { 1 } else { -1 }).into());
                sum
            }
            '*' => a.times(b),
            '/' | '⫽' => a.times(&reciprocal(b, at)?),
            '^' => power(a, b, at, budget)?,
            _ => return Err(Fault::naming(at, "is not understood between numbers")),
        };
        let (evidence, (numerator, denominator)) = (&mut self.scope.evidence, result.parts());
        match at {
            "^" => evidence.doubt(PYTHON, at, ["a power: write **", "Python's exclusive or"]),
            "//" if *denominator != 1 && self.scope.sought == Sought::Form => {
                evidence.doubt(PYTHON_OR_SAGE, at, ["Julia's fraction: write /", "rounded down"]);
            }
            _ => evidence.machine.has_quotients |= operator == '^' && *denominator != 1,
        }
        if is_word && numerator.to_i64().is_none() && !evidence.machine.has_big_integers {
            let overflow = |_| Fault::naming(at, "overflows a machine word in this language");
            self.narrow(!(JULIA | MATLAB | RUST), at).map_err(overflow)?;
        }
        match at {
            "**" => self.narrow(PYTHON_OR_SAGE | MAPLE, at)?,
            "//" => self.narrow(PYTHON_OR_SAGE | JULIA, at)?,
            _ => {}
        }
        Ok(result)
    }

    fn on_polynomials(&mut self, operator: char, a: Value, b: Value, at: &str) -> Read<Value> {
        let undefined = [&a, &b].into_iter().find_map(Value::undefined);
        let polynomial = |value| match value {
            Value::Number(number) => Ok(Polynomial::constant(number)),
            Value::Polynomial(polynomial) => Ok(*polynomial),
            _ if operator == '⫽' => Err(misfit(at)),
            _ => Err(undefined.clone().unwrap_or_else(|| misfit(at))),
        };
        let (a, budget) = (polynomial(a)?, &mut self.scope.budget);
        Ok(Value::Polynomial(Box::new(match (operator, b) {
            ('+', b) => a.plus(polynomial(b)?, &1.into()),
            ('-', b) => a.plus(polynomial(b)?, &(-1).into()),
            ('*', b) => a.times(&polynomial(b)?, at, budget)?,
            ('/', Value::Number(b)) => {
                a.times(&Polynomial::constant(reciprocal(&b, at)?), at, budget)?
            }
            ('^', Value::Number(b)) => match b.to_count() {
                Some(1) => a,
                Some(2) => a.times(&a, at, budget)?,
                Some(3..) => a.times(&a, at, budget)?.times(&a, at, budget)?,
                _ if *b.rational() < 0 => return Err(Fault::inverse(at)),
                _ => return Err(misfit(at)),
            },
            _ => return Err(undefined.unwrap_or_else(|| misfit(at))),
        })))
    }

    fn scaled_vector(&mut self, mut row: Row, factor: &Number) -> Read<Value> {
        let vector = Grid::bare(vec![row.numbers]).scaled(factor, &mut self.scope.budget)?;
        row.numbers = vector.into_entries();
        Ok(Value::Row(Box::new(row)))
    }

    /// In `(1, 0), (1, 1)/2` the division may be of the last vector alone.
    fn check_acts_on_all_rows(&self, at: &str) -> Read<()> {
        if self.scope.has_loose_rows && self.scope.sought == Sought::Vectors {
            let all = "on all: put brackets around the list";
            return Err(Fault::two_readings(at, "an operation on one vector", all));
        }
        Ok(())
    }

    fn on_matrices(&mut self, operator: char, a: Value, b: Value, at: &'a str) -> Read<Grid> {
        self.check_acts_on_all_rows(at)?;
        let is_list =
            |value: &Value| !matches!(value, Value::Matrix(x) if x.kind != GridKind::Bare);
        if is_list(&a) && is_list(&b) && at.starts_with(|c: char| !c.is_alphabetic()) {
            self.doubt_list(at);
        }
        let budget = &mut self.scope.budget;
        let (a, b) = match (operator, a, b) {
            ('*', Value::Row(row), Value::Number(_)) | ('*', Value::Number(_), Value::Row(row))
                if row.lines.len() < 2 =>
            {
                return Err(Fault::two_readings(at, "a list repeated", "its entries multiplied"));
            }
            ('*', Value::Number(factor), matrix) | ('*', matrix, Value::Number(factor)) => {
                return matrix.into_operand(at)?.scaled(&factor, budget);
            }
            ('/', matrix, Value::Number(divisor)) => {
                return matrix.into_operand(at)?.scaled(&reciprocal(&divisor, at)?, budget);
            }
            ('^', _, Value::Number(power)) if *power.rational() < 0 => {
                return Err(Fault::inverse(at));
            }
            ('/', _, _) => return Err(Fault::inverse(at)),
            ('^' | '⫽', _, _) | (_, Value::Number(_), _) | (_, _, Value::Number(_)) => {
                return Err(misfit(at));
            }
            ('+', a, b) if is_list(&a) && is_list(&b) && self.lexer.languages & WRITTEN != 0 => {
                let sum = "an orthogonal sum: write ⊕";
                return Err(Fault::two_readings(at, "a sum of entries", sum));
            }
            (_, a, b) => (a.into_operand(at)?, b.into_operand(at)?),
        };
        let is_array = a.kind == GridKind::Array || b.kind == GridKind::Array;
        let result = match operator {
            '+' => a.plus(&b, at, budget)?,
            '-' => a.plus(&b.scaled(&Number::from(-1), budget)?, at, budget)?,
            '*' if is_array => {
                let product = "of matrices: write @";
                return Err(Fault::two_readings(at, "a product of entries", product));
            }
            _ => a.times(&b, at, budget)?,
        };
        Ok(result.of_kind(if is_array { GridKind::Array } else { GridKind::Matrix }))
    }

    fn doubt_list(&mut self, at: &'a str) {
        let readings = ["arithmetic on a matrix", "on Python's lists, which repeats or joins them"];
        self.scope.evidence.doubt(PYTHON_OR_SAGE, at, readings);
    }

    pub(super) fn negated(&mut self, value: Value, at: &'a str) -> Read<Value> {
        if matches!(value, Value::Matrix(_)) {
            self.check_acts_on_all_rows(at)?;
        }
        match value {
            Value::Number(number) => Ok(Value::Number(number.negated())),
            Value::Row(mut row) => {
                self.doubt_list(at);
                row.numbers = row.numbers.into_iter().map(Number::negated).collect();
                Ok(Value::Row(row))
            }
            // A sign is all that a summand of a named sum may have before it.
            _ => {
                let operations = self.operations;
                let negative = self.apply('*', Value::Number((-1).into()), value, at);
                self.operations = operations;
                negative
            }
        }
    }
}

pub(super) fn orthogonal_sum(values: Vec<Value>, at: &str, budget: &mut Allowance) -> Read<Grid> {
    let block = |value: Value| match value.into_grid(at)? {
        grid if grid.kind == GridKind::Bare => shape::square(grid, at),
        grid => Ok(grid),
    };
    Grid::block_diagonal(values.into_iter().map(block).collect::<Read<_>>()?, at, budget)
}

fn misfit(operator: &str) -> Fault {
    Fault::naming(operator, "is not understood with these operands")
}

fn reciprocal(number: &Number, at: &str) -> Read<Number> {
    number.reciprocal().ok_or_else(|| Fault::at(at, ZERO_DENOMINATOR))
}

fn power(base: Number, exponent: &Number, at: &str, budget: &mut Allowance) -> Read<Number> {
    let exponent = if let Number::Whole(whole) = exponent { whole.to_i32() } else { None };
    let exponent = exponent.ok_or_else(|| Fault::at(at, "expected a small whole exponent"))?;
    let base = if exponent < 0 { reciprocal(&base, at)? } else { base };
    let words = base.words().saturating_mul(exponent.unsigned_abs().into());
    budget.compute(words.saturating_mul(words) / 4)?;
    budget.allocate(1, words)?;
    Ok(Rational::from((&*base.rational()).pow(exponent.unsigned_abs())).into())
}
