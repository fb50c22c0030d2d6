//! The dispatch loop: the interpreter's fast gear.
//!
//! It never faults, collects or reaches the world. A handler that meets any of those gives `None`
//! with nothing changed, and the slow gear runs that instruction.
//!
//! Its accesses are unchecked. They are sound because the verifier has passed every function (each
//! operand is in range, each jump lands in the function, and none runs off its end), a frame is
//! made only where the stack has room for its registers, and neither the stack, the statics nor the
//! bytecode move while the loop runs.

use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicI64, Ordering};

use dvr_runtime::arith::{self, machine};
use dvr_runtime::heap::List;
use dvr_runtime::{
    Arith, Compare, Effect, Heap, Model, Result, Runtime, Tag, Value, compare, index,
};

use super::bytecode::{Access, Binary, Comparison, Counting, Distance, Op, Row, Slot};
use super::code::Instruction;
use super::frames::Frame;
use super::{Interpreter, MAX_CALL_DEPTH};
use crate::ir::FunctionId;
use crate::sampling::{Activity, Marker};

/// The most operands of a list or a built-in that the loop gathers.
const MAX_GATHERED: usize = 8;

/// What the loop keeps in machine registers.
#[derive(Clone, Copy)]
struct Cursor<M> {
    ip: *const Instruction,
    registers: *mut Value,
    /// The statics' address, less [`Slot::STATIC_BIAS`].
    statics: *mut Value,
    interrupt: *const AtomicI64,
    marker: M,
}

impl Interpreter {
    /// Runs up to the next instruction that needs the slow gear.
    // Each marker gets a loop of its own, with the registers to itself.
    #[inline(never)]
    pub(super) fn dispatch(&mut self, marker: impl Marker) {
        let frame = self.frames.last().expect("a call is in progress");
        let statics = self.program.statics.as_mut_ptr();
        let mut cursor = Cursor {
            ip: frame.ip,
            registers: self.stack.as_mut_ptr().wrapping_add(frame.base),
            statics: statics.wrapping_byte_offset(-(Slot::STATIC_BIAS as isize)),
            interrupt: self.interrupt.word(),
            marker,
        };
        while self.execute(&mut cursor).is_some() {}
        self.frames.last_mut().expect("the outermost call is not left here").ip = cursor.ip;
    }

