//! The grammar of expressions.
//!
//! ```text
//! expression = product (("+" | "-" | "⊕") product)* ("//" function)*
//! product    = signed (("*" | "/" | "//" | "@" | ".") signed | environment)*
//! signed     = ("+" | "-") signed | primary ("'" | "^" exponent | "." method | "!" primary)*
//! primary    = number | name | call | text | brackets | environment | fraction
//! ```

use super::{Gap, Lexer, Scope, Token, TokenKind, Value, operators};
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::number::{NOT_A_NUMBER, Number};
use crate::text::names::NamedSum;
use crate::text::typography::is_among;

/// The most brackets and signs around anything.
const DEPTH: usize = 48;

/// What the lines around an expression say about it.
#[derive(Clone, Copy, Default)]
pub(in crate::text::matrix) struct ExpressionContext {
    /// It was typed at a prompt, so its later lines may have one too.
    pub(in crate::text::matrix) has_prompt: bool,
    /// It is assigned to a name.
    pub(in crate::text::matrix) is_assigned: bool,
    /// It follows `:=`, so that only a semicolon ends it.
    pub(in crate::text::matrix) spans_lines: bool,
    /// It has a ⊕, so that U and E8 are lattices unless they have been defined.
    pub(in crate::text::matrix) has_lattices: bool,
    /// It is the upper triangle of a quadratic form, with stars below.
    pub(in crate::text::matrix) has_stars: bool,
}

pub(in crate::text::matrix) struct Parser<'a, 's> {
    pub(in crate::text::matrix) lexer: Lexer<'a>,
    pub(super) scope: &'s mut Scope<'a>,
    pub(super) setting: ExpressionContext,
    pub(super) brackets: usize,
    /// Whether a space separates entries here, so that `2 -1` is two of them.
    pub(super) is_in_list: bool,
    /// How many sums and differences have been taken.
    pub(super) sums: usize,
    depth: usize,
}

impl<'a, 's> Parser<'a, 's> {
    pub(in crate::text::matrix) fn new(
        text: &'a str,
        scope: &'s mut Scope<'a>,
        setting: ExpressionContext,
    ) -> Self {
        let mut lexer = Lexer::new(text);
        lexer.has_prompts = setting.has_prompt;
        Self { lexer, scope, setting, brackets: 0, is_in_list: false, sums: 0, depth: 0 }
    }

