//! Entries as the numbers of other crates.

use qfgen::{GenError, GramMatrix, Matrix};

use crate::common::form;

#[test]
fn entries_convert_exactly_or_not_at_all() {
    let wide = form("<1, -9223372036854775809>");
    assert_eq!(wide.to_flat::<i128>().unwrap(), [1, 0, 0, i128::from(i64::MIN) - 1]);
    assert!(matches!(
        wide.to_flat::<i64>(),
        Err(GenError::EntryTooLarge { row: 2, column: 2, .. })
    ));
    assert_eq!(form("<9007199254740991>").to_flat::<f64>().unwrap(), [9_007_199_254_740_991.0]);
    assert!(form("<9007199254740992>").to_flat::<f64>().is_err());
    for entry in [0.5, 1e16, f64::NAN, f64::INFINITY] {
        assert!(matches!(GramMatrix::from_flat(&[entry]), Err(GenError::InvalidArgument { .. })));
    }
    for entries in [&[][..], &[1_i64, 2], &[1, 2, 3, 4], &[1, 0, 0, 1, 0]] {
        assert!(GramMatrix::from_flat(entries).is_err());
    }
    assert!(
        Matrix::from_flat(2, &[1_i64, 2, 3]).is_err() && Matrix::from_flat(0, &[1_i64]).is_err()
    );
}

#[cfg(feature = "num-bigint")]
#[test]
fn big_integers_keep_their_digits() {
    let given = form("U + A2").rebase(100, &mut qfgen::seeded(1)).unwrap().0;
    let entries = given.to_flat::<num_bigint::BigInt>().unwrap();
    let written = given.to_rows().concat().into_iter().map(|entry| entry.to_string());
    assert!(entries.iter().map(ToString::to_string).eq(written));
    assert_eq!(GramMatrix::from_flat(&entries), Ok(given));
}
