//! Groups, canonical Gram matrices and other invariants of one lattice.

mod families;
mod keys;
mod permutations;
mod scaling;

use std::collections::HashSet;

use qfgen::lattice::*;
use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, GramMatrix, reduce};

use self::families::*;
use self::permutations::order_generated;
use crate::common::*;

/// Forms with roots, glue, equal summands or none of these, of either sign and any scale.
fn varied_form(rank: usize, rng: &mut ChaCha8Rng) -> GramMatrix {
    let form = match rng.random_range(0..5) {
        0 if rank >= 2 => {
            let (half, other) = (varied_form(rank / 2, rng), definite_form(1, rng));
            let half = scaled(&half, half[(0, 0)].clone().signum());
            sum(&[half.clone(), half, other][..2 + rank % 2])
        }
        1 | 2 => {
            let (modulus, count) = (rng.random_range(2..=4), rng.random_range(1..=rank));
            let mut word = |_| (0..rank).map(|_| rng.random_range(0..modulus)).collect();
            of_code((0..count).map(&mut word).collect(), modulus, 1)
        }
        3 => adjugate(&definite_form(rank, rng)),
        _ => definite_form(rank, rng),
    };
    scaled(&form, [1, 1, -1, 2, -6][rng.random_range(0..5_u32) as usize])
}

fn factorial(n: u32) -> Integer {
    Integer::factorial(n).into()
}

fn largest_norm(form: &GramMatrix) -> Integer {
    (0..form.rank()).map(|i| form[(i, i)].clone().abs()).max().unwrap()
}

/// Checks the generators and the key on two bases, and returns the order.
fn checked_order(form: &GramMatrix, rng: &mut ChaCha8Rng) -> Integer {
    let other = scrambled(form, rng);
    let group = automorphisms(&other).unwrap();
    assert!(group.generators.iter().all(|map| multiplied_out(&other, map) == other), "{other}");
    let key = canonical_gram(&other).unwrap();
    assert_eq!(multiplied_out(&other, &key.transform), key.form);
    assert_eq!(key.form.determinant(), form.determinant());
    assert_eq!(canonical_gram(form).unwrap().form, key.form, "{form}");
    assert!(largest_norm(&key.form) <= 4 * largest_norm(&reduce::lll(form).unwrap()), "{form}");
    group.order
}

#[test]
fn generators_give_the_order_and_every_basis_gives_one_key() {
    let mut rng = seeded(1);
    for rank in (1..=10).cycle().take(600) {
        let form = varied_form(rank, &mut rng);
        let (order, group) = (checked_order(&form, &mut rng), automorphisms(&form).unwrap());
        assert_eq!([&group.order, &order_generated(&group.generators)], [&order; 2], "{form}");
        assert!(group.generators.len() < order.significant_bits() as usize + 1, "{form}");
    }
}

#[test]
fn known_lattices_have_their_published_groups() {
    let mut rng = seeded(2);
    let (a2, e8, golay) = (dynkin(2, None), dynkin(8, Some(2)), residue_code(23));
    for (form, order) in [
        (dynkin(4, Some(1)), 1152.into()),
        (dynkin(6, Some(2)), 103_680.into()),
        (dynkin(7, Some(2)), 2_903_040.into()),
        (dynkin(60, None), 2 * factorial(61)),
        (adjugate(&dynkin(19, None)), 2 * factorial(20)),
        (adjugate(&dynkin(27, Some(1))), factorial(27) << 27),
        (tensor(&a2, &e8), Integer::from(6) * 696_729_600),
        (sum(&[e8.clone(), scaled(&e8, 3), e8]), 2 * power(696_729_600, 3)),
        (of_code(golay.clone(), 2, 2), Integer::from(244_823_040) << 24),
        (leech(&golay), 8_315_553_613_086_720_000_u64.into()),
    ] {
        assert_eq!(checked_order(&form, &mut rng), order, "{form}");
    }
}

#[test]
fn huge_and_lopsided_forms_have_one_key() {
    let mut rng = seeded(3);
    for factor in [power(2, 16), power(2, 49), power(2, 64), power(3, 200), power(10, 400)] {
        for rank in 2..=6 {
            let [small, large] = [rank / 2, rank].map(|rank| definite_form(rank, &mut rng));
            // One is a symmetric form seen from afar, and the other has two very different scales.
            let tilted = symmetric(rank, |i, j| {
                factor.clone() * &dynkin(rank, None)[(i, j)] + &large[(i, j)]
            });
            let glued = symmetric(rank, |i, j| match small.get(i, j) {
                Some(entry) => entry.clone(),
                None if j < small.rank() => large[(i, j)].clone(),
                None => factor.clone() * &large[(i, j)],
            });
            for form in [tilted, glued] {
                let generators = automorphisms(&form).unwrap().generators;
                assert_eq!(checked_order(&form, &mut rng), order_generated(&generators));
            }
        }
    }
}

