//! The grammar of expressions.
//!
//! ```text
//! expression = product (("+" | "-" | "⊕") product)*
//! product    = signed (("*" | "/" | "//" | "@" | ".") signed | factor side by side)*
//! signed     = ("+" | "-") signed | primary ("'" | "^" exponent | "." method | "!" primary)*
//! primary    = number | name | call | text | brackets | environment | fraction | named lattice
//! ```

use super::polynomial::is_letters;
use super::{Gap, Lexer, Scope, Token, TokenKind, Value};
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::language::*;
use crate::text::matrix::number::{NOT_A_NUMBER, Number};
use crate::text::typography::{is_among, script};

/// The most brackets and signs around anything.
const DEPTH: usize = 48;

/// What the lines around an expression say about it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Setting {
    /// It was typed at a prompt, so its later lines may have one too.
    pub(crate) has_prompt: bool,
    /// It is assigned to a name.
    pub(crate) is_assigned: bool,
    /// It follows `:=`, so that only a semicolon ends it.
    pub(crate) spans_lines: bool,
    /// It is a sum with a matrix in it, so that U and E8 are lattices unless they are defined.
    pub(crate) has_lattices: bool,
    /// It is the upper triangle of a quadratic form, with stars below.
    pub(crate) has_stars: bool,
}

pub(crate) struct Parser<'a, 's> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) scope: &'s mut Scope<'a>,
    pub(crate) setting: Setting,
    /// How many operators have been applied, not counting signs and the bars of fractions.
    pub(crate) operations: usize,
    pub(super) brackets: usize,
    /// Whether a space separates entries here, so that `2 -1` is two of them.
    pub(super) is_in_list: bool,
    /// How many sums and differences have been taken.
    pub(super) sums: usize,
    depth: usize,
}

impl<'a, 's> Parser<'a, 's> {
    pub(crate) fn new(text: &'a str, scope: &'s mut Scope<'a>, setting: Setting) -> Self {
        let mut lexer = Lexer::new(text, scope.evidence.languages());
        lexer.has_prompts = setting.has_prompt;
        let (operations, brackets, is_in_list, sums, depth) = Default::default();
        Self { lexer, scope, setting, operations, brackets, is_in_list, sums, depth }
    }

