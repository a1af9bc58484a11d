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
    pub(crate) size: usize,
    pub(crate) entry: F,
    pub(crate) format: MatrixFormat,
}

impl<'a, F: Fn(usize, usize) -> &'a Integer> fmt::Display for FormattedMatrix<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, entry, format } = self;
        let (open, between_entries, between_rows, close) = match format {
            MatrixFormat::Aligned => ("[", " ", "]\n[", "]"),
            MatrixFormat::Json => ("[[", ", ", "], [", "]]"),
            MatrixFormat::Sage => ("matrix(ZZ, [[", ", ", "], [", "]])"),
            MatrixFormat::Gp if *size == 1 => ("Mat(", "", "", ")"),
            MatrixFormat::Gp => ("[", ", ", "; ", "]"),
            MatrixFormat::Magma => ("Matrix(Integers(), [[", ", ", "], [", "]]);"),
            MatrixFormat::Oscar => (&*format!("matrix(ZZ, {size}, {size}, ["), ", ", ", ", "])"),
            MatrixFormat::Gap => ("[[", ", ", "], [", "]];"),
            MatrixFormat::Fplll => ("[[", " ", "]\n[", "]]"),
            MatrixFormat::Csv => ("", ",", "\n", ""),
            MatrixFormat::Plain => ("", " ", "\n", ""),
        };
        let widths: Vec<usize> = (0..*size).map(|j| self.width(j)).collect();
        f.write_str(open)?;
        for i in 0..*size {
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
        let column = (0..self.size).map(|i| (self.entry)(i, j));
        let extremes = column.clone().min().into_iter().chain(column.max());
        extremes.map(|entry| digits(entry).len()).max().unwrap_or(0)
    }
}

fn digits(entry: &Integer) -> String {
    entry.to_i64().map_or_else(|| entry.to_string(), |word| word.to_string())
}

impl Matrix {
    /// The matrix as text that pastes into another system, without a final newline.
    pub fn display(&self, format: MatrixFormat) -> impl fmt::Display {
        FormattedMatrix { size: self.size(), entry: move |i, j| &self[(i, j)], format }
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(MatrixFormat::Json).fmt(f)
    }
}
