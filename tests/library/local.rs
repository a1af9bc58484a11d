//! Jordan splittings, canonical forms, local isometries and certificates, multiplied out.

use std::collections::{HashMap, HashSet};

use qfgen::canonical::{Certificate, canonical_form, isometry_modulo, local_isometry};
use qfgen::padic_local::{form_modulo, jordan_splitting, local_form, local_symbol};
use qfgen::rand::RngExt;
use qfgen::rug::Integer;
use qfgen::{GenError, Genus, GramMatrix, Matrix, Modulus, Prime};

use crate::common::*;

fn assert_takes(from: &GramMatrix, transform: &Matrix, to: &GramMatrix, modulus: &Integer) {
    assert_eq!(determinant(transform).gcd(modulus), 1);
    let (product, to) = (multiplied_out(from, transform).to_rows().concat(), to.to_rows().concat());
    assert!(product.iter().zip(&to).all(|(a, b)| a.is_congruent(b, modulus)), "{from}");
}

fn needed(form: &GramMatrix, p: &Prime) -> u32 {
    local_symbol(form, p).unwrap().determining_precision()
}

/// can_p, checked by multiplying out.
fn canonical(form: &GramMatrix, p: &Prime, extra_digits: u32) -> GramMatrix {
    let precision = needed(form, p) + extra_digits;
    let result = canonical_form(form, p, precision).unwrap();
    assert_takes(form, &result.transform, &result.form, &power(p.value(), precision));
    result.form
}

#[test]
fn splittings_and_canonical_forms_multiply_out() {
    let mut rng = seeded(1);
    for round in 0..1200 {
        let form = layered_form(1 + round % 9, &mut rng);
        let p =
            [prime(2), prime(3), prime(2), prime(5), prime(power(2, 89) - 1)][round % 5].clone();
        let extra = [0, 0, 1, 70][rng.random_range(0..4)];
        let precision = needed(&form, &p) + extra;
        let splitting = jordan_splitting(&form, &p, precision).unwrap();
        assert_takes(&form, &splitting.transform, &splitting.form, &power(p.value(), precision));
        let is_link = |i: usize, j: usize| i < form.rank() && splitting.form[(i, j)] != 0;
        for (i, j) in (0..form.rank()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            assert!(!is_link(i, j) || (p.is_two() && i == j + 1 && !is_link(i + 1, i)));
        }
        assert_eq!(canonical(&form, &p, extra), canonical(&scrambled(&form, &mut rng), &p, 0));
    }
}

#[test]
fn long_trains_have_one_canonical_form() {
    let mut rng = seeded(2);
    let two = prime(2);
    for round in 0..200 {
        let mut sum = diagonal(&[1]);
        for exponent in 1..10 + round % 8 {
            let choices = ["1", "3", "5", "7", "1 0; 0 3", "0 1; 1 0", "2 1; 1 2"];
            let block = form(choices[rng.random_range(0..if round % 2 == 0 { 4 } else { 7 })]);
            sum = orthogonal_sum(&sum, &scaled(&block, power(2, exponent * (1 + round % 3 / 2))));
        }
        let expected = canonical(&sum, &two, 0);
        assert_eq!(canonical(&scrambled(&sum, &mut rng), &two, 2), expected);
        // These change the determinant's square class, or at least the oddity.
        for (a, b) in [([1, 1], [1, 5]), ([1, 1], [7, 7])] {
            let with = |units: [i32; 2]| orthogonal_sum(&sum, &diagonal(&units));
            assert_ne!(canonical(&with(a), &two, 0), canonical(&with(b), &two, 0));
        }
    }
}

/// Equal canonical forms are proved equivalent by their transformations. This shows the converse:
/// no basis at all takes one canonical form to another.
#[test]
fn different_canonical_forms_are_inequivalent() {
    for (p, precision) in [(2_i64, 5), (3, 2)] {
        let modulus = p.pow(precision);
        let forms = cube(3, 0..16).map(|e| symmetric(2, |i, j| e[i + j].into()));
        let fitting =
            forms.filter(|form| form.determinant() != 0 && needed(form, &prime(p)) <= precision);
        let classes: HashSet<_> =
            fitting.map(|form| words(&canonical(&form, &prime(p), 0))).collect();
        assert!(classes.len() > 6);
        let mut owners = HashMap::new();
        for class in &classes {
            for u in cube(4, 0..modulus).filter(|u| (u[0] * u[3] - u[1] * u[2]) % p != 0) {
                let (x, y) = u.split_at(2);
                let image = [(x, x), (x, y), (y, y)].map(|(a, b)| product(class, a, b) % modulus);
                assert_eq!(*owners.entry(image).or_insert(class), class);
            }
        }
    }
}

