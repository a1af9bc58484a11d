//! Indefinite classes of rank 2 when −det is a square s².
//!
//! Such a form vanishes on two lines. A basis that starts on one of them makes it `[0 s; s c]`,
//! where the line fixes c mod 2s. So a class is a pair of residues, which may be equal.

use super::{BinaryForm, Characters};
use crate::arith::word;

/// The form of each class that has the lesser c in the order 0, 1, −1, 2, …, s.
pub(super) fn classes(s: i64, genus: Characters) -> impl Iterator<Item = BinaryForm> {
    let place =
        move |c: i64| (c.rem_euclid(2 * s).min((-c).rem_euclid(2 * s)), c.rem_euclid(2 * s));
    (1..=2 * s)
        .map(move |index| BinaryForm {
            a: 0,
            b: s,
            c: if index % 2 == 0 { index } else { -index } / 2,
        })
        .filter(move |&form| {
            genus.admit(form)
                && at_other_line(form).is_some_and(|other| place(form.c) <= place(other))
        })
}

/// The residue that belongs to the second line. Only a form that is not primitive can lack one.
fn at_other_line(BinaryForm { b: s, c, .. }: BinaryForm) -> Option<i64> {
    // The form is y·(2sx + cy), and `common` is the content of its second factor.
    let common = 2 - c.rem_euclid(2);
    let modulus = 2 * s / common;
    Some(
        common
            * word::inverse_mod(word::residue(c / common, modulus as u64), modulus as u64)? as i64,
    )
}
