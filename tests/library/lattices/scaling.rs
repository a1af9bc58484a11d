//! Lattices that are nearly a large multiple of another, so that words see little of them.

use super::*;

/// A multiple of Aₙ, with 1 added to the norm of the root at one end.
fn dented(rank: usize, scale: &Integer) -> GramMatrix {
    let cartan = |i: usize, j: usize| [2, -1, 0][(i - j).min(2)];
    symmetric(rank, |i, j| Integer::from(scale * cartan(i, j)) + u8::from(i == 0))
}

/// What is left of the group of Aₙ is ±1 times the permutations that fix the first coordinate.
#[test]
fn scaling_does_not_hide_a_group() {
    for scale in
        [16, 256, 8192, 65_536, 3 << 20].map(Integer::from).into_iter().chain([power(2, 70)])
    {
        let form = scrambled(&dented(28, &scale), &mut seeded(1));
        let group = automorphisms(&form).unwrap();
        assert_eq!(group.order, 2 * factorial(28), "{scale}");
        assert!(group.generators.iter().all(|map| form.transformed(map).unwrap() == form));
    }
}

#[test]
fn scaling_does_not_hide_an_isometry() {
    let form = dented(28, &65_536.into());
    let other = scrambled(&form, &mut seeded(2));
    assert_eq!(multiplied_out(&form, &isometry(&form, &other).unwrap().unwrap()), other);
    let twice = automorphism_order(&orthogonal_sum(&form, &other));
    assert_eq!(twice, Ok(2 * (2_u8 * factorial(28)).square()));
}

/// The basis vectors are minimal, and are linked in a cycle that only its symmetries and −1 keep.
#[test]
fn products_that_vanish_in_words_still_count() {
    let entry = |i: usize, j: usize| match i - j {
        0 => (1 << 20) + 1,
        1 | 39 => 1 << 16,
        _ => 0,
    };
    assert_eq!(automorphism_order(&symmetric(40, |i, j| entry(i, j).into())).unwrap(), 2 * 80);
}

#[test]
fn a_dent_gives_one_group_at_any_large_scale() {
    let mut rng = seeded(3);
    for rank in (2..7).cycle().take(100) {
        let (form, dent) = (varied_form(rank, &mut rng), definite_form(rank, &mut rng));
        let order = |scale: i64| {
            let scale = form[(0, 0)].clone().signum() * scale;
            let dent = |i, j| &dent[(i, 0)] * dent[(j, 0)].clone();
            let form = symmetric(rank, |i, j| scale.clone() * &form[(i, j)] + dent(i, j));
            let other = scrambled(&form, &mut seeded(4));
            assert!(isometry(&form, &other).unwrap().is_some());
            automorphism_order(&other).unwrap()
        };
        assert_eq!(order(1 << 32), order(1_000_000_007));
    }
}

/// Norms are read off doubles up to some size, then pruned by them, and at last left to fractions.
#[test]
fn norms_that_differ_by_one_are_told_apart_at_every_size() {
    for bits in 30..70 {
        let size: Integer = power(2, bits) + 1;
        let shifts = [[0, 0, 0], [1, 1, 0], [-2, 1, 3]];
        let form = symmetric(3, |i, j| size.clone() * [2, -1, 0][i - j] + shifts[i][j]);
        let rows = form.to_rows();
        let norm = |x: Vec<i64>| -> Integer {
            cube(2, 0..3)
                .map(|at| [0, 1].map(|k| at[k] as usize))
                .map(|[i, j]| rows[i][j].clone() * (x[i] * x[j]))
                .sum()
        };
        let mut norms: Vec<_> = cube(3, -2..3).filter(|x| *x > vec![0; 3]).map(norm).collect();
        norms.sort_unstable();
        for bound in (-1..9).map(|excess| size.clone() * 2_u8 + excess) {
            let found = short_vectors(&form, &bound).unwrap().into_iter().map(|vector| vector.norm);
            assert!(found.eq(norms.iter().filter(|&norm| *norm <= bound).cloned()), "{bits}");
        }
    }
}
