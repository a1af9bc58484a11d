//! The grammar of named sums.
//!
//! ```text
//! sum     = term (("+" | "⊕") term)*
//! term    = "-"? (count "*"?)? lattice ("(" scale ")" | "[" scale "]" | "^" "⊕"? count)*
//! lattice = "U" | "H" | "Z" | ("A" | "D" | "E") "_"? rank | "<" scale ("," scale)* ">"
//!         | "(" scale ")" | "[" scale "]" | "(" sum ")"
//! ```

use rug::Integer;

use super::cursor::Cursor;
use super::{Name, NamedSum, Summand};
use crate::arith::bits;
use crate::error::GenError;
use crate::limits;
use crate::text::fault::{Fault, Read};
use crate::text::typography::{find_byte, first_line, is_minus, is_padding, is_space, unquoted};
use crate::text::words::check_words;

/// The most brackets around a lattice, and the most rescalings and powers after it.
const DEPTH: usize = 16;

/// The most characters in the name before a sum.
const NAME: usize = 128;

impl NamedSum {
    /// Reads a text that is one named sum, perhaps after `L =`. There is no verdict on a text that
    /// does not even start as one.
    pub(crate) fn parse(text: &str) -> Option<Result<Self, Fault>> {
        let text = unquoted(text.trim_matches(is_space));
        if text.len() > limits::SYMBOL_BYTES || (text.contains('e') && text.parse::<f64>().is_ok())
        {
            return None;
        }
        let (name, sum) = split_name(text);
        if Self::is_also_polynomial(sum) {
            let polynomial = "a polynomial, to be written as in Q(u, z) = u^2 + z^2";
            let fault = Fault::two_readings(sum, "lattices, to be written in capitals", polynomial);
            return (!name.contains('(')).then_some(Err(fault));
        }
        let mut parser = SumParser::new(sum);
        let sum = parser.whole();
        parser.has_seen_name.then(|| match Self::glue_mark(text) {
            Some(at) => {
                let sum = "a sum, to be written with spaces round the +";
                Err(Fault::two_readings(at, sum, "a glued lattice, which is not read"))
            }
            None => sum,
        })
    }

    /// The plus of `U + D16+(-1)`, which is spaced unlike the others, and may be that of D₁₆⁺.
    pub(crate) fn glue_mark(text: &str) -> Option<&str> {
        let follows_glued_rank = |&at: &usize| {
            let name = text[..at].trim_end_matches(|c: char| c.is_ascii_digit());
            let rank = text[name.len()..at].parse::<usize>();
            name.trim_end_matches('_').ends_with('D') && rank.is_ok_and(|rank| rank % 4 == 0)
        };
        let at = text.match_indices("+(").map(|(at, _)| at).find(follows_glued_rank)?;
        [" +", "⊕", "oplus"].iter().any(|mark| text.contains(mark)).then(|| &text[at..])
    }

    /// Whether a text is a sum of squares of names in lower case, such as `a1^2 + 3a2^2`. A plane
    /// beside root lattices, as in `u^2 + e8^2`, is none.
    pub(crate) fn is_also_polynomial(text: &str) -> bool {
        let text = split_name(text).1;
        let is_square = |term: &str| {
            let base = ["^2", "²", "^{2}"].into_iter().find_map(|x| term.trim().strip_suffix(x));
            let name = base.map(|base| base.trim_start_matches(|c: char| !c.is_alphabetic()));
            name.is_some_and(|name| {
                name.starts_with(char::is_lowercase) && SumParser::new(name).whole().is_ok()
            })
        };
        let is_mixed = || text.contains(['u', 'h']) && text.contains(['a', 'd', 'e']);
        text.split('+').all(is_square) && !is_mixed() && !text.contains(['⊕', '(', '<', '\\'])
    }

    /// Reads one term from the start of a text, and returns what follows it.
    pub(crate) fn leading(text: &str) -> Option<(Self, &str)> {
        let mut parser = SumParser::new(text);
        let term = parser.term(0).ok()?;
        let is_plain = parser.has_seen_name && parser.product.is_none() && !term.0.is_empty();
        is_plain.then_some((term, parser.cursor.unread))
    }
}

