//! Lists and matrices in brackets: `[[2, 1], [1, 2]]`, `[2 1; 1 2]`, `<<2|1>, <1|2>>`, `(2 1)`.

use std::mem::take;

use super::value::Row;
use super::{Gap, Parser, Token, TokenKind, Value};
use crate::limits;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind, Rows};
use crate::text::matrix::language::*;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape::cut;
use crate::text::typography::split_run;

/// The items of one list, sorted as they come so that a large one is held only once.
#[derive(Default)]
struct ListItems {
    numbers: Vec<Number>,
    /// Where the numbers are cut by semicolons, and where by those or by bare line ends.
    semicolons: Vec<usize>,
    breaks: Vec<usize>,
    rows: Rows,
    entries: Vec<(usize, usize, Number)>,
    /// Once items of two sorts have come, all of them.
    mixed: Vec<Value>,
    has_commas: bool,
    /// Two items have only space between them, and the second has no sign.
    has_spaces: bool,
    has_bars: bool,
}

impl ListItems {
    fn push(&mut self, value: Value, at: &str, budget: &mut Allowance) -> Read<()> {
        match value {
            Value::Number(number) if self.rows.is_empty() && self.mixed.is_empty() => {
                limits::check_rank(self.numbers.len().isqrt() + 1)?;
                self.numbers.push(number);
                return budget.allocate(1, 3);
            }
            Value::Row(row) if self.numbers.is_empty() && self.mixed.is_empty() => {
                self.rows.push(row.numbers);
            }
            other => {
                // Lists never hold lists, so that no value is deep enough to exhaust the stack.
                let other = match other {
                    Value::List(_) => Value::Matrix(other.into_grid(at)?.of_kind(GridKind::Bare)),
                    _ => other,
                };
                self.breaks.clear();
                self.mixed.extend(self.numbers.drain(..).map(Value::Number));
                self.mixed.extend(self.rows.drain(..).map(Value::row));
                self.mixed.push(other);
            }
        }
        limits::check_rank(self.rows.len().max(self.mixed.len()).max(1))?;
        budget.allocate(4, 0)
    }

    fn lengths(&self, cuts: &[usize]) -> Vec<usize> {
        let ends = cuts.iter().copied().chain([self.numbers.len()]);
        let starts = std::iter::once(0).chain(cuts.iter().copied());
        ends.zip(starts).map(|(end, start)| end - start).filter(|&length| length > 0).collect()
    }

    fn into_value(mut self, open: Token, budget: &mut Allowance) -> Read<Value> {
        let is_sparse = !self.entries.is_empty();
        let is_empty = self.numbers.is_empty() && self.rows.is_empty() && self.mixed.is_empty();
        // Outside square brackets, a lone item is only grouped.
        let is_group = !self.has_commas && open.is_any("({");
        let is_across = self.has_bars && open.is_any("<");
        let is_cut = self.has_bars || self.has_semicolons();
        if is_sparse && is_empty {
            Ok(Value::Entries(self.entries))
        } else if is_group && self.mixed.len() == 1 && !is_sparse && !is_cut {
            Ok(self.mixed.swap_remove(0))
        } else if let Some(undefined) = self.mixed.iter().find_map(Value::undefined) {
            Err(undefined)
        } else if is_sparse || (!self.mixed.is_empty() && is_cut) {
            Err(Fault::at(open.text, "expected rows of numbers, not blocks"))
        } else if !self.mixed.is_empty() {
            Ok(Value::List(self.mixed))
        } else if is_group && self.numbers.len() == 1 {
            Ok(Value::Number(self.numbers.swap_remove(0)))
        } else if !self.rows.is_empty() {
            let kind = if open.is_any("{") { GridKind::Array } else { GridKind::Bare };
            let grid = Grid::bare(self.rows).of_kind(kind);
            Ok(Value::Matrix(if is_across { grid.transposed(open.text, budget)? } else { grid }))
        } else {
            Ok(self.into_numbers())
        }
    }

