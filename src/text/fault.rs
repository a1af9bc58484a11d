//! Why reading stops: a fault at a place in the text, or work past the limits.

use crate::error::GenError;
use crate::limits::{self, RESULT_BYTES, SEARCH_STEPS};
use crate::support::Budget;

pub(super) type Read<T> = Result<T, Fault>;

/// An error whose line and column are not yet counted, since many are raised and dropped.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// The address of a slice of the text, and what is wrong there.
    At(usize, String),
    Other(Box<GenError>),
}

impl Fault {
    pub(super) fn at(slice: &str, cause: impl Into<String>) -> Self {
        Self::At(slice.as_ptr().addr(), cause.into())
    }

    /// A fault that names the word at which it stands.
    pub(super) fn naming(word: &str, cause: &str) -> Self {
        // Control characters in the input must not reach a terminal.
        let shown = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
        let name: String = word.chars().take(40).map(shown).collect();
        Self::at(word, format!("`{name}` {cause}"))
    }

    pub(super) fn two_readings(slice: &str, first: &str, second: &str) -> Self {
        Self::at(slice, format!("this is ambiguous: it may be {first}, or {second}"))
    }

    pub(super) fn inverse(slice: &str) -> Self {
        Self::at(slice, "the inverse of a matrix is not read: give the Gram matrix itself")
    }

    pub(super) fn ellipsis(slice: &str) -> Self {
        let cause = "the entries that ... leaves out are unknown: print the whole matrix, as \
                     `tolist()` does in NumPy";
        Self::at(slice, cause)
    }

    pub(super) fn is_after(&self, slice: &str) -> bool {
        matches!(self, Self::At(address, _) if *address >= slice.as_ptr().addr() + slice.len())
    }

    pub(super) fn without_text(self) -> GenError {
        match self {
            Self::At(_, cause) => GenError::invalid(cause),
            Self::Other(error) => *error,
        }
    }

    pub(crate) fn in_text(self, text: &str) -> GenError {
        match self {
            Self::At(address, cause) => {
                GenError::syntax(text, address.saturating_sub(text.as_ptr().addr()), cause)
            }
            Self::Other(error) => *error,
        }
    }
}

impl From<GenError> for Fault {
    fn from(error: GenError) -> Self {
        Self::Other(Box::new(error))
    }
}

/// The memory and arithmetic that one text may ask for. Each is booked before it is used.
pub(super) struct Allowance {
    bytes: Budget,
    steps: Budget,
}

impl Default for Allowance {
    fn default() -> Self {
        let size = "the estimated size of the matrices in a text, in bytes";
        let work = "the number of steps in the arithmetic of a text";
        Self { bytes: Budget::new(size, RESULT_BYTES), steps: Budget::new(work, SEARCH_STEPS) }
    }
}

impl Allowance {
    /// Books `count` entries, which hold `words` machine words in all.
    pub(super) fn allocate(&mut self, count: usize, words: u64) -> Read<()> {
        let bytes = (count as u64).saturating_mul(16).saturating_add(words.saturating_mul(8));
        self.bytes.spend(bytes)?;
        Ok(limits::check_memory(bytes.saturating_mul(2))?)
    }

    /// Books products of machine words.
    pub(super) fn compute(&mut self, steps: u64) -> Read<()> {
        Ok(self.steps.spend(steps)?)
    }
}
