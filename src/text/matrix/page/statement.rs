//! One statement: a declaration, `name = expression`, or an expression. There are no others.

use super::findings::Origin;
use super::role::{NO_BASIS, Role};
use super::target::{Target, target};
use super::{Page, printout};
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::{Gap, Lexer, Parser, Setting, TokenKind, Value, without_comment};
use crate::text::matrix::grid::Grid;
use crate::text::matrix::language::*;
use crate::text::names::NamedSum;
use crate::text::typography::{find_byte, first_line, is_among};
use crate::text::words::{Words, check_words};

/// Where reading goes on.
pub(super) enum ResumeAt<'a> {
    SameLine(&'a str),
    NewLine(&'a str),
}

/// The functions that only show their argument.
const DISPLAYS: &str =
    "print println show display Display Print PrintArray pprint MatrixForm TableForm";

/// The most bytes in a named sum that goes over several lines of a longer text.
const SUM_BYTES: usize = 1 << 12;

impl<'a> Page<'a> {
    pub(super) fn statement(&mut self, text: &'a str, has_prompt: bool) -> Read<ResumeAt<'a>> {
        let line = first_line(text);
        let end = if line.trim_start().starts_with("with(") { b':' } else { b';' };
        let code = without_comment(line);
        let own = &code[..find_byte(code, |x| (x == end) | (x == b';')).unwrap_or(code.len())];
        if self.targets.is_empty() && (self.import(own)? || self.ring(own)?) {
            return Ok(ResumeAt::SameLine(text[own.len()..].trim_start_matches(':')));
        }
        let mut parser = Parser::new(text, &mut self.scope, Setting::default());
        let mut targets = self.targets.clone();
        while parser.token().gap != Gap::Line
            && let Some(target) = target(&mut parser)?
        {
            targets.push(target);
        }
        let Lexer { token, here, rest, unread, .. } = parser.lexer;
        let is_over = token.sort == TokenKind::End || token.gap == Gap::Line;
        let is_waiting = is_over && targets.len() > self.targets.len();
        parser.narrow(if is_waiting && !has_prompt { !PYTHON_OR_SAGE } else { ANY }, own)?;
        if token.is_any(";") && targets.is_empty() {
            return Ok(ResumeAt::SameLine(rest));
        }
        // GP's length after a `=`, which would pass for a comment at the start of the expression.
        if token.is_any("#") {
            return Err(parser.unexpected());
        }
        let is_record = token.is_any("{") && parser.lexer.ahead().sort == TokenKind::Text;
        if let Some(Target { parameters, .. }) = targets.last().filter(|x| !x.parameters.is_empty())
        {
            self.declare(parameters)?;
        }
        if is_over {
            self.targets = targets;
            return Ok(ResumeAt::NewLine(if token.sort == TokenKind::End { here } else { unread }));
        }
        if is_record {
            return self.record(unread);
        }
        let (value, origin, next) = match self.named_sum(unread)? {
            Some((grid, rest)) => (Value::Matrix(grid), Origin::Name, ResumeAt::NewLine(rest)),
            None => self.expression(unread, &targets, has_prompt)?,
        };
        let is_bare_number = matches!(value, Value::Number(_)) && origin == Origin::Table;
        if targets.is_empty() && !value.is_data() && !is_bare_number {
            let cause = "this is no matrix: a number is a form only when it is written bare";
            return Err(Fault::at(token.text, cause));
        }
        if let ResumeAt::SameLine(rest) = next
            && targets.iter().any(|target| !target.parameters.is_empty())
            && !without_comment(first_line(rest)).trim().is_empty()
        {
            return Err(Fault::two_readings(rest, "part of the function before it", "a statement"));
        }
        self.unanswered = self.unanswered.take().filter(|_| has_prompt);
        self.targets = targets;
        if value.is_data() || self.targets.is_empty() {
            self.found(token.text, value, origin)?;
        } else {
            let slot = self.scope.store(value)?;
            self.bind(slot);
        }
        Ok(next)
    }

    /// The named sum that fills the rest of the text or of the line, and what follows it.
    fn named_sum(&mut self, text: &'a str) -> Read<Option<(Grid, &'a str)>> {
        let line = first_line(text);
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        let parse = |text: &str| {
            let sum = NamedSum::parse(text)?.ok()?;
            (!text.split(|c| !is_name(c)).any(|name| self.scope.has(name))).then_some(sum)
        };
        let whole = (text.len() <= SUM_BYTES).then(|| parse(text)).flatten().map(|sum| (sum, ""));
        let sum = whole.or_else(|| Some((parse(without_comment(line))?, &text[line.len()..])));
        let Some((sum, rest)) = sum.filter(|_| self.findings.layout.is_none()) else {
            return Ok(None);
        };
        self.scope.evidence.narrow(WRITTEN, line.trim())?;
        Grid::named(&sum.to_form(1), &mut self.scope.budget).map(|grid| Some((grid, rest)))
    }

    fn expression(
        &mut self,
        text: &'a str,
        targets: &[Target],
        has_prompt: bool,
    ) -> Read<(Value, Origin, ResumeAt<'a>)> {
        let line = first_line(text);
        let has_matrix = line.contains(['[', '\\']) || !self.findings.all.is_empty();
        let has_command =
            line.contains('\\') && (line.contains("\\oplus") || line.contains("\\perp"));
        let is_sum = has_command || (!line.is_ascii() && line.contains(['⊕', '⊥']));
        let setting = Setting {
            has_prompt,
            is_assigned: !targets.is_empty(),
            spans_lines: targets.last().is_some_and(|target| target.sign == ":="),
            has_lattices: is_sum || (line.contains('+') && has_matrix),
            has_stars: self.heading.is_some_and(|(_, role)| role == Role::Coefficients),
        };
        // Systems print matrices as none of them would read one.
        let is_printout = line.trim_start().starts_with(['[', '('])
            && (!line.contains(',') || (self.is_session && !has_prompt))
            && !line.contains(char::is_alphabetic)
            && targets.iter().all(|target| printout::is_result(target.name));
        let evidence = is_printout.then(|| std::mem::take(&mut self.scope.evidence));
        let uses = self.scope.uses;
        let mut parser = Parser::new(text, &mut self.scope, setting);
        let first = parser.token();
        let value = shown_expression(&mut parser)?;
        let source = &text[..text.len() - parser.lexer.unread.len()];
        let origin = match value {
            _ if parser.scope.uses > uses => Origin::Derived,
            Value::Number(_) if parser.operations == 0 && first.sort != TokenKind::Name => {
                Origin::Table
            }
            _ => Origin::Other,
        };
        if let Value::Polynomial(polynomial) = &value {
            let is_words =
                source.chars().all(|c| c.is_alphanumeric() && c != '²' || c.is_whitespace());
            if is_words && source.trim().contains(' ') && first.sort == TokenKind::Name {
                return Err(Fault::naming(first.text, "is not defined"));
            } else if value.is_data() || targets.is_empty() {
                polynomial.clone().into_hessian(first.text, &mut parser.scope.budget)?;
            }
        }
        let next = end_of_statement(&mut parser)?;
        if let Some(evidence) = evidence {
            self.scope.evidence.check(line)?;
            self.scope.evidence = evidence;
        }
        Ok((value, origin, next))
    }
}

/// An expression, which may be wrapped in or followed by a call that only shows it.
fn shown_expression(parser: &mut Parser) -> Read<Value> {
    let (first, next) = (parser.token(), parser.lexer.ahead());
    let is_free = !parser.setting.is_assigned && !parser.scope.has(first.text);
    if first.is_any("+*") && is_free {
        return Err(parser.unexpected());
    }
    if first.sort == TokenKind::Name
        && is_among(first.text, DISPLAYS)
        && next.is_any("([")
        && is_free
    {
        (0..2).for_each(|_| parser.lexer.advance());
        let value = parser.nested(false, Parser::expression)?;
        let is_closed = parser.lexer.eat(if next.is_any("(") { ')' } else { ']' });
        return if is_closed { Ok(value) } else { Err(parser.unexpected()) };
    }
    let mut value = parser.expression()?;
    while parser.is_postfix_call() {
        parser.lexer.advance();
        value = match is_among(parser.token().text, "MatrixForm TableForm") {
            true => {
                let display = parser.take().text;
                parser.narrow(MATHEMATICA, display).map(|()| value)?
            }
            false => parser.postfix_call(value)?,
        };
    }
    Ok(value)
}

/// Checks what follows an expression.
fn end_of_statement<'a>(parser: &mut Parser<'a, '_>) -> Read<ResumeAt<'a>> {
    let (token, mut ahead) = (parser.token(), parser.lexer.clone());
    ahead.advance();
    let is_last = ahead.token.gap == Gap::Line || ahead.token.sort == TokenKind::End;
    let is_listed = parser.setting.is_assigned && ahead.ahead().is_any("=");
    let (own, next) = match token.sort {
        TokenKind::End => (ANY, ResumeAt::NewLine(parser.lexer.here)),
        TokenKind::Mark(';') => (ANY, ResumeAt::SameLine(parser.lexer.rest)),
        _ if token.gap == Gap::Line => (ANY, ResumeAt::NewLine(parser.lexer.unread)),
        TokenKind::Mark(':') => (MAPLE, ResumeAt::SameLine(parser.lexer.rest)),
        TokenKind::Mark('.' | ',') if is_last => (WRITTEN, ResumeAt::SameLine(parser.lexer.rest)),
        TokenKind::Mark(',') if is_listed => {
            (WRITTEN | MATLAB, ResumeAt::SameLine(parser.lexer.rest))
        }
        _ => {
            let line = first_line(parser.lexer.here);
            let is_words = token.sort == TokenKind::Name
                || (token.is_any(",(") && ahead.token.sort == TokenKind::Name);
            if !is_words || !is_remark(without_comment(line))? {
                return Err(parser.unexpected());
            }
            (WRITTEN, ResumeAt::NewLine(&parser.lexer.here[line.len()..]))
        }
    };
    parser.narrow(own, token.text).map(|()| next)
}

/// Whether the words after a matrix only describe it, as `, which is even` or `(hexagonal)` do.
fn is_remark(text: &str) -> Read<bool> {
    const ADJECTIVES: &str = "which is the a an and gram matrix lattice form even odd unimodular \
                              positive definite indefinite integral symmetric";
    check_words(text)?;
    if matches!(Role::of(text), Role::Basis | Role::InnerProduct | Role::Doubtful) {
        return Err(Fault::at(text, NO_BASIS));
    }
    let (words, text) = (Words::of(text), text.trim_end().trim_end_matches('.'));
    let is_word =
        |text: &str| text.len() > 3 && text.chars().all(|c| c.is_alphabetic() || c == ' ');
    let is_aside = text.strip_prefix('(').and_then(|x| x.strip_suffix(')')).is_some_and(is_word);
    let is_clause = (0..words.slices.len()).all(|index| words.is(index, ADJECTIVES));
    Ok(is_aside || (is_clause && words.slices.len() > 2 && is_word(&text.replace(',', ""))))
}