    pub(crate) fn token(&self) -> Token<'a> {
        self.lexer.token
    }

    pub(crate) fn take(&mut self) -> Token<'a> {
        let token = self.token();
        self.lexer.advance();
        token
    }

    /// Keeps only the languages that have this token, and the comments before it.
    pub(crate) fn narrow(&mut self, own: Languages, token: &str) -> Read<()> {
        self.scope.evidence.narrow(self.lexer.languages, token)?;
        self.scope.evidence.narrow(own, token)?;
        self.lexer.languages &= self.scope.evidence.languages();
        Ok(())
    }

    /// The fault for a token that has no place here.
    pub(crate) fn unexpected(&self) -> Fault {
        let Token { sort, text, .. } = self.token();
        match sort {
            TokenKind::Mark('…') => Fault::ellipsis(text),
            TokenKind::End => Fault::at(text, NOT_A_NUMBER),
            _ => Fault::naming(text, "is not understood here"),
        }
    }

    /// Runs `inner` on the inside of brackets.
    pub(crate) fn nested<T>(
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
        let is_open = !self.is_in_list && (self.brackets > 0 || self.setting.spans_lines);
        self.token().gap != Gap::Line || is_open
    }

    /// Takes an operator. Only some languages look for its operand on the next line.
    fn take_operator(&mut self) -> Read<()> {
        let at = self.take().text;
        let is_broken = self.token().gap == Gap::Line && self.brackets == 0;
        if is_broken { self.narrow(!(PYTHON_OR_SAGE | GP), at) } else { Ok(()) }
    }

    pub(crate) fn expression(&mut self) -> Read<Value> {
        // Nearly every entry of a large matrix is a number, after which nothing can go on.
        let is_alone = matches!(self.lexer.rest.as_bytes(), [b',' | b']', ..]);
        if is_alone && self.token().sort == TokenKind::Number && self.depth < DEPTH {
            return self.number();
        }
        let start = (self.token(), self.operations);
        let mut value = self.product()?;
        if self.is_orthogonal_sum(&value) {
            return self.orthogonal_sum(value, start);
        }
        while let Token { sort: TokenKind::Mark(operator @ ('+' | '-')), gap, text } = self.token()
        {
            let is_polynomial = matches!(value, Value::Polynomial(_));
            let is_sign = self.is_in_list && gap != Gap::None && !self.lexer.rest.starts_with(' ');
            if is_polynomial && !self.continues() {
                self.narrow(WRITTEN | MAGMA | MAPLE, text)?;
            } else if !is_polynomial && (is_sign || !self.continues()) {
                break;
            }
            self.sums += 1;
            self.take_operator()?;
            let right = self.product()?;
            value = self.apply(operator, value, right, text)?;
        }
        Ok(value)
    }

    pub(super) fn product(&mut self) -> Read<Value> {
        let mut previous = self.token();
        let mut value = self.signed()?;
        loop {
            let Token { sort, text, gap } = self.token();
            let operator = match sort {
                TokenKind::Mark('⫽') if self.is_postfix_call() => return Ok(value),
                TokenKind::Mark('.') if !self.is_dot_product() => return Ok(value),
                TokenKind::Mark(mark @ ('*' | '/' | '@' | '⫽' | '.')) if self.continues() => {
                    let own = match text {
                        "*" | "/" | "//" => ANY,
                        "@" => PYTHON_OR_SAGE,
                        "." => MAPLE | MATHEMATICA,
                        _ => WRITTEN,
                    };
                    self.narrow(own, text).and_then(|()| self.take_operator())?;
                    if mark == '.' { '@' } else { mark }
                }
                _ if self.starts_latex_factor() && gap == Gap::Line => match value {
                    Value::Number(_) if previous.is_any("÷") => '*',
                    Value::Number(_) => {
                        let first = "a matrix with the number above as its factor";
                        return Err(Fault::two_readings(text, first, "one without"));
                    }
                    _ => return Ok(value),
                },
                _ if self.starts_latex_factor()
                    || self.starts_polynomial_factor(&value, previous) =>
                {
                    self.narrow(WRITTEN | JULIA | MATHEMATICA, text).map(|()| '*')?
                }
                _ => return Ok(value),
            };
            previous = self.token();
            let right = self.signed()?;
            value = self.apply(operator, value, right, text)?;
        }
    }

    /// Whether a matrix of LaTeX comes next in the same formula.
    fn starts_latex_factor(&self) -> bool {
        let is_begin = |token: Token| token.sort == TokenKind::Begin;
        !self.is_in_list
            && !self.lexer.is_apart
            && (is_begin(self.token())
                || (self.token().is_any("([") && is_begin(self.lexer.ahead())))
    }

    /// Whether a variable or a bracket stands beside the factor before it, as in `2x y`.
    fn starts_polynomial_factor(&self, left: &Value, previous: Token) -> bool {
        let is_variable = |token: Token| {
            let is_command = token.gap != Gap::Line && self.lexer.here.starts_with('\\');
            token.sort == TokenKind::Name && (is_letters(token.text) || is_command)
        };
        let is_factor = match (left, self.token()) {
            (Value::Number(_) | Value::Polynomial(_), token) if token.is_any("({") => {
                let next = self.lexer.ahead();
                next.sort == TokenKind::Name
                    || matches!(left, Value::Polynomial(_))
                    || token.gap == Gap::None
            }
            (Value::Number(_), token) => {
                let is_attached = token.sort == TokenKind::Name && token.gap == Gap::None;
                (is_variable(token) || is_attached) && previous.sort != TokenKind::Name
            }
            (Value::Polynomial(_), token) => is_variable(token),
            _ => false,
        };
        let is_near =
            self.token().gap == Gap::None || !(self.is_in_list && matches!(left, Value::Number(_)));
        is_factor && is_near && self.token().gap != Gap::Line
    }

    /// Whether this is Mathematica's `G // Function`.
    pub(crate) fn is_postfix_call(&self) -> bool {
        let next = self.token().is_any("⫽").then(|| self.lexer.ahead());
        let is_function = |next: Token| next.sort == TokenKind::Name && !self.scope.has(next.text);
        self.lexer.languages & MATHEMATICA != 0 && next.is_some_and(is_function)
    }

    /// Maple and Mathematica multiply with a dot, which also marks a method or ends a sentence.
    fn is_dot_product(&self) -> bool {
        let next @ Token { sort, text, gap } = self.lexer.ahead();
        let is_matrix = sort == TokenKind::Name
            && (text.starts_with("Transpose") || text == "Matrix" || self.scope.has(text));
        let is_transpose = text == "T" && gap == Gap::None;
        gap != Gap::Line && ((is_matrix && !is_transpose) || next.is_any("{<("))
    }

    pub(super) fn signed(&mut self) -> Read<Value> {
        let at = self.token().text;
        if self.depth == DEPTH {
            return Err(Fault::at(at, "the brackets or signs are nested too deeply"));
        }
        self.depth += 1;
        let value = if let Some((sum, rest)) = self.leading_lattice(&self.lexer) {
            self.lexer.resume_after_operand(rest);
            Grid::named(&sum.to_form(1), &mut self.scope.budget).map(Value::Matrix)
        } else if self.token().is_any("+-")
            && !self.lexer.rest.starts_with(|c: char| c.is_ascii_digit())
            && self.lexer.ahead().is_any("+-")
        {
            Err(Fault::two_readings(at, "two signs", "GP's step of a variable"))
        } else if self.lexer.eat('-') {
            self.signed().and_then(|value| self.negated(value, at))
        } else if self.lexer.eat('+') {
            self.signed()
        } else {
            self.primary().and_then(|value| self.suffixes(value))
        };
        self.depth -= 1;
        value
    }

    fn suffixes(&mut self, mut value: Value) -> Read<Value> {
        while let (Token { sort: TokenKind::Mark(mark), text, gap }, true) =
            (self.token(), self.continues())
        {
            value = match mark {
                '\'' | '~' | 'ᵀ' => {
                    let own =
                        [('~', GP), ('\'', JULIA | MATLAB | GP)].into_iter().find(|x| x.0 == mark);
                    self.narrow(own.map_or(WRITTEN, |(_, own)| own), text)?;
                    if mark == '\'' {
                        self.scope.evidence.doubt(GP, text, ["a transpose", "GP's derivative"]);
                    }
                    self.lexer.advance();
                    self.operations += 1;
                    value.transposed(text, &mut self.scope.budget)?
                }
                '^' | '²' => self.power(value)?,
                '.' if self.lexer.rest.starts_with(char::is_alphabetic)
                    && !self.is_dot_product() =>
                {
                    self.lexer.advance();
                    self.method(value)?
                }
                '!' | '(' if matches!(value, Value::Space { .. }) => self.element(value)?,
                '(' if self.setting.has_lattices && gap == Gap::None && value.is_data() => {
                    self.narrow(WRITTEN, text)?;
                    let (grid, scale) = (value.into_grid(text)?, self.list()?.into_number(text)?);
                    Value::Matrix(grid.scaled(&scale, &mut self.scope.budget)?)
                }
                _ => break,
            };
        }
        Ok(value)
    }

    fn power(&mut self, base: Value) -> Read<Value> {
        let Token { sort, text: at, .. } = self.take();
        if sort == TokenKind::Mark('²') {
            let digits: String = at.chars().filter_map(script).map(|(_, plain)| plain).collect();
            let exponent = Number::parse(&digits).map_err(|cause| Fault::at(at, cause))?;
            return self.apply('^', base, Value::Number(exponent), at);
        }
        let mut ahead = self.lexer.clone();
        let is_braced = ahead.eat('{');
        let name = ahead.token.text;
        let is_transpose = is_among(name, "T t top intercal tr") && !self.scope.has(name);
        ahead.advance();
        if is_transpose && (!is_braced || ahead.eat('}')) {
            self.lexer = ahead;
            self.narrow(WRITTEN, at)?;
            return base.transposed(at, &mut self.scope.budget);
        }
        let exponent = self.signed()?;
        self.apply('^', base, exponent, at)
    }

    pub(super) fn primary(&mut self) -> Read<Value> {
        match self.token().sort {
            TokenKind::Number => self.number(),
            TokenKind::Name => self.name(),
            TokenKind::Text => Ok(Value::Text(self.take().text.into())),
            TokenKind::Begin => self.environment(),
            TokenKind::Mark('÷') => self.fraction(),
            TokenKind::Mark('[' | '(') if self.brackets == 0 => self.rows_in_brackets(),
            TokenKind::Mark('[' | '(' | '{' | '<') => self.list(),
            _ => Err(self.unexpected()),
        }
    }

    fn number(&mut self) -> Read<Value> {
        let text = self.take().text;
        let number = match text.bytes().all(|byte| byte.is_ascii_digit()) {
            true => return Number::parse(text).map(Value::Number).map_err(|x| Fault::at(text, x)),
            false => Number::parse(&text.replace(|c: char| c == '\\' || c.is_whitespace(), "")),
        };
        let number = Value::Number(number.map_err(|cause| Fault::at(text, cause))?);
        if text.contains('\\') {
            self.narrow(GAP | MAGMA | GP | MAPLE | MATHEMATICA, text)?;
        } else {
            self.scope.evidence.machine.has_decimals = true;
            self.scope.evidence.machine.watch(&number);
        }
        Ok(number)
    }
}
