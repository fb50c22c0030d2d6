//! The stack of calls: entering and leaving them, and reaching their registers.

use dvr_runtime::{Fault, Result, Value, builtins};

use super::Interpreter;
use super::bytecode::Slot;
use super::code::Instruction;
use crate::ir::{FunctionId, Operand, Pc, Place, Reg, Site};

/// How deep calls may nest, in either tier.
pub const MAX_CALL_DEPTH: usize = 200_000;

/// Native frames that leave are first noted and then rebuilt, which takes up to this many times the
/// size of their registers.
const REBUILDING_FACTOR: usize = 4;

/// The bytes that the calls in progress may take. They do not count against the heap's limit, since
/// native code keeps far fewer, and a program that runs in one tier must run in the other.
#[derive(Clone, Copy, Debug, Default)]
pub struct StackLimits {
    /// For their registers in the interpreter.
    pub registers: usize,
    /// The size of the native stack that the engine runs on.
    pub native: usize,
}

/// A call in progress.
pub(super) struct Frame {
    pub function: FunctionId,
    /// Where the result of the call that it is making goes.
    pub result: Slot,
    /// Where its registers start in the stack.
    pub base: usize,
    /// The instruction to run next, or the call that it is making.
    pub ip: *const Instruction,
}

impl Interpreter {
    /// The next instruction of the innermost call.
    pub fn site(&self) -> Site {
        self.site_of(self.top())
    }

    /// Where each call stands, from the outermost.
    pub fn sites(&self) -> impl DoubleEndedIterator<Item = Site> {
        self.frames.iter().map(|frame| self.site_of(frame))
    }

    /// How many more calls surely may nest inside the innermost, whichever functions they are of.
    ///
    /// Native code makes no more, so there is always memory to take its frames over.
    pub fn call_room(&self) -> usize {
        let in_use = self.stack_in_use() * size_of::<Value>();
        let by_size = self.stack_limits.registers.saturating_sub(in_use) >> self.largest_call_log2;
        (MAX_CALL_DEPTH + 1).saturating_sub(self.frames.len()).min(by_size)
    }

    /// The registers of the innermost call.
    pub fn registers(&mut self) -> &mut [Value] {
        let range = self.top().base..self.stack_in_use();
        &mut self.stack[range]
    }

    /// An operand's value in the innermost call.
    #[inline]
    pub fn read(&self, operand: impl Into<Operand>) -> Value {
        match operand.into() {
            Operand::Reg(reg) => self.stack[self.top().base + reg.index()],
            Operand::Global(place) | Operand::Const(place) => self.program[place],
        }
    }

    #[inline]
    pub fn write(&mut self, place: Place, value: Value) {
        let base = self.top().base;
        match place {
            Place::Reg(reg) => self.stack[base + reg.index()] = value,
            Place::Global(global) => self.program.statics[global.index()] = value,
        }
    }

    /// Makes the innermost call go on from an instruction.
    pub fn go_to(&mut self, pc: Pc) {
        let frame = self.frames.last_mut().expect("a call is in progress");
        frame.ip = self.codes[frame.function.index()].address_of(pc);
    }

    /// Starts a script. If a call is in progress, its instruction gets the script's value.
    pub fn enter_script(&mut self, script: FunctionId) -> Result<()> {
        self.load_new_functions();
        self.make_room(script)?;
        self.push_frame(script);
        Ok(())
    }

    /// Starts a call of a closure. Gives the result at once if the callee is a built-in.
    pub fn enter_call(&mut self, callee: Value, arguments: &[Value]) -> Result<Option<Value>> {
        if let Some(builtin) = callee.as_builtin() {
            return builtin.call(&mut self.runtime, arguments).map(Some);
        }
        let Some(closure) = callee.as_closure() else {
            return Err(builtins::not_callable(callee));
        };
        let function = FunctionId(closure.function);
        let wanted = self.program[function].parameter_count;
        if wanted != arguments.len() {
            builtins::check_arity(&closure.name.to_string(), (wanted, wanted), arguments.len())?;
        }
        self.make_room(function)?;
        self.push_frame(function);
        self.write(Reg::CLOSURE.into(), callee);
        self.registers()[1..=wanted].copy_from_slice(arguments);
        Ok(None)
    }

