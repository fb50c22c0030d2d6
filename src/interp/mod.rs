//! The interpreter, which can run anything, and keeps its frames off the native stack.
//!
//! It has two gears over the same frames. [`step`] evaluates any one IR instruction, and is the
//! reference for what that means. [`dispatch`] runs the common cases from compact [`bytecode`], and
//! hands everything else to `step`. For the JIT, code starts out *observed*: each instruction takes
//! the slow gear and adds to a [`profile`], and function entries and loop headers pause the run.

mod bytecode;
mod collection;
mod dispatch;
mod frames;
mod interrupt;
pub mod profile;
mod step;

use bytecode::Code;
use collection::DeadRegisters;
use dvr_runtime::{Result, Runtime, Value};
use frames::Frame;
pub use frames::{MAX_CALL_DEPTH, StackLimits};
pub use interrupt::Interrupt;

use crate::ir::{FunctionId, Pc, Program, Static};

/// An instruction of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub function: FunctionId,
    pub pc: Pc,
}

/// Why the interpreter stopped, other than by a fault.
pub enum Pause {
    /// The outermost call has given this value.
    Finished(Value),
    /// It is about to start a function or a loop's pass, where native code could take over.
    EntryPoint,
}

pub struct Interpreter {
    pub runtime: Runtime,
    pub program: Program,
    pub interrupt: Interrupt,
    /// The globals whose values native code has compiled in, with those values.
    pub pinned: Vec<(Static, Value)>,
    pub stack_limits: StackLimits,
    /// The bytecode and profile of each function.
    codes: Vec<Code>,
    /// The registers of all calls. Those past the innermost call are stale, but never dangle.
    stack: Vec<Value>,
    frames: Vec<Frame>,
    /// No call of a function takes more than 2 to this power of [`StackLimits::registers`].
    largest_call_log2: u32,
    dead_registers: DeadRegisters,
    is_observing: bool,
}

impl Interpreter {
    /// An interpreter that profiles and pauses at entry points if it `is_observing`.
    pub fn new(runtime: Runtime, interrupt: Interrupt, is_observing: bool) -> Interpreter {
        Interpreter {
            runtime,
            program: Program::default(),
            interrupt,
            pinned: Vec::new(),
            stack_limits: StackLimits::default(),
            codes: Vec::new(),
            stack: Vec::new(),
            frames: Vec::new(),
            largest_call_log2: 0,
            dead_registers: DeadRegisters::default(),
            is_observing,
        }
    }

    /// Runs the innermost call on. After a fault, the frames are as they were before it.
    pub fn run(&mut self) -> Result<Pause> {
        loop {
            self.dispatch();
            let site = self.site();
            if self.codes[site.function.index()].pauses_at(site.pc) {
                return Ok(Pause::EntryPoint);
            }
            if let Some(result) = self.step()? {
                return Ok(Pause::Finished(result));
            }
        }
    }

    /// The profile of an instruction.
    pub fn feedback(&self, site: Site) -> &profile::Feedback {
        &self.codes[site.function.index()].profile[site.pc]
    }

    /// Profiles a function again for a while, if that had stopped.
    pub fn observe(&mut self, function: FunctionId) {
        self.codes[function.index()].observe();
    }

    /// No longer pauses at an entry point.
    pub fn stop_pausing_at(&mut self, site: Site) {
        self.codes[site.function.index()].stop_pausing_at(&self.program[site.function], site.pc);
    }

    /// Encodes the functions that have been added to the program.
    fn load_new_functions(&mut self) {
        for id in (self.codes.len()..self.program.function_count()).map(FunctionId::new) {
            self.codes.push(Code::new(&self.program[id], self.is_observing));
            self.note_call_size(id);
        }
    }
}
