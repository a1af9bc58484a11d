//! Primitive embeddings, in coordinates.

use std::collections::BTreeSet;

use qfgen::rand::RngExt;
use qfgen::rug::Integer;
use qfgen::symbol::Parity;
use qfgen::{Genus, GramMatrix, Matrix, RandomGenus, lattice, witness};

use super::effort;
use crate::common::{diagonal, form, genus, orthogonal_sum, seeded, small_form};

fn is_primitive(vectors: &Matrix) -> bool {
    vectors.elementary_divisors().unwrap() == vec![1; vectors.size()]
}

/// The genera of the complements. Each embedding is multiplied out.
fn complements(form: &GramMatrix, ambient: &GramMatrix) -> BTreeSet<Genus> {
    let found =
        witness::embeddings(form, ambient, &[]).unwrap_or_else(|e| panic!("{form} {ambient}: {e}"));
    let genera = BTreeSet::from_iter(found.iter().map(|embedding| {
        let complement = GramMatrix::try_from(embedding.complement_gram.clone()).unwrap();
        let columns = [&embedding.matrix, &embedding.complement_basis].map(Matrix::to_columns);
        let both = Matrix::from_rows(columns.concat()).unwrap().transposed();
        assert_eq!(ambient.transformed(&both).unwrap(), orthogonal_sum(form, &complement));
        assert!(is_primitive(&embedding.matrix) && is_primitive(&embedding.complement_basis));
        Genus::of(&complement).unwrap()
    }));
    assert_eq!(genera.len(), found.len());
    genera
}

fn complement_of(vectors: &Matrix, ambient: &GramMatrix) -> Genus {
    let basis = vectors.transposed().product(&ambient.into()).unwrap().kernel().unwrap();
    Genus::of(&ambient.transformed(&basis).unwrap()).unwrap()
}

#[test]
fn definite_targets_agree_with_trying_all_vectors() {
    let (rng, mut missing) = (&mut seeded(1), 0);
    let small = RandomGenus::new().positive_definite();
    for rank in [2, 3, 4, 5].into_iter().cycle().take(100 * effort()) {
        let mut draw = |ranks, bits| {
            let genus = small.clone().ranks(ranks).determinant_bits(1..=bits).draw(rng).unwrap();
            genus.sample_form(rng).unwrap()
        };
        let (form, ambient) = (draw(1..=2.min(rank - 1), 5), draw(rank..=rank, 7));
        let mut tuples: Vec<Vec<Vec<Integer>>> = vec![Vec::new()];
        for i in 0..form.rank() {
            let short = lattice::short_vectors(&ambient, &form[(i, i)]).unwrap();
            let vectors =
                short.into_iter().filter(|x| x.norm == form[(i, i)]).map(|x| x.coordinates);
            let signed =
                Vec::from_iter(vectors.flat_map(|x| [x.iter().map(|c| -c.clone()).collect(), x]));
            tuples = tuples
                .iter()
                .flat_map(|t| signed.iter().map(|x| [&t[..], std::slice::from_ref(x)].concat()))
                .collect();
        }
        let matrices =
            tuples.into_iter().map(|tuple| Matrix::from_rows(tuple).unwrap().transposed());
        let embeddings =
            matrices.filter(|x| ambient.transformed(x).unwrap() == form && is_primitive(x));
        let expected = BTreeSet::from_iter(embeddings.map(|x| complement_of(&x, &ambient)));
        assert_eq!(complements(&form, &ambient), expected, "{form} {ambient}");
        let in_genus = Genus::of(&form).unwrap().complements_in(&Genus::of(&ambient).unwrap());
        missing += in_genus.unwrap().len() - expected.len();
    }
    assert!(missing > 0);
}

#[test]
fn a_definite_target_is_one_lattice() {
    assert_eq!(complements(&form("A2"), &form("E8")), [genus("E6")].into());
    assert_eq!(complements(&form("<3>"), &diagonal(&[1; 3])), [genus("A2")].into());
    assert_eq!(complements(&form("E8(-1)"), &form("E8(-1) + A2(-1)")), [genus("A2(-1)")].into());
    // The search must run to its end, which it reaches only by orbits.
    for absent in ["D9", "A9", "D5 + D5 + D5", "A1^9"] {
        assert!(complements(&form(absent), &form("E8 + E8")).is_empty(), "{absent}");
    }
    assert_eq!(complements(&form("<2000000000002>"), &form("E8")).len(), 1);
}

#[test]
fn planted_sublattices_of_indefinite_forms_are_found() {
    let rng = &mut seeded(2);
    for rank in (2..=7).cycle().take(60 * effort()) {
        let ambient = small_form(rank, rng);
        let count = rng.random_range(1..rank);
        let vectors =
            (0..count).map(|_| Vec::from_iter((0..rank).map(|_| rng.random_range(-1..=1))));
        let vectors = Matrix::from_rows(Vec::from_iter(vectors)).unwrap().transposed();
        let form = ambient.transformed(&vectors).unwrap();
        if form.determinant() != 0 && is_primitive(&vectors) {
            assert!(complements(&form, &ambient).contains(&complement_of(&vectors, &ambient)));
        }
    }
}

#[test]
fn lattices_of_k3_surfaces_are_embedded() {
    let (rng, k3) = (&mut seeded(3), form("U^3 + E8(-1)^2"));
    for rho in (1..=10).chain(12..=20).cycle().take(19 * effort()) {
        let signature = if rho <= 10 { (1, rho - 1) } else { (2, 20 - rho) };
        let genus = RandomGenus::new().signature(signature).parity(Parity::Even).draw(rng).unwrap();
        assert_eq!(complements(&genus.sample_form(rng).unwrap(), &k3).len(), 1);
    }
}

#[test]
fn the_class_of_an_indefinite_target_counts() {
    let [with, without] = ["[-2 0 0; 0 4 2; 0 2 17]", "[-1 0 0; 0 64 0; 0 0 2]"].map(form);
    let takes =
        |ambient: &GramMatrix, value: i32| !complements(&diagonal(&[value]), ambient).is_empty();
    assert_ne!(takes(&with, 1), takes(&without, 1));
    assert!(!takes(&form("x^2 - 34y^2"), -1) && takes(&form("x^2 - 34y^2"), 2));
    assert!(complements(&form("U + U"), &form("U + E8")).is_empty());
    assert!(complements(&form("E8"), &form("A2")).is_empty());
    let whole = witness::embeddings(&form("A3"), &form("D3"), &[]).unwrap();
    assert_eq!((whole.len(), whole[0].complement_basis.shape()), (1, (3, 0)));
}
