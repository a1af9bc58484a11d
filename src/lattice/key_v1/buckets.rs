//! Counting the sums mod 2L of all pairs of a large set, in a table that stays in the cache.

use std::ops::Range;

use super::hash::mix;
use crate::error::{GenError, Result};
use crate::lattice::words::vector::Vector;
use crate::support::on_this_cpu;

/// A class must fit a word.
pub(crate) const LARGEST_RANK: usize = 64;

/// The most bits in an index of the table.
const TABLE_BITS: u32 = 19;

/// Few buckets have more classes than this.
const RUN: usize = 8;

const SKETCH: usize = 16;

/// The buckets at a fixed size, so that one instruction searches each.
pub(crate) struct FixedBuckets {
    buckets: Vec<[u16; SKETCH]>,
    left_out: usize,
}

/// Steps x ↦ x + (x shifted), to the left if the distance is positive. Each is invertible.
const SHIFTS: [i32; 16] = [13, -17, 5, -11, 13, -17, 5, -11, 13, -17, 5, -11, 13, -17, 5, -11];

fn shear(class: u64, distance: i32, rank: usize) -> u64 {
    let shifted = if distance > 0 { class << distance } else { class >> -distance };
    class ^ (shifted & u64::MAX >> (LARGEST_RANK - rank))
}

/// The class of a vector mod 2L, under an invertible linear map that spreads the low bits evenly.
pub(crate) fn class_of(vector: &[i64]) -> u64 {
    let bits = vector.iter().rev().fold(0, |bits, &x| bits << 1 | (x & 1) as u64);
    SHIFTS.iter().fold(bits, |class, &distance| shear(class, distance, vector.len()))
}

/// The vector of a class whose coordinates are 0 and 1.
pub(crate) fn vector_of(mut class: u64, rank: usize) -> Vector {
    for mut distance in SHIFTS.into_iter().rev() {
        // 1/(1 + s) = (1 + s)(1 + s²)(1 + s⁴)… in characteristic 2.
        while (distance.unsigned_abs() as usize) < rank {
            class = shear(class, distance, rank);
            distance *= 2;
        }
    }
    (0..rank).map(|i| (class >> i & 1) as i64).collect()
}

/// Different classes, grouped by their low bits. The sums with given low bits come from pairs of
/// buckets, and are counted in one round.
pub(crate) struct Buckets {
    pub(crate) classes: Vec<u64>,
    bits: u32,
    buckets: Vec<u32>,
    starts: Vec<u32>,
    /// The next bits of each class, which index the table, and then some padding.
    slots: Vec<u32>,
    table_bits: u32,
}

impl Buckets {
    pub(crate) fn of(classes: &[u64]) -> Self {
        let mut classes = classes.to_vec();
        classes.sort_unstable_by_key(|class| class.reverse_bits());
        classes.dedup();
        let size = classes.len().ilog2();
        let bits = size.saturating_sub(2).max(1);
        let bucket = |class: &u64| (class.reverse_bits() >> (64 - bits)) as u32;
        let buckets: Vec<u32> = classes.iter().map(bucket).collect();
        let start = |index| buckets.partition_point(|&bucket| bucket < index) as u32;
        let starts = (0..=1 << bits).map(start).collect();
        let width = classes.iter().fold(1, |all, class| all | class).ilog2() + 1;
        let table_bits = (size + 6).min(TABLE_BITS).min(width.saturating_sub(bits)).max(6);
        let slot = |class: &u64| (class >> bits) as u32 & ((1 << table_bits) - 1);
        let slots = classes.iter().map(slot).chain([0; RUN]).collect();
        Self { classes, bits, buckets, starts, slots, table_bits }
    }

    pub(crate) fn rounds(&self) -> Range<usize> {
        0..1 << self.bits
    }

    pub(crate) fn table(&self) -> Vec<u8> {
        vec![0; 1 << self.table_bits]
    }

    /// Whether different sums of one round have different slots.
    pub(crate) fn is_exact(&self) -> bool {
        self.classes.iter().all(|class| class >> (self.bits + self.table_bits) == 0)
    }

    /// The sum that has a slot in a round, if the table is exact.
    pub(crate) fn sum(&self, round: usize, slot: usize) -> u64 {
        (slot as u64) << self.bits | (round as u64).reverse_bits() >> (64 - self.bits)
    }

    pub(crate) fn place(&self, class: u64) -> Option<usize> {
        self.classes.binary_search_by_key(&class.reverse_bits(), |own| own.reverse_bits()).ok()
    }

    /// For each of some classes, a hash of the lists that hold its place, by their positions.
    pub(crate) fn keys(&self, classes: &[u64], lists: &[Vec<u32>]) -> Result<Vec<u32>> {
        let mut keys = vec![0_u32; self.classes.len()];
        for (position, places) in lists.iter().enumerate() {
            for &place in places {
                keys[place as usize] =
                    keys[place as usize].wrapping_add(mix(position as u64) as u32);
            }
        }
        let own = classes.iter().map(|&class| Some(keys[self.place(class)?]));
        own.collect::<Option<_>>().ok_or(GenError::Failed { task: "counting the sums of pairs" })
    }

