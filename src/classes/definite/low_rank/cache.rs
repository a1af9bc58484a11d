//! The classes of the forms that were met last.
//!
//! A class of rank 4 or 5 has few forms that are reduced in pairs, once their bases are put in
//! order and given signs. So at a large prime nearly every neighbour has been met before.

use super::basis::{by_norm, to_word};
use super::form::{ENTRY_BITS, InWords, WIDTH, place};

/// The lower triangle, padded with 0, and last the class.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct CacheLine([i32; 16]);

#[derive(Debug, Default)]
pub(super) struct FormCache {
    lines: Vec<CacheLine>,
}

impl FormCache {
    pub(super) const RANKS: std::ops::RangeInclusive<usize> = 4..=5;

    /// Makes room for about so many forms, within some megabytes.
    pub(super) fn reserve(&mut self, forms: u64) {
        let count = forms.clamp(1, 1 << 18).next_power_of_two() as usize;
        if count > self.lines.len() {
            self.lines = vec![CacheLine::default(); count];
        }
    }

    /// The class of a lower triangle, from `find` unless the very same form is here.
    #[inline(always)]
    pub(super) fn class_of(
        &mut self,
        rank: usize,
        entry: impl Fn(usize) -> f64,
        find: impl FnOnce() -> InWords<usize>,
    ) -> InWords<usize> {
        if !(0..rank).all(|i| entry(place(i, i)) < f64::from(1 << ENTRY_BITS)) {
            return find();
        }
        let (order, mut key) = (by_norm(rank, |i| entry(place(i, i))), [0; 16]);
        let mut sources = [0; WIDTH];
        (0..rank).for_each(|i| sources[order[i] % WIDTH] = i);
        let (mut signs, mut hash) = ([1; WIDTH], 0_u64);
        for i in 0..rank {
            // The first product with an earlier vector that is not 0 is made positive.
            let (mut row, mut first) = ([0; WIDTH], 0);
            for j in (0..=i).rev() {
                let (a, b) = (sources[i].max(sources[j]), sources[i].min(sources[j]));
                row[j] = to_word(entry(a * (a + 1) / 2 + b)) * signs[j];
                first = std::hint::select_unpredictable(row[j] == 0, first, row[j]);
            }
            signs[i] = first >> 31 | 1;
            for j in 0..=i {
                let value = if j == i { row[j] } else { row[j] * signs[i] };
                let factor = crate::lattice::mix(place(i, j) as u64);
                key[place(i, j)] = value;
                hash = hash.wrapping_add((value as u64).wrapping_mul(factor));
            }
        }
        let slot = (hash >> 40) as usize & (self.lines.len() - 1);
        let CacheLine(line) = &mut self.lines[slot];
        if line[..15].iter().zip(&key).fold(0, |bits, (a, b)| bits | a ^ b) != 0 {
            key[15] = find()? as i32;
            *line = key;
        }
        Ok(line[15] as usize)
    }
}
