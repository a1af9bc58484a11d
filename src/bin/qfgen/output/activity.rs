//! A sign of life on a terminal, for work that takes seconds to give its next answer.
//!
//! It is moved by the library's own checkpoints, and not by a timer. So it stands still when the
//! work does, and never shows while someone types the input.

use std::io::{self, IsTerminal};
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use qfgen::{interrupt, lattice};

use crate::failure::tell;

/// Shorter work shows nothing.
const DELAY_SECONDS: u64 = 2;

/// The one line that shows progress. It is hidden until there is something to show.
pub(super) static BAR: LazyLock<ProgressBar> =
    LazyLock::new(|| ProgressBar::hidden().with_style(style("")));

/// What the work last said of itself, and how far its long enumeration is, if it is in one.
static DESCRIPTION: Mutex<String> = Mutex::new(String::new());
static PER_MILLE: AtomicU64 = AtomicU64::new(0);

static TOLD: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub(super) fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(&format!("{{prefix}}{template}"))
        .unwrap_or_else(|_| ProgressStyle::default_bar())
}

pub(super) fn reveal() {
    if BAR.is_hidden() {
        BAR.set_draw_target(ProgressDrawTarget::stderr());
    }
}

/// Says how the work stands, for the next time that the line is drawn.
pub(crate) fn describe(text: impl FnOnce() -> String) {
    if let Ok(mut description) = DESCRIPTION.try_lock() {
        *description = text();
    }
}

/// A line on standard error that keeps clear of the progress.
pub(crate) fn note(text: &str) {
    BAR.suspend(|| tell(format_args!("note: {text}")));
}

pub(crate) fn has_noted(text: &str) -> bool {
    TOLD.lock().is_ok_and(|told| told.iter().any(|other| other == text))
}

/// A [`note`] that is told once, however many items call for it.
pub(crate) fn note_once(text: &str) {
    if let Ok(mut told) = TOLD.lock()
        && !told.iter().any(|other| other == text)
    {
        told.push(text.into());
        note(text);
    }
}

/// Does some work, and shows that it goes on.
pub(crate) fn watched<T>(work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let report = |share: f64| PER_MILLE.store((1000.0 * share) as u64 % 1000, Ordering::Relaxed);
    let work = || lattice::with_progress(report, work);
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
        let mut line = format!("working for {seconds} s ");
        if let done @ 1.. = PER_MILLE.load(Ordering::Relaxed) {
            line += &format!("({}.{}% of an enumeration) ", done / 10, done % 10);
        }
        line.extend(DESCRIPTION.lock().ok().filter(|x| !x.is_empty()).map(|x| format!("({x}) ")));
        BAR.set_prefix(line);
    }
    false
}
