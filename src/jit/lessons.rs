//! What the JIT has learnt from code that failed, and that the profile does not show.

use dvr_runtime::{Tag, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Motion;
use crate::ir::{Program, Site, Static};

#[derive(Clone, Default)]
pub struct Lessons {
    /// The entry points that stay interpreted.
    refused: FxHashSet<Site>,
    /// The globals that changed after they had been taken for constants.
    changed_globals: FxHashSet<Static>,
    /// The instructions whose guesses failed for a reason that the profile does not show.
    generic: FxHashSet<Site>,
    /// The motions after which an instruction's checks failed needlessly.
    bad_motions: FxHashMap<Site, Vec<Motion>>,
    /// For tests: every loop that can be vectorised is, whatever that costs.
    pub ignores_costs: bool,
}

impl Lessons {
    pub fn new(ignores_costs: bool) -> Lessons {
        Lessons { ignores_costs, ..Lessons::default() }
    }

    /// Notes that a check failed although its instruction's profile has not changed.
    pub fn blame(&mut self, site: Site, motion: Motion) {
        match motion {
            Motion::None => _ = self.generic.insert(site),
            moved => self.bad_motions.entry(site).or_default().push(moved),
        }
    }

    /// Whether an instruction must be compiled so that it handles every case.
    pub fn is_generic(&self, site: Site) -> bool {
        self.generic.contains(&site)
    }

    pub fn allows(&self, site: Site, motion: Motion) -> bool {
        self.bad_motions.get(&site).is_none_or(|motions| !motions.contains(&motion))
    }

    pub fn refuse(&mut self, entry_point: Site) {
        self.refused.insert(entry_point);
    }

    pub fn is_refused(&self, entry_point: Site) -> bool {
        self.refused.contains(&entry_point)
    }

    pub fn note_changed(&mut self, global: Static) {
        self.changed_globals.insert(global);
    }

    /// Whether a global has changed, or native code could change it.
    pub fn may_change(&self, program: &Program, global: Static) -> bool {
        let usage = program.usage(global);
        usage.is_written_by_function
            || usage.is_written_in_loop
            || self.changed_globals.contains(&global)
    }

    /// Whether a global's value can be compiled in.
    ///
    /// Native code runs only loops and functions, so it never writes such a global. It is enough to
    /// check the value on the way in from the interpreter.
    pub fn is_constant(&self, program: &Program, global: Static) -> bool {
        let value = program[global];
        let is_settled =
            program.usage(global).writes <= 1 || matches!(value.tag(), Tag::Closure | Tag::Builtin);
        is_settled && value != Value::UNSET && !self.may_change(program, global)
    }
}
