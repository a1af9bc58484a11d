//! Which values of a discriminant form count.

/// What an isometry of discriminant groups keeps, and what vanishes on an isotropic subgroup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Values {
    /// The products mod 1, as for odd lattices.
    Bilinear,
    /// The norms mod 2 as well.
    Quadratic,
}

impl Values {
    pub(super) fn of(is_even: bool) -> Self {
        if is_even { Self::Quadratic } else { Self::Bilinear }
    }
}