#[test]
fn forms_of_one_genus_are_isometric_mod_any_modulus() {
    let mut rng = seeded(3);
    for round in 0..200 {
        let form = layered_form(1 + round % 7, &mut rng);
        let genus = Genus::of(&form).unwrap();
        let other = genus.sample_form(&mut rng).unwrap();
        let modulus =
            Modulus::new([2, 3, 5, 101].map(|p| (prime(p), needed(&form, &prime(p)) + 1))).unwrap();
        for target in [other, form_modulo(&genus, &modulus)] {
            let transform = isometry_modulo(&form, &target, &modulus).unwrap().unwrap();
            assert_takes(&form, &transform, &target, modulus.value());
        }
    }
    assert_eq!(local_isometry(&diagonal(&[1, 3]), &diagonal(&[2, 6]), &prime(3), 2), Ok(None));
    assert_eq!(local_isometry(&diagonal(&[1]), &diagonal(&[1, 1]), &prime(3), 2), Ok(None));
}

#[test]
fn certificates_multiply_out() {
    let mut rng = seeded(4);
    for rank in (1..=8).cycle().take(80) {
        let form = layered_form(rank, &mut rng);
        let genus = Genus::of(&form).unwrap();
        let certificate = Certificate::new(&genus, &form).unwrap().unwrap();
        assert_eq!(certificate.local_proofs().len(), genus.local_symbols().len());
        for (proof, symbol) in certificate.local_proofs().iter().zip(genus.local_symbols()) {
            assert_eq!(proof.form, local_form(symbol));
            assert_takes(
                &form,
                &proof.transform,
                &proof.form,
                &power(proof.prime.value(), proof.precision),
            );
        }
        assert_eq!(Certificate::new(&genus, &scaled(&form, 7)), Ok(None));
    }
}

#[test]
fn each_fault_has_its_own_error() {
    let too_low = canonical_form(&diagonal(&[1, 4]), &prime(2), 4);
    assert!(matches!(too_low, Err(GenError::PrecisionTooLow { given: 4, needed: 5, .. })));
    assert!(matches!(Prime::new(91), Err(GenError::NotPrime { .. })));
    assert!(matches!(Prime::new(-7), Err(GenError::NotPrime { .. })));
    assert_eq!(canonical_form(&diagonal(&[1, 0]), &prime(3), 9), Err(GenError::Singular));
    assert_eq!(local_symbol(&diagonal(&[0]), &prime(2)), Err(GenError::Singular));
    let too_high = jordan_splitting(&diagonal(&[1]), &prime(3), u32::MAX);
    assert!(matches!(too_high, Err(GenError::Limit { .. })));
}

#[test]
fn the_entries_of_a_transformation_are_least_residues() {
    let form = layered_form(5, &mut seeded(9));
    for p in [2, 3].map(prime) {
        let precision = needed(&form, &p);
        let residues = Integer::ZERO..power(p.value(), precision);
        for found in [jordan_splitting(&form, &p, precision), canonical_form(&form, &p, precision)]
        {
            let rows = found.unwrap().transform.to_rows();
            assert!(rows.iter().flatten().all(|entry| residues.contains(entry)));
        }
    }
}

#[test]
fn a_certificate_is_json_with_a_proof_for_each_prime() {
    let certificate = Certificate::new(&genus("A2"), &form("A2")).unwrap().unwrap();
    let json: serde_json::Value = certificate.to_json().parse().unwrap();
    let primes: Vec<_> = json["local"].as_array().unwrap().iter().map(|l| &l["prime"]).collect();
    assert!(json["determinant"] == 3 && primes == [2, 3], "{json}");
}

#[test]
fn a_result_past_the_limit_is_refused_by_its_estimate() {
    // 256² entries of 2¹⁹ bits are 4 GiB.
    let (form, precision) = (diagonal(&[1; 256]), 1 << 19);
    let modulus = Modulus::new([(prime(2), precision)]).unwrap();
    let errors = [
        jordan_splitting(&form, &prime(2), precision).err(),
        isometry_modulo(&form, &form, &modulus).err(),
    ];
    for error in errors {
        let expected = qfgen::limits::RESULT_BYTES;
        assert!(matches!(error, Some(GenError::Limit { limit, .. }) if limit == expected));
    }
}