#[test]
fn the_classes_of_a_genus_have_different_keys() {
    for symbol in ["I_18", "II_(12, 0) 3^6", "II_(16, 0) 2^8", "II_(4, 0) 389^1", "I_(0, 5) 307^1"]
    {
        let (genus, mut rng) = (genus(symbol), seeded(4));
        let (mut keys, mut mass) = (HashSet::new(), Rational::new());
        for class in genus.classes().unwrap() {
            let form = scrambled(&class.unwrap().form, &mut rng);
            mass += Rational::from((1, checked_order(&form, &mut rng)));
            assert!(keys.insert(canonical_gram(&form).unwrap().form));
        }
        assert_eq!(mass, genus.mass().unwrap());
        let draw = genus.sample_form(&mut rng).unwrap();
        assert!(keys.contains(&canonical_gram(&draw).unwrap().form));
    }
}

#[test]
fn root_systems_are_named() {
    let (a1, mut rng) = (dynkin(1, None), seeded(5));
    let mixed = sum(&[dynkin(8, Some(2)), a1.clone(), dynkin(4, Some(1)), a1, diagonal(&[3])]);
    for (form, name) in [
        (mixed, "A1^2 D4 E8"),
        (sum(&[diagonal(&[1, 1, 1]), dynkin(3, None), dynkin(7, Some(2))]), "A3 B3 E7"),
        (sum(&[dynkin(6, Some(2)), dynkin(9, Some(1)), diagonal(&[1])]), "B1 D9 E6"),
        (diagonal(&[-2, -2, -4]), "A1^2"),
        (scaled(&dynkin(2, None), 2), ""),
        (of_code(residue_code(23), 2, 2), "A1^24"),
    ] {
        assert_eq!(root_system(&scrambled(&form, &mut rng)).unwrap().to_string(), name);
    }
    assert_eq!(root_system(&diagonal(&[1; 5])).unwrap().weyl_order(), 3840);
}

/// The norms at which a list of vectors gains a dimension.
fn norms_of_independent(form: &GramMatrix, vectors: &[ShortVector]) -> Vec<Integer> {
    let mut chosen: Vec<&ShortVector> = Vec::new();
    for vector in vectors {
        chosen.push(vector);
        let product = |i: usize, j: usize| {
            chosen[i].coordinates.iter().zip(&chosen[j].coordinates).map(|(a, b)| a * b).sum()
        };
        if chosen.len() > form.rank() || symmetric(chosen.len(), product).determinant() == 0 {
            chosen.pop();
        }
    }
    chosen.iter().map(|vector| vector.norm.clone()).collect()
}

/// Whether the vectors that are no sum of two orthogonal ones are connected by their products.
fn is_indecomposable(form: &GramMatrix) -> bool {
    let (rows, vectors) = (words(form), short_vectors(form, largest_norm(form)).unwrap());
    let word =
        |x: &ShortVector| x.coordinates.iter().map(|x| x.to_i64().unwrap()).collect::<Vec<_>>();
    let all: Vec<_> = vectors.iter().map(word).collect();
    let splits = |x, y| x != y && product(&rows, x, y).abs() == product(&rows, y, y).abs();
    let mut apart: Vec<&[i64]> =
        all.iter().map(|x| &x[..]).filter(|&x| !all.iter().any(|y| splits(x, y))).collect();
    let mut reached = vec![apart.remove(0)];
    while let Some(x) = reached.pop() {
        reached.extend(apart.extract_if(.., |y| product(&rows, x, y) != 0));
    }
    apart.is_empty()
}

#[test]
fn minima_roots_and_summands_agree_with_the_short_vectors() {
    let mut rng = seeded(6);
    for rank in (1..=6).cycle().take(300) {
        let reduced = reduce::lll(&varied_form(rank, &mut rng)).unwrap();
        let form = scrambled(&reduced, &mut rng);
        let vectors = short_vectors(&reduced, largest_norm(&reduced)).unwrap();
        assert_eq!(successive_minima(&form).unwrap(), norms_of_independent(&reduced, &vectors));
        let (roots, short) = (root_system(&form).unwrap(), short_vectors(&form, 2).unwrap());
        assert_eq!(roots.root_count(), 2 * short.len());
        assert_eq!(roots.rank(), norms_of_independent(&form, &short).len());
        let Decomposition { summands, transform, .. } = decomposition(&form).unwrap();
        assert_eq!(multiplied_out(&form, &transform), sum(&summands));
        assert_eq!(determinant(&transform).abs(), 1);
        assert!(
            summands.is_sorted_by_key(GramMatrix::rank) && summands.iter().all(is_indecomposable)
        );
    }
}

#[test]
fn many_equal_summands_need_few_generators() {
    let group = automorphisms(&diagonal(&[1; 200])).unwrap();
    assert_eq!((group.order, group.generators.len()), (factorial(200) << 200, 3));
}

#[test]
fn forms_that_are_not_definite_are_refused() {
    for [a, b, c] in [[0, 1, 0], [1, 2, 1], [-1, 0, 1], [0, 0, 0], [1, 1, 1], [0, 0, 1]] {
        let form = GramMatrix::from_rows([[a, b], [b, c]]).unwrap();
        for error in [
            automorphisms(&form).err(),
            canonical_gram(&form).err(),
            decomposition(&form).err(),
            root_system(&form).err(),
            successive_minima(&form).err(),
        ] {
            assert_eq!(error == Some(GenError::Singular), form.determinant() == 0);
            assert!(matches!(error, Some(GenError::Singular | GenError::Indefinite { .. })));
        }
    }
    let hopeless = genus("II_96").sample_form(&mut seeded(7)).unwrap();
    assert!(matches!(canonical_gram(&hopeless), Err(GenError::Limit { .. })));
}
