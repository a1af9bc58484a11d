//! The tokenizer, which removes the differences between plain text, Unicode and LaTeX.

use crate::error::{GenError, Result};
use crate::symbol::Parity;
use crate::text::typography::{
    after_decoration, is_among, is_minus, is_padding, script, split_run,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    /// ASCII digits.
    Number(String),
    /// Letters, in lower case.
    Word(String),
    /// `I` or `II`.
    Type(Parity),
    /// One of `^ _ + - ± ( ) [ ] , : . /`, `×` for all that join factors, or any character that has
    /// no meaning here.
    Mark(char),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct SymbolToken {
    pub(super) kind: Lexeme,
    /// The offset in bytes.
    pub(super) at: usize,
}

pub(super) fn tokenize(text: &str) -> Result<Vec<SymbolToken>> {
    let mut lexer =
        SymbolLexer { text, at: 0, tokens: Vec::new(), braces: Vec::new(), script: None };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.at += lexer.read(c)?;
    }
    if let Some(&open) = lexer.braces.last() {
        return Err(GenError::syntax(text, open, "this brace is not closed"));
    }
    lexer.at = text.trim_end().len();
    lexer.push(Lexeme::End);
    Ok(lexer.tokens)
}

struct SymbolLexer<'a> {
    text: &'a str,
    at: usize,
    tokens: Vec<SymbolToken>,
    /// Braces only group, which tokens do anyway, so they are just checked for balance.
    braces: Vec<usize>,
    /// The mark of the Unicode script that the last character was in.
    script: Option<char>,
}

impl<'a> SymbolLexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, kind: Lexeme) {
        self.tokens.push(SymbolToken { kind, at: self.at });
    }

    fn run(&self, skip: usize, belongs: impl Fn(char) -> bool) -> &'a str {
        split_run(&self.rest()[skip..], belongs).0
    }

    /// Reads what starts with `c`, and returns its length.
    fn read(&mut self, c: char) -> Result<usize> {
        if let Some((mark, plain)) = script(c) {
            self.read_script(mark, plain);
            return Ok(c.len_utf8());
        }
        let previous_script = self.script.take();
        match c {
            '0'..='9' => {
                let digits = self.run(0, |c| c.is_ascii_digit());
                self.push(Lexeme::Number(digits.into()));
                return Ok(digits.len());
            }
            'a'..='z' | 'A'..='Z' => return Ok(self.read_word()),
            '\\' => return Ok(self.read_command()),
            '{' => self.braces.push(self.at),
            '}' if self.braces.pop().is_some() => {}
            'Ⅰ' | '𝐼' | '𝐈' => self.push_roman_one(),
            'Ⅱ' => self.push(Lexeme::Type(Parity::Even)),
            'ɪ' | 'ᵢ' => {
                if previous_script != Some('_') {
                    self.push(Lexeme::Mark('_'));
                }
                self.script = Some('_');
                self.push_roman_one();
            }
            _ if is_minus(c) => self.push(Lexeme::Mark('-')),
            'ˆ' => self.push(Lexeme::Mark('^')),
            '*' | '×' | '·' | '⋅' | '∙' | '•' | '⊕' | '⊥' => {
                self.push(Lexeme::Mark('×'))
            }
            '\'' | '"' if !self.is_quotation(c) => self.push(Lexeme::Mark(c)),
            _ if is_padding(c) || c == '~' => {}
            _ => {
                // The comma of II₂,₀ does not end the subscript.
                let continues = script(self.rest().chars().nth(1).unwrap_or(' ')).is_some();
                self.script = previous_script.filter(|_| c == ',' && continues);
                self.push(Lexeme::Mark(c));
            }
        }
        Ok(c.len_utf8())
    }

    /// Whether this mark stands around all of the symbol. Elsewhere it marks a dual, or a column.
    fn is_quotation(&self, mark: char) -> bool {
        let is_margin = |c| is_padding(c) || c == ',' || c == ';';
        let (before, after) = (&self.text[..self.at], &self.rest()[1..]);
        (before.chars().all(is_margin) && after.contains(mark))
            || (after.chars().all(is_margin) && before.contains(mark))
    }

    fn read_script(&mut self, mark: char, plain: char) {
        if self.script.replace(mark) != Some(mark) {
            self.push(Lexeme::Mark(mark));
        }
        match self.tokens.last_mut() {
            _ if !plain.is_ascii_digit() => self.push(Lexeme::Mark(plain)),
            Some(SymbolToken { kind: Lexeme::Number(digits), .. }) => digits.push(plain),
            _ => self.push(Lexeme::Number(plain.into())),
        }
    }

    fn read_word(&mut self) -> usize {
        let word = self.run(0, |c| c.is_ascii_alphabetic());
        match word {
            "I" | "i" => self.push_roman_one(),
            "II" | "ii" | "Ii" => self.push(Lexeme::Type(Parity::Even)),
            "x" => self.push(Lexeme::Mark('×')),
            _ => self.push(Lexeme::Word(word.to_ascii_lowercase())),
        }
        word.len()
    }

    /// Joins the halves of `I\!I`.
    fn push_roman_one(&mut self) {
        match self.tokens.last_mut() {
            Some(SymbolToken { kind: Lexeme::Type(parity @ Parity::Odd), .. }) => {
                *parity = Parity::Even
            }
            _ => self.push(Lexeme::Type(Parity::Odd)),
        }
    }

    fn read_command(&mut self) -> usize {
        if let Some(after) = after_decoration(self.rest()) {
            return self.rest().len() - after.len();
        }
        let name = self.run(1, |c| c.is_ascii_alphabetic());
        match name {
            "pm" => self.push(Lexeme::Mark('±')),
            "II" => self.push(Lexeme::Type(Parity::Even)),
            "I" => self.push_roman_one(),
            "" if self.rest()[1..].starts_with('\\') => return 2,
            "" => {}
            _ if is_among(name, "times cdot oplus perp") => self.push(Lexeme::Mark('×')),
            _ => self.push(Lexeme::Word(name.into())),
        }
        1 + name.len()
    }
}
