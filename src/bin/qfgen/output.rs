//! Standard output, with a progress bar that keeps out of its way.

pub(crate) mod activity;
pub(crate) mod text;

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use indicatif::ProgressBar;
use qfgen::limits;

use crate::failure::{Failure, Result, tell};
use crate::json;

/// What happens to the bare integers in a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IntegerQuoting {
    AsWritten,
    /// The first that a reader of JSON may round brings a warning.
    Watched,
    Quoted,
}

pub(crate) struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    integers: IntegerQuoting,
    /// Drawn only if standard error is a terminal.
    pub(crate) progress: ProgressBar,
}

impl Output {
    pub(crate) fn new(integers: IntegerQuoting) -> Self {
        let (writer, is_terminal) =
            (BufWriter::new(io::stdout().lock()), io::stdout().is_terminal());
        Self { writer, is_terminal, integers, progress: activity::BAR.clone() }
    }

    pub(crate) fn show_progress(&mut self, length: Option<u64>, template: &str) {
        if let Some(length) = length {
            self.progress.set_length(length);
        }
        self.progress.set_style(activity::style(template));
        activity::reveal();
    }

    /// Writes a record and its newline, after an empty line if it is `set_apart`.
    pub(crate) fn record(&mut self, text: &str, set_apart: bool) -> Result<()> {
        if self.integers == IntegerQuoting::Quoted {
            limits::check_memory(2 * text.len() as u64)?;
        }
        let (gap, text) = (if set_apart { "\n" } else { "" }, self.with_integers(text));
        if !self.is_terminal {
            return writeln!(self.writer, "{gap}{text}").map_err(Failure::of_writing);
        }
        let written = self
            .progress
            .suspend(|| writeln!(self.writer, "{gap}{text}").and_then(|()| self.writer.flush()));
        written.map_err(Failure::of_writing)
    }

    fn with_integers<'a>(&mut self, text: &'a str) -> Cow<'a, str> {
        const WARNING: &str = "warning: this JSON holds an integer above 2^53, which jq and \
                               JavaScript round; --strings writes integers as strings";
        if self.integers == IntegerQuoting::Watched && json::has_large_integer(text) {
            self.progress.suspend(|| tell(WARNING));
            self.integers = IntegerQuoting::AsWritten;
        }
        if self.integers == IntegerQuoting::Quoted {
            json::with_strings(text).into()
        } else {
            text.into()
        }
    }

    /// For when a warning would land among the records.
    pub(crate) fn give_no_warning(&mut self) {
        if self.integers == IntegerQuoting::Watched {
            self.integers = IntegerQuoting::AsWritten;
        }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(Failure::of_writing)
    }

    pub(crate) fn complain(&mut self, message: &str) -> Result<()> {
        self.flush()?;
        self.progress.suspend(|| tell(format_args!("error: {message}")));
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}

/// A JSON string.
pub(crate) fn quoted(text: impl ToString) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ..' ' => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.to_string().chars().map(escape).collect::<String>())
}
