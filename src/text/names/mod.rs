//! Orthogonal sums of lattices with names, such as `U + E8(-1) + <-2>`.

mod cursor;
mod grammar;

use rug::Integer;

use crate::gram::GramMatrix;
use crate::linalg::Triangle;

/// A lattice with a name. Root lattices are positive definite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Name {
    /// ⟨1⟩
    Z,
    /// The hyperbolic plane.
    U,
    /// From rank 1.
    A(usize),
    /// From rank 2.
    D(usize),
    /// Of rank 6, 7 or 8.
    E(usize),
}

impl Name {
    pub(crate) fn rank(self) -> usize {
        match self {
            Self::Z => 1,
            Self::U => 2,
            Self::A(rank) | Self::D(rank) | Self::E(rank) => rank,
        }
    }

    /// The earlier basis vector that vector i is joined to. Roots are in Bourbaki's order.
    fn joined_to(self, i: usize) -> Option<usize> {
        match (self, i) {
            (Self::D(rank), _) if i + 1 == rank => i.checked_sub(2),
            (Self::E(_), 1) => None,
            (Self::E(_), 2) => Some(0),
            _ => i.checked_sub(1),
        }
    }

    /// The entries of the lower triangle that are not 0.
    fn entries(self) -> impl Iterator<Item = (usize, usize, i32)> {
        let (norm, product) = match self {
            Self::Z => (1, 0),
            Self::U => (0, 1),
            _ => (2, -1),
        };
        let edges = (0..self.rank()).filter_map(move |i| Some((i, self.joined_to(i)?)));
        let branch = matches!(self, Self::E(_)).then_some((3, 1));
        let edges = edges.chain(branch).map(move |(i, j)| (i, j, product));
        (0..self.rank()).map(move |i| (i, i, norm)).chain(edges)
    }
}

/// A named lattice with its form multiplied by a number that is not 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Summand {
    pub(crate) name: Name,
    pub(crate) scale: Integer,
}

/// Summands in the order written, whose ranks add up to a rank within the limit.
#[derive(Clone, Debug)]
pub(crate) struct NamedSum(Vec<Summand>);

impl NamedSum {
    pub(crate) fn summands(&self) -> &[Summand] {
        &self.0
    }

    fn rank(&self) -> usize {
        self.0.iter().map(|summand| summand.name.rank()).sum()
    }

    pub(crate) fn to_form(&self, factor: u8) -> GramMatrix {
        let mut entries = Triangle::from_fn(self.rank(), |_, _| Integer::new());
        let mut start = 0;
        for Summand { name, scale } in &self.0 {
            for (i, j, entry) in name.entries() {
                entries[(start + i, start + j)] =
                    Integer::from(scale * (entry * i32::from(factor)));
            }
            start += name.rank();
        }
        GramMatrix::from_triangle(entries)
    }
}
