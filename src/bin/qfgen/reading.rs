//! From arguments and lines to forms and genera, with the flags that say what their numbers mean.

use std::path::Path;
use std::sync::Mutex;

use clap::{Args, ValueEnum};
use qfgen::{GenError, Genus, GramMatrix, Layout, RationalMatrix, Reader, Reading, limits};

use crate::failure::{Result, tell};
use crate::input::Input;

/// What the user says of the matrices and polynomials that a command reads.
#[derive(Args, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Conventions {
    /// What a bare row or table of numbers means
    #[arg(long, value_enum, display_order = 800)]
    layout: Option<RowMeaning>,
    /// Double the matrix or the polynomial that is read
    #[arg(long, display_order = 801)]
    double: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum RowMeaning {
    Upper,
    Lower,
    Diagonal,
    Basis,
    Binary,
    Ternary,
    Nipp,
}

impl Conventions {
    fn reader(self) -> Reader {
        let reader = Reader::new().with_doubling(self.double);
        let Some(meaning) = self.layout else { return reader };
        reader.with_layout(match meaning {
            RowMeaning::Upper => Layout::Upper,
            RowMeaning::Lower => Layout::Lower,
            RowMeaning::Diagonal => Layout::Diagonal,
            RowMeaning::Basis => Layout::Basis,
            RowMeaning::Binary => Layout::Binary,
            RowMeaning::Ternary => Layout::Ternary,
            RowMeaning::Nipp => Layout::Nipp,
        })
    }

    /// Where a command reads two things, a symbol or a named sum is left as it is.
    pub(crate) fn unless_symbol(self, text: &str) -> Self {
        let has_name = text.contains(|c: char| c.is_alphabetic() || "<⟨.".contains(c));
        let is_symbol = self != Self::default() && has_name && Genus::parse(text).is_ok();
        if is_symbol { Self::default() } else { self }
    }

    /// For each of two texts, unless that would leave the flags unused.
    pub(crate) fn of_pair(self, texts: [&str; 2]) -> [Self; 2] {
        Some(texts.map(|text| self.unless_symbol(text)))
            .filter(|pair| pair.contains(&self))
            .unwrap_or([self; 2])
    }

    pub(crate) fn matrix(self, text: &str) -> Result<GramMatrix, String> {
        self.told(self.reader().matrix(text)).map(|reading| reading.value)
    }

    /// A form, and the factor from a value of what the user wrote to one of that form.
    pub(crate) fn form_with_values(self, text: &str) -> Result<(GramMatrix, u8), String> {
        match self.reader().matrix(text) {
            // A note on the Hessian would only mislead here.
            Ok(reading) if reading.is_hessian => Ok((reading.value, 2)),
            other => self.told(other).map(|reading| (reading.value, 1)),
        }
    }

    pub(crate) fn genus(self, text: &str) -> Result<Reading<Genus>, String> {
        self.told(self.reader().genus(text))
    }

    /// The matrix in a file, on standard input, or written out in place of a file's name.
    pub(crate) fn matrix_in(self, file: Option<&Path>) -> Result<GramMatrix> {
        Ok(self.matrix(&self.matrix_text(file)?)?)
    }

    pub(crate) fn matrix_text(self, file: Option<&Path>) -> Result<String> {
        let check = |text: &str| {
            let reading = self.unless_symbol(text).reader().matrix(text);
            reading.map(drop).map_err(|error| self.with_hint(&error))
        };
        Input::open_as(file, "a lattice", &check)?.into_text(limits::MATRIX_BYTES)
    }

    /// Tells each note once, however many lines of a batch call for it.
    fn told<T>(self, reading: Result<Reading<T>, GenError>) -> Result<Reading<T>, String> {
        static TOLD: Mutex<Vec<&str>> = Mutex::new(Vec::new());
        let reading = reading.map_err(|error| self.with_hint(&error))?;
        if let Some(note) = reading.note
            && let Ok(mut told) = TOLD.lock()
            && !told.contains(&note)
        {
            told.push(note);
            tell(format_args!("note: {note}"));
        }
        Ok(reading)
    }

    fn with_hint(self, error: &GenError) -> String {
        let hint = match error {
            GenError::FractionalEntry { half: true, .. } if !self.double => " (--double)",
            GenError::NotSquare { .. } | GenError::NotSymmetric { .. } if self.layout.is_none() => {
                " (for a triangle, a basis or coefficients, give --layout)"
            }
            GenError::Unfactored { .. } => " (`qfgen symbol --primes` takes known factors)",
            _ => "",
        };
        format!("{error}{hint}")
    }
}

/// The vectors, one a row, in a file, on standard input for -, or written out. They are the columns
/// of the result. `name` is that of the argument.
pub(crate) fn vectors_in(argument: &str, length: usize, name: &str) -> Result<RationalMatrix> {
    let parse = |text: &str| RationalMatrix::parse_vectors(text, length);
    let path = Path::new(argument);
    let is_numbers = argument.chars().all(|c| c.is_ascii_digit() || "+-/.,; ".contains(c));
    let vectors = if is_numbers && argument != "-" && !path.is_file() {
        parse(argument)
    } else {
        let check = |text: &str| parse(text).map(drop).map_err(|error| error.to_string());
        parse(&Input::open_as(Some(path), "vectors", &check)?.into_text(limits::MATRIX_BYTES)?)
    };
    Ok(vectors.map_err(|error| format!("{name}: {error}"))?)
}

/// The text that a SYMBOL stands for: itself, standard input, or the file of that name.
pub(crate) fn genus_text(argument: &str) -> Result<String> {
    let path = Path::new(argument);
    let has_extension = argument.rsplit_once('.').is_some_and(|(stem, extension)| {
        !stem.is_empty() && extension.len() > 1 && extension.chars().all(char::is_alphabetic)
    });
    let is_name = has_extension && !argument.contains([' ', '(', '[', '^', '\n']);
    let is_file = (path.exists() || is_name) && Genus::parse(argument).is_err();
    match is_file || argument == "-" {
        true => Input::open(Some(path))?.into_text(limits::MATRIX_BYTES),
        false => Ok(argument.into()),
    }
}
