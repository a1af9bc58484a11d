//! The rational matrices that a text computes with.

use rug::Rational;

use super::number::Number;
use crate::gram::GramMatrix;
use crate::limits;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::note::Note;

pub(super) type Rows = Vec<Vec<Number>>;

/// What a matrix is to the system that wrote it, which decides what its operators mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GridKind {
    /// Numbers alone, which may also be a triangle or a flat list.
    Bare,
    Matrix,
    /// NumPy's or Mathematica's, on which `*` acts entry by entry.
    Array,
    /// The Gram matrix of a lattice.
    Lattice,
    /// That of a named sum, whose basis is our own choice.
    Named,
    /// The Hessian of a form given by its coefficients.
    Hessian,
    /// The Hessian of a polynomial, which is halved in the end if that leaves it integral.
    Polynomial,
}

impl GridKind {
    pub(super) fn is_form(self) -> bool {
        matches!(self, Self::Lattice | Self::Named) || self.is_hessian()
    }

    pub(super) fn is_hessian(self) -> bool {
        matches!(self, Self::Hessian | Self::Polynomial)
    }
}

/// Rows of numbers, which may differ in length until an operation needs them not to.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub(super) rows: Rows,
    pub(super) kind: GridKind,
    pub(super) note: Option<Note>,
}

impl Grid {
    pub(super) fn bare(rows: Rows) -> Self {
        Self { rows, kind: GridKind::Bare, note: None }
    }

    pub(super) fn matrix(rows: Rows) -> Self {
        Self::bare(rows).of_kind(GridKind::Matrix)
    }

    pub(super) fn collected(
        rows: impl Iterator<Item = impl Iterator<Item = Rational>>,
        budget: &mut Allowance,
    ) -> Read<Self> {
        let mut grid = Self::bare(Rows::new());
        for row in rows {
            limits::check_rank(grid.rows.len() + 1)?;
            let booked = |entry: Number| budget.allocate(1, 3 + entry.words()).map(|()| entry);
            grid.rows.push(row.map(Number::from).map(booked).collect::<Read<_>>()?);
        }
        limits::check_rank(grid.count().min(1))?;
        Ok(grid)
    }

    pub(super) fn noted(self, note: Option<Note>) -> Self {
        Self { note: Note::first(self.note, note), ..self }
    }

    pub(super) fn into_entries(self) -> Vec<Number> {
        self.rows.into_iter().flatten().collect()
    }

