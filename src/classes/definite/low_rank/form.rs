//! Vectors and forms in arrays of one fixed size, whatever their rank.
//!
//! Entries past the rank are 0. Products wrap, so they are exact whenever the result fits.

use crate::gram::GramMatrix;

pub(in crate::classes::definite) const WIDTH: usize = 16;

/// The entries of a [`SmallForm`] have at most this many bits.
pub(super) const ENTRY_BITS: u32 = 30;

pub(super) type WordArray = [i32; WIDTH];

/// The images of the basis vectors.
pub(super) type Map = [WordArray; WIDTH];

pub(super) const ZERO: WordArray = [0; WIDTH];

pub(super) static IDENTITY: Map = {
    let (mut map, mut i) = ([ZERO; WIDTH], 0);
    while i < WIDTH {
        map[i][i] = 1;
        i += 1;
    }
    map
};

/// Words or doubles would not be exact, or the work is past its bound. The general path takes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::classes::definite) struct Overflow;

pub(in crate::classes::definite) type InWords<T> = Result<T, Overflow>;

#[inline(always)]
pub(super) fn require(condition: bool) -> InWords<()> {
    if condition { Ok(()) } else { Err(Overflow) }
}

/// The place of an entry in a lower triangle that is stored by rows.
#[inline(always)]
pub(super) const fn place(i: usize, j: usize) -> usize {
    if j <= i { i * (i + 1) / 2 + j } else { j * (j + 1) / 2 + i }
}

#[inline(always)]
pub(super) const fn triangle_len(rank: usize) -> usize {
    place(rank, 0)
}

#[inline(always)]
pub(super) fn dot(a: &WordArray, b: &WordArray) -> i32 {
    a.iter().zip(b).fold(0, |sum, (a, b)| sum.wrapping_add(a.wrapping_mul(*b)))
}

/// `target += factor · source`.
#[inline(always)]
pub(super) fn add_multiple(target: &mut WordArray, factor: i32, source: &WordArray) {
    for (entry, other) in target.iter_mut().zip(source) {
        *entry = entry.wrapping_add(factor.wrapping_mul(*other));
    }
}

/// The places of the bits of a set.
#[inline(always)]
pub(super) fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (set != 0).then_some(set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        least
    })
}

/// Few factors of a short vector are not 0. A plain loop would also be vectorised across the rows,
/// which is far slower than along them.
#[inline(always)]
pub(super) fn combination(factors: &WordArray, rows: &Map) -> WordArray {
    let (mut sum, mut support) = (ZERO, 0);
    (0..WIDTH).for_each(|i| support |= u32::from(factors[i] != 0) << i);
    for i in members(support) {
        add_multiple(&mut sum, factors[i % WIDTH], &rows[i % WIDTH]);
    }
    sum
}

/// The columns of up to [`WIDTH`] vectors that have so many coordinates.
#[inline(always)]
pub(super) fn transposed<'a>(length: usize, rows: impl IntoIterator<Item = &'a WordArray>) -> Map {
    let mut columns = [ZERO; WIDTH];
    for (j, row) in rows.into_iter().enumerate() {
        (0..length).for_each(|i| columns[i][j % WIDTH] = row[i]);
    }
    columns
}

/// A positive definite form with entries within [`ENTRY_BITS`].
#[derive(Clone, Debug, Default)]
pub(super) struct SmallForm {
    pub(super) rank: usize,
    pub(super) rows: Map,
    /// No entry is larger.
    pub(super) largest: i32,
}

impl SmallForm {
    pub(super) fn of(gram: &GramMatrix) -> InWords<Self> {
        let mut form = Self { rank: gram.rank(), ..Self::default() };
        for (i, j) in (0..gram.rank()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let entry = gram[(i, j)].to_i32().ok_or(Overflow)?;
            require(entry.unsigned_abs() >> ENTRY_BITS == 0)?;
            (form.rows[i][j], form.rows[j][i]) = (entry, entry);
            form.largest = form.largest.max(entry);
        }
        Ok(form)
    }

    /// Takes the entries of a lower triangle, and keeps its rank.
    pub(super) fn load(&mut self, triangle: &[i32]) {
        self.largest = 0;
        for i in 0..self.rank {
            for (j, &entry) in triangle[place(i, 0)..][..=i].iter().enumerate() {
                (self.rows[i][j], self.rows[j][i]) = (entry, entry);
            }
            self.largest = self.largest.max(self.rows[i][i]);
        }
    }

    pub(super) fn triangle(&self) -> impl Iterator<Item = i32> {
        (0..self.rank).flat_map(|i| self.rows[i][..=i].iter().copied())
    }

    /// The inner products of a vector with the basis.
    #[inline(always)]
    pub(super) fn image(&self, x: &WordArray) -> WordArray {
        combination(x, &self.rows)
    }
}

pub(super) fn to_gram(rank: usize, triangle: &[i32]) -> GramMatrix {
    let integer = |entry: i32| if entry == 0 { rug::Integer::new() } else { entry.into() };
    GramMatrix::from_fn(rank, |i, j| integer(triangle[place(i, j)]))
}

/// Evaluates `$body` with `$rank` a constant in the lowest ranks, where loops then unroll.
macro_rules! unrolled {
    ($value:expr, |$rank:ident| $body:expr) => {
        match $value {
            3 => {
                let $rank = 3;
                $body
            }
            4 => {
                let $rank = 4;
                $body
            }
            5 => {
                let $rank = 5;
                $body
            }
            $rank => $body,
        }
    };
}

pub(super) use unrolled;
