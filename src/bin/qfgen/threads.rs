//! The pool of threads that the library works on, which `--jobs` bounds.

use std::sync::OnceLock;

use qfgen::limits;
use rayon::ThreadPoolBuilder;

use crate::failure::Result;
use crate::ordered;

/// The number of threads for `--jobs`.
pub(crate) fn count(jobs: Option<u16>) -> usize {
    jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

/// Starts the pool. The first call decides.
pub(crate) fn share(jobs: Option<u16>) -> Result<()> {
    start(jobs, ThreadPoolBuilder::new())
}

/// The same, where this thread does the work. It then need not wait for another to wake.
pub(crate) fn share_with_this(jobs: Option<u16>) -> Result<()> {
    start(jobs, ThreadPoolBuilder::new().use_current_thread())
}

fn start(jobs: Option<u16>, pool: ThreadPoolBuilder) -> Result<()> {
    static STARTED: OnceLock<Result<(), String>> = OnceLock::new();
    limits::check_memory(count(jobs) as u64 * ordered::STACK_BYTES)?;
    let pool = pool.num_threads(jobs.map_or(0, usize::from));
    let start = || pool.build_global().map_err(|error| format!("cannot start a thread: {error}"));
    Ok(STARTED.get_or_init(start).clone()?)
}

/// Writes what is ready while the next part is worked out. Neither waits for the other, except that
/// one thread writes first, and works only if that succeeds.
pub(crate) fn write_and_work<T: Send>(
    write: impl FnOnce() -> Result<()> + Send,
    work: impl FnOnce() -> T + Send,
) -> Result<T> {
    if rayon::current_num_threads() == 1 {
        return write().map(|()| work());
    }
    let (next, written) = rayon::join(work, write);
    written.map(|()| next)
}
