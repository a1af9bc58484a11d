//! The characters of a named sum, the same from plain text, Unicode and LaTeX.

use crate::text::typography::{
    after_decoration, is_minus, is_space, script, split_command, split_run,
};

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    /// Starts with a character that has a meaning, unless it is empty.
    pub(super) rest: &'a str,
    /// The same, with the space and decoration before it.
    pub(super) unread: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(unread: &'a str) -> Self {
        let mut rest = unread;
        loop {
            rest = rest.trim_start_matches(|c| is_space(c) || matches!(c, '{' | '}' | '$' | '`'));
            // A tie is a space, but a tilde alone marks an affine diagram or an overlattice.
            let tie = rest.strip_prefix('~').filter(|x| x.starts_with(['\\', '+', '⊕']));
            match after_decoration(rest).or(tie) {
                Some(after) => rest = after,
                None => return Self { rest, unread },
            }
        }
    }

    fn split(&self) -> Option<(char, &'a str)> {
        if let Some((command, after)) = split_command(self.rest) {
            let plain = match command {
                "oplus" | "perp" | "bot" | "boxplus" => '⊕',
                "langle" | "lt" => '<',
                "rangle" | "gt" => '>',
                "times" | "cdot" => '*',
                "Z" | "ZZ" => 'Z',
                _ => '\\',
            };
            return Some((plain, after));
        }
        let mut chars = self.rest.chars();
        let plain = match chars.next()? {
            '⊥' | '⟂' | '⨁' | '⊞' => '⊕',
            '⟨' | '〈' | '\u{2329}' | '‹' => '<',
            '⟩' | '〉' | '\u{232a}' | '›' => '>',
            '×' | '·' | '⋅' => '*',
            'ℤ' => 'Z',
            'ˆ' => '^',
            c if is_minus(c) => '-',
            c => c,
        };
        Some((plain, chars.as_str()))
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.split().map(|(plain, _)| plain)
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        let after = self.split().filter(|(plain, _)| *plain == wanted);
        after.inspect(|(_, after)| *self = Self::new(after)).is_some()
    }

    pub(super) fn digits(&mut self) -> Option<&'a str> {
        let (digits, after) = split_run(self.rest, |c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| *self = Self::new(after)).map(|()| digits)
    }

    /// Unicode digits that are raised, for the mark `^`, or lowered, for `_`.
    pub(super) fn script_digits(&mut self, mark: char) -> Option<String> {
        let digit = |c| script(c).filter(|&(own, plain)| own == mark && plain.is_ascii_digit());
        let (run, after) = split_run(self.rest, |c| digit(c).is_some());
        (!run.is_empty()).then(|| *self = Self::new(after))?;
        Some(run.chars().filter_map(digit).map(|(_, plain)| plain).collect())
    }
}
