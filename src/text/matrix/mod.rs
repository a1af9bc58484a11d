//! Matrices from the text of other systems, recognised without a flag.
//!
//! The rule is that a call, an operator or a heading is either understood or refused by name. Only
//! comments and plain titles are skipped.
//!
//! | module | job |
//! |---|---|
//! | `page` | sorts lines into titles, tables and code, and finds the one form that they give |
//! | `code` | evaluates an expression of a computer algebra system, or of LaTeX |
//! | `named` | sums of lattices with names |
//! | `shape` | size lines, triangles and flat lists |
//! | `grid`, `number` | exact arithmetic on matrices and their entries |
//! | `fault`, `typography` | errors and bounds on work; characters without meaning |

mod code;
mod grid;
mod number;
mod page;
mod shape;

use std::str::FromStr;

use rug::Rational;

use self::grid::GridKind;
use self::number::Number;
use self::page::FormOnPage;
use super::fault::Read;
use super::names::NamedSum;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits;

const HESSIAN: &str = "a quadratic form Q is read as its Hessian, the Gram matrix of 2Q";

impl GramMatrix {
    /// Reads a matrix as JSON, Python, NumPy, SymPy, Sage, PARI/GP, Magma, Julia, Oscar, GAP,
    /// Maple, Mathematica, fplll or LaTeX write it, as CSV or plain rows, or as a named sum.
    ///
    /// A text that gives a basis B, and perhaps an inner product A, is read as B·A·Bᵀ. Sage's
    /// `QuadraticForm` is read as its Hessian. A call, operator or heading that could change the
    /// matrix is either understood or refused by name.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let a2 = GramMatrix::parse("[[2, -1], [-1, 2]]")?;
    /// assert_eq!(GramMatrix::parse("matrix(ZZ, 2, 2, [2, -1, -1, 2])")?, a2);
    /// assert_eq!(GramMatrix::parse("# A2\n2.0;-1.0\n-1.0;2.0\n")?, a2);
    /// assert_eq!(GramMatrix::parse("B = ZZ[1 -1 0; 0 1 -1]\ninteger_lattice(B)")?, a2);
    /// assert_eq!(GramMatrix::parse("A_2")?, a2);
    /// assert!(GramMatrix::parse("matrix([[2, -1], [-1, 2]]).LLL()").is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Syntax`], also if the text has two readings; [`GenError::FractionalEntry`],
    /// [`GenError::NotSquare`], [`GenError::NotSymmetric`], [`GenError::Singular`], or
    /// [`GenError::Limit`] past [`limits::RANK`] or [`limits::MATRIX_BYTES`], or if the arithmetic
    /// in the text passes [`limits::RESULT_BYTES`] or [`limits::SEARCH_STEPS`].
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with_note(text).map(|(form, _)| form)
    }

    /// [`parse`](Self::parse), with a sentence for the user if the reading rests on a convention
    /// that they may not share.
    ///
    /// ```
    /// use qfgen::GramMatrix;
    ///
    /// let (form, note) = GramMatrix::parse_with_note("QuadraticForm(ZZ, 2, [1, 1, 1])")?;
    /// assert_eq!(form.to_string(), "[[2, 1], [1, 2]]");
    /// assert!(note.is_some_and(|note| note.contains("Hessian")));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`parse`](Self::parse).
    pub fn parse_with_note(text: &str) -> Result<(Self, Option<&'static str>)> {
        check_length(text)?;
        read(text).map_err(|fault| fault.in_text(text))
    }
}

/// The rows of a square matrix of rationals, in any text that [`GramMatrix::parse`] knows.
pub(crate) fn fractions(text: &str) -> Result<Vec<Vec<Rational>>> {
    check_length(text)?;
    let cause = match read_form(text).map_err(|fault| fault.in_text(text))? {
        FormOnPage::Square(grid) if grid.kind != GridKind::Hessian => {
            let row = |row: Vec<Number>| row.iter().map(|x| x.rational().into_owned()).collect();
            return Ok(grid.rows.into_iter().map(row).collect());
        }
        FormOnPage::Square(_) => {
            "expected the products of generators, not coefficients of a polynomial"
        }
        FormOnPage::Named(_) => "expected a matrix of fractions, not the name of a lattice",
    };
    Err(GenError::syntax(text, 0, cause))
}

fn check_length(text: &str) -> Result<()> {
    limits::check("the length of a matrix in bytes", text.len() as u64, limits::MATRIX_BYTES as u64)
}

fn read_form(text: &str) -> Read<FormOnPage> {
    match NamedSum::parse(text) {
        Some(Ok(sum)) => Ok(FormOnPage::Named(sum)),
        // One line without a matrix in it was meant as a sum.
        Some(Err(fault)) if !text.trim().contains(['[', ';', '|', '&', '\n', '\r']) => {
            page::read(text).map_err(|_| fault)
        }
        _ => page::read(text),
    }
}

fn read(text: &str) -> Read<(GramMatrix, Option<&'static str>)> {
    match read_form(text)? {
        FormOnPage::Named(sum) => Ok((sum.to_form(), None)),
        FormOnPage::Square(grid) => {
            let gram = shape::integral(grid.rows)?;
            gram.check_regular()?;
            Ok((gram, (grid.kind == GridKind::Hessian).then_some(HESSIAN)))
        }
    }
}

impl FromStr for GramMatrix {
    type Err = GenError;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
