//! The matrices and fractions of LaTeX.

use std::mem::take;

use super::{Parser, TokenKind, Value};
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::{Grid, Rows};
use crate::text::matrix::number::Number;
use crate::text::typography::is_among;

/// `vmatrix` is not one of them: it is a determinant.
const MATRICES: &str = "matrix pmatrix bmatrix Bmatrix smallmatrix psmallmatrix bsmallmatrix \
                        pNiceMatrix bNiceMatrix array tabular";

impl Parser<'_, '_> {
    pub(super) fn environment(&mut self) -> Read<Value> {
        let name = self.take().text;
        if !is_among(name.trim_end_matches('*'), MATRICES) {
            return Err(Fault::naming(name, "is not an environment for a matrix"));
        }
        let rows = self.nested(false, |parser| parser.cells(name))?;
        if self.take().text != name {
            return Err(Fault::naming(name, "is not closed"));
        }
        limits::check_rank(rows.len())?;
        Ok(Value::Matrix(Grid::matrix(rows)))
    }

    fn cells(&mut self, name: &str) -> Read<Rows> {
        let (mut rows, mut row) = (Vec::new(), Vec::new());
        loop {
            let token = self.token();
            match token.sort {
                TokenKind::End => return Err(Fault::naming(name, "is not closed")),
                TokenKind::Close if row.is_empty() => return Ok(rows),
                TokenKind::Mark('&' | '⏎') | TokenKind::Close => {
                    return Err(Fault::two_readings(token.text, "a 0", "an entry left out"));
                }
                _ => row.push(self.cell()?),
            }
            self.scope.budget.allocate(1, 3)?;
            limits::check_rank(row.len().max(rows.len() + 1))?;
            match self.token().sort {
                TokenKind::Mark('&') => self.lexer.advance(),
                TokenKind::Mark('⏎') => {
                    // A row may end with its spacing, as in `\\[2pt]`.
                    let rest = self.lexer.rest;
                    let spaced = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
                    let spaced = spaced.filter(|(length, _)| {
                        let unit = length
                            .trim_start_matches(|c: char| c.is_ascii_digit() || "-.".contains(c));
                        is_among(unit, "pt mm cm em ex")
                    });
                    self.lexer.resume(spaced.map_or(rest, |(_, after)| after));
                    rows.push(take(&mut row));
                }
                TokenKind::Close | TokenKind::End => rows.push(take(&mut row)),
                _ => return Err(self.unexpected()),
            }
        }
    }

    fn cell(&mut self) -> Read<Number> {
        let at = self.token().text;
        self.expression()?.into_number(at)
    }

    pub(super) fn fraction(&mut self) -> Read<Value> {
        let at = self.take().text;
        let (numerator, denominator) = (self.argument()?, self.argument()?);
        self.apply('/', numerator, denominator, at)
    }

    /// A group in braces, or as in `\frac12`, one digit.
    fn argument(&mut self) -> Read<Value> {
        let here = self.lexer.here;
        match here.as_bytes() {
            [b'{', ..] => self.list(),
            [digit @ b'0'..=b'9', ..] => {
                self.lexer.resume(&here[1..]);
                Ok(Value::Number(i64::from(digit - b'0').into()))
            }
            _ => Err(self.unexpected()),
        }
    }
}
