//! Sends each kind of IR instruction to the file that builds it.

use dvr_runtime::heap::{Boxed, Closure, SharedCell};
use dvr_runtime::{Tag, TagSet, Value};

use super::emit::helper;
use super::{Builder, Refusal, too_large};
use crate::ir::{Block, Inst, Reg};
use crate::jit::cause::Cause;
use crate::jit::graph::{Access, End, NodeId, Op, Regions, Val, Width};
use crate::jit::native::MAX_ARGUMENTS;

const CELL_OFFSET: i32 = Boxed::<SharedCell>::VALUE_OFFSET;

/// Whether the current block goes on after an instruction.
#[derive(PartialEq, Eq)]
pub enum Flow {
    Continues,
    Ended,
}

impl Builder<'_> {
    /// Builds an instruction of `block`.
    pub(super) fn instruction(&mut self, inst: &Inst, block: Block) -> Result<Flow, Refusal> {
        let mut operand_count = 0;
        inst.for_each_read(|_| operand_count += 1);
        if operand_count > MAX_ARGUMENTS {
            return Err(too_large());
        }
        if inst.ends_block() {
            self.terminator(inst, Block(block.0 + 1));
            return Ok(Flow::Ended);
        }
        let result = match inst {
            Inst::Call { dst, callee, arguments } => match self.call(*dst, *callee, arguments)? {
                Some(result) => result,
                None => return Ok(Flow::Ended),
            },
            _ => self.operation(inst),
        };
        if let Some(destination) = inst.destination() {
            self.write(destination, result);
        }
        Ok(Flow::Continues)
    }

    /// Builds an instruction that goes on to the next, and gives its result if it has one.
    fn operation(&mut self, inst: &Inst) -> Val {
        match *inst {
            Inst::Move { src, .. } => self.input(src, 0).val,
            Inst::Require { value, .. } => {
                let val = self.input(value, 0).val;
                let is_unset = self.has_tag(val, Tag::Unset);
                self.require_not(is_unset, Cause::Service);
                val
            }
            Inst::Arith { model, op, lhs, rhs, .. } => {
                let operands = [self.input(lhs, 0), self.input(rhs, 1)];
                self.arithmetic(model, op, operands, true)
            }
            Inst::Negate { model, src, .. } => {
                let operand = self.input(src, 0);
                self.negate(model, operand)
            }
            Inst::Decide { condition, .. } => self.decide(condition),
            Inst::Index { indexing, base, index, .. } => {
                let (base, index) = (self.input(base, 0), self.input(index, 1));
                self.index(indexing, base, index)
            }
            Inst::SetIndex { indexing, base, index, value } => {
                let operands = [self.input(base, 0), self.input(index, 1), self.input(value, 2)];
                self.set_index(indexing, operands)
            }
            Inst::NewList { ref elements, .. } => {
                let elements = self.narrow_all(elements, 0);
                self.new_list(&elements)
            }
            Inst::NewClosure { function, ref cells, .. } => {
                let cells = self.read_all(cells, 0);
                let name = self.request.interpreter.program[function]
                    .name
                    .expect("a closure is no script");
                let words = [
                    self.pass_operands(&cells),
                    self.word(function.0.into()),
                    self.word(name.address() as i64),
                ];
                let closure = self.call_helper(helper!(new_closure), &words, Tag::Closure);
                self.functions.insert(closure.bits, function);
                closure
            }
            Inst::NewCell { value, .. } => {
                let val = self.input(value, 0).val;
                let words = self.words(val);
                self.call_helper(helper!(new_cell), &words, Tag::Cell)
            }
            Inst::LoadCapture { index, .. } => self.load_capture(index),
            Inst::LoadCell { cell, .. } => {
                let (cell, expected) = (self.cell(cell), self.expected_result(TagSet::ANY));
                self.load_expecting(Regions::CELLS, cell, CELL_OFFSET, expected)
            }
            Inst::StoreCell { cell, value } => {
                let (cell, val) = (self.cell(cell), self.input(value, 1).val);
                self.store_value(Regions::CELLS, cell, CELL_OFFSET, val, None);
                val
            }
            Inst::Primitive { operation, ref arguments, .. } => {
                self.primitive(operation, arguments, 0)
            }
            _ => unreachable!("calls and jumps are built elsewhere"),
        }
    }

    fn terminator(&mut self, inst: &Inst, next: Block) {
        match *inst {
            Inst::Jump { target } => self.go_to(target),
            Inst::Branch { condition, target } => {
                let answer = self.test(condition);
                // With a known answer the block goes on, and this would not be its last state.
                if self.at.feedback.history.is_erratic() && self.constant(answer).is_none() {
                    self.built.graph[self.block].state_at_end = Some(self.snapshot_before());
                }
                let (from, is_mostly_taken) =
                    (self.block, self.at.feedback.history.is_mostly_taken());
                self.branch(answer, |b, truth| {
                    let is_taken = truth == condition.expected;
                    b.built.graph[b.block].is_unlikely |=
                        b.block != from && is_taken != is_mostly_taken;
                    b.go_to(if is_taken { target } else { next });
                });
            }
            Inst::CountFrom { count, exit } => self.count_from(count, next, exit),
            Inst::CountNext { count, body } => self.count_next(count, body, next),
            Inst::Return { value } => {
                let result = self.input(value, 0).val;
                if self.frame.caller.is_some() {
                    self.return_from_inlined(result);
                } else {
                    self.built.graph[self.block].end = End::Return(self.words(result));
                }
            }
            _ => self.exit(Cause::Service),
        }
    }

    fn cell(&mut self, reg: Reg) -> NodeId {
        self.payload(self.state[&reg.into()], Tag::Cell)
    }

    fn load_capture(&mut self, index: u32) -> Val {
        let closure = self.state[&Reg::CLOSURE.into()];
        if let Some(constant) = self.constant_object(closure).and_then(Value::as_closure) {
            return self.constant_val(constant.capture(index as usize));
        }
        let closure = self.payload(closure, Tag::Closure);
        let cells = self.load_field(
            Access::field(Regions::NONE, Width::Word, Closure::CAPTURES_OFFSET),
            closure,
        );
        let index = self.word(index.into());
        let cell = self.node(Op::Load(Access::item(Regions::NONE, Width::Word)), &[cells, index]);
        self.val(Tag::Cell, cell)
    }
}
