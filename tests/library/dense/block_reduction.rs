//! BKZ and integer bases, checked in rational arithmetic.

use qfgen::reduce::{bkz, bkz_with_transform, integer_basis, lll};

use super::*;

/// Each block's minimum is at least so many ten-thousandths of its first norm.
fn assert_block_reduced(form: &GramMatrix, block_size: usize, share: u32) {
    // Bareiss's elimination leaves a multiple of each projection in turn.
    let (n, mut rows, mut pivot) = (form.rank(), form.to_rows(), Integer::from(1));
    for start in 0..n {
        let block = symmetric(block_size.min(n - start), |i, j| rows[start + i][start + j].clone());
        assert!(lattice::minimum(&block).unwrap() * 10_000 >= block[(0, 0)].clone() * share);
        let top = rows[start].clone();
        for row in &mut rows[start + 1..] {
            let factor = row[start].clone();
            row.iter_mut()
                .zip(&top)
                .for_each(|(x, y)| *x = (x.clone() * &top[start] - &factor * y) / &pivot);
        }
        pivot = top[start].clone();
    }
}

#[test]
fn blocks_are_reduced_and_the_transformation_is_exact() {
    let mut rng = seeded(1);
    let lopsided =
        orthogonal_sum(&drawn("II_16", 1), &scaled(&drawn("I_(12, 0) 1009^3", 1), power(10, 400)));
    let cases = [
        (form("<5>"), 2),
        (definite_form(7, &mut rng), 2),
        (drawn("I_(24, 0) 1000003^8", 1), 100),
        (drawn("II_(48, 0)", 1), 16),
        (blurred(&drawn("I_(30, 0) 1009^7", 1), &mut rng), 12),
        (lopsided, 10),
    ];
    for (form, block_size) in cases {
        let skew = scrambled(&form, &mut rng);
        let (reduced, transform) = bkz_with_transform(&skew, block_size).unwrap();
        assert_eq!(
            (&multiplied_out(&skew, &transform), determinant(&transform).abs()),
            (&reduced, 1.into())
        );
        assert_eq!(bkz(&-skew, block_size), Ok(-reduced.clone()));
        assert_eq!(lll(&reduced).as_ref(), Ok(&reduced));
        assert_block_reduced(
            &reduced,
            block_size,
            if block_size >= form.rank() { 9999 } else { 9900 },
        );
    }
}

/// In high rank, a basis that is left skew on the way costs the data all their precision.
#[test]
fn tours_keep_their_precision_in_high_rank() {
    let form = drawn("II_(120, 0)", 1);
    assert_block_reduced(&bkz(&form, 6).unwrap(), 6, 9900);
    // LLL does not come near this norm, and some tours of both kinds do.
    let found = lattice::vector_below(&form, 60).unwrap().unwrap();
    assert!(form[(0, 0)] > 100 && form.evaluate(&found.coordinates) == Ok(found.norm));
}

#[test]
fn what_has_no_block_reduction_is_refused() {
    assert!(matches!(bkz(&form("A2"), 1), Err(GenError::InvalidArgument { .. })));
    assert!(matches!(bkz(&form("A2 + U"), 2), Err(GenError::Indefinite { .. })));
    assert_eq!(bkz(&diagonal(&[1, 0]), 2), Err(GenError::Singular));
}

/// On a skew basis, the short vectors are those whose rounding errors are magnified most.
#[test]
fn an_integer_basis_keeps_its_precision_on_short_vectors() {
    let mut rng = seeded(2);
    for round in 0..60 {
        let (form, precision) = (definite_form(1 + round % 9, &mut rng), round as u32 % 40);
        let (skew, map) = form.rebase(1 + round as u64 / 2, &mut rng).unwrap();
        let basis =
            integer_basis(&scaled(&skew, if round % 2 == 0 { 1 } else { -1 }), precision).unwrap();
        let (products, unit) = (
            multiplied_out(&diagonal(&vec![1; form.rank()]), &basis.vectors),
            power(2, basis.exponent as u32),
        );
        let rounded = |i, j| products[(i, j)].clone().div_rem_round(unit.clone()).0;
        assert_eq!(symmetric(form.rank(), rounded), skew);
        for x in map.inverse().unwrap().to_columns() {
            let exact = skew.evaluate(&x).unwrap() * &unit;
            assert!((products.evaluate(&x).unwrap() - &exact).abs() << precision < exact);
        }
    }
    assert!(matches!(integer_basis(&form("U"), 8), Err(GenError::Indefinite { .. })));
}
