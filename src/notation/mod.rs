//! Symbols as text.
//!
//! One tokenizer and one grammar turn every notation into a draft, which records what was written
//! and what was left out. The draft is then completed to the one genus that it can mean.

mod complete;
mod draft;
mod grammar;
mod primes;
mod print;
mod token;

pub use print::Notation;

use crate::error::Result;
use crate::limits;
use crate::symbol::Genus;

pub(crate) fn parse(text: &str) -> Result<Genus> {
    check_length(text.len())?;
    let draft = grammar::parse(text, &token::tokenize(text)?)?;
    complete::genus(&draft, &primes::sort_by_prime(&draft)?)
}

fn check_length(bytes: usize) -> Result<()> {
    limits::check("the length of a symbol in bytes", bytes as u64, limits::SYMBOL_BYTES as u64)
}
