//! Work on all cores with the feature `parallel`, with the same results as without it.

use std::ops::Range;

use super::interrupt;

/// A range, cut into pieces of a length.
pub(crate) fn pieces(all: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(length).map(move |start| start..all.end.min(start + length))
}

/// The number of threads. It may set how work is cut up only where no result depends on that.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

/// Applies `work` to each item, and keeps their order.
pub(crate) fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Send + Sync) -> Vec<U> {
    let work = |item| {
        interrupt::checkpoint();
        work(item)
    };
    #[cfg(feature = "parallel")]
    if items.len() > 1 && threads() > 1 {
        use rayon::prelude::*;
        let caller = interrupt::Watch::default().enter();
        let work = |item| watched(&caller.watch, || work(item));
        // Items differ in cost a thousandfold, so each may go to another thread.
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    items.into_iter().map(work).collect()
}

/// Does two things, on two threads if there are that many.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        let caller = interrupt::Watch::default().enter();
        return rayon::join(|| watched(&caller.watch, first), || watched(&caller.watch, second));
    }
    (first(), second())
}

/// The watch goes with the work. While its own thread waits, rayon may give that others' work.
#[cfg(feature = "parallel")]
fn watched<T>(watch: &interrupt::Watch, work: impl FnOnce() -> T) -> T {
    let _watching = watch.clone().enter();
    work()
}
