//! A JSON object or a Python dictionary, whose keys are headings.

use super::Page;
use super::findings::Origin;
use super::heading::{self, Heading, MatrixRole};
use super::statement::{ResumeAt, from};
use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::{ExpressionContext, Lexer, Parser, TokenKind};

impl<'a> Page<'a> {
    pub(super) fn record(&mut self, text: &'a str) -> Read<ResumeAt<'a>> {
        self.target = None;
        let mut lexer = Lexer::new(text);
        let open = lexer.token.text;
        lexer.advance();
        while !lexer.token.is_any("}") {
            let key = lexer.token;
            lexer.advance();
            if key.sort != TokenKind::Text || !lexer.token.is_any(":") {
                return Err(Fault::at(
                    if key.sort == TokenKind::End { open } else { key.text },
                    "expected a key or a closing brace",
                ));
            }
            let mut parser = Parser::new(lexer.rest, &mut self.scope, ExpressionContext::default());
            let first = parser.lexer.token;
            let has_role =
                !matches!(heading::read(key.text), Ok(Heading::Role(MatrixRole::Untitled)));
            if first.is_any("[") && (has_role || parser.lexer.ahead().is_any("[")) {
                let value = parser.expression()?;
                lexer = parser.lexer;
                self.words(key.text)?;
                self.found(first.text, value, Origin::Other)?;
            } else {
                parser.skip_value();
                lexer = parser.lexer;
                if first.sort == TokenKind::Number {
                    let pair = from(text, key.text);
                    heading::read(&pair[..pair.len() - lexer.here.len()])?;
                }
            }
            lexer.eat(',');
        }
        Ok(ResumeAt::SameLine(lexer.rest))
    }
}
