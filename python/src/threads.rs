//! The threads of long searches, kept so that a forked child does not wait for its parent's.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use qfgen::Genus;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Threads(usize);

impl Threads {
    pub(crate) const ONE: Self = Self(1);

    /// Those wanted, or all cores.
    pub(crate) fn of(py: Python<'_>, wanted: Option<usize>) -> Self {
        static CORES: PyOnceLock<usize> = PyOnceLock::new();
        let count = || std::thread::available_parallelism().map_or(1, usize::from);
        Self(wanted.unwrap_or_else(|| *CORES.get_or_init(py, count)))
    }

    /// Only a search of a definite genus can use more than one.
    pub(crate) fn for_classes(py: Python<'_>, genus: &Genus, wanted: Option<usize>) -> Self {
        if !genus.signature().is_definite() || genus.rank() < 3 {
            return Self::ONE;
        }
        Self::of(py, wanted)
    }
}

/// The global pool cannot be rebuilt after a fork. With one thread in it, the library never uses
/// it, and with this thread as that one, none is started.
pub(crate) fn disable_global_pool(py: Python<'_>) -> PyResult<()> {
    // Rayon refuses a second call in a process, and a module may be imported any number of times.
    static DONE: PyOnceLock<()> = PyOnceLock::new();
    let builder = ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    DONE.get_or_try_init(py, || builder.build_global()).copied().map_err(no_thread)
}

fn no_thread(error: ThreadPoolBuildError) -> PyErr {
    PyRuntimeError::new_err(format!("cannot start a thread: {error}"))
}

/// A pool serves one call at a time, so that stopping a call never waits for another.
pub(crate) struct Pool {
    process: u32,
    workers: ThreadPool,
}

/// Python forks only while it holds its own lock, so a child never finds this one held.
fn idle_pools(_: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());
    IDLE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub(crate) fn take(py: Python<'_>, Threads(count): Threads) -> PyResult<Self> {
        let process = std::process::id();
        while let Some(pool) = idle_pools(py).pop() {
            if pool.process != process {
                // Its threads are the parent's, and dropping it would take locks they may hold.
                std::mem::forget(pool);
            } else if pool.workers.current_num_threads() == count {
                return Ok(pool);
            }
        }
        let builder = ThreadPoolBuilder::new().num_threads(count);
        let workers = builder.thread_name(|i| format!("qfgen-{i}")).build().map_err(no_thread)?;
        Ok(Self { process, workers })
    }

    pub(crate) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        self.workers.spawn(work);
    }

    pub(crate) fn give_back(self, py: Python<'_>) {
        idle_pools(py).push(self);
    }
}
