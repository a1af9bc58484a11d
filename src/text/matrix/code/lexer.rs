//! Tokens, made one at a time so that a large matrix is never held as tokens.

use super::comment::{after_block_comment, starts_comment};
use crate::limits;
use crate::text::matrix::number::starts_like_number;
use crate::text::typography::{
    after_decoration, first_line, is_among, is_font, is_line_end, is_minus, is_padding, script,
    split_command, split_run,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text::matrix) enum TokenKind {
    /// Without a sign.
    Number,
    Name,
    /// A string that starts with a letter. Quotes around anything else are skipped.
    Text,
    /// A LaTeX command, without its backslash.
    Command,
    /// `\begin{…}`, whose text is the name of the environment.
    Begin,
    /// `\end{…}`
    Close,
    /// One character stands for all spellings: `=` for `:=`, `^` for `**`, `⫽` for `//`, and `⏎`
    /// for the end of a row in LaTeX.
    Mark(char),
    End,
}

/// What comes before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::text::matrix) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::text::matrix) struct Token<'a> {
    pub(in crate::text::matrix) sort: TokenKind,
    pub(in crate::text::matrix) text: &'a str,
    pub(in crate::text::matrix) gap: Gap,
}

impl Token<'_> {
    pub(in crate::text::matrix) fn is_any(&self, marks: &str) -> bool {
        matches!(self.sort, TokenKind::Mark(mark) if marks.contains(mark))
    }
}

#[derive(Clone)]
pub(in crate::text::matrix) struct Lexer<'a> {
    pub(in crate::text::matrix) token: Token<'a>,
    /// The text from the token on.
    pub(in crate::text::matrix) here: &'a str,
    /// The text after the token.
    pub(in crate::text::matrix) rest: &'a str,
    /// The text after the previous token, or from the token's line if that is a later one.
    pub(in crate::text::matrix) unread: &'a str,
    /// Whether a formula of LaTeX opens or closes before the token.
    pub(super) is_apart: bool,
    /// Whether the lines may start with the prompt `>`.
    pub(super) has_prompts: bool,
    environments: usize,
    is_quoted: bool,
}

/// The most bytes in a name that LaTeX puts in braces.
const WORD: usize = 128;

const SPELLINGS: [(&str, char); 9] = [
    ("...", '…'),
    ("..", '…'),
    (":=", '='),
    ("==", '≡'),
    ("**", '^'),
    ("//", '⫽'),
    ("\\\\", '⏎'),
    ("<- ", '='),
    ("\\[", '['),
];

impl<'a> Lexer<'a> {
    pub(in crate::text::matrix) fn new(text: &'a str) -> Self {
        let mut lexer = Self {
            token: Token { sort: TokenKind::End, text, gap: Gap::None },
            here: text,
            rest: text,
            unread: text,
            is_apart: false,
            has_prompts: false,
            environments: 0,
            is_quoted: false,
        };
        lexer.advance();
        lexer
    }

    /// The token after this one.
    pub(in crate::text::matrix) fn ahead(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.token
    }

