//! Primitive solutions of xᵀQx ≡ t modulo prime powers and composites, and their completion to a
//! basis.
//!
//! On a Jordan splitting, a solution is fixed by the level at which its terms start and by at most
//! three digits from there on. Only levels next to a scale or next to the valuation of t need be
//! tried, so the answer is definite and takes polynomial time.

mod complete;

use rug::Integer;

pub use complete::{complete_to_basis, complete_to_basis_modulo};

use crate::arith::{Modulus, Prime, Ring, with_ring};
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::padic_local::{
    Coordinates, LocalBasis, NormEquation, SparseRow, VectorCondition, check_modulus,
};

/// A vector x with xᵀQx ≡ t mod pᵏ and some entry prime to p, or `None` if there is none. The
/// entries lie in [0, pᵏ). Any t and any k ≥ 1 will do.
///
/// ```
/// use qfgen::{GramMatrix, Prime, represent};
///
/// let squares = GramMatrix::parse("[1 0 0; 0 1 0; 0 0 1]")?;
/// let x = represent::primitive_vector(&squares, &3.into(), &Prime::two(), 10)?.expect("3 mod 8");
/// assert_eq!(squares.evaluate(&x)?.mod_u(1024), 3);
/// assert_eq!(represent::primitive_vector(&squares, &7.into(), &Prime::two(), 10)?, None);
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::PrecisionTooLow`] for k = 0, [`GenError::Singular`], or [`GenError::Limit`].
pub fn primitive_vector(
    form: &GramMatrix,
    t: &Integer,
    prime: &Prime,
    precision: u32,
) -> Result<Option<Vec<Integer>>> {
    form.check_regular()?;
    at_prime(form, t, prime, precision)
}

fn at_prime(
    form: &GramMatrix,
    t: &Integer,
    prime: &Prime,
    precision: u32,
) -> Result<Option<Vec<Integer>>> {
    if precision == 0 {
        return Err(GenError::PrecisionTooLow {
            prime: prime.value().clone(),
            given: 0,
            needed: 1,
        });
    }
    check_modulus(form.rank(), prime, precision)?;
    with_ring!(prime, precision, |ring| {
        let blocks = LocalBasis::split_with_basis(&ring, form)?;
        let (value, condition) = (ring.reduce(t), VectorCondition::Primitive);
        let equation = NormEquation { ring: &ring, blocks: &blocks, base: 0, value, condition };
        let Some(coordinates) = solve(&equation, 0)? else { return Ok(None) };
        let mut x = SparseRow::default();
        for (index, pair) in &coordinates {
            for (factor, row) in pair.iter().zip(&blocks[*index].rows) {
                x.add_multiple(&ring, factor, row);
            }
        }
        Ok(Some(x.to_dense(&ring, form.rank())))
    })
}

/// A vector x with xᵀQx ≡ t mod q whose entries have no common factor with q, or `None` if there is
/// none. The entries lie in [0, q).
///
/// ```
/// use qfgen::{GramMatrix, Modulus, Prime, represent};
///
/// let form = GramMatrix::parse("[1 0; 0 1]")?;
/// let modulus = Modulus::new([(Prime::new(5)?, 2), (Prime::new(13)?, 1)])?;
/// let x = represent::primitive_vector_modulo(&form, &0.into(), &modulus)?.expect("both split");
/// assert!(form.evaluate(&x)?.is_divisible_u(325));
/// # Ok::<(), qfgen::GenError>(())
/// ```
///
/// # Errors
///
/// [`GenError::Singular`] or [`GenError::Limit`].
pub fn primitive_vector_modulo(
    form: &GramMatrix,
    t: &Integer,
    modulus: &Modulus,
) -> Result<Option<Vec<Integer>>> {
    form.check_regular()?;
    modulus.join(form.rank(), |prime, precision| at_prime(form, t, prime, precision))
}

/// A solution with as little cancellation among its terms as possible, or `None` if there is none.
pub(crate) fn solve<R: Ring>(
    equation: &NormEquation<R>,
    offset: u64,
) -> Result<Option<Coordinates<R::Element>>> {
    let ring = equation.ring;
    let top = ring.valuation(&equation.value);
    let entry_levels =
        equation.blocks.iter().map(|block| equation.height(block) + block.shape.rank() as u32 - 1);
    if top == ring.precision() {
        // A block that enters past the precision solves the equation alone.
        if let Some(index) = entry_levels.clone().position(|level| level >= top) {
            return Ok(Some(vec![(index, [ring.small(1), R::Element::default()])]));
        }
    } else if let Some(solution) = equation.solve_at(top, offset)? {
        return Ok(Some(solution));
    }
    // Far from the top and from every block, a level offers no more than the one two below it.
    let near = |level: u32| level.saturating_sub(2)..(level + 2).min(top);
    let mut levels: Vec<u32> = entry_levels.chain([top]).flat_map(near).collect();
    levels.sort_unstable();
    levels.dedup();
    levels
        .into_iter()
        .rev()
        .find_map(|level| equation.solve_at(level, offset).transpose())
        .transpose()
}
