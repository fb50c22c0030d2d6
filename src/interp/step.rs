//! Evaluates one IR instruction, whatever it is and whatever its operands are.

use std::rc::Rc;

use dvr_runtime::arith::{self, counting};
use dvr_runtime::heap::{Boxed, SharedCell};
use dvr_runtime::{Effect, FaultKind, Gc, Result, Value, compare, index};
use smallvec::SmallVec;

use super::Interpreter;
use crate::ir::{Block, Condition, Inst, Operand, Reg, Site, Test};
use crate::sampling::Activity;

/// What follows an instruction.
enum Flow {
    Next,
    /// The next instruction, once this value is in the destination.
    Result(Value),
    Jump(Block),
    /// The first instruction of a new call.
    Entered,
    Return(Value),
}

impl Interpreter {
    /// Runs one instruction. Gives the result if that ended the outermost call.
    pub fn step(&mut self) -> Result<Option<Value>> {
        // A request that was meant for native code would keep sending calls and jumps here.
        self.interrupt.reach_safepoint();
        if self.interrupt.is_raised() {
            return Err(FaultKind::Interrupted.into());
        }
        if self.runtime.heap.collection_is_due() {
            // SAFETY: between two instructions every value in use is in a register or a static.
            return unsafe { self.collect_and_step() };
        }
        // SAFETY: as above.
        unsafe { self.run_instruction() }
    }

    /// As [`Interpreter::step`], but it collects only if the instruction finds no memory.
    ///
    /// # Safety
    /// As for [`Interpreter::collect`].
    pub(super) unsafe fn run_instruction(&mut self) -> Result<Option<Value>> {
        let site = self.site();
        let function = Rc::clone(&self.program[site.function]);
        let inst = &function.insts[site.pc];
        self.mark(Activity::Interpreter);
        if self.first_pause.is_some() {
            self.record(inst, site);
        }
        if self.board.is_some() && self.is_for_the_runtime(inst) {
            self.mark(Activity::BuiltIns);
        }
        let flow = match self.evaluate(inst) {
            Err(fault) if fault.is_lack_of_memory() && self.can_repeat(inst) => {
                // SAFETY: the caller vouches for its own values, and the operands are read again.
                unsafe { self.collect_thoroughly() }?;
                self.evaluate(inst)?
            }
            flow => flow?,
        };
        self.mark(Activity::Interpreter);
        self.codes[site.function.index()].note_run(
            &function,
            site.pc,
            matches!(flow, Flow::Jump(_)),
        );
        match flow {
            Flow::Next => self.go_to(site.pc + 1),
            Flow::Result(value) => self.complete(value),
            Flow::Jump(target) => {
                self.go_to(function.start_of(target));
                self.count_arrival();
            }
            Flow::Entered => self.count_arrival(),
            Flow::Return(value) => return Ok(self.leave_call(value)),
        }
        Ok(None)
    }

    fn record(&mut self, inst: &Inst, site: Site) {
        let mut feedback = *self.feedback(site);
        feedback.note_operands(inst, |operand| self.read(operand));
        self.codes[site.function.index()].profile[site.pc] = feedback;
    }

    /// Whether the profiler counts an instruction as a built-in, as it would in the fast gear.
    fn is_for_the_runtime(&self, inst: &Inst) -> bool {
        match *inst {
            Inst::Primitive { .. } | Inst::NewList { .. } => true,
            Inst::Call { callee, .. } => self.read(callee).as_builtin().is_some(),
            Inst::Arith { lhs, rhs, .. } => {
                [lhs, rhs].iter().any(|&it| self.read(it).tag().is_object())
            }
            Inst::Index { base, .. } | Inst::SetIndex { base, .. } => {
                self.read(base).as_list().is_none()
            }
            _ => false,
        }
    }

    /// Whether an instruction that faulted has surely done nothing.
    fn can_repeat(&self, inst: &Inst) -> bool {
        let effect = match *inst {
            Inst::Primitive { operation, .. } => Some(operation.effect),
            Inst::Call { callee, .. } => {
                self.read(callee).as_builtin().map(|builtin| builtin.effect())
            }
            _ => None,
        };
        effect != Some(Effect::World)
    }

