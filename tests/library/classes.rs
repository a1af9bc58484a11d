//! Short vectors, automorphisms and classes, against brute force and published numbers.

use qfgen::classes::*;
use qfgen::rug::{Integer, Rational};
use qfgen::{GenError, Genus, GramMatrix, reduce};

use crate::common::*;

/// Every vector up to a norm, from the box that the inverse matrix bounds.
fn brute_force(form: &GramMatrix, bound: i64) -> Vec<Vec<i64>> {
    let (rows, inverse) = (words(form), invert(form.to_rows()).1);
    let reach = (0..rows.len())
        .map(|i| (inverse[i][i].to_f64() * bound as f64).sqrt() as i64 + 1)
        .max()
        .unwrap();
    cube(rows.len(), -reach..reach + 1).filter(|x| product(&rows, x, x) <= bound).collect()
}

fn count_extensions(rows: &[Vec<i64>], vectors: &[Vec<i64>], images: &[&[i64]]) -> u64 {
    let Some(row) = rows.get(images.len()) else { return 1 };
    let fits = |x: &[i64]| {
        images.iter().chain([&x]).zip(row).all(|(y, &entry)| product(rows, x, y) == entry)
    };
    let fitting = vectors.iter().filter(|x| fits(x));
    fitting.map(|x| count_extensions(rows, vectors, &[images, &[x]].concat())).sum()
}

#[test]
fn short_vectors_and_group_orders_agree_with_brute_force() {
    let mut rng = seeded(1);
    for rank in (1..=5).cycle().take(400) {
        let reduced = reduce::lll(&definite_form(rank, &mut rng)).unwrap();
        let (rows, form) = (words(&reduced), scrambled(&reduced, &mut rng));
        let bound = (0..rank).map(|i| rows[i][i]).max().unwrap();
        let vectors = brute_force(&reduced, bound);
        let mut theta = vec![0; bound as usize + 1];
        vectors.iter().for_each(|x| theta[product(&rows, x, x) as usize] += 1);
        assert_eq!(theta_series(&form, bound as usize).unwrap(), theta);
        let least = (1..).find(|&norm| theta[norm] > 0).unwrap();
        assert_eq!(minimum(&scaled(&form, -3)).unwrap(), 3 * least);
        assert_eq!(kissing_number(&form).unwrap(), theta[least]);
        let short = short_vectors(&form, bound).unwrap();
        assert_eq!(2 * short.len() + 1, vectors.len());
        assert!(short.iter().all(|x| form.evaluate(&x.coordinates).unwrap() == x.norm));
        assert!(short.is_sorted_by(|a, b| a < b));
        assert_eq!(
            automorphism_order(&form).unwrap(),
            count_extensions(&rows, &vectors, &[]),
            "{form}"
        );
    }
}

#[test]
fn isometries_are_found_and_multiply_out() {
    let mut rng = seeded(2);
    for rank in (1..=12).cycle().take(240) {
        let form = scaled(&definite_form(rank, &mut rng), [1, -2, 5][rank % 3]);
        let other = scrambled(&form, &mut rng);
        assert_eq!(multiplied_out(&form, &isometry(&form, &other).unwrap().unwrap()), other);
    }
}

#[test]
fn lopsided_and_huge_forms_keep_their_symmetry() {
    let mut rng = seeded(3);
    let (a2, d4) = (form("2 1; 1 2"), genus("II_4(2^-2)").representative().unwrap());
    for factor in [power(2, 16), power(2, 40) + 1, power(3, 200)] {
        let tilted = symmetric(2, |i, j| factor.clone() * &a2[(i, j)] + u8::from(i == j));
        for (sum, order) in [
            (orthogonal_sum(&a2, &scaled(&d4, &factor)), 12 * 1152),
            (orthogonal_sum(&scaled(&d4, 3), &tilted), 1152 * 4),
            (orthogonal_sum(&tilted, &tilted), 32),
        ] {
            let other = scrambled(&sum, &mut rng);
            assert_eq!(automorphism_order(&other).unwrap(), order);
            assert!(isometry(&sum, &other).unwrap().is_some());
        }
    }
    assert_eq!(
        automorphism_order(&diagonal(&[1; 40])).unwrap(),
        Integer::from(Integer::factorial(40)) << 40
    );
}

#[test]
fn the_isospectral_lattices_of_rank_16_are_told_apart() {
    let classes: Vec<_> = genus("II_16").classes().unwrap().map(Result::unwrap).collect();
    let [a, b] = &classes[..] else { panic!("{} classes", classes.len()) };
    assert_eq!(theta_series(&a.form, 4), theta_series(&b.form, 4));
    assert_eq!(isometry(&a.form, &b.form), Ok(None));
}

#[test]
fn class_numbers_are_the_published_ones() {
    for (rank, count) in [(1, 1), (8, 1), (9, 2), (12, 3), (14, 4), (16, 6), (18, 13), (20, 28)] {
        assert_eq!(
            genus(&format!("I_{rank}")).classes().unwrap().map(Result::unwrap).count(),
            count
        );
    }
}

