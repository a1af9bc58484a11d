//! A first look at a line that is not a row of a table: is it a title, a label, or code?

use crate::text::matrix::code::{Gap, Lexer, Scope, Token, TokenKind};
use crate::text::typography::{is_among, is_space, split_run};

const OPERATORS: &str = "+-*/^@'⊕⫽⁻!";

/// What follows the prompt of a system, if the line starts with one.
pub(super) fn after_prompt(line: &str) -> Option<&str> {
    const PROMPTS: [&str; 12] = [
        "sage:", "julia>", "gap>", "magma>", "gp >", "gp>", ">>>", ">>", ">", "?", "....:", "...:",
    ];
    let line = line.trim_start_matches(is_space);
    let timed = line.get(7..).filter(|rest| line.starts_with('(') && rest.starts_with(" gp >"));
    let line = timed.map_or(line, str::trim_start);
    if let Some(rest) = PROMPTS.into_iter().find_map(|prompt| line.strip_prefix(prompt)) {
        return Some(rest);
    }
    // `In [3]:`, `In[3]:=` and `Out[3]//MatrixForm=`.
    let counted = ["In [", "In[", "Out["].into_iter().find_map(|word| line.strip_prefix(word))?;
    let rest = split_run(counted, |c| c.is_ascii_digit() || c == ' ').1.strip_prefix(']')?;
    let rest = rest.strip_prefix("//MatrixForm").unwrap_or(rest);
    [":=", ":", "="].into_iter().find_map(|mark| rest.strip_prefix(mark))
}

/// A label, and the mark between it and what it labels.
#[derive(Clone, Copy)]
pub(super) struct Label<'a> {
    pub(super) text: &'a str,
    pub(super) mark: &'a str,
    /// Its last name.
    pub(super) name: Option<&'a str>,
    /// The operator in a label such as `2*G` or `G[0, 0]`, which is not the matrix itself.
    pub(super) operator: Option<&'a str>,
}

/// What the first statement on a line holds.
#[derive(Default)]
pub(super) struct Outline<'a> {
    /// What precedes its first `=` or `:` outside brackets.
    pub(super) label: Option<Label<'a>>,
    /// It has a bracket that leads to entries.
    pub(super) has_entries: bool,
    /// It computes with a matrix of an earlier line.
    pub(super) uses_matrix: bool,
    pub(super) mentions_matrix: bool,
    pub(super) has_call: bool,
    /// A bracket is still open at the end of the line.
    pub(super) is_open: bool,
    /// Where the next statement starts.
    pub(super) end: Option<&'a str>,
}

impl<'a> Outline<'a> {
    pub(super) fn of(line: &'a str, scope: &Scope) -> Self {
        let (mut outline, mut lexer) = (Self::default(), Lexer::new(line));
        let is_prose = starts_as_prose(&lexer);
        let (mut depth, mut previous, mut name, mut operator) =
            (0_usize, None::<Token>, None, None);
        while lexer.token.sort != TokenKind::End && !outline.has_entries {
            let token = lexer.token;
            outline.has_entries = leads_to_entries(&lexer);
            let text = &line[..line.len() - lexer.here.len()];
            lexer.advance();
            let next = lexer.token;
            let is_applied = next.gap == Gap::None && next.is_any("([");
            match token.sort {
                TokenKind::Mark('(' | '[' | '{') => depth += 1,
                TokenKind::Mark(')' | ']' | '}') => depth = depth.saturating_sub(1),
                TokenKind::Mark(';') if depth == 0 => {
                    outline.end = Some(lexer.unread);
                    break;
                }
                TokenKind::Mark('=' | ':') if depth == 0 && outline.label.is_none() => {
                    let operator = operator.filter(|_| !is_prose || outline.uses_matrix);
                    outline.label = Some(Label { text, mark: token.text, name, operator });
                    // What is assigned gets an outline of its own.
                    if token.is_any("=") {
                        break;
                    }
                }
                TokenKind::Name | TokenKind::Command => {
                    let has_method = next.is_any(".") && lexer.ahead().sort == TokenKind::Name;
                    let is_operand = depth > 0
                        || is_applied
                        || (has_method && lexer.ahead().gap == Gap::None)
                        || next.is_any(OPERATORS)
                        || previous.map_or(!is_prose && !next.is_any("=:"), |token| {
                            token.is_any(OPERATORS)
                                || (token.sort == TokenKind::Number && !is_prose)
                        });
                    let is_matrix = is_operand && scope.has_matrix(token.text);
                    outline.uses_matrix |= is_matrix;
                    outline.mentions_matrix |= scope.has_matrix(token.text);
                    outline.has_call |= is_applied;
                    operator = operator.or(is_matrix.then_some(next.text));
                    name = Some(token.text).filter(|_| depth == 0).or(name);
                }
                _ => {}
            }
            let is_factor =
                previous.is_none() && token.sort == TokenKind::Number && next.gap == Gap::None;
            let is_hyphen = token.is_any("-") && previous.is_some();
            let is_operator = token.is_any(OPERATORS) && !token.is_any("'") && !is_hyphen;
            operator =
                operator.or((depth == 0 && (is_operator || is_factor)).then_some(token.text));
            previous = Some(token);
        }
        outline.is_open = depth > 0;
        outline
    }
}