    fn evaluate(&mut self, inst: &Inst) -> Result<Flow> {
        let jump_if = |holds: bool, target| if holds { Flow::Jump(target) } else { Flow::Next };
        Ok(match *inst {
            Inst::Move { src, .. } => Flow::Result(self.read(src)),
            Inst::Require { value, .. } if self.read(value) != Value::UNSET => Flow::Next,
            Inst::Require { ref fault, .. } | Inst::Fail { ref fault } => return Err(fault.clone()),
            Inst::Arith { model, op, lhs, rhs, .. } => {
                let (lhs, rhs) = (self.read(lhs), self.read(rhs));
                Flow::Result(arith::binary(&mut self.runtime.heap, model, op, lhs, rhs)?)
            }
            Inst::Negate { model, src, .. } => {
                let operand = self.read(src);
                Flow::Result(arith::negate(&mut self.runtime.heap, model, operand)?)
            }
            Inst::Decide { condition, .. } => Flow::Result(condition.value(self.holds(condition)?)),
            Inst::Index { indexing, base, index, .. } => {
                let (base, at) = (self.read(base), self.read(index));
                Flow::Result(index::get(&mut self.runtime.heap, indexing, base, at)?)
            }
            Inst::SetIndex { indexing, base, index, value } => {
                let (base, at, value) = (self.read(base), self.read(index), self.read(value));
                index::set(&mut self.runtime.heap, indexing, base, at, value)?;
                Flow::Next
            }
            Inst::NewList { ref elements, .. } => {
                let elements = self.read_all(elements);
                Flow::Result(self.runtime.heap.list(&elements)?.into())
            }
            Inst::NewClosure { function, ref cells, .. } => {
                let cells = self.read_all(cells);
                let name = self.program[function].name.expect("a closure is no script");
                Flow::Result(self.runtime.heap.closure(function.0, name, &cells))
            }
            Inst::NewCell { value, .. } => {
                let value = self.read(value);
                Flow::Result(self.runtime.heap.cell(value))
            }
            Inst::LoadCapture { index, .. } => {
                let closure = self.read(Reg::CLOSURE).as_closure().expect("a call has its closure");
                Flow::Result(closure.capture(index as usize))
            }
            Inst::LoadCell { cell, .. } => Flow::Result(self.cell(cell).get()),
            Inst::StoreCell { cell, value } => {
                self.cell(cell).set(self.read(value));
                Flow::Next
            }
            Inst::Primitive { operation, ref arguments, .. } => {
                let arguments = self.read_all(arguments);
                Flow::Result((operation.run)(&mut self.runtime, &arguments)?)
            }
            Inst::Call { callee, ref arguments, .. } => {
                let (callee, arguments) = (self.read(callee), self.read_all(arguments));
                self.enter_call(callee, &arguments)?.map_or(Flow::Entered, Flow::Result)
            }
            Inst::Jump { target } => Flow::Jump(target),
            Inst::Branch { condition, target } => jump_if(self.holds(condition)?, target),
            Inst::CountFrom { count, exit } => {
                let (start, step) = (self.read(count.counter), self.read(count.step));
                let limit = counting::prepare(start, self.read(count.limit()), step)?;
                let has_iteration = counting::is_within(start, limit, step)?;
                self.write(count.limit().into(), limit);
                if has_iteration {
                    self.write(count.variable, start);
                }
                jump_if(!has_iteration, exit)
            }
            Inst::CountNext { count, body } => {
                let (counter, limit) = (self.read(count.counter), self.read(count.limit()));
                let step = self.read(count.step);
                let next = counting::advance(&mut self.runtime.heap, counter, limit, step)?;
                if let Some(next) = next {
                    self.write(count.counter.into(), next);
                    self.write(count.variable, next);
                }
                jump_if(next.is_some(), body)
            }
            Inst::Return { value } => Flow::Return(self.read(value)),
        })
    }

    fn holds(&self, Condition { model, test, expected }: Condition) -> Result<bool> {
        let answer = match test {
            Test::IsTrue(value) => compare::is_true(model, self.read(value)),
            Test::IsSet(value) => self.read(value) != Value::UNSET,
            Test::Compare(op, lhs, rhs) => {
                compare::holds(model, op, self.read(lhs), self.read(rhs))?
            }
        };
        Ok(answer == expected)
    }

    fn cell(&self, reg: Reg) -> Gc<Boxed<SharedCell>> {
        self.read(reg).as_cell().expect("a shared variable's register holds its cell")
    }

    fn read_all(&self, operands: &[Operand]) -> SmallVec<[Value; 4]> {
        operands.iter().map(|&operand| self.read(operand)).collect()
    }
}