    #[inline(always)]
    fn execute(&mut self, at: &mut Cursor<impl Marker>) -> Option<()> {
        let heap = &mut self.runtime.heap;
        at.marker.mark(Activity::Interpreter, at.ip.addr());
        // SAFETY: the cursor is at an instruction; see the module's header.
        match unsafe { &*at.ip }.op {
            Op::Step => None,
            Op::Move { dst, src } => at.finish(dst, at.get(src)),
            Op::Require { value } => (at.get(value).tag() != Tag::Unset).then(|| at.advance())?,
            Op::Add(ref operands) => at.arith(heap, Arith::Add, operands),
            Op::Sub(ref operands) => at.arith(heap, Arith::Sub, operands),
            Op::Mul(ref operands) => at.arith(heap, Arith::Mul, operands),
            Op::Div(ref operands) => at.arith(heap, Arith::Div, operands),
            Op::FloorDiv(ref operands) => at.arith(heap, Arith::FloorDiv, operands),
            Op::FloorMod(ref operands) => at.arith(heap, Arith::FloorMod, operands),
            Op::TruncMod(ref operands) => at.arith(heap, Arith::TruncMod, operands),
            Op::Arith(op, ref operands) => at.arith(heap, op, operands),
            Op::Negate { model, dst, src } => {
                let operand = at.get(src);
                at.finish(dst, at.attempt(heap, move |heap| arith::negate(heap, model, operand))?)
            }
            Op::Index(ref access) => at.index(heap, access, List::get),
            Op::SetIndex(ref access) => at.set_index(heap, access, List::set_alike),
            Op::NewList { dst, elements } => {
                let list =
                    at.with_values(elements, |all| at.attempt(heap, |heap| heap.list(all)))?;
                at.finish(dst, list.into())
            }
            Op::LoadCapture { dst, index } => {
                at.finish(dst, at.get(Slot(0)).as_closure()?.capture(index as usize))
            }
            Op::LoadCell { dst, cell } => at.finish(dst, at.get(cell).as_cell()?.get()),
            Op::StoreCell { cell, value } => {
                at.get(cell).as_cell()?.set(at.get(value));
                at.advance()
            }
            Op::Primitive { dst, arguments, operation } => {
                at.finish(dst, at.apply(&mut self.runtime, arguments, { operation.0 }.run)?)
            }
            Op::Call { dst, callee, frame_size, arguments } => {
                self.call(at, dst, at.get(callee), frame_size as usize, arguments)
            }
            Op::Jump(distance) => at.jump_if(true, distance),
            Op::JumpIfLess(ref comparison) => at.compare(Compare::Lt, comparison),
            Op::JumpIfLessOrEqual(ref comparison) => at.compare(Compare::Le, comparison),
            Op::JumpIfEqual(ref comparison) => at.compare(Compare::Eq, comparison),
            Op::JumpIfTrue { model, expected, value, jump } => {
                let value = at.get(value);
                let is_true = match value.as_int() {
                    Some(number) if model != Model::Whole => number != 0,
                    _ if value.tag() == Tag::None => false,
                    _ if model == Model::Exact
                        && let Some(list) = value.as_list() =>
                    {
                        !list.is_empty()
                    }
                    _ => outlined(move || compare::is_true(model, value)),
                };
                at.jump_if(is_true == expected, jump)
            }
            Op::JumpIfSet { expected, value, jump } => {
                at.jump_if((at.get(value).tag() != Tag::Unset) == expected, jump)
            }
            Op::CountFrom(ref counting) => at.count_from(counting),
            Op::CountNext(ref counting) => at.count_next(counting),
            Op::Return { value } => {
                let [.., caller, _] = &self.frames[..] else { return None };
                // SAFETY: a caller's frame points at its call.
                if matches!(unsafe { &*caller.ip }.op, Op::Step) {
                    // The call is being profiled, and so is its result.
                    return None;
                }
                let result = at.get(value);
                at.registers = self.stack.as_mut_ptr().wrapping_add(caller.base);
                at.ip = caller.ip;
                at.finish(caller.result, result);
                self.frames.pop().map(drop)
            }
            Op::AddFloats(ref operands) => at.arith_of_floats(Arith::Add, operands),
            Op::SubFloats(ref operands) => at.arith_of_floats(Arith::Sub, operands),
            Op::MulFloats(ref operands) => at.arith_of_floats(Arith::Mul, operands),
            Op::DivFloats(ref operands) => at.arith_of_floats(Arith::Div, operands),
            Op::JumpIfLessFloats(Comparison { lhs, rhs, expected, jump, .. }) => {
                at.jump_if((at.float(lhs) < at.float(rhs)) == expected, jump)
            }
            Op::JumpIfLessOrEqualFloats(Comparison { lhs, rhs, expected, jump, .. }) => {
                at.jump_if((at.float(lhs) <= at.float(rhs)) == expected, jump)
            }
            Op::IndexUniform(tag, ref access) => {
                // SAFETY: inference has proved the elements' tag, which is not that of integers.
                at.index(heap, access, |list, index| unsafe { list.get_uniform(index, tag) })
            }
            Op::SetIndexUniform(ref access) => at.set_index(heap, access, |list, index, value| {
                // SAFETY: as above. What is stored counts among the elements.
                unsafe { list.set_uniform(index, value) }
            }),
        }
    }

    #[inline(always)]
    fn call(
        &mut self,
        at: &mut Cursor<impl Marker>,
        dst: Slot,
        callee: Value,
        frame_size: usize,
        arguments: Row,
    ) -> Option<()> {
        let Some(closure) = callee.as_closure() else {
            let builtin =
                callee.as_builtin().filter(|builtin| builtin.effect() != Effect::World)?;
            let call = |runtime: &mut Runtime, all: &[Value]| builtin.call(runtime, all);
            return at.finish(dst, at.apply(&mut self.runtime, arguments, call)?);
        };
        let (depth, function) = (self.frames.len(), FunctionId(closure.function));
        let code = self.codes.get(function.index())?;
        let has_spare_frame = depth < self.frames.capacity() && depth <= MAX_CALL_DEPTH;
        let caller = self.frames.last_mut()?;
        let base = caller.base + frame_size;
        let fits = has_spare_frame && base + code.register_count <= self.stack.len();
        if !fits || code.parameter_count != arguments.len as usize || at.is_interrupted() {
            return None;
        }
        (caller.ip, caller.result) = (at.ip, dst);
        // SAFETY: the stack has room for the callee's registers, which include its parameters,
        // and the frames have room for one more.
        unsafe {
            let registers = at.registers.add(frame_size);
            registers.write(callee);
            for (index, &argument) in arguments.slots().iter().enumerate() {
                registers.add(index + 1).write(at.get(argument));
            }
            (at.ip, at.registers) = (code.address_of(0), registers);
            let frame = Frame { function, result: Slot::UNUSED, base, ip: at.ip };
            self.frames.as_mut_ptr().add(depth).write(frame);
            self.frames.set_len(depth + 1);
        }
        at.arrive()
    }
}

