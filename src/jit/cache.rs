//! All the native code of an engine, with what it assumes. It is dropped whole when that changes.

use std::time::Instant;

use dvr_runtime::Value;
use rustc_hash::FxHashMap;

use super::build::{self, MAX_INLINE_DEPTH, Refusal, Request};
use super::codegen::{Backend, Job};
use super::knowledge::Knowledge;
use super::log::Log;
use super::native::{Boundary, Outcome};
use super::versions::{Signature, VersionId, Versions};
use super::{Options, opt};
use crate::interp::{Interpreter, Site};
use crate::ir::{Program, Static};

/// From this compile of a version on, code that has not run is compiled too.
const EAGER_FROM_COMPILE: u32 = 4;
/// The calls that native code may make before it next checks the room for them: those inlined in
/// the function that checked, and those inlined in its callee.
const UNCHECKED_CALLS: usize = 2 * (MAX_INLINE_DEPTH + 1);

pub struct Cache {
    pub versions: Versions,
    pub boundary: Boundary,
    backend: Backend,
    /// The globals that some code takes for constants, with their values.
    constants: Vec<(Static, Value)>,
    revision: u64,
    is_eager: bool,
    entry_stubs: FxHashMap<VersionId, usize>,
}

impl Cache {
    pub fn new(options: Options, program: &Program) -> Result<Cache, Refusal> {
        Ok(Cache {
            versions: Versions::default(),
            boundary: Boundary::new(),
            backend: Backend::new(options)?,
            constants: Vec::new(),
            revision: program.revision(),
            is_eager: options.threshold == 0,
            entry_stubs: FxHashMap::default(),
        })
    }

    /// Whether all that the code assumes still holds. Notes each global that has changed.
    pub fn is_valid(&self, program: &Program, knowledge: &mut Knowledge, log: &mut Log) -> bool {
        let mut is_valid = self.revision == program.revision();
        for &(global, value) in &self.constants {
            if program[global] != value {
                knowledge.changed_globals.insert(global);
                log.note_changed_global(global);
                is_valid = false;
            }
        }
        is_valid
    }

    /// Compiles every version that waits. On a refusal, says whose it is.
    pub fn compile_waiting(
        &mut self,
        interpreter: &mut Interpreter,
        knowledge: &mut Knowledge,
        log: &mut Log,
    ) -> Result<(), (Site, Refusal)> {
        while let Some(id) = self.versions.waiting.pop() {
            let site = self.versions[id].signature.site;
            self.compile(id, interpreter, knowledge, log).map_err(|refusal| (site, refusal))?;
        }
        Ok(())
    }

    fn compile(
        &mut self,
        id: VersionId,
        interpreter: &mut Interpreter,
        knowledge: &mut Knowledge,
        log: &mut Log,
    ) -> Result<(), Refusal> {
        let (started, context) = (Instant::now(), self.boundary.address());
        let signature = self.versions[id].signature.clone();
        let is_eager = self.is_eager || self.versions[id].compiles >= EAGER_FROM_COMPILE;
        let request = Request {
            interpreter,
            versions: &self.versions,
            signature: &signature,
            is_eager,
            context,
        };
        let mut built = build::build(&request, knowledge)?;
        opt::optimize(&mut built.graph, knowledge);

        let callees = built.callees.into_iter().map(|callee| {
            let callee = self.versions.require(callee);
            (callee != id).then(|| self.versions[callee].code.as_ptr().expose_provenance())
        });
        let (callees, exits) = (callees.collect(), &mut self.boundary.context().exits);
        let job = Job { graph: &built.graph, version: id, callees, context, exits, interpreter };
        let (code, listing) = self.backend.compile(job)?;
        let version = &mut self.versions[id];
        version.code.set(code);
        version.compiles += 1;
        version.wrong_guesses.clear();

        let (function, parameter_count) =
            (signature.site.function, interpreter.program[signature.site.function].parameter_count);
        if signature == Signature::generic(function, parameter_count) {
            self.boundary.context().set_generic_code(function, parameter_count, code);
        }
        for constant in built.constants {
            if !self.constants.contains(&constant) {
                // Another object must never come to have the address that is compiled in.
                interpreter.pinned.push(constant);
                self.constants.push(constant);
            }
        }
        log.note_compile(signature, built.covered, started.elapsed(), listing);
        Ok(())
    }

    /// Runs a version on the innermost frame, unless calls are too deep for native code.
    ///
    /// # Safety
    /// The version must match the frame, the cache must be valid, and no version may be waiting.
    pub unsafe fn run(&mut self, id: VersionId, interpreter: &mut Interpreter) -> Option<Outcome> {
        // Half of the stack is left to the runtime and the host.
        let stack_size = interpreter.stack_limits.native;
        let room = interpreter.call_room().min(stack_size / 2 / self.backend.largest_frame);
        let room = room.checked_sub(UNCHECKED_CALLS).filter(|&room| room > 0)?;
        let version = &self.versions[id];
        let code = version.code.get();
        let stub = match self.entry_stubs.get(&id) {
            // A loop's code takes the arguments of a stub itself.
            _ if version.signature.is_loop() => code,
            Some(&stub) => stub,
            None => *self
                .entry_stubs
                .entry(id)
                .or_insert(self.backend.entry_stub(&version.signature).ok()?),
        };
        // SAFETY: the code is this version's, the caller vouches for its assumptions, and the room
        // is within the stack that `Vm::run` is given.
        Some(unsafe { self.boundary.run(interpreter, stub, code, room as i64) })
    }
}
