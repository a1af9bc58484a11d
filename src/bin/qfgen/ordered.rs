//! A parallel map that keeps the order and holds only a few items at once.

use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use qfgen::limits;

use crate::failure::{Failure, Result};
use crate::output::activity;

/// How far each thread may run ahead of the reader.
const BACKLOG: usize = 8;

/// The memory that a thread takes before it does anything.
pub(crate) const STACK_BYTES: u64 = 2 << 20;

/// Returns, for each item in turn, the channel on which its result will arrive. The threads are
/// detached, so that a reader who gives up need not wait for them.
pub(crate) fn map<T, U: Send + 'static>(
    items: impl Iterator<Item = T> + Send + 'static,
    threads: usize,
    work: impl Fn(T) -> U + Send + Sync + 'static,
) -> Result<Receiver<Receiver<U>>> {
    let (queue, results) = sync_channel(threads * BACKLOG);
    let shared = Arc::new((Mutex::new((items.fuse(), queue)), work));
    for _ in 0..threads {
        limits::check_memory(STACK_BYTES)?;
        let shared = Arc::clone(&shared);
        let worker = thread::Builder::new().spawn(move || {
            let (source, work) = &*shared;
            let take = || {
                let (items, queue) = &mut *source.lock().ok()?;
                let (item, (sender, receiver)) = (items.next()?, sync_channel(1));
                queue.send(receiver).ok().map(|()| (item, sender))
            };
            activity::watched(|| {
                while take().is_some_and(|(item, sender)| sender.send(work(item)).is_ok()) {}
            });
        });
        worker.map_err(|error| Failure::Message(format!("cannot start a thread: {error}")))?;
    }
    Ok(results)
}
