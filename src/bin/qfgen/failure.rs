//! Why the program stops early, and how it ends.

use std::fmt::Display;
use std::io::{self, Write};

use qfgen::GenError;

/// The exit status. A worse one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    NotInGenus = 1,
    BadInput = 2,
}

pub(crate) enum Failure {
    Message(String),
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl From<GenError> for Failure {
    fn from(error: GenError) -> Self {
        let hint = if matches!(error, GenError::Unfactored { .. }) { " (--primes)" } else { "" };
        Self::Message(format!("{error}{hint}"))
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

impl Failure {
    pub(crate) fn of_writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Message(format!("cannot write the output: {error}")),
        }
    }
}

/// A line on standard error. Unlike `eprintln!`, this does not panic if that is closed.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
