//! A form from and to a flat list of the numbers of other crates.

use super::GramMatrix;
use crate::error::Result;
use crate::linalg::{FlatEntry, flattened, unflattened};

impl GramMatrix {
    /// All n² entries, by rows or equally by columns.
    ///
    /// ```
    /// let form: qfgen::GramMatrix = "A2".parse()?;
    /// assert_eq!(form.to_flat::<i64>()?, [2, -1, -1, 2]);
    /// assert!("<9007199254740993>".parse::<qfgen::GramMatrix>()?.to_flat::<f64>().is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::EntryTooLarge`](crate::GenError::EntryTooLarge).
    pub fn to_flat<T: FlatEntry>(&self) -> Result<Vec<T>> {
        flattened((self.rank(), self.rank()), |i, j| &self[(i, j)])
    }

    /// The form with these n² entries.
    ///
    /// ```
    /// assert_eq!(qfgen::GramMatrix::from_flat(&[2.0, -1.0, -1.0, 2.0])?, "A2".parse()?);
    /// assert!(qfgen::GramMatrix::from_flat(&[0.5]).is_err());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`](crate::GenError::InvalidArgument) for an entry that is no exact
    /// integer, and those of [`from_rows`](Self::from_rows).
    pub fn from_flat<T: FlatEntry>(entries: &[T]) -> Result<Self> {
        Self::from_rows(unflattened(entries.len().isqrt(), entries)?)
    }
}
