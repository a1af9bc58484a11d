//! The blocks of a Jordan splitting.

use rug::Integer;

use super::SparseRow;
use crate::arith::{Prime, Ring, bits};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::{Dense, Matrix, Triangle};
use crate::symbol::{Constituent, LocalSymbol, Shape, Sign};

/// A unimodular line or plane times a power of p. A part of a form that vanishes at the working
/// precision is a line with entry 0.
#[derive(Clone, Debug)]
pub(crate) struct Block<E> {
    /// The exponent of the scale. Projections can make it negative.
    pub(crate) scale: i32,
    pub(crate) shape: Shape<E>,
    /// A vector that each basis vector carries through every change of basis.
    pub(crate) rows: [SparseRow<E>; 2],
}

impl<E: Clone + Default> Block<E> {
    /// A block that carries nothing.
    pub(crate) fn bare(scale: i32, shape: Shape<E>) -> Self {
        Self { scale, shape, rows: Default::default() }
    }

    /// The standard blocks of a symbol, by increasing scale.
    pub(crate) fn of_symbol<R: Ring<Element = E>>(ring: &R, symbol: &LocalSymbol) -> Vec<Self> {
        let block = |(exponent, shape): (u32, Shape<u32>)| {
            Self::bare(exponent as i32, shape.map(|&entry| ring.small(entry.into())))
        };
        symbol.blocks().map(block).collect()
    }

    /// The sign of the determinant of the unimodular part.
    pub(crate) fn sign<R: Ring<Element = E>>(&self, ring: &R) -> Sign {
        Sign::minus_if(match &self.shape {
            Shape::Line(unit) => ring.residue_symbol(unit) < 0,
            Shape::Plane([a, _, c]) => ring.low_bits(a) & ring.low_bits(c) & 2 != 0,
        })
    }

    pub(crate) fn constituent<R: Ring<Element = E>>(&self, ring: &R) -> Constituent {
        let oddity = match &self.shape {
            Shape::Line(unit) if ring.prime().is_two() => Some(ring.low_bits(unit)),
            _ => None,
        };
        let (exponent, rank) = (self.scale as u32, self.shape.rank());
        Constituent { exponent, rank, sign: self.sign(ring), oddity }
    }
}

/// Whether the working precision shows the square class of every block.
pub(super) fn are_determined<R: Ring>(ring: &R, blocks: &[Block<R::Element>]) -> bool {
    let highest = blocks.iter().map(|block| block.scale as u32).max().unwrap_or(0);
    highest + ring.prime().square_digits() <= ring.precision()
}

/// The matrix whose columns are the rows that the blocks carry, mod `modulus`.
pub(crate) fn basis_of<R: Ring>(
    ring: &R,
    blocks: &[Block<R::Element>],
    modulus: &Integer,
) -> Result<Matrix> {
    let rows: Vec<_> = blocks.iter().flat_map(|block| &block.rows[..block.shape.rank()]).collect();
    let filled = rows.iter().map(|row| row.entries().len()).sum();
    limits::check_memory(16 * rows.len().pow(2) as u64)?;
    limits::check_integers(filled, bits(modulus))?;
    let mut columns =
        Dense::collect(rows.len(), rows.iter().map(|row| row.to_dense(ring, rows.len())));
    columns.values_mut().iter_mut().for_each(|entry| *entry %= modulus);
    Ok(Matrix::from_columns(columns))
}

/// The block-diagonal matrix of the given rank with these blocks and exponents.
pub(super) fn assemble(
    prime: &Prime,
    rank: usize,
    blocks: impl Iterator<Item = (u32, Shape<Integer>)>,
) -> GramMatrix {
    let mut entries = Triangle::from_fn(rank, |_, _| Integer::new());
    let mut start = 0;
    for (exponent, shape) in blocks {
        let scale = prime.power(exponent);
        for (i, j, entry) in shape.entries() {
            entries[(start + i, start + j)] = Integer::from(entry * &scale);
        }
        start += shape.rank();
    }
    GramMatrix::from_triangle(entries)
}
