//! What people draw to test their own code: genera, bases, and cases that shrink.

mod bases;
mod flat;
mod genera;
#[cfg(feature = "proptest")]
mod shrinking;
