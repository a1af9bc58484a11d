//! A pasted text as a whole. Each line is a comment, a row of a table, a fixed line of a printout,
//! statements, or a title; and a title comes only before the first matrix.

mod catalogue;
mod declaration;
mod findings;
mod printout;
mod record;
mod role;
mod statement;
mod table;
mod target;
mod title;
mod vectors;

use self::findings::{Finding, Findings, Origin};
use self::printout::FixedLine;
use self::role::Role;
use self::statement::ResumeAt;
use self::target::Target;
use super::Sought;
use super::code::{Lexer, Preceding, Scope, TokenKind, Value, split_comment, without_comment};
use super::grid::Grid;
use super::language::WRITTEN;
use super::layout::Layout;
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::typography::{first_line, is_line_end, is_space, unquoted};
use crate::text::words::check_words;

/// The most statements on one line. Each looks along the line anew.
const STATEMENTS: u64 = 1024;

pub(super) fn read(text: &str, layout: Option<Layout>, sought: Sought) -> Read<Grid> {
    let mut page = Page::default();
    (page.findings.layout, page.scope.sought) = (layout, sought);
    let may_be_catalogue = layout.is_none() && sought != Sought::Vectors;
    if let Some(grid) = catalogue::read(text, &mut page.scope.budget).filter(|_| may_be_catalogue) {
        return grid;
    }
    // A spreadsheet or Markdown may have quoted all of it.
    let content = text.trim_start_matches(is_space);
    let content = content.trim_end_matches(|c| is_space(c) || c == ',' || c == ';');
    let mut rest = Some(unquoted(content)).filter(|x| x.len() < content.len()).unwrap_or(text);
    while !rest.is_empty() {
        rest = page.line(rest)?.trim_start_matches(is_line_end);
    }
    page.finish(text)
}

#[derive(Default)]
struct Page<'a> {
    scope: Scope<'a>,
    findings: Findings<'a>,
    /// The heading that waits for its matrix.
    heading: Option<(&'a str, Role)>,
    /// The names that wait for their value.
    targets: Vec<Target<'a>>,
    /// The line above, if it was a title.
    title: &'a str,
    /// A prompt has been seen, so that lines without one are output.
    is_session: bool,
    /// A command that was not understood. It is the title of its output, if that follows.
    unanswered: Option<Fault>,
    /// Definitions such as `scale = 2`, each with the fault that it is if nothing uses it.
    loose_ends: Vec<(usize, Fault)>,
}

