//! From a symbol to a form, and back.

use qfgen::generate::generate;
use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::{GenError, Genus, Prime};

use crate::common::*;

fn assert_members(genus: &Genus, rng: &mut ChaCha8Rng) {
    let known: Vec<Prime> =
        genus.local_symbols().iter().map(|local| local.prime().clone()).collect();
    for form in [generate(genus, rng), genus.representative(), genus.sample_form(rng)] {
        let form = form.unwrap_or_else(|error| panic!("{genus}: {error}"));
        assert_eq!(Genus::of_with_primes(&form, &known).as_ref(), Ok(genus));
    }
}

#[test]
fn every_small_genus_has_its_forms() {
    let mut rng = seeded(1);
    for (rank, largest) in [(1, 300), (2, 3000), (3, 300), (4, 160), (5, 64), (9, 16)] {
        all_genera(rank, largest).for_each(|genus| assert_members(&genus, &mut rng));
    }
}

#[test]
fn every_genus_of_a_prime_power_determinant_has_its_forms() {
    let mut rng = seeded(2);
    for (rank, p, exponent) in
        [(2, 2, 41), (3, 2, 14), (4, 2, 11), (6, 2, 8), (4, 3, 9), (12, 2, 6)]
    {
        let genera = signatures(rank).flat_map(|s| Genus::all(s, power(p, exponent)).unwrap());
        genera.for_each(|genus| assert_members(&genus, &mut rng));
    }
}

#[test]
fn a_random_form_and_its_rebuilt_forms_share_one_symbol() {
    let mut rng = seeded(3);
    for round in 0..1500 {
        let form = layered_form(1 + round % 14, &mut rng);
        let genus = Genus::of(&form).unwrap();
        assert_eq!(genus.determinant(), invert(form.to_rows()).0);
        assert_eq!(Genus::of(&scrambled(&form, &mut rng)).unwrap().to_string(), genus.to_string());
        assert_members(&genus, &mut rng);
    }
}

#[test]
fn large_primes_and_many_primes_work_in_every_small_rank() {
    let mut rng = seeded(4);
    let large =
        [power(2, 1000).next_prime(), power(3, 200).next_prime(), power(2, 63).next_prime()];
    let many = std::iter::successors(Some(Integer::from(2)), |p| Some(p.clone().next_prime()));
    for primes in [large.to_vec(), many.take(80).collect()] {
        let known: Vec<_> = primes.iter().map(prime).collect();
        for rank in [2, 2, 2, 3, 3, 4, 7] {
            let mut entry = |_| {
                let sign = if rng.random_ratio(1, 3) { -1 } else { 1 };
                primes.iter().map(|p| power(p, rng.random_range(0..3))).product::<Integer>() * sign
            };
            let form = diagonal(&(0..rank).map(&mut entry).collect::<Vec<_>>());
            assert_members(&Genus::of_with_primes(&form, &known).unwrap(), &mut rng);
        }
    }
}

#[test]
fn deep_two_adic_trains_keep_their_precision() {
    let mut rng = seeded(5);
    for round in 0..60 {
        let mut sum = small_form(2, &mut rng);
        let mut exponent = 0;
        while sum.rank() < 8 + round / 2 {
            exponent += rng.random_range(0..=2 + round as u32 % 3);
            let block = form(["1", "-1", "3", "5", "0 1; 1 0", "2 1; 1 2"][rng.random_range(0..6)]);
            sum = orthogonal_sum(&sum, &scaled(&block, power(2, exponent)));
        }
        let genus = Genus::of(&sum).unwrap();
        assert!(genus.contains(&generate(&genus, &mut rng).unwrap()));
        assert!(genus.contains(&genus.representative().unwrap()));
    }
}

#[test]
fn high_ranks_work() {
    for symbol in ["II_(1024, 0)", "II_(515, 3) 2^-100 4^50 3^-200", "I_(0, 700) 5^-333 25^17"] {
        let genus = genus(symbol);
        assert!(genus.contains(&genus.representative().unwrap()));
        assert!(genus.contains(&generate(&genus, &mut seeded(6)).unwrap()));
    }
}

#[test]
fn a_genus_contains_no_form_of_another() {
    let genera: Vec<_> = all_genera(3, 32).chain(all_genera(2, 8)).collect();
    for (i, form) in genera.iter().map(|genus| genus.representative().unwrap()).enumerate() {
        assert!(genera.iter().enumerate().all(|(j, genus)| genus.contains(&form) == (i == j)));
    }
    assert!(!genus("I_2").contains(&diagonal(&[1, 0])));
    assert!(!genus("I_2").contains(&diagonal(&[1, 9])));
    assert!(!genus("II_(8, 0)").contains(&genus("II_(4, 4)").representative().unwrap()));
}

#[test]
fn an_unfactored_determinant_is_named_and_known_primes_cure_it() {
    // Mersenne primes, whose product is too long for any curve to be tried on it.
    let primes = [4423, 4253, 3217, 2281, 2203, 1279].map(|exponent| power(2, exponent) - 1);
    let product: Integer = primes.iter().product();
    let form = diagonal(&[product.clone() * 12]);
    assert!(
        matches!(Genus::of(&form), Err(GenError::Unfactored { cofactor, .. }) if cofactor == product)
    );
    let known: Vec<_> = primes[1..].iter().map(prime).collect();
    assert!(Genus::of_with_primes(&form, &known).unwrap().contains(&form));
}

#[cfg(feature = "ecm")]
#[test]
fn elliptic_curves_find_middling_factors() {
    let primes = [power(10, 9), power(10, 11), power(10, 40)].map(Integer::next_prime);
    let genus = Genus::of(&diagonal(&[primes.iter().product::<Integer>() * &primes[1]])).unwrap();
    assert!(genus.local_symbols()[1..].iter().map(|local| local.prime().value()).eq(&primes));
}

#[test]
fn a_generated_form_is_size_reduced() {
    let mut rng = seeded(9);
    for symbol in ["I_(3, 0) 1009^1", "II_(8, 0)", "I_(5, 0) 3^2 27^1"] {
        let form = generate(&genus(symbol), &mut rng).unwrap();
        let reduced = (1..form.rank()).all(|i| (form[(0, i)].clone() * 2_u8).abs() <= form[(0, 0)]);
        assert!(reduced, "{form}");
    }
}
