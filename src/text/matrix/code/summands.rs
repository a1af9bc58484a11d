//! Orthogonal sums that have matrices among their summands, such as `U + [2 1; 1 -2]`.

use super::{Gap, Lexer, Parser, Token, TokenKind, Value, operators};
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::GridKind;
use crate::text::matrix::language::ANY;
use crate::text::names::NamedSum;
use crate::text::typography::is_line_end;

impl<'a> Parser<'a, '_> {
    /// The term of a named sum at the lexer's token, and what follows it.
    pub(super) fn leading_lattice(&self, lexer: &Lexer<'a>) -> Option<(NamedSum, &'a str)> {
        (self.setting.has_lattices && self.brackets < 2).then_some(())?;
        let (sum, rest) = NamedSum::leading(lexer.unread)?;
        let term = &lexer.unread[..lexer.unread.len() - rest.len()];
        // A number that ends a line is no count of what starts the next.
        (!term.trim().contains(is_line_end)).then_some(())?;
        let mut words = Lexer::new(term, ANY);
        while words.token.sort != TokenKind::End {
            let name = words.token.text;
            let is_variable =
                self.scope.has(name) || (name.len() < 4 && name.contains(char::is_lowercase));
            (!is_variable).then(|| words.advance())?;
        }
        Some((sum, rest))
    }

    /// Whether the sum that goes on from this term has a ⊕, or a lattice by its name.
    pub(super) fn is_orthogonal_sum(&self, first: &Value) -> bool {
        if !self.setting.has_lattices || !self.token().is_any("+⊕") {
            return false;
        }
        let (mut ahead, mut depth) = (self.lexer.clone(), 0);
        // In brackets every entry may ask, and so none may look far.
        for _ in 0..if self.brackets == 0 { usize::MAX } else { 256 } {
            let token = ahead.token;
            let is_last =
                token.is_any(";,&⏎)]}") || (token.gap == Gap::Line && !token.is_any("+⊕[("));
            if token.sort == TokenKind::End
                || (depth == 0 && is_last && token.sort != TokenKind::Begin)
            {
                break;
            }
            depth += i32::from(token.is_any("([{") || token.sort == TokenKind::Begin);
            depth -= i32::from(token.is_any(")]}") || token.sort == TokenKind::Close);
            ahead.advance();
            let is_named = || token.is_any("+") && self.leading_lattice(&ahead).is_some();
            if depth == 0 && (token.is_any("⊕") || is_named()) {
                return true;
            }
        }
        matches!(first, Value::Matrix(grid) if grid.kind == GridKind::Named)
    }

    /// Takes all the summands at once, so that the sum is built only once. The `last` one started
    /// at the token `first`, after so many `operations`.
    pub(super) fn orthogonal_sum(
        &mut self,
        mut last: Value,
        (mut first, mut operations): (Token, usize),
    ) -> Read<Value> {
        let (at, mut summands) = (self.token().text, Vec::new());
        loop {
            let is_count = first.sort == TokenKind::Number && matches!(last, Value::Number(_));
            if self.operations > operations || is_count {
                let copies = "copies of a summand, to be written out";
                return Err(Fault::two_readings(first.text, copies, "arithmetic on its entries"));
            }
            summands.push(last);
            limits::check_rank(summands.len())?;
            if !(self.lexer.eat('⊕') || self.lexer.eat('+')) {
                let sum = operators::orthogonal_sum(summands, at, &mut self.scope.budget);
                return sum.map(Value::Matrix);
            }
            (first, operations) = (self.token(), self.operations);
            last = self.product()?;
        }
    }
}