    /// The Hessian of the polynomial with these symmetric coefficients.
    pub(super) fn into_hessian(mut self) -> Self {
        self.rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = row[i].times(&2.into()));
        self.of_kind(GridKind::Hessian)
    }

    /// Whether this is the Hessian of an integral polynomial, and half of it is not integral.
    pub(super) fn has_odd_cross_term(&self) -> bool {
        let is_odd = |entry: &Number| matches!(entry, Number::Whole(whole) if whole.is_odd());
        let mut squares = self.rows.iter().enumerate().map(|(i, row)| &row[i]);
        !squares.any(is_odd) && self.rows.iter().flatten().any(is_odd)
    }

    /// Takes bare numbers as they stand, and so not for a triangle or a flat list.
    pub(super) fn into_matrix(self) -> Self {
        if self.kind == GridKind::Bare { self.of_kind(GridKind::Matrix) } else { self }
    }

    pub(super) fn of_kind(self, kind: GridKind) -> Self {
        Self { kind, ..self }
    }

    pub(super) fn zero(height: usize, width: usize, budget: &mut Allowance) -> Read<Self> {
        limits::check_rank(height)?;
        limits::check_rank(width)?;
        budget.allocate(height * width, 0)?;
        let row = |_| std::iter::repeat_with(Number::default).take(width).collect();
        Ok(Self::matrix((0..height).map(row).collect()))
    }

    pub(super) fn diagonal(entries: Vec<Number>, budget: &mut Allowance) -> Read<Self> {
        let mut grid = Self::zero(entries.len(), entries.len(), budget)?;
        entries.into_iter().enumerate().for_each(|(i, entry)| grid.rows[i][i] = entry);
        Ok(grid)
    }

    pub(super) fn named(form: &GramMatrix, budget: &mut Allowance) -> Read<Self> {
        let row = |i| form.row(i).cloned().map(Number::Whole).collect();
        let grid = Self::bare((0..form.rank()).map(row).collect()).of_kind(GridKind::Named);
        budget.allocate(grid.count(), grid.words()).map(|()| grid)
    }

    pub(super) fn count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub(super) fn words(&self) -> u64 {
        self.rows.iter().flatten().map(Number::words).sum()
    }

    /// The numbers of rows and of columns, if all rows are equally long.
    pub(super) fn size(&self, at: &str) -> Read<(usize, usize)> {
        let width = self.rows.first().map_or(0, Vec::len);
        if let Some(i) = self.rows.iter().position(|row| row.len() != width) {
            let (row, length) = (i + 1, self.rows[i].len());
            let cause = format!("row {row} has {length} entries, but row 1 has {width}");
            return Err(Fault::at(at, cause));
        }
        Ok((self.rows.len(), width))
    }

    pub(super) fn scaled(mut self, factor: &Number, budget: &mut Allowance) -> Read<Self> {
        let filled = self.rows.iter().flatten().filter(|entry| !entry.is_zero()).count();
        budget.allocate(self.count(), factor.words().saturating_mul(filled as u64))?;
        budget.compute(factor.words().saturating_mul(self.words()))?;
        self.rows.iter_mut().flatten().for_each(|entry| *entry = entry.times(factor));
        Ok(self)
    }

    pub(super) fn transposed(self, at: &str, budget: &mut Allowance) -> Read<Self> {
        let (height, width) = self.size(at)?;
        let mut result = Self::zero(width, height, budget)?.of_kind(self.kind).noted(self.note);
        for (i, row) in self.rows.into_iter().enumerate() {
            row.into_iter().enumerate().for_each(|(j, entry)| result.rows[j][i] = entry);
        }
        Ok(result)
    }

    pub(super) fn plus(mut self, other: &Self, at: &str, budget: &mut Allowance) -> Read<Self> {
        if self.size(at)? != other.size(at)? {
            let cause = "matrices of two sizes cannot be added: write ⊕ for an orthogonal sum";
            return Err(Fault::at(at, cause));
        }
        let one = Number::from(1);
        for (sum, entry) in self.rows.iter_mut().flatten().zip(other.rows.iter().flatten()) {
            budget.compute((1 + sum.words()).saturating_mul(1 + entry.words()))?;
            sum.add_product(entry, &one);
        }
        Ok(self.noted(other.note))
    }

    pub(super) fn times(&self, right: &Self, at: &str, budget: &mut Allowance) -> Read<Self> {
        let ((height, inner), (other, width)) = (self.size(at)?, right.size(at)?);
        if inner != other {
            let sizes = format!("{height}×{inner} and {other}×{width}");
            return Err(Fault::at(at, format!("matrices of sizes {sizes} cannot be multiplied")));
        }
        let mut product = Self::zero(height, width, budget)?.of_kind(self.kind);
        // A call to GMP costs as much as several products of words.
        let steps = right.words().div_ceil(inner as u64) + 4 * width as u64;
        budget.compute(self.words().saturating_mul(steps))?;
        for (sums, row) in product.rows.iter_mut().zip(&self.rows) {
            for (a, other) in row.iter().zip(&right.rows).filter(|(a, _)| !a.is_zero()) {
                sums.iter_mut().zip(other).for_each(|(sum, b)| sum.add_product(a, b));
            }
            budget.allocate(0, sums.iter().map(Number::words).sum())?;
        }
        Ok(product.noted(self.note).noted(right.note))
    }

    /// The Gram matrix B·A·Bᵀ of the rows of this matrix B. Without an A, it is B·Bᵀ.
    pub(super) fn gram_of_rows(
        self,
        inner_product: Option<&Self>,
        at: &str,
        budget: &mut Allowance,
    ) -> Read<Self> {
        let (height, width) = self.size(at)?;
        if height > width {
            let cause = format!("these {height} rows of length {width} are not a basis");
            return Err(Fault::at(at, cause));
        }
        if self.kind.is_form() || inner_product.is_some_and(|form| form.kind == GridKind::Named) {
            return Err(Fault::at(at, "a basis and its inner product must be given as matrices"));
        }
        let left = match inner_product {
            Some(form) => self.times(form, at, budget)?,
            None => self.clone(),
        };
        let gram = left.times(&self.transposed(at, budget)?, at, budget)?;
        Ok(gram.of_kind(GridKind::Lattice).noted(Some(Note::Basis)))
    }

    pub(super) fn block_diagonal(
        blocks: Vec<Self>,
        at: &str,
        budget: &mut Allowance,
    ) -> Read<Self> {
        let sizes = blocks.iter().map(|block| block.size(at)).collect::<Read<Vec<_>>>()?;
        let (height, width) = sizes.iter().fold((0, 0), |sum, (h, w)| (sum.0 + h, sum.1 + w));
        let has = |kind: &GridKind| blocks.iter().any(|block| block.kind == *kind);
        let kind = [GridKind::Named, GridKind::Hessian, GridKind::Lattice, GridKind::Array]
            .into_iter()
            .find(has);
        let mut sum = Self::zero(height, width, budget)?.of_kind(kind.unwrap_or(GridKind::Matrix));
        sum.note = blocks.iter().filter_map(|block| block.note).min();
        let (mut rows, mut left) = (sum.rows.iter_mut(), 0);
        for (block, (_, width)) in blocks.into_iter().zip(sizes) {
            for (mut row, target) in block.rows.into_iter().zip(&mut rows) {
                target[left..left + width].swap_with_slice(&mut row);
            }
            left += width;
        }
        Ok(sum)
    }
}
