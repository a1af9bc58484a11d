//! Matrices as text for other systems.

use std::fmt;

use rug::Integer;

use super::Matrix;
use crate::interrupt;

/// A way to write a matrix. [`GramMatrix::parse`](crate::GramMatrix::parse) reads every
/// one of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// Bracketed rows in aligned columns, as Sage and Magma print them.
    Aligned,
    /// `[[2, -1], [-1, 2]]`, which is also a Python list.
    #[default]
    Json,
    /// `matrix(ZZ, [[2, -1], [-1, 2]])`
    Sage,
    /// `[2, -1; -1, 2]`, or `Mat(2)` in rank 1, for PARI/GP.
    Gp,
    /// `Matrix(Integers(), [[2, -1], [-1, 2]]);`
    Magma,
    /// `matrix(ZZ, 2, 2, [2, -1, -1, 2])`, for Oscar and Hecke in Julia.
    Oscar,
    /// `[[2, -1], [-1, 2]];`
    Gap,
    /// `[[2 -1]` and `[-1 2]]` on a line each, for fplll and NTL.
    Fplll,
    /// A line for each row, with commas.
    Csv,
    /// A line for each row, with spaces.
    Plain,
}

pub(crate) struct FormattedMatrix<F> {
    pub(crate) shape: (usize, usize),
    pub(crate) entry: F,
    pub(crate) format: MatrixFormat,
}

impl<'a, F: Fn(usize, usize) -> &'a Integer> fmt::Display for FormattedMatrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { shape: (rows, columns), ref entry, format } = *self;
        if let Some(text) = without_entries(rows, columns, format) {
            return f.write_str(&text);
        }
        let (open, between_entries, between_rows, close) = match format {
            MatrixFormat::Aligned => ("[", " ", "]\n[", "]"),
            MatrixFormat::Json => ("[[", ", ", "], [", "]]"),
            MatrixFormat::Sage => ("matrix(ZZ, [[", ", ", "], [", "]])"),
            MatrixFormat::Gp if (rows, columns) == (1, 1) => ("Mat(", "", "", ")"),
            MatrixFormat::Gp if rows == 1 => ("Mat([", ", ", "", "])"),
            MatrixFormat::Gp => ("[", ", ", "; ", "]"),
            MatrixFormat::Magma => ("Matrix(Integers(), [[", ", ", "], [", "]]);"),
            MatrixFormat::Oscar => (&*format!("matrix(ZZ, {rows}, {columns}, ["), ", ", ", ", "])"),
            MatrixFormat::Gap => ("[[", ", ", "], [", "]];"),
            MatrixFormat::Fplll => ("[[", " ", "]\n[", "]]"),
            MatrixFormat::Csv => ("", ",", "\n", ""),
            MatrixFormat::Plain => ("", " ", "\n", ""),
        };
        let widths: Vec<usize> = (0..columns).map(|j| self.width(j)).collect();
        f.write_str(open)?;
        for i in 0..rows {
            f.write_str(if i > 0 { between_rows } else { "" })?;
            for (j, width) in widths.iter().enumerate() {
                f.write_str(if j > 0 { between_entries } else { "" })?;
                let digits = digits(entry(i, j));
                interrupt::tally(digits.len());
                // By hand, since the standard padding panics at widths past 65,535.
                (digits.len()..*width).try_for_each(|_| f.write_str(" "))?;
                f.write_str(&digits)?;
            }
        }
        f.write_str(close)
    }
}

impl<'a, F: Fn(usize, usize) -> &'a Integer> FormattedMatrix<F> {
    fn width(&self, j: usize) -> usize {
        if self.format != MatrixFormat::Aligned {
            return 0;
        }
        let column = (0..self.shape.0).map(|i| (self.entry)(i, j));
        let extremes = column.clone().min().into_iter().chain(column.max());
        extremes.map(|entry| digits(entry).len()).max().unwrap_or(0)
    }
}

/// A matrix with no rows or no columns, where the usual brackets would say something else.
fn without_entries(rows: usize, columns: usize, format: MatrixFormat) -> Option<String> {
    Some(match format {
        _ if rows * columns != 0 => return None,
        MatrixFormat::Sage => format!("matrix(ZZ, {rows}, {columns})"),
        MatrixFormat::Gp => format!("matrix({rows}, {columns})"),
        MatrixFormat::Magma => format!("ZeroMatrix(Integers(), {rows}, {columns});"),
        MatrixFormat::Oscar => format!("zero_matrix(ZZ, {rows}, {columns})"),
        MatrixFormat::Gap if rows == 0 => "[];".into(),
        MatrixFormat::Json | MatrixFormat::Fplll if rows == 0 => "[]".into(),
        _ => return None,
    })
}

fn digits(entry: &Integer) -> String {
    entry.to_i64().map_or_else(|| entry.to_string(), |word| word.to_string())
}

impl Matrix {
    /// The matrix as text that pastes into another system, without a final newline.
    ///
    /// ```
    /// use qfgen::{Matrix, MatrixFormat};
    ///
    /// let row = Matrix::from_rows([[1, 2, 3]])?;
    /// assert_eq!(row.display(MatrixFormat::Gp).to_string(), "Mat([1, 2, 3])");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn display(&self, format: MatrixFormat) -> impl fmt::Display {
        FormattedMatrix { shape: self.shape(), entry: move |i, j| &self[(i, j)], format }
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(MatrixFormat::Json).fmt(f)
    }
}
