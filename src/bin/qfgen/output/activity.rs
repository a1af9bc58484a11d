//! A sign of life on a terminal, for work that takes seconds to give its next answer.
//!
//! It is moved by the library's own checkpoints, and not by a timer. So it stands still when the
//! work does, and never shows while someone types the input.

use std::io::{self, IsTerminal};
use std::panic::AssertUnwindSafe;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use qfgen::interrupt;

/// Shorter work shows nothing.
const DELAY_SECONDS: u64 = 2;

/// The one line that shows progress. It is hidden until there is something to show.
pub(super) static BAR: LazyLock<ProgressBar> =
    LazyLock::new(|| ProgressBar::hidden().with_style(style("")));

pub(super) fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(&format!("{{prefix}}{template}"))
        .unwrap_or_else(|_| ProgressStyle::default_bar())
}

pub(super) fn reveal() {
    if BAR.is_hidden() {
        BAR.set_draw_target(ProgressDrawTarget::stderr());
    }
}

/// Does some work, and shows that it goes on.
pub(crate) fn watched<T>(work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    match interrupt::run(pass_checkpoint, AssertUnwindSafe(work)) {
        Ok(result) => result,
        Err(_) => unreachable!("no checkpoint asks to stop"),
    }
}

fn pass_checkpoint() -> bool {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    static SHOWN: AtomicU64 = AtomicU64::new(DELAY_SECONDS - 1);
    let seconds = START.elapsed().as_secs();
    if seconds > SHOWN.load(Ordering::Relaxed) && !BAR.is_finished() {
        SHOWN.store(seconds, Ordering::Relaxed);
        reveal();
        BAR.set_prefix(format!("working for {seconds} s "));
    }
    false
}
