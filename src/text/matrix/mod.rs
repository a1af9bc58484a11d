//! Matrices from the text of other systems, recognised without a flag.
//!
//! The world is closed: each character is data, a construct that is understood, a comment in a
//! language that the text can be in, or a title that says nothing about the numbers. Anything else
//! is refused by name.
//!
//! | module | job |
//! |---|---|
//! | `page` | sorts lines into titles, tables and statements, and finds the one form that they give |
//! | `code` | evaluates an expression of a computer algebra system, or of LaTeX |
//! | `language` | the languages that a text can be in |
//! | `shape`, `layout` | from bare numbers to a square: by their shape, or as the user says |
//! | `grid`, `number` | exact arithmetic on matrices and their entries |

mod code;
mod grid;
mod language;
mod layout;
mod number;
mod page;
mod shape;

use rug::Rational;

use self::grid::{Grid, GridKind};
pub use self::layout::Layout;
use self::number::Number;
use super::fault::{Allowance, Fault, Read};
use super::names::NamedSum;
use super::note::Note;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::RationalMatrix;

/// What the user says of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Options {
    pub(super) layout: Option<Layout>,
    pub(super) doubles: bool,
}

/// What a text is read for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Sought {
    #[default]
    Form,
    /// A square matrix of fractions.
    Fractions,
    /// Rows of fractions, of any number and length.
    Vectors,
}

pub(super) struct FormAsRead {
    pub(super) gram: GramMatrix,
    pub(super) note: Option<Note>,
    /// Whether it is the Gram matrix of twice a polynomial that was given.
    pub(super) is_hessian: bool,
}

enum FormOnPage {
    Square(Grid),
    /// A text that is only a named sum, which needs no fractions and little memory.
    Named(NamedSum),
}

pub(super) fn read(text: &str, options: Options) -> Result<FormAsRead> {
    let form = read_page(text, options.layout, Sought::Form).and_then(|form| match form {
        FormOnPage::Named(sum) => {
            let gram = sum.to_form(1 + u8::from(options.doubles));
            Ok(FormAsRead { gram, note: None, is_hessian: false })
        }
        FormOnPage::Square(grid) => gram_matrix(grid, options.doubles),
    });
    form.map_err(|fault| fault.in_text(text))
}

pub(super) fn of_rows(
    rows: impl Iterator<Item = impl Iterator<Item = Rational>>,
    options: Options,
) -> Result<FormAsRead> {
    let budget = &mut Allowance::default();
    let square = Grid::collected(rows, budget).and_then(|grid| match options.layout {
        Some(layout) => layout.apply(grid, "", budget),
        None => shape::square(grid, ""),
    });
    square.and_then(|grid| gram_matrix(grid, options.doubles)).map_err(Fault::without_text)
}

/// The rows of a square matrix of rationals, in any text that [`GramMatrix::parse`] knows.
pub(super) fn fractions(text: &str) -> Read<Vec<Vec<Rational>>> {
    match read_page(text, None, Sought::Fractions)? {
        FormOnPage::Square(grid) if grid.kind != GridKind::Named && !grid.kind.is_hessian() => {
            let row = |row: Vec<Number>| row.iter().map(|x| x.rational().into_owned()).collect();
            Ok(grid.rows.into_iter().map(row).collect())
        }
        _ => Err(Fault::at(text, "expected fractions, not a polynomial or the name of a lattice")),
    }
}

/// Whether a text is a named sum that has a matrix among its summands.
pub(super) fn is_named_sum(text: &str) -> bool {
    matches!(read_page(text, None, Sought::Form), Ok(FormOnPage::Square(grid)) if grid.kind == GridKind::Named)
}

/// The vectors of a given length that are the rows of a text.
pub(super) fn vectors(text: &str, length: usize) -> Result<RationalMatrix> {
    check_length(text)?;
    if text.trim() == "[]" {
        return RationalMatrix::from_vectors(length, std::iter::empty::<Vec<Rational>>());
    }
    let mut rows = page::read(text, None, Sought::Vectors).map_err(|x| x.in_text(text))?.rows;
    let width = rows.first().map_or(length, Vec::len);
    // One column of the right length can only be one vector.
    if width == 1 && rows.len() == length {
        rows = vec![rows.into_iter().flatten().collect()];
    } else if width != length {
        let hint = if rows.len() == length { " (give one vector a row, not a column)" } else { "" };
        let cause = format!("the vectors have length {width}, but the rank is {length}{hint}");
        return Err(GenError::invalid(cause));
    }
    let vector = |row: Vec<Number>| row.into_iter().map(|x| x.rational().into_owned());
    RationalMatrix::from_vectors(length, rows.into_iter().map(vector))
}

fn check_length(text: &str) -> Result<()> {
    let most = limits::MATRIX_BYTES as u64;
    limits::check("the length of a matrix in bytes", text.len() as u64, most)?;
    limits::check_memory(bytes_to_read(text))
}

fn read_page(text: &str, layout: Option<Layout>, sought: Sought) -> Read<FormOnPage> {
    check_length(text)?;
    let as_page = || page::read(text, layout, sought).map(FormOnPage::Square);
    // One line with a capital or a lattice's bracket, and no matrix, was meant as a sum.
    let is_sum = || {
        !text.trim().contains(['[', ';', '|', '&', '\n', '\r'])
            && !text.starts_with(['x', 'y', 'z'])
    };
    match NamedSum::parse(text).filter(|_| layout.is_none()) {
        Some(Ok(sum)) => Ok(FormOnPage::Named(sum)),
        Some(Err(fault)) if NamedSum::is_also_polynomial(text) => Err(fault),
        Some(Err(fault)) if NamedSum::glue_mark(text).is_some() => Err(fault),
        Some(Err(fault)) if is_sum() => as_page().map_err(|_| fault),
        _ => as_page(),
    }
}

/// About the memory for the lines and the numbers of a text, which are held all at once.
fn bytes_to_read(text: &str) -> u64 {
    const SHORT: usize = 1 << 16;
    let ends_item = |pair: &&[u8]| {
        matches!(pair[1], b'\n' | b'\r')
            || pair[0].is_ascii_alphanumeric() && !pair[1].is_ascii_alphanumeric()
    };
    let items = match text.len() {
        length @ ..SHORT => length / 2,
        _ => text.as_bytes().windows(2).filter(ends_item).count(),
    };
    4 * text.len() as u64 + 80 * items as u64
}

fn gram_matrix(grid: Grid, doubles: bool) -> Read<FormAsRead> {
    let scaled = |grid: Grid, factor: Number| grid.scaled(&factor, &mut Allowance::default());
    let is_hessian = grid.kind == GridKind::Hessian
        || grid.kind == GridKind::Polynomial && (doubles || grid.has_odd_cross_term());
    let (note, grid) = match (grid.kind, doubles) {
        (GridKind::Hessian | GridKind::Polynomial, true) => (None, grid),
        (GridKind::Hessian, false) => (Some(Note::Hessian), grid),
        (GridKind::Polynomial, false) if is_hessian => (Some(Note::OddCrossTerm), grid),
        (GridKind::Polynomial, false) => (None, scaled(grid, Number::half())?),
        (_, true) => (grid.note, scaled(grid, 2.into())?),
        (_, false) => (grid.note, grid),
    };
    let gram = shape::integral(grid.rows)?;
    gram.check_regular()?;
    Ok(FormAsRead { gram, note, is_hessian })
}
