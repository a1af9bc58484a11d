//! A pasted text as a whole: titles, headings, tables and statements, line by line.

mod catalogue;
mod findings;
mod heading;
mod outline;
mod record;
mod statement;
mod table;

use self::findings::{FoundMatrices, FoundMatrix, Origin};
use self::heading::{Heading, MatrixRole};
use super::code::{Scope, Value, without_comment};
use super::grid::Grid;
use super::layout::Layout;
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::names::NamedSum;
use crate::text::typography::{first_line, is_line_end};

/// The most statements on one line. Each looks along the line anew.
const STATEMENTS: u64 = 1024;

/// What the systems call their last result.
const LAST_RESULT: [&str; 4] = ["%", "_", "ans", "last"];

pub(super) enum FormOnPage {
    Square(Grid),
    Named(NamedSum),
}

pub(super) fn read(text: &str, layout: Option<Layout>) -> Read<FormOnPage> {
    let mut page = Page::default();
    page.findings.layout = layout;
    if let Some(grid) = catalogue::read(text, &mut page.scope.budget) {
        return grid.map(FormOnPage::Square);
    }
    let mut rest = text;
    while !rest.is_empty() {
        rest = page.line(rest)?.trim_start_matches(is_line_end);
    }
    page.finish(text)
}

#[derive(Default)]
struct Page<'a> {
    scope: Scope<'a>,
    findings: FoundMatrices<'a>,
    /// The heading that waits for its matrix.
    heading: Option<(&'a str, MatrixRole)>,
    /// The name that waits for its value.
    target: Option<statement::AssignmentTarget<'a>>,
    /// The line above, if it was a title.
    title: &'a str,
    /// Named sums, which are the answer if there is no matrix, and else its titles.
    sums: Vec<(&'a str, Read<NamedSum>)>,
    /// Code that was not understood. It may be what printed a matrix below, and then does no harm.
    unanswered: Option<Fault>,
    /// Numbers such as `scale = 2`, each with the fault that it is if nothing uses it.
    loose_ends: Vec<(usize, Fault)>,
}

impl<'a> Page<'a> {
    /// Reads from the start of a line, and returns the text from the end of that or a later one.
    fn line(&mut self, text: &'a str) -> Read<&'a str> {
        let line = first_line(text);
        let content = without_comment(line);
        if table::is_filler(content) {
            return Ok(&text[line.len()..]);
        }
        if table::starts(content) {
            let (grid, rest) = table::read(text)?;
            table::check_title(self.title, &grid.rows)?;
            self.found(content, Value::Matrix(grid), Origin::Table)?;
            return Ok(rest);
        }
        let prompt = outline::after_prompt(line);
        let mut rest = prompt.map_or(text, |after| &text[line.len() - after.len()..]);
        for count in 1.. {
            limits::check("the number of statements on a line", count, STATEMENTS)?;
            match self.statement(rest, prompt.is_some())? {
                statement::ResumeAt::SameLine(after) => rest = after,
                statement::ResumeAt::NewLine(after) => return Ok(after),
            }
        }
        Ok(rest)
    }

    /// Takes note of words that are not code.
    fn words(&mut self, words: &'a str) -> Read<()> {
        self.title = words;
        match heading::read(words)? {
            Heading::Role(MatrixRole::Untitled) => {}
            Heading::Role(MatrixRole::Diagonal) if self.heading.is_some() => {}
            Heading::Role(role) => {
                if self
                    .heading
                    .is_some_and(|(_, waiting)| waiting == MatrixRole::Basis && role != waiting)
                {
                    self.check_answered()?;
                }
                self.heading = Some((words, role));
            }
            Heading::Denominator(role, factor) => self.findings.factors.push((words, role, factor)),
            Heading::Rank(rank) => self.findings.rank = Some((words, rank)),
        }
        self.scope.budget.allocate(4, 0)
    }

    /// Refuses a heading that promised a matrix: Sage prints only the size of a large one.
    fn check_answered(&self) -> Read<()> {
        match self.heading {
            Some((at, MatrixRole::Basis | MatrixRole::InnerProduct | MatrixRole::Doubtful)) => {
                Err(Fault::at(at, "this speaks of a basis or an inner product, but none follows"))
            }
            _ => Ok(()),
        }
    }

    /// Records a matrix under the heading and the name that wait for it.
    fn found(&mut self, at: &'a str, value: Value, origin: Origin) -> Read<()> {
        let target = self.target.take();
        if let Some(target) = &target {
            target.check()?;
            self.words(target.label)?;
        }
        let heading = self.heading.take().map(|(_, role)| role);
        let name = target.and_then(|target| target.name);
        let is_result = name.is_none_or(|name| name.starts_with('%') || name == "ans");
        let echoed = self.echoed(&value).filter(|_| is_result && heading.is_none());
        let slot = match echoed {
            Some((slot, _)) if !self.scope.is_used(slot) => slot,
            _ => {
                let role = heading.or(echoed.map(|(_, role)| role)).unwrap_or_default();
                let slot = self.scope.store(Ok(value))?;
                let origin = if is_result { origin } else { Origin::Named };
                self.findings.all.push(FoundMatrix { at, slot, role, origin });
                slot
            }
        };
        LAST_RESULT.into_iter().chain(name).for_each(|name| self.scope.bind(name, slot));
        (self.title, self.unanswered) = ("", None);
        Ok(())
    }

    /// The slot and role of the last matrix, if this value only shows it again.
    fn echoed(&self, value: &Value) -> Option<(usize, MatrixRole)> {
        let &FoundMatrix { slot, role, .. } = self.findings.all.last()?;
        let (Value::Matrix(old), Value::Matrix(new)) = (self.scope.peek(slot)?, value) else {
            return None;
        };
        (old.rows == new.rows).then_some((slot, role))
    }

    fn finish(mut self, text: &str) -> Read<FormOnPage> {
        let loose = self.loose_ends.iter().find(|(slot, _)| !self.scope.is_used(*slot));
        if let Some(fault) = loose.map(|(_, fault)| fault).or(self.unanswered.as_ref()) {
            let sum = self.sums.pop().filter(|_| self.findings.all.is_empty());
            return Err(sum.and_then(|(_, sum)| sum.err()).unwrap_or_else(|| fault.clone()));
        }
        self.check_answered()?;
        if let Some(grid) = self.findings.resolve(&mut self.scope)? {
            return Ok(FormOnPage::Square(grid));
        }
        match (self.sums.pop(), self.sums.first()) {
            (Some((_, sum)), None) => sum.map(FormOnPage::Named),
            (Some((at, _)), _) => Err(Fault::at(at, "expected one lattice, but there are several")),
            (None, _) => Err(Fault::at(text, "the text is empty, or holds no matrix")),
        }
    }
}
