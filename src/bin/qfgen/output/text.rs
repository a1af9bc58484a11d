//! Texts whose length comes from the input, made only if there is room for them.

use std::fmt::{Display, Write};

use qfgen::reduce::{self, IntegerBasis};
use qfgen::rug::Integer;
use qfgen::{GenError, GramMatrix, MatrixFormat, limits};

use super::activity;
use crate::args::MatrixStyle;
use crate::json::Json;

/// A text is copied into its record, and that may be copied again on its way out.
const COPIES: u64 = 3;

/// An empty string with room for about this many bytes.
fn with_room(bytes: u64) -> Result<String, GenError> {
    limits::check_memory(bytes.saturating_mul(COPIES))?;
    Ok(String::with_capacity(bytes as usize))
}

/// At least the length of a number, with its sign.
fn length(number: &Integer) -> u64 {
    number.significant_digits::<bool>() as u64 * 31 / 100 + 2
}

fn append(text: &mut String, more: impl Display) {
    // Writing to a string cannot fail.
    let _ = write!(text, "{more}");
}

pub(crate) fn of_form(form: &GramMatrix, style: MatrixStyle) -> Result<String, GenError> {
    match style {
        MatrixStyle::Json => return Json::form(form).to_line(),
        MatrixStyle::Basis => return of_basis(form),
        _ => {}
    }
    let format = style.format();
    let of_column = |j: usize| {
        let lengths = (0..form.rank()).map(|i| length(&form[(i, j)]) + 1);
        match format {
            MatrixFormat::Aligned => lengths.fold(0, u64::max) * form.rank() as u64,
            _ => lengths.sum::<u64>() + 4,
        }
    };
    let mut text = with_room((0..form.rank()).map(of_column).sum::<u64>() + 32)?;
    append(&mut text, form.display(format));
    Ok(text)
}

/// [`of_form`], for a form that is likely to be handed to a program that reduces it.
pub(crate) fn of_fresh_form(form: &GramMatrix, style: MatrixStyle) -> Result<String, GenError> {
    const NOTE: &str = "this is a Gram matrix, which the fplll program takes for a basis; \
                        --format basis writes a basis";
    let is_definite = || form.signature().is_ok_and(|signature| signature.is_definite());
    if style == MatrixStyle::Fplll && !activity::has_noted(NOTE) && is_definite() {
        activity::note_once(NOTE);
    }
    of_form(form, style)
}

/// Vectors of Zⁿ, one a row, that have a multiple of the form as their Gram matrix.
fn of_basis(form: &GramMatrix) -> Result<String, GenError> {
    const PRECISION_BITS: u32 = 32;
    let IntegerBasis { vectors, exponent, .. } = reduce::integer_basis(form, PRECISION_BITS)?;
    let sign = if form[(0, 0)].is_negative() { "-" } else { "" };
    activity::note_once(&format!(
        "the rows are a basis whose Gram matrix is {sign}2^{exponent} times the form, with a \
         relative error below 2^-{PRECISION_BITS} in every norm"
    ));
    let lengths = (0..form.rank()).map(|i| (length(&form[(i, i)]) + exponent / 3) / 2 + 3);
    let mut text = with_room(lengths.sum::<u64>() * form.rank() as u64)?;
    append(&mut text, vectors.transposed().display(MatrixFormat::Fplll));
    Ok(text)
}

/// Coordinates in brackets.
pub(crate) fn of_vector(coordinates: &[Integer]) -> Result<String, GenError> {
    let entries = joined(coordinates.iter().map(|x| Ok(x.to_string())), ", ")?;
    Ok(format!("[{entries}]"))
}

/// Some counts, with commas between them.
pub(crate) fn of_counts(counts: &[u64]) -> Result<String, GenError> {
    let length = |count: &u64| u64::from(count.max(&1).ilog10()) + 3;
    let mut text = with_room(counts.iter().map(length).sum())?;
    for (index, count) in counts.iter().enumerate() {
        text.push_str(if index > 0 { ", " } else { "" });
        append(&mut text, count);
    }
    Ok(text)
}

/// Texts that are made one by one, with a separator between them.
pub(crate) fn joined(
    parts: impl Iterator<Item = Result<String, GenError>>,
    separator: &str,
) -> Result<String, GenError> {
    // Threads that grow small strings wait for each other in the allocator.
    let mut text = String::with_capacity(parts.size_hint().0.min(1 << 8) << 7);
    for (index, part) in parts.enumerate() {
        let part = part?;
        let needed = text.len() + separator.len() + part.len();
        if needed > text.capacity() {
            limits::check_memory(2 * needed as u64)?;
        }
        text.extend([if index > 0 { separator } else { "" }, &part]);
    }
    Ok(text)
}
