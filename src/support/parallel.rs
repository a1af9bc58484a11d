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
        // The watch goes with the items. While this thread waits, rayon may give it others' work.
        let caller = interrupt::Watch::default().enter();
        let work = |item| {
            let _watching = caller.watch.clone().enter();
            work(item)
        };
        // Items differ in cost a thousandfold, so each may go to another thread.
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    items.into_iter().map(work).collect()
}
