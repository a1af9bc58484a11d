//! The primitive positive genus that is searched in place of a given one.
//!
//! Rescaling and passing to the dual keep the classes and their groups. Of a genus and its rescaled
//! dual, the one with the smaller determinant has the roots, which make a search fast.

use std::ops::RangeInclusive;

use rug::Integer;

use crate::arith::bits;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Matrix, fraction_free};
use crate::symbol::Genus;
use crate::{limits, reduce};

/// In lower ranks, or with a larger level, inverting each form would cost more than it saves.
const DUAL_RANKS: RangeInclusive<usize> = 13..=32;
const DUAL_LEVEL_BITS: u64 = 16;

/// How forms pass between the two.
#[derive(Debug)]
pub(super) struct StandIn {
    multiplier: Integer,
    is_dual: bool,
}

impl StandIn {
    /// For a definite genus. It comes after the genus to search.
    pub(super) fn of(genus: &Genus) -> Result<(Genus, Self)> {
        let (primitive, multiplier) = genus.normalised()?;
        if DUAL_RANKS.contains(&genus.rank()) && bits(&primitive.level()) <= DUAL_LEVEL_BITS {
            let dual = primitive.rescaled_dual().normalised()?.0;
            if dual.determinant() < primitive.determinant() {
                return Ok((dual, Self { multiplier, is_dual: true }));
            }
        }
        Ok((primitive, Self { multiplier, is_dual: false }))
    }

    /// Whether the forms that are found need no change.
    pub(super) fn is_same(&self) -> bool {
        self.multiplier == 1 && !self.is_dual
    }

    pub(super) fn is_dual(&self) -> bool {
        self.is_dual
    }

    /// For a form of the given genus.
    pub(super) fn to_searched(&self, form: &GramMatrix) -> Result<GramMatrix> {
        let primitive = form.divided(&self.multiplier);
        if self.is_dual {
            primitive_dual(&reduce::positive(primitive, None)?)
        } else {
            Ok(primitive)
        }
    }

    /// For a reduced form of the searched genus. The result is reduced too.
    pub(super) fn to_given(&self, form: GramMatrix) -> Result<GramMatrix> {
        let primitive = if self.is_dual { primitive_dual(&form)? } else { form };
        if self.multiplier == 1 {
            return Ok(primitive);
        }
        limits::check_integers(primitive.rank().pow(2) / 2, bits(&self.multiplier))?;
        Ok(primitive.scaled(&self.multiplier))
    }
}

fn primitive_dual(form: &GramMatrix) -> Result<GramMatrix> {
    let (rank, rows) = (form.rank(), Matrix::from(form).into_columns());
    // The dual of a reduced basis is nearly reduced, in the opposite order.
    let inverse = fraction_free::scaled_inverse(rows, (0..rank).rev());
    let (_, inverse) = inverse.ok_or(GenError::Failed { task: "inverting a form" })?;
    let dual = GramMatrix::from_fn(rank, |i, j| inverse[i][rank - 1 - j].clone());
    reduce::positive(dual.divided(&dual.content()), None)
}
