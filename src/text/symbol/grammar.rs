//! The grammar that all notations share.
//!
//! ```text
//! symbol    = (anything "Signature" ":" counts | title? label? type? "_"? counts) body
//! label     = rank "." positive "." determinant "." level "."
//! counts    = "("? number ("," number){0,2} ")"?
//! body      = (heading | factor | "[" factor* "]" subscript? | "(" | ")" | ":" | "," | "." | "×")*
//! heading   = word* "at" prime ":"
//! factor    = scale, with a superscript and a subscript in either order, both optional
//! ```

use rug::Integer;

use super::draft::{Subscript, SymbolDraft, WrittenConstituent};
use super::token::{Lexeme, SymbolToken};
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::limits;
use crate::symbol::{Parity, Sign};
use crate::text::typography::{is_line_end, is_space};
use crate::text::words::check_words;

pub(super) fn parse(text: &str, tokens: &[SymbolToken]) -> Result<SymbolDraft> {
    let mut parser = SymbolParser { text, tokens, next: 0, split_off: None };
    if *parser.peek() == Lexeme::End {
        return Err(parser.error("the text is empty"));
    }
    let mut draft = parser.header()?;
    limits::check_rank(draft.signature.rank())?;
    parser.body(&mut draft)?;
    Ok(draft)
}

/// A symbol with no signature, as discriminant forms are written.
pub(super) fn parse_factors(text: &str, tokens: &[SymbolToken]) -> Result<SymbolDraft> {
    let mut draft = SymbolDraft::new((0, 0).into(), None);
    SymbolParser { text, tokens, next: 0, split_off: None }.body(&mut draft)?;
    Ok(draft)
}

struct SymbolParser<'a> {
    text: &'a str,
    /// Ends with `Lexeme::End`, which is never passed.
    tokens: &'a [SymbolToken],
    next: usize,
    /// Digits that followed a script of one digit, and so are the next scale.
    split_off: Option<&'a str>,
}

/// A count. One that overflows is past every limit, and is refused where it is used.
fn count(digits: &str) -> usize {
    digits.parse().unwrap_or(usize::MAX)
}

