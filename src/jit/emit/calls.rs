//! Calls of the runtime's [helpers](crate::jit::native::helpers), and the guard after any call.

use dvr_runtime::{Tag, TagSet, Value};

use super::{Emitter, Location};
use crate::jit::graph::{Cause, Check, Helper, NodeId, Op, Regions, Routine, Val};

impl Emitter {
    /// Calls the runtime, and exits if that does not finish. The result has one of `tags`.
    pub fn call_helper(
        &mut self,
        helper: impl Into<Helper>,
        words: &[NodeId],
        tags: impl Into<TagSet>,
    ) -> Val {
        let call = self.node(Op::Helper(helper.into()), words);
        let check = self.check(Cause::Service);
        self.guard_result(call, tags.into(), None, check)
    }

    /// As [`Emitter::call_helper`], for a helper that does all of its instruction. The interpreter
    /// can then take over its result, so that can be guarded to have the `expected` tag.
    pub fn finish_with_helper(
        &mut self,
        helper: Helper,
        words: &[NodeId],
        tags: TagSet,
        expected: Option<Tag>,
    ) -> Val {
        let call = self.node(Op::Helper(helper), words);
        let check = self.check(Cause::Result);
        self.guard_result(call, tags, expected, check)
    }

    /// Calls the runtime on a path that is seldom taken, at no cost to the others.
    pub fn call_rare_helper(
        &mut self,
        helper: impl Into<Helper>,
        words: &[NodeId],
        tag: Tag,
    ) -> Val {
        self.graph[self.block].is_cold = true;
        self.call_helper(Helper { is_rare: true, ..helper.into() }, words, tag)
    }

    /// Calls a helper that makes one small object. If a collection is due it exits instead; or, with
    /// no origin to exit to, it has the next poll do that.
    pub fn call_allocator(&mut self, routine: &'static Routine, words: &[NodeId], tag: Tag) -> Val {
        let words = [&[self.word(self.origin.is_some().into())], words].concat();
        let helper = Helper { is_rare: self.graph[self.block].is_cold, ..routine.into() };
        if self.origin.is_some() {
            return self.call_helper(helper, &words, tag);
        }
        let call = self.node(Op::Helper(helper), &words);
        let payload = self.node(Op::Payload, &[call]);
        self.val(tag, payload)
    }

    /// The result of a call, which exits by `check` if it is unfinished or not as `expected`.
    pub fn guard_result(
        &mut self,
        call: NodeId,
        tags: TagSet,
        expected: Option<Tag>,
        check: Check,
    ) -> Val {
        let payload = self.node(Op::Payload, &[call]);
        let guard = Op::GuardResult(expected);
        let bits = self.graph.append(self.block, guard, &[call, payload], Some(check));
        match expected.or(tags.single()) {
            Some(tag) => self.val_from_bits(tag, bits),
            None => Val { tags, tag: call, bits },
        }
    }

    /// Writes values to where a helper finds its operands, and gives their number.
    pub fn pass_operands(&mut self, operands: &[Val]) -> NodeId {
        let base = self.address(self.graph.addresses.operands);
        for (index, &operand) in operands.iter().enumerate() {
            let offset = (index * size_of::<Value>()) as i32;
            self.store_value(Location { regions: Regions::NONE, base, offset }, operand, None);
        }
        self.word(operands.len() as i64)
    }

    /// The arguments of a helper that takes a constant word and then whole values.
    pub fn arguments(&mut self, first: i64, values: &[Val]) -> Vec<NodeId> {
        let first = self.word(first);
        [first].into_iter().chain(values.iter().flat_map(|&val| self.words(val))).collect()
    }
}
