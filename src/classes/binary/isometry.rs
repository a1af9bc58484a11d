//! The isometry between two indefinite forms of rank 2.

use rug::Integer;

use super::DETERMINANT;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::limits::BINARY_DETERMINANT;
use crate::linalg::{Dense, Matrix};
use crate::reduce::{ReductionPath, on_isotropic_line};

/// Past the limit on the determinant, a cycle is followed this far before the pair is refused.
const STEPS_PAST_THE_LIMIT: usize = 1 << 12;

/// A matrix U with Uᵀ·`from`·U = `to`, for primitive forms of determinant −n.
pub(in crate::classes) fn indefinite_isometry(
    from: &GramMatrix,
    to: &GramMatrix,
    n: &Integer,
) -> Result<Option<Matrix>> {
    let root = n.clone().sqrt();
    let bases = if n.is_perfect_square() {
        let (target, back) = on_isotropic_line(to, &root);
        let mut lines = [root.clone(), -root].into_iter().map(|s| on_isotropic_line(from, &s));
        lines.find(|(c, _)| *c == target).map(|(_, forth)| (forth, back))
    } else {
        let most_steps = if *n <= BINARY_DETERMINANT { usize::MAX } else { STEPS_PAST_THE_LIMIT };
        meet_in_cycle(
            ReductionPath::reducing(from, &root),
            &ReductionPath::reducing(to, &root),
            most_steps,
        )?
    };
    Ok(bases.map(|(forth, back)| forth.times(&inverse(&back))))
}

/// Bases on which the two forms agree. The cycle is followed both ways, which keeps them small.
fn meet_in_cycle(
    start: ReductionPath,
    end: &ReductionPath,
    most_steps: usize,
) -> Result<Option<(Matrix, Matrix)>> {
    let ends = [end.clone(), end.clone().mirrored()];
    let first = start.form().clone();
    // The mirror image runs through the cycle backwards.
    let mut walks = [start.clone(), start.mirrored()];
    for _ in 0..most_steps {
        for walk in &mut walks {
            if let Some(end) = ends.iter().find(|end| end.form() == walk.form()) {
                return Ok(Some((walk.basis(), end.basis())));
            }
            walk.step();
        }
        if *walks[0].form() == first {
            return Ok(None);
        }
    }
    Err(GenError::Limit { quantity: DETERMINANT, limit: BINARY_DETERMINANT })
}

/// The inverse up to its sign, which no form notices.
fn inverse(basis: &Matrix) -> Matrix {
    let entry = |i, j| basis[(i, j)].clone();
    let columns = [[entry(1, 1), -entry(1, 0)], [-entry(0, 1), entry(0, 0)]];
    Matrix::from_columns(Dense::collect(2, columns))
}
