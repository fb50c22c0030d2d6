//! The test before a loop that could be shared out. If its counter has far to go, native code leaves
//! the loop to the interpreter, which alone shares loops out.

use cranelift::prelude::IntCC;
use dvr_runtime::{Tag, TagSet};

use super::Walker;
use crate::interp::profile::Trips;
use crate::ir::{Loop, Operand, Site};
use crate::jit::emit::Otherwise;
use crate::jit::graph::{Access, Cause, IntOp, NodeId, ObjectOp, Op, Regions, Width};
use crate::jit::parallel::Formula;
use crate::jit::request::Content;

impl Walker<'_> {
    pub(super) fn build_gate(&mut self, this_loop: Loop) -> Option<()> {
        let header =
            Site { function: self.frame.id, pc: self.frame.function.start_of(this_loop.header) };
        let gate = self.request.gates.iter().find(|gate| gate.header == header)?;
        let induction = &gate.plan.induction;
        let is_entered_here = self.frame.caller.is_none() && header == self.request.signature.site;
        let has_been_short =
            matches!(self.request[header.function].feedback(header.pc - 1).trips, Trips::Always(_));
        if is_entered_here
            || (has_been_short && !gate.plan.is_nested && gate.distance > u8::MAX.into())
        {
            return None;
        }
        self.move_to_start_of(this_loop.header);
        let counter = self.known(&Formula::Operand(induction.counter.into()), Tag::Int)?;
        let limit = self.known(&induction.limit, Tag::Int)?;
        let e = &mut self.emitter;
        let [low, high] = if induction.falls() { [limit, counter] } else { [counter, limit] };
        let distance = e.int(IntOp::Sub, high, low);
        if !gate.plan.is_nested
            && e.constant(distance).is_some_and(|distance| distance < gate.distance / 8)
        {
            return None;
        }
        // The gate moves, and is not worth a register.
        let address = e.named_address(gate.address, "gate");
        let address = e.node(Op::Pin, &[address]);
        let least = e.load_field(Access::field(Regions::SIGNALS, Width::Word, 0), address);
        let is_short = e.compare(IntCC::SignedLessThan, distance, least);
        e.require(is_short, Cause::LongLoop, Otherwise::Exit);
        Some(())
    }

    /// The payload of a formula's value, if that is known to have a tag.
    fn known(&mut self, formula: &Formula, tag: Tag) -> Option<NodeId> {
        let (op, parts) = match formula {
            &Formula::Operand(operand) => {
                let is_at_hand = match operand {
                    _ if operand
                        .place()
                        .is_some_and(|place| self.variables.state.contains_key(&place)) =>
                    {
                        true
                    }
                    Operand::Reg(_) => false,
                    Operand::Const(place) | Operand::Global(place) => {
                        matches!(self.request.statics.get(&place), Some(Content::Constant { .. }))
                    }
                };
                let val = is_at_hand
                    .then(|| self.variables.read(&mut self.emitter, operand, TagSet::ANY))?;
                return val.is(tag).then_some(val.bits);
            }
            _ if tag != Tag::Int => return None,
            &Formula::Int(number) => return Some(self.emitter.word(number)),
            Formula::Length(list) => {
                let list = self.known(list, Tag::List)?;
                return Some(self.emitter.object(ObjectOp::Length, &[list]).bits);
            }
            Formula::Sum(parts) => (IntOp::Add, parts),
            Formula::Product(parts) => (IntOp::Mul, parts),
            Formula::Quotient(_) | Formula::Power(_) | Formula::Element(_) => return None,
        };
        let (lhs, rhs) = (self.known(&parts[0], tag)?, self.known(&parts[1], tag)?);
        Some(self.emitter.int(op, lhs, rhs))
    }
}
