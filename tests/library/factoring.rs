//! Factoring on the way from a form to its genus.

use qfgen::rand::RngExt;
use qfgen::rug::Integer;
use qfgen::{GenError, Genus, GramMatrix};

use crate::common::*;

/// Primes far too large for any curve to find.
fn large_primes<const N: usize>() -> [Integer; N] {
    std::array::from_fn(|i| power(3, 80 + i as u32).next_prime())
}

fn repeated(runs: &[(Integer, usize)]) -> GramMatrix {
    diagonal(&runs.iter().flat_map(|(entry, count)| vec![entry; *count]).collect::<Vec<_>>())
}

/// The genus, with no factoring left to do.
fn genus_given(form: &GramMatrix, primes: &[Integer]) -> Genus {
    Genus::of_with_primes(form, &primes.iter().map(prime).collect::<Vec<_>>()).unwrap()
}

/// The form on a basis in which no entry shows a prime of the determinant.
fn dense(form: &GramMatrix, seed: u64) -> GramMatrix {
    let mut rng = seeded(seed);
    scrambled(&scrambled(form, &mut rng), &mut rng)
}

#[test]
fn primes_of_high_multiplicity_are_found() {
    let primes = [65_537, 65_539].map(Integer::from);
    let form = repeated(&[(primes[0].clone(), 601), (primes[1].clone(), 499)]);
    assert_eq!(Genus::of(&form).unwrap(), genus_given(&form, &primes));
    let primes = large_primes::<2>();
    let form = repeated(&[(primes[0].clone(), 31), (primes[1].clone(), 19)]);
    assert_eq!(Genus::of(&dense(&form, 0)).unwrap(), genus_given(&form, &primes));
}

#[test]
fn a_representative_with_a_long_determinant_is_read_back() {
    let genus = genus(&format!("I_(130,0) 65537^1 {}^129", power(2, 127) - 1));
    let form = genus.representative().unwrap();
    assert_eq!(Genus::of(&form).unwrap(), genus);
    assert_eq!(Genus::of(&scrambled(&form, &mut seeded(1))).unwrap(), genus);
}

#[test]
fn diagonal_blocks_tell_primes_apart() {
    let primes @ [p, q, r] = &large_primes();
    let form = orthogonal_sum(&diagonal(&[p, q]), &dense(&diagonal(&[Integer::ONE, r]), 2));
    assert_eq!(Genus::of(&form).unwrap(), genus_given(&form, primes));
}

#[test]
fn elementary_divisors_tell_primes_apart_in_any_basis() {
    let primes = large_primes::<3>();
    // The exponents of the three primes in each elementary divisor. In the last three cases, the
    // level and the determinant are powers of the product of two primes or of all.
    let cases: [&[[u32; 3]]; 5] = [
        &[[1, 0, 0], [1, 1, 0], [1, 1, 1]],
        &[[0, 0, 0], [1, 2, 0], [1, 2, 3], [5, 2, 3]],
        &[[1, 0, 0], [1, 2, 0], [2, 2, 1]],
        &[[0, 0, 0], [0, 1, 2], [3, 2, 2], [3, 3, 2], [3, 3, 3]],
        &[[1, 1, 1], [2, 2, 2], [3, 4, 5], [7, 6, 5], [8, 8, 8], [8, 8, 8]],
    ];
    for (seed, exponents) in (0..).zip(cases.iter().cycle().take(20)) {
        let entry = |row: &[u32; 3]| primes.iter().zip(row).map(|(p, &k)| power(p, k)).product();
        let form = diagonal(&exponents.iter().map(entry).collect::<Vec<Integer>>());
        let form = orthogonal_sum(&form, &small_form(2, &mut seeded(seed)));
        assert_eq!(Genus::of(&dense(&form, seed)).unwrap(), genus_given(&form, &primes));
    }
}

#[test]
fn a_level_past_the_limit_is_refused_before_it_is_factored() {
    let mut rng = seeded(3);
    let entries: Vec<Integer> = (0..40).map(|_| power(2, 4000) + rng.random::<u64>()).collect();
    assert!(matches!(Genus::of(&diagonal(&entries)), Err(GenError::Limit { .. })));
}

#[cfg(feature = "ecm")]
mod curves {
    use super::*;

    fn random_primes(count: usize, bits: u32) -> Vec<Integer> {
        let mut rng = seeded(bits.into());
        let mut draw = || Integer::from(rng.random_range(1_u64 << (bits - 1)..1 << bits));
        (0..count).map(|_| draw().next_prime()).collect()
    }

    fn assert_factored(primes: &[Integer]) {
        let form = diagonal(&[primes.iter().product::<Integer>()]);
        assert_eq!(Genus::of(&form).unwrap(), genus_given(&form, primes));
    }

    #[test]
    fn four_hundred_primes_of_forty_bits_are_found_within_the_effort() {
        assert_factored(&random_primes(400, 40));
    }

    #[test]
    fn middling_primes_are_found_beside_a_prime_of_any_size() {
        for (bits, cofactor_bits) in [(30, 30), (60, 64), (56, 180), (50, 400), (40, 1000)] {
            let cofactor = power(2, cofactor_bits).next_prime();
            assert_factored(&[random_primes(2, bits), vec![cofactor]].concat());
        }
    }

    #[test]
    fn a_prime_past_the_limit_is_refused_as_such() {
        let refusal = Genus::of(&diagonal(&[(power(2, 9689) - 1_u8) * 1_000_003_u32]));
        assert!(matches!(refusal, Err(GenError::Limit { limit: qfgen::limits::PRIME_BITS, .. })));
    }

    #[test]
    fn long_numbers_with_few_primes_are_factored_without_a_form() {
        let mersenne: Integer = power(2, 127) - 1;
        for number in [power(65_537, 601) * power(65_539, 499), power(mersenne, 129) * 65_537] {
            let line = genus("I_1").rescale(&number).unwrap();
            assert_eq!((line.determinant(), line.local_symbols().len()), (number.clone(), 3));
            assert_eq!(Genus::all((1, 0), number).unwrap().collect::<Vec<_>>(), [line]);
        }
    }
}
