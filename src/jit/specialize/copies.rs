//! Special copies of an innermost loop whose lists have held both integers and floats: one for
//! when they have come to hold only floats, and one for when they are floated. Unswitching later
//! keeps a copy only if one test before the loop can choose it.

use dvr_runtime::{Tag, TagSet};

use super::operations::Assumed;
use super::{Refusal, Walker};
use crate::interp::profile::{Callee, Feedback};
use crate::ir::{Inst, Loop, Site};
use crate::jit::emit::Otherwise;
use crate::jit::graph::{Cause, Op};

impl Assumed {
    /// Whether an access gains by this assumption, and may come to meet it.
    fn suits(self, inst: &Inst, feedback: Feedback) -> bool {
        let elements = match inst {
            Inst::Index { .. } => feedback.result,
            Inst::SetIndex { .. } => feedback.operands[2] | feedback.retagged,
            _ => return false,
        };
        let others = feedback.kinds.without(Tag::Float.into());
        let may_be_met = match self {
            Assumed::Floats => elements.contains(Tag::Float) && !others.is_empty(),
            Assumed::Floated => others.contains(Tag::Floated) && others.single().is_none(),
        };
        may_be_met
            && elements.is_within(TagSet::MACHINE_NUMBER)
            && others.is_within(TagSet::of(&[Tag::Int, Tag::Mixed, Tag::Floated]))
            && feedback.operands[0] == Tag::List.into()
            && !feedback.was_outside
    }
}

impl Walker<'_> {
    /// Builds those that the profile calls for, and leaves off where the general copy starts.
    pub(super) fn build_special_copies(&mut self, this_loop: Loop) -> Result<(), Refusal> {
        let (unit, function) = (&self.request[self.frame.id], self.frame.function);
        let pcs = function.pcs_of_loop(this_loop);
        let calls_function = |pc| {
            matches!(function.insts[pc], Inst::Call { .. })
                && !matches!(unit.feedback(pc).callee, Callee::Operation(_))
        };
        if !self.can_peel(this_loop.header) || pcs.clone().any(calls_function) {
            return Ok(());
        }
        for assumed in [Assumed::Floats, Assumed::Floated] {
            self.frame.copy = Some((this_loop.header, assumed));
            if pcs.clone().any(|pc| self.assumed_at(Site { function: self.frame.id, pc }).is_some())
            {
                self.build_copy(this_loop, assumed)?;
            }
            self.frame.copy = None;
        }
        Ok(())
    }

    /// What the current copy assumes of an instruction. The guard of a rare one would not be hoisted.
    pub(super) fn assumed_at(&self, site: Site) -> Option<Assumed> {
        let ((header, assumed), unit) = (self.frame.copy?, &self.request[self.frame.id]);
        let runs = |pc| unit.feedback(pc).history.runs();
        let last = unit.body.pcs_from(unit.body.start_of(header)).end - 1;
        let is_frequent = runs(site.pc) > runs(last) / 4;
        let suits = assumed.suits(&unit.body.insts[site.pc], unit.feedback(site.pc));
        (suits && is_frequent && !self.request.lessons.is_generic(site)).then_some(assumed)
    }

    fn build_copy(&mut self, this_loop: Loop, assumed: Assumed) -> Result<(), Refusal> {
        let (e, state) = (&mut self.emitter, self.variables.state.clone());
        let (general, one) = (e.graph.add_block(), e.word(1));
        let (either, otherwise) = (e.node(Op::Pin, &[one]), Otherwise::NextCase(general));
        e.require(either, Cause::Floats, otherwise);
        if assumed == Assumed::Floats && self.is_peeled(this_loop.header) {
            let written = self.frame.function.written_in(this_loop);
            // A sum that is no float after its peeled iteration has met an integer.
            for (place, val) in &mut self.variables.state {
                if val.tags == TagSet::MACHINE_NUMBER && written.contains(place) {
                    *val = self.emitter.unbox(*val, Tag::Float, otherwise);
                }
            }
        }
        self.emitter.graph[self.emitter.block].fallback = Some((either, general));
        self.build_iterations(this_loop)?;
        (self.emitter.block, self.variables.state) = (general, state);
        Ok(())
    }
}