/// Splits off a name such as `NS(X) =` or `H^2(X, Z) ≅`, unless it has a factor or a sum in it.
pub(crate) fn split_name(text: &str) -> (&str, &str) {
    const SIGNS: [&str; 5] = ["=", "≅", "≃", "\\cong", "\\simeq"];
    // No character has more than four bytes.
    let reach = (4 * NAME..text.len()).find(|&at| text.is_char_boundary(at));
    let line = first_line(&text[..reach.unwrap_or(text.len())]);
    let may_start = |byte| SIGNS.iter().fold(false, |any, sign| any | (sign.as_bytes()[0] == byte));
    let start = find_byte(line, may_start).and_then(|_| {
        let cut = line.char_indices().nth(NAME).map_or(line.len(), |(at, _)| at);
        SIGNS.iter().filter_map(|sign| Some(line[..cut].find(sign)? + sign.len())).min()
    });
    let is_name = |&start: &usize| {
        let name = line[..start].trim_start_matches(is_padding);
        let is_operator = |c: char| "[]<;*/+⊕#%@".contains(c) || is_minus(c);
        !name.starts_with(|c: char| c.is_numeric() || c == '^')
            && name.matches('(').count() == name.matches(')').count()
            && !name.contains(is_operator)
            && check_words(name).is_ok()
    };
    text.split_at(start.filter(is_name).unwrap_or(0))
}

struct SumParser<'a> {
    cursor: Cursor<'a>,
    has_seen_name: bool,
    /// Where a count was joined to a lattice by `*`.
    product: Option<&'a str>,
    is_sum: bool,
}

impl<'a> SumParser<'a> {
    fn new(text: &'a str) -> Self {
        Self { cursor: Cursor::new(text), has_seen_name: false, product: None, is_sum: false }
    }

    fn fault(&self, cause: &str) -> Fault {
        Fault::at(self.cursor.rest, cause)
    }

    fn whole(&mut self) -> Read<NamedSum> {
        let sum = self.sum(0)?;
        let _ = ['.', ',', ';'].into_iter().any(|mark| self.cursor.eat(mark));
        match (self.cursor.peek(), self.product) {
            (Some('*' | '∗' | '\'' | '′' | '’'), _) => {
                Err(self.fault("a dual, an overlattice or a product is not read"))
            }
            (Some(_), _) => Err(self.fault("expected + or ⊕ between named lattices")),
            (None, Some(at)) if !self.is_sum => {
                Err(Fault::two_readings(at, "a repetition, as in E8^2", "a rescaling, as in E8(2)"))
            }
            (None, _) => Ok(limits::check_rank(sum.rank()).map(|()| sum)?),
        }
    }

    fn sum(&mut self, depth: usize) -> Read<NamedSum> {
        let mut terms = vec![self.term(depth)?];
        let mut rank = terms[0].rank();
        loop {
            let is_circled = self.cursor.eat('⊕');
            // Root systems are also written side by side, as in E8A1.
            let is_root = matches!(self.cursor.peek(), Some('A' | 'D' | 'E'));
            let is_adjacent = is_root && !self.cursor.unread.starts_with(['\r', '\n']);
            if !(is_circled || self.cursor.eat('+') || is_adjacent) {
                return Ok(NamedSum(terms.into_iter().flat_map(|term| term.0).collect()));
            }
            self.is_sum = true;
            let term = match (is_circled.then(|| self.lowered_power()).flatten(), terms.last()) {
                (Some(count), Some(last)) => {
                    rank -= last.rank();
                    repeated(&terms.swap_remove(terms.len() - 1), count)?
                }
                _ => self.term(depth)?,
            };
            rank += term.rank();
            limits::check_rank(rank.max(1))?;
            terms.push(term);
        }
    }

    /// The 3 of `U⊕3 ⊕ …`, which is how a PDF gives up the power U^⊕3.
    fn lowered_power(&mut self) -> Option<usize> {
        let mut ahead = self.cursor;
        let digits = ahead.script_digits('^').or_else(|| ahead.digits().map(String::from))?;
        let is_attached = self.cursor.rest.len() == self.cursor.unread.len();
        let is_last = matches!(ahead.peek(), None | Some('⊕' | '+' | ')' | '.' | ','));
        let count = count(&digits);
        (is_attached && is_last && count > 0).then(|| self.cursor = ahead).map(|()| count)
    }

    fn term(&mut self, depth: usize) -> Read<NamedSum> {
        let start = self.cursor.rest;
        let is_negated = self.cursor.eat('-');
        let copies = self.cursor.digits().map(count);
        if copies.is_some() && self.cursor.eat('*') {
            self.product = Some(start);
        }
        let mut term = self.lattice(depth)?;
        if is_negated && copies.is_some() {
            let (first, second) = ("a repetition, as in E8(-1)^2", "a rescaling, as in E8(-2)");
            return Err(Fault::two_readings(start, first, second));
        }
        for _ in 0..DEPTH {
            if let Some(count) = self.power()? {
                term = repeated(&term, count)?;
            } else if let Some(close) = self.open_bracket() {
                let scale = self.scale()?;
                self.close(close)?;
                term = rescaled(term, &scale)?;
            }
        }
        let term = if is_negated { rescaled(term, &Integer::from(-1))? } else { term };
        repeated(&term, copies.unwrap_or(1))
    }

