//! A cheap invariant of a lattice, from its roots.

use super::key_v1::hash::{digest, mix};
use super::vectors::enumerate::{Enumerator, VectorQuery};
use super::vectors::reduced::ReducedLattice;
use super::words::vector::wrapping_add_multiple;
use crate::error::Result;
use crate::support::CompactInt;

/// A number that nearly determines the root system, at a fraction of the cost of an analysis. It
/// is 0 where the roots are too many, or too hard to find, for that.
pub(crate) fn root_hash(lattice: &ReducedLattice) -> Result<u64> {
    const HIGHEST_RANK: usize = 64;
    const MOST_STEPS: u64 = 1 << 16;
    let (enumerator, bound) = (Enumerator::new(lattice)?, CompactInt::Word(2));
    if lattice.rank() > HIGHEST_RANK || enumerator.expected_steps(&bound, 0) > MOST_STEPS {
        return Ok(0);
    }
    // The signs make a chamber, so the norm of the sum is an invariant.
    let (mut count, mut units, mut sum) = (0, 0, vec![0; lattice.rank()]);
    enumerator.run(VectorQuery::up_to(bound), &mut |root, norm| {
        wrapping_add_multiple(&mut sum, 1, root);
        (count, units) = (count + 1, units + u64::from(norm == CompactInt::ONE));
        Ok(None)
    })?;
    Ok(mix(count << 48 | units << 32 | u64::from(digest(&lattice.form.norm(&sum)))))
}