    pub(super) fn token(&self) -> Token<'a> {
        self.lexer.token
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let token = self.token();
        self.lexer.advance();
        token
    }

    /// The fault for a token that has no place here.
    pub(in crate::text::matrix) fn unexpected(&self) -> Fault {
        let Token { sort, text, .. } = self.token();
        match sort {
            TokenKind::Mark('…') => Fault::ellipsis(text),
            TokenKind::Mark(',' | ';' | '&' | ')' | ']' | '}') | TokenKind::End => {
                Fault::at(text, NOT_A_NUMBER)
            }
            TokenKind::Mark('⁻') if self.lexer.rest.starts_with('¹') => Fault::inverse(text),
            _ => Fault::naming(text, "is not understood here"),
        }
    }

    /// Runs `inner` on the inside of brackets.
    pub(super) fn nested<T>(
        &mut self,
        is_list: bool,
        inner: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        let outer = std::mem::replace(&mut self.is_in_list, is_list);
        self.brackets += 1;
        let result = inner(self);
        (self.brackets, self.is_in_list) = (self.brackets - 1, outer);
        result
    }

    /// Whether the token is near enough to go on with the expression before it.
    fn continues(&self) -> bool {
        let Token { gap, sort, .. } = self.token();
        let is_open = !self.is_in_list && (self.brackets > 0 || self.setting.spans_lines);
        gap != Gap::Line || is_open || sort == TokenKind::Mark('⊕')
    }

    fn apply(&mut self, operator: char, left: Value, right: Value, at: &str) -> Read<Value> {
        operators::binary(operator, left, right, at, &mut self.scope.budget)
    }

    pub(in crate::text::matrix) fn expression(&mut self) -> Read<Value> {
        let mut value = self.product()?;
        while let Token { sort: TokenKind::Mark(operator @ ('+' | '-' | '⊕')), gap, text } =
            self.token()
        {
            let is_sign = self.is_in_list && gap != Gap::None && !self.lexer.rest.starts_with(' ');
            if is_sign || !self.continues() {
                break;
            }
            self.sums += 1;
            if operator == '⊕' {
                value = self.orthogonal_sum(value)?;
                continue;
            }
            self.lexer.advance();
            let right = self.product()?;
            value = self.apply(operator, value, right, text)?;
        }
        while self.token().sort == TokenKind::Mark('⫽') && self.continues() {
            self.lexer.advance();
            let name = self.take().text;
            value = self.call_on(name, value)?;
        }
        Ok(value)
    }

    /// Takes all the summands at once, so that the sum is built only once.
    fn orthogonal_sum(&mut self, first: Value) -> Read<Value> {
        let (at, mut summands) = (self.token().text, vec![first]);
        while self.lexer.eat('⊕') {
            summands.push(self.product()?);
            limits::check_rank(summands.len())?;
        }
        operators::orthogonal_sum(summands, at, &mut self.scope.budget).map(Value::Matrix)
    }

    fn product(&mut self) -> Read<Value> {
        let starts_as_latex = self.token().sort == TokenKind::Command;
        let mut value = self.signed()?;
        loop {
            let Token { sort, text, gap } = self.token();
            let operator = match sort {
                TokenKind::Begin | TokenKind::Mark('(' | '[') if self.starts_factor() => {
                    match (gap, &value) {
                        (Gap::Line, Value::Number(_)) if !starts_as_latex => {
                            let first = "a matrix with the number above as its factor";
                            return Err(Fault::two_readings(text, first, "one without"));
                        }
                        (_, Value::Number(_)) | (Gap::None | Gap::Space, _) => '*',
                        _ => return Ok(value),
                    }
                }
                TokenKind::Mark(mark @ ('*' | '/' | '@' | '⫽' | '.')) if self.continues() => {
                    let next = self.lexer.ahead();
                    let is_name = next.sort == TokenKind::Name && next.gap != Gap::Line;
                    match mark {
                        '⫽' if is_name && !self.scope.has(next.text) => return Ok(value),
                        '.' if !self.is_dot_product() => return Ok(value),
                        _ => self.lexer.advance(),
                    }
                    if mark == '.' { '@' } else { mark }
                }
                _ => return Ok(value),
            };
            let right = self.signed()?;
            value = self.apply(operator, value, right, text)?;
        }
    }

    /// Whether a matrix of LaTeX comes next in the same formula, and so is a factor.
    fn starts_factor(&self) -> bool {
        !self.is_in_list
            && !self.lexer.is_apart
            && (self.token().sort == TokenKind::Begin
                || self.lexer.ahead().sort == TokenKind::Begin)
    }

    /// Maple and Mathematica multiply with a dot, which also marks a method or ends a sentence.
    fn is_dot_product(&self) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.advance();
        let Token { sort, text, gap } = ahead.token;
        let is_matrix = sort == TokenKind::Name
            && (text.starts_with("Transpose") || text == "Matrix" || self.scope.has(text));
        let is_transpose = text == "T" && gap == Gap::None;
        gap != Gap::Line && ((is_matrix && !is_transpose) || ahead.token.is_any("{<("))
    }

    pub(super) fn signed(&mut self) -> Read<Value> {
        if self.depth == DEPTH {
            return Err(Fault::at(
                self.token().text,
                "the brackets or signs are nested too deeply",
            ));
        }
        self.depth += 1;
        let at = self.token().text;
        let value = if self.lexer.eat('-') {
            self.signed().and_then(|value| operators::negated(value, at, &mut self.scope.budget))
        } else if self.lexer.eat('+') {
            self.signed()
        } else {
            self.primary().and_then(|value| self.suffixes(value))
        };
        self.depth -= 1;
        value
    }

    fn suffixes(&mut self, mut value: Value) -> Read<Value> {
        while let (Token { sort: TokenKind::Mark(mark), text, .. }, true) =
            (self.token(), self.continues())
        {
            value = match mark {
                '\'' => {
                    self.lexer.advance();
                    operators::transposed(value, text, &mut self.scope.budget)?
                }
                '^' => self.power(value)?,
                '.' if self.lexer.rest.starts_with(char::is_alphabetic)
                    && !self.is_dot_product() =>
                {
                    self.lexer.advance();
                    self.method(value)?
                }
                '!' | '(' if matches!(value, Value::Space(..)) => {
                    self.lexer.eat('!');
                    let entries = self.nested(false, Self::signed)?;
                    self.element(value, entries, text)?
                }
                _ => break,
            };
        }
        Ok(value)
    }

    fn power(&mut self, base: Value) -> Read<Value> {
        let at = self.take().text;
        let mut ahead = self.lexer.clone();
        let is_braced = ahead.eat('{');
        let is_transpose = is_among(ahead.token.text, "T t top intercal tr") && base.is_data();
        ahead.advance();
        if is_transpose && (!is_braced || ahead.eat('}')) {
            self.lexer = ahead;
            return operators::transposed(base, at, &mut self.scope.budget);
        }
        let exponent = self.signed()?;
        self.apply('^', base, exponent, at)
    }

    fn primary(&mut self) -> Read<Value> {
        if let Some(lattice) = self.named_lattice() {
            return lattice;
        }
        match self.token().sort {
            TokenKind::Number => self.number().map(Value::Number),
            TokenKind::Name => self.name(),
            TokenKind::Text => Ok(Value::Text(self.take().text.into())),
            TokenKind::Begin => self.environment(),
            TokenKind::Command if self.token().text.ends_with("frac") => self.fraction(),
            TokenKind::Command
                if self.scope.has(self.token().text) || self.token().text == "diag" =>
            {
                self.name()
            }
            TokenKind::Mark('[' | '(') if self.brackets == 0 => self.rows_in_brackets(),
            TokenKind::Mark('[' | '(' | '{' | '<') => self.list(),
            _ => Err(self.unexpected()),
        }
    }

    pub(super) fn number(&mut self) -> Read<Number> {
        let text = self.take().text;
        let joined = |text: &str| text.replace(|c: char| c == '\\' || c.is_whitespace(), "");
        let number = Number::parse(text).or_else(|cause| match text.contains('\\') {
            true => Number::parse(&joined(text)),
            false => Err(cause),
        });
        number.map_err(|cause| Fault::at(text, cause))
    }

    fn named_lattice(&mut self) -> Option<Read<Value>> {
        let is_free = self.setting.has_lattices && self.brackets == 0;
        is_free.then_some(())?;
        let (sum, rest) = NamedSum::leading(self.lexer.unread)?;
        let mut words = Lexer::new(&self.lexer.unread[..self.lexer.unread.len() - rest.len()]);
        while words.token.sort != TokenKind::End {
            (!self.scope.has(words.token.text)).then(|| words.advance())?;
        }
        self.lexer.resume(rest);
        Some(Grid::named(&sum.to_form(1), &mut self.scope.budget).map(Value::Matrix))
    }
}
