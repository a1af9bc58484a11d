//! Statistical checks of the sampler, shared by the quick tests and the long study.
//!
//! Each gives a z-score: about standard normal if the sampler is right, and large if it is not.

use std::collections::HashMap;

use qfgen::classes::{Class, isometry, minimum, theta_series};
use qfgen::rand::SeedableRng;
use qfgen::rand::distr::Distribution;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Rational;
use qfgen::{Genus, GramMatrix, Sampler};

pub(crate) fn draws(
    sampler: &Sampler,
    count: usize,
    seed: u64,
) -> impl Iterator<Item = GramMatrix> {
    sampler.sample_iter(ChaCha8Rng::seed_from_u64(seed)).take(count).map(Result::unwrap)
}

/// The expected and the observed count of one class.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub(crate) expected: f64,
    pub(crate) observed: f64,
}

/// Sorts forms into classes by their theta series up to `depth`, and then by isometry.
pub(crate) fn tallies(
    genus: &Genus,
    classes: &[Class],
    depth: usize,
    forms: impl Iterator<Item = GramMatrix>,
) -> Vec<Tally> {
    let mut by_theta = HashMap::<_, Vec<usize>>::new();
    for (index, class) in classes.iter().enumerate() {
        by_theta.entry(theta_series(&class.form, depth).unwrap()).or_default().push(index);
    }
    let mut counts = vec![0.0; classes.len()];
    for form in forms {
        let (last, others) = by_theta[&theta_series(&form, depth).unwrap()].split_last().unwrap();
        let is_it = |&&index: &&usize| isometry(&form, &classes[index].form).unwrap().is_some();
        counts[*others.iter().find(is_it).unwrap_or(last)] += 1.0;
    }
    let (mass, total) = (genus.mass().unwrap(), counts.iter().sum::<f64>());
    let share = |class: &Class| Rational::from(&mass * &class.automorphisms).recip().to_f64();
    let tally = |(class, observed)| Tally { expected: total * share(class), observed };
    classes.iter().zip(counts).map(tally).collect()
}

/// Pearson's statistic and its degrees of freedom, with rare classes pooled into bins of 10.
pub(crate) fn chi_square(tallies: &[Tally]) -> (f64, usize) {
    let mut sorted = tallies.to_vec();
    sorted.sort_by(|a, b| a.expected.total_cmp(&b.expected));
    let mut bins: Vec<Tally> = Vec::new();
    for tally in sorted {
        match bins.last_mut().filter(|bin| bin.expected < 10.0) {
            Some(bin) => {
                (bin.expected, bin.observed) =
                    (bin.expected + tally.expected, bin.observed + tally.observed)
            }
            None => bins.push(tally),
        }
    }
    (
        bins.iter().map(|bin| (bin.observed - bin.expected).powi(2) / bin.expected).sum(),
        bins.len() - 1,
    )
}

/// Wilson and Hilferty's normal approximation of a chi-square statistic.
pub(crate) fn z_score((statistic, freedom): (f64, usize)) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    ((statistic / freedom as f64).cbrt() - 1.0 + variance) / variance.sqrt()
}

/// The mean number of roots, and its standard error.
pub(crate) fn mean_roots(forms: impl Iterator<Item = GramMatrix>) -> (f64, f64) {
    let roots: Vec<f64> = forms.map(|form| theta_series(&form, 2).unwrap()[2] as f64).collect();
    let count = roots.len() as f64;
    let mean = roots.iter().sum::<f64>() / count;
    let variance = roots.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
    (mean, (variance / count).sqrt())
}

/// Compares the minima under two samplers, by a chi-square test on ten bins of equal size.
pub(crate) fn shift_in_minimum(samplers: [&Sampler; 2], count: usize) -> f64 {
    let minima = [0, 1].map(|side| {
        draws(samplers[side], count, side as u64)
            .map(|form| minimum(&form).unwrap())
            .collect::<Vec<_>>()
    });
    let mut pooled = minima.concat();
    pooled.sort();
    let cuts: Vec<_> = (1..10).map(|tenth| &pooled[tenth * pooled.len() / 10]).collect();
    let mut bins = HashMap::<usize, [f64; 2]>::new();
    for (side, values) in minima.iter().enumerate() {
        for value in values {
            bins.entry(cuts.partition_point(|&cut| cut <= value)).or_default()[side] += 1.0;
        }
    }
    z_score((bins.values().map(|[a, b]| (a - b).powi(2) / (a + b)).sum(), bins.len() - 1))
}

/// The genus of ⟨1, …, 1, p⟩ for the first prime p above 2⁶⁴.
pub(crate) fn genus_with_large_prime(rank: usize) -> Genus {
    let p = (qfgen::rug::Integer::from(1) << 64_u32).next_prime();
    let line = Genus::of(&GramMatrix::from_rows([[p]]).unwrap()).unwrap();
    Genus::parse(&format!("I_{}", rank - 1)).unwrap().direct_sum(&line).unwrap()
}
