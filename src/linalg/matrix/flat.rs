//! Entries as the numbers of other crates.

use rug::Integer;

use super::Matrix;
use crate::error::{GenError, Result};
use crate::limits;

/// A type that entries convert to and from exactly, or not at all: `i64`, `i128`, `f64`, and with
/// the feature `num-bigint` its `BigInt`.
pub trait FlatEntry: Sized {
    /// `None` if the integer is no value of this type.
    fn from_integer(integer: &Integer) -> Option<Self>;

    /// `None` if the value is no integer.
    fn to_integer(&self) -> Option<Integer>;
}

impl FlatEntry for i64 {
    fn from_integer(integer: &Integer) -> Option<Self> {
        integer.to_i64()
    }

    fn to_integer(&self) -> Option<Integer> {
        Some((*self).into())
    }
}

impl FlatEntry for i128 {
    fn from_integer(integer: &Integer) -> Option<Self> {
        integer.to_i128()
    }

    fn to_integer(&self) -> Option<Integer> {
        Some((*self).into())
    }
}

/// Only up to 2⁵³, since a larger double may be another integer rounded.
impl FlatEntry for f64 {
    fn from_integer(integer: &Integer) -> Option<Self> {
        integer.to_i64().filter(|word| word.unsigned_abs() < 1 << 53).map(|word| word as f64)
    }

    fn to_integer(&self) -> Option<Integer> {
        (self.fract() == 0.0 && self.abs() < 2_f64.powi(53)).then(|| (*self as i64).into())
    }
}

#[cfg(feature = "num-bigint")]
impl FlatEntry for num_bigint::BigInt {
    fn from_integer(integer: &Integer) -> Option<Self> {
        let size =
            Self::from(num_bigint::BigUint::new(integer.to_digits(rug::integer::Order::Lsf)));
        Some(if integer.is_negative() { -size } else { size })
    }

    fn to_integer(&self) -> Option<Integer> {
        let (sign, digits) = self.to_u32_digits();
        let size = Integer::from_digits(&digits, rug::integer::Order::Lsf);
        Some(if sign == num_bigint::Sign::Minus { -size } else { size })
    }
}

/// The entries of a matrix, by rows.
pub(crate) fn flattened<'a, T: FlatEntry>(
    (rows, columns): (usize, usize),
    entry: impl Fn(usize, usize) -> &'a Integer,
) -> Result<Vec<T>> {
    limits::check_memory((rows * columns * size_of::<T>()) as u64)?;
    let converted = |(i, j): (usize, usize)| {
        limits::check_words(entry(i, j).as_limbs().len())?;
        T::from_integer(entry(i, j)).ok_or(GenError::EntryTooLarge { row: i + 1, column: j + 1 })
    };
    (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))).map(converted).collect()
}

/// Rows of this width.
pub(crate) fn unflattened<T: FlatEntry>(width: usize, entries: &[T]) -> Result<Vec<Vec<Integer>>> {
    limits::check_rank(width)?;
    limits::check_integers(entries.len(), 64)?;
    let row = |(i, row): (usize, &[T])| {
        let inexact = |j: usize| {
            let place = format!("row {}, column {}", i + 1, j + 1);
            GenError::invalid(format!(
                "the entry in {place} is no integer, or may have been rounded"
            ))
        };
        row.iter().enumerate().map(|(j, x)| x.to_integer().ok_or_else(|| inexact(j))).collect()
    };
    entries.chunks(width).enumerate().map(row).collect()
}

impl Matrix {
    /// The entries by rows.
    ///
    /// ```
    /// let matrix = qfgen::Matrix::from_rows([[1, 2], [3, 4]])?;
    /// assert_eq!(matrix.to_flat::<f64>()?, [1.0, 2.0, 3.0, 4.0]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::EntryTooLarge`].
    pub fn to_flat<T: FlatEntry>(&self) -> Result<Vec<T>> {
        flattened(self.shape(), |i, j| &self[(i, j)])
    }

    /// The matrix with so many `columns`, and these entries by rows.
    ///
    /// ```
    /// assert_eq!(qfgen::Matrix::from_flat(3, &[1_i64, 2, 3, 4, 5, 6])?.shape(), (2, 3));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for an entry that is no exact integer, and those of
    /// [`from_rows`](Self::from_rows).
    pub fn from_flat<T: FlatEntry>(columns: usize, entries: &[T]) -> Result<Self> {
        Self::from_rows(unflattened(columns, entries)?)
    }
}
