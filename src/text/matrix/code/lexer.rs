//! Tokens, made one at a time so that a large matrix is never held as tokens.

use super::comment::{Preceding, split_comment};
use crate::limits;
use crate::text::matrix::language::*;
use crate::text::typography::{
    after_decoration, first_line, is_among, is_font, is_minus, is_space, script, split_command,
    split_run,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// Without a sign.
    Number,
    /// A word, or a LaTeX command without its backslash.
    Name,
    /// A string, without its quotes.
    Text,
    /// `\begin{…}`, whose text is the name of the environment.
    Begin,
    /// `\end{…}`
    Close,
    /// One character stands for all spellings: `=` for `:=`, `^` for `**`, `⫽` for `//`, `²` for
    /// a raised number, `÷` for `\frac`, and `⏎` for the end of a row in LaTeX.
    Mark(char),
    #[default]
    End,
}

/// What comes before a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Gap {
    #[default]
    None,
    Space,
    Line,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Token<'a> {
    pub(crate) sort: TokenKind,
    pub(crate) text: &'a str,
    pub(crate) gap: Gap,
}

impl Token<'_> {
    #[inline]
    pub(crate) fn is_any(&self, marks: &str) -> bool {
        matches!(self.sort, TokenKind::Mark(mark) if marks.chars().any(|c| c == mark))
    }

    fn ends_operand(&self) -> bool {
        !matches!(self.sort, TokenKind::Mark(_) | TokenKind::End) || self.is_any(")]}>'~²")
    }
}

#[derive(Clone, Default)]
pub(crate) struct Lexer<'a> {
    pub(crate) token: Token<'a>,
    /// The text from the token on.
    pub(crate) here: &'a str,
    /// The text after the token.
    pub(crate) rest: &'a str,
    /// The text after the previous token, or from the token's line if that is a later one.
    pub(crate) unread: &'a str,
    /// The languages that have the comments and the typography passed so far.
    pub(super) languages: Languages,
    /// Whether a formula of LaTeX opens or closes before the token.
    pub(super) is_apart: bool,
    /// Whether the lines may start with the prompt for a statement that goes on.
    pub(super) has_prompts: bool,
    brackets: usize,
    environments: usize,
}

/// The most bytes in a name that LaTeX puts in braces.
const WORD: usize = 128;

