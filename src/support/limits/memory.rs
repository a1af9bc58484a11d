//! Asking the system for memory before it is needed.
//!
//! Rust and GMP end the process when an allocation fails. So work whose size comes from the input
//! first asks for that much in a way that may fail, and gives it straight back.

use std::cell::Cell;

use crate::error::{GenError, Result};

/// The system is asked whenever the requests of a thread add up to this.
const INTERVAL: u64 = 32 << 20;

/// What must be left over: for the next interval, and for the allocator to map a new heap.
const SPARE: u64 = INTERVAL + (128 << 20);

thread_local! {
    static SINCE_ASKING: Cell<u64> = const { Cell::new(0) };
}

/// Refuses work that needs more memory than the system would grant now. Small requests cost only an
/// addition, and nothing is kept.
///
/// The library calls this before its large allocations. Call it before your own, such as the text
/// of a large matrix. It sees a cap such as `ulimit -v`, but not a system that promises more memory
/// than it has.
///
/// ```
/// use qfgen::limits;
///
/// assert!(limits::check_memory(1 << 20).is_ok());
/// assert!(limits::check_memory(u64::MAX).is_err());
/// ```
///
/// # Errors
///
/// [`GenError::Limit`], with the bytes that could be had, to within a factor of 2.
#[inline]
pub fn check_memory(bytes: u64) -> Result<(), GenError> {
    let sum = SINCE_ASKING.get().saturating_add(bytes);
    SINCE_ASKING.set(sum);
    if sum < INTERVAL { Ok(()) } else { ask(bytes) }
}

/// [`check_memory`] for some integers of `bits` bits each, with the allocation of each.
pub(crate) fn check_integers(count: usize, bits: u64) -> Result<()> {
    check_memory(integer_bytes(bits).saturating_mul(count as u64))
}

pub(crate) fn integer_bytes(bits: u64) -> u64 {
    48 + bits / 8
}

/// [`check_memory`] for some machine words.
#[inline]
pub(crate) fn check_words(count: usize) -> Result<()> {
    check_memory((count as u64).saturating_mul(8))
}

/// How work asks for memory, if it is shared with a call that can return no error.
pub(crate) type MemoryCheck = fn(u64) -> Result<()>;

/// For such a call. A refusal would there be taken for an answer.
pub(crate) const UNCHECKED: MemoryCheck = |_| Ok(());

#[cold]
fn ask(bytes: u64) -> Result<()> {
    SINCE_ASKING.set(0);
    if is_granted(bytes) {
        return Ok(());
    }
    // A closer search would take all that is left for a moment, and fail the other threads.
    let mut halves = (1..u64::BITS).map(|shift| bytes >> shift).take_while(|&half| half >> 20 > 0);
    let limit = halves.find(|&half| is_granted(half)).unwrap_or(0);
    let quantity = "the memory for the next step in bytes, by what the system still grants,";
    Err(GenError::Limit { quantity, limit })
}

fn is_granted(bytes: u64) -> bool {
    let mut block = Vec::<u8>::new();
    let size = usize::try_from(bytes.saturating_add(SPARE));
    let is_granted = size.is_ok_and(|size| block.try_reserve_exact(size).is_ok());
    // Else the compiler may leave out an allocation that nobody uses.
    std::hint::black_box(&mut block);
    is_granted
}
