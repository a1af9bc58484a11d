//! The hash functions. They have no seed, since the canonical Gram matrix depends on them.

use crate::support::CompactInt;

/// The finaliser of SplitMix64. Sums of its values serve as hashes of multisets.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// The residue mod a prime that no form is likely to be built from.
pub(crate) fn digest(number: &CompactInt) -> u32 {
    const PRIME: u32 = 2_038_074_743;
    number.residue(PRIME)
}