    /// Has a function that captures nothing stand in for the callee of the current instruction. It
    /// is given that callee, and then the arguments.
    pub fn pass_call_to(&mut self, function: FunctionId) -> Result<()> {
        self.load_new_functions();
        let (site, mut arguments) = (self.site(), Vec::new());
        self.program[site.function].insts[site.pc]
            .for_each_read(|operand| arguments.push(self.read(operand)));
        let name = self.program[function].name.expect("a function has a name");
        let closure = self.runtime.heap.closure(function.0, name, &[]);
        self.enter_call(closure, &arguments).map(drop)
    }

    /// Adds a frame at the start of a function, with stale registers and no check of limits.
    pub fn push_frame(&mut self, function: FunctionId) {
        if !self.frames.is_empty() {
            let result = Slot::from(self.destination_at(self.site()));
            self.frames.last_mut().expect("there is a frame").result = result;
        }
        let (base, code) = (self.stack_in_use(), &self.codes[function.index()]);
        if self.stack.len() < base + code.register_count {
            let (len, capacity) = self.stack_size_for(base + code.register_count);
            self.stack.reserve_exact(capacity - self.stack.len());
            self.stack.resize(len, Value::UNSET);
        }
        self.frames.push(Frame { function, result: Slot::UNUSED, base, ip: code.address_of(0) });
    }

    /// Ends the innermost call. Gives its result back if it was the outermost.
    pub fn leave_call(&mut self, result: Value) -> Option<Value> {
        self.frames.pop();
        if self.frames.is_empty() {
            return Some(result);
        }
        self.complete(result);
        None
    }

    /// Ends the innermost call's instruction, which has a destination, with this result.
    pub fn complete(&mut self, result: Value) {
        let site = self.site();
        let function = &self.program[site.function];
        self.codes[site.function.index()].note_result(function, site.pc, result);
        self.write(self.destination_at(site), result);
        self.go_to(site.pc + 1);
    }

    /// Drops every call in progress, after a fault.
    pub fn abandon(&mut self) {
        self.frames.clear();
    }

    pub(super) fn stack_in_use(&self) -> usize {
        let end = |frame: &Frame| frame.base + self.codes[frame.function.index()].register_count;
        self.frames.last().map_or(0, end)
    }

    /// Has [`Interpreter::call_room`] allow for calls of a new function.
    pub(super) fn note_call_size(&mut self, id: FunctionId) {
        let function = &self.program[id];
        if !function.is_script() {
            let bytes = function.register_count * size_of::<Value>() + size_of::<Frame>();
            let log2 = (REBUILDING_FACTOR * bytes).next_power_of_two().ilog2();
            self.largest_call_log2 = self.largest_call_log2.max(log2);
        }
    }

    /// Fails if one more call passes a limit, and else gets the memory for it.
    fn make_room(&mut self, callee: FunctionId) -> Result<()> {
        if self.frames.len() > MAX_CALL_DEPTH {
            let message = format!("recursion passed the limit of {MAX_CALL_DEPTH} calls");
            return Err(Fault::limit(message));
        }
        let needed = self.stack_in_use() + self.codes[callee.index()].register_count;
        if needed > self.stack.len() {
            if needed * size_of::<Value>() > self.stack_limits.registers {
                let limit = self.stack_limits.registers >> 20;
                let message = format!("the calls in progress pass the memory limit of {limit} MiB");
                return Err(Fault::limit(message));
            }
            let (_, capacity) = self.stack_size_for(needed);
            self.stack.try_reserve_exact(capacity - self.stack.len())?;
        }
        Ok(self.frames.try_reserve(1)?)
    }

    /// The length and the capacity for a stack that needs more registers. Neither is past the
    /// limit, since the dispatch loop makes any call that fits in the length.
    fn stack_size_for(&self, needed: usize) -> (usize, usize) {
        let most = (self.stack_limits.registers / size_of::<Value>()).max(needed);
        let (len, capacity) = ((needed * 5 / 4).min(most), self.stack.capacity());
        (len, if len <= capacity { capacity } else { (2 * capacity).clamp(len, most) })
    }

    fn destination_at(&self, site: Site) -> Place {
        let inst = &self.program[site.function].insts[site.pc];
        inst.destination().expect("an instruction that waits for a value has a place for it")
    }

    #[inline]
    fn top(&self) -> &Frame {
        self.frames.last().expect("a call is in progress")
    }

    #[inline]
    pub(super) fn site_of(&self, frame: &Frame) -> Site {
        Site { function: frame.function, pc: self.codes[frame.function.index()].pc_of(frame.ip) }
    }
}
