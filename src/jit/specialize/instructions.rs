//! Reads the operands of each kind of IR instruction, and hands them to its operation.

use dvr_runtime::{Operation, Tag, TagSet};

use super::loops::Header;
use super::operations::arithmetic::{self, Binary};
use super::operations::counting::Numbers;
use super::operations::{Input, conditions, intrinsics, lists};
use super::{Refusal, Walker, too_large};
use crate::ir::{Block, Condition, Count, Inst, Operand, Place, Reg, Test};
use crate::jit::emit::Otherwise;
use crate::jit::graph::{Cause, End, IntOp, NodeId, ObjectOp, Val};
use crate::jit::native::MAX_ARGUMENTS;
use crate::jit::request::Object;

/// Whether the current block goes on after an instruction.
#[derive(PartialEq, Eq)]
pub enum Flow {
    Continues,
    Ended,
}

impl Walker<'_> {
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
            _ => {
                let reduced = self.build_link(inst).or_else(|| self.list_result(inst));
                reduced.unwrap_or_else(|| self.operation(inst))
            }
        };
        if let Some(destination) = inst.destination() {
            self.guard_best(destination, result);
            self.write(destination, result);
        }
        Ok(Flow::Continues)
    }

    /// The operand at a position among those of the current instruction.
    pub(super) fn input(&mut self, operand: impl Into<Operand>, position: usize) -> Input {
        self.variables.input(&mut self.emitter, &self.at.hints, operand.into(), position)
    }

    /// The operands of the current instruction from a position on.
    pub(super) fn inputs(&mut self, operands: &[Operand], first_position: usize) -> Vec<Input> {
        (first_position..)
            .zip(operands)
            .map(|(position, &each)| self.input(each, position))
            .collect()
    }

    /// As [`Walker::inputs`], with each tag guarded that has been the only one.
    pub(super) fn narrowed(&mut self, operands: &[Operand], first_position: usize) -> Vec<Val> {
        let inputs = self.inputs(operands, first_position);
        inputs.into_iter().map(|input| input.narrow(&mut self.emitter).val).collect()
    }

    fn write(&mut self, place: Place, val: Val) {
        match self.chunk_plan() {
            Some(plan) => self.variables.write_in_chunk(&mut self.emitter, plan, place, val),
            None => self.variables.write(&mut self.emitter, place, val),
        }
    }

    /// Builds an instruction that goes on to the next, and gives its result if it has one.
    fn operation(&mut self, inst: &Inst) -> Val {
        let hints = self.at.hints;
        match *inst {
            Inst::Move { src, .. } => self.input(src, 0).val,
            Inst::Require { value, .. } => {
                let val = self.input(value, 0).val;
                let is_unset = self.emitter.has_tag(val, Tag::Unset);
                self.emitter.require_not(is_unset, Cause::Service, Otherwise::Exit);
                val
            }
            Inst::Arith { model, op, lhs, rhs, .. } => {
                let binary = Binary { model, op, lhs: self.input(lhs, 0), rhs: self.input(rhs, 1) };
                arithmetic::apply(&mut self.emitter, &hints, binary, true)
            }
            Inst::Negate { model, src, .. } => {
                let operand = self.input(src, 0);
                arithmetic::negate(&mut self.emitter, &hints, model, operand)
            }
            Inst::Decide { condition, .. } => {
                let answer = self.test(condition);
                let holds = self.emitter.int_with(IntOp::Xor, answer, (!condition.expected).into());
                self.emitter.val(condition.value(true).tag(), holds)
            }
            Inst::Index { indexing, base, index, .. } => {
                let operands = [self.input(base, 0), self.input(index, 1)];
                lists::index(&mut self.emitter, &hints, indexing, operands)
            }
            Inst::SetIndex { indexing, base, index, value } => {
                let operands = [self.input(base, 0), self.input(index, 1), self.input(value, 2)];
                lists::set_index(&mut self.emitter, &hints, indexing, operands)
            }
            Inst::NewList { ref elements, .. } => {
                let (inputs, e) = (self.inputs(elements, 0), &mut self.emitter);
                let elements: Vec<_> =
                    inputs.iter().map(|input| input.narrow_unless_floated(e)).collect();
                lists::new_list(&mut self.emitter, &elements)
            }
            Inst::NewClosure { function, ref cells, .. } => {
                let cells: Vec<_> = cells.iter().map(|&cell| self.cell(cell)).collect();
                let name = self.request[function].name.expect("a closure is no script");
                let closure = self.emitter.object(ObjectOp::NewClosure { function, name }, &cells);
                self.variables.note_function(closure.bits, function);
                closure
            }
            Inst::NewCell { value, .. } => {
                let val = self.input(value, 0).val;
                self.emitter.object(ObjectOp::NewCell, &[val.tag, val.bits])
            }
            Inst::LoadCapture { index, .. } => self.capture(index),
            Inst::LoadCell { cell, .. } => {
                let cell = self.cell(cell.into());
                self.emitter.object(ObjectOp::LoadCell(hints.expected_result(TagSet::ANY)), &[cell])
            }
            Inst::StoreCell { cell, value } => {
                let (cell, val) = (self.cell(cell.into()), self.input(value, 1).val);
                self.emitter.object(ObjectOp::StoreCell, &[cell, val.tag, val.bits])
            }
            Inst::Primitive { operation, ref arguments, .. } => {
                let collected = self.collect_unrolled(operation, arguments);
                collected.unwrap_or_else(|| self.primitive(operation, arguments, 0))
            }
            _ => unreachable!("calls and jumps are built elsewhere"),
        }
    }

    /// Applies a built-in to the current instruction's operands from `first_position` on.
    pub(super) fn primitive(
        &mut self,
        operation: &'static Operation,
        arguments: &[Operand],
        first_position: usize,
    ) -> Val {
        let inputs = self.inputs(arguments, first_position);
        intrinsics::apply(&mut self.emitter, &self.at.hints, operation, &inputs)
    }

    fn terminator(&mut self, inst: &Inst, next: Block) {
        let hints = self.at.hints;
        match *inst {
            Inst::Jump { target } => self.go_to(target),
            Inst::Branch { target, .. }
                if let Some(plan) =
                    self.chunk_plan().filter(|plan| plan.pcs.end == self.at.site.pc + 1) =>
            {
                self.end_iteration(plan, target);
            }
            Inst::Branch { condition, target } => {
                self.keep_candidate(condition.test);
                let (answer, history) = (self.test(condition), hints.feedback.history);
                // With a known answer the block goes on, and this would not be its last state.
                if history.is_erratic()
                    && self.emitter.constant(answer).is_none()
                    && !self.waits_for_memory()
                {
                    self.emitter.keep_state_at_end();
                }
                let (from, is_loop_test) = (self.emitter.block, target < next);
                self.branch(answer, |walker, truth| {
                    let (e, is_taken) = (&mut walker.emitter, truth == condition.expected);
                    e.graph[e.block].is_unlikely |=
                        e.block != from && is_taken != history.is_mostly_taken();
                    // What follows a loop runs as often as what comes before it.
                    let is_rare = history.is_rarely(is_taken) && (is_taken || !is_loop_test);
                    e.graph[e.block].is_rare |= e.block != from && is_rare;
                    walker.go_to(if is_taken { target } else { next });
                });
            }
            Inst::CountFrom { count, exit } => {
                let numbers = self.count_numbers(count).prepare(&mut self.emitter, &hints);
                numbers.guess_small(&mut self.emitter, &hints);
                let has_iteration = match self.unrolling(next) {
                    Some(unrolling) => {
                        self.require_trips(numbers, unrolling);
                        self.emitter.word(1)
                    }
                    None => numbers.is_within(&mut self.emitter, &hints),
                };
                self.write(count.limit().into(), numbers.limit.val);
                self.write(count.counter.into(), numbers.counter.val);
                self.iterate_if(has_iteration, count, numbers.counter.val, [next, exit]);
            }
            Inst::CountNext { count, body } => {
                let numbers = self.count_numbers(count).advance(&mut self.emitter, &hints);
                let has_iteration = match self.frame.headers.get(&body) {
                    Some(&Header::Unrolling { is_last, .. }) => {
                        self.emitter.word((!is_last).into())
                    }
                    _ => numbers.is_within(&mut self.emitter, &hints),
                };
                self.iterate_if(has_iteration, count, numbers.counter.val, [body, next]);
            }
            Inst::Return { value } => {
                let result = self.input(value, 0).val;
                if self.frame.caller.is_some() {
                    self.return_from_inlined(result);
                } else if self.variables.has_deferred() || self.chunk_plan().is_some() {
                    self.emitter.exit(Cause::Service);
                } else {
                    let e = &mut self.emitter;
                    e.graph[e.block].end = End::Return(e.words(result));
                }
            }
            _ => self.emitter.exit(Cause::Service),
        }
    }

    /// Whether the current branch tests what a search has just fetched from a vast list. A guess lets the
    /// next fetch start meanwhile, which is worth more than a select saves.
    fn waits_for_memory(&self) -> bool {
        let (function, pc) = (self.frame.function, self.at.site.pc);
        let innermost =
            function.loops.iter().rev().find(|&&each| function.pcs_of_loop(each).contains(&pc));
        let searches = innermost.is_some_and(|&each| self.count_of(each).is_none());
        let mut before = function.start_of(function.block_at(pc))..pc;
        searches && before.any(|pc| self.request[self.frame.id].feedback(pc).was_vast)
    }

    /// The answer to a condition's test, as a flag.
    fn test(&mut self, Condition { model, test, .. }: Condition) -> NodeId {
        match test {
            Test::IsSet(operand) => {
                let val = self.input(operand, 0).val;
                self.emitter.has_tag(val, TagSet::ANY.without(Tag::Unset.into()))
            }
            Test::IsTrue(operand) => {
                let operand = self.input(operand, 0);
                conditions::truth(&mut self.emitter, model, operand)
            }
            Test::Compare(op, lhs, rhs) => {
                let operands = [self.input(lhs, 0), self.input(rhs, 1)];
                conditions::compare(&mut self.emitter, &self.at.hints, model, op, operands)
            }
        }
    }

    pub(super) fn count_numbers(&mut self, count: Count) -> Numbers {
        let inputs =
            [self.input(count.counter, 0), self.input(count.limit(), 1), self.input(count.step, 2)];
        let [counter, limit, step] = inputs.map(|input| input.narrow(&mut self.emitter));
        Numbers { counter, limit, step }
    }

    /// Goes to a counting loop's body with this counter, or else past the loop.
    fn iterate_if(
        &mut self,
        condition: NodeId,
        count: Count,
        counter: Val,
        [body, exit]: [Block; 2],
    ) {
        self.branch(condition, |walker, iterates| {
            if iterates {
                walker.write(count.counter.into(), counter);
                walker.write(count.variable, counter);
            }
            walker.go_to(if iterates { body } else { exit });
        });
    }

    fn cell(&mut self, operand: Operand) -> NodeId {
        let val = self.input(operand, usize::MAX).val;
        self.emitter.payload(val, Tag::Cell, Otherwise::Exit)
    }

    fn capture(&mut self, index: u32) -> Val {
        let (e, closure) = (&mut self.emitter, self.variables.state[&Reg::CLOSURE.into()]);
        if let Some(Object::Closure { cells, .. }) = self.variables.constant_object(e, closure) {
            return e.constant_val(Tag::Cell, cells[index as usize]);
        }
        let closure = e.payload(closure, Tag::Closure, Otherwise::Exit);
        e.object(ObjectOp::Capture(index), &[closure])
    }
}