impl<M: Marker> Cursor<M> {
    #[inline(always)]
    fn address(&self, slot: Slot) -> *mut Value {
        let base = std::hint::select_unpredictable(slot.0 < 0, self.statics, self.registers);
        base.wrapping_byte_offset(slot.0 as isize)
    }

    #[inline(always)]
    fn get(&self, slot: Slot) -> Value {
        // SAFETY: the slot is an operand of the running function; see the module's header.
        unsafe { *self.address(slot) }
    }

    #[inline(always)]
    fn set(&self, slot: Slot, value: Value) {
        // SAFETY: the slot is an operand of the running function; see the module's header.
        unsafe { *self.address(slot) = value }
    }

    #[inline(always)]
    fn is_interrupted(&self) -> bool {
        // SAFETY: the interpreter holds the flag.
        unsafe { &*self.interrupt }.load(Ordering::Relaxed) != 0
    }

    #[inline(always)]
    fn advance(&mut self) -> Option<()> {
        self.ip = self.ip.wrapping_add(1);
        Some(())
    }

    #[inline(always)]
    fn finish(&mut self, dst: Slot, result: Value) -> Option<()> {
        self.set(dst, result);
        self.advance()
    }

    #[inline(always)]
    fn jump_if(&mut self, condition: bool, distance: Distance) -> Option<()> {
        if !condition {
            return self.advance();
        }
        self.jump(distance)?;
        self.arrive()
    }

    #[inline(always)]
    fn jump(&mut self, distance: Distance) -> Option<()> {
        (!self.is_interrupted())
            .then(|| self.ip = self.ip.wrapping_byte_offset(distance.0 as isize))
    }

    /// Ends a call or a jump, and stops the loop if its target is to pause.
    #[inline(always)]
    fn arrive(&self) -> Option<()> {
        // SAFETY: the cursor is at an instruction; see the module's header.
        (!unsafe { &*self.ip }.count_arrival()).then_some(())
    }

    #[inline(always)]
    fn arith(&mut self, heap: &mut Heap, op: Arith, operands: &Binary) -> Option<()> {
        let (model, lhs, rhs) = (operands.model, self.get(operands.lhs), self.get(operands.rhs));
        if let Some(result) = machine::binary(model, op, lhs, rhs) {
            return self.finish(operands.dst, result);
        }
        std::hint::cold_path();
        let result = self.attempt(heap, move |heap| arith::binary(heap, model, op, lhs, rhs))?;
        self.finish(operands.dst, result)
    }

    #[inline(always)]
    fn float(&self, slot: Slot) -> f64 {
        f64::from_bits(self.get(slot).bits())
    }

    #[inline(always)]
    fn arith_of_floats(&mut self, op: Arith, operands: &Binary) -> Option<()> {
        let result = machine::floats(op, self.float(operands.lhs), self.float(operands.rhs))?;
        self.finish(operands.dst, Value::float(result))
    }

    #[inline(always)]
    fn index(
        &mut self,
        heap: &mut Heap,
        &Access { indexing, base, index, element }: &Access,
        get: impl FnOnce(&List, usize) -> Option<Value>,
    ) -> Option<()> {
        let (base, index) = (self.get(base), self.get(index));
        let found = match base.as_list().zip(index.as_int()) {
            Some((list, index)) if let Some(found) = get(&list, index as usize) => found,
            _ => self.attempt(heap, move |heap| index::get(heap, indexing, base, index))?,
        };
        self.finish(element, found)
    }

    #[inline(always)]
    fn set_index(
        &mut self,
        heap: &mut Heap,
        &Access { indexing, base, index, element }: &Access,
        set: impl FnOnce(&List, usize, Value) -> bool,
    ) -> Option<()> {
        let (base, index, value) = (self.get(base), self.get(index), self.get(element));
        let target = base.as_list().zip(index.as_int());
        if !target.is_some_and(|(list, index)| set(&list, index as usize, value)) {
            self.attempt(heap, move |heap| index::set(heap, indexing, base, index, value))?;
        }
        self.advance()
    }

