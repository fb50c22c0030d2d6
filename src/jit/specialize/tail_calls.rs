//! Turns a function's call of itself, whose result it returns at once, into a loop.
//!
//! The calls still count: each iteration takes from the room for calls, and deoptimisation gives the
//! interpreter one waiting frame for each. Those frames have no live registers, so all that they
//! need is the place of the call. For that to be one place, only the hottest such call is turned.

use super::calls::callee_registers;
use super::{Refusal, Walker};
use crate::interp::profile::Callee;
use crate::ir::{Block, FunctionId, Inst, Loop, Operand, Pc, Place};
use crate::jit::graph::{TailCalls, Val};
use crate::jit::request::Unit;

/// The block that stands for the loop's header. No loop of the IR has it.
const HEADER: Block = Block(0);

impl Unit {
    /// The hottest call of itself that this function, numbered `id`, returns the result of.
    pub(super) fn hottest_tail_call(&self, id: FunctionId) -> Option<Pc> {
        (0..self.body.insts.len())
            .filter(|&pc| self.is_tail_call(pc) && self.feedback(pc).callee == Callee::Function(id))
            .max_by_key(|&pc| self.feedback(pc).history.runs())
    }

    pub(super) fn is_tail_call(&self, pc: Pc) -> bool {
        match self.body.insts[pc..] {
            [Inst::Call { dst: Place::Reg(dst), .. }, Inst::Return { value }, ..] => {
                value == Operand::Reg(dst)
            }
            _ => false,
        }
    }
}

impl Walker<'_> {
    /// Builds all the blocks of the current frame's function, from the current position.
    pub(super) fn build_function(&mut self) -> Result<(), Refusal> {
        let end = self.frame.region.end;
        self.variables.forget_dead_registers(self.frame.liveness.at_start(HEADER));
        let tail_call = self.request[self.frame.id].hottest_tail_call(self.frame.id);
        if let Some(call) = tail_call.filter(|&call| call < self.frame.function.start_of(end)) {
            let room_at_entry = self.frame.room;
            let room = self.open_loop(Loop { header: HEADER, end }, Some(room_at_entry));
            self.frame.room = room.expect("the loop carries the room");
            self.frame.tail_calls =
                Some(TailCalls { call, room_at_entry, room_now: self.frame.room });
        }
        self.build_block(HEADER)?;
        self.build_blocks(Block(1)..end)
    }

    /// Whether this is the function's tail call, with the types that the function was built for.
    pub(super) fn can_loop_back(&self, id: FunctionId, callee: Val, arguments: &[Val]) -> bool {
        let is_the_call = self.frame.tail_calls.is_some_and(|calls| calls.call == self.at.site.pc);
        let fits = |(place, val): (Place, Val)| {
            self.state_at_header(HEADER)
                .get(&place)
                .is_none_or(|expected| val.tags.is_within(expected.tags))
        };
        id == self.frame.id && is_the_call && callee_registers(callee, arguments).all(fits)
    }

    /// Ends the current block by jumping to the function's start, so the call has no result here.
    pub(super) fn loop_back(&mut self, callee: Val, arguments: &[Val]) -> Option<Val> {
        let room = self.room_for_callee();
        self.emitter.poll(Some(room));
        self.variables.state.retain(|place, _| matches!(place, Place::Global(_)));
        self.variables.state.extend(callee_registers(callee, arguments));
        self.close_loop(HEADER, Some(room));
        None
    }
}
