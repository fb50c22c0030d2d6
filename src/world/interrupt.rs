//! The flag by which another thread, or a signal handler, stops a running program.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

/// A request to stop, which loops and calls poll in both tiers. Clones share it.
///
/// It is a whole word, 0 or `i64::MAX`, so that a native function can check it and the room for
/// more calls in one comparison.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicI64>);

impl Interrupt {
    /// Asks the program to stop. A signal handler may call this.
    pub fn raise(&self) {
        self.0.store(i64::MAX, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(0, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// The word itself.
    pub fn word(&self) -> &AtomicI64 {
        &self.0
    }
}
