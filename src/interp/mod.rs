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

use crate::ir::{Facts, FunctionId, Program, Site};
use crate::sampling::{Activity, Board, Marker};
use crate::world::Interrupt;

/// For each instruction of the program, so many arrivals at one entry point take far longer than
/// inference does.
const UNTYPED_ARRIVALS: usize = 1000;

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
    pub facts: Facts,
    /// For tests: typed instructions are picked as soon as a function is loaded.
    pub types_at_once: bool,
    pub interrupt: Interrupt,
    /// Under the profiler. It must be set before anything is loaded.
    pub board: Option<&'static Board>,
    pub pins: Pins,
    pub stack_limits: StackLimits,
    /// The bytecode and profile of each function.
    codes: Vec<Code>,
    /// How many of those have had their typed instructions picked.
    typed_count: usize,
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
    /// An interpreter that profiles for a JIT, if it has a `first_pause`.
    pub fn new(runtime: Runtime, interrupt: Interrupt, first_pause: Option<u32>) -> Interpreter {
        Interpreter {
            runtime,
            program: Program::default(),
            facts: Facts::default(),
            types_at_once: false,
            interrupt,
            board: None,
            pins: Pins::default(),
            stack_limits: StackLimits::default(),
            codes: Vec::new(),
            typed_count: 0,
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
            match self.board {
                Some(board) => self.dispatch(board),
                None => self.dispatch(()),
            }
            let site = self.site();
            if self.codes[site.function.index()].pauses_at(site.pc) {
                return Ok(Pause::EntryPoint);
            }
            if let Some(result) = self.step()? {
                return Ok(Pause::Finished(result));
            }
        }
    }

    /// Tells the profiler what is done for the next instruction, from now on.
    #[inline]
    pub fn mark(&self, activity: Activity) {
        if let Some(board) = self.board {
            board.mark(activity, self.frames.last().map_or(0, |frame| frame.ip.addr()));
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

    /// Spares the bytecode the tests that inference proves. It is for a program that runs long here.
    pub fn pick_typed_instructions(&mut self) {
        for function in (self.typed_count..self.codes.len()).map(FunctionId::new) {
            let body = &self.program[function];
            let facts = (0..body.insts.len()).map(|pc| self.facts.at(Site { function, pc }));
            self.codes[function.index()].encode_with(body, facts.collect());
        }
        self.typed_count = self.codes.len();
    }

    /// Encodes the functions that have been added to the program.
    fn load_new_functions(&mut self) {
        let untyped = (UNTYPED_ARRIVALS * self.program.instruction_count()).try_into();
        let arrivals = self.first_pause.or(untyped.ok()).unwrap_or(NEVER);
        for id in (self.codes.len()..self.program.function_count()).map(FunctionId::new) {
            self.codes.push(Code::new(&self.program[id], arrivals, self.first_pause.is_some()));
            self.note_call_size(id);
            if let (Some(board), code) = (self.board, &self.codes[id.index()]) {
                board.add_code(code.address_of(0).addr(), code.map(id));
            }
        }
        if self.types_at_once {
            self.pick_typed_instructions();
        }
    }
}