/// Whether the lexer is at a bracket that opens a matrix, and not a remark such as `(3, 19)`.
fn leads_to_entries(lexer: &Lexer) -> bool {
    if !lexer.token.is_any("[({<") {
        return lexer.token.sort == TokenKind::Begin;
    }
    let (mut ahead, mut run, mut is_square) = (lexer.clone(), 0, false);
    while ahead.token.is_any("[({<") && run < 4 {
        (run, is_square) = (run + 1, is_square || ahead.token.is_any("["));
        ahead.advance();
    }
    if ahead.token.is_any("-+") {
        ahead.advance();
    }
    match (ahead.token.sort, ahead.ahead()) {
        (TokenKind::End | TokenKind::Begin | TokenKind::Mark('…'), _) => true,
        (TokenKind::Number, _) if is_square || run > 1 => true,
        (TokenKind::Number, next) if lexer.token.is_any("{") => next.is_any(","),
        (TokenKind::Number, next) => {
            next.gap == Gap::Space && (next.sort == TokenKind::Number || next.is_any("|"))
        }
        _ => is_square && run > 1,
    }
}

/// Whether the lexer is at a word that another follows.
pub(super) fn starts_as_prose(lexer: &Lexer) -> bool {
    let next = lexer.ahead();
    matches!(lexer.token.sort, TokenKind::Name | TokenKind::Text)
        && (next.is_any(",")
            || (next.gap != Gap::None && matches!(next.sort, TokenKind::Name | TokenKind::Number)))
}

/// Splits the words of "The Gram matrix is [[2]]" from its matrix.
pub(super) fn split_words<'a>(line: &'a str, scope: &Scope) -> (&'a str, &'a str) {
    let mut lexer = Lexer::new(line);
    let mut previous: Option<&str> = None;
    loop {
        let (token, next) = (lexer.token, lexer.ahead());
        let is_before_word =
            next.is_any(",") || (next.gap != Gap::None && next.sort == TokenKind::Name);
        let is_before_matrix = next.gap != Gap::None
            && (next.is_any("[{") || matches!(next.sort, TokenKind::Begin | TokenKind::Command));
        let ends_title = match previous {
            // One word alone may be a function that we do not know.
            None => is_among(token.text, "Gram gram Basis basis"),
            // "The dual of" acts on the matrix.
            Some(previous) => token.text != "of" || is_among(previous, "Genus genus"),
        };
        let is_word = token.sort == TokenKind::Name
            && !scope.has(token.text)
            && !is_among(token.text, "half minus thrice");
        let is_prose = match is_word {
            true => is_before_word || (is_before_matrix && ends_title),
            false => token.is_any(",") && previous.is_some(),
        };
        if is_word && next.sort == TokenKind::Number && is_among(token.text, "rank dimension size")
        {
            lexer.advance();
        } else if !is_prose {
            return line.split_at(previous.map_or(0, |_| line.len() - lexer.unread.len()));
        }
        lexer.advance();
        previous = Some(token.text);
    }
}
