//! Vectors in arrays that fill whole vector registers: `W` words, of which those past the rank are 0.
//!
//! Products wrap, so they are exact whenever the result fits.

pub(super) type WordArray<const W: usize> = [i32; W];

/// The images of the basis vectors, or the rows of a form.
pub(super) type Map<const W: usize> = [WordArray<W>; W];

/// Evaluates `$body` with `$width` the constant `W` that serves for a rank.
macro_rules! at_width {
    ($rank:expr, |$width:ident| $body:expr) => {
        match $rank {
            ..=8 => {
                const $width: usize = 8;
                $body
            }
            9..=16 => {
                const $width: usize = 16;
                $body
            }
            _ => {
                const $width: usize = 32;
                $body
            }
        }
    };
}

pub(super) use at_width;

#[inline(always)]
pub(super) fn array_of<T: Copy + Default, const W: usize>(entry: impl Fn(usize) -> T) -> [T; W] {
    let mut array = [T::default(); W];
    for (i, place) in array.iter_mut().enumerate() {
        *place = entry(i);
    }
    array
}

#[inline(always)]
pub(super) fn unit_vector<const W: usize>(i: usize) -> WordArray<W> {
    array_of(|j| i32::from(i as i32 == j as i32))
}

#[inline(always)]
pub(super) fn negated<const W: usize>(x: &WordArray<W>) -> WordArray<W> {
    array_of(|i| x[i].wrapping_neg())
}

#[inline(always)]
pub(super) fn total<const W: usize>(x: &WordArray<W>) -> i32 {
    x.iter().fold(0, |sum, entry| sum.wrapping_add(*entry))
}

#[inline(always)]
pub(super) fn dot<const W: usize>(a: &WordArray<W>, b: &WordArray<W>) -> i32 {
    total::<W>(&array_of(|i| a[i].wrapping_mul(b[i])))
}

/// `target += factor · source`.
#[inline(always)]
pub(super) fn add_multiple<const W: usize>(
    target: &mut WordArray<W>,
    factor: i32,
    source: &WordArray<W>,
) {
    *target = array_of(|i| target[i].wrapping_add(factor.wrapping_mul(source[i])));
}

/// Whether each entry is from −2ᵇⁱᵗˢ to below 2ᵇⁱᵗˢ.
#[inline(always)]
pub(super) fn is_within<const W: usize>(x: &WordArray<W>, bits: u32) -> bool {
    x.iter().fold(0, |all, entry| all | entry.wrapping_add(1 << bits)) >> (bits + 1) == 0
}

/// The set of the places whose entries pass a test.
#[inline(always)]
pub(super) fn places<const W: usize>(x: &WordArray<W>, test: impl Fn(i32) -> bool) -> u32 {
    let mut set = 0;
    for (i, &entry) in x.iter().enumerate() {
        set |= u32::from(test(entry)) << i;
    }
    set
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
pub(super) fn combination<const W: usize, const N: usize>(
    factors: &WordArray<W>,
    rows: &[WordArray<N>; W],
) -> WordArray<N> {
    combination_over(places(factors, |factor| factor != 0), factors, rows)
}

/// The terms at a set of places. A set that stays the same spares the branches that go wrong.
#[inline(always)]
pub(super) fn combination_over<const W: usize, const N: usize>(
    set: u32,
    factors: &WordArray<W>,
    rows: &[WordArray<N>; W],
) -> WordArray<N> {
    let mut sum = [0; N];
    for i in members(set) {
        add_multiple(&mut sum, factors[i % W], &rows[i % W]);
    }
    sum
}

/// The set of the places below a number, which is at most 32.
#[inline(always)]
pub(super) fn first_places(count: usize) -> u32 {
    ((1_u64 << count) - 1) as u32
}

/// The columns of up to `N` vectors that have so many coordinates.
#[inline(always)]
pub(super) fn transposed<const W: usize, const N: usize>(
    length: usize,
    rows: &[WordArray<W>],
) -> [WordArray<N>; W] {
    let mut columns = [[0; N]; W];
    for (j, row) in rows.iter().enumerate() {
        for (column, entry) in columns.iter_mut().zip(&row[..length]) {
            column[j % N] = *entry;
        }
    }
    columns
}

/// The integer nearest to a number below 2⁵¹, in a way that vectorises on every CPU.
#[inline(always)]
pub(super) fn nearest(number: f64) -> f64 {
    (number + SHIFT) - SHIFT
}

/// The same for a number that fits a word. A cast would saturate, which does not vectorise.
#[inline(always)]
pub(super) fn to_word(number: f64) -> i32 {
    (number + SHIFT).to_bits() as i32
}

const SHIFT: f64 = (3_u64 << 51) as f64;
