//! The seven families of genera that the benchmarks run on.

use qfgen::rand::seq::IndexedRandom;
use qfgen::rand::{RngExt, SeedableRng};
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::symbol::GenusFilter;
use qfgen::{Genus, GramMatrix, Prime};

pub(crate) struct Case {
    pub(crate) family: String,
    pub(crate) genus: Genus,
}

/// The lines of `bench.jsonl` in the folder `QFGEN_CORPUS`, or else seeded genera of the same kinds.
pub(crate) fn cases() -> Vec<Case> {
    let Ok(folder) = std::env::var("QFGEN_CORPUS") else { return seeded_cases() };
    let case = |line: &str| {
        let line: serde_json::Value = line.parse().unwrap();
        let genus = line["symbol"].as_str().unwrap().parse().unwrap();
        Case { family: line["family"].as_str().unwrap().into(), genus }
    };
    std::fs::read_to_string(format!("{folder}/bench.jsonl")).unwrap().lines().map(case).collect()
}

fn seeded_cases() -> Vec<Case> {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut cases = Vec::new();
    let mut add = |family: &str, genus| cases.push(Case { family: family.into(), genus });
    for rank in [2, 3, 4, 6, 8, 12, 16, 20] {
        add("table", listed((rank, 0), false, rng));
    }
    for signature in [(1, 9), (2, 10), (2, 18), (3, 19)] {
        add("k3", listed(signature, true, rng));
    }
    for rank in [8, 16, 24, 64, 256, 1024] {
        add("unimodular", format!("II_{rank}").parse().unwrap());
    }
    for rank in [8, 32, 128, 1024] {
        add("layered", diagonal(rank, rank, &primes_from(2.into(), 4), 3, rng));
    }
    for (rank, bits) in [(2, 64), (8, 64), (4, 256), (3, 1024), (64, 1024)] {
        add(
            "large-prime",
            diagonal(rank, 2, &primes_from(Integer::from(3) << (bits - 2), 2), 3, rng),
        );
    }
    for (rank, count) in [(2, 15), (8, 15), (3, 100), (16, 100)] {
        add("many-primes", diagonal(rank, 3, &primes_from(2.into(), count), 2, rng));
    }
    for rank in [4, 8, 16] {
        add("deep-2-adic", diagonal(rank, rank, &[Prime::two()], 3 * rank as u32, rng));
    }
    cases
}

fn listed(signature: (usize, usize), is_even: bool, rng: &mut ChaCha8Rng) -> Genus {
    let filter = GenusFilter::new().even_only(is_even);
    let genera = Genus::all_with(signature, 4 * rng.random_range(10..250), &filter).unwrap();
    let chosen = genera.collect::<Vec<_>>().choose(rng).cloned();
    chosen.unwrap_or_else(|| listed(signature, is_even, rng))
}

fn primes_from(start: Integer, count: usize) -> Vec<Prime> {
    let primes =
        std::iter::successors(Some((start - 1_u8).next_prime()), |p| Some(p.clone().next_prime()));
    primes.take(count).map(|p| Prime::new(p).unwrap()).collect()
}

/// The genus of a diagonal form whose first `scaled` entries are random products of prime powers.
fn diagonal(
    rank: usize,
    scaled: usize,
    primes: &[Prime],
    exponents: u32,
    rng: &mut ChaCha8Rng,
) -> Genus {
    let line = |index: usize| {
        let factors = primes.iter().filter(|_| index < scaled);
        let factors =
            factors.flat_map(|p| vec![p.value(); rng.random_range(0..exponents) as usize]);
        let entry: Integer = factors.product();
        Genus::of_with_primes(&GramMatrix::from_rows([[entry]]).unwrap(), primes).unwrap()
    };
    (0..rank).map(line).reduce(|sum, line| sum.direct_sum(&line).unwrap()).unwrap()
}
