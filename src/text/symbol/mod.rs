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

use self::draft::SymbolDraft;
use crate::error::{GenError, Result};
use crate::limits;
use crate::symbol::{Genus, LocalSymbol};
use crate::text::names::NamedSum;
use crate::text::note::Note;

/// What a text that gives a genus was written as.
pub(super) enum Written {
    Symbol(Option<Note>),
    NamedSum,
}

pub(super) fn parse(text: &str) -> Result<(Genus, Written)> {
    check_length(text.len())?;
    if let Some(label) = lmfdb::Label::read(text) {
        let note = label.may_be_older().then_some(Note::OlderLabel);
        return Ok((label.genus()?, Written::Symbol(note)));
    }
    match NamedSum::parse(text) {
        Some(Ok(sum)) => Ok((named::genus(&sum)?, Written::NamedSum)),
        // A title above Sage's printout may start as a named sum does.
        Some(Err(fault)) => symbol(text).map_err(|error| match error {
            GenError::Syntax { .. } => fault.in_text(text),
            other => other,
        }),
        None => symbol(text),
    }
}

/// The local symbols of a discriminant form, such as `2_II^{+2}, 3^{-2}`.
pub(super) fn parse_discriminant_form(text: &str) -> Result<Vec<LocalSymbol>> {
    check_length(text.len())?;
    let draft = grammar::parse_factors(text, &token::tokenize(text)?)?;
    complete::discriminant_form(&draft, &primes::sort_by_prime(&draft)?)
}

fn symbol(text: &str) -> Result<(Genus, Written)> {
    let draft = grammar::parse(text, &token::tokenize(text)?)?;
    let note = draft.may_be_rescaled().then_some(Note::NoRescaling);
    Ok((completed(&draft, conway::is_spelled_so(text))?, Written::Symbol(note)))
}

fn completed(draft: &SymbolDraft, is_spelled_as_in_lmfdb: bool) -> Result<Genus> {
    let by_prime = primes::sort_by_prime(draft)?;
    let as_in_lmfdb = || conway::genera(draft, &by_prime).and_then(complete::the_only);
    // The two conventions can give one symbol two meanings. Its spelling then decides.
    if let Some(genus) = is_spelled_as_in_lmfdb.then(as_in_lmfdb).flatten() {
        return genus;
    }
    complete::genus(draft, &by_prime).or_else(|error| match error {
        GenError::Ambiguous { .. } => Err(error),
        _ => as_in_lmfdb().unwrap_or(Err(error)),
    })
}

fn check_length(bytes: usize) -> Result<()> {
    limits::check("the length of a symbol in bytes", bytes as u64, limits::SYMBOL_BYTES as u64)
}