const SPELLINGS: [(&str, char); 8] = [
    ("...", '…'),
    ("..", '…'),
    (":=", '='),
    ("==", '≡'),
    ("**", '^'),
    ("//", '⫽'),
    ("\\\\", '⏎'),
    ("\\[", '['),
];

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, languages: Languages) -> Self {
        let mut lexer = Self { rest: text, languages, ..Self::default() };
        lexer.advance();
        lexer
    }

    /// The token after this one.
    pub(crate) fn ahead(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.token
    }

    pub(crate) fn eat(&mut self, mark: char) -> bool {
        let is_found = self.token.sort == TokenKind::Mark(mark);
        if is_found {
            self.advance();
        }
        is_found
    }

    /// Goes on from a later place in the text.
    pub(super) fn resume(&mut self, rest: &'a str) {
        self.rest = rest;
        self.advance();
    }

    /// Goes on after an operand that starts at the token, and that another grammar has read.
    pub(super) fn resume_after_operand(&mut self, rest: &'a str) {
        self.brackets -= usize::from(self.token.is_any("([{"));
        self.token.sort = TokenKind::Name;
        self.resume(rest);
    }

    pub(crate) fn advance(&mut self) {
        let gap = self.skip();
        self.here = self.rest;
        let (sort, text, rest) = self.split(gap);
        match sort {
            TokenKind::Mark('(' | '[' | '{') => self.brackets += 1,
            TokenKind::Mark(')' | ']' | '}') => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        (self.token, self.rest) = (Token { sort, text, gap }, rest);
    }

    fn skip(&mut self) -> Gap {
        let mut gap = Gap::None;
        (self.unread, self.is_apart) = (self.rest, false);
        loop {
            let rest = self.rest;
            self.rest = match rest.as_bytes() {
                [] | [b'0'..=b'9' | b',' | b'-' | b'[' | b']', ..] => return gap,
                [b' ', ..] => &rest[1..],
                [b'\\', b'\r', b'\n', ..] => self.after_prompt(&rest[3..]),
                [b'\\', b'\n' | b'\r', ..] => self.after_prompt(&rest[2..]),
                [b'\n' | b'\r', ..] => {
                    (gap, self.unread) = (Gap::Line, &rest[1..]);
                    self.after_prompt(&rest[1..])
                }
                _ => match self.split_layout(gap).filter(|(own, _)| own & self.languages != 0) {
                    Some((own, after)) => {
                        self.languages &= own;
                        after
                    }
                    None => return gap,
                },
            };
            gap = gap.max(Gap::Space);
        }
    }

    /// Skips the prompt that a system shows on the later lines of a statement.
    fn after_prompt(&self, line: &'a str) -> &'a str {
        let prompts = ["....:", "...:", "... ", "> "].into_iter().filter(|_| self.has_prompts);
        let content = line.trim_start_matches(' ');
        prompts.into_iter().find_map(|prompt| content.strip_prefix(prompt)).unwrap_or(line)
    }

    /// The languages in which the text starts with a comment or a space, and what follows that.
    fn split_layout(&mut self, gap: Gap) -> Option<(Languages, &'a str)> {
        let (rest, previous) = (self.rest, self.token);
        let is_outside = self.brackets == 0 && self.environments == 0;
        let preceding = match previous.sort {
            TokenKind::End | TokenKind::Mark(';') if is_outside => Preceding::Nothing,
            _ if previous.ends_operand() && gap == Gap::Line && is_outside => Preceding::Nothing,
            _ if previous.ends_operand() => Preceding::Operand,
            _ => Preceding::Mark,
        };
        if self.environments > 0 && rest.starts_with('%') {
            return Some((WRITTEN, &rest[first_line(rest).len()..]));
        }
        let comment =
            (self.environments == 0).then(|| split_comment(rest, preceding, self.languages));
        if let Some((own, after)) = comment.flatten() {
            self.unread = after;
            return Some((own, after));
        }
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        self.is_apart |= first == '$' || ["\\[", "\\]", "\\)"].iter().any(|x| rest.starts_with(x));
        let is_layout = match first {
            _ if is_space(first) => return Some((ANY, after)),
            // In Magma, `\[` opens a list of integers.
            '\\' if rest.starts_with("\\[") && previous.is_any(",(!") => false,
            '\\' => return self.after_latex_layout().map(|after| (WRITTEN, after)),
            '$' | '`' => self.brackets == 0 || self.environments > 0,
            '~' => self.environments > 0 || after.trim_start_matches(' ').starts_with('\\'),
            // It lines up the rows of an `align`.
            '&' if self.environments == 0 => {
                after.starts_with('=') || gap == Gap::Line || previous.is_any("=⏎")
            }
            _ => false,
        };
        is_layout.then_some((WRITTEN, after))
    }

    fn after_latex_layout(&mut self) -> Option<&'a str> {
        const WRAPPERS: &str = "equation align aligned split gather multline displaymath math \
                                center document";
        let (command, after) = split_command(self.rest)?;
        match (command, split_group(after, WORD)) {
            ("begin" | "end", Some((name, after))) => {
                let is_wrapper = is_among(name.trim_end_matches('*'), WRAPPERS);
                self.is_apart |= is_wrapper;
                is_wrapper.then_some(after)
            }
            ("phantom" | "hphantom" | "label" | "tag" | "hspace", Some((_, after))) => Some(after),
            (_, Some((word, _))) if is_font(command) && is_word(word) => None,
            // Outside a matrix, a break only wraps the formula.
            ("", _) if self.environments == 0 && after.starts_with('\\') => {
                let next = after[1..].trim_start_matches(|c| is_space(c) || c == '&');
                (self.languages == WRITTEN || next.starts_with('\\')).then(|| &after[1..])
            }
            _ => after_decoration(self.rest),
        }
    }

    /// The sort and text of the next token, and what follows it.
    fn split(&mut self, gap: Gap) -> (TokenKind, &'a str, &'a str) {
        let rest = self.rest;
        let cut = |sort, length| (sort, &rest[..length], &rest[length..]);
        let first = match rest.as_bytes() {
            [] => return cut(TokenKind::End, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                return cut(TokenKind::Number, number_length(rest));
            }
            [byte @ (b',' | b'-' | b'[' | b']'), ..] => {
                return cut(TokenKind::Mark((*byte).into()), 1);
            }
            _ => rest.chars().next().unwrap_or_default(),
        };
        if let Some((spelling, mark)) = SPELLINGS.into_iter().find(|(x, _)| rest.starts_with(x)) {
            return cut(TokenKind::Mark(mark), spelling.len());
        }
        let is_prime = first == '\'' && gap == Gap::None && self.token.ends_operand();
        if let Some((text, after)) = split_string(rest).filter(|_| !is_prime) {
            return (TokenKind::Text, text, after);
        }
        let run =
            |skip, belongs: fn(char) -> bool| skip + split_run(&rest[skip..], belongs).0.len();
        let mark = match first {
            '\\' if self.languages & WRITTEN != 0 => return self.split_latex(),
            '%' => return cut(TokenKind::Name, run(1, |c| c.is_ascii_digit())),
            'ᵀ' => first,
            '·' | '⋅' | '×' | '∗' => '*',
            '⊥' => '⊕',
            '≅' | '≃' => '=',
            '⋯' | '⋮' | '⋱' => '…',
            _ if is_raised(first) => return cut(TokenKind::Mark('²'), run(0, is_raised)),
            _ if is_minus(first) => '-',
            _ if first.is_alphabetic() || first == '_' => {
                return cut(TokenKind::Name, name_length(rest));
            }
            _ => first,
        };
        cut(TokenKind::Mark(mark), first.len_utf8())
    }

    fn split_latex(&mut self) -> (TokenKind, &'a str, &'a str) {
        let (command, after) = split_command(self.rest).unwrap_or_default();
        self.languages = WRITTEN;
        let mark = match (command, split_group(after, WORD)) {
            ("begin", Some((name, after))) => {
                self.environments += 1;
                let has_columns = is_among(name, "array tabular");
                let columns = has_columns.then(|| split_group(after, 4 * limits::RANK)).flatten();
                let after = columns.map_or(after, |(_, after)| after);
                let options = after.strip_prefix("[r]").filter(|_| name.ends_with('*'));
                return (TokenKind::Begin, name, options.unwrap_or(after));
            }
            ("end", Some((name, after))) => {
                self.environments = self.environments.saturating_sub(1);
                return (TokenKind::Close, name, after);
            }
            (_, Some((word, after))) if is_font(command) => {
                return (TokenKind::Name, word.trim(), after);
            }
            ("oplus" | "perp", _) => '⊕',
            ("cdot" | "times", _) => '*',
            ("frac" | "tfrac" | "dfrac", _) => '÷',
            ("cong" | "simeq" | "coloneqq", _) => '=',
            ("dots" | "ldots" | "cdots" | "vdots" | "ddots", _) => '…',
            ("cr", _) => '⏎',
            ("", _) => '\\',
            _ => {
                let (name, after) = self.rest[1..].split_at(name_length(&self.rest[1..]));
                return (TokenKind::Name, name, after);
            }
        };
        (TokenKind::Mark(mark), &self.rest[..1 + command.len()], after)
    }
}

