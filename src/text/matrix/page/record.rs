//! A JSON object or a Python dictionary, whose keys are headings.

use super::Page;
use super::findings::Origin;
use super::role::Role;
use super::statement::ResumeAt;
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::{Parser, Setting, TokenKind};
use crate::text::typography::is_among;
use crate::text::words::check_words;

impl<'a> Page<'a> {
    /// Reads from the opening brace.
    pub(super) fn record(&mut self, text: &'a str) -> Read<ResumeAt<'a>> {
        let mut parser = Parser::new(text, &mut self.scope, Setting::default());
        let (open, mut matrices) = (parser.take().text, Vec::new());
        while !parser.token().is_any("}") {
            let key = parser.take();
            if key.sort != TokenKind::Text || !parser.lexer.eat(':') {
                let at = if key.sort == TokenKind::End { open } else { key.text };
                return Err(Fault::at(at, "expected a key or a closing brace"));
            }
            let first = parser.token();
            let has_role = Role::of(key.text) != Role::Untitled;
            if first.is_any("[") && (has_role || parser.lexer.ahead().is_any("[")) {
                matrices.push((key.text, first.text, parser.nested(false, Parser::expression)?));
            } else if !is_among(first.text, "1 false False null None") {
                check_words(key.text).and_then(|()| skip_datum(&mut parser))?;
            } else {
                skip_datum(&mut parser)?;
            }
            if !parser.lexer.eat(',') && !parser.token().is_any("}") {
                return Err(parser.unexpected());
            }
        }
        let rest = parser.lexer.rest;
        self.targets.clear();
        for (key, at, value) in matrices {
            self.head(key).and_then(|()| self.found(at, value, Origin::Other))?;
        }
        Ok(ResumeAt::SameLine(rest))
    }
}

/// Passes over one value of JSON.
fn skip_datum(parser: &mut Parser) -> Read<()> {
    let (mut open, mut is_after_value) = (Vec::new(), false);
    while !(is_after_value && open.is_empty()) {
        is_after_value = match (parser.token().sort, is_after_value) {
            (TokenKind::Mark(mark @ ('[' | '{')), false) => {
                open.push(if mark == '[' { ']' } else { '}' });
                false
            }
            (TokenKind::Mark(mark), _) if open.pop_if(|close| *close == mark).is_some() => true,
            (TokenKind::Mark(',' | ':'), true) | (TokenKind::Mark('-'), false) => false,
            (TokenKind::Number | TokenKind::Text, false) => true,
            (TokenKind::Name, false)
                if is_among(parser.token().text, "true false null True False None") =>
            {
                true
            }
            _ => return Err(parser.unexpected()),
        };
        parser.lexer.advance();
    }
    Ok(())
}