#[test]
fn binary_classes_are_gauss_s_reduced_forms() {
    for determinant in (1..150).chain([1009, 4199, 5460]) {
        let pairs = (1..90).flat_map(|a| (0..=a / 2).map(move |b| (a, b)));
        let reduced =
            pairs.filter(|(a, b)| (determinant + b * b) % a == 0 && determinant + b * b >= a * a);
        let classes =
            Genus::all((0, 2), determinant).unwrap().flat_map(|genus| genus.classes().unwrap());
        assert_eq!(classes.map(Result::unwrap).count(), reduced.count(), "{determinant}");
    }
}

/// The number of isometries, by trying short vectors as the images of each basis vector in turn.
fn count_isometries(from: &GramMatrix, to: &GramMatrix) -> u64 {
    /// `images` has the vectors that are still possible for each of the last basis vectors.
    fn extend(rows: &[Vec<i64>], wanted: &[Vec<i64>], images: &[Vec<&[i64]>]) -> u64 {
        let Some((first, later)) = images.split_first().filter(|(_, later)| !later.is_empty())
        else {
            return images[0].len() as u64;
        };
        let i = rows.len() - images.len();
        let count = |x: &&[i64]| {
            let mut later = later.to_vec();
            for (vectors, entry) in later.iter_mut().zip(&wanted[i][i + 1..]) {
                vectors.retain(|y| product(rows, x, y) == *entry);
            }
            extend(rows, wanted, &later)
        };
        first.iter().map(count).sum()
    }
    let (rows, wanted) = (words(from), words(to));
    let bound = (0..to.rank()).map(|i| wanted[i][i].abs()).max().unwrap();
    let both_signs = |vector: ShortVector| {
        [1, -1].map(|sign| vector.coordinates.iter().map(|x| sign * x.to_i64().unwrap()).collect())
    };
    let vectors: Vec<Vec<i64>> =
        short_vectors(from, bound).unwrap().into_iter().flat_map(both_signs).collect();
    let of_norm = |i: usize| {
        vectors.iter().map(Vec::as_slice).filter(|x| product(&rows, x, x) == wanted[i][i]).collect()
    };
    extend(&rows, &wanted, &(0..to.rank()).map(of_norm).collect::<Vec<_>>())
}

#[test]
fn classes_fill_the_mass_across_spinor_genera() {
    let several = [vec![1, 16, 256], vec![1, 9, 81], vec![1, 17, 289], vec![1, 4, 64, 256]];
    let several = several.map(|entries| Genus::of(&diagonal(&entries)).unwrap());
    let small = (3..=6)
        .flat_map(|rank| all_genera(rank, 40))
        .filter(|genus| genus.signature().is_definite());
    for genus in small.chain(several) {
        let classes: Vec<_> = genus.classes().unwrap().map(Result::unwrap).collect();
        assert!(classes.iter().all(|class| genus.contains(&class.form)));
        // The iterator stops at the mass by its own orders, so these are counted anew.
        let order = |form: &GramMatrix| match form.rank() {
            ..=4 => count_isometries(form, form).into(),
            _ => automorphism_order(form).unwrap(),
        };
        let weight = |class: &Class| Rational::from((1, order(&class.form)));
        assert_eq!(classes.iter().map(weight).sum::<Rational>(), genus.mass().unwrap());
        for (index, class) in classes.iter().enumerate() {
            let is_other = |earlier: &Class| match genus.rank() {
                ..=4 => count_isometries(&earlier.form, &class.form) == 0,
                _ => isometry(&earlier.form, &class.form).unwrap().is_none(),
            };
            assert!(classes[..index].iter().all(is_other), "{genus}");
        }
    }
}

#[test]
fn hopeless_and_indefinite_requests_are_refused() {
    assert!(matches!(genus("II_32").classes(), Err(GenError::Limit { .. })));
    assert!(genus("II_32").classes_with_limit(u64::MAX).unwrap().next().unwrap().is_ok());
    let limited: Vec<_> = genus("I_16").classes_with_limit(3).unwrap().collect();
    assert!(matches!(limited[..], [Ok(_), Ok(_), Ok(_), Err(GenError::Limit { .. })]));
    assert!(matches!(genus("II_(1, 9)").classes(), Err(GenError::Indefinite { .. })));
    assert!(matches!(minimum(&diagonal(&[1, -1])), Err(GenError::Indefinite { .. })));
    assert_eq!(automorphism_order(&diagonal(&[1, 0])), Err(GenError::Singular));
    assert!(matches!(
        short_vectors(&diagonal(&[1; 8]), power(10, 30)),
        Err(GenError::Limit { .. })
    ));
    assert!(matches!(theta_series(&diagonal(&[1]), usize::MAX), Err(GenError::Limit { .. })));
    assert_eq!(short_vectors(&diagonal(&[1]), -4), Ok(Vec::new()));
}