/// GAP and Magma break a long number with a backslash.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut end = 0;
    loop {
        end += match &bytes[end..] {
            [b'0'..=b'9', ..] => 1,
            [b'.', b'.', ..] => return end,
            [b'.', ..] => 1,
            [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => 2,
            [b'\\', b'\n' | b'\r', ..] => match text[end + 1..].trim_start() {
                next if next.starts_with(|c: char| c.is_ascii_digit()) => {
                    text.len() - end - next.len()
                }
                _ => return end,
            },
            _ => return end,
        };
    }
}

fn is_raised(c: char) -> bool {
    script(c).is_some_and(|(mark, _)| mark == '^')
}

/// A name goes on through its subscripts, as in `G_{1}`, `G₁`, `x[1]` or `x_{1}x_{2}`.
fn name_length(text: &str) -> usize {
    if let [b'a'..=b'z', b'[', b'0'..=b'9', b']', ..]
    | [b'a'..=b'z', b'[', b'0'..=b'9', b'0'..=b'9', b']', ..] = text.as_bytes()
    {
        return 4 + usize::from(text.as_bytes()[3] != b']');
    }
    let mut rest = text;
    loop {
        let belongs = |c: char| (c.is_alphanumeric() || c == '_') && c != 'ᵀ' && !is_raised(c);
        let (part, after) = split_run(rest, belongs);
        match (part.ends_with('_') && after.starts_with('{')).then(|| split_group(after, WORD)) {
            Some(Some((_, after))) => rest = after,
            _ => return text.len() - after.len(),
        }
    }
}

fn is_word(text: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || c == ' ' || c == '_';
    text.trim_start().starts_with(char::is_alphabetic) && text.chars().all(is_plain)
}

/// The inside of a group in braces that is at most so long, and what follows it.
fn split_group(text: &str, longest: usize) -> Option<(&str, &str)> {
    let inside = text.trim_start_matches(' ').strip_prefix('{')?;
    let mut depth = 1;
    let closes = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    let end = inside.bytes().take(longest).position(closes)?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// The inside of a string that ends on its line, and what follows it.
fn split_string(text: &str) -> Option<(&str, &str)> {
    let quote = text.bytes().next().filter(|byte| matches!(byte, b'"' | b'\''))?;
    let mut is_escaped = false;
    let ends = |byte| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = byte == b'\\' && !was_escaped;
        (byte == quote && !was_escaped) || matches!(byte, b'\n' | b'\r')
    };
    let (inside, after) = text[1..].split_at(text[1..].bytes().position(ends)?);
    Some((inside, after.strip_prefix(char::from(quote))?))
}
