//! `contains` in ranks where it encloses the determinant, on forms that pass every local test.

use qfgen::rand::{RngExt, SeedableRng};
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::{Genus, GramMatrix, Matrix, Prime, padic_local};

/// A named form in a dense basis: one with a random border of this width, or a random triangle.
fn dense(name: &str, border: usize) -> GramMatrix {
    let (form, mut rng) = (GramMatrix::parse(name).unwrap(), ChaCha8Rng::seed_from_u64(1));
    let mut entry = |i: usize, j: usize| match i < j && i < border {
        true => rng.random_range(-3..=3),
        false => i32::from(i == j),
    };
    let rank = form.rank();
    let rows: Vec<Vec<_>> = (0..rank).map(|i| (0..rank).map(|j| entry(i, j)).collect()).collect();
    form.transformed(&Matrix::from_rows(rows).unwrap()).unwrap()
}

#[test]
fn a_form_that_differs_only_in_signature_or_determinant_is_no_member() {
    for (symbol, member, strangers) in [
        ("II_(96, 0)", "12E8", ["11E8 + E8(-1)", "11E8 + 4U", "11E8 + E8(3)", "11E8 + A8"]),
        ("II_(92, 4)", "11E8 + 4U", ["12E8", "10E8 + 8U", "11E8 + 3U + U(3)", "10E8 + A8 + 4U"]),
    ] {
        let genus = Genus::parse(symbol).unwrap();
        for border in [8, 96] {
            assert!(genus.contains(&dense(member, border)), "{member}");
            for name in strangers {
                let form = dense(name, border);
                let at_two = padic_local::local_symbol(&form, &Prime::two()).unwrap();
                assert_eq!(genus.local_symbols(), [at_two]);
                assert!(!genus.contains(&form), "{name}");
            }
        }
    }
}
