//! One statement: a label, a title, a named sum, a record or an expression.
//!
//! Code that is not understood is refused at once if it holds entries or uses a matrix. If not, it
//! may be a title after all, or the command whose output follows.

use super::Page;
use super::findings::Origin;
use super::heading::{self, MatrixRole};
use super::outline::{Label, Outline, split_words, starts_as_prose};
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::{
    ExpressionContext, Gap, Lexer, Parser, TokenKind, Value, without_comment,
};
use crate::text::names::NamedSum;
use crate::text::typography::{first_line, is_among, is_padding, split_run};

/// Where reading goes on.
pub(super) enum ResumeAt<'a> {
    SameLine(&'a str),
    NewLine(&'a str),
}

/// The left side of an assignment.
pub(super) struct AssignmentTarget<'a> {
    pub(super) label: &'a str,
    pub(super) name: Option<&'a str>,
    operator: Option<&'a str>,
    mark: &'a str,
    /// The assignment up to the first comma, semicolon or line end.
    line: &'a str,
}

impl AssignmentTarget<'_> {
    pub(super) fn check(&self) -> Read<()> {
        heading::read(self.label)?;
        self.operator.map_or(Ok(()), |operator| {
            Err(Fault::naming(operator, "is not understood on the left of ="))
        })
    }
}

/// The text from a slice of it on.
pub(super) fn from<'a>(text: &'a str, slice: &str) -> &'a str {
    &text[slice.as_ptr().addr() - text.as_ptr().addr()..]
}

impl<'a> Page<'a> {
    pub(super) fn statement(&mut self, text: &'a str, has_prompt: bool) -> Read<ResumeAt<'a>> {
        let line = first_line(text);
        let start = Lexer::new(text);
        if start.token.gap == Gap::Line || start.token.sort == TokenKind::End {
            let rest = if start.token.sort == TokenKind::End { start.here } else { start.unread };
            return Ok(ResumeAt::NewLine(rest));
        }
        if start.here.len() < text.len() - line.len() {
            // A comment in brackets ended on a later line.
            return Ok(ResumeAt::NewLine(start.unread));
        }
        if start.token.is_any(";") {
            return Ok(ResumeAt::SameLine(start.rest));
        }
        if start.token.is_any("{") && start.ahead().sort == TokenKind::Text {
            return self.record(text);
        }
        let outline = Outline::of(line, &self.scope);
        if let Some(label) = outline.label
            && let Some(rest) = self.label(label, line, &outline)?
        {
            return Ok(ResumeAt::SameLine(from(text, rest)));
        }
        let own = &line[..line.len() - outline.end.map_or(0, str::len)];
        let skipped = ResumeAt::NewLine(&text[line.len()..]);
        if !outline.uses_matrix && self.named_sum(own, outline.has_entries)? {
            return Ok(outline.end.map_or(skipped, |end| ResumeAt::SameLine(from(text, end))));
        }
        let is_operator = matches!(start.token.sort, TokenKind::Mark(mark) if mark != '(');
        let is_call = outline.has_call && !starts_as_prose(&start);
        let is_wordless = !line.contains(char::is_alphabetic) && self.target.is_none();
        let must_read = outline.has_entries
            || outline.uses_matrix
            || (outline.mentions_matrix && self.target.is_some())
            || is_wordless
            || (is_call && outline.is_open);
        let may_read = is_call
            || self.target.is_some()
            || matches!(start.token.sort, TokenKind::Mark(_) | TokenKind::Command);
        let failure = match (must_read || may_read).then(|| self.code(text, &outline, has_prompt)) {
            Some(Ok(next)) => return Ok(next),
            Some(Err(fault)) if must_read || !fault.is_within(line) => return Err(fault),
            attempt => attempt.and_then(Result::err),
        };
        // Statements may follow a title, as in `using Oscar; G = …`, but not the cells of a header.
        let end = outline.end.filter(|end| end.contains(['=', '[', '(']));
        self.not_code(if end.is_some() { own } else { line }, failure, is_call || is_operator)?;
        Ok(end.map_or(skipped, |end| ResumeAt::SameLine(from(text, end))))
    }

    fn not_code(&mut self, line: &'a str, failure: Option<Fault>, is_command: bool) -> Read<()> {
        let target = self.target.take();
        let is_header = target
            .as_ref()
            .is_some_and(|target| !target.line.as_bytes().as_ptr_range().contains(&line.as_ptr()));
        match (target, &failure) {
            // Julia prints the type of a matrix between its name and its rows.
            (target, _) if is_header => self.target = target,
            (Some(target), Some(fault)) => {
                let slot = self.scope.store(Err(fault.clone()))?;
                target.name.into_iter().for_each(|name| self.scope.bind(name, slot));
                heading::read(target.line)?;
            }
            _ => {}
        }
        if is_command {
            self.unanswered = failure;
        }
        self.words(without_comment(line))
    }

    /// Takes a label that stands before code, and returns that code.
    fn label(
        &mut self,
        label: Label<'a>,
        line: &'a str,
        outline: &Outline,
    ) -> Read<Option<&'a str>> {
        let Label { text, mark, name, operator } = label;
        let rest = &line[text.len() + mark.len()..];
        if mark != ":" {
            if let Some(outer) = self.target.take() {
                outer.check().and_then(|()| self.words(outer.label))?;
            }
            let line = &line[..line.len() - split_run(rest, |c| c != ';' && c != ',').1.len()];
            let target = AssignmentTarget { label: text, name, operator, mark, line };
            let is_bare = name.is_some_and(|name| text.trim_matches(is_padding) == name);
            if !is_bare && Outline::of(text, &self.scope).uses_matrix {
                target.check()?;
            }
            if starts_as_prose(&Lexer::new(text)) {
                // In "Basis matrix, det = 3" the words head the matrix below.
                self.words(text)?;
            }
            self.target = Some(target);
            return Ok(Some(rest));
        }
        let is_sum = || matches!(NamedSum::parse(without_comment(rest)), Some(Ok(_)));
        let is_code = Outline::of(text, &self.scope).uses_matrix || self.target.is_some();
        if is_code || !(outline.has_entries || outline.uses_matrix || is_sum()) {
            return Ok(None);
        }
        self.words(text).map(|()| Some(rest))
    }

