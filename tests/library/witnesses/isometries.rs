//! The matrices between indefinite forms.

use qfgen::witness::isometry;
use qfgen::{GenError, GramMatrix, RandomGenus, classes};

use super::effort;
use crate::common::{diagonal, form, genus, orthogonal_sum, prime, scaled, seeded};

/// Multiplies out what is found.
fn are_isometric(from: &GramMatrix, to: &GramMatrix) -> bool {
    let transform = isometry(from, to, &[]).unwrap_or_else(|error| panic!("{from} {to}: {error}"));
    transform.inspect(|transform| assert_eq!(from.transformed(transform).unwrap(), *to)).is_some()
}

#[test]
fn independent_draws_are_carried_to_each_other() {
    let (rng, any) = (&mut seeded(1), RandomGenus::new().indefinite());
    let deep = any.clone().primes([2, 3, 5].map(prime));
    let families = [
        any.clone().ranks(3..=4).determinant_bits(1..=14),
        any.clone().ranks(5..=12).determinant_bits(1..=60),
        deep.clone().ranks(3..=4).determinant_bits(6..=18),
        deep.ranks(5..=7).determinant_bits(10..=50),
    ];
    let mut apart = 0;
    for family in families.iter().cycle().take(200 * effort()) {
        let genus = family.draw(rng).unwrap();
        let [from, to] = [(); 2].map(|()| genus.sample_form(rng).unwrap());
        let exists = classes::decide_isometry(&from, &to).unwrap().exists();
        assert_eq!(are_isometric(&from, &to), exists);
        apart += usize::from(!exists);
    }
    assert!(apart > 0);
}

#[test]
fn known_pairs_are_carried_to_each_other() {
    let pairs = [
        ["x^2 + y^2 - 3z^2", "[-2 -2 -3; -2 -1 -2; -3 -2 -2]"],
        ["U + E8(-1) + <-1>", "<1> + <-1>^10"],
        ["U(3) + E7(-3) + D4(-3)", "U(3) + D10(-3) + A1(-3)"],
        ["[2 -2 3; -2 0 3; 3 3 0]", "[0 3 0; 3 -2 -1; 0 -1 6]"],
        ["U + D8(-1) + E8(-1)", "U + D16(-1)"],
    ];
    for [from, to] in pairs {
        assert!(are_isometric(&form(from), &form(to)) && are_isometric(&form(to), &form(from)));
    }
    let first = form("[-1 0 0; 0 64 0; 0 0 2]");
    assert!(!are_isometric(&first, &form("[-2 0 0; 0 4 2; 0 2 17]")));
}

#[test]
fn a_plane_makes_the_even_unimodular_lattices_of_one_rank_alike() {
    for (symbol, count) in [("II_(16, 0)", 2), ("II_(24, 0)", 24)] {
        let classes = genus(symbol).representatives().unwrap().map(Result::unwrap);
        let forms =
            Vec::from_iter(classes.map(|class| orthogonal_sum(&form("U"), &scaled(&class, -1))));
        assert_eq!(forms.len(), count);
        assert!(forms.iter().all(|from| are_isometric(from, &forms[count - 1])));
    }
}

#[test]
fn a_rank_past_the_limit_is_an_error_and_no_denial() {
    let mut entries = vec![1; qfgen::limits::WITNESS_RANK + 1];
    entries[0] = -1;
    let from = diagonal(&entries);
    entries.reverse();
    assert!(matches!(isometry(&from, &diagonal(&entries), &[]), Err(GenError::Limit { .. })));
}
