//! Integer vectors in machine words, and lists of them.

use std::ops::Deref;

use rug::Integer;

use crate::error::{GenError, Result};
use crate::linalg::Dense;
use crate::{interrupt, limits};

pub(crate) type Vector = Vec<i64>;

/// Coordinates stay below 2²⁵ in size, so that a scalar product fits a word at any rank allowed.
const COORDINATE_BITS: u32 = 25;

/// Short vectors have tiny coordinates on a reduced basis, so no real form comes near this.
pub(crate) const TOO_LONG: GenError =
    GenError::Limit { quantity: "a coordinate of a short vector", limit: 1 << COORDINATE_BITS };

pub(crate) fn check_coordinates(vector: &[i64]) -> Result<()> {
    let size = vector.iter().fold(0, |size, entry| size | entry.wrapping_add(1 << COORDINATE_BITS));
    if size >> (COORDINATE_BITS + 1) == 0 { Ok(()) } else { Err(TOO_LONG) }
}

fn to_integer(&word: &i64) -> Integer {
    // A zero made by `new` needs no allocation.
    if word == 0 { Integer::new() } else { word.into() }
}

pub(crate) fn to_integers(vector: &[i64]) -> Vec<Integer> {
    vector.iter().map(to_integer).collect()
}

pub(crate) fn negated(vector: &[i64]) -> Vector {
    vector.iter().map(|x| -x).collect()
}

/// The scalar product mod 2⁶⁴, which is exact whenever the true value fits a word.
#[inline]
pub(crate) fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).fold(0, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b)))
}

/// `target += factor · source`, mod 2⁶⁴.
#[inline]
pub(crate) fn wrapping_add_multiple(target: &mut [i64], factor: i64, source: &[i64]) {
    let pairs = target.iter_mut().zip(source);
    // Most factors are units, and sums vectorise where products of words do not.
    match factor {
        0 => {}
        1 => pairs.for_each(|(x, y)| *x = x.wrapping_add(*y)),
        -1 => pairs.for_each(|(x, y)| *x = x.wrapping_sub(*y)),
        _ => pairs.for_each(|(x, y)| *x = x.wrapping_add(factor.wrapping_mul(*y))),
    }
}

/// `target += factor · source`, for coordinates that are within the limit and must stay so.
#[inline]
pub(crate) fn add_multiple(target: &mut [i64], factor: i64, source: &[i64]) -> Result<()> {
    if factor == 0 {
        return Ok(());
    }
    check_coordinates(&[factor])?;
    wrapping_add_multiple(target, factor, source);
    check_coordinates(target)
}

pub(crate) fn check_count(vectors: usize) -> Result<()> {
    limits::check("the number of short vectors", vectors as u64, limits::SHORT_VECTORS as u64)
}

/// Vectors of one length, with coordinates within the limit. As a linear map, they are the images
/// of the basis.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WordRows(Dense<i64>);

impl WordRows {
    pub(crate) fn new(width: usize) -> Self {
        Self(Dense::new(width))
    }

    pub(crate) fn checked(vectors: Dense<i64>) -> Result<Self> {
        check_coordinates(vectors.values()).map(|()| Self(vectors))
    }

    /// The map that takes basis vector i to `image(i)`, which is a sign and another index.
    pub(crate) fn monomial(width: usize, image: impl Fn(usize) -> (i64, usize)) -> Self {
        let mut entries = Dense::filled(width, width, 0);
        for (i, row) in entries.iter_mut().enumerate() {
            let (sign, j) = image(i);
            row[j] = sign;
        }
        Self(entries)
    }

    pub(crate) fn identity(width: usize) -> Self {
        Self::monomial(width, |i| (1, i))
    }

    pub(crate) fn collect<V: AsRef<[i64]>>(
        width: usize,
        vectors: impl IntoIterator<Item = V>,
    ) -> Result<Self> {
        let vectors = vectors.into_iter();
        let mut rows = Self::new(width);
        rows.reserve(vectors.size_hint().0)?;
        for vector in vectors {
            rows.push(vector.as_ref())?;
        }
        Ok(rows)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn to_integers(&self) -> Dense<Integer> {
        self.map(to_integer)
    }

    pub(crate) fn push(&mut self, vector: &[i64]) -> Result<()> {
        check_coordinates(vector)?;
        if !self.has_room() {
            self.reserve(self.len().max(self.width().min(32)))?;
        }
        self.0.push_slice(vector);
        Ok(())
    }

    /// Makes room for this many more rows.
    pub(crate) fn reserve(&mut self, count: usize) -> Result<()> {
        limits::check_words(count * self.width())?;
        self.0.reserve(count);
        Ok(())
    }

    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }

    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.0.swap_remove(index);
    }

    /// Puts a row of another list in the place of one.
    pub(crate) fn replace(&mut self, index: usize, row: &[i64]) {
        self.0[index].copy_from_slice(row);
    }

    /// Applies a change that makes no entry larger.
    pub(crate) fn shrink_row(&mut self, index: usize, change: impl Fn(i64) -> i64) {
        self.0[index].iter_mut().for_each(|entry| *entry = change(*entry));
    }

    /// Adds a multiple of one row to another. A row is not added to itself.
    #[inline]
    pub(crate) fn add_row(&mut self, target: usize, factor: i64, source: usize) -> Result<()> {
        if factor == 0 {
            return Ok(());
        }
        self.0.pair_mut(target, source).map_or(Ok(()), |[x, y]| add_multiple(x, factor, y))
    }

    /// The sum of the rows with these coefficients.
    pub(crate) fn combine(&self, coefficients: &[i64]) -> Result<Vector> {
        let mut sum = vec![0; self.width()];
        self.add_combination(&mut sum, coefficients).map(|()| sum)
    }

    pub(crate) fn add_combination(&self, target: &mut [i64], coefficients: &[i64]) -> Result<()> {
        interrupt::tally(self.values().len());
        check_coordinates(coefficients)?;
        for (&factor, row) in coefficients.iter().zip(self.iter()) {
            wrapping_add_multiple(target, factor, row);
        }
        check_coordinates(target)
    }

    /// The images of some vectors under this map.
    pub(crate) fn images_of(&self, vectors: &Self) -> Result<Self> {
        limits::check_words(vectors.len() * self.width())?;
        let mut images = Dense::filled(vectors.len(), self.width(), 0);
        for (image, vector) in images.iter_mut().zip(vectors.iter()) {
            self.add_combination(image, vector)?;
        }
        Ok(Self(images))
    }

    /// The scalar product of each row with a vector.
    pub(crate) fn products(&self, vector: &[i64]) -> Vector {
        self.iter().map(|row| dot(row, vector)).collect()
    }

    pub(crate) fn transposed(&self) -> Self {
        Self(self.0.transposed())
    }
}

/// For reading only, so that the limit holds.
impl Deref for WordRows {
    type Target = Dense<i64>;

    #[inline]
    fn deref(&self) -> &Dense<i64> {
        &self.0
    }
}