    pub(in crate::text::matrix) fn eat(&mut self, mark: char) -> bool {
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

    pub(in crate::text::matrix) fn advance(&mut self) {
        let gap = self.skip();
        self.here = self.rest;
        let (sort, text, rest) = self.split();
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
                [b'\n' | b'\r', ..] => {
                    (gap, self.unread) = (Gap::Line, &rest[1..]);
                    self.after_prompt(&rest[1..])
                }
                _ => match self.after_noise(gap) {
                    Some(after) => after,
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

    fn after_noise(&mut self, gap: Gap) -> Option<&'a str> {
        let (rest, previous) = (self.rest, self.token);
        let is_first =
            gap == Gap::Line || previous.sort == TokenKind::End || previous.is_any(";,[");
        let is_comment = match self.environments {
            0 => {
                starts_comment(rest, is_first && !(previous.is_any(",[") && rest.starts_with('%')))
            }
            _ => rest.starts_with('%'),
        };
        if is_comment {
            return Some(&rest[first_line(rest).len()..]);
        }
        if let Some(after) = after_block_comment(rest) {
            self.unread = after;
            return Some(after);
        }
        let first = rest.chars().next()?;
        let follows_operand =
            gap == Gap::None && (previous.sort == TokenKind::Name || previous.is_any(")]}"));
        self.is_apart |= first == '$' || ["\\[", "\\]", "\\)"].iter().any(|x| rest.starts_with(x));
        let operand = || rest[1..].trim_start_matches(' ');
        match first {
            '\'' if follows_operand && !self.is_quoted => None,
            '"' | '\'' if !self.is_quoted && split_string(rest).is_some() => None,
            '"' | '\'' => {
                self.is_quoted = !self.is_quoted;
                Some(&rest[1..])
            }
            // In LaTeX this is a space. Elsewhere it transposes or inverts.
            '~' if self.environments > 0 || operand().starts_with('\\') => Some(&rest[1..]),
            // Maple repeats with `2$3`.
            '$' if previous.sort == TokenKind::Number
                && gap != Gap::Line
                && starts_like_number(operand()) =>
            {
                None
            }
            '&' if self.environments == 0 => Some(&rest[1..]),
            // In Magma, `\[` opens a list of integers.
            '\\' if rest.starts_with("\\[") && previous.is_any(",(!") => None,
            '\\' => self.after_latex_noise(),
            _ => is_padding(first).then(|| &rest[first.len_utf8()..]),
        }
    }

    fn after_latex_noise(&mut self) -> Option<&'a str> {
        const WRAPPERS: &str = "equation align aligned gather displaymath math center document";
        let (command, after) = split_command(self.rest)?;
        match (command, split_group(after, WORD)) {
            ("begin" | "end", Some((name, after))) => {
                let is_wrapper = is_among(name.trim_end_matches('*'), WRAPPERS);
                self.is_apart |= is_wrapper;
                is_wrapper.then_some(after)
            }
            ("phantom" | "hphantom" | "label" | "tag" | "hspace", Some((_, after))) => Some(after),
            (_, Some((word, _))) if is_font(command) && is_word(word) => None,
            _ => after_decoration(self.rest),
        }
    }

    /// The sort and text of the next token, and what follows it.
    fn split(&mut self) -> (TokenKind, &'a str, &'a str) {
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
        if let Some((text, after)) = split_string(rest) {
            return (TokenKind::Text, text, after);
        }
        let mark = match first {
            '\\' => return self.split_latex(),
            '%' => {
                return cut(
                    TokenKind::Name,
                    1 + split_run(&rest[1..], |c| c.is_ascii_digit()).0.len(),
                );
            }
            'ᵀ' | '~' => '\'',
            '·' | '⋅' | '×' | '∗' => '*',
            '⊥' => '⊕',
            '⋯' | '⋮' | '⋱' => '…',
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
        let mark = match (command, split_group(after, WORD)) {
            ("begin", Some((name, after))) => {
                self.environments += 1;
                let has_columns = is_among(name, "array tabular");
                let after = has_columns
                    .then(|| split_group(after, 4 * limits::RANK))
                    .flatten()
                    .map_or(after, |(_, x)| x);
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
            ("dots" | "ldots" | "cdots" | "vdots" | "ddots", _) => '…',
            ("cr", _) => '⏎',
            ("", _) => '\\',
            _ => return (TokenKind::Command, command, after),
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
            [b'\\', b'\n' | b'\r', ..] => text.len() - end - text[end + 1..].trim_start().len(),
            _ => return end,
        };
    }
}

/// A name goes on through a subscript, as in `G_{1}` or `G₁`, and through the end of "Sage's".
fn name_length(text: &str) -> usize {
    let is_raised = |c| c == 'ᵀ' || script(c).is_some_and(|(mark, _)| mark == '^');
    let (name, after) = split_run(text, |c| (c.is_alphanumeric() || c == '_') && !is_raised(c));
    let subscript =
        (name.ends_with('_') && after.starts_with('{')).then(|| split_group(after, WORD)).flatten();
    let possessive = after.strip_prefix("'s").filter(|rest| rest.starts_with(' '));
    text.len() - subscript.map(|(_, after)| after).or(possessive).unwrap_or(after).len()
}

fn is_word(text: &str) -> bool {
    text.trim_start().starts_with(char::is_alphabetic)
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

/// The inside of a string of words, and what follows it.
fn split_string(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let inside = Some(&text[1..]).filter(|inside| inside.starts_with(char::is_alphabetic))?;
    let (words, after) = split_run(inside, |c| c != quote && c != '[' && !is_line_end(c));
    Some((words, after.strip_prefix(quote)?))
}
