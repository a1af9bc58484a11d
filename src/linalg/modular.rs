//! Gauss and Jordan's elimination over Z/pᵏ, which is a field if k is 1.

use super::Dense;
use crate::arith::Ring;
use crate::error::Result;
use crate::limits;

/// Turns the first places of the vectors, which are a square matrix, into the identity, and carries
/// the others along. It is `false` if that matrix is singular mod p.
pub(crate) fn reduce_to_identity<R: Ring>(
    ring: &R,
    vectors: &mut Dense<R::Element>,
) -> Result<bool> {
    let (count, bytes) = (vectors.len(), vectors.width() as u64 * ring.element_bytes());
    for i in 0..count {
        let found = (i..count).find_map(|j| Some((j, ring.inverse(&vectors[j][i])?)));
        let Some((with_unit, inverse)) = found else { return Ok(false) };
        vectors.swap(i, with_unit);
        vectors[i][i..].iter_mut().for_each(|entry| *entry = ring.mul(entry, &inverse));
        for j in 0..count {
            if let Some([pivot, other]) = vectors.pair_mut(i, j)
                && !ring.is_zero(&other[i])
            {
                limits::check_memory(bytes)?;
                let factor = other[i].clone();
                ring.sub_multiple(&mut other[i..], &factor, &pivot[i..]);
            }
        }
    }
    Ok(true)
}
