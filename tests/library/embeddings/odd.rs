//! Overlattices and complements of odd genera.

use std::collections::BTreeSet;

use qfgen::embed::Sublattice;
use qfgen::rand::RngExt;
use qfgen::rug::Integer;
use qfgen::{GenError, Genus, GramMatrix, Matrix, lattice};

use super::{assert_lists, brute_force, even_form};
use crate::common::*;

fn odd_genera(rank: usize, largest_determinant: u32) -> impl Iterator<Item = Genus> {
    all_genera(rank, largest_determinant).filter(|genus| !genus.is_even())
}

#[test]
fn the_square_of_a_hyperplane_section_has_the_known_complements() {
    assert_eq!(genus("<3>").complements_in(&genus("I_3")), Ok(vec![genus("A2")]));
    let in_cubic = genus("<3>").complements_in(&genus("I_(21, 2)")).unwrap();
    assert!(in_cubic.len() == 2 && in_cubic.contains(&genus("A2 + E8^2 + U^2")));
    assert_eq!(genus("E8").complements_in(&genus("I_9")), Ok(vec![genus("I_1")]));
    assert_eq!(genus("I_3").complements_in(&genus("II_8")), Ok(Vec::new()));
}

#[test]
fn overlattices_are_those_of_all_integral_subgroups() {
    for genus in
        (1..=4).flat_map(|rank| odd_genera(rank, 64)).filter(|x| x.signature().negative < 2)
    {
        let list = genus.overlattices().unwrap();
        assert_eq!(genus.maximal_overlattice().ok().as_ref(), list.last());
        assert_lists(
            list,
            brute_force::overlattices(&genus.representative().unwrap()),
            genus.to_string(),
        );
    }
}

/// The complements of all primitive copies of a form of rank 1 or 2 in a definite one.
fn complements_of_copies(sublattice: &GramMatrix, ambient: &GramMatrix) -> Vec<Genus> {
    let with_norm = |i: usize| {
        let short = lattice::short_vectors(ambient, sublattice[(i, i)].clone()).unwrap();
        short.into_iter().filter(move |x| x.norm == sublattice[(i, i)]).map(|x| x.coordinates)
    };
    let mut copies: Vec<Vec<Vec<Integer>>> = with_norm(0).map(|x| vec![x]).collect();
    if sublattice.rank() == 2 {
        let pairs = copies.iter().flat_map(|x| with_norm(1).map(|y| vec![x[0].clone(), y]));
        let product = |pair: &Vec<_>| brute_force::on_vectors(ambient, pair)[(0, 1)].clone();
        copies = pairs.filter(|pair| product(pair).cmp_abs(&sublattice[(0, 1)]).is_eq()).collect();
    }
    let complement = |copy| {
        let span =
            Sublattice::new(ambient, &Matrix::from_rows(copy).unwrap().transposed()).unwrap();
        let gram = GramMatrix::try_from(span.complement().unwrap().gram().clone()).unwrap();
        (span.index().unwrap() == 1).then_some(gram)
    };
    let forms: std::collections::HashSet<_> = copies.into_iter().filter_map(complement).collect();
    forms.iter().map(|form| Genus::of(form).unwrap()).collect()
}

#[test]
fn complements_are_those_of_all_copies_in_all_classes() {
    let subs = [
        "[1]",
        "[2]",
        "[3]",
        "[4]",
        "[6]",
        "[8]",
        "[12]",
        "A2",
        "A1^2",
        "<1, 2>",
        "<2, 4>",
        "[3 1; 1 3]",
    ];
    for ambient in
        (3..=4).flat_map(|rank| odd_genera(rank, 16)).filter(|x| x.signature().negative == 0)
    {
        let classes: Vec<_> = ambient.classes().unwrap().map(|class| class.unwrap().form).collect();
        for sub in subs.map(form) {
            let expected = classes.iter().flat_map(|class| complements_of_copies(&sub, class));
            let list = Genus::of(&sub).unwrap().complements_in(&ambient).unwrap();
            assert_lists(list, expected.collect(), format!("{sub} in {ambient}"));
        }
    }
}

/// Twice an odd form is even, and has the same primitive sublattices.
#[test]
fn complements_are_half_those_of_the_doubled_forms() {
    let mut rng = seeded(3);
    for case in 0..200 {
        let mut with_units = |most: u32, counts: std::ops::Range<usize>| {
            let units = (0..rng.random_range(counts))
                .map(|_| ["[1]", "[-1]", "[3]", "[5]"][rng.random_range(0..4)]);
            let units: Vec<_> = units.map(form).collect();
            units.iter().fold(even_form(2, most, &mut rng), |sum, unit| orthogonal_sum(&sum, unit))
        };
        let pair = [with_units(64, 0..1 + case % 2), with_units(32, 1..4)];
        let [sub, ambient] = pair.map(|form| Genus::of(&form).unwrap());
        let halves: BTreeSet<_> =
            match sub.rescale(2).unwrap().complements_in(&ambient.rescale(2).unwrap()) {
                Err(GenError::Limit { .. } | GenError::InvalidArgument { .. }) => continue,
                list => list.unwrap().iter().map(|x| x.divide_exact(2).unwrap()).collect(),
            };
        assert_lists(sub.complements_in(&ambient).unwrap(), halves, format!("{sub} in {ambient}"));
    }
}
