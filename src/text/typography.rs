//! The characters and LaTeX commands that change how a text looks, and not what it means.

/// Space, and the invisible marks that editors and terminals leave behind.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

/// Space, or a mark that quotes text in a program, a spreadsheet, Markdown or LaTeX.
pub(crate) fn is_padding(c: char) -> bool {
    is_space(c) || matches!(c, '"' | '\'' | '`' | '$')
}

/// The text inside a pair of quotation marks, if it is in one.
#[inline]
pub(crate) fn unquoted(text: &str) -> &str {
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        return text;
    }
    let inside = |mark| text.strip_prefix(mark)?.strip_suffix(mark).filter(|x| !x.contains(mark));
    ['"', '\'', '`', '$'].into_iter().find_map(inside).unwrap_or(text)
}

pub(crate) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '—' | '‐' | '‑' | '‒' | '－')
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// The text up to its first line end.
pub(crate) fn first_line(text: &str) -> &str {
    &text[..find_byte(text, |byte| is_line_end(byte.into())).unwrap_or(text.len())]
}

/// The place of the first byte of a kind. A line may hold a whole matrix, so this tests them in
/// blocks, which vectorises.
#[inline]
pub(crate) fn find_byte(text: &str, is_sought: impl Fn(u8) -> bool) -> Option<usize> {
    const BLOCK: usize = 16;
    let is_clear = |block: &&[u8; BLOCK]| !block.iter().fold(false, |any, &x| any | is_sought(x));
    let start = BLOCK * text.as_bytes().as_chunks().0.iter().take_while(is_clear).count();
    Some(start + text.as_bytes()[start..].iter().position(|&byte| is_sought(byte))?)
}

/// Splits off the longest prefix whose characters all belong.
pub(crate) fn split_run(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}

/// The mark `^` or `_` and the plain form of a raised or lowered character.
pub(crate) fn script(c: char) -> Option<(char, char)> {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾";
    const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎";
    const ON_THE_LINE: &[u8] = b"0123456789+-()";
    if c.is_ascii() {
        return None;
    }
    let find = |table: &str| table.chars().position(|x| x == c).map(|i| char::from(ON_THE_LINE[i]));
    find(SUPERSCRIPTS).map(|plain| ('^', plain)).or_else(|| Some(('_', find(SUBSCRIPTS)?)))
}

/// Whether a word is in a list of words with spaces between them.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Splits the letters of a LaTeX command from what follows them.
pub(crate) fn split_command(text: &str) -> Option<(&str, &str)> {
    Some(split_run(text.strip_prefix('\\')?, |c| c.is_ascii_alphabetic()))
}

/// Whether a LaTeX command only sets a font.
pub(crate) fn is_font(command: &str) -> bool {
    const FONTS: &str = "mathrm mathit mathbf mathsf mathbb mathcal mathfrak boldsymbol bm Bold \
                         mbox hbox text textrm textup textbf textit rm bf operatorname ensuremath";
    is_among(command, FONTS)
}

/// Skips a LaTeX command that sets a font, a size or a space, or opens or closes a formula.
pub(crate) fn after_decoration(text: &str) -> Option<&str> {
    const LAYOUT: &str = "left right big bigl bigr Big Bigl Bigr bigg biggl biggr quad qquad \
                          displaystyle textstyle scriptstyle small footnotesize hline nonumber";
    match split_command(text)? {
        ("", rest) => rest.strip_prefix([',', ';', ':', '!', ' ', '(', ')', '[', ']']),
        (command, rest) => (is_font(command) || is_among(command, LAYOUT)).then_some(rest),
    }
}
