//! Indefinite classes of rank 2 when n = −det is not a square.
//!
//! A form is reduced if |√n − |a|| < b < √n. The reduced forms of a proper class make one cycle,
//! and exchanging a with c gives the cycle of its mirror image.

use super::roots::square_roots;
use super::{BinaryForm, Characters};

/// The least reduced form of each class. By Markov's bound it has 5a² ≤ 4n.
pub(super) fn classes(n: i64, genus: Characters) -> impl Iterator<Item = BinaryForm> {
    let root = n.isqrt();
    let reduced = move |(size, residue): (i64, i64)| {
        let b = root - (root - residue) % size;
        [size, -size].map(|a| BinaryForm::completing(a, b, -n))
    };
    square_roots(n, (4 * n / 5).isqrt())
        .flat_map(reduced)
        .filter(move |&form| genus.admit(form) && is_least(form, root))
}

/// Whether no form in the cycle or its mirror image comes earlier. Most forms meet an earlier one
/// within a few steps, so this costs about log n steps on average, and no memory.
fn is_least(start: BinaryForm, root: i64) -> bool {
    let place = |a: i64, b: i64| (a.abs(), a < 0, b);
    let (own, mut form) = (place(start.a, start.b), start);
    while place(form.a, form.b).min(place(form.c, form.b)) >= own {
        form = next_in_cycle(form, root);
        if form == start {
            return true;
        }
    }
    false
}

fn next_in_cycle(BinaryForm { a, b, c }: BinaryForm, root: i64) -> BinaryForm {
    // All of these are below 2√n, and short divisions are the faster.
    let quotient = i64::from((root + b) as u32 / c.unsigned_abs() as u32);
    let next_b = quotient * c.abs() - b;
    BinaryForm { a: c, b: next_b, c: a + quotient * c.signum() * (next_b - b) }
}
