//! The classes of the forms that were met last.
//!
//! Up to rank 5 a class has few forms on a short basis, once that is put in order and given signs.
//! So where a class has many lines, nearly every neighbour has been met before.

use super::form::{ENTRY_BITS, InWords, place, triangle_len};
use super::lanes::{FormLanes, LANES, lanes};
use super::words::to_word;
use crate::lattice::mix;
use crate::support::on_this_cpu;

pub(super) const HIGHEST_RANK: usize = 5;

#[derive(Debug, Default)]
pub(super) struct FormCache {
    /// Each slot has a lower triangle, and then its class.
    slots: Vec<i32>,
    /// The number of slots, less 1.
    mask: u32,
    /// The forms at hand, by lanes, and their slots.
    keys: [[i32; LANES]; triangle_len(HIGHEST_RANK)],
    places: [u32; LANES],
}

#[inline(always)]
const fn slot_len(rank: usize) -> usize {
    triangle_len(rank) + 1
}

impl FormCache {
    /// Makes room for some classes, within some megabytes. The rank must always be the same.
    pub(super) fn reserve(&mut self, rank: usize, classes: usize) {
        let count = (classes << rank).clamp(1 << 8, 1 << 18).next_power_of_two();
        if self.slots.is_empty() {
            (self.slots, self.mask) = (vec![0; count * slot_len(rank)], count as u32 - 1);
        }
    }

    /// Takes up forms whose bases are in the order of their norms. Returns false if one is too
    /// large, or if there is no room.
    #[inline(always)]
    pub(super) fn take(&mut self, rank: usize, forms: &FormLanes) -> bool {
        if rank > HIGHEST_RANK || self.slots.is_empty() {
            return false;
        }
        let longest = &forms[triangle_len(rank) - 1];
        on_this_cpu(
            #[inline(always)]
            || self.give_signs(rank, forms),
        );
        // These reads do not wait for each other, and bring in all the slots at once.
        for place in self.places {
            std::hint::black_box(self.slots[place as usize * slot_len(rank)]);
        }
        longest.iter().fold(true, |fits, &norm| fits & (norm < f64::from(1 << ENTRY_BITS)))
    }

    /// Makes positive the first product of each vector with an earlier one that is not 0.
    #[inline(always)]
    fn give_signs(&mut self, rank: usize, forms: &FormLanes) {
        let (mut signs, mut hashes) = ([[1.0; LANES]; HIGHEST_RANK], [0_u32; LANES]);
        for i in 0..rank {
            let mut first = [1.0; LANES];
            for j in (0..i).rev() {
                let entry = &forms[place(i, j)];
                let signed = lanes(|lane| entry[lane] * signs[j][lane]);
                first = lanes(|lane| if signed[lane] == 0.0 { first[lane] } else { signed[lane] });
            }
            signs[i] = lanes(|lane| 1_f64.copysign(first[lane]));
            for j in 0..i + 1 {
                let (entry, key) = (&forms[place(i, j)], &mut self.keys[place(i, j)]);
                let factor = mix(place(i, j) as u64) as u32 | 1;
                for lane in 0..LANES {
                    key[lane] = to_word(entry[lane] * signs[i][lane] * signs[j][lane]);
                    hashes[lane] = hashes[lane].wrapping_add(factor.wrapping_mul(key[lane] as u32));
                }
            }
        }
        (0..LANES).for_each(|lane| self.places[lane] = hashes[lane] >> 14 & self.mask);
    }

    /// The class of the form in a lane, from `find` unless the very same form is here.
    #[inline(always)]
    pub(super) fn class_of(
        &mut self,
        rank: usize,
        lane: usize,
        find: impl FnOnce() -> InWords<usize>,
    ) -> InWords<usize> {
        let (lane, length) = (lane % LANES, triangle_len(rank));
        let slot = &mut self.slots[self.places[lane] as usize * slot_len(rank)..][..slot_len(rank)];
        let differences = (0..length).fold(0, |bits, at| bits | slot[at] ^ self.keys[at][lane]);
        if differences != 0 {
            slot[length] = find()? as i32;
            (0..length).for_each(|at| slot[at] = self.keys[at][lane]);
        }
        Ok(slot[length] as usize)
    }
}
