//! Changes of basis on a form over Z/pᵏ, and its Jordan splitting.

use std::convert::Infallible;
use std::ops::Range;

use super::{Block, Coordinates, SparseRow};
use crate::arith::Ring;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::limits::{self, MemoryCheck};
use crate::linalg::Triangle;
use crate::symbol::Shape;

/// Basis vectors with inner products `p^scale · gram`, each carrying a row.
pub(crate) struct LocalBasis<'r, R: Ring> {
    ring: &'r R,
    scale: i32,
    gram: Triangle<R::Element>,
    rows: Vec<SparseRow<R::Element>>,
}

impl<'r, R: Ring> LocalBasis<'r, R> {
    /// The given basis vectors of a form, carrying nothing.
    pub(crate) fn of_part(ring: &'r R, form: &GramMatrix, part: Range<usize>) -> Self {
        let entry = |i, j| ring.reduce(&form[(part.start + i, part.start + j)]);
        let gram = Triangle::from_fn(part.len(), entry);
        Self { ring, scale: 0, gram, rows: vec![SparseRow::default(); part.len()] }
    }

    /// [`of_part`](Self::of_part), if there is room. A negative entry has a residue of full length.
    pub(crate) fn try_of_part(
        ring: &'r R,
        form: &GramMatrix,
        part: Range<usize>,
        check_memory: MemoryCheck,
    ) -> Result<Self> {
        let entries = part.clone().flat_map(|i| &form.triangle().row(i)[part.start..]);
        let negative = entries.filter(|entry| entry.is_negative()).count() as u64;
        check_memory(negative * ring.element_bytes() / 2 + 24 * part.len().pow(2) as u64)?;
        Ok(Self::of_part(ring, form, part))
    }

    /// The Jordan splitting of a form, whose vectors carry their coordinates.
    pub(crate) fn split_with_basis(
        ring: &'r R,
        form: &GramMatrix,
    ) -> Result<Vec<Block<R::Element>>> {
        let mut basis = Self::try_of_part(ring, form, 0..form.rank(), limits::check_memory)?;
        basis.rows.iter_mut().enumerate().for_each(|(i, row)| row.push(i, ring.small(1)));
        basis.try_split(limits::check_memory)
    }

    /// The basis vectors of the blocks, in order.
    pub(crate) fn of_blocks(ring: &'r R, blocks: Vec<Block<R::Element>>) -> Self {
        let scale = blocks.iter().map(|block| block.scale).min().unwrap_or(0);
        let rank = blocks.iter().map(|block| block.shape.rank()).sum();
        let mut gram = Triangle::from_fn(rank, |_, _| R::Element::default());
        let mut rows = Vec::with_capacity(rank);
        for block in blocks {
            for (i, j, entry) in block.shape.entries() {
                gram[(rows.len() + i, rows.len() + j)] =
                    ring.shift_up(entry, block.scale.abs_diff(scale));
            }
            rows.extend(block.rows.into_iter().take(block.shape.rank()));
        }
        Self { ring, scale, gram, rows }
    }

    /// Takes the blocks that a primitive vector touches out of the list, and makes that vector the
    /// last basis vector of their span. It is `None` if the vector is not primitive.
    pub(crate) fn around(
        ring: &'r R,
        blocks: &mut Vec<Block<R::Element>>,
        vector: Coordinates<R::Element>,
    ) -> Option<Self> {
        let mut coordinates = Vec::new();
        let mut touched = Vec::new();
        for (index, pair) in vector.into_iter().rev() {
            let block = blocks.remove(index);
            coordinates.extend(pair.into_iter().take(block.shape.rank()));
            touched.push(block);
        }
        let mut basis = Self::of_blocks(ring, touched);
        let pivot = coordinates.iter().position(|x| ring.is_unit(x))?;
        basis.multiply(pivot, &coordinates[pivot]);
        for (other, factor) in coordinates.iter().enumerate().filter(|&(other, _)| other != pivot) {
            basis.add(pivot, factor, other);
        }
        basis.swap(pivot, basis.rank() - 1);
        Some(basis)
    }