    /// The languages that write a list in these brackets, with these marks between its items.
    fn languages(&self, open: Token) -> Languages {
        let is_single =
            !(self.has_commas || self.has_spaces || self.has_bars || self.has_semicolons());
        let by_bracket = match open.sort {
            TokenKind::Mark('[') => !MATHEMATICA,
            TokenKind::Mark('(') if is_single => ANY,
            TokenKind::Mark('(') => PYTHON_OR_SAGE | JULIA | WRITTEN,
            TokenKind::Mark('{') if !self.entries.is_empty() => PYTHON_OR_SAGE | MAPLE,
            TokenKind::Mark('{') => MATHEMATICA | WRITTEN,
            _ => MAPLE | MAGMA | WRITTEN,
        };
        let only = |is_used: bool, own: Languages| if is_used { own } else { ANY };
        let by_spaces = if self.rows.is_empty() { JULIA | MATLAB | WRITTEN } else { WRITTEN };
        by_bracket
            & only(self.has_spaces, by_spaces)
            & only(self.has_semicolons(), GP | JULIA | MATLAB | MAPLE | WRITTEN)
            & only(self.has_semicolons() && self.has_commas && open.is_any("["), !(JULIA | MAPLE))
            & only(self.has_bars, MAPLE | WRITTEN)
    }

    fn has_semicolons(&self) -> bool {
        !self.semicolons.is_empty()
    }

    fn into_numbers(mut self) -> Value {
        let lines = self.lengths(&self.breaks);
        if !self.has_semicolons() || lines.is_empty() {
            self.numbers.shrink_to_fit();
            return Value::Row(Box::new(Row { numbers: self.numbers, lines, is_array: false }));
        }
        // Where line ends would cut the rows unevenly, they only wrap them.
        let is_even = lines.iter().all(|&length| length == lines[0]);
        let rows = self.lengths(&self.semicolons);
        let is_square = rows.iter().all(|&length| length == rows.len());
        let lengths = if is_even && !is_square { lines } else { rows };
        Value::Matrix(Grid::bare(cut(take(&mut self.numbers), lengths)))
    }
}

fn partner(open: Token) -> TokenKind {
    TokenKind::Mark(match open.sort {
        TokenKind::Mark('[') => ']',
        TokenKind::Mark('(') => ')',
        TokenKind::Mark('{') => '}',
        _ => '>',
    })
}

