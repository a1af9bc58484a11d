//! What an expression can be worth. An operator or a call takes only the types that it is for.

use super::Polynomial;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::{Grid, Rows};
use crate::text::matrix::number::Number;
use crate::text::matrix::shape::{cut, is_lower_triangle, square_side};

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Number),
    Row(Box<Row>),
    /// A matrix, or by its kind a lattice or a form.
    Matrix(Grid),
    Polynomial(Box<Polynomial>),
    /// A list of other things than numbers or rows.
    List(Vec<Value>),
    /// The entries of a sparse matrix, with their rows and columns from 0.
    Entries(Vec<(usize, usize, Number)>),
    Text(String),
    /// The integers or a field.
    Ring {
        is_integral: bool,
    },
    /// The matrices of one size over a ring.
    Space {
        is_integral: bool,
        height: usize,
        width: usize,
    },
}

/// A list of numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub(super) numbers: Vec<Number>,
    /// The lengths of its lines, which are rows unless the list is itself a row that was wrapped.
    pub(super) lines: Vec<usize>,
    /// NumPy's array of one dimension, which is never a matrix.
    pub(super) is_array: bool,
}

impl Row {
    fn into_rows(self) -> Rows {
        if self.lines.len() < 2 {
            return vec![self.numbers];
        }
        let count = self.numbers.len();
        let rows = cut(self.numbers, self.lines);
        let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
        if is_ragged && !is_lower_triangle(&rows) && square_side(count).is_some() {
            return vec![rows.into_iter().flatten().collect()];
        }
        rows
    }
}

impl Value {
    pub(super) fn row(numbers: Vec<Number>) -> Self {
        Self::Row(Box::new(Row { numbers, ..Row::default() }))
    }

    /// Whether this holds entries, and so may not be dropped in silence.
    pub(crate) fn is_data(&self) -> bool {
        match self {
            Self::Polynomial(polynomial) => !polynomial.is_auxiliary(),
            _ => matches!(self, Self::Row(_) | Self::Matrix(_) | Self::List(_) | Self::Entries(_)),
        }
    }

    /// The fault of a value that is a name with no definition, or was computed from one.
    pub(super) fn undefined(&self) -> Option<Fault> {
        if let Self::Polynomial(polynomial) = self { polynomial.undefined.clone() } else { None }
    }

    pub(crate) fn into_grid(self, at: &str) -> Read<Grid> {
        match self {
            Self::Matrix(grid) => Ok(grid),
            Self::Number(number) => Ok(Grid::bare(vec![vec![number]])),
            Self::Row(row) if row.numbers.is_empty() => Err(Fault::at(at, "the matrix is empty")),
            Self::Row(row) if row.is_array => Ok(Grid::matrix(vec![row.numbers])),
            Self::Row(row) => Ok(Grid::bare(row.into_rows())),
            Self::List(mut values) if values.len() == 1 => values.swap_remove(0).into_grid(at),
            Self::List(_) => {
                Err(Fault::at(at, "expected rows of numbers, not blocks or several matrices"))
            }
            _ => Err(self.undefined().unwrap_or_else(|| Fault::at(at, "expected a matrix"))),
        }
    }

    /// A matrix that is no lattice and no vector: systems differ on 2·L and L + M, and on whether a
    /// list is a row or a column.
    pub(super) fn into_operand(self, at: &str) -> Read<Grid> {
        let is_flat = matches!(&self, Self::Row(row) if row.lines.len() < 2 || row.is_array);
        if is_flat || matches!(self, Self::List(_)) {
            return Err(Fault::naming(at, "is understood for matrices, but not for lists"));
        }
        let cause = "is understood for matrices, but not for lattices or forms";
        Some(self.into_grid(at)?)
            .filter(|x| !x.kind.is_form())
            .ok_or_else(|| Fault::naming(at, cause))
    }

    pub(super) fn transposed(self, at: &str, budget: &mut Allowance) -> Read<Self> {
        Ok(Self::Matrix(self.into_operand(at)?.transposed(at, budget)?.into_matrix()))
    }

    pub(super) fn into_number(self, at: &str) -> Read<Number> {
        match self {
            Self::Number(number) => Ok(number),
            _ => Err(self.undefined().unwrap_or_else(|| Fault::at(at, "expected a number"))),
        }
    }

    /// Books the memory for a copy.
    pub(super) fn book(&self, budget: &mut Allowance) -> Read<()> {
        match self {
            Self::Number(number) => budget.allocate(1, number.words()),
            Self::Row(row) => {
                budget.allocate(row.numbers.len() + 4, row.numbers.iter().map(Number::words).sum())
            }
            Self::Matrix(grid) => budget.allocate(grid.count() + 4, grid.words()),
            Self::Polynomial(polynomial) => polynomial.book(budget),
            Self::List(values) => values.iter().try_for_each(|value| value.book(budget)),
            Self::Entries(entries) => {
                budget.allocate(2 * entries.len() + 4, entries.iter().map(|x| x.2.words()).sum())
            }
            Self::Text(text) => budget.allocate(text.len() + 4, 0),
            Self::Ring { .. } | Self::Space { .. } => budget.allocate(4, 0),
        }
    }
}
