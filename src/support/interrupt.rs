//! Stopping a long call from outside, as for Ctrl-C or a deadline.
//!
//! ```
//! use std::time::{Duration, Instant};
//!
//! use qfgen::{Genus, interrupt};
//!
//! let genus = Genus::parse("I_(28, 0)")?; // it has 374,062 classes
//! let deadline = Instant::now() + Duration::from_millis(100);
//! let count = interrupt::run(move || Instant::now() > deadline, || genus.class_number());
//! assert!(count.is_err());
//! # Ok::<(), qfgen::GenError>(())
//! ```
//!
//! The long loops of the library pass a [`checkpoint`] many times a second, but one operation of
//! GMP is never cut short. A call is left by unwinding, without a panic message, so this serves
//! calls that return no `Result` too. With `panic = "abort"`, nothing is ever interrupted.

use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rug::Integer;
use thiserror::Error;

/// Some microseconds of work: enough to pay for reading a clock, and so few that an estimate may
/// be short by a factor of thousands.
const STEPS_BETWEEN_CHECKPOINTS: u64 = 1 << 13;

/// The work given to [`run`] was stopped.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq, Hash)]
#[error("interrupted")]
#[non_exhaustive]
pub struct Interrupted;

struct Condition<F: ?Sized> {
    /// One yes stops all threads, whatever `should_stop` would tell the others.
    has_held: AtomicBool,
    should_stop: F,
}

/// The condition that a thread works under, if any.
#[derive(Clone, Default)]
pub(crate) struct Watch(Option<Arc<Condition<dyn Fn() -> bool + Send + Sync>>>);

thread_local! {
    static CURRENT: Cell<Watch> = const { Cell::new(Watch(None)) };
    /// Whether `CURRENT` holds a condition. This has no destructor, so it is read in one load.
    static IS_WATCHED: Cell<bool> = const { Cell::new(false) };
    static STEPS_SINCE_CHECKPOINT: Cell<u64> = const { Cell::new(0) };
}

/// Does `work`, unless `should_stop` returns true first.
///
/// `should_stop` is called very often, so it should do no more than read a flag or a clock. The
/// threads that help with a class list call it too, and have stopped when this returns. Within a
/// nested call, only the innermost condition is asked.
///
/// ```
/// use qfgen::interrupt;
///
/// assert_eq!(interrupt::run(|| false, || 6 * 7), Ok(42));
/// assert!(interrupt::run(|| true, interrupt::checkpoint).is_err());
/// ```
///
/// An interrupted iterator may be half updated. So `work` cannot borrow one mutably: move it in,
/// and return it with the result. It is then dropped if the work is stopped.
///
/// ```compile_fail,E0277
/// let mut classes = qfgen::Genus::parse("II_(24, 0)").unwrap().classes().unwrap();
/// qfgen::interrupt::run(|| true, || classes.next());
/// ```
///
/// # Errors
///
/// [`Interrupted`].
pub fn run<T>(
    should_stop: impl Fn() -> bool + Send + Sync + 'static,
    work: impl FnOnce() -> T + UnwindSafe,
) -> Result<T, Interrupted> {
    let condition = Arc::new(Condition { has_held: AtomicBool::new(false), should_stop });
    let _watching = Watch(Some(condition)).enter();
    panic::catch_unwind(work).map_err(|payload| match payload.downcast() {
        Ok(interrupted) => *interrupted,
        Err(panic) => panic::resume_unwind(panic),
    })
}

/// Leaves the enclosing [`run`] if its condition holds. Outside of one, it does nothing.
///
/// Call it in long loops of your own. It must not be called from a destructor.
///
/// ```
/// use qfgen::interrupt;
///
/// let endless = || loop {
///     interrupt::checkpoint();
/// };
/// assert!(interrupt::run(|| true, endless).is_err());
/// ```
#[inline]
pub fn checkpoint() {
    if cfg!(panic = "unwind") && IS_WATCHED.get() {
        ask();
    }
}

/// For loops whose turns can be short: passes a checkpoint once enough steps have added up. A step
/// is about one operation on words.
#[inline]
pub(crate) fn tally(steps: impl TryInto<u64>) {
    if IS_WATCHED.get() {
        add_steps(steps.try_into().unwrap_or(u64::MAX));
    }
}

/// [`tally`] for some operations on numbers of about the size of `number`.
#[inline]
pub(crate) fn tally_big(operations: usize, number: &Integer) {
    if IS_WATCHED.get() {
        add_steps((operations as u64).saturating_mul(8 + 4 * number.as_limbs().len() as u64));
    }
}

#[inline(never)]
fn add_steps(steps: u64) {
    let sum = STEPS_SINCE_CHECKPOINT.get().saturating_add(steps);
    let is_due = sum >= STEPS_BETWEEN_CHECKPOINTS;
    STEPS_SINCE_CHECKPOINT.set(if is_due { 0 } else { sum });
    if is_due {
        checkpoint();
    }
}

#[cold]
fn ask() {
    // The condition is set aside meanwhile, since `should_stop` may use the library itself.
    let outer = Watch::default().enter();
    if let Some(condition) = &outer.watch.0
        && (condition.has_held.load(Ordering::Relaxed) || (condition.should_stop)())
    {
        condition.has_held.store(true, Ordering::Relaxed);
        panic::resume_unwind(Box::new(Interrupted));
    }
}

/// Puts a thread back under its former watch when it is dropped.
pub(crate) struct Former {
    pub(crate) watch: Watch,
}

impl Watch {
    pub(crate) fn enter(self) -> Former {
        Former { watch: self.install() }
    }

    fn install(self) -> Self {
        IS_WATCHED.set(self.0.is_some());
        CURRENT.try_with(|current| current.replace(self)).unwrap_or_default()
    }
}

impl Drop for Former {
    fn drop(&mut self) {
        std::mem::take(&mut self.watch).install();
    }
}