    pub(crate) fn rank(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn product(&self, i: usize, j: usize) -> &R::Element {
        &self.gram[(i, j)]
    }

    pub(crate) fn swap(&mut self, i: usize, j: usize) {
        self.gram.swap(i, j);
        self.rows.swap(i, j);
    }

    /// `eᵢ *= factor`.
    pub(crate) fn multiply(&mut self, i: usize, factor: &R::Element) {
        for j in (0..self.rank()).chain([i]) {
            self.gram[(i, j)] = self.ring.mul(&self.gram[(i, j)], factor);
        }
        self.rows[i].scale(self.ring, factor);
    }

    /// `eᵢ += factor · eⱼ`.
    pub(crate) fn add(&mut self, i: usize, factor: &R::Element, j: usize) {
        let ring = self.ring;
        self.gram.add_vector(i, j, |a, b| ring.add(a, &ring.mul(factor, b)));
        if let Ok([row, other]) = self.rows.get_disjoint_mut([i, j]) {
            row.add_multiple(ring, factor, other);
        }
    }

    /// Removes the last vector, and returns its row and its products with all vectors.
    fn pop(&mut self) -> (SparseRow<R::Element>, Vec<R::Element>) {
        let products = self.gram.pop_row();
        (self.rows.swap_remove(products.len() - 1), products)
    }

    /// Subtracts from eᵢ a multiple of a vector that has been removed.
    fn clear(
        &mut self,
        i: usize,
        factor: &R::Element,
        removed: &(SparseRow<R::Element>, Vec<R::Element>),
    ) {
        if !self.ring.is_zero(factor) {
            self.ring.sub_multiple(self.gram.row_mut(i), factor, &removed.1);
            self.rows[i].add_multiple(self.ring, &self.ring.neg(factor), &removed.0);
        }
    }

    /// Splits off the last vector, if its norm is a unit.
    pub(crate) fn pop_line(&mut self) -> Option<Block<R::Element>> {
        let (ring, (norm, products)) = (self.ring, self.gram.row(self.rank() - 1).split_last()?);
        // An inverse is dear, and a vector that stands apart needs none.
        let inverse = match products.iter().all(|x| ring.is_zero(x)) {
            true => ring.is_unit(norm).then_some(None)?,
            false => Some(ring.inverse(norm)?),
        };
        let (shape, line) = (Shape::Line(norm.clone()), self.pop());
        if let Some(inverse) = inverse {
            for i in (0..self.rank()).filter(|&i| !ring.is_zero(&line.1[i])) {
                self.clear(i, &ring.mul(&line.1[i], &inverse), &line);
            }
        }
        Some(Block { scale: self.scale, shape, rows: [line.0, SparseRow::default()] })
    }

    /// Splits off the last two vectors, if their determinant is a unit.
    pub(crate) fn pop_plane(&mut self) -> Option<Block<R::Element>> {
        let (ring, n) = (self.ring, self.rank() - 2);
        let entries = [(n, n), (n + 1, n), (n + 1, n + 1)].map(|place| self.gram[place].clone());
        let [a, b, c] = &entries;
        let minor = |p, q, r, s| ring.sub(&ring.mul(p, q), &ring.mul(r, s));
        let inverse = ring.inverse(&minor(a, c, b, b))?;
        let (second, first) = (self.pop(), self.pop());
        for i in 0..n {
            let (u, v) = (&first.1[i], &second.1[i]);
            if !(ring.is_zero(u) && ring.is_zero(v)) {
                self.clear(i, &ring.mul(&minor(c, u, b, v), &inverse), &first);
                self.clear(i, &ring.mul(&minor(a, v, b, u), &inverse), &second);
            }
        }
        Some(Block { scale: self.scale, shape: Shape::Plane(entries), rows: [first.0, second.0] })
    }

    /// Projects the others away from the last vector x, whose norm is `p^exponent · unit` and need
    /// not divide its products. Each vector e gains e·x / x·x in `column` of its row.
    ///
    /// Returns the row of x, and the power of p that the new column has been multiplied by, or
    /// `None` if `unit` is none.
    pub(crate) fn project_away(
        &mut self,
        exponent: i32,
        unit: &R::Element,
        column: usize,
    ) -> Option<(SparseRow<R::Element>, u32)> {
        let inverse = self.ring.inverse(unit)?;
        let (ring, (row, mut products)) = (self.ring, self.pop());
        products.pop();
        let depth = exponent.abs_diff(self.scale);
        let common = products.iter().map(|x| ring.valuation(x)).fold(depth, u32::min);
        products.iter_mut().for_each(|x| *x = ring.shift_down(x, common));
        // The correction (e·x)(f·x) / x·x may lie below the scale, which then drops to it.
        let drop = depth.saturating_sub(2 * common);
        self.scale -= drop as i32;
        self.gram.values_mut().iter_mut().for_each(|x| *x = ring.shift_up(x, drop));
        for (i, product) in products.iter().enumerate().filter(|(_, x)| !ring.is_zero(x)) {
            let coefficient = ring.mul(product, &inverse);
            let factor = ring.shift_up(&coefficient, 2 * common + drop - depth);
            ring.sub_multiple(self.gram.row_mut(i), &factor, &products);
            self.rows[i].push(column, coefficient);
        }
        Some((row, depth - common))
    }

    /// The Jordan splitting, by increasing scale.
    pub(crate) fn split(self) -> Vec<Block<R::Element>> {
        let Ok(blocks) = self.try_split(|_| Ok::<_, Infallible>(()));
        blocks
    }

    /// [`split`](Self::split), which asks for the memory that each step may fill.
    pub(crate) fn try_split<E>(
        mut self,
        check_memory: impl Fn(u64) -> Result<(), E>,
    ) -> Result<Vec<Block<R::Element>>, E> {
        let ring = self.ring;
        let mut blocks = Vec::with_capacity(self.rank());
        let (mut digits_left, element_bytes) = (ring.precision(), ring.element_bytes());
        while let Some(last) = self.rank().checked_sub(1) {
            interrupt::tally(last * last);
            let pivot_rank = self.move_pivot_last();
            check_memory(pivot_rank.map_or(0, |rank| self.fill(rank)) * element_bytes)?;
            let block = match pivot_rank {
                Some(1) => self.pop_line(),
                Some(_) => self.pop_plane(),
                None => None,
            };
            if let Some(block) = block {
                blocks.push(block);
            } else {
                let entries = self.gram.values_mut();
                let common = entries.iter().map(|x| ring.valuation(x)).fold(digits_left, u32::min);
                entries.iter_mut().for_each(|x| *x = ring.shift_down(x, common));
                self.scale += common as i32;
                digits_left -= common;
                if digits_left == 0 {
                    break;
                }
            }
        }
        let (scale, shape) = (self.scale, Shape::Line(R::Element::default()));
        let vanishing =
            |row| Block { scale, shape: shape.clone(), rows: [row, SparseRow::default()] };
        blocks.extend(self.rows.into_iter().map(vanishing));
        Ok(blocks)
    }

    /// About how many entries change when the last `count` vectors are split off.
    fn fill(&self, count: usize) -> u64 {
        let of_vector = |i: usize| {
            let met = self.gram.row(i).iter().filter(|x| !self.ring.is_zero(x)).count();
            (met * (met / 2 + self.rows[i].entries().len())) as u64
        };
        (self.rank() - count..self.rank()).map(of_vector).sum()
    }

    /// Makes the last one or two vectors a unimodular block, if there is one, and returns its rank.
    fn move_pivot_last(&mut self) -> Option<usize> {
        let (ring, last) = (self.ring, self.rank() - 1);
        if let Some(i) = (0..=last).rev().find(|&i| ring.is_unit(&self.gram[(i, i)])) {
            self.swap(i, last);
            return Some(1);
        }
        let (i, j) = self.unit_product()?;
        if ring.prime().is_two() {
            self.swap(i, last);
            self.swap(j, last - 1);
            return Some(2);
        }
        self.add(i, &ring.small(1), j);
        self.swap(i, last);
        Some(1)
    }

    fn unit_product(&self) -> Option<(usize, usize)> {
        let in_row = |i| Some((i, self.gram.row(i).iter().rposition(|x| self.ring.is_unit(x))?));
        (0..self.rank()).rev().find_map(in_row)
    }

    /// Splits the span, and puts its blocks back into a list that is sorted by scale.
    pub(crate) fn return_to(self, blocks: &mut Vec<Block<R::Element>>) {
        for block in self.split() {
            blocks.insert(blocks.partition_point(|other| other.scale < block.scale), block);
        }
    }
}
