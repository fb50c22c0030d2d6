//! The two tiers together: runs the interpreter, and lets the JIT take over at its entry points.

use dvr_runtime::{Result, Runtime, Value};

use crate::interp::{Interpreter, NEVER, Pause};
use crate::ir::FunctionId;
use crate::ir::infer::Types;
use crate::jit::{self, Jit};
use crate::source::Span;
use crate::world::Interrupt;

/// The native stack that [`Vm::run`] and the front ends must be given.
pub const STACK_SIZE: usize = 256 << 20;

pub struct Vm {
    /// It holds the program, the heap and the world.
    pub interpreter: Interpreter,
    pub jit: Option<Jit>,
    /// For tests: the interpreter alone runs the program, and checks every value against these.
    pub types_to_check: Option<Types>,
    /// The result of a call that needed no frame.
    ready: Option<Value>,
}

impl Vm {
    /// A machine that compiles hot code if it has options for that.
    pub fn new(runtime: Runtime, jit: Option<jit::Options>, interrupt: Interrupt) -> Vm {
        let interpreter =
            Interpreter::new(runtime, interrupt, jit.map(|options| options.first_pause()));
        let jit = jit.map(Jit::new);
        Vm { interpreter, jit, types_to_check: None, ready: None }
    }

    /// Prepares to run a script. After `FaultKind::Evaluate`, the instruction that asked for it
    /// gets its value.
    pub fn start_script(&mut self, script: FunctionId) -> Result<()> {
        self.interpreter.enter_script(script)
    }

    /// Prepares to call a function, while nothing runs.
    pub fn start_call(&mut self, callee: Value, arguments: &[Value]) -> Result<()> {
        self.ready = self.interpreter.enter_call(callee, arguments)?;
        if self.ready.is_none() {
            self.interpreter.count_arrival();
        }
        Ok(())
    }

    /// Runs until what was started first gives its value, which is valid until the next run.
    ///
    /// After a fault the calls stay as they were: see [`Vm::trace`] and [`Vm::abandon`].
    pub fn run(&mut self) -> Result<Value> {
        let mut result = self.ready.take();
        loop {
            if let Some(value) = result {
                return Ok(value);
            }
            if let Some(types) = &self.types_to_check {
                return self.interpreter.run_checking(types);
            }
            result = match (self.interpreter.run()?, &mut self.jit) {
                (Pause::Finished(value), _) => Some(value),
                (Pause::EntryPoint, Some(jit)) => jit.enter(&mut self.interpreter)?,
                (Pause::EntryPoint, None) => {
                    self.interpreter.pick_typed_instructions();
                    self.interpreter.pause_after(self.interpreter.site(), NEVER);
                    None
                }
            };
        }
    }

    /// The function and the place of each call in progress, from the outermost.
    pub fn trace(&self) -> Vec<(FunctionId, Span)> {
        let program = &self.interpreter.program;
        let sites = self.interpreter.sites();
        sites.map(|site| (site.function, program[site.function].spans[site.pc])).collect()
    }

    /// Drops the calls in progress. The globals stay.
    pub fn abandon(&mut self) {
        self.interpreter.abandon();
    }
}
