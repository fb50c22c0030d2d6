//! The time limit: what raises an engine's interrupt when a run has lasted too long.
//!
//! For a host that is a thread, since a library must leave signals alone. It starts with the first
//! run under a limit, and ends when the engine is dropped. The command line has a timer of its
//! own, and so needs no thread.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use dvr_runtime::world::reason;

use super::{Error, ErrorKind};
use crate::world::Interrupt;

/// Times one run after another.
pub struct Deadline {
    pub limit: Duration,
    keeper: Keeper,
}

enum Keeper {
    /// A thread that has not started yet, and will raise this interrupt.
    Unstarted(Interrupt),
    Thread(Arc<Shared>),
    /// A timer outside the engine, which sets this flag and then raises the interrupt.
    Outside(&'static AtomicBool),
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
    /// A deadline that a thread keeps, unless there is the flag of a timer outside.
    pub fn new(
        limit: Duration,
        interrupt: Interrupt,
        outside_timer: Option<&'static AtomicBool>,
    ) -> Deadline {
        let keeper = outside_timer.map_or(Keeper::Unstarted(interrupt), Keeper::Outside);
        Deadline { limit, keeper }
    }

    /// Starts the clock for a run. With no thread to be had it fails, and tries again next time.
    pub fn start(&mut self) -> Result<(), Error> {
        if let Keeper::Unstarted(interrupt) = &self.keeper {
            let shared = Arc::<Shared>::default();
            let (watched, interrupt) = (Arc::clone(&shared), interrupt.clone());
            thread::Builder::new().spawn(move || watched.watch(&interrupt)).map_err(|error| {
                let why = reason(&error);
                let message = format!("cannot start the thread that keeps the time limit: {why}");
                Error::new(ErrorKind::Limit, message)
            })?;
            self.keeper = Keeper::Thread(shared);
        }
        self.set(Instant::now().checked_add(self.limit).map_or(State::Idle, State::Until));
        Ok(())
    }

    /// Whether the current run has been interrupted for its time.
    pub fn has_passed(&self) -> bool {
        match &self.keeper {
            Keeper::Unstarted(_) => false,
            Keeper::Thread(shared) => *shared.lock() == State::Passed,
            Keeper::Outside(has_passed) => has_passed.load(SeqCst),
        }
    }

    /// Stops the clock, and tells whether it had raised the interrupt.
    pub fn stop(&self) -> bool {
        match &self.keeper {
            Keeper::Thread(shared) => std::mem::take(&mut *shared.lock()) == State::Passed,
            _ => self.has_passed(),
        }
    }

    fn set(&self, state: State) {
        if let Keeper::Thread(shared) = &self.keeper {
            *shared.lock() = state;
            shared.changed.notify_one();
        }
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
