//! The genera that are one step simpler than a given one.

use super::RandomGenus;
use super::sketch::{LocalSketch, Sketch};
use crate::arith::{Prime, bits};
use crate::sample::seeded;
use crate::symbol::{Genus, LocalSymbol};

/// A step may keep or lose what made a test fail, by how it is mended. So each is mended in several
/// ways.
const MENDINGS: u64 = 2;

const FRESH_DRAWS: usize = 48;

/// Every step lowers this, so that shrinking ends.
fn size(genus: &Genus) -> impl Ord + use<> {
    let minus_signs = genus.local_symbols().iter().flat_map(|x| x.constituents());
    let minus_signs = minus_signs.filter(|part| part.sign.is_minus()).count();
    (
        genus.rank(),
        genus.determinant().abs(),
        genus.level(),
        genus.signature().negative,
        minus_signs,
    )
}

impl RandomGenus {
    /// Genera in the ranges that have a lower rank, the boldest steps first.
    pub(crate) fn lower_in_rank(&self, genus: &Genus) -> impl Iterator<Item = Genus> + use<> {
        let (ranges, steps) = (self.clone(), Sketch::of(genus).lower_ranks().into_iter());
        let near = steps.flat_map(mendings).filter(move |lower| ranges.allows(lower));
        near.chain(self.fresh_below(genus.rank()))
    }

    /// Genera in the ranges that have fewer or smaller primes, lower scales or fewer minus signs.
    pub(crate) fn simpler(&self, genus: &Genus) -> impl Iterator<Item = Genus> + use<> {
        let (ranges, sketch, bound) = (self.clone(), Sketch::of(genus), size(genus));
        let local = (0..sketch.locals.len()).rev().flat_map(|index| sketch.simpler_at(index, self));
        let steps: Vec<_> = local.chain(sketch.other_signatures()).collect();
        steps.into_iter().flat_map(mendings).filter(move |x| size(x) < bound && ranges.allows(x))
    }

    /// Some failures, such as an overflow, outlive a lower rank only with a larger determinant. So
    /// the least ranks get draws of their own.
    fn fresh_below(&self, rank: usize) -> impl Iterator<Item = Genus> + use<> {
        let all = self.clone();
        (*self.ranks.start()..rank).take(3).flat_map(move |rank| {
            let (ranges, mut rng) = (all.clone().ranks(rank..=rank), seeded(0));
            (0..FRESH_DRAWS).map_while(move |_| ranges.draw(&mut rng).ok())
        })
    }
}

fn mendings(step: Sketch) -> impl Iterator<Item = Genus> {
    (0..MENDINGS).filter_map(move |seed| step.clone().mended(&mut seeded(seed)))
}

/// Which constituent gives up a dimension.
#[derive(Clone, Copy)]
enum Donor {
    /// The widest, so that every scale stays if it can.
    Widest,
    /// The lowest, whose power of the prime goes to the top scale, so that the determinant stays.
    Lowest,
    At(usize),
}

impl LocalSketch {
    fn shorten(&mut self, donor: Donor) {
        let widest = (0..self.parts.len()).rev().max_by_key(|&index| self.parts[index].rank);
        let index = match donor {
            Donor::Widest => widest.unwrap_or(0),
            Donor::Lowest => 0,
            Donor::At(index) => index.min(self.parts.len() - 1),
        };
        let lost = self.take(index, 1).exponent;
        if matches!(donor, Donor::Lowest) && lost > 0 {
            let top = self.parts.len() - 1;
            self.rescale(top, 1, self.parts[top].exponent + lost);
        }
    }
}

impl Sketch {
    fn of(genus: &Genus) -> Self {
        let local = |symbol: &LocalSymbol| LocalSketch {
            prime: symbol.prime().clone(),
            parts: symbol.constituents().to_vec(),
        };
        Self {
            signature: genus.signature(),
            locals: genus.local_symbols().iter().map(local).collect(),
        }
    }

    fn lower_ranks(&self) -> Vec<Self> {
        let (positive, negative) = self.signature.into();
        let rank = positive + negative;
        let most_scales = self.locals.iter().map(|local| local.parts.len()).max().unwrap_or(0);
        let mut losses: Vec<_> =
            (1..=rank.ilog2()).map(|halvings| rank - (rank >> halvings)).rev().collect();
        // An even unimodular summand may go only as a whole.
        losses.extend([8, 4, 2, 1]);
        let mut steps = Vec::new();
        for loss in losses.into_iter().filter(|&loss| loss < rank) {
            let single = (0..most_scales.min(8)).filter(|_| loss <= 2).map(Donor::At);
            for donor in [Donor::Widest, Donor::Lowest].into_iter().chain(single) {
                let mut locals = self.locals.clone();
                locals.iter_mut().for_each(|local| (0..loss).for_each(|_| local.shorten(donor)));
                let fewest = negative.saturating_sub(loss);
                let negatives = [fewest, negative.saturating_sub(loss / 2), negative];
                let signature =
                    |x: usize| (rank - loss - x.min(rank - loss), x.min(rank - loss)).into();
                steps.extend(
                    negatives.map(|x| Self { signature: signature(x), locals: locals.clone() }),
                );
            }
        }
        steps
    }

    fn simpler_at(&self, index: usize, ranges: &RandomGenus) -> Vec<Self> {
        let local = &self.locals[index];
        let mut flat = local.clone();
        (0..local.parts.len()).rev().for_each(|part| flat.rescale(part, flat.parts[part].rank, 0));
        let mut choices = vec![flat];
        let is_new = |prime: &Prime| self.locals.iter().all(|local| local.prime != *prime);
        let smaller = smaller_primes(&local.prime, ranges).into_iter().filter(is_new);
        choices.extend(smaller.map(|prime| LocalSketch { prime, parts: local.parts.clone() }));
        for (part, constituent) in local.parts.iter().enumerate().rev() {
            let (exponent, rank) = (constituent.exponent, constituent.rank);
            let lower = [0, exponent / 2, exponent - exponent / 4, exponent.saturating_sub(1)];
            for (lower, moved) in
                lower.into_iter().flat_map(|x| [rank, 2, 1].map(|moved| (x, moved)))
            {
                if lower < exponent && moved <= rank {
                    choices.push(local.clone());
                    choices.last_mut().into_iter().for_each(|x| x.rescale(part, moved, lower));
                }
            }
        }
        let with = |choice| {
            let mut sketch = self.clone();
            sketch.locals[index] = choice;
            sketch
        };
        choices.into_iter().map(with).collect()
    }

    fn other_signatures(&self) -> impl Iterator<Item = Self> {
        let (rank, negative) = (self.signature.rank(), self.signature.negative);
        let fewer = [0, negative / 2, negative.saturating_sub(2), negative.saturating_sub(1)];
        fewer.into_iter().map(move |x| Self { signature: (rank - x, x).into(), ..self.clone() })
    }
}

/// Odd primes below this one: the least, and some of fewer bits.
fn smaller_primes(prime: &Prime, ranges: &RandomGenus) -> Vec<Prime> {
    let size = bits(prime.value());
    let of_bits = |bits: u64| (1 << (bits.clamp(2, 62) - 1)..).find_map(Prime::from_word);
    let candidates: Vec<_> = match &ranges.primes {
        Some(primes) => primes.iter().take(8).cloned().collect(),
        None => Prime::odd_words()
            .take(4)
            .chain([size / 2, size - size / 4, size - 1].into_iter().filter_map(of_bits))
            .collect(),
    };
    candidates.into_iter().filter(|other| !other.is_two() && other < prime).collect()
}
