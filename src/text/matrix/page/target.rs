//! The left side of an assignment: `name =` or `name(x, y) =`, and nothing else.

use crate::text::fault::{Fault, Read};
use crate::text::matrix::code::{Gap, Lexer, Parser, Token, TokenKind};
use crate::text::matrix::language::*;
use crate::text::words::check_words;

/// The most tokens that are searched for the `=`.
const TOKENS: usize = 256;

#[derive(Clone)]
pub(super) struct Target<'a> {
    pub(super) name: &'a str,
    pub(super) sign: &'a str,
    /// The variables in `Q(x, y)`.
    pub(super) parameters: Vec<&'a str>,
}

/// Takes a target, if the statement has a `=` before its first entry.
pub(super) fn target<'a>(parser: &mut Parser<'a, '_>) -> Read<Option<Target<'a>>> {
    let mut ahead = parser.lexer.clone();
    let Some(left) = up_to_sign(&mut ahead, parser.setting.is_assigned) else { return Ok(None) };
    if left.len() > 1 {
        check_words(&parser.lexer.here[..parser.lexer.here.len() - ahead.here.len()])?;
    }
    let (name, sign) = (left[0].text, ahead.token.text);
    let parameters = parameters(&left, parser.scope.has(name))
        .map_err(|stray| Fault::naming(stray, "is not understood on the left of ="))?;
    ahead.advance();
    (parser.lexer, parser.setting.is_assigned) = (ahead, true);
    parser.scope.evidence.has_assignments = true;
    let own = match sign {
        "=" => !(MAGMA | GAP | MAPLE),
        ":=" => MAGMA | GAP | MAPLE | MATHEMATICA | WRITTEN,
        _ => WRITTEN,
    };
    parser.narrow(own, sign).map(|()| Some(Target { name, sign, parameters }))
}

/// The tokens before the `=`, of which there is at least one. In `a = 1, b = 2` a comma ends them.
fn up_to_sign<'a>(lexer: &mut Lexer<'a>, ends_at_comma: bool) -> Option<Vec<Token<'a>>> {
    let first = lexer.token;
    (matches!(first.sort, TokenKind::Name | TokenKind::Number) || first.is_any("(["))
        .then_some(())?;
    (!starts_with_bare_numbers(lexer.here)).then_some(())?;
    let (mut left, mut depth) = (Vec::new(), 0);
    while !(lexer.token.is_any("=") && depth == 0) {
        let token = lexer.token;
        let is_over = token.sort == TokenKind::End
            || token.is_any(if depth == 0 && ends_at_comma { ";#," } else { ";#" })
            || (token.gap == Gap::Line && !left.is_empty());
        (!is_over && left.len() <= TOKENS).then_some(())?;
        depth += i32::from(token.is_any("([{")) - i32::from(token.is_any(")]}"));
        left.push(token);
        lexer.advance();
    }
    Some(left)
}

/// A quick proof that no sign comes in time: the text is numbers and brackets to its end, or for
/// more tokens than a left side has.
fn starts_with_bare_numbers(text: &str) -> bool {
    let is_mark = |byte: &u8| matches!(byte, b',' | b'-' | b'[' | b']');
    let is_bare = |byte: &u8| is_mark(byte) || matches!(byte, b'0'..=b'9' | b' ' | b'\n');
    let length = text.bytes().take(4 * TOKENS).take_while(is_bare).count();
    length == text.len() || text.bytes().take(length).filter(is_mark).count() > TOKENS + 1
}

/// The names in brackets after the first, or else the token that has no place. A name that is
/// defined takes none, since they would be indices.
fn parameters<'a>(left: &[Token<'a>], is_defined: bool) -> Result<Vec<&'a str>, &'a str> {
    let is_name = |token: &Token| token.sort == TokenKind::Name;
    let rest = match left {
        // The subscript of `\mathbf{G}_1` is a token of its own.
        [name, subscript, rest @ ..] if is_name(name) && subscript.text.starts_with('_') => rest,
        [name, rest @ ..] if is_name(name) => rest,
        _ => return Err(left[0].text),
    };
    let parameter = |(index, pair): (usize, &[Token<'a>])| match pair {
        [mark, name] if mark.is_any(if index == 0 { "(" } else { "," }) && !is_defined => {
            if is_name(name) { Ok(Some(name.text)) } else { Err(mark.text) }
        }
        [close] if close.is_any(")") => Ok(None),
        _ => Err(pair[0].text),
    };
    rest.chunks(2).enumerate().map(parameter).filter_map(Result::transpose).collect()
}
