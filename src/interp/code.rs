//! A function as the interpreter runs it: its bytecode, its profile, and where it pauses.
//!
//! Profiling takes the slow gear, and a pause leaves the interpreter, so a short program can afford
//! little of either. An instruction is profiled on its first runs, which tells the JIT all that has
//! ever run, and after that only while the JIT has asked to observe its function. Calls and jumps
//! count down at their targets, and an entry point pauses only when its count runs out.

use std::cell::Cell;

use dvr_runtime::Value;

use super::bytecode::{Encoder, Op};
use super::profile::Feedback;
use crate::ir::{Body, Fact, Function, FunctionId, Inst, Pc, Site};
use crate::sampling::{Activity, CodeMap};

/// How many of each instruction's first runs are profiled.
const FIRST_RUNS: u16 = 2;
/// A call stays in the slow gear until its result is profiled too, but not all down a deep recursion.
const AWAITED_CALLS: u16 = 64;

/// A count that is as good as never.
pub const NEVER: u32 = i32::MAX as u32;

#[repr(C, align(8))]
pub struct Instruction {
    pub op: Op,
    /// The calls and jumps that may yet arrive here before a pause. At 0, falling through pauses too.
    countdown: Cell<i32>,
}

const _: () = assert!(size_of::<Instruction>().is_power_of_two());
const _: () = assert!(align_of::<Instruction>() > Activity::MASK);

impl Instruction {
    /// Counts a call or a jump that has arrived, and says whether the run must pause.
    #[inline(always)]
    pub fn count_arrival(&self) -> bool {
        self.countdown.set(self.countdown.get() - 1);
        self.countdown.get() <= 0
    }
}

pub struct Code {
    /// Frames point into this, so it changes only in place.
    instructions: Vec<Instruction>,
    pub parameter_count: usize,
    pub register_count: usize,
    encoder: Encoder,
    /// The feedback of each instruction, if the interpreter profiles.
    pub profile: Vec<Feedback>,
    /// How many more instructions are profiled, whichever they are.
    observations_left: usize,
}

impl Code {
    /// Code in which each entry point pauses after so many arrivals.
    pub fn new(function: &Function, arrivals: u32, is_profiled: bool) -> Code {
        let mut encoder = Encoder::default();
        let instructions = (0..function.insts.len()).map(|pc| Instruction {
            op: if is_profiled { Op::Step } else { encoder.encode(function, pc) },
            countdown: Cell::new(NEVER as i32),
        });
        let mut code = Code {
            instructions: instructions.collect(),
            parameter_count: function.parameter_count,
            register_count: function.register_count,
            encoder,
            profile: Vec::new(),
            observations_left: 0,
        };
        if is_profiled {
            code.profile = vec![Feedback::default(); function.insts.len()];
        }
        let headers = function.loops.iter().map(|each| function.start_of(each.header));
        for pc in headers.chain((!function.is_script()).then_some(0)) {
            code.pause_after(function, pc, arrivals);
        }
        code
    }

    /// Encodes the function again, with a fact for each instruction.
    pub fn encode_with(&mut self, function: &Body, facts: Box<[Fact]>) {
        self.encoder.facts = facts;
        for (pc, instruction) in self.instructions.iter_mut().enumerate() {
            if !matches!(instruction.op, Op::Step) {
                instruction.op = self.encoder.encode(function, pc);
            }
        }
    }

    #[inline]
    pub fn address_of(&self, pc: Pc) -> *const Instruction {
        debug_assert!(pc < self.instructions.len());
        self.instructions.as_ptr().wrapping_add(pc)
    }

    #[inline]
    pub fn pc_of(&self, ip: *const Instruction) -> Pc {
        (ip.addr() - self.instructions.as_ptr().addr()) / size_of::<Instruction>()
    }

    pub fn map(&self, function: FunctionId) -> CodeMap {
        let part = |pc| (pc * size_of::<Instruction>(), Site { function, pc });
        let sites = (0..self.instructions.len()).map(part).collect();
        CodeMap { size: size_of_val(&self.instructions[..]), sites }
    }

    /// Whether an instruction's count has run out. It then pauses until it gets a new one.
    #[inline]
    pub fn pauses_at(&mut self, pc: Pc) -> bool {
        let instruction = &mut self.instructions[pc];
        let is_due = instruction.countdown.get() <= 0;
        if is_due {
            *instruction = Instruction { op: Op::Step, countdown: Cell::new(0) };
        }
        is_due
    }

    pub fn pause_after(&mut self, function: &Body, pc: Pc, arrivals: u32) {
        self.instructions[pc].countdown.set(arrivals.min(NEVER) as i32);
        if !self.pauses_at(pc) {
            self.encode_unless_observed(function, pc);
        }
    }

    /// Counts a call or a jump that the slow gear has made.
    pub fn count_arrival(&mut self, pc: Pc) {
        self.instructions[pc].count_arrival();
        self.pauses_at(pc);
    }

    /// Profiles the next so many instructions, and each of the others when it next runs.
    pub fn observe(&mut self, observations: usize) {
        if self.observations_left == 0 {
            self.instructions.iter_mut().for_each(|instruction| instruction.op = Op::Step);
        }
        self.observations_left = self.observations_left.max(observations);
    }

    /// Notes that the slow gear has given an instruction its result.
    #[inline]
    pub fn note_result(&mut self, function: &Body, pc: Pc, result: Value) {
        if let Some(feedback) = self.profile.get_mut(pc) {
            feedback.note_result(result);
            self.encode_unless_observed(function, pc);
        }
    }

    /// Notes that the slow gear has run an instruction, and whether that jumped.
    #[inline]
    pub fn note_run(&mut self, function: &Body, pc: Pc, is_taken: bool) {
        let Some(feedback) = self.profile.get_mut(pc) else { return };
        let is_call = matches!(function.insts[pc], Inst::Call { .. });
        // Each pause runs an entry point's first instruction here. Counting those runs would make
        // the rest of its function look rare.
        if self.observations_left > 0 || is_call || feedback.history.runs() < FIRST_RUNS {
            feedback.history.note(is_taken);
        }
        self.observations_left = self.observations_left.saturating_sub(1);
        if !is_call || feedback.history.runs() > AWAITED_CALLS {
            self.encode_unless_observed(function, pc);
        }
    }

    fn encode_unless_observed(&mut self, function: &Body, pc: Pc) {
        let is_new = self.profile.get(pc).is_some_and(|seen| seen.history.runs() < FIRST_RUNS);
        let instruction = &mut self.instructions[pc];
        let is_free = self.observations_left == 0 && !is_new && instruction.countdown.get() > 0;
        if is_free && matches!(instruction.op, Op::Step) {
            instruction.op = self.encoder.encode(function, pc);
        }
    }
}
