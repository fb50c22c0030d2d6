//! The globals whose values the JIT has taken for constants.
//!
//! The interpreter keeps them because the collector must look first: once a global has let go of
//! an object, another object may get its address, and the change could no longer be seen.

use dvr_runtime::Value;

use crate::ir::{Program, Static};

#[derive(Default)]
pub struct Pins {
    /// In ascending order.
    held: Vec<(Static, Value)>,
    broken: Vec<Static>,
}

impl Pins {
    /// Watches a global from its present value on.
    pub fn pin(&mut self, program: &Program, global: Static) {
        if let Err(position) = self.held.binary_search_by_key(&global, |pin| pin.0) {
            self.held.insert(position, (global, program[global]));
        }
    }

    /// Notes each global that no longer has its value.
    #[inline]
    pub(super) fn check(&mut self, program: &Program) {
        let is_broken = |&(global, value): &(Static, Value)| program[global] != value;
        if self.held.iter().any(is_broken) {
            self.broken.extend(self.held.extract_if(.., |pin| is_broken(pin)).map(|pin| pin.0));
        }
    }

    /// The globals that have changed since the last call. They are no longer watched.
    #[inline]
    pub fn take_broken(&mut self, program: &Program) -> Vec<Static> {
        self.check(program);
        std::mem::take(&mut self.broken)
    }
}
