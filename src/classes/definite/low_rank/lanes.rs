//! Several forms side by side, reduced at once in vector registers.

use super::form::{WIDTH, place, triangle_len, unrolled};
use crate::support::on_this_cpu;

pub(super) const LANES: usize = 16;

/// With norms within this, every step of a reduction is exact in doubles.
pub(super) const NORM_BITS: u32 = 50;

type Lanes = [f64; LANES];

/// Positive definite forms of one rank, with norms within [`NORM_BITS`].
#[derive(Debug)]
#[repr(align(64))]
pub(super) struct FormLanes {
    entries: [Lanes; triangle_len(WIDTH)],
    rank: usize,
}

/// The integer nearest to a number below 2⁵¹, in a way that vectorises on every CPU.
#[inline(always)]
pub(super) fn nearest(number: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (number + SHIFT) - SHIFT
}

impl FormLanes {
    pub(super) fn new(rank: usize) -> Self {
        let mut entries = [[0.0; LANES]; triangle_len(WIDTH)];
        (0..rank).for_each(|i| entries[place(i, i)] = [1.0; LANES]);
        Self { entries, rank }
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize, place: usize) -> f64 {
        self.entries[place][lane % LANES]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, place: usize, entry: f64) {
        self.entries[place][lane % LANES] = entry;
    }

    /// Shortens each basis vector by multiples of single others, until none changes. That leaves
    /// little to do in low rank, but promises nothing.
    pub(super) fn reduce_in_pairs(&mut self) {
        on_this_cpu(
            #[inline(always)]
            || unrolled!(self.rank, |rank| self.sweep(rank)),
        );
    }

    #[inline(always)]
    fn sweep(&mut self, rank: usize) {
        const MOST_SWEEPS: usize = 32;
        let (mut quotients, mut old) = ([[0.0; LANES]; WIDTH], [[0.0; LANES]; WIDTH]);
        for _ in 0..MOST_SWEEPS {
            // Rank 3 is spelt out, since the compiler would keep a loop.
            let (quotients, old) = (&mut quotients, &mut old);
            let mut has_changed = self.reduce_by(rank, 0, quotients, old);
            if rank == 3 {
                has_changed |= self.reduce_by(rank, 1, quotients, old);
                has_changed |= self.reduce_by(rank, 2, quotients, old);
            } else {
                for j in 1..rank {
                    has_changed |= self.reduce_by(rank, j, quotients, old);
                }
            }
            if !has_changed {
                return;
            }
        }
    }

    /// Takes from each basis vector the nearest multiple of one of them.
    #[inline(always)]
    fn reduce_by(
        &mut self,
        rank: usize,
        j: usize,
        quotients: &mut [Lanes; WIDTH],
        old: &mut [Lanes; WIDTH],
    ) -> bool {
        // A half goes towards 0, so that each step shortens.
        const JUST_BELOW_ONE: f64 = 1.0 - 1e-12;
        let norm = self.entries[place(j, j)];
        let mut scale = [0.0; LANES];
        (0..LANES).for_each(|lane| scale[lane] = JUST_BELOW_ONE / norm[lane]);
        let mut bits = 0;
        for i in 0..rank {
            if i != j {
                old[i] = self.entries[place(i, j)];
                for lane in 0..LANES {
                    quotients[i][lane] = nearest(old[i][lane] * scale[lane]);
                    bits |= quotients[i][lane].to_bits();
                }
            }
        }
        if bits == 0 {
            return false;
        }
        for i in 0..rank {
            if i == j {
                continue;
            }
            let (quotient, mut new) = (quotients[i], [0.0; LANES]);
            (0..LANES).for_each(|lane| new[lane] = old[i][lane] - quotient[lane] * norm[lane]);
            self.entries[place(i, j)] = new;
            for k in 0..i + 1 {
                let entry = &mut self.entries[place(i, k)];
                for lane in 0..if k == j { 0 } else { LANES } {
                    entry[lane] -= quotient[lane] * old[k][lane] + quotients[k][lane] * new[lane];
                }
            }
        }
        true
    }
}
