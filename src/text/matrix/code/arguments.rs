//! The arguments of a call.

use std::collections::VecDeque;

use super::{Parser, TokenKind, Value};
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::language::*;
use crate::text::matrix::number::Number;
use crate::text::typography::is_among;

/// Options that leave the entries as they are, if they have one of the values below.
const INERT: &str = "datatype storage order sparse subdivide immutable copy check cached \
                     CheckPositive CheckIndependent lll_reduce readonly";
const INERT_VALUES: &str = "true false True False anything integer rectangular sparse \
                            Fortran_order C_order C F";
const INERT_SPELLINGS: &str =
    "shape=[] shape=symmetric shape=[symmetric] attributes=[] isbasis=true";
const INNER_PRODUCT: &str = "gram inner_product_matrix";

/// What a function has not yet taken of its arguments.
#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub(super) name: &'a str,
    pub(super) values: VecDeque<Value>,
    pub(super) inner_product: Option<Value>,
    pub(super) basis: Option<Value>,
    /// It was told not to reduce a basis.
    pub(super) keeps_basis: bool,
    /// It was given the ring of integers.
    pub(super) is_integral: bool,
    pub(super) is_numpy: bool,
    pub(super) languages: Languages,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(name: &'a str, values: impl IntoIterator<Item = Value>) -> Self {
        Self { name, values: values.into_iter().collect(), ..Self::default() }
    }

    pub(super) fn misfit(&self) -> Fault {
        Fault::naming(self.name, "is not understood with these arguments")
    }

    fn refuse<T>(&self, value: &Value) -> Read<T> {
        Err(value.undefined().unwrap_or_else(|| self.misfit()))
    }

    /// Takes a ring if one comes next.
    pub(super) fn ring(&mut self) -> bool {
        let Some(&Value::Ring { is_integral }) = self.values.front() else { return false };
        self.is_integral = is_integral;
        self.values.pop_front().is_some()
    }

    /// Takes a size if one comes next, and leaves at least `kept` arguments.
    pub(super) fn size(&mut self, kept: usize) -> Read<Option<usize>> {
        let Some(Value::Number(size)) = self.values.front().filter(|_| self.values.len() > kept)
        else {
            return Ok(None);
        };
        let size = size.to_count().ok_or_else(|| self.misfit())?;
        limits::check_rank(size)?;
        Ok(self.values.pop_front().map(|_| size))
    }

    pub(super) fn value(&mut self) -> Read<Value> {
        self.values.pop_front().ok_or_else(|| self.misfit())
    }

    pub(super) fn number(&mut self) -> Read<Number> {
        match self.value()? {
            Value::Number(number) => Ok(number),
            other => self.refuse(&other),
        }
    }

    pub(super) fn numbers(&mut self) -> Read<Vec<Number>> {
        match self.value()? {
            Value::Row(row) => Ok(row.numbers),
            other => self.refuse(&other),
        }
    }

    /// Takes a matrix or a lattice. A lone number is none: in such a place it is often a rank.
    pub(super) fn grid(&mut self) -> Read<Grid> {
        let value = self.value()?;
        if value.is_data() { value.into_grid(self.name) } else { self.refuse(&value) }
    }

    /// Takes rows of numbers that are no lattice.
    pub(super) fn matrix(&mut self) -> Read<Grid> {
        match self.value()? {
            Value::Matrix(grid) if !grid.kind.is_form() => Ok(grid),
            other => self.refuse(&other),
        }
    }

    pub(super) fn finish(self) -> Read<()> {
        let is_spent =
            self.values.is_empty() && self.inner_product.is_none() && self.basis.is_none();
        if is_spent { Ok(()) } else { Err(self.misfit()) }
    }
}

impl<'a> Parser<'a, '_> {
    /// Reads `(…)`, or Mathematica's `[…]`.
    pub(super) fn arguments(&mut self, name: &'a str) -> Read<Arguments<'a>> {
        let open = self.take();
        let close = if open.is_any("(") { ')' } else { ']' };
        let mut arguments = Arguments::new(name, []);
        self.nested(false, |parser| {
            // Julia sets options apart with a semicolon, and Magma with a colon.
            if parser.lexer.eat(';') {
                parser.narrow(JULIA, open.text)?;
            }
            while !parser.lexer.eat(close) {
                match parser.token().sort {
                    TokenKind::End => {
                        return Err(Fault::at(open.text, "this bracket is not closed"));
                    }
                    _ => parser.one_argument(&mut arguments)?,
                }
                limits::check_rank(arguments.values.len().max(1))?;
                match parser.token().sort {
                    TokenKind::Mark(',') => parser.lexer.advance(),
                    TokenKind::Mark(mark @ (';' | ':')) => {
                        let at = parser.take().text;
                        parser.narrow(if mark == ';' { JULIA } else { MAGMA }, at)?;
                    }
                    TokenKind::Mark(mark) if mark == close => {}
                    TokenKind::End => {}
                    _ => return Err(parser.unexpected()),
                }
            }
            Ok(arguments)
        })
    }

    fn one_argument(&mut self, arguments: &mut Arguments<'a>) -> Read<()> {
        let first = self.token();
        if first.is_any(":") && self.lexer.ahead().sort == TokenKind::Name {
            // A symbol of Julia, as in `root_lattice(:E, 8)`.
            self.narrow(JULIA, first.text).map(|()| self.lexer.advance())?;
            arguments.values.push_back(Value::Text(self.take().text.into()));
        } else if first.sort == TokenKind::Name && self.lexer.ahead().is_any("=") {
            let (option, sign) = (self.take().text, self.take().text);
            // GP would assign to the name, and pass the value.
            self.narrow(if sign == ":=" { MAGMA | GAP } else { !(GP | MAGMA) }, option)?;
            self.option(option, arguments)?;
        } else {
            arguments.values.push_back(self.expression()?);
        }
        Ok(())
    }

    fn option(&mut self, option: &str, arguments: &mut Arguments) -> Read<()> {
        let unknown = || Fault::naming(option, "is not an option that is understood like this");
        if is_among(option, INNER_PRODUCT) && arguments.inner_product.is_none() {
            arguments.inner_product = Some(self.expression()?);
        } else if option == "basis" && arguments.basis.is_none() {
            arguments.basis = Some(self.expression()?);
        } else if option == "dtype" {
            let ring = match self.expression()? {
                Value::Text(name) => self.ring(&name)?,
                other => Some(other),
            };
            let Some(Value::Ring { is_integral }) = ring else { return Err(unknown()) };
            arguments.is_integral = is_integral;
        } else {
            let mut value = String::new();
            while !self.token().is_any(",);")
                && self.token().sort != TokenKind::End
                && value.len() < 32
            {
                value += self.take().text;
            }
            arguments.keeps_basis |= option == "lll_reduce" && value == "False";
            let is_inert = is_among(option, INERT) && is_among(&value, INERT_VALUES);
            (is_inert || is_among(&format!("{option}={value}"), INERT_SPELLINGS))
                .then_some(())
                .ok_or_else(unknown)?;
        }
        Ok(())
    }
}
