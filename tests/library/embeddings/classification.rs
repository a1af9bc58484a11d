//! Overlattices up to automorphisms.

use std::collections::BTreeSet;

use qfgen::embed::{DiscriminantGroup, Overlattice};
use qfgen::{GenError, GramMatrix, lattice};

use super::brute_force::Group;
use super::gluing::assert_is_overlattice;
use crate::common::*;

fn overlattices(form: &GramMatrix, allows_roots: bool) -> Vec<Overlattice> {
    let group = DiscriminantGroup::of(form).unwrap();
    let list =
        if allows_roots { group.overlattices() } else { group.overlattices_without_new_roots() };
    list.unwrap().into_iter().inspect(|larger| assert_is_overlattice(larger, form)).collect()
}

fn roots(form: &GramMatrix) -> lattice::RootSystem {
    lattice::root_system(form).unwrap()
}

/// The size of a subgroup in each orbit, in rising order.
fn orbits_of_subgroups(form: &GramMatrix) -> Vec<usize> {
    let (order, maps) = (
        form.determinant().abs().to_i64().unwrap(),
        lattice::automorphisms(form).unwrap().generators,
    );
    let maps: Vec<Vec<Vec<i64>>> = maps.iter().map(|map| map.try_into().unwrap()).collect();
    let mut left: BTreeSet<_> = Group::of(form).isotropic_subgroups(|_| true).into_keys().collect();
    let mut sizes = Vec::new();
    while let Some(first) = left.pop_first() {
        sizes.push(first.len());
        let mut pending = vec![first];
        while let Some(subgroup) = pending.pop() {
            for rows in &maps {
                let entry = |row: &Vec<i64>, x: &[i64]| {
                    row.iter().zip(x).map(|(a, b)| a * b).sum::<i64>().rem_euclid(order)
                };
                let image: BTreeSet<Vec<_>> = subgroup
                    .iter()
                    .map(|x| rows.iter().map(|row| entry(row, x)).collect())
                    .collect();
                pending.extend(left.take(&image));
            }
        }
    }
    sizes.sort_unstable();
    sizes
}

#[test]
fn there_is_one_overlattice_for_each_orbit_of_subgroups() {
    let mut rng = seeded(1);
    let named = [
        "A1^7",
        "A1^5 + <1>",
        "A3^3 + A1",
        "A2^4 + <7>",
        "D4^2 + A1^2",
        "A5^2 + A2",
        "<1, 4, 4, 8>",
        "A2(6)",
        "D4(2)",
        "<9, 9, 3>",
    ];
    let random: Vec<_> =
        (0..60).map(|case| scaled(&definite_form(1 + case % 4, &mut rng), 1 + case % 3)).collect();
    for lattice in named.map(form).into_iter().chain(random).filter(|x| x.determinant() < 600) {
        let lattice =
            scaled(&scrambled(&lattice, &mut rng), if lattice.rank() % 2 == 0 { 1 } else { -1 });
        let all = overlattices(&lattice, true);
        assert_eq!(
            all.iter().map(|x| x.index.clone()).collect::<Vec<_>>(),
            orbits_of_subgroups(&lattice),
            "{lattice}"
        );
        assert!(all.iter().all(|x| x.gram.is_even() == lattice.is_even()));
        let keys = |list: Vec<Overlattice>| {
            let mut keys: Vec<_> = list
                .iter()
                .map(|x| lattice::canonical_gram(&x.gram).unwrap().form.to_rows())
                .collect();
            keys.sort();
            keys
        };
        let count = roots(&lattice).root_count();
        let kept = all.into_iter().filter(|x| roots(&x.gram).root_count() == count).collect();
        assert_eq!(keys(overlattices(&lattice, false)), keys(kept), "{lattice}");
    }
}

#[test]
fn e8_comes_from_its_sublattices_of_roots() {
    for name in ["D8", "A8", "A4^2"] {
        let list = overlattices(&form(name), true);
        assert_eq!((list.len(), roots(&list[1].gram).to_string()), (2, "E8".into()));
    }
}

/// All but A₁²⁴, which has too many subgroups without roots.
#[test]
fn each_niemeier_lattice_is_the_only_one_over_its_roots() {
    let systems = "D24,D16+E8,E8^3,A24,D12^2,A17+E7,D10+E7^2,A15+D9,D8^3,A12^2,A11+D7+E6,E6^4,\
                   A9^2+D6,D6^4,A8^3,A7^2+D5^2,A6^4,A5^4+D4,D4^6,A4^6,A3^8,A2^12";
    systems.split(',').for_each(assert_has_one_niemeier_lattice);
}

fn assert_has_one_niemeier_lattice(name: &str) {
    let mut list = overlattices(&form(name), false);
    list.retain(|larger| larger.gram.determinant() == 1);
    assert_eq!(list.len(), 1, "{name}");
    assert!(list[0].gram.is_even() && roots(&list[0].gram) == roots(&form(name)));
}

/// Their lattices are E₈, and E₈² and D₁₆⁺.
#[test]
fn the_doubly_even_self_dual_codes_are_counted() {
    for (name, count) in [("A1^8", 1), ("A1^16", 2)] {
        assert_eq!(
            overlattices(&form(name), true).iter().filter(|x| x.gram.determinant() == 1).count(),
            count
        );
    }
}

#[test]
fn a_large_group_or_an_indefinite_form_is_refused() {
    let list = |text: &str| DiscriminantGroup::of(&form(text)).unwrap().overlattices();
    assert!(matches!(list("A1^25"), Err(GenError::Limit { .. })));
    assert!(matches!(list("U(2)"), Err(GenError::Indefinite { .. })));
    assert_eq!(list("<8, 1000000007>").unwrap().len(), 2);
}
