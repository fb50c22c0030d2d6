//! What the JIT has learnt about the program beyond its profile, and keeps for later compiles.

use std::rc::Rc;

use dvr_runtime::{Tag, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Motion;
use crate::interp::Site;
use crate::ir::infer::{self, Type};
use crate::ir::liveness::Liveness;
use crate::ir::{FunctionId, Program, Static};

#[derive(Default)]
pub struct Knowledge {
    /// The entry points that stay interpreted.
    pub refused: FxHashSet<Site>,
    /// The globals that changed after code had taken them for constants.
    pub changed_globals: FxHashSet<Static>,
    /// The instructions whose guesses failed for a reason that the profile does not show.
    generic: FxHashSet<Site>,
    /// The motions after which an instruction's checks failed needlessly.
    bad_motions: FxHashMap<Site, Vec<Motion>>,
    liveness: FxHashMap<FunctionId, Option<Rc<Liveness>>>,
    forecasts: FxHashMap<FunctionId, Vec<Type>>,
}

impl Knowledge {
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

    /// The value of a global that can be compiled in.
    ///
    /// Native code runs only loops and functions, so it never writes such a global. It is enough to
    /// check the value on the way in from the interpreter.
    pub fn constant_global(&self, program: &Program, global: Static) -> Option<Value> {
        let (usage, value) = (program.usage(global), program[global]);
        let is_settled = usage.writes <= 1 || matches!(value.tag(), Tag::Closure | Tag::Builtin);
        let may_change = usage.is_written_by_function
            || usage.is_written_in_loop
            || self.changed_globals.contains(&global);
        (is_settled && !may_change && value != Value::UNSET).then_some(value)
    }

    /// A function's live registers, unless it is too large to analyse.
    pub fn liveness(&mut self, program: &Program, id: FunctionId) -> Option<Rc<Liveness>> {
        self.liveness.entry(id).or_insert_with(|| Liveness::of(&program[id]).map(Rc::new)).clone()
    }

    /// The type that inference expects of an instruction's result.
    pub fn forecast(&mut self, program: &Program, site: Site) -> Type {
        let types = self.forecasts.entry(site.function);
        types.or_insert_with(|| infer::result_types(program, &program[site.function]))[site.pc]
    }
}
