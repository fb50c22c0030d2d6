//! The time limit: a thread that raises an engine's interrupt when a run has lasted too long.
//!
//! Only an engine with a time limit has the thread, and it ends when the engine is dropped.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::world::Interrupt;

/// Times one run after another.
pub struct Deadline {
    pub limit: Duration,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Idle,
    Until(Instant),
    Passed,
    Closed,
}

impl Deadline {
    pub fn new(limit: Duration, interrupt: Interrupt) -> Deadline {
        let shared = Arc::<Shared>::default();
        let watched = Arc::clone(&shared);
        thread::spawn(move || watched.watch(&interrupt));
        Deadline { limit, shared }
    }

    /// Starts the clock for a run.
    pub fn start(&self) {
        self.set(Instant::now().checked_add(self.limit).map_or(State::Idle, State::Until));
    }

    /// Whether the current run has been interrupted for its time.
    pub fn has_passed(&self) -> bool {
        *self.shared.lock() == State::Passed
    }

    /// Stops the clock, and tells whether it had raised the interrupt.
    pub fn stop(&self) -> bool {
        std::mem::take(&mut *self.shared.lock()) == State::Passed
    }

    fn set(&self, state: State) {
        *self.shared.lock() = state;
        self.shared.changed.notify_one();
    }
}

impl Drop for Deadline {
    fn drop(&mut self) {
        self.set(State::Closed);
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, interrupt: &Interrupt) {
        let mut state = self.lock();
        loop {
            let wait = match *state {
                State::Closed => return,
                State::Idle | State::Passed => Duration::MAX,
                State::Until(end) => end.saturating_duration_since(Instant::now()),
            };
            if wait.is_zero() {
                *state = State::Passed;
                interrupt.raise();
            } else {
                state = self
                    .changed
                    .wait_timeout(state, wait)
                    .unwrap_or_else(PoisonError::into_inner)
                    .0;
            }
        }
    }
}
