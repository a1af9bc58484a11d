//! What the words above a matrix say that it is.

use crate::text::fault::{Fault, Read};
use crate::text::typography::{is_among, is_space};
use crate::text::words::Words;

/// The part that a matrix plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// Nothing is said, so it is the Gram matrix.
    #[default]
    Untitled,
    Gram,
    Basis,
    /// The Gram matrix of the space in which a basis lies.
    InnerProduct,
    /// The upper triangle of a polynomial's coefficients.
    Coefficients,
    /// A matrix, but not a flat list, which could be its diagonal alone.
    Diagonal,
    /// The words suggest a basis, and do not settle it.
    Doubtful,
}

pub(super) const NO_BASIS: &str = "this speaks of a basis or an inner product, but none follows";

const BASES: &str = "basis bases generator generators generating spanned";
/// The words that leave no doubt beside one of those.
const BASIS_WORDS: &str = "matrix echelon echelonized user lattice the its of with for is by rows \
                           row as reduced lll bkz vectors sage gap julia";

impl Role {
    pub(super) fn of(line: &str) -> Self {
        let words = Words::of(line);
        let gram = words.find("gram gramian hessian intersection cartan");
        let inner_product = words.find_pair("inner scalar bilinear", "product products form");
        let is_standard = |index: usize| index > 0 && words.is(index - 1, "standard");
        // A form "in the basis e, f" is a Gram matrix.
        let is_setting = |i| words.find("in on wrt respect relative").is_some_and(|at| at < i);
        let basis = words.find(BASES).or(words.find_pair("lattice module", "generated"));
        let basis = basis.filter(|&index| !is_standard(index) && !is_setting(index));
        let is_plain = |word: &String| {
            word.chars().count() == 1 || is_among(word, BASES) || is_among(word, BASIS_WORDS)
        };
        match (basis, gram, inner_product.filter(|&index| !is_standard(index))) {
            (Some(basis), Some(gram), _) if gram <= basis + 1 => Self::Gram,
            (Some(basis), None, Some(product)) if product < basis => Self::Gram,
            (Some(_), ..) if words.lower.iter().all(is_plain) => Self::Basis,
            (Some(_), ..) => Self::Doubtful,
            (None, Some(_), _) if words.find("ambient").is_some() => Self::InnerProduct,
            (None, Some(_), _) => Self::Gram,
            (None, None, Some(_)) => Self::InnerProduct,
            _ if words.find("diag diagonal circulant toeplitz").is_some() => Self::Diagonal,
            _ => Self::Untitled,
        }
    }
}

/// After a matrix or code, the only words are those that head another part of the same lattice.
pub(super) fn check_is_heading(line: &str) -> Read<()> {
    let words = Words::of(line);
    let is_known = |index| {
        words.is(index, BASIS_WORDS)
            || words.is(index, BASES)
            || words.is(index, "gram inner product and")
    };
    let is_plain = line.chars().all(|c| c.is_alphabetic() || is_space(c) || c == ':');
    match (0..words.slices.len()).find(|&index| !is_known(index)) {
        None if is_plain && Role::of(line) != Role::Untitled => Ok(()),
        other => Err(Fault::naming(
            other.map_or(line.trim_matches(is_space), |index| words.slices[index]),
            "is not understood after a matrix or code: if it is a remark, put # before it",
        )),
    }
}
