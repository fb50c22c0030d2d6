//! The flag by which another thread, or a signal handler, stops a running program.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};

const SAFEPOINT: i64 = i64::MAX - 1;

/// A request to stop, which loops and calls poll in both tiers. Clones share it.
///
/// It is a whole word, 0 or huge, so that a native function can check it and the room for
/// more calls in one comparison.
///
/// Whoever sets it has first stored the reason: that the time is up, or that code has arrived. ARM
/// would let the word overtake that, but for the orderings here. A poll needs none, since it only
/// leads to these methods.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicI64>);

impl Interrupt {
    /// Asks the program to stop. A signal handler may call this.
    pub fn raise(&self) {
        self.0.store(i64::MAX, Release);
    }

    pub fn clear(&self) {
        self.0.store(0, Relaxed);
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Acquire) == i64::MAX
    }

    /// Makes native code exit at its next poll, without stopping the program.
    pub fn request_safepoint(&self) {
        _ = self.0.compare_exchange(0, SAFEPOINT, SeqCst, SeqCst);
    }

    /// Withdraws any such request, once native code has left.
    #[inline]
    pub fn reach_safepoint(&self) {
        if self.0.load(Relaxed) == SAFEPOINT {
            _ = self.0.compare_exchange(SAFEPOINT, 0, SeqCst, SeqCst);
        }
    }

    /// The word itself.
    pub fn word(&self) -> &AtomicI64 {
        &self.0
    }
}
