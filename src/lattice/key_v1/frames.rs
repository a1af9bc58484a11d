//! The large frames of a lattice of minimum 4, which single out a few of its minimal vectors.
//!
//! A frame is the set of the vectors ±x₁, …, ±xₖ of norm 8 in a class mod 2L that has no shorter
//! ones. They are orthogonal, and the pairs of minimal vectors that add up to the class are the
//! (xᵢ ± xⱼ)/2. Two linear forms mod 2 that vanish on the class sort the xᵢ into four sets, and
//! vanish on a pair when xᵢ and xⱼ share a set. So every frame with k ≥ 12 shows 12 pairs within a
//! quarter of the vectors, and only that quarter has to be counted.

use super::buckets::{Buckets, vector_of};
use super::pairs::RareSums;
use crate::error::Result;
use crate::lattice::words::form::Form;
use crate::lattice::words::vector::Vector;
use crate::support::Budget;

/// From this many minimal vectors and up to this rank, the table of counts is exact.
const LEAST_VECTORS: usize = 1 << 17;
const LARGEST_RANK: usize = 32;

/// The pairs of a large frame, and how many of them are sure to be seen.
const LARGE: usize = 12 * 11 / 2;
const SEEN: u8 = 12;

/// More large frames than this single out nothing.
const MOST: usize = 1 << 10;

/// Whether to look for frames, given the number of minimal vectors of an even lattice of minimum 4.
pub(crate) fn are_worthwhile(rank: usize, vectors: usize) -> bool {
    rank <= LARGEST_RANK && vectors >= LEAST_VECTORS
}

/// From the classes of all minimal vectors. `None` if there is no large frame, or too many.
pub(crate) fn large_frames(
    form: &Form,
    classes: &[u64],
    budget: &mut Budget,
) -> Result<Option<RareSums>> {
    let buckets = Buckets::of(classes);
    let (size, mut table) = (buckets.classes.len() as u64, buckets.table());
    let (parity, sketch) = (HalfNormMod2::of(form), buckets.sketch());
    let (mut members, mut count) = (Vec::<Vec<u32>>::new(), 0);
    for round in buckets.rounds() {
        budget.spend(size / 2)?;
        // Each bit that the round lacks is a linear form that vanishes on its sums.
        let forms = !round & (buckets.rounds().end - 1);
        let (first, second) = (two_highest(forms), two_highest(forms ^ two_highest(forms)));
        for slot in buckets.tally(round, first, &mut table, SEEN) {
            let sum = buckets.sum(round, slot);
            if parity.is_odd(sum) || buckets.place(sum).is_some() {
                continue;
            }
            budget.spend(size / 16)?;
            // Most were seen by chance, and fail in another quarter.
            let most = |skipped| buckets.most_pairs(&sketch, round, skipped, slot);
            if most(second) < usize::from(SEEN) || most(0) < LARGE {
                continue;
            }
            budget.spend(size)?;
            let mut own = Vec::new();
            buckets.each_pair(
                round,
                |other| other == slot,
                |pair| own.extend(pair.map(|a| a as u32)),
            );
            let pairs = own.len() / 2;
            if pairs >= LARGE {
                members.resize(members.len().max(pairs + 1), Vec::new());
                members[pairs].append(&mut own);
                count += 1;
            }
            if count > MOST {
                return Ok(None);
            }
        }
    }
    let keys = (count > 0).then(|| buckets.keys(classes, &members)).transpose()?;
    Ok(keys.map(|keys| RareSums { trace: count as u64, keys }))
}

/// The two highest bits that are set, or as many as there are.
fn two_highest(bits: usize) -> usize {
    let highest = |bits: usize| bits.checked_ilog2().map_or(0, |top| 1 << top);
    highest(bits) | highest(bits ^ highest(bits))
}

/// The quadratic form Q/2 mod 2 on the classes.
struct HalfNormMod2 {
    /// For each byte of a class and its value, the rows of a triangular matrix that it picks, added.
    rows: [[u32; 256]; LARGEST_RANK / 8],
}

impl HalfNormMod2 {
    fn of(form: &Form) -> Self {
        let basis: Vec<Vector> = (0..form.rank()).map(|i| vector_of(1 << i, form.rank())).collect();
        let mut rows = [[0; 256]; LARGEST_RANK / 8];
        for (i, x) in basis.iter().enumerate() {
            let image = form.image(x);
            let entry =
                |j: usize| (image.product(&basis[j]).wrapped() >> u32::from(i == j) & 1) as u32;
            let row = (0..=i).fold(0, |row, j| row | entry(j) << j);
            let values = rows[i / 8].iter_mut().enumerate();
            values.filter(|(byte, _)| byte >> (i % 8) & 1 == 1).for_each(|(_, sum)| *sum ^= row);
        }
        Self { rows }
    }

    fn is_odd(&self, class: u64) -> bool {
        let picked =
            self.rows.iter().zip(class.to_le_bytes()).map(|(sums, byte)| sums[usize::from(byte)]);
        (picked.fold(0, |sum, row| sum ^ row) & class as u32).count_ones() % 2 == 1
    }
}