    fn open_bracket(&mut self) -> Option<char> {
        let pair = [('(', ')'), ('[', ']')].into_iter().find(|&(open, _)| self.cursor.eat(open));
        pair.map(|(_, close)| close)
    }

    fn close(&mut self, mark: char) -> Read<()> {
        if self.cursor.eat(mark) { Ok(()) } else { Err(self.fault(&format!("expected {mark}"))) }
    }

    fn power(&mut self) -> Read<Option<usize>> {
        if !self.cursor.eat('^') {
            return Ok(self.cursor.script_digits('^').map(|digits| count(&digits)));
        }
        self.cursor.eat('⊕');
        let cause = "expected a number of copies: duals and glued lattices are not read";
        self.cursor.digits().map(|digits| Some(count(digits))).ok_or_else(|| self.fault(cause))
    }

    fn scale(&mut self) -> Read<Integer> {
        let is_negative = !self.cursor.eat('+') && self.cursor.eat('-');
        let digits = self.cursor.digits().filter(|_| self.cursor.peek() != Some('/'));
        let size = digits.and_then(|digits| digits.parse::<Integer>().ok());
        let size = size.ok_or_else(|| self.fault("expected a whole number to rescale by"))?;
        Ok(if is_negative { -size } else { size })
    }

    fn line(&mut self) -> Read<NamedSum> {
        rescaled(single(Name::Z), &self.scale()?)
    }

    fn lattice(&mut self, depth: usize) -> Read<NamedSum> {
        if self.cursor.eat('<') {
            self.has_seen_name |= self.cursor.peek() != Some('<');
            let mut lines = self.line()?;
            while self.cursor.eat(',') {
                lines.0.extend(self.line()?.0);
                limits::check_rank(lines.0.len())?;
            }
            return self.close('>').map(|()| lines);
        }
        let Some(close) = self.open_bracket() else { return self.name() };
        let inside = self.cursor;
        if let Some(line) = self.line().ok().filter(|_| self.cursor.eat(close)) {
            return Ok(line);
        }
        self.cursor = inside;
        if depth == DEPTH || close == ']' {
            return Err(self.fault("expected a lattice of rank 1, such as <-2>"));
        }
        let sum = self.sum(depth + 1)?;
        self.close(close).map(|()| sum)
    }

    fn name(&mut self) -> Read<NamedSum> {
        const EXPECTED: &str = "expected a named lattice: U, A_n, D_n, E_6, E_7, E_8 or <k>";
        let start = self.cursor.rest;
        let letter = self.cursor.peek().filter(|&c| "UHZADEuade".contains(c) && self.cursor.eat(c));
        let is_word = self.cursor.unread.starts_with(char::is_alphabetic);
        let letter = letter.filter(|_| !is_word).ok_or_else(|| Fault::at(start, EXPECTED))?;
        let family = match letter.to_ascii_uppercase() {
            'A' => Name::A,
            'D' => Name::D,
            'E' => Name::E,
            other => {
                self.has_seen_name = true;
                return Ok(single(if other == 'Z' { Name::Z } else { Name::U }));
            }
        };
        // TeX takes the two scripts in either order.
        let copies = self.power()?;
        self.cursor.eat('_');
        let digits =
            self.cursor.script_digits('_').or_else(|| self.cursor.digits().map(Into::into));
        let name = family(count(&digits.ok_or_else(|| Fault::at(start, EXPECTED))?));
        self.has_seen_name = true;
        if !matches!(name, Name::A(1..) | Name::D(2..) | Name::E(6..=8)) {
            return Err(Fault::at(
                start,
                "the root lattices are A_n, D_n from D_2, and E_6 to E_8",
            ));
        }
        repeated(&single(name), copies.unwrap_or(1))
    }
}

/// A count that overflows is past every limit, and is refused where it is used.
fn count(digits: &str) -> usize {
    digits.parse().unwrap_or(usize::MAX)
}

fn single(name: Name) -> NamedSum {
    NamedSum(vec![Summand { name, scale: 1.into() }])
}

fn repeated(sum: &NamedSum, count: usize) -> Read<NamedSum> {
    if count == 0 {
        return Ok(NamedSum(Vec::new()));
    }
    limits::check_rank(sum.rank().saturating_mul(count).max(1))?;
    Ok(NamedSum(sum.0.iter().cycle().take(sum.0.len() * count).cloned().collect()))
}

fn rescaled(mut sum: NamedSum, factor: &Integer) -> Read<NamedSum> {
    if factor.is_zero() {
        return Err(GenError::Singular.into());
    }
    for summand in &mut sum.0 {
        summand.scale *= factor;
        limits::check_level_bits(bits(&summand.scale))?;
    }
    Ok(sum)
}