impl<'a> Parser<'a, '_> {
    /// Reads from an opening bracket to its partner.
    pub(super) fn list(&mut self) -> Read<Value> {
        let open = self.token();
        // Sage rules off blocks with `[---+--]`.
        let (rule, after) = split_run(self.lexer.rest, |c| c == '-' || c == '+');
        let is_rule = after.starts_with(']') && rule.len() > 1;
        self.lexer.resume(if is_rule { after } else { self.lexer.rest });
        let items = self.nested(true, |parser| parser.items(open))?;
        self.narrow(items.languages(open), open.text)?;
        self.lexer.advance();
        // In a language that has them, semicolons make a matrix, which is no triangle.
        let is_matrix = items.has_semicolons() && self.lexer.languages & WRITTEN == 0;
        match items.into_value(open, &mut self.scope.budget)? {
            Value::Matrix(grid) if is_matrix => Ok(Value::Matrix(grid.of_kind(GridKind::Matrix))),
            // `([2, 1])` is one list, but `[[2, 1]]` is a matrix.
            Value::Matrix(mut grid)
                if open.is_any("(") && grid.rows.len() == 1 && grid.kind == GridKind::Bare =>
            {
                Ok(Value::row(grid.rows.swap_remove(0)))
            }
            value => Ok(value),
        }
    }

    fn items(&mut self, open: Token<'a>) -> Read<ListItems> {
        let (mut items, close) = (ListItems::default(), partner(open));
        while self.setting.has_stars && self.lexer.eat('*') {}
        // The mark before the next item, which is `' '` straight after an item.
        let mut last = '[';
        let (mut uses_commas, mut uses_spaces, mut sums) = (false, false, self.sums);
        loop {
            let Token { sort, text, gap } = self.token();
            if sort == close || sort == TokenKind::Mark(';') {
                let length = items.numbers.len() - items.breaks.last().unwrap_or(&0);
                if length == 1 && self.sums != sums && open.is_any("[") {
                    return Err(Fault::two_readings(open.text, "one entry", "two without a space"));
                }
                if sort == close {
                    return Ok(items);
                }
            }
            match sort {
                TokenKind::End => return Err(Fault::at(open.text, "this bracket is not closed")),
                TokenKind::Mark(',') if last != ' ' => {
                    return Err(Fault::at(text, "an entry is missing"));
                }
                TokenKind::Mark(',') => (last, uses_commas, items.has_commas) = (',', true, true),
                TokenKind::Mark('|') if last != ' ' && !items.numbers.is_empty() => {
                    return Err(self.unexpected());
                }
                TokenKind::Mark('|') => (last, items.has_bars) = ('|', true),
                TokenKind::Mark(';') => {
                    self.scope.budget.allocate(1, 0)?;
                    items.semicolons.push(items.numbers.len());
                    items.breaks.push(items.numbers.len());
                    (last, uses_commas, uses_spaces, sums) = (';', false, false, self.sums);
                }
                _ => {
                    if last == ' ' {
                        match gap {
                            Gap::Line => items.breaks.push(items.numbers.len()),
                            Gap::Space => uses_spaces = true,
                            Gap::None if items.numbers.is_empty() => {}
                            Gap::None => return Err(self.unexpected()),
                        }
                        let is_signed = self.token().is_any("+-");
                        items.has_spaces |= !is_signed;
                        if is_signed {
                            let readings = ["the sign of a new entry", "a sum or a difference"];
                            self.scope.evidence.doubt(!(JULIA | MATLAB), text, readings);
                        }
                    }
                    self.item(open, &mut items)?;
                    if uses_commas && uses_spaces {
                        return Err(Fault::at(text, "both commas and spaces separate this row"));
                    }
                    last = ' ';
                    continue;
                }
            }
            self.lexer.advance();
        }
    }

    fn item(&mut self, open: Token, items: &mut ListItems) -> Read<()> {
        let at = self.token().text;
        let value = self.expression()?;
        let Token { sort, text, .. } = self.token();
        match (value, sort) {
            // Magma names the ring of a list first: `[Integers() | 2, 1]`.
            (Value::Ring { .. }, TokenKind::Mark('|')) if items.numbers.is_empty() => {
                self.narrow(MAGMA, text).map(|()| self.lexer.advance())?;
                items.push(self.expression()?, at, &mut self.scope.budget)?;
            }
            // Sage has `{(0, 1): 2}`, and Maple `{(1, 2) = 2}`.
            (Value::Row(place), TokenKind::Mark(mark @ (':' | '='))) if open.is_any("{") => {
                let index = |x: &Number| x.to_count()?.checked_sub(usize::from(mark == '='));
                let place: Option<Vec<_>> = place.numbers.iter().map(index).collect();
                let Some(&[i, j]) = place.as_deref() else {
                    return Err(Fault::at(at, "expected a row and a column"));
                };
                self.lexer.advance();
                items.entries.push((i, j, self.expression()?.into_number(text)?));
                self.scope.budget.allocate(2, 3)?;
            }
            // JSON quotes the integers that its readers would round.
            (Value::Text(digits), _) => {
                let number = Number::parse(&digits).map_err(|cause| Fault::at(at, cause))?;
                self.narrow(WRITTEN, at)?;
                items.push(Value::Number(number), at, &mut self.scope.budget)?;
            }
            (value, _) => items.push(value, at, &mut self.scope.budget)?,
        }
        Ok(())
    }

    /// A list, or as most systems print a matrix, several with no brackets around them all.
    pub(super) fn rows_in_brackets(&mut self) -> Read<Value> {
        let open = self.token();
        let first = self.list()?;
        if !matches!(first, Value::Row(_)) || !self.reach_next_row(open) {
            return Ok(first);
        }
        let (mut items, mut next, mut at) = (ListItems::default(), Some(first), open.text);
        while let Some(value) = next {
            match value {
                // Printouts space their rows with empty ones.
                Value::Row(row) if row.numbers.is_empty() => {}
                Value::Row(_) => items.push(value, at, &mut self.scope.budget)?,
                _ => return Err(Fault::at(at, "expected one matrix, but more follows")),
            }
            let goes_on = at.as_ptr() == open.text.as_ptr() || self.reach_next_row(open);
            at = self.token().text;
            next = goes_on.then(|| self.list()).transpose()?;
        }
        self.narrow(WRITTEN | JULIA, open.text)?;
        self.scope.has_loose_rows = true;
        match items.rows.is_empty() {
            true => Err(Fault::at(open.text, "the matrix is empty")),
            false => Ok(Value::Matrix(Grid::bare(items.rows))),
        }
    }

    fn reach_next_row(&mut self, open: Token) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.eat(',');
        // Maple prints the name of a matrix beside its middle row.
        let is_name = ahead.token.sort == TokenKind::Name && ahead.ahead().text == ":=";
        if is_name && !self.setting.is_assigned {
            ahead.advance();
            ahead.advance();
        }
        let next = ahead.ahead();
        let is_row = ahead.token.sort == open.sort
            && (next.sort == TokenKind::Number
                || next.is_any("-+*]…")
                || self.scope.has(next.text));
        if is_row {
            self.lexer = ahead;
        }
        is_row
    }
}
