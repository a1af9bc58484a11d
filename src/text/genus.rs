//! Reading a genus: from its symbol, or from one of its forms.

use super::note::Note;
use super::symbol::{self, Written};
use super::typography::is_padding;
use super::{Reader, Reading, matrix};
use crate::error::{GenError, Result};
use crate::symbol::Genus;
use crate::{limits, recognise};

/// A symbol or a named sum.
pub(crate) fn read_symbol(text: &str) -> Result<Reading<Genus>> {
    match symbol::parse(text) {
        Err(GenError::Syntax { .. }) if matrix::is_named_sum(text) => {
            Reader::new().genus_of_form(text)
        }
        symbol => symbol.map(of_symbol),
    }
}

impl Reader {
    /// The genus of a symbol, or else of a matrix or a polynomial. A bare number is neither.
    ///
    /// ```
    /// let reading = qfgen::Reader::new().genus("x^2 + y^2 + 7z^2")?;
    /// assert_eq!(reading.value.to_string(), "I_(3, 0) 7^1");
    /// assert!(reading.is_one_lattice);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Genus::parse`], [`matrix`](Self::matrix) and [`Genus::of`], and
    /// [`GenError::InvalidArgument`] for a symbol if there is a layout or a doubling.
    pub fn genus(&self, text: &str) -> Result<Reading<Genus>> {
        let is_plain = *self == Self::new();
        match symbol::parse(text) {
            Ok(symbol) if is_plain => Ok(of_symbol(symbol)),
            Ok((_, Written::Symbol(_))) if !is_numbers(text) => {
                Err(GenError::invalid("--layout and --double are for a matrix, not for a symbol"))
            }
            Err(error) if is_plain && !may_be_form(text, &error) => Err(error),
            Err(error) if is_plain && !looks_like_form(text) => {
                self.genus_of_form(text).map_err(|other| match other {
                    GenError::Unfactored { .. } => other,
                    _ => error,
                })
            }
            _ => self.genus_of_form(text),
        }
    }

    fn genus_of_form(&self, text: &str) -> Result<Reading<Genus>> {
        let Reading { value, note, is_one_lattice, is_hessian } = self.matrix(text)?;
        Ok(Reading { value: recognise::genus_of(&value, &[])?, note, is_one_lattice, is_hessian })
    }
}

fn of_symbol((value, written): (Genus, Written)) -> Reading<Genus> {
    match written {
        Written::Symbol(note) => Reading {
            value,
            note: note.map(Note::sentence),
            is_one_lattice: false,
            is_hessian: false,
        },
        Written::NamedSum => Reading { value, note: None, is_one_lattice: true, is_hessian: false },
    }
}

/// Whether a text is a row such as `(3, 1)`, which is a signature only if nothing else is said.
fn is_numbers(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphabetic() || c == '.' || c == '^')
}

/// Whether a text that is no symbol, for this reason, is to be tried as a form.
fn may_be_form(text: &str, error: &GenError) -> bool {
    let is_other = matches!(error, GenError::Syntax { .. }) || text.len() > limits::SYMBOL_BYTES;
    is_other && text.trim_matches(is_padding).parse::<f64>().is_err()
}

/// Whether the fault to tell of a text that is neither is the one that it has as a form.
fn looks_like_form(text: &str) -> bool {
    let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
    let is_table = text.trim().contains([' ', ',', ';', '\t', '\n']) && !has(&["^", "_"]);
    let has_variable =
        text.contains(['x', 'y', 'z']) || text.contains(['a', 'b']) && has(&["^2", "²"]);
    !has(&["I_", "I(", "I}", "II", "ignature"])
        && (has(&["[", "{{", "\\begin", "QF", "Qfb"])
            || (is_table && text.contains(|c: char| c.is_ascii_digit()))
            || (has_variable && has(&["^", "²", "*", "+"])))
}
