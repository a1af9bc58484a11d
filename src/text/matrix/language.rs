//! The languages that a text can be in. Each token narrows the set, and none may empty it.

use crate::text::fault::Fault;

/// A set of the constants below.
pub(super) type Languages = u16;

pub(super) const PYTHON: Languages = 1;
pub(super) const SAGE: Languages = 1 << 1;
pub(super) const GP: Languages = 1 << 2;
pub(super) const MAGMA: Languages = 1 << 3;
pub(super) const JULIA: Languages = 1 << 4;
pub(super) const GAP: Languages = 1 << 5;
pub(super) const MAPLE: Languages = 1 << 6;
pub(super) const MATHEMATICA: Languages = 1 << 7;
pub(super) const MATLAB: Languages = 1 << 8;
pub(super) const RUST: Languages = 1 << 9;
/// Mathematics as people type it, LaTeX and tables. A text that can still be this shows no system,
/// and its operators mean what they do on paper.
pub(super) const WRITTEN: Languages = 1 << 10;

pub(super) const PYTHON_OR_SAGE: Languages = PYTHON | SAGE;
pub(super) const ANY: Languages = (WRITTEN << 1) - 1;

const NAMES: [&str; 11] = [
    "Python",
    "Sage",
    "GP",
    "Magma",
    "Julia",
    "GAP",
    "Maple",
    "Mathematica",
    "MATLAB",
    "Rust",
    "written mathematics",
];

/// The fault of a token that is in none of the languages left.
pub(super) fn foreign(token: &str, left: Languages) -> Fault {
    let names = (0..).zip(NAMES).filter(|(bit, _)| left >> bit & 1 == 1).map(|(_, name)| name);
    let names = names.collect::<Vec<_>>().join(" or ");
    Fault::naming(token, &format!("is not understood in a text that is so far {names}"))
}
