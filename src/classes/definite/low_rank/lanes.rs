//! Several forms side by side, reduced at once in vector registers.

use std::ops::{Index, IndexMut};

use super::form::{place, triangle_len, unrolled};
use super::words::{array_of, members, nearest};
use crate::support::on_this_cpu;

pub(super) const LANES: usize = 16;

/// With norms within this, every step of a reduction is exact in doubles.
pub(super) const NORM_BITS: u32 = 50;

/// It makes a half round towards 0, so that each step shortens.
const JUST_BELOW_ONE: f64 = 1.0 - 1e-12;

pub(super) type LaneValues = [f64; LANES];

#[inline(always)]
pub(super) fn lanes(value: impl Fn(usize) -> f64) -> LaneValues {
    array_of(value)
}

#[inline(always)]
fn is_zero(values: &LaneValues) -> bool {
    values.iter().fold(0, |bits, value| bits | value.to_bits()) == 0
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct AlignedLanes(LaneValues);

/// Positive definite forms of one rank, with norms within [`NORM_BITS`]. It is indexed by the places
/// in a lower triangle.
#[derive(Debug)]
pub(super) struct FormLanes {
    entries: Box<[AlignedLanes]>,
    rank: usize,
}

impl Index<usize> for FormLanes {
    type Output = LaneValues;

    #[inline(always)]
    fn index(&self, place: usize) -> &LaneValues {
        &self.entries[place].0
    }
}

impl IndexMut<usize> for FormLanes {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut LaneValues {
        &mut self.entries[place].0
    }
}

impl FormLanes {
    pub(super) fn new(rank: usize) -> Self {
        let entries = vec![AlignedLanes([0.0; LANES]); triangle_len(rank)].into();
        let mut forms = Self { entries, rank };
        (0..rank).for_each(|i| forms[place(i, i)] = [1.0; LANES]);
        forms
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize, place: usize) -> f64 {
        self[place][lane % LANES]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, place: usize, entry: f64) {
        self[place][lane % LANES] = entry;
    }

    /// Shortens each basis vector by one or two others for as long as that helps, and puts them in
    /// the order of their norms. That leaves little to do in low rank, but promises nothing.
    pub(super) fn reduce(&mut self) {
        const ROUNDS: usize = 4;
        on_this_cpu(
            #[inline(always)]
            || {
                unrolled!(self.rank, |rank| for round in 1..=ROUNDS {
                    self.reduce_in_pairs(rank);
                    self.sort(rank);
                    if round == ROUNDS || !self.reduce_in_triples(rank) {
                        break;
                    }
                })
            },
        );
    }

    #[inline(always)]
    fn reduce_in_pairs(&mut self, rank: usize) {
        const MOST_SWEEPS: usize = 32;
        for _ in 0..MOST_SWEEPS {
            let mut has_changed = false;
            if rank == 3 {
                has_changed = self.sweep_ternary();
            } else {
                for j in 0..rank {
                    has_changed |= self.reduce_by(rank, j);
                }
            }
            if !has_changed {
                return;
            }
        }
    }

    /// The three turns of [`reduce_by`](Self::reduce_by), with each form held in registers.
    #[inline(always)]
    fn sweep_ternary(&mut self) -> bool {
        let mut bits = 0;
        for [j, i, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
            let places =
                [place(j, j), place(i, i), place(k, k), place(i, j), place(k, j), place(i, k)];
            let Ok(entries) = self.entries.get_disjoint_mut(places) else { return false };
            let [norm, ii, kk, ij, kj, ik] = entries.map(|entry| &mut entry.0);
            for lane in 0..LANES {
                let (scale, old) = (JUST_BELOW_ONE / norm[lane], [ij[lane], kj[lane]]);
                let (a, b) = (nearest(old[0] * scale), nearest(old[1] * scale));
                (ij[lane], kj[lane]) = (old[0] - a * norm[lane], old[1] - b * norm[lane]);
                ii[lane] -= a * (old[0] + ij[lane]);
                kk[lane] -= b * (old[1] + kj[lane]);
                ik[lane] -= a * old[1] + b * ij[lane];
                bits |= a.to_bits() | b.to_bits();
            }
        }
        bits != 0
    }

    /// Takes from each basis vector the nearest multiple of one of them.
    #[inline(always)]
    fn reduce_by(&mut self, rank: usize, j: usize) -> bool {
        let norm = self[place(j, j)];
        let (scale, mut changed) = (lanes(|lane| JUST_BELOW_ONE / norm[lane]), 0);
        let quotients = |products: &LaneValues| lanes(|lane| nearest(products[lane] * scale[lane]));
        for i in (0..j).chain(j + 1..rank) {
            changed |= u32::from(!is_zero(&quotients(&self[place(i, j)]))) << i;
        }
        for i in members(changed) {
            self.subtract(rank, i, &quotients(&self[place(i, j)]), j);
        }
        changed != 0
    }

    /// The step bᵢ −= factor·bⱼ.
    #[inline(always)]
    fn subtract(&mut self, rank: usize, i: usize, factor: &LaneValues, j: usize) {
        let old = self[place(i, j)];
        for k in 0..rank {
            let (source, target) = (self[place(j, k)], &mut self[place(i, k)]);
            if k != i {
                (0..LANES).for_each(|lane| target[lane] -= factor[lane] * source[lane]);
            }
        }
        let (new, norm) = (self[place(i, j)], &mut self[place(i, i)]);
        (0..LANES).for_each(|lane| norm[lane] -= factor[lane] * (old[lane] + new[lane]));
    }

    /// Tries bₖ ± bᵢ ± bⱼ for bₖ, with the signs that shorten it one by one.
    #[inline(always)]
    fn reduce_in_triples(&mut self, rank: usize) -> bool {
        let mut has_changed = false;
        for k in 2..rank {
            for j in 1..k {
                for i in 0..j {
                    let entry = |a, b| &self[place(a, b)];
                    let (ii, jj, ij) = (entry(i, i), entry(j, j), entry(j, i));
                    let (ik, jk) = (entry(k, i), entry(k, j));
                    let helps = lanes(|lane| {
                        let between =
                            ij[lane] * 1_f64.copysign(ik[lane]) * 1_f64.copysign(jk[lane]);
                        let gain = ik[lane].abs() + jk[lane].abs() - between;
                        if gain + gain > ii[lane] + jj[lane] { 1.0 } else { 0.0 }
                    });
                    if !is_zero(&helps) {
                        let first = lanes(|lane| helps[lane].copysign(ik[lane]));
                        let second = lanes(|lane| helps[lane].copysign(jk[lane]));
                        self.subtract(rank, k, &first, i);
                        self.subtract(rank, k, &second, j);
                        has_changed = true;
                    }
                }
            }
        }
        has_changed
    }

    #[inline(always)]
    fn sort(&mut self, rank: usize) {
        for end in 1..rank {
            for j in (1..end + 1).rev() {
                let (lower, upper) = (place(j - 1, j - 1), place(j, j));
                let (a, b) = (&self[lower], &self[upper]);
                let swaps = lanes(|lane| if a[lane] > b[lane] { 1.0 } else { 0.0 });
                if rank > 3 && is_zero(&swaps) {
                    break;
                }
                self.exchange(&swaps, lower, upper);
                for k in 0..rank {
                    if k + 1 != j && k != j {
                        self.exchange(&swaps, place(j - 1, k), place(j, k));
                    }
                }
            }
        }
    }

    /// Exchanges two entries in the lanes where `swaps` is 1.
    #[inline(always)]
    fn exchange(&mut self, swaps: &LaneValues, first: usize, second: usize) {
        let (a, b) = (self[first], self[second]);
        let change = lanes(|lane| swaps[lane] * (b[lane] - a[lane]));
        self[first] = lanes(|lane| a[lane] + change[lane]);
        self[second] = lanes(|lane| b[lane] - change[lane]);
    }
}