impl<'a> Page<'a> {
    /// Reads from the start of a line, and returns the text from the end of that or a later one.
    fn line(&mut self, text: &'a str) -> Read<&'a str> {
        let (line, languages) = (first_line(text), self.scope.evidence.languages());
        let start = &text[line.len() - line.trim_start_matches(is_space).len()..];
        if let Some((own, rest)) = split_comment(start, Preceding::Nothing, languages) {
            return self.scope.evidence.narrow(own, start).map(|()| rest);
        }
        let (content, next_line) = (without_comment(line), &text[line.len()..]);
        let is_rule = table::is_filler(content) && !content.chars().all(is_space);
        if is_rule || Lexer::new(line, languages).token.sort == TokenKind::End {
            return Ok(next_line);
        }
        if table::starts(content) {
            let (grid, rest) = table::read(text, self.scope.sought)?;
            table::check_title(self.title, &grid.rows, self.scope.sought)?;
            self.unanswered = None;
            return self.found(content, Value::Matrix(grid), Origin::Table).map(|()| rest);
        }
        if let Some(fixed) = printout::fixed_line(content) {
            return self.fixed_line(content, fixed).map(|()| next_line);
        }
        let (prompt, code) = printout::split_prompt(line);
        let code = &text[line.len() - code.len()..];
        if let Some(prompt) = &prompt {
            self.scope.evidence.has_imported_names |= prompt.text == ">>>";
            self.scope.evidence.narrow(prompt.languages, prompt.text)?;
            self.is_session = true;
        }
        self.code_or_title(code, prompt.is_some_and(|prompt| prompt.is_input))
    }

    fn code_or_title(&mut self, text: &'a str, has_prompt: bool) -> Read<&'a str> {
        let evidence = self.scope.evidence.clone();
        let attempt = match self.unanswered.clone().filter(|_| has_prompt) {
            Some(fault) => Err(fault),
            None => self.statement(text, has_prompt),
        };
        let mut next = match attempt {
            Ok(next) => next,
            Err(fault @ Fault::Other(_)) => return Err(fault),
            Err(fault) => {
                self.scope.evidence = evidence;
                self.title(text, has_prompt, fault)?
            }
        };
        let mut count = 0;
        loop {
            count += 1;
            limits::check("the number of statements on a line", count, STATEMENTS)?;
            match next {
                ResumeAt::SameLine(rest) => next = self.statement(rest, has_prompt)?,
                ResumeAt::NewLine(rest) => return Ok(rest),
            }
        }
    }

    /// Takes a line that is no code, for the reason `as_code`, as words that head a matrix.
    fn title(&mut self, text: &'a str, has_prompt: bool, as_code: Fault) -> Read<ResumeAt<'a>> {
        let line = first_line(text);
        let (words, code) = title::split(without_comment(line));
        title::check_is_no_statement(words)?;
        let is_code = title::is_code(words, |name| self.scope.has(name))
            || (words.contains('=') && code.is_none() && as_code.is_after(words.trim_end()))
            || (as_code.is_after(line) && text[line.len()..].trim_start().starts_with('\\'));
        if has_prompt && code.is_none() && self.findings.all.is_empty() && !words.contains('[') {
            self.unanswered = Some(as_code);
        } else if is_code || !self.targets.is_empty() {
            return Err(as_code);
        } else if !self.findings.all.is_empty() || self.scope.evidence.languages() & WRITTEN == 0 {
            title::check(words).and_then(|()| role::check_is_heading(words))?;
        }
        self.head(words).map_err(|fault| table::bad_row(words).unwrap_or(fault))?;
        // What a title seems to define is not the lattice or the variable of that name.
        title::defined_names(words).try_for_each(|name| self.scope.bind_unread(name))?;
        let Some(code) = code else { return Ok(ResumeAt::NewLine(&text[line.len()..])) };
        let next = self.statement(&text[code..], has_prompt)?;
        // Words that run into a polynomial could be its first factors.
        let is_polynomial = |x: &Finding| matches!(self.scope.peek(x.slot), Value::Polynomial(_));
        match self.findings.all.last() {
            Some(last) if !is_polynomial(last) || text[..code].contains([':', '=']) => Ok(next),
            _ => Err(Fault::naming(words, "is not understood before this")),
        }
    }

    /// Takes note of what some words say of the next matrix.
    fn head(&mut self, words: &'a str) -> Read<()> {
        title::check(words)?;
        if self.scope.sought == Sought::Vectors {
            vectors::check_title(words)?;
        }
        self.title = words;
        match Role::of(words) {
            Role::Untitled => {}
            Role::Diagonal if self.heading.is_some() => {}
            role => {
                if self.heading.is_some_and(|(_, old)| old == Role::Basis && role != old) {
                    self.check_answered()?;
                }
                self.heading = Some((words, role));
            }
        }
        self.scope.budget.allocate(4, 0)
    }

    fn fixed_line(&mut self, line: &'a str, fixed: FixedLine) -> Read<()> {
        match fixed {
            FixedLine::Remark => {}
            FixedLine::Heading(role) => self.heading = Some((line, role)),
            FixedLine::Denominator(role, factor) => {
                self.findings.factors.push((line, role, factor))
            }
            FixedLine::Rank(rank) => self.findings.ranks.push((line, rank)),
        }
        self.scope.budget.allocate(4, 0)
    }

    /// Refuses a heading that promised a matrix: Sage prints only the size of a large one.
    fn check_answered(&self) -> Read<()> {
        match self.heading {
            Some((at, Role::Basis | Role::InnerProduct | Role::Doubtful)) => {
                Err(Fault::at(at, role::NO_BASIS))
            }
            Some((at, _)) => Err(Fault::at(at, "this speaks of a matrix, but none follows")),
            None => Ok(()),
        }
    }

    /// Records a matrix under the heading and the names that wait for it.
    fn found(&mut self, at: &'a str, value: Value, origin: Origin) -> Read<()> {
        let name =
            self.targets.last().map(|target| target.name).filter(|x| !printout::is_result(x));
        if let (Some(name), Sought::Vectors) = (name, self.scope.sought) {
            vectors::check_title(name)?;
        }
        let by_name = name.map(Role::of).filter(|&role| role != Role::Untitled);
        let role = by_name.or(self.heading.take().map(|(_, role)| role));
        let echoed = self.echoed(&value).filter(|_| name.is_none() && role.is_none());
        let slot = match echoed {
            Some((slot, _)) if !self.scope.is_used(slot) => slot,
            _ => {
                let role = role.or(echoed.map(|(_, role)| role)).unwrap_or_default();
                let slot = self.scope.store(value)?;
                let is_named = name.is_some();
                self.findings.all.push(Finding { at, slot, role, origin, is_named });
                slot
            }
        };
        (self.title, self.heading) = ("", None);
        self.bind(slot);
        Ok(())
    }

    /// Gives a value the names that wait for it, and those that systems have for their last result.
    fn bind(&mut self, slot: usize) {
        self.scope.bind("%", Some(slot));
        for name in ["_", "ans"] {
            self.scope.bind(name, self.targets.is_empty().then_some(slot));
        }
        for Target { name, .. } in std::mem::take(&mut self.targets) {
            self.scope.bind(name, Some(slot));
            self.loose_ends.extend(check_words(name).err().map(|fault| (slot, fault)));
        }
    }

    /// The slot and role of the last matrix, if this value only shows it again.
    fn echoed(&self, value: &Value) -> Option<(usize, Role)> {
        let &Finding { slot, role, .. } = self.findings.all.last()?;
        let (Value::Matrix(old), Value::Matrix(new)) = (self.scope.peek(slot), value) else {
            return None;
        };
        (old.rows == new.rows && !new.kind.is_form()).then_some((slot, role))
    }

    fn finish(mut self, text: &str) -> Read<Grid> {
        let loose = self.loose_ends.iter().find(|(slot, _)| !self.scope.is_used(*slot));
        if let Some(fault) = loose.map(|(_, fault)| fault).or(self.unanswered.as_ref()) {
            return Err(fault.clone());
        }
        if let Some(target) = self.targets.last() {
            return Err(Fault::naming(target.name, "is given no value"));
        }
        self.check_answered()?;
        self.scope.evidence.check(text)?;
        let grid = match self.scope.sought {
            Sought::Vectors => self.findings.into_vectors(&mut self.scope)?,
            _ => self.findings.resolve(&mut self.scope)?,
        };
        grid.ok_or_else(|| Fault::at(text, "the text is empty, or holds no matrix"))
    }
}
