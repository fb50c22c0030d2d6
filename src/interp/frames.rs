//! The stack of calls: entering and leaving them, and reaching their registers.

use dvr_runtime::{Fault, Result, Value, builtins};

use super::Interpreter;
use super::bytecode::Slot;
use super::code::Instruction;
use crate::ir::{FunctionId, Operand, Pc, Place, Reg, Site};

/// How deep calls may nest, in either tier.
pub const MAX_CALL_DEPTH: usize = 200_000;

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

    /// How many more calls may nest inside the innermost.
    pub fn call_room(&self) -> usize {
        (MAX_CALL_DEPTH + 1).saturating_sub(self.frames.len())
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
        self.check_room(script)?;
        self.push_frame(script);
        Ok(())
    }

    /// Starts a call of a closure. Gives the result at once if the callee is a built-in.
    pub fn enter_call(&mut self, callee: Value, arguments: &[Value]) -> Result<Option<Value>> {
        if let Some(builtin) = callee.as_builtin() {
            return builtin.call(&mut self.runtime, arguments).map(Some);
        }
        let Some(closure) = callee.as_closure() else {
            return Err(Fault::error(format!("cannot call {}", callee.noun())));
        };
        let function = FunctionId(closure.function);
        let wanted = self.program[function].parameter_count;
        if wanted != arguments.len() {
            builtins::check_arity(&closure.name.to_string(), (wanted, wanted), arguments.len())?;
        }
        self.check_room(function)?;
        self.push_frame(function);
        self.write(Reg::CLOSURE.into(), callee);
        self.registers()[1..=wanted].copy_from_slice(arguments);
        Ok(None)
    }

    /// Adds a frame at the start of a function, with stale registers and no check of limits.
    pub fn push_frame(&mut self, function: FunctionId) {
        if !self.frames.is_empty() {
            let result = Slot::from(self.destination_at(self.site()));
            self.frames.last_mut().expect("there is a frame").result = result;
        }
        let (base, code) = (self.stack_in_use(), &self.codes[function.index()]);
        if self.stack.len() < base + code.register_count {
            self.stack.resize((base + code.register_count) * 5 / 4, Value::UNSET);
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

    fn check_room(&self, callee: FunctionId) -> Result<()> {
        if self.call_room() == 0 {
            let message = format!("recursion passed the limit of {MAX_CALL_DEPTH} calls");
            return Err(Fault::limit(message));
        }
        let needed = self.stack_in_use() + self.codes[callee.index()].register_count;
        if needed > self.stack.len() {
            self.runtime.heap.check_room(needed * size_of::<Value>())?;
        }
        Ok(())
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
    fn site_of(&self, frame: &Frame) -> Site {
        Site { function: frame.function, pc: self.codes[frame.function.index()].pc_of(frame.ip) }
    }
}
