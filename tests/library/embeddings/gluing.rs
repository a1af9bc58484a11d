//! Overlattices from glue vectors, and unimodular lattices from two forms.

use qfgen::embed::{self, DiscriminantGroup, Overlattice, Sublattice};
use qfgen::rand::RngExt;
use qfgen::{GenError, Genus, GramMatrix, Matrix, RationalMatrix, lattice};

use super::coordinates::{across, is_primitive, is_zero, random_matrix};
use crate::common::*;

pub(super) fn assert_is_overlattice(larger: &Overlattice, form: &GramMatrix) {
    let (basis, denominator) = (larger.basis.numerators(), larger.basis.denominator());
    assert_eq!(multiplied_out(form, basis), scaled(&larger.gram, denominator.clone().square()));
    let own = Matrix::from(&diagonal(&vec![denominator; form.rank()]));
    assert_eq!(determinant(&basis.solve(&own).unwrap().unwrap()).abs(), larger.index);
}

#[test]
fn glue_vectors_give_back_the_lattice_around_a_sublattice() {
    let mut rng = seeded(1);
    for case in 0..200 {
        let whole = [small_form, definite_form][case % 2](rng.random_range(1..=6), &mut rng);
        let basis = random_matrix(whole.rank(), whole.rank(), &mut rng);
        let (index, inverse) = invert(basis.to_rows());
        if index != 0 {
            let (part, glue) =
                (multiplied_out(&whole, &basis), RationalMatrix::from_rows(inverse).unwrap());
            let larger = embed::overlattice(&part, &glue).unwrap();
            assert_is_overlattice(&larger, &part);
            let change = RationalMatrix::from(basis).product(&larger.basis).unwrap();
            assert_eq!(determinant(&change.try_into().unwrap()).abs(), 1);
        }
    }
}

#[test]
fn glue_that_is_not_integral_is_refused_with_the_product() {
    for (text, cause) in [
        (
            "1/2 1/2 0\n1/3 0 0",
            "vector 2 is not in the dual lattice: its product with basis vector 1 is 2/3",
        ),
        ("1/2 0 0", "vector 1 has the norm 1/2"),
        ("1/2 1/2 0\n0 1/2 1/2", "vectors 1 and 2 have the product 1/2"),
    ] {
        let glue = RationalMatrix::parse_vectors(text, 3).unwrap();
        let error = embed::overlattice(&form("A1^3"), &glue).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

fn checked_gluing(first: &GramMatrix, second: &GramMatrix) -> Result<GramMatrix, GenError> {
    let glued = embed::glue(first, second)?;
    assert_eq!(glued.gram.determinant().abs(), 1);
    assert_eq!(glued.gram.rank(), first.rank() + second.rank());
    for (form, basis) in [(first, &glued.first), (second, &glued.second)] {
        assert!(across(&glued.gram, basis, basis) == Matrix::from(form) && is_primitive(basis));
    }
    assert!(is_zero(&across(&glued.gram, &glued.first, &glued.second)));
    Ok(glued.gram)
}

#[test]
fn two_complements_in_a_unimodular_lattice_are_glued_again() {
    let mut rng = seeded(2);
    for case in 0..200 {
        let whole = form(["U^3", "E8(-1) + U", "<1, 1, 1, -1, -1>", "E8 + <1>"][case % 4]);
        let vectors = random_matrix(whole.rank(), rng.random_range(1..whole.rank()), &mut rng);
        let second = Sublattice::new(&whole, &vectors).unwrap().complement().unwrap();
        let pair =
            [second.complement().unwrap(), second].map(|x| GramMatrix::try_from(x.gram().clone()));
        if let [Ok(first), Ok(second)] = pair
            && first.determinant() != 0
        {
            assert!(checked_gluing(&first, &second).unwrap().is_even() || !whole.is_even());
        }
        let layered = layered_form(rng.random_range(1..=6), &mut rng);
        let glued = checked_gluing(&layered, &scrambled(&-layered.clone(), &mut rng)).unwrap();
        assert_eq!(glued.is_even(), layered.is_even());
    }
    // The denominators of the glue come near a machine word, and pass it.
    for (most, count) in [(2, 10), (2, 14), (12, 2)] {
        let row = |_| (0..count).map(|_| rng.random_range(-most..=most)).collect::<Vec<i32>>();
        let (k3, vectors) = (form("U^3 + E8(-1)^2"), Matrix::from_rows((0..22).map(row)).unwrap());
        let second = Sublattice::new(&k3, &vectors).unwrap().complement().unwrap();
        let [first, second] =
            [second.complement().unwrap(), second].map(|x| x.gram().clone().try_into().unwrap());
        assert!(checked_gluing(&first, &second).unwrap().is_even());
    }
    let e8 = checked_gluing(&form("A4"), &form("A4")).unwrap();
    assert_eq!(lattice::root_system(&e8).unwrap().to_string(), "E8");
    assert!(!checked_gluing(&form("A1"), &form("A1")).unwrap().is_even());
}

/// The overlattices of index |det| in which both are primitive, by listing all subgroups.
#[test]
fn a_gluing_is_refused_exactly_if_no_subgroup_gives_one() {
    let genera = |size: i32| {
        (1..=3).flat_map(move |rank| all_genera(rank, 16).filter(move |x| x.determinant() == size))
    };
    for size in [4, 8, 9, 16] {
        let forms: Vec<_> =
            genera(size).map(|genus: Genus| genus.representative().unwrap()).collect();
        for (first, second) in forms.iter().zip(forms.iter().cycle().skip(3).step_by(5)) {
            let sum = orthogonal_sum(&orthogonal_sum(first, second), &form("[1]"));
            let vanishes = |part: &[i64]| part.iter().all(|&entry| entry == 0);
            let is_glue =
                |x: &Vec<i64>| vanishes(&x[..first.rank()]) == vanishes(&x[first.rank()..]);
            let subgroups = super::brute_force::Group::of(&sum).isotropic_subgroups(is_glue);
            match checked_gluing(first, second) {
                Ok(_) => assert_eq!(
                    DiscriminantGroup::of(first).unwrap().invariants(),
                    DiscriminantGroup::of(second).unwrap().invariants()
                ),
                Err(GenError::NoComplement { .. }) => {
                    assert!(subgroups.keys().all(|x| x.len() < size as usize))
                }
                Err(error) => panic!("{error}"),
            }
        }
    }
}