impl<'a> SymbolParser<'a> {
    fn look(&self, ahead: usize) -> &'a Lexeme {
        self.tokens.get(self.next + ahead).map_or(&Lexeme::End, |token| &token.kind)
    }

    fn peek(&self) -> &'a Lexeme {
        self.look(0)
    }

    fn error_at(&self, index: usize, cause: &str) -> GenError {
        GenError::syntax(self.text, self.tokens.get(index).map_or(0, |token| token.at), cause)
    }

    fn error(&self, cause: &str) -> GenError {
        self.error_at(self.next, cause)
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = *self.peek() == Lexeme::Mark(mark);
        self.next += usize::from(found);
        found
    }

    fn eat_type(&mut self) -> Option<Parity> {
        let Lexeme::Type(parity) = self.peek() else { return None };
        self.next += 1;
        Some(*parity)
    }

    fn digits(&mut self, cause: &str) -> Result<&'a str> {
        let Lexeme::Number(digits) = self.peek() else { return Err(self.error(cause)) };
        self.next += 1;
        Ok(digits)
    }

    /// A number that is no longer than a level may be.
    fn integer(&self, digits: &str) -> Result<Integer> {
        limits::check_level_bits(digits.trim_start_matches('0').len() as u64 * 3)?;
        digits.parse().map_err(|_| self.error("expected a number"))
    }

    /// Runs `inner`, inside parentheses if there are any.
    fn enclosed<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (start, is_open) = (self.next, self.eat('('));
        let value = inner(self)?;
        if is_open && !self.eat(')') {
            return Err(self.error_at(start, "this bracket is not closed"));
        }
        Ok(value)
    }

    fn header(&mut self) -> Result<SymbolDraft> {
        let is_heading = |token: &SymbolToken| matches!(&token.kind, Lexeme::Word(word) if word.starts_with("signature"));
        let (mut parity, mut stated) = (None, None);
        let signature = if let Some(index) = self.tokens.iter().position(is_heading) {
            // Sage prints a matrix first, of which the symbol tells all that matters.
            self.check_preamble(index)?;
            self.next = index + 1;
            self.eat(':');
            self.enclosed(Self::signature)?
        } else {
            while matches!(self.peek(), Lexeme::Word(word) if ["genus", "symbol", "of"].contains(&&**word))
            {
                self.next += 1;
                self.eat(':');
            }
            match (self.peek(), self.look(1), self.look(2)) {
                (Lexeme::Number(_), Lexeme::Mark('.'), Lexeme::Number(_)) => {
                    let signature;
                    (signature, stated) = self.label()?;
                    parity = self.eat_type();
                    signature
                }
                (Lexeme::Mark('('), ..) if self.is_only_numbers() => {
                    return Err(self.error("these may be coefficients: --layout says which"));
                }
                (Lexeme::Type(_), ..)
                | (Lexeme::Mark('('), Lexeme::Number(_), Lexeme::Mark(',')) => {
                    parity = self.eat_type();
                    self.eat('_');
                    self.enclosed(Self::signature)?
                }
                _ => return Err(self.error("there is no signature: start as in II_(3, 19) or I_4")),
            }
        };
        Ok(SymbolDraft { stated, ..SymbolDraft::new(signature, parity) })
    }

    /// Refuses words above a printout that may change its meaning. A command does not: it made it.
    fn check_preamble(&self, end: usize) -> Result<()> {
        let lines = self.text[..self.tokens[end].at].split(is_line_end);
        let is_command = |line: &str| line.contains("sage:") || line.contains("julia>");
        let mut titles = lines.filter(|line| line.len() < 1 << 10 && !is_command(line));
        titles.try_for_each(check_words).map_err(|fault| fault.in_text(self.text))
    }

    /// Whether the text is three numbers or more, with no type and no exponent.
    fn is_only_numbers(&self) -> bool {
        let kinds = || self.tokens.iter().map(|token| &token.kind);
        kinds().filter(|kind| matches!(kind, Lexeme::Number(_))).count() > 2
            && !kinds().any(|kind| matches!(kind, Lexeme::Mark('^') | Lexeme::Type(_)))
    }

    /// Whether the number at this token is bare, and set off as a column of a table is.
    fn is_column(&self, index: usize) -> bool {
        let before = &self.text[..self.tokens[index].at];
        let gap = &before[before.trim_end_matches(|c| is_space(c) || ",;".contains(c)).len()..];
        self.is_bare(index) && gap.contains([',', ';', '\t', '\n', '\r'])
    }

    fn is_bare(&self, index: usize) -> bool {
        !matches!(self.tokens[index + 1].kind, Lexeme::Mark('^' | '_' | '/'))
    }

    /// Whether a factor follows a mark that joins two. Straight after the signature, as in
    /// `I_2 ⊕ (3)`, a bare number would be a summand or a multiple.
    fn is_joined(&self, draft: &SymbolDraft) -> bool {
        let start = usize::from(matches!(self.peek(), Lexeme::Mark('(' | '[')));
        matches!(self.look(start), Lexeme::Number(_))
            && !(draft.factors.is_empty() && self.is_bare(self.next + start))
    }

    fn signature(&mut self) -> Result<Signature> {
        let mut counts = Vec::new();
        while counts.is_empty() || (counts.len() < 3 && self.eat(',')) {
            if *self.peek() == Lexeme::Mark('-') {
                return Err(self.error("a count in the signature cannot be negative"));
            }
            counts.push(count(self.digits("expected a count of the signature")?));
        }
        match counts[..] {
            [rank] => Ok((rank, 0).into()),
            [positive, negative] | [positive, 0, negative] => Ok((positive, negative).into()),
            _ => Err(GenError::Singular),
        }
    }

    fn label(&mut self) -> Result<(Signature, Option<(Integer, Integer)>)> {
        const CAUSE: &str = "a label starts with rank.signature.determinant.level.";
        let mut fields = [""; 4];
        let mut is_negative = false;
        for (index, field) in fields.iter_mut().enumerate() {
            is_negative |= index == 2 && self.eat('-');
            *field = self.digits(CAUSE)?;
            if !self.eat('.') {
                return Err(self.error(CAUSE));
            }
        }
        let (rank, positive) = (count(fields[0]), count(fields[1]));
        let negative =
            rank.checked_sub(positive).filter(|negative| !is_negative || negative % 2 == 1);
        let clash = || GenError::inconsistent("the label's rank, signature and determinant clash");
        // A determinant may be far longer than a level, but not longer than the text.
        let determinant = fields[2].parse().map_err(|_| clash())?;
        let stated = (determinant, self.integer(fields[3])?);
        Ok(((positive, negative.ok_or_else(clash)?).into(), Some(stated)))
    }

    fn body(&mut self, draft: &mut SymbolDraft) -> Result<()> {
        let mut open: Vec<(char, usize)> = Vec::new();
        let mut bracket = None;
        loop {
            if let Some(digits) = self.split_off.take() {
                self.factor(digits, bracket, draft)?;
                continue;
            }
            let index = self.next;
            self.next += 1;
            match &self.tokens[index].kind {
                Lexeme::Number(_) if open.is_empty() && self.is_column(index) => {
                    return Err(self.error_at(index, "this may be a second column: leave it out"));
                }
                Lexeme::Number(digits) => self.factor(digits, bracket, draft)?,
                Lexeme::Mark('×') if self.is_joined(draft) => {}
                Lexeme::Mark('(') => open.push((')', index)),
                Lexeme::Mark('[') if bracket.is_none() => {
                    open.push((']', index));
                    bracket = Some(draft.brackets.len());
                }
                Lexeme::Mark(close @ (')' | ']'))
                    if open.pop_if(|top| top.0 == *close).is_some() =>
                {
                    if *close == ']' {
                        bracket = None;
                        draft.brackets.push(self.bracket_oddity()?);
                    }
                }
                Lexeme::Mark(':' | ',' | ';') => {}
                Lexeme::Mark('.') if !self.is_decimal_point(index) => {}
                Lexeme::Word(word) if open.is_empty() && word == "at" => {
                    let digits = self.digits("expected a prime")?;
                    draft.headings.push(self.integer(digits)?);
                }
                Lexeme::Word(word)
                    if ["genus", "local", "symbol", "symbols"].contains(&&**word) => {}
                Lexeme::Word(word) if word.ends_with("frac") => {
                    self.digits("expected a numerator")?;
                    return Err(self.fraction());
                }
                Lexeme::End => {
                    let unclosed = open.last().map(|&(_, start)| start);
                    let error =
                        unclosed.map(|start| self.error_at(start, "this bracket is not closed"));
                    return error.map_or(Ok(()), Err);
                }
                Lexeme::Mark(')' | ']' | '}') => {
                    return Err(self.error_at(index, "this bracket closes nothing"));
                }
                _ => {
                    return Err(
                        self.error_at(index, "expected a constituent, such as 3^-2 or 4^1_7")
                    );
                }
            }
        }
    }

    /// Whether a dot has bare numbers on both sides, as in `2.5`. Any other one joins factors.
    fn is_decimal_point(&self, dot: usize) -> bool {
        let kind = |back: usize| &self.tokens[dot.saturating_sub(back)].kind;
        let is_scale = matches!(kind(1), Lexeme::Number(_))
            && !matches!(kind(2), Lexeme::Mark('^' | '_' | '+' | '-' | '±'));
        let is_bare = !matches!(self.look(1), Lexeme::Mark('^' | '_'));
        is_scale && is_bare && matches!(self.peek(), Lexeme::Number(_))
    }

    /// The error for a fractional scale, whose denominator comes next.
    fn fraction(&mut self) -> GenError {
        match self.digits("expected a denominator").and_then(|digits| self.integer(digits)) {
            Ok(factor) if factor > 1 => GenError::NotIntegral { factor },
            Ok(_) => self.error_at(self.next - 1, "expected a denominator greater than 1"),
            Err(error) => error,
        }
    }

    fn factor(
        &mut self,
        digits: &str,
        bracket: Option<usize>,
        draft: &mut SymbolDraft,
    ) -> Result<()> {
        if self.eat('/') {
            return Err(self.fraction());
        }
        let scale = self.integer(digits)?;
        let (mut superscript, mut subscript) = (None, None);
        while self.split_off.is_none() {
            if superscript.is_none() && self.eat('^') {
                superscript =
                    Some(self.enclosed(|parser| parser.superscript(subscript.is_some()))?);
            } else if subscript.is_none() && self.eat('_') {
                subscript = Some(self.enclosed(|parser| parser.subscript(superscript.is_some()))?);
            } else {
                break;
            }
        }
        let (rank, sign) = superscript.unwrap_or((1, None));
        let subscript = subscript.unwrap_or(Subscript::Absent);
        let heading = draft.headings.len().checked_sub(1);
        draft.factors.push(WrittenConstituent { scale, rank, sign, subscript, heading, bracket });
        Ok(())
    }

    /// The digits of a script. In TeX's `2^1_73^2`, the second `^` shows that the oddity is just 7.
    fn script_digits(&mut self, own: char, other_is_used: bool, cause: &str) -> Result<&'a str> {
        let is_bare = self.tokens[self.next].at == self.tokens[self.next - 1].at + 1;
        let digits = self.digits(cause)?;
        let is_used = matches!(*self.peek(), Lexeme::Mark(mark @ ('^' | '_')) if mark == own || other_is_used);
        let follows_mark = self.tokens[self.next - 2].kind == Lexeme::Mark(own);
        if !(is_bare && follows_mark && is_used && digits.len() > 1) {
            return Ok(digits);
        }
        self.split_off = Some(&digits[1..]);
        Ok(&digits[..1])
    }

    fn superscript(&mut self, has_subscript: bool) -> Result<(usize, Option<Sign>)> {
        let marks = [('±', None), ('-', Some(Sign::Minus)), ('+', Some(Sign::Plus))];
        let written = marks.into_iter().find(|&(mark, _)| self.eat(mark));
        let digits = self.script_digits('^', has_subscript, "the exponent is missing")?;
        Ok((count(digits), written.map_or(Some(Sign::Plus), |(_, sign)| sign)))
    }

    fn subscript(&mut self, has_superscript: bool) -> Result<Subscript> {
        if let Some(parity) = self.eat_type() {
            return Ok(Subscript::Type(parity));
        }
        let is_negative = !self.eat('+') && self.eat('-');
        let digits = self.script_digits('_', has_superscript, "the oddity is missing")?;
        // A longer number is more likely a scale that has run into the oddity.
        let oddity = digits.parse::<u8>().ok().filter(|&oddity| oddity <= 8);
        let oddity =
            oddity.ok_or_else(|| self.error_at(self.next - 1, "an oddity is a residue mod 8"))?;
        Ok(Subscript::Oddity(if is_negative { 8 - oddity } else { oddity } % 8))
    }

    fn bracket_oddity(&mut self) -> Result<Option<u8>> {
        if !self.eat('_') {
            return Ok(None);
        }
        match self.enclosed(|parser| parser.subscript(true))? {
            Subscript::Oddity(oddity) => Ok(Some(oddity)),
            Subscript::Type(Parity::Odd) => Ok(None),
            _ => Err(self.error_at(self.next - 1, "a compartment is of type I")),
        }
    }
}
