//! LLL, checked in rational arithmetic.

use qfgen::rand::RngExt;
use qfgen::reduce::{lll, lll_with_transform};
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, GramMatrix, Sampler};

use crate::common::*;

fn assert_reduced(form: &GramMatrix) {
    let n = form.rank();
    let rational = |row: Vec<Integer>| row.into_iter().map(Rational::from).collect();
    let mut rows: Vec<Vec<Rational>> = form.to_rows().into_iter().map(rational).collect();
    for j in 0..n {
        let pivot = rows[j].clone();
        for (i, row) in rows.iter_mut().enumerate().skip(j + 1) {
            let mu = row[j].clone() / &pivot[j];
            assert!(mu.clone().abs() * 100 <= 51, "{form}");
            assert!(i > j + 1 || row[i].clone() / &pivot[j] * 100 >= 99, "{form}");
            row.iter_mut().zip(&pivot).for_each(|(entry, other)| *entry -= mu.clone() * other);
        }
    }
}

/// The blocks on the diagonal.
fn summands(form: &GramMatrix) -> Vec<GramMatrix> {
    let n = form.rank();
    let is_cut = |&cut: &usize| (0..cut).all(|i| (cut..n).all(|j| form[(i, j)] == 0));
    let cuts: Vec<usize> = (0..=n).filter(is_cut).collect();
    let block = |ends: &[usize]| {
        symmetric(ends[1] - ends[0], |i, j| form[(ends[0] + i, ends[0] + j)].clone())
    };
    cuts.windows(2).map(block).collect()
}

fn reduced_in_its_class(form: &GramMatrix) -> GramMatrix {
    let (reduced, transform) = lll_with_transform(form).unwrap();
    assert_eq!(multiplied_out(form, &transform), reduced);
    assert_eq!(reduced.determinant(), form.determinant());
    reduced
}

#[test]
fn definite_forms_are_reduced_at_every_size_of_entry() {
    let mut rng = seeded(1);
    for (rank, bits) in
        [(1, 9), (2, 3000), (3, 26), (5, 25), (5, 31), (8, 64), (12, 200), (24, 60), (40, 30)]
    {
        let mut weight = |_| (0..bits).fold(Integer::new(), |n, _| n * 2 + rng.random_range(0..2));
        let weights: Vec<Integer> = (0..rank).map(&mut weight).collect();
        let knapsack = symmetric(rank, |i, j| weights[i].clone() * &weights[j] + u8::from(i == j));
        let graded =
            diagonal(&(0..rank as u32).map(|i| power(3, i * bits / 4)).collect::<Vec<_>>());
        for form in [scrambled(&graded, &mut rng), -knapsack.clone(), knapsack] {
            assert_reduced(&reduced_in_its_class(&form));
            assert_reduced(&lll(&form).unwrap());
        }
    }
}

#[test]
fn indefinite_forms_get_small_entries() {
    let mut rng = seeded(2);
    for symbol in ["II_(1, 1)", "I_(2, 1)", "II_(4, 4)", "II_(3, 19)", "I_(5, 7) 3^-2"] {
        let sampler = Sampler::new(&genus(symbol)).unwrap().with_reduction(false);
        let reduced = reduced_in_its_class(&rng.sample(&sampler).unwrap());
        assert!(words(&reduced).concat().iter().all(|entry| entry.abs() < 32), "{reduced}");
    }
}

#[test]
fn an_indefinite_form_with_a_large_determinant_is_reduced_as_well() {
    let mut rng = seeded(4);
    let dense = symmetric(10, |_, _| (rng.random::<i64>() >> 4).into());
    let reduced = reduced_in_its_class(&scrambled(&scrambled(&dense, &mut rng), &mut rng));
    assert!(reduced.to_rows().concat().iter().all(|entry| entry.significant_bits() < 64));
}

#[test]
fn a_few_long_vectors_do_not_hide_the_others() {
    let mut rng = seeded(5);
    let entries: Vec<_> =
        (0..12).map(|i| if i % 6 == 2 { power(3, 300 + i) } else { 1.into() }).collect();
    let sampler = Sampler::new(&qfgen::Genus::of(&diagonal(&entries)).unwrap()).unwrap();
    let form = rng.sample(sampler.with_mixing_bits(20).with_reduction(false)).unwrap();
    assert_reduced(&reduced_in_its_class(&form));
}

#[test]
fn the_forms_that_a_genus_gives_are_reduced() {
    let mut rng = seeded(3);
    for genus in all_genera(4, 40)
        .chain(all_genera(11, 40))
        .filter(|genus| genus.signature().is_definite())
        .chain([genus("II_48")])
    {
        assert_reduced(&genus.sample_form(&mut rng).unwrap());
        summands(&genus.representative().unwrap()).iter().for_each(assert_reduced);
    }
    assert_eq!(lll(&diagonal(&[1, 0])), Err(GenError::Singular));
}
