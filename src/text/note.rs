//! What the user is told of a reading that they may not have meant.

/// A text gets one note. Where several apply, it is the first of them here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note {
    Hessian,
    OddCrossTerm,
    UnreducedBasis,
    Basis,
    Triangle,
    FlatList,
    OwnBasis,
    OlderLabel,
    NoRescaling,
}

impl Note {
    pub(super) fn first(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        one.into_iter().chain(other).min()
    }

    pub(super) fn sentence(self) -> &'static str {
        match self {
            Self::Hessian => "a quadratic form Q is read as its Hessian, the Gram matrix of 2Q",
            Self::OddCrossTerm => {
                "a cross term is odd, so the polynomial Q is read as its Hessian, the Gram matrix \
                 of 2Q"
            }
            Self::UnreducedBasis => {
                "the rows are read as a basis, not as a Gram matrix, and are kept as they are, \
                 where the constructor's own system would reduce them"
            }
            Self::Basis => "the rows are read as a basis, not as a Gram matrix",
            Self::Triangle => "the rows are read as one triangle of a symmetric matrix",
            Self::FlatList => {
                "the list is read as all the entries of a square matrix, not as coefficients or a \
                 diagonal form: --layout says which"
            }
            Self::OwnBasis => {
                "the root lattice is given in Bourbaki's basis, which need not be Magma's"
            }
            Self::OlderLabel => {
                "this is read as a genus label, rank.positive.determinant.ranks.signs; it may be \
                 that, or the LMFDB's older label of a lattice, which is not read"
            }
            Self::NoRescaling => {
                "a bare number in a symbol is read as a Jordan constituent of rank 1, not a \
                 rescaling: write a named sum such as U(2) + E8(-2) for that"
            }
        }
    }
}
