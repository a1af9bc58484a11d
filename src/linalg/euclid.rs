//! Short relations and short bases, by Euclid's algorithm in machine words.
//!
//! In each place in turn, the largest entry is reduced by the second largest, as in Brun's continued
//! fractions. The multipliers are mostly 1, so the results stay far shorter than Hermite's, and
//! leave little to LLL. Each function gives `None` if an entry leaves its word.

use rug::Integer;

use super::Dense;
use crate::interrupt;

/// A basis of the coefficients that combine the vectors to 0.
pub(crate) fn short_relations(vectors: &Dense<Integer>) -> Option<Dense<Integer>> {
    let (count, width) = (vectors.len(), vectors.width());
    let entry = |i: usize, j: usize| {
        vectors[i].get(j).map_or(Some((j == width + i).into()), Integer::to_i64)
    };
    let mut rows = in_words(count, width + count, entry)?;
    for place in 0..width {
        if let Some(last) = clear(&mut rows, place, |_, _| Some(()))? {
            rows.swap_remove(last);
        }
    }
    Some(Dense::from_fn(rows.len(), count, |i, j| integer(rows[i][width + j].into())))
}

/// A basis of the span of some vectors and of `modulus` times Zⁿ.
///
/// Each vector gives a relation among all these generators. When one generator is left in it, that
/// one is 0.
pub(crate) fn short_span(vectors: &[&[Integer]], modulus: &Integer) -> Option<Dense<Integer>> {
    let (count, width, modulus) = (vectors.len(), vectors.first()?.len(), modulus.to_i64()?);
    let vectors = in_words(count, width, |i, j| vectors[i][j].to_i64())?;
    let mut generators = Dense::from_fn(width + count, width, |i, j| {
        i128::from(if i < width { modulus * i64::from(i == j) } else { vectors[i - width][j] })
    });
    let mut relations = Dense::from_fn(width + count, count, |i, j| match i.checked_sub(width) {
        None => vectors[j][i],
        Some(i) => -modulus * i64::from(i == j),
    });
    for place in 0..count {
        let keep_relations = |[target, source]: [usize; 2], quotient: i64| {
            let [target, source] = generators.pair_mut(target, source)?;
            for (entry, &other) in source.iter_mut().zip(&*target) {
                *entry = entry.checked_add(other.checked_mul(quotient.into())?)?;
            }
            Some(())
        };
        let zero = clear(&mut relations, place, keep_relations)??;
        relations.swap_remove(zero);
        generators.swap_remove(zero);
    }
    Some(generators.map(|&entry| integer(entry)))
}

fn in_words(
    count: usize,
    width: usize,
    entry: impl Fn(usize, usize) -> Option<i64>,
) -> Option<Dense<i64>> {
    let entries =
        (0..count).flat_map(|i| (0..width).map(move |j| (i, j))).map(|(i, j)| entry(i, j));
    Some(Dense::from_entries(count, width, entries.collect::<Option<_>>()?))
}

/// A zero made by `new` needs no allocation.
fn integer(word: i128) -> Integer {
    if word == 0 { Integer::new() } else { word.into() }
}

/// Leaves at most one row with an entry in a place, and returns it. The earlier places must be 0.
/// `follow` is told each row, the one that it loses a multiple of, and that multiple.
fn clear(
    rows: &mut Dense<i64>,
    place: usize,
    mut follow: impl FnMut([usize; 2], i64) -> Option<()>,
) -> Option<Option<usize>> {
    let mut sizes: Vec<_> = (0..rows.len()).map(|i| (rows[i][place].unsigned_abs(), i)).collect();
    sizes.retain(|&(size, _)| size != 0);
    sizes.sort_unstable();
    while let [.., (size, second), (_, largest)] = sizes[..] {
        interrupt::tally(rows.width());
        let [target, source] = rows.pair_mut(largest, second)?;
        let towards_zero = target[place].checked_div(source[place])?;
        let rounds_away = (target[place] % source[place]).unsigned_abs() > size / 2;
        let quotient = towards_zero + i64::from(rounds_away) * towards_zero.signum();
        for (entry, other) in target[place..].iter_mut().zip(&source[place..]) {
            *entry = entry.checked_sub(other.checked_mul(quotient)?)?;
        }
        follow([largest, second], quotient)?;
        sizes.pop();
        let left = (target[place].unsigned_abs(), largest);
        if left.0 != 0 {
            sizes.insert(sizes.partition_point(|&other| other < left), left);
        }
    }
    Some(sizes.pop().map(|(_, last)| last))
}
