//! The arguments of a call.

use std::collections::VecDeque;

use super::{Parser, TokenKind, Value};
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::number::Number;
use crate::text::typography::is_among;

/// Options that leave the entries as they are.
const INERT: &str = "dtype datatype storage order sparse subdivide immutable copy check cached \
                     CheckPositive CheckIndependent lll_reduce isbasis readonly attributes";
const INNER_PRODUCT: &str = "gram inner_product_matrix";

/// What a function has not yet taken of its arguments.
pub(super) struct Arguments<'a> {
    pub(super) name: &'a str,
    pub(super) values: VecDeque<Value>,
    pub(super) inner_product: Option<Value>,
    pub(super) basis: Option<Value>,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(name: &'a str, values: impl IntoIterator<Item = Value>) -> Self {
        Self { name, values: values.into_iter().collect(), inner_product: None, basis: None }
    }

    pub(super) fn misfit(&self) -> Fault {
        Fault::naming(self.name, "is not understood with these arguments")
    }

    /// Takes a ring if one comes next, and says whether it is Magma's.
    pub(super) fn ring(&mut self) -> Option<bool> {
        let &Value::Ring { is_magma } = self.values.front()? else { return None };
        self.values.pop_front().map(|_| is_magma)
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
        if let Value::Number(number) = self.value()? { Ok(number) } else { Err(self.misfit()) }
    }

    pub(super) fn numbers(&mut self) -> Read<Vec<Number>> {
        if let Value::Row(row) = self.value()? { Ok(row.numbers) } else { Err(self.misfit()) }
    }

    /// Takes a matrix. A lone number is none: in such a place it is often a rank.
    pub(super) fn grid(&mut self) -> Read<Grid> {
        let value = self.value()?;
        if value.is_data() { value.into_grid(self.name) } else { Err(self.misfit()) }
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
            parser.lexer.eat(';');
            while !parser.lexer.eat(close) {
                match parser.token().sort {
                    TokenKind::End => {
                        return Err(Fault::at(open.text, "this bracket is not closed"));
                    }
                    _ => parser.one_argument(&mut arguments)?,
                }
                limits::check_rank(arguments.values.len().max(1))?;
                match parser.token().sort {
                    TokenKind::Mark(',' | ';' | ':') => parser.lexer.advance(),
                    TokenKind::Mark(mark) if mark == close => {}
                    TokenKind::End => {}
                    _ => return Err(parser.unexpected()),
                }
            }
            Ok(arguments)
        })
    }

    fn one_argument(&mut self, arguments: &mut Arguments<'a>) -> Read<()> {
        if self.lexer.eat(':') {
            // A symbol of Julia, as in `root_lattice(:E, 8)`.
            arguments.values.push_back(Value::Text(self.take().text.into()));
            return Ok(());
        }
        if self.token().sort != TokenKind::Name || self.lexer.ahead().sort != TokenKind::Mark('=') {
            arguments.values.push_back(self.expression()?);
            return Ok(());
        }
        let option = self.take().text;
        self.lexer.advance();
        let is_free_shape = option == "shape"
            && ["[]", "symmetric", "[symmetric]"]
                .iter()
                .any(|shape| self.lexer.here.starts_with(shape));
        if is_among(option, INNER_PRODUCT) && arguments.inner_product.is_none() {
            arguments.inner_product = Some(self.expression()?);
        } else if option == "basis" && arguments.basis.is_none() {
            arguments.basis = Some(self.expression()?);
        } else if is_free_shape || (is_among(option, INERT) && !self.lexer.here.starts_with("bool"))
        {
            self.skip_value();
        } else {
            return Err(Fault::naming(option, "is not an option that is understood"));
        }
        Ok(())
    }

    /// Passes over everything up to the next comma or closing bracket.
    pub(in crate::text::matrix) fn skip_value(&mut self) {
        let mut depth = 0_usize;
        while self.token().sort != TokenKind::End && (depth > 0 || !self.token().is_any(",)]}")) {
            let token = self.take();
            depth = depth + usize::from(token.is_any("([{")) - usize::from(token.is_any(")]}"));
        }
    }
}
