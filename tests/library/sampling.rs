//! The sampler's distribution. Each check is also shown to fail with mixing off.

#[path = "../support/statistics.rs"]
mod statistics;

use std::collections::HashSet;

use qfgen::rand::RngExt;
use qfgen::{Genus, Sampler};

use self::statistics::*;
use crate::common::*;

/// Passed by chance once in 30,000 tries.
const THRESHOLD: f64 = 4.0;

fn mixed_and_unmixed(genus: &Genus) -> [Sampler; 2] {
    let sampler = Sampler::new(genus).unwrap();
    [sampler.clone(), sampler.with_mixing_bits(0)]
}

#[test]
fn classes_come_by_mass() {
    let binary = [vec![1, 1009], vec![-2, -3001]];
    let with_spinor_genera = [vec![1, 1, 16], vec![1, 16, 256], vec![3, 27, 243], vec![1, 17, 289]];
    let higher = [vec![1, 1, 1, 101], vec![1, 1, 2, 2, 3, 35], [vec![1; 11], vec![7]].concat()];
    for entries in binary.iter().chain(&with_spinor_genera).chain(&higher) {
        let genus = Genus::of(&diagonal(entries)).unwrap();
        let classes: Vec<_> = genus.classes().unwrap().map(Result::unwrap).collect();
        let [mixed, unmixed] = mixed_and_unmixed(&genus).map(|sampler| {
            z_score(chi_square(&tallies(&genus, &classes, 3, draws(&sampler, 1500, 1))))
        });
        assert!(mixed < THRESHOLD && unmixed > THRESHOLD, "{genus}: {mixed}, {unmixed}");
    }
}

#[test]
fn the_class_is_drawn_by_mass_without_reduction_too() {
    let genus = Genus::of(&diagonal(&[1, 1, 1, 101])).unwrap();
    let classes: Vec<_> = genus.classes().unwrap().map(Result::unwrap).collect();
    for bits in [40, 200] {
        let sampler = Sampler::new(&genus).unwrap().with_reduction(false).with_mixing_bits(bits);
        assert!(
            z_score(chi_square(&tallies(&genus, &classes, 3, draws(&sampler, 1500, 2))))
                < THRESHOLD
        );
    }
}

#[test]
fn roots_are_as_many_as_siegel_says() {
    for (rank, count, siegel) in [(24, 300, 65_520.0 / 691.0), (32, 200, 16_320.0 / 3617.0)] {
        let [mixed, unmixed] = mixed_and_unmixed(&genus(&format!("II_{rank}"))).map(|sampler| {
            let (mean, error) = mean_roots(draws(&sampler, count, 3));
            (mean - siegel).abs() / error
        });
        assert!(mixed < THRESHOLD && unmixed > THRESHOLD, "{rank}: {mixed}, {unmixed}");
    }
}

#[test]
fn doubling_the_mixing_does_not_move_the_minimum() {
    for rank in [3, 4, 8] {
        let [mixed, unmixed] = mixed_and_unmixed(&genus_with_large_prime(rank));
        let doubled = mixed.clone().with_mixing_bits(2 * mixed.mixing_bits());
        assert!(shift_in_minimum([&mixed, &doubled], 500) < THRESHOLD);
        assert!(shift_in_minimum([&unmixed, &doubled], 100) > THRESHOLD);
    }
}

#[test]
fn an_indefinite_genus_gives_every_class_and_many_bases() {
    // Of the two classes of this genus, only one represents −1.
    let genus = Genus::of(&diagonal(&[1, -2, -64])).unwrap();
    let represents_minus_one = |form: &qfgen::GramMatrix| {
        let rows = words(form);
        cube(3, -9..10).any(|x| product(&rows, &x, &x) == -1)
    };
    let forms: Vec<_> = draws(&Sampler::new(&genus).unwrap(), 200, 4).collect();
    assert!((70..130).contains(&forms.iter().filter(|form| represents_minus_one(form)).count()));
    let k3: HashSet<_> = draws(&Sampler::new(&self::genus("II_(3, 19)")).unwrap(), 20, 4).collect();
    assert_eq!(k3.len(), 20);
}

#[test]
fn every_amount_of_mixing_stays_in_the_genus() {
    let mut rng = seeded(5);
    for (index, genus) in
        all_genera(2, 60).chain(all_genera(3, 15)).chain(all_genera(6, 15)).enumerate()
    {
        let sampler = Sampler::new(&genus).unwrap().with_reduction(index % 2 == 0);
        let sampler = sampler.with_mixing_bits([1, 2, 3, 7, 61, 62, 300][index % 7]);
        assert!(genus.contains(&rng.sample(&sampler).unwrap()), "{genus}");
    }
    let high = genus("II_(130, 2) 3^-2");
    assert!(!Sampler::new(&high).unwrap().reduces());
    assert!(high.contains(&high.sample_form(&mut rng).unwrap()));
}

#[test]
fn a_seed_fixes_the_form() {
    let genus = genus("II_(16, 0) 2^2");
    let draw = |seed| genus.sample_form(&mut seeded(seed)).unwrap();
    assert_eq!(draw(6), seeded(6).sample(Sampler::new(&genus).unwrap()).unwrap());
    assert_ne!(draw(6), draw(7));
}
