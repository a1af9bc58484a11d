//! Changes of basis, in words while they fit and in big integers after.
//!
//! Without the words, the generators of a group in rank 16 take 1.5 to 2.4 times as long.

use rug::Integer;

use super::flag::Flag;
use super::vector::{TOO_LONG, WordRows};
use crate::error::Result;
use crate::limits;
use crate::linalg::{Dense, Matrix};

/// Independent vectors, by their coordinates.
#[derive(Clone, Debug)]
pub(crate) enum Basis {
    Words(WordRows),
    Big(Dense<Integer>),
}

impl Basis {
    pub(crate) fn of(matrix: Matrix) -> Self {
        let columns = matrix.into_columns();
        // What does not fit a word is too long as well.
        let word = |entry: &Integer| entry.to_i64().unwrap_or(i64::MAX);
        WordRows::checked(columns.map(word)).map_or(Self::Big(columns), Self::Words)
    }

    /// The vectors of all the parts, which have this many coordinates.
    pub(crate) fn join<'a>(width: usize, parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let words = parts.clone().map(Self::words).collect::<Result<Vec<_>>>();
        match words.and_then(|parts| {
            WordRows::collect(width, parts.into_iter().flat_map(|rows| rows.iter()))
        }) {
            Ok(rows) => Self::Words(rows),
            Err(_) => Self::Big(Dense::collect(
                width,
                parts.flat_map(|part| part.to_columns().to_vectors()),
            )),
        }
    }

    pub(crate) fn words(&self) -> Result<&WordRows> {
        if let Self::Words(rows) = self { Ok(rows) } else { Err(TOO_LONG) }
    }

    fn to_columns(&self) -> Dense<Integer> {
        match self {
            Self::Words(rows) => rows.to_integers(),
            Self::Big(columns) => columns.clone(),
        }
    }

    /// For a basis of the whole lattice.
    pub(crate) fn to_matrix(&self) -> Matrix {
        Matrix::from_columns(self.to_columns())
    }

    /// The vectors that have the given coordinates on this basis.
    pub(crate) fn times(&self, coordinates: &WordRows) -> Self {
        if let Ok(rows) = self.words().and_then(|rows| rows.images_of(coordinates)) {
            return Self::Words(rows);
        }
        Self::Big(self.to_columns().combinations(&coordinates.to_integers()))
    }

    /// The inverse of a basis of the whole lattice.
    pub(crate) fn inverse(&self) -> Result<Matrix> {
        self.to_matrix().unimodular_inverse()
    }

    /// Maps that are given on this basis of the whole lattice, as matrices.
    pub(crate) fn conjugates(&self, maps: &[WordRows]) -> Result<Vec<Matrix>> {
        if maps.is_empty() {
            return Ok(Vec::new());
        }
        limits::check_words(maps.iter().map(|map| 3 * map.len() * map.width()).sum())?;
        let in_words = |rows: &WordRows| {
            let inverse = Flag::inverse(rows)?;
            let conjugate = |map: &WordRows| rows.images_of(&map.images_of(&inverse)?);
            maps.iter().map(|map| Ok(Self::Words(conjugate(map)?).to_matrix())).collect()
        };
        self.words().and_then(in_words).or_else(|_| {
            let inverse = self.inverse()?;
            Ok(maps.iter().map(|map| self.times(map).to_matrix().times(&inverse)).collect())
        })
    }
}
