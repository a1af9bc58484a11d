//! Standard output, with a progress bar that keeps out of its way.

pub(crate) mod activity;
mod long_record;
pub(crate) mod text;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::atomic::Ordering;

use indicatif::ProgressBar;

use crate::failure::{Failure, Result, tell};
use crate::json;

pub(crate) struct Output {
    writer: BufWriter<Stdout>,
    is_terminal: bool,
    /// The first integer that a reader of JSON may round is still to bring a warning.
    warns: bool,
    /// Drawn only if standard error is a terminal.
    pub(crate) progress: ProgressBar,
}

impl Output {
    pub(crate) fn new() -> Self {
        let (writer, is_terminal) =
            (BufWriter::with_capacity(1 << 16, io::stdout()), io::stdout().is_terminal());
        Self { writer, is_terminal, warns: true, progress: activity::BAR.clone() }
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
        self.warn_of_large_integers();
        let gap = if set_apart { "\n" } else { "" };
        if !self.is_terminal {
            return writeln!(self.writer, "{gap}{text}").map_err(Failure::of_writing);
        }
        let written = self
            .progress
            .suspend(|| writeln!(self.writer, "{gap}{text}").and_then(|()| self.writer.flush()));
        written.map_err(Failure::of_writing)
    }

    fn warn_of_large_integers(&mut self) {
        const WARNING: &str = "warning: this JSON holds an integer above 2^53, which jq and \
                               JavaScript round; --strings writes integers as strings";
        if self.warns && json::HAS_LARGE_INTEGER.load(Ordering::Relaxed) {
            self.progress.suspend(|| tell(WARNING));
            self.warns = false;
        }
    }

    /// For when a warning would land among the records.
    pub(crate) fn give_no_warning(&mut self) {
        self.warns = false;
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