    /// Takes note of a line that starts as a named sum, and says whether it is one.
    fn named_sum(&mut self, line: &'a str, has_entries: bool) -> Read<bool> {
        let line = without_comment(line);
        let is_variable = self.scope.has(Lexer::new(line).token.text);
        let Some(sum) = NamedSum::parse(line).filter(|_| !is_variable) else { return Ok(false) };
        if sum.is_err() {
            // It is more likely a title, unless no matrix is found.
            if !has_entries && (line.contains(['+', '⊕']) || line.contains("oplus")) {
                self.keep_sum(line, sum);
            }
            return Ok(false);
        }
        let target = self.target.take();
        let is_caption =
            target.is_none() && sum.as_ref().is_ok_and(|sum| sum.summands().len() == 1);
        if !is_caption && !self.findings.all.is_empty() {
            self.unanswered = Some(Fault::at(line, "expected one lattice, but there are several"));
        }
        if let Some(name) = target.and_then(|target| target.name) {
            let cause = "is a named sum, which cannot be computed with: write it out in one line";
            let slot = self.scope.store(Err(Fault::naming(name, cause)))?;
            self.scope.bind(name, slot);
        }
        self.keep_sum(line, sum);
        Ok(true)
    }

    /// Two are enough to know that there are several.
    fn keep_sum(&mut self, line: &'a str, sum: Read<NamedSum>) {
        self.sums.truncate(1);
        self.sums.push((line, sum));
    }

    fn code(&mut self, text: &'a str, outline: &Outline, has_prompt: bool) -> Read<ResumeAt<'a>> {
        let line = first_line(text);
        let (words, code) =
            if outline.has_entries { split_words(line, &self.scope) } else { ("", line) };
        self.words(words)?;
        let setting = ExpressionContext {
            has_prompt,
            is_assigned: self.target.is_some(),
            spans_lines: self.target.as_ref().is_some_and(|target| target.mark == ":="),
            has_lattices: line.contains('⊕') || line.contains("\\oplus"),
            has_stars: self.heading.is_some_and(|(_, role)| role == MatrixRole::Coefficients),
        };
        let (text, uses) = (from(text, code), self.scope.uses);
        let mut parser = Parser::new(text, &mut self.scope, setting);
        let first = parser.lexer.token;
        if first.is_any("+") && !setting.is_assigned {
            return Err(parser.unexpected());
        }
        let value = parser.expression()?;
        let (remark, next) = end_of_statement(&parser)?;
        let origin = match value {
            _ if self.scope.uses > uses => Origin::Asked,
            Value::Number(_) if first.sort == TokenKind::Number => Origin::Table,
            _ => Origin::Other,
        };
        match value {
            Value::Number(_) if self.target.is_none() => self.found(first.text, value, origin)?,
            _ if value.is_data() => self.found(first.text, value, origin)?,
            _ => self.define(value)?,
        }
        self.words(remark).map(|()| next)
    }

    /// Binds a name to a number, a ring or a string.
    fn define(&mut self, value: Value) -> Read<()> {
        let slot = self.scope.store(Ok(value))?;
        if let Some(AssignmentTarget { name, line, .. }) = self.target.take() {
            name.into_iter().for_each(|name| self.scope.bind(name, slot));
            self.loose_ends.extend(heading::read(without_comment(line)).err().map(|x| (slot, x)));
        }
        Ok(())
    }
}

/// Checks what follows an expression, and returns the words there.
fn end_of_statement<'a>(parser: &Parser<'a, '_>) -> Read<(&'a str, ResumeAt<'a>)> {
    let lexer = &parser.lexer;
    let (token, next) = (lexer.token, lexer.ahead());
    let is_full_stop = token.is_any(".") && (next.gap != Gap::None || next.sort == TokenKind::End);
    if token.sort == TokenKind::End {
        return Ok(("", ResumeAt::NewLine(lexer.here)));
    } else if token.gap == Gap::Line && !token.is_any(";") {
        return Ok(("", ResumeAt::NewLine(lexer.unread)));
    } else if token.is_any(";,:") || is_full_stop {
        return Ok(("", ResumeAt::SameLine(lexer.rest)));
    }
    let line = first_line(lexer.here);
    let remark = without_comment(line);
    let is_remark = token.gap == Gap::Space
        && ((token.is_any("(") && next.sort == TokenKind::Name)
            || is_among(token.text, "is for of with where which and over in"))
        && !remark.contains(['[', ']', '*', '/', '+', '^', '⊕', '\\']);
    if is_remark {
        Ok((remark, ResumeAt::NewLine(&lexer.here[line.len()..])))
    } else {
        Err(parser.unexpected())
    }
}