    #[inline(always)]
    fn compare(&mut self, op: Compare, comparison: &Comparison) -> Option<()> {
        let (model, lhs, rhs) =
            (comparison.model, self.get(comparison.lhs), self.get(comparison.rhs));
        let holds = match compare::machine(op, lhs, rhs) {
            Some(holds) => holds,
            None if op == Compare::Eq && rhs.tag() == Tag::None && model != Model::Whole => {
                lhs.tag() == Tag::None
            }
            None => {
                std::hint::cold_path();
                self.marker.mark(Activity::BuiltIns, self.ip.addr());
                outlined(move || compare::holds(model, op, lhs, rhs).ok())?
            }
        };
        self.jump_if(holds == comparison.expected, comparison.jump)
    }

    /// The counter, limit and step of a loop that counts in integers.
    #[inline(always)]
    fn integer_count(&self, counting: &Counting) -> Option<(i64, i64, i64)> {
        let counter = self.registers.wrapping_byte_offset(counting.counter.0 as isize);
        // SAFETY: the counter and the limit after it are registers of the running function.
        let (counter, limit) = unsafe { (*counter, *counter.add(1)) };
        Some((counter.as_int()?, limit.as_int()?, self.get(counting.step).as_int()?))
    }

    #[inline(always)]
    fn count_from(&mut self, counting: &Counting) -> Option<()> {
        let (start, limit, step) = self.integer_count(counting).filter(|count| count.2 != 0)?;
        if (step > 0 && start > limit) || (step < 0 && start < limit) {
            return self.jump_if(true, counting.jump);
        }
        self.finish(counting.variable, Value::int(start))
    }

    #[inline(always)]
    fn count_next(&mut self, counting: &Counting) -> Option<()> {
        let (counter, limit, step) = self.integer_count(counting)?;
        let next = counter.checked_add(step)?;
        if (step > 0 && next > limit) || (step <= 0 && next < limit) {
            return self.advance();
        }
        self.jump(counting.jump)?;
        self.set(counting.counter, Value::int(next));
        self.set(counting.variable, Value::int(next));
        self.arrive()
    }

    #[inline(always)]
    fn with_values<T>(&self, row: Row, then: impl FnOnce(&[Value]) -> Option<T>) -> Option<T> {
        let mut buffer = [MaybeUninit::uninit(); MAX_GATHERED];
        let values = buffer.get_mut(..row.len as usize)?;
        for (value, &slot) in values.iter_mut().zip(row.slots()) {
            value.write(self.get(slot));
        }
        // SAFETY: there is a slot for each of these values, so each has been written.
        then(unsafe { values.assume_init_ref() })
    }

    #[inline(always)]
    fn attempt<T>(&self, heap: &mut Heap, run: impl FnOnce(&mut Heap) -> Result<T>) -> Option<T> {
        self.marker.mark(Activity::BuiltIns, self.ip.addr());
        attempt(heap, run)
    }

    #[inline(always)]
    fn apply(
        &self,
        runtime: &mut Runtime,
        arguments: Row,
        run: impl FnOnce(&mut Runtime, &[Value]) -> Result<Value>,
    ) -> Option<Value> {
        if runtime.heap.collection_is_due() {
            return None;
        }
        self.marker.mark(Activity::BuiltIns, self.ip.addr());
        self.with_values(arguments, |values| run(runtime, values).ok())
    }
}

impl Row {
    #[inline(always)]
    fn slots<'a>(self) -> &'a [Slot] {
        // SAFETY: a function's code keeps the rows of its ops.
        unsafe { std::slice::from_raw_parts(self.first, self.len as usize) }
    }
}

/// Runs an operation that may allocate, unless a collection is due. A fault is dropped: the slow
/// gear will meet it again.
#[inline(never)]
fn attempt<T>(heap: &mut Heap, operation: impl FnOnce(&mut Heap) -> Result<T>) -> Option<T> {
    if heap.collection_is_due() { None } else { operation(heap).ok() }
}

/// Keeps a rare case's code out of the loop.
#[inline(never)]
fn outlined<T>(work: impl FnOnce() -> T) -> T {
    work()
}
