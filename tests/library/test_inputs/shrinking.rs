//! The strategies find planted bugs in a toy routine, and shrink them.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use qfgen::rug::Integer;
use qfgen::symbol::{Constituent, LocalSymbol, Parity};
use qfgen::{Genus, GramMatrix, RandomGenus, padic_local, strategy};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    None,
    NoSignWalking,
    Overflow,
    SquareInLevel,
}

/// The determinant by Bareiss's method, with a bug in 64 bits.
fn determinant(form: &GramMatrix, bug: Bug) -> Integer {
    let (mut rows, mut divisor) = (form.to_rows(), Integer::from(1));
    for k in 0..form.rank() {
        let Some(pivot) = (k..form.rank()).find(|&i| rows[i][k] != 0) else { return 0.into() };
        rows.swap(k, pivot);
        for (i, j) in (k + 1..form.rank()).flat_map(|i| (k + 1..form.rank()).map(move |j| (i, j))) {
            let minor = Integer::from(&rows[i][j] * &rows[k][k]) - &rows[i][k] * &rows[k][j];
            rows[i][j] =
                if bug == Bug::Overflow { minor.keep_signed_bits(64) } else { minor } / &divisor;
        }
        divisor = rows[k][k].clone();
    }
    divisor.abs()
}

/// The constituents of the Jordan splitting that the form happens to give.
fn constituents(form: &GramMatrix, local: &LocalSymbol, bug: Bug) -> Vec<Constituent> {
    let (prime, precision) = (local.prime(), local.determining_precision());
    let split = padic_local::jordan_splitting(form, prime, precision).unwrap().form;
    let mut parts: Vec<Constituent> = Vec::new();
    let mut start = 0;
    while start < split.rank() {
        let size = 1 + usize::from(split.get(start + 1, start).is_some_and(|entry| *entry != 0));
        let block = (0..size)
            .map(|i| (0..size).map(|j| split[(start + i, start + j)].clone()).collect::<Vec<_>>());
        let block = GramMatrix::from_rows(block).unwrap();
        let mut part = padic_local::local_symbol(&block, prime).unwrap().constituents()[0];
        if bug == Bug::SquareInLevel && !prime.is_two() {
            part.exponent = part.exponent.min(1);
        }
        match parts.last_mut().filter(|last| last.exponent == part.exponent) {
            Some(last) => {
                let oddities = [last.oddity, part.oddity].into_iter().flatten();
                (last.rank, last.sign) = (last.rank + part.rank, last.sign * part.sign);
                last.oddity = oddities.reduce(|a, b| (a + b) % 8);
            }
            None => parts.push(part),
        }
        start += size;
    }
    parts
}

/// The toy: whether a form has the determinant and the local symbols of a genus.
fn is_member(genus: &Genus, form: &GramMatrix, bug: Bug) -> bool {
    let agrees = |local: &LocalSymbol| {
        let parts = constituents(form, local, bug);
        let signs = |parts: &[Constituent]| Vec::from_iter(parts.iter().map(|part| part.sign));
        (bug != Bug::NoSignWalking || signs(&parts) == signs(local.constituents()))
            && LocalSymbol::new(local.prime().clone(), parts).as_ref() == Ok(local)
    };
    determinant(form, bug) == genus.determinant().abs() && genus.local_symbols().iter().all(agrees)
}

fn failure<S: Strategy>(seed: u64, cases: S, holds: impl Fn(S::Value) -> bool) -> Option<S::Value> {
    let config = Config {
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        ..Config::with_cases(256)
    };
    let test = |case| if holds(case) { Ok(()) } else { Err(TestCaseError::fail("planted")) };
    match TestRunner::new(config).run(&cases, test) {
        Ok(()) => None,
        Err(TestError::Fail(_, case)) => Some(case),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn planted_bugs_are_found_and_shrunk() {
    let run = |seed, bug| {
        failure(seed, strategy::form(RandomGenus::new()), |(genus, form)| {
            is_member(&genus, &form, bug)
        })
    };
    assert_eq!(run(0, Bug::None), None);
    for (seed, bug) in (0..10).flat_map(|seed| {
        [Bug::NoSignWalking, Bug::Overflow, Bug::SquareInLevel].map(|bug| (seed, bug))
    }) {
        let (genus, form) = run(seed, bug).unwrap();
        println!("{bug:?}: {genus} {form}");
        assert!(genus.rank() <= 3 && !is_member(&genus, &form, bug), "{bug:?}: {genus}");
    }
}

#[test]
fn shrinking_stays_in_the_ranges_and_reaches_their_least() {
    let ranges = RandomGenus::new()
        .ranks(3..=20)
        .determinant_bits(5..=60)
        .parity(Parity::Even)
        .positive_definite();
    for seed in 0..10 {
        let fails = |genus: Genus| {
            let bits = genus.determinant().significant_bits();
            assert!(
                genus.rank() >= 3
                    && bits >= 5
                    && genus.is_even()
                    && genus.signature().negative == 0
            );
            false
        };
        let least = failure(seed, strategy::genus(ranges.clone()), fails).unwrap();
        assert!(least.rank() == 3 && least.determinant() < 64 && least.is_even(), "{least}");
    }
}
