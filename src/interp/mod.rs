//! The interpreter, which can run anything, and keeps its frames off the native stack.
//!
//! It has two gears over the same frames. [`step`] evaluates any one IR instruction, and is the
//! reference for what that means. [`dispatch`] runs the common cases from compact [`bytecode`], and
//! hands everything else to `step`. For the JIT, the slow gear keeps a [`profile`], and the run
//! pauses at the start of a function or a loop; [`code`] says when.

mod audit;
mod bytecode;
mod code;
mod collection;
mod dispatch;
mod frames;
mod pins;
pub mod profile;
mod step;

use code::Code;
pub use code::NEVER;
use collection::DeadRegisters;
use dvr_runtime::{Result, Runtime, Value};
use frames::Frame;
pub use frames::{MAX_CALL_DEPTH, StackLimits};
use pins::Pins;

use crate::ir::{FunctionId, Program, Site};
use crate::world::Interrupt;

/// Why the interpreter stopped, other than by a fault.
pub enum Pause {
    /// The outermost call has given this value.
    Finished(Value),
    /// It is about to start a function or an iteration, where native code could take over.
    EntryPoint,
}

pub struct Interpreter {
    pub runtime: Runtime,
    pub program: Program,
    pub interrupt: Interrupt,
    pub pins: Pins,
    pub stack_limits: StackLimits,
    /// The bytecode and profile of each function.
    codes: Vec<Code>,
    /// The registers of all calls. Those past the innermost call are stale, but never dangle.
    stack: Vec<Value>,
    frames: Vec<Frame>,
    /// After how many arrivals an entry point first pauses, if there is a JIT.
    first_pause: Option<u32>,
    /// No call of a function takes more than 2 to this power of [`StackLimits::registers`].
    largest_call_log2: u32,
    dead_registers: DeadRegisters,
}

impl Interpreter {
    /// An interpreter that profiles and pauses at entry points if it has a `first_pause`.
    pub fn new(runtime: Runtime, interrupt: Interrupt, first_pause: Option<u32>) -> Interpreter {
        Interpreter {
            runtime,
            program: Program::default(),
            interrupt,
            pins: Pins::default(),
            stack_limits: StackLimits::default(),
            codes: Vec::new(),
            stack: Vec::new(),
            frames: Vec::new(),
            first_pause,
            largest_call_log2: 0,
            dead_registers: DeadRegisters::default(),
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

    /// The profile of each instruction of a function.
    pub fn profile(&self, function: FunctionId) -> &[profile::Feedback] {
        &self.codes[function.index()].profile
    }

    /// Profiles the next so many instructions that a function runs.
    pub fn observe(&mut self, function: FunctionId, observations: usize) {
        self.codes[function.index()].observe(observations);
    }

    /// Pauses at an entry point once so many calls or jumps have arrived; with 0, at every visit.
    pub fn pause_after(&mut self, site: Site, arrivals: u32) {
        let function = &self.program[site.function];
        self.codes[site.function.index()].pause_after(function, site.pc, arrivals);
    }

    /// Counts the call or the jump that has just been made.
    pub fn count_arrival(&mut self) {
        let site = self.site();
        self.codes[site.function.index()].count_arrival(site.pc);
    }

    /// Encodes the functions that have been added to the program.
    fn load_new_functions(&mut self) {
        for id in (self.codes.len()..self.program.function_count()).map(FunctionId::new) {
            self.codes.push(Code::new(&self.program[id], self.first_pause));
            self.note_call_size(id);
        }
    }
}
