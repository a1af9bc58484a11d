//! Invariants of a symbol, against their definitions and the identities that they obey.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use qfgen::Genus;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::GenusFilter;

use crate::common::*;

#[test]
fn norms_and_excesses_are_those_of_diagonal_forms() {
    let mut rng = seeded(1);
    for rank in (1..=4).cycle().take(60) {
        let form = layered_form(rank, &mut rng);
        let values = cube(rank, 0..2).map(|x| Integer::from(product(&words(&form), &x, &x)));
        let norm = values.fold(Integer::new(), |gcd, value| gcd.gcd(&value));
        assert_eq!(Genus::of(&form).unwrap().norm(), norm, "{form}");
    }
    // ⟨pu⟩ has the excess p − 1, and 4 more if u is no square mod p.
    for (entry, p, excess) in [(3, 3, 2), (6, 3, 6), (5, 5, 4), (10, 5, 0), (7, 7, 6), (9, 3, 0)] {
        assert_eq!(Genus::of(&diagonal(&[entry])).unwrap().p_excess(&prime(p)), excess);
    }
}

#[test]
fn discriminant_forms_negate_and_compare_by_their_values() {
    let (mut forms, mut hashes, hasher) = (Vec::new(), HashSet::new(), RandomState::new());
    for name in ["A2", "E6", "A3", "D4", "D5", "A2 + A2", "U(4)", "A2(4)"] {
        let form = genus(name).discriminant_form();
        let (negative, length) = (-&form, form.invariants().len());
        for (i, j) in (0..length).flat_map(|i| (0..length).map(move |j| (i, j))) {
            let norms: Rational = form.quadratic(i).unwrap() + negative.quadratic(i).unwrap();
            let products = form.bilinear(i, j).unwrap() + negative.bilinear(i, j).unwrap();
            assert!((norms / 2_u8).is_integer() && products.is_integer(), "{name}");
        }
        assert!(-negative == form && !forms.contains(&form), "{name}");
        assert!(hashes.insert(hasher.hash_one(&form)), "{name}");
        forms.push(form);
    }
}

#[test]
fn an_even_genus_comes_back_from_its_discriminant_form() {
    for genus in (1..=3).flat_map(|rank| all_genera(rank, 32)) {
        let (form, (positive, negative)) = (genus.discriminant_form(), genus.signature().into());
        let found = Genus::from_discriminant_form((positive, negative), &form);
        assert_eq!(found.ok(), genus.is_even().then(|| genus.clone()));
        let residue = ((8 + positive - negative) % 8) as u8;
        assert_eq!(form.signature_mod_8().ok(), genus.is_even().then_some(residue), "{genus}");
        assert!(Genus::from_discriminant_form((positive + 1, negative), &form).is_err());
    }
}

#[test]
fn a_discriminant_form_that_fills_the_rank_may_need_another_symbol_at_two() {
    // A norm counts mod 2, and 1/2 + 2 has another unit at 2 than 1/2.
    for entry in [2, 6, 10, 14, -6, -10, 22, 26] {
        let values = [[Rational::from((1, entry)) + 2]];
        let form = qfgen::symbol::DiscriminantForm::from_rows(values).unwrap();
        let expected = Genus::of(&diagonal(&[entry])).unwrap();
        assert_eq!(Genus::from_discriminant_form(expected.signature(), &form), Ok(expected));
    }
}

#[test]
fn a_binary_genus_has_a_spinor_genus_for_each_square_class_modulo_fourth_powers() {
    // The class groups are trivial, Z/2, Z/4, Z/4, (Z/2)², trivial, and Z/4.
    for (n, count) in [(1, 1), (5, 1), (14, 2), (17, 2), (21, 1), (-1, 1), (-34, 2)] {
        assert_eq!(Genus::of(&diagonal(&[1, n])).unwrap().spinor_genera().proper, count, "{n}");
    }
}

#[test]
fn rescaling_keeps_the_spinor_genera() {
    let mut counts = HashSet::new();
    for choice in cube(3, 0..6) {
        let entries =
            [1, [1, 3, 5, 7, 9, 27][choice[0] as usize] << choice[1], 9 << (choice[1] + choice[2])];
        for rank in [2, 3] {
            let genus = Genus::of(&diagonal::<i64>(&entries[..rank])).unwrap();
            for factor in [-1, 2, 3, 5] {
                let rescaled = genus.rescale(factor).unwrap();
                assert_eq!(rescaled.spinor_genera(), genus.spinor_genera(), "{genus} {factor}");
            }
            counts.insert(genus.spinor_genera());
        }
    }
    assert!(counts.len() > 2, "{counts:?}");
}

#[test]
fn known_primes_let_the_genera_of_a_hard_determinant_be_listed() {
    let [p, q] = [200, 201].map(|bits| power(2, bits).next_prime());
    let filter = GenusFilter::default().known_primes([prime(p.clone())]);
    let listed: Vec<_> = Genus::all_with((1, 0), p.clone() * &q, &filter).unwrap().collect();
    assert_eq!(listed.iter().map(Genus::determinant).collect::<Vec<_>>(), [p * q]);
}

#[test]
fn every_group_of_an_order_is_the_discriminant_group_of_a_listed_genus() {
    // There is one for each partition of the exponent.
    for (exponent, partitions) in [(4, 5), (5, 7), (6, 11)] {
        let genera = Genus::all((7, 0), power(3, exponent)).unwrap();
        let groups: HashSet<_> =
            genera.map(|genus| genus.discriminant_form().invariants().to_vec()).collect();
        assert_eq!(groups.len(), partitions);
    }
}
