//! Symbols as text.
//!
//! One tokenizer and one grammar turn every notation into a draft, which records what was written
//! and what was left out. The draft is then completed to the one genus that it can mean. Named sums
//! and the labels of the LMFDB are not symbols in that grammar, and have readers of their own.

mod complete;
mod conway;
mod draft;
mod fused;
mod grammar;
mod lmfdb;
mod named;
mod primes;
mod print;
mod token;

pub use print::Notation;

use crate::error::{GenError, Result};
use crate::limits;
use crate::symbol::Genus;
use crate::text::names::NamedSum;

pub(crate) fn parse(text: &str) -> Result<Genus> {
    check_length(text.len())?;
    if let Some(genus) = lmfdb::read(text) {
        return genus;
    }
    match NamedSum::parse(text) {
        Some(Ok(sum)) => named::genus(&sum),
        // A title above Sage's printout may start as a named sum does.
        Some(Err(fault)) => symbol(text).map_err(|error| match error {
            GenError::Syntax { .. } => fault.in_text(text),
            other => other,
        }),
        None => symbol(text),
    }
}

fn symbol(text: &str) -> Result<Genus> {
    let draft = grammar::parse(text, &token::tokenize(text)?)?;
    let by_prime = primes::sort_by_prime(&draft)?;
    let as_in_lmfdb = || conway::genera(&draft, &by_prime).and_then(complete::the_only);
    // The two conventions can give one symbol two meanings. Its spelling then decides.
    if let Some(genus) = conway::is_spelled_so(text).then(as_in_lmfdb).flatten() {
        return genus;
    }
    complete::genus(&draft, &by_prime).or_else(|error| match error {
        GenError::Ambiguous { .. } => Err(error),
        _ => as_in_lmfdb().unwrap_or(Err(error)),
    })
}

fn check_length(bytes: usize) -> Result<()> {
    limits::check("the length of a symbol in bytes", bytes as u64, limits::SYMBOL_BYTES as u64)
}
