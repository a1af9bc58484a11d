//! The relations among vectors with small entries, by Euclid's algorithm in machine words.
//!
//! In each place in turn, the largest entry is reduced by the second largest, as in Brun's continued
//! fractions. The multipliers are mostly 1, so the relations stay far shorter than Hermite's.

use rug::Integer;

use super::Dense;
use crate::interrupt;

/// A basis of the coefficients that combine the vectors to 0, unless an entry leaves a word.
pub(crate) fn short_relations(vectors: &Dense<Integer>) -> Option<Dense<Integer>> {
    let (count, width) = (vectors.len(), vectors.width());
    let mut rows = Dense::filled(count, width + count, 0_i64);
    for (i, (row, vector)) in rows.iter_mut().zip(vectors.iter()).enumerate() {
        vector
            .iter()
            .zip(&mut *row)
            .try_for_each(|(entry, word)| entry.to_i64().map(|x| *word = x))?;
        row[width + i] = 1;
    }
    for place in 0..width {
        let mut sizes: Vec<_> =
            (0..rows.len()).map(|i| (rows[i][place].unsigned_abs(), i)).collect();
        sizes.retain(|&(size, _)| size != 0);
        sizes.sort_unstable();
        while let [.., (_, second), (_, largest)] = sizes[..] {
            interrupt::tally(width + count);
            let [target, source] = rows.pair_mut(largest, second)?;
            reduce(&mut target[place..], &source[place..])?;
            sizes.pop();
            let left = (target[place].unsigned_abs(), largest);
            if left.0 != 0 {
                sizes.insert(sizes.partition_point(|&other| other < left), left);
            }
        }
        if let [(_, last)] = sizes[..] {
            rows.swap_remove(last);
        }
    }
    let entry =
        |i: usize, j: usize| Some(rows[i][width + j]).filter(|&x| x != 0).map(Integer::from);
    Some(Dense::from_fn(rows.len(), count, |i, j| entry(i, j).unwrap_or_default()))
}

/// Subtracts the multiple that leaves the least first entry.
fn reduce(target: &mut [i64], source: &[i64]) -> Option<()> {
    let (floor, rest) = (target[0].checked_div(source[0])?, target[0] % source[0]);
    let rounds_away = rest.unsigned_abs() > source[0].unsigned_abs() / 2;
    let quotient = floor + i64::from(rounds_away) * floor.signum();
    for (entry, other) in target.iter_mut().zip(source) {
        *entry = entry.checked_sub(other.checked_mul(quotient)?)?;
    }
    Some(())
}
