//! Random genera.

use std::collections::BTreeSet;

use qfgen::symbol::{LocalSymbol, Parity};
use qfgen::{GenError, Genus, Prime, RandomGenus, seeded};

fn draws(ranges: RandomGenus, count: usize) -> impl Iterator<Item = Genus> {
    let mut rng = seeded(1);
    (0..count).map(move |_| ranges.draw(&mut rng).unwrap())
}

fn check_forms(count: usize) {
    let mut rng = seeded(2);
    for genus in draws(RandomGenus::new(), count) {
        assert_eq!(Genus::of(&genus.sample_form(&mut rng).unwrap()).as_ref(), Ok(&genus));
    }
}

#[test]
fn a_form_of_a_random_genus_gives_it_back() {
    check_forms(2000);
}

#[test]
#[ignore = "takes a minute"]
fn a_form_of_each_of_many_random_genera_gives_it_back() {
    check_forms(100_000);
}

#[test]
fn every_small_genus_comes() {
    let signatures = (1..=4).flat_map(|rank| (0..=rank).map(move |n| (rank - n, n)));
    let listed =
        signatures.flat_map(|pair| (1..=32).flat_map(move |d| Genus::all(pair, d).unwrap()));
    let mut missing: BTreeSet<_> = listed.collect();
    assert!(missing.len() > 1000);
    let mut genera = draws(RandomGenus::new().ranks(1..=4).determinant_bits(1..=6), 5_000_000);
    while !missing.is_empty() {
        missing.remove(&genera.next().unwrap_or_else(|| panic!("{missing:?}")));
    }
}

#[test]
fn the_hard_shapes_come_often() {
    // Two neighbours in the list of constituents, with the step between their scales.
    let has_odd_pair = |genus: &Genus, step: u32| {
        genus.local_symbols()[0].constituents().windows(2).any(|pair| {
            pair[0].exponent + step == pair[1].exponent && pair.iter().all(|c| c.oddity.is_some())
        })
    };
    let has_three_scales = |local: &LocalSymbol| local.constituents().len() > 2;
    let genera: Vec<_> = draws(RandomGenus::new(), 10_000).collect();
    let percent =
        |is: &dyn Fn(&Genus) -> bool| genera.iter().filter(|genus| is(genus)).count() / 100;
    let shares = [
        percent(&|genus| has_odd_pair(genus, 1)),
        percent(&|genus| has_odd_pair(genus, 2)),
        percent(&|genus| genus.local_symbols()[1..].iter().any(has_three_scales)),
        percent(&|genus| genus.level().is_divisible_u(3)),
        percent(&|genus| genus.rank() <= 2),
        percent(&|genus| genus.is_even()),
        percent(&|genus| genus.signature().is_definite()),
        percent(&|genus| genus.determinant().significant_bits() > 32),
    ];
    println!("{shares:?}");
    assert!(shares.iter().all(|&share| share >= 10), "{shares:?}");
}

#[test]
fn narrow_ranges_are_met() {
    let primes = || [3, 101].map(|p| Prime::new(p).unwrap());
    for genus in draws(RandomGenus::new().primes(primes()).determinant_bits(30..=31), 200) {
        let rest =
            genus.determinant().abs().remove_factor(&3.into()).0.remove_factor(&101.into()).0;
        assert!(rest == 1 && (30..=31).contains(&genus.determinant().significant_bits()));
    }
    let unimodular = RandomGenus::new().determinant_bits(1..=1).parity(Parity::Even).ranks(1..=24);
    let ranks: BTreeSet<_> = draws(unimodular.definite(), 50).map(|genus| genus.rank()).collect();
    assert_eq!(ranks, [8, 16, 24].into());
    for (rank, bits) in [(1, 1), (1, 300), (2, 2), (4096, 2000)] {
        for genus in draws(RandomGenus::new().ranks(rank..=rank).determinant_bits(bits..=bits), 20)
        {
            assert_eq!(
                (genus.rank(), u64::from(genus.determinant().significant_bits())),
                (rank, bits)
            );
        }
    }
}

#[test]
fn ranges_without_a_genus_are_refused() {
    let draw = |ranges: RandomGenus| ranges.draw(&mut seeded(1));
    let odd_rank = RandomGenus::new().ranks(3..=3).parity(Parity::Even).primes([]);
    for ranges in [
        odd_rank,
        RandomGenus::new().ranks(1..=1).indefinite(),
        RandomGenus::new().determinant_bits(0..=0),
    ] {
        assert!(matches!(draw(ranges), Err(GenError::InvalidArgument { .. })));
    }
    let dear = RandomGenus::new().ranks(1..=1).indefinite().determinant_bits(4000..=4000);
    assert!(matches!(draw(dear), Err(GenError::InvalidArgument { .. })));
    assert!(draw(RandomGenus::new().signature((1 << 40, 1)).ranks(1..=2)).is_err());
    assert_eq!(draw(RandomGenus::new().ranks(0..=3)), Err(GenError::ZeroRank));
    for ranges in [
        RandomGenus::new().ranks(1..=usize::MAX),
        RandomGenus::new().determinant_bits(1..=u64::MAX),
    ] {
        assert!(matches!(draw(ranges), Err(GenError::Limit { .. })));
    }
}
