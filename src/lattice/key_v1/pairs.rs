//! An invariant for vectors that inner products do not tell apart: which sums they take part in.
//!
//! Count, for each class mod 2L, the pairs of the given classes that add up to it, up to 255. A
//! count t ≥ 2 is rare if at most [`RARE`] sums have a count from t to 3t/2 + 1. A class is then
//! known by the rare counts among the sums of its pairs. This separates even the minimal vectors of
//! an extremal lattice, which are a spherical design.

use super::buckets::Buckets;
use super::hash::mix;
use crate::error::Result;
use crate::support::Budget;

const RARE: usize = 1024;

pub(crate) struct RareSums {
    /// A hash of which counts are rare.
    pub(crate) trace: u64,
    /// For each of the classes, a hash of the rare counts of its sums.
    pub(crate) keys: Vec<u32>,
}

pub(crate) fn rare_sums(classes: &[u64], budget: &mut Budget) -> Result<RareSums> {
    let buckets = Buckets::of(classes);
    budget.spend((buckets.classes.len() as u64).pow(2) / 4)?;
    let census = SumCounts::take(&buckets, budget)?;
    let trace = census.is_rare.iter().fold(0, |trace, &is_rare| mix(trace ^ u64::from(is_rare)));
    Ok(RareSums { trace, keys: buckets.keys(classes, &census.members)? })
}

const COUNTS: usize = u8::MAX as usize + 1;

/// What is known so far of each count. One that has ceased to be rare stays so.
struct SumCounts {
    /// How many sums have it. That is right from the least rare count on.
    sums: [usize; COUNTS],
    is_rare: [bool; COUNTS],
    /// If it is rare, the places of both members of each pair of each of those sums.
    members: Vec<Vec<u32>>,
}

impl SumCounts {
    fn new() -> Self {
        let is_rare = std::array::from_fn(|count| count >= 2);
        Self { sums: [0; COUNTS], is_rare, members: vec![Vec::new(); COUNTS] }
    }

    fn take(buckets: &Buckets, budget: &mut Budget) -> Result<Self> {
        // Otherwise sums may share a slot, and the table only says which are worth a real count.
        let is_exact = buckets.is_exact();
        let (mut census, mut table, mut suspects) = (Self::new(), buckets.table(), Vec::new());
        for round in buckets.rounds() {
            buckets.tally(round, 0, &mut table, 0);
            if is_exact && !census.read(&table) {
                continue;
            }
            let least = usize::from(census.least_rare());
            let is_wanted =
                if is_exact { census.is_rare } else { std::array::from_fn(|count| count >= least) };
            suspects.clear();
            buckets.each_pair(
                round,
                |slot| is_wanted[usize::from(table[slot])],
                |[a, b]| {
                    suspects.push((buckets.classes[a] ^ buckets.classes[b], [a as u32, b as u32]));
                },
            );
            budget.spend(4 * suspects.len() as u64)?;
            suspects.sort_unstable_by_key(|&(sum, _)| sum);
            for pairs in suspects.chunk_by(|a, b| a.0 == b.0) {
                let count = pairs.len().min(COUNTS - 1);
                census.sums[count] += usize::from(!is_exact);
                if census.is_rare[count] {
                    census.members[count].extend(pairs.iter().flat_map(|&(_, pair)| pair));
                }
            }
            census.review();
        }
        Ok(census)
    }

    fn least_rare(&self) -> u8 {
        self.is_rare.iter().position(|&is_rare| is_rare).map_or(u8::MAX, |count| count as u8)
    }

    fn review(&mut self) {
        let mut below = [0; COUNTS + 1];
        (0..COUNTS).for_each(|count| below[count + 1] = below[count] + self.sums[count]);
        for count in 2..COUNTS {
            if self.is_rare[count] && below[(3 * count / 2 + 2).min(COUNTS)] - below[count] > RARE {
                (self.is_rare[count], self.members[count]) = (false, Vec::new());
            }
        }
    }

    /// Takes in a table of exact counts, and says whether any of them is rare.
    fn read(&mut self, table: &[u8]) -> bool {
        let (least, before) = (self.least_rare(), self.sums);
        for chunk in table.as_chunks::<64>().0 {
            if chunk.iter().fold(0, |most, &count| count.max(most)) >= least {
                chunk.iter().for_each(|&count| self.sums[usize::from(count)] += 1);
            }
        }
        self.review();
        (0..COUNTS).any(|count| self.is_rare[count] && self.sums[count] > before[count])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, HashSet};

    use super::*;
    use crate::lattice::key_v1::buckets::class_of;

    #[test]
    fn the_buckets_count_as_the_definition_does() {
        for (count, rank) in
            [(1, 4), (40, 9), (300, 14), (700, 11), (900, 20), (900, 23), (500, 64)]
        {
            let vector =
                |i: u64| (0..rank).map(|j| (mix(i + 1) >> j & 1) as i64).collect::<Vec<_>>();
            let vectors: HashSet<_> = (0..count).map(vector).collect();
            let classes: Vec<u64> = vectors.iter().map(|vector| class_of(vector)).collect();
            let mut counts = HashMap::<u64, usize>::new();
            for (i, a) in classes.iter().enumerate() {
                classes[..i].iter().for_each(|b| *counts.entry(a ^ b).or_default() += 1);
            }
            counts.values_mut().for_each(|count| *count = (*count).min(255));
            let near =
                |t: usize| counts.values().filter(|&&n| (t..=3 * t / 2 + 1).contains(&n)).count();
            let is_rare: Vec<bool> = (0..256).map(|t| t >= 2 && near(t) <= RARE).collect();
            let key = |a: &u64| {
                let own = classes.iter().filter_map(|b| counts.get(&(a ^ b)));
                own.filter(|&&n| is_rare[n])
                    .map(|&n| mix(n as u64) as u32)
                    .fold(0, u32::wrapping_add)
            };
            let found = rare_sums(&classes, &mut Budget::for_search()).unwrap();
            assert_eq!(found.keys, classes.iter().map(key).collect::<Vec<_>>());
            assert_eq!(
                found.trace,
                is_rare.iter().fold(0, |trace, &bit| mix(trace ^ u64::from(bit)))
            );
        }
    }
}
