//! The irreducible root systems of lattices.

use std::fmt;

use rug::Integer;

/// An irreducible root system, with its rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RootComponent {
    /// Aₙ, for n ≥ 1.
    A(usize),
    /// Bₙ, for n ≥ 1: the vectors of norm 1 and 2 in Zⁿ. So B₁ has norm 1, and A₁ has norm 2.
    B(usize),
    /// Dₙ, for n ≥ 4.
    D(usize),
    /// E₆, E₇ or E₈.
    E(usize),
}

impl RootComponent {
    /// The rank.
    ///
    /// ```
    /// use qfgen::lattice::RootComponent;
    ///
    /// assert_eq!(RootComponent::E(7).rank(), 7);
    /// ```
    pub fn rank(self) -> usize {
        let (Self::A(rank) | Self::B(rank) | Self::D(rank) | Self::E(rank)) = self;
        rank
    }

    pub(super) fn root_count(self) -> usize {
        match self {
            Self::A(n) => n * (n + 1),
            Self::B(n) => 2 * n * n,
            Self::D(n) => 2 * n * (n - 1),
            Self::E(n) => [72, 126, 240][n - 6],
        }
    }

    pub(crate) fn weyl_order(self) -> Integer {
        let factorial = |n: usize| Integer::from(Integer::factorial(n as u32));
        match self {
            Self::A(n) => factorial(n + 1),
            Self::B(n) => factorial(n) << n,
            Self::D(n) => factorial(n) << (n - 1),
            Self::E(n) => [51_840, 2_903_040, 696_729_600][n - 6].into(),
        }
    }
}

impl fmt::Display for RootComponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self {
            Self::A(_) => 'A',
            Self::B(_) => 'B',
            Self::D(_) => 'D',
            Self::E(_) => 'E',
        };
        write!(f, "{letter}{}", self.rank())
    }
}
