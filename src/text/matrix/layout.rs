//! What bare numbers mean, where the user says so.

use super::grid::{Grid, Rows};
use super::number::Number;
use super::shape;
use crate::text::fault::{Allowance, Fault, Read};

/// What a bare row or table of numbers stands for.
///
/// The last three give the coefficients of a polynomial Q. As in the tables that use them, the form
/// is its Hessian, the Gram matrix of 2Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// The upper triangle of the Gram matrix, by rows.
    Upper,
    /// The lower triangle, by rows.
    Lower,
    /// The diagonal form ⟨a, b, …⟩.
    Diagonal,
    /// The rows are vectors, and the Gram matrix holds their products.
    Basis,
    /// ax² + bxy + cy².
    Binary,
    /// ax² + by² + cz² + ryz + sxz + txy, as in Brandt and Intrau's tables.
    Ternary,
    /// The coefficients of the squares, then those of x₁x₂, x₁x₃, x₂x₃, x₁x₄, …, as in Nipp's.
    Nipp,
}

impl Layout {
    pub(super) fn apply(self, grid: Grid, at: &str, budget: &mut Allowance) -> Read<Grid> {
        if grid.kind.is_form() {
            return Err(Fault::at(at, "--layout is for bare numbers, and this is a form already"));
        }
        if self == Self::Basis {
            return Ok(Grid { note: None, ..grid.gram_of_rows(None, at, budget)? });
        }
        let count = grid.count();
        let is_list = grid.rows.len() == 1 || grid.rows.len() == count;
        let side = match self {
            Self::Diagonal if is_list => return Grid::diagonal(grid.into_entries(), budget),
            Self::Upper | Self::Lower if !is_list => return self.of_rows(grid.rows, at, budget),
            Self::Diagonal => None,
            Self::Binary => (count == 3).then_some(2),
            Self::Ternary => (count == 6).then_some(3),
            _ => shape::triangle_side(count),
        };
        let side = side.ok_or_else(|| self.misfit(at))?;
        self.of_list(grid.into_entries(), side, at, budget)
    }

    fn misfit(self, at: &str) -> Fault {
        let expected = match self {
            Self::Diagonal => "one row of entries",
            Self::Binary => "3 coefficients",
            Self::Ternary => "6 coefficients",
            Self::Upper => "an upper triangle, of 1, 3, 6, 10, … entries",
            Self::Lower => "a lower triangle, of 1, 3, 6, 10, … entries",
            _ => "1, 3, 6, 10, … coefficients",
        };
        Fault::at(at, format!("the numbers do not fit the layout: expected {expected}"))
    }

    /// The matrix with `side` rows, from as many entries as one of its triangles has.
    pub(super) fn of_list(
        self,
        entries: Vec<Number>,
        side: usize,
        at: &str,
        budget: &mut Allowance,
    ) -> Read<Grid> {
        if shape::triangle_side(entries.len()) != Some(side) {
            return Err(self.misfit(at));
        }
        let mut grid = Grid::zero(side, side, budget)?;
        budget.allocate(0, 2 * entries.iter().map(Number::words).sum::<u64>())?;
        let below = |first: usize| (0..side).flat_map(move |i| (0..i + first).map(move |j| (i, j)));
        let places: Box<dyn Iterator<Item = (usize, usize)>> = match self {
            Self::Lower => Box::new(below(1)),
            Self::Ternary => Box::new([(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)].into_iter()),
            Self::Nipp => Box::new((0..side).map(|i| (i, i)).chain(below(0))),
            _ => Box::new((0..side).flat_map(|i| (i..side).map(move |j| (i, j)))),
        };
        for ((i, j), entry) in places.zip(entries) {
            grid.rows[j][i] = entry.clone();
            grid.rows[i][j] = entry;
        }
        Ok(if matches!(self, Self::Upper | Self::Lower) { grid } else { grid.into_hessian() })
    }

    /// A triangle on several lines: by rows, or in a square that has zeros for the rest.
    fn of_rows(self, mut rows: Rows, at: &str, budget: &mut Allowance) -> Read<Grid> {
        let side = rows.len();
        if rows.iter().all(|row| row.len() == side) {
            if shape::check_symmetric(&rows).is_ok() {
                return Ok(Grid::matrix(rows));
            }
            for (i, row) in rows.iter_mut().enumerate() {
                let other = if self == Self::Upper { 0..i } else { i + 1..side };
                if !row.drain(other).all(|entry| entry.is_zero()) {
                    return Err(self.misfit(at));
                }
            }
        }
        let lengths = (1..=side).map(|i| if self == Self::Upper { side + 1 - i } else { i });
        if !rows.iter().map(Vec::len).eq(lengths) {
            return Err(self.misfit(at));
        }
        self.of_list(Grid::bare(rows).into_entries(), side, at, budget)
    }
}
