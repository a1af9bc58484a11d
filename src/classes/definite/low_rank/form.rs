//! Forms as lower triangles of words, and what happens when words do not serve.

use crate::gram::GramMatrix;

pub(in crate::classes::definite) const HIGHEST_RANK: usize = 32;

/// The entries of a [`SmallForm`] have at most this many bits.
pub(super) const ENTRY_BITS: u32 = 30;

/// Words or doubles would not be exact, or the work is past its bound. The general path takes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::classes::definite) struct Overflow;

pub(in crate::classes::definite) type InWords<T> = Result<T, Overflow>;

#[inline(always)]
pub(super) fn require(condition: bool) -> InWords<()> {
    if condition { Ok(()) } else { Err(Overflow) }
}

/// Lets a list grow that may take megabytes. If they are refused, the general path says so.
#[inline(always)]
pub(super) fn make_room<T>(list: &mut Vec<T>, more: usize) -> InWords<()> {
    list.try_reserve(more).map_err(|_| Overflow)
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

/// A positive definite form with entries within [`ENTRY_BITS`].
#[derive(Clone, Copy, Debug)]
pub(super) struct SmallForm<'a> {
    pub(super) rank: usize,
    pub(super) triangle: &'a [i32],
    /// No entry is larger.
    pub(super) largest: i32,
}

impl<'a> SmallForm<'a> {
    #[inline(always)]
    pub(super) fn new(rank: usize, triangle: &'a [i32]) -> Self {
        let largest = (0..rank).fold(0, |largest, i| triangle[place(i, i)].max(largest));
        Self { rank, triangle, largest }
    }

    #[inline(always)]
    pub(super) fn entry(&self, i: usize, j: usize) -> i32 {
        self.triangle[place(i, j)]
    }

    /// The entries of a row up to the diagonal.
    #[inline(always)]
    pub(super) fn lower_row(&self, i: usize) -> &'a [i32] {
        &self.triangle[place(i, 0)..][..=i]
    }
}

pub(super) fn to_triangle(gram: &GramMatrix) -> InWords<Vec<i32>> {
    let word = |entry: &rug::Integer| {
        entry.to_i32().filter(|word| word.unsigned_abs() >> ENTRY_BITS == 0).ok_or(Overflow)
    };
    gram.triangle().values().iter().map(word).collect()
}

pub(in crate::classes::definite) fn to_gram(rank: usize, triangle: &[i32]) -> GramMatrix {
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
