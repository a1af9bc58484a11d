//! Zeros, values and isometries over Q.

use qfgen::rand::RngExt;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::Sign;
use qfgen::witness::{self, RationalInvariant, RationalIsometry, Solution};
use qfgen::{Genus, GramMatrix, Matrix, RandomGenus, find_t};

use super::effort;
use crate::common::{
    diagonal, layered_form, orthogonal_sum, power, prime, scaled, seeded, small_form, symmetric,
};

#[test]
fn hilbert_symbols_say_which_conics_have_points() {
    for (p, modulus) in [(2, 32_i64), (3, 27), (5, 125)] {
        let squares = Vec::from_iter((0..modulus).map(|z| z * z % modulus));
        let numbers = [-10, -6, -5, -3, -2, -1, 1, 2, 3, 5, 6, 7, 10, 15];
        for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
            let lines = (0..modulus).flat_map(|x| [[x, 1], [1, x]]);
            let mut values = lines.map(|[x, y]| (a * x * x + b * y * y).rem_euclid(modulus));
            let has_point = values.any(|value| squares.contains(&value));
            let symbol = witness::hilbert_symbol(a, (b, 49), &prime(p)).unwrap();
            assert_eq!(symbol == Sign::Plus, has_point, "({a}, {b}) at {p}");
        }
    }
    assert!(witness::hilbert_symbol(0, 1, &prime(2)).is_err());
}

/// The index comes from the symbols, and the sublattice from a search, which share no code.
#[test]
fn maximal_isotropic_sublattices_have_the_witt_index() {
    let (rng, mut short) = (&mut seeded(1), 0);
    for rank in (1..=10).cycle().take(300 * effort()) {
        let form = if rng.random() { layered_form(rank, rng) } else { small_form(rank, rng) };
        let basis = witness::maximal_isotropic_sublattice(&form, &[]).unwrap();
        assert_eq!(basis.size(), witness::witt_index(&form, &[]).unwrap(), "{form}");
        let (positive, negative) = form.signature().unwrap().into();
        short += usize::from(basis.size() < positive.min(negative));
        if basis.size() > 0 {
            assert!(form.transformed(&basis).unwrap().to_rows().concat().iter().all(|x| *x == 0));
            assert_eq!(basis.elementary_divisors().unwrap(), vec![1; basis.size()]);
        }
    }
    assert!(short > 30);
}

#[test]
fn zeros_are_found_just_where_the_genus_has_them() {
    let rng = &mut seeded(2);
    for _ in 0..300 * effort() {
        let genus = RandomGenus::new().ranks(2..=6).determinant_bits(1..=70).draw(rng).unwrap();
        let form = genus.representative().unwrap().rebase(rng.random_range(1..30), rng).unwrap().0;
        let primes =
            Vec::from_iter(genus.local_symbols().iter().map(|local| local.prime().clone()));
        let solution = witness::solve(&form, 0, &primes).unwrap_or_else(|e| panic!("{form}: {e}"));
        let is_isotropic = find_t::represents(&genus, &Integer::new()).unwrap();
        assert_eq!(
            solution.vector().map(|x| form.evaluate(x).unwrap()),
            is_isotropic.then(Integer::new)
        );
    }
}

#[test]
fn a_zero_needs_no_factors_from_rank_four() {
    let rng = &mut seeded(3);
    for rank in [4, 5, 9] {
        let mut entry = |i, j| Integer::from(rng.random::<i128>()) * u8::from((i, j) != (1, 0));
        let form = std::iter::repeat_with(|| symmetric(rank, &mut entry))
            .find(|form| form[(0, 0)].cmp0() != form[(1, 1)].cmp0());
        let form = form.unwrap();
        let solution = witness::solve(&form, 0, &[]).unwrap();
        assert_eq!(form.evaluate(solution.vector().unwrap()).unwrap(), 0);
    }
    let hard = (power(2, 127) - 1_u32) * (power(2, 107) - 1_u32);
    let lopsided = diagonal(&[1.into(), 1.into(), 1.into(), 1.into(), -hard]);
    assert!(witness::solve(&lopsided, 0, &[]).unwrap().vector().is_some());
}

#[test]
fn a_value_is_taken_just_if_one_more_variable_makes_a_zero() {
    let rng = &mut seeded(4);
    for rank in (1..=5).cycle().take(400 * effort()) {
        let form = small_form(rank, rng);
        let (top, bottom) =
            (rng.random_range(1..99) * [1, -1][rng.random_range(0..2)], rng.random_range(1..9));
        let genus = Genus::of(&orthogonal_sum(&form, &diagonal(&[-top * bottom]))).unwrap();
        let value = match witness::solve_rationally(&form, (top, bottom), &[]).unwrap() {
            Solution::Impossible(_) => None,
            Solution::Found(x) => {
                let places = (0..rank).flat_map(|i| (0..rank).map(move |j| (i, j)));
                Some(places.map(|(i, j)| x[i].clone() * &x[j] * &form[(i, j)]).sum::<Rational>())
            }
        };
        let is_taken = find_t::represents(&genus, &Integer::new()).unwrap();
        assert_eq!(value, is_taken.then(|| (top, bottom).into()), "{form}");
    }
}

/// Multiplies out what is found.
fn difference(from: &GramMatrix, to: &GramMatrix) -> Option<RationalInvariant> {
    let answer =
        witness::rational_isometry(from, to, &[]).unwrap_or_else(|e| panic!("{from} {to}: {e}"));
    let difference = match answer {
        RationalIsometry::Impossible(invariant) => Some(invariant),
        RationalIsometry::Found(map) => {
            let square = map.denominator().clone().square();
            assert_eq!(from.transformed(map.numerators()).unwrap(), scaled(to, square));
            None
        }
    };
    assert_eq!(witness::rational_difference(from, to, &[]).unwrap(), difference);
    difference
}

#[test]
fn sublattices_of_one_lattice_are_equivalent() {
    let rng = &mut seeded(5);
    for rank in (1..=9).cycle().take(90 * effort()) {
        let form = layered_form(rank, rng);
        let [from, to] =
            [(); 2].map(|()| form.transformed(&Matrix::from(&small_form(rank, rng))).unwrap());
        assert_eq!(difference(&from, &to), None);
    }
}

#[test]
fn each_invariant_is_named() {
    let ones = diagonal(&[1, 1]);
    assert_eq!(difference(&ones, &diagonal(&[5, 5])), None);
    assert_eq!(difference(&ones, &diagonal(&[7, 7])), Some(RationalInvariant::Hasse(prime(7))));
    assert_eq!(difference(&ones, &diagonal(&[1, 2])), Some(RationalInvariant::Determinant));
    assert_eq!(difference(&ones, &diagonal(&[-1, -1])), Some(RationalInvariant::Signature));
    assert_eq!(difference(&ones, &diagonal(&[1])), Some(RationalInvariant::Rank));
    // Bruck and Ryser: there is no projective plane of order 6, and order 5 passes the test.
    for (order, exists) in [(5, true), (6, false)] {
        let points = order * order + order + 1;
        let incidences = symmetric(points, |i, j| (1 + if i == j { order } else { 0 }).into());
        assert_eq!(difference(&diagonal(&vec![1; points]), &incidences).is_none(), exists);
    }
}
