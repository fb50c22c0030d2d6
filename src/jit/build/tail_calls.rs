//! Turns a function's call of itself, whose result it returns at once, into a loop.
//!
//! The calls still count: each pass takes from the room for calls, and an exit gives
//! the interpreter one waiting frame for each. Those frames have no live registers, so all that they
//! need is the place of the call. For that to be one place, only the hottest such call is turned.

use std::ops::Range;

use super::{Builder, Refusal};
use crate::interp::Site;
use crate::interp::profile::Callee;
use crate::ir::{Block, FunctionId, Inst, Loop, Operand, Pc, Place, Reg};
use crate::jit::graph::Val;

/// The block that stands for the loop's header. No loop of the IR has it.
const HEADER: Block = Block(0);

impl Builder<'_> {
    /// The hottest call of itself that a function returns the result of.
    pub(super) fn tail_call_of(&self, id: FunctionId) -> Option<Pc> {
        let feedback = |pc| self.request.interpreter.feedback(Site { function: id, pc });
        let pairs = self.request.interpreter.program[id].insts.array_windows().enumerate();
        let tail_calls = pairs.filter_map(|(pc, pair)| match *pair {
            [
                Inst::Call { dst: Place::Reg(dst), .. },
                Inst::Return { value: Operand::Reg(value) },
            ] if dst == value => Some(pc),
            _ => None,
        });
        tail_calls
            .filter(|&pc| feedback(pc).callee == Callee::Function(id))
            .max_by_key(|&pc| feedback(pc).history.runs())
    }

    /// Builds all the blocks of the current frame's function, from the current position.
    pub(super) fn build_function(&mut self) -> Result<(), Refusal> {
        let Range { start, end } = self.frame.region;
        self.move_to_start_of(start);
        let live = self.at.live.clone();
        self.state
            .retain(|place, _| !matches!(place, Place::Reg(reg) if !live.contains(reg.index())));
        if let Some(pc) = self.tail_call_of(self.frame.id) {
            let first_room = self.frame.room;
            let room = self.open_loop(Loop { header: HEADER, end }, Some(first_room));
            self.frame.room = room.expect("the loop carries the room");
            self.frame.tail_calls = Some((pc, [first_room, self.frame.room]));
            self.move_to_start_of(start);
            self.poll(Some(self.frame.room));
        }
        self.build_block(start)?;
        self.build_blocks(Block(1)..end)
    }

    /// Ends the current block by jumping to the function's start, if this is its tail call and the
    /// arguments have the types that the function was built for.
    pub(super) fn loop_back(&mut self, id: FunctionId, callee: Val, arguments: &[Val]) -> bool {
        if id != self.frame.id || self.frame.tail_calls.is_none_or(|(pc, _)| pc != self.at.site.pc)
        {
            return false;
        }
        let registers = (0..)
            .map(|index| Place::Reg(Reg(index)))
            .zip([callee].into_iter().chain(arguments.iter().copied()));
        let at_header = self.state_at_header(HEADER);
        if !registers
            .clone()
            .all(|(place, val)| at_header.get(&place).is_none_or(|it| val.tags.is_within(it.tags)))
        {
            return false;
        }
        self.state.retain(|place, _| matches!(place, Place::Global(_)));
        self.state.extend(registers);
        let room = self.room_for_callee();
        self.close_loop(HEADER, Some(room))
    }
}
