use super::*;
use crate::embed::Sublattice;
use crate::sample::seeded;
use rand::RngExt;

/// A sum of lines and planes, mostly scaled by powers of p.
fn layered(p: u32, blocks: usize, is_even: bool, rng: &mut impl Rng) -> GramMatrix {
    let shapes = ["[2]", "[-2]", "[6]", "[0 1; 1 0]", "[2 1; 1 2]", "[1]", "[-1]", "[3]", "[5]"];
    let block = |_| {
        let shape = shapes[rng.random_range(0..if is_even { 5 } else { shapes.len() })];
        let scale = crate::arith::power(&p.into(), [0, 0, 1, 1, 2, 3][rng.random_range(0..6)]);
        GramMatrix::parse(shape).unwrap().scaled(&scale)
    };
    GramMatrix::orthogonal_sum((0..blocks).map(block).collect::<Vec<_>>().iter())
}

/// Returns the number of complements.
fn glue_each_complement(sublattice: &GramMatrix, ambient: &Genus, rng: &mut impl Rng) -> usize {
    let complements = match Genus::of(sublattice).unwrap().complements_in(ambient) {
        Err(GenError::Limit { .. } | GenError::InvalidArgument { .. }) => return 0,
        list => list.unwrap(),
    };
    for genus in &complements {
        let complement = genus.representative().unwrap();
        let glued = glue_in_genus([sublattice, &complement], ambient, &[], rng)
            .unwrap_or_else(|error| panic!("{sublattice} and {genus} in {ambient}: {error}"));
        assert!(ambient.contains(&glued.gram));
        for (form, basis) in [(sublattice, &glued.first), (&complement, &glued.second)] {
            assert_eq!(glued.gram.transformed(basis).as_ref(), Ok(form));
            assert_eq!(Sublattice::new(&glued.gram, basis).unwrap().index().unwrap(), 1);
        }
        let across =
            glued.first.transposed().times(&Matrix::from(&glued.gram)).times(&glued.second);
        assert!(across.columns().values().iter().all(Integer::is_zero));
    }
    complements.len()
}

fn glue_random_pairs(count: usize) {
    let (rng, mut total) = (&mut seeded(1), 0);
    for case in 0..count {
        let (p, is_even) = ([2, 2, 3, 2, 1009][case % 5], case % 2 == 0);
        let sublattice = layered(p, rng.random_range(1..=3), is_even || case % 4 == 1, rng);
        let own = layered(p, rng.random_range(1..=3), is_even, rng);
        let planes = GramMatrix::parse(&format!("U^{}", rng.random_range(1..=3))).unwrap();
        let ambient = Genus::of(&GramMatrix::orthogonal_sum([&own, &planes].into_iter())).unwrap();
        total += glue_each_complement(&sublattice, &ambient, rng);
    }
    assert!(total > count, "{total}");
}

#[test]
fn every_listed_complement_is_glued_into_the_genus() {
    glue_random_pairs(100);
    let enriques = Genus::parse("U + U(2) + E8(-2)").unwrap();
    assert!(glue_each_complement(&"E8(-2)".parse().unwrap(), &enriques, &mut seeded(1)) > 0);
}

#[test]
#[ignore = "takes a minute"]
fn many_more_complements_are_glued() {
    glue_random_pairs(5000);
}
