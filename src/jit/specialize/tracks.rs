//! Builds the instructions of one block, on two tracks where numbers have been integers and floats.
//!
//! A list that starts as `[0] * n` and fills with floats leaves such a profile for good, and testing
//! both types at each operator is slow. So the *float track* tests each such operand once, and goes
//! on with floats alone. At an integer it changes to the *general track*, at the same instruction.

use dvr_runtime::{Tag, TagSet};

use super::instructions::Flow;
use super::variables::is_needed;
use super::{OpenEdge, Refusal, State, Walker};
use crate::interp::profile::Callee;
use crate::ir::{Block, Inst, Operand, Place};
use crate::jit::graph::Cause;

impl Walker<'_> {
    pub(super) fn build_block(&mut self, block: Block) -> Result<(), Refusal> {
        let function = self.frame.function;
        let mut float_track = Some(self.variables.take_edge(&self.emitter));
        let mut general_track: Vec<OpenEdge> = Vec::new();
        for (pc, live) in function.pcs(block).zip(self.frame.liveness.throughout(function, block)) {
            self.move_to(pc, live);
            self.check_size()?;
            let inst = &function.insts[pc];
            let is_costly = matches!(inst, Inst::Call { .. })
                && !matches!(self.at.hints.feedback.callee, Callee::Operation(_));
            let differs = |own: &OpenEdge| {
                general_track.iter().any(|other| self.differ_in_types(&own.1, &other.1))
            };
            if is_costly || !float_track.as_ref().is_some_and(differs) {
                general_track.extend(float_track.take());
                if general_track.is_empty() {
                    return Ok(());
                }
                self.variables.merge(&mut self.emitter, std::mem::take(&mut general_track));
                float_track = Some(self.variables.take_edge(&self.emitter));
            }
            if let Some(edge) = float_track.take() {
                (self.emitter.block, self.variables.state) = edge;
                if !is_costly {
                    general_track.extend(self.guess_floats(inst));
                }
                float_track = self.build_on_track(inst, block)?;
            }
            if !general_track.is_empty() {
                self.variables.merge(&mut self.emitter, std::mem::take(&mut general_track));
                general_track.extend(self.build_on_track(inst, block)?);
            }
        }
        for edge in float_track.into_iter().chain(general_track) {
            (self.emitter.block, self.variables.state) = edge;
            self.go_to(Block(block.0 + 1));
        }
        Ok(())
    }

    /// Builds the current instruction, and gives the edge after it if there is one.
    fn build_on_track(&mut self, inst: &Inst, block: Block) -> Result<Option<OpenEdge>, Refusal> {
        let at = self.at.clone();
        self.set_origin();
        let flow = if at.hints.feedback.has_run || self.request.is_eager {
            self.covered.insert(at.site);
            self.instruction(inst, block)?
        } else {
            self.emitter.exit(Cause::Unreached);
            Flow::Ended
        };
        self.at = at;
        Ok((flow == Flow::Continues).then(|| self.variables.take_edge(&self.emitter)))
    }

    /// Whether two tracks know different things about the values that are still needed.
    fn differ_in_types(&self, own: &State, other: &State) -> bool {
        own.iter().any(|(place, val)| {
            is_needed(*place, &self.at.live)
                && other.get(place).is_some_and(|theirs| theirs.tags != val.tags)
        })
    }

    /// Narrows each operand that has been both kinds of number to a float. Gives the edges on
    /// which one is not.
    fn guess_floats(&mut self, inst: &Inst) -> Vec<OpenEdge> {
        let mut places = Vec::new();
        inst.for_each_read(|operand| {
            places.push(match operand {
                Operand::Reg(reg) => Some(Place::Reg(reg)),
                Operand::Global(global) => Some(Place::Global(global)),
                Operand::Const(_) => None,
            });
        });
        let is_copy =
            matches!(inst, Inst::Move { .. } | Inst::Return { .. } | Inst::Require { .. });
        let mut others = Vec::new();
        for (place, seen) in places.into_iter().zip(self.at.hints.feedback.operands) {
            let Some((place, val)) =
                place.and_then(|place| Some((place, *self.variables.state.get(&place)?)))
            else {
                continue;
            };
            if !is_copy && TagSet::MACHINE_NUMBER.is_within(seen & val.tags) {
                let is_float = self.emitter.has_tag(val, Tag::Float);
                let [if_float, otherwise] = self.emitter.fork(is_float);
                self.emitter.graph[otherwise].is_unlikely = true;
                others.push((otherwise, self.variables.state.clone()));
                self.emitter.block = if_float;
                let float = self.emitter.val_from_bits(Tag::Float, val.bits);
                self.variables.state.insert(place, float);
            }
        }
        others
    }
}