    /// Calls `visit` with a place and the bucket of its partners, so as to cover each pair of a
    /// round. The buckets that have one of the `skipped` bits, which the round must not have, are
    /// left out.
    #[inline(always)]
    fn each_place(&self, round: usize, skipped: usize, mut visit: impl FnMut(usize, usize)) {
        // Of two buckets, the one that lacks the top bit of the round comes first.
        let zeros = skipped | round.checked_ilog2().map_or(0, |top| 1 << top);
        let length = 1 << zeros.trailing_zeros().min(self.bits);
        let mut first = 0;
        while first < self.rounds().end {
            let places = self.starts[first] as usize..self.starts[first + length] as usize;
            for (a, &bucket) in places.clone().zip(&self.buckets[places]) {
                visit(a, bucket as usize ^ round);
            }
            // The carry runs through the bits that must stay 0.
            first = ((first | zeros) + length) & !zeros;
        }
    }

    /// [`each_place`](Self::each_place) with ranges of partners, which cover each pair once.
    #[inline(always)]
    fn each_run(&self, round: usize, skipped: usize, mut visit: impl FnMut(usize, Range<usize>)) {
        self.each_place(
            round,
            skipped,
            #[inline(always)]
            |a, bucket| {
                let ends = &self.starts[bucket..][..2];
                visit(a, if round == 0 { a + 1 } else { ends[0] as usize }..ends[1] as usize);
            },
        );
    }

    /// Calls `visit` with the places of each pair of a round whose slot is wanted.
    #[inline(always)]
    pub(crate) fn each_pair(
        &self,
        round: usize,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut([usize; 2]),
    ) {
        self.each_run(round, 0, |a, others| {
            let own = self.slots[a];
            for (b, slot) in others.clone().zip(&self.slots[others]) {
                if is_wanted((own ^ slot) as usize) {
                    visit([a, b]);
                }
            }
        });
    }

    /// The low bits of the slots of each bucket, as far as they fit.
    pub(crate) fn sketch(&self) -> FixedBuckets {
        let runs =
            self.starts.windows(2).map(|ends| &self.slots[ends[0] as usize..ends[1] as usize]);
        let low_bits =
            |slots: &[u32]| std::array::from_fn(|i| slots.get(i).map_or(0, |&slot| slot as u16));
        FixedBuckets {
            left_out: runs.clone().map(|slots| slots.len().saturating_sub(SKETCH)).sum(),
            buckets: runs.map(low_bits).collect(),
        }
    }

    /// A quick bound from above for what [`tally`](Self::tally) would put in one slot.
    pub(crate) fn most_pairs(
        &self,
        sketch: &FixedBuckets,
        round: usize,
        skipped: usize,
        slot: usize,
    ) -> usize {
        on_this_cpu(
            #[inline(always)]
            || {
                let mut counts = [0_u16; SKETCH];
                self.each_place(
                    round,
                    skipped,
                    #[inline(always)]
                    |a, bucket| {
                        let (wanted, others) =
                            ((self.slots[a] as usize ^ slot) as u16, &sketch.buckets[bucket]);
                        counts = std::array::from_fn(|i| {
                            counts[i].saturating_add(u16::from(others[i] == wanted))
                        });
                    },
                );
                counts.into_iter().map(usize::from).sum::<usize>() + sketch.left_out
            },
        )
    }

    /// Fills the table with the number of pairs in each slot, up to 255. Returns the slots whose
    /// count rose to `mark`, which must be less than that.
    pub(crate) fn tally(
        &self,
        round: usize,
        skipped: usize,
        table: &mut [u8],
        mark: u8,
    ) -> Vec<usize> {
        table.fill(0);
        on_this_cpu(
            #[inline(always)]
            || self.add_pairs(round, skipped, table, mark),
        )
    }

    /// Runs have unforeseeable lengths. So their sums are first queued, a fixed number at a time,
    /// and then counted in one long loop, in which the misses of the cache overlap.
    #[inline(always)]
    fn add_pairs(&self, round: usize, skipped: usize, table: &mut [u8], mark: u8) -> Vec<usize> {
        const QUEUE: usize = 1 << 10;
        let (mut queue, mut length, mut marked) = ([0; QUEUE + RUN], 0, Vec::new());
        let mut flush = |sums: &[u32]| {
            let last = table.len().saturating_sub(1);
            let table = &mut table[..=last];
            for &sum in sums {
                let count = &mut table[sum as usize & last];
                *count += u8::from(*count < u8::MAX);
                if *count == mark {
                    marked.push(sum as usize);
                }
            }
        };
        self.each_run(
            round,
            skipped,
            #[inline(always)]
            |a, Range { mut start, end }| loop {
                let (own, others) = (self.slots[a], &self.slots[start..][..RUN]);
                let sums: [u32; RUN] = std::array::from_fn(|i| own ^ others[i]);
                queue[length..][..RUN].copy_from_slice(&sums);
                length += (end - start).min(RUN);
                if length >= QUEUE {
                    flush(&queue[..std::mem::take(&mut length)]);
                }
                start += RUN;
                if start >= end {
                    break;
                }
            },
        );
        flush(&queue[..length]);
        marked
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_gives_its_vector_back() {
        for rank in 1..=LARGEST_RANK {
            let vector: Vector = (0..rank).map(|i| (mix(rank as u64) >> i & 1) as i64).collect();
            assert_eq!(vector_of(class_of(&vector), rank), vector);
        }
    }
}
