//! The builder's vocabulary: plain nodes, guards, cases, and calls of the runtime.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Tag, TagSet, Value};
use fixedbitset::FixedBitSet;

use super::Builder;
use crate::interp::Site;
use crate::ir::Place;
use crate::jit::cause::Cause;
use crate::jit::graph::{
    Access, BlockId, Check, End, FloatOp, Helper, IntOp, Motion, NodeId, Op, Regions, Snapshot,
    SnapshotId, Val, Width,
};
use crate::jit::native::Context;

/// One way to do an instruction, which gives its result.
pub type Case<'c, 'a> = &'c dyn Fn(&mut Builder<'a>) -> Val;

/// Names a function of [`crate::jit::native::helpers`], and the memory that it may change.
macro_rules! helper {
    ($name:ident) => {
        helper!($name, $crate::jit::graph::Regions::NONE)
    };
    ($name:ident, $writes:expr) => {
        $crate::jit::graph::Helper {
            address: $crate::jit::native::helpers::$name as *const () as usize,
            writes: $writes,
            is_rare: false,
        }
    };
}
pub(super) use helper;

impl<'a> Builder<'a> {
    pub fn node(&mut self, op: Op, args: &[NodeId]) -> NodeId {
        self.built.graph.append(self.block, op, args, None)
    }

    pub fn word(&mut self, number: i64) -> NodeId {
        self.built.graph.word(number)
    }

    pub fn float(&mut self, number: f64) -> NodeId {
        self.node(Op::Float(number.to_bits()), &[])
    }

    pub fn constant(&self, node: NodeId) -> Option<i64> {
        self.built.graph.constant(node)
    }

    pub fn float_constant(&self, node: NodeId) -> Option<f64> {
        match self.built.graph[node].op {
            Op::Float(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn int(&mut self, op: IntOp, lhs: NodeId, rhs: NodeId) -> NodeId {
        self.node(Op::Int(op), &[lhs, rhs])
    }

    pub fn int_with(&mut self, op: IntOp, lhs: NodeId, rhs: i64) -> NodeId {
        let rhs = self.word(rhs);
        self.int(op, lhs, rhs)
    }

    pub fn real(&mut self, op: FloatOp, args: &[NodeId]) -> NodeId {
        self.node(Op::Real(op), args)
    }

    pub fn compare(&mut self, cc: IntCC, lhs: NodeId, rhs: NodeId) -> NodeId {
        self.node(Op::CompareInts(cc), &[lhs, rhs])
    }

    pub fn compare_with(&mut self, cc: IntCC, lhs: NodeId, rhs: i64) -> NodeId {
        let rhs = self.word(rhs);
        self.compare(cc, lhs, rhs)
    }

    pub fn compare_float_with(&mut self, cc: FloatCC, lhs: NodeId, rhs: f64) -> NodeId {
        let rhs = self.float(rhs);
        self.node(Op::CompareFloats(cc), &[lhs, rhs])
    }

    pub fn select(&mut self, condition: NodeId, if_true: NodeId, if_false: NodeId) -> NodeId {
        self.node(Op::Select, &[condition, if_true, if_false])
    }

    pub fn load_field(&mut self, access: Access, object: NodeId) -> NodeId {
        let zero = self.word(0);
        self.node(Op::Load(access), &[object, zero])
    }

    pub fn store_field(&mut self, access: Access, object: NodeId, content: NodeId) {
        let zero = self.word(0);
        self.node(Op::Store(access), &[object, zero, content]);
    }

    /// The current frame, with these registers, about to run an instruction.
    pub fn snapshot(&mut self, site: Site, live: &FixedBitSet) -> SnapshotId {
        let is_root = self.frame.caller.is_none();
        let registers: Vec<_> = (self.state.iter())
            .filter(|&(place, val)| !(is_root && self.unsaved.get(place) == Some(val)))
            .filter_map(|(&place, &val)| match place {
                Place::Reg(reg) if live.contains(reg.index()) => Some((reg, val)),
                _ => None,
            })
            .collect();
        self.saved_registers += registers.len();
        self.built.graph.add_snapshot(Snapshot {
            caller: self.frame.caller,
            tail_calls: self.frame.tail_calls,
            site,
            registers,
        })
    }

    /// The state before the current instruction.
    pub fn snapshot_before(&mut self) -> SnapshotId {
        let made = self.at.snapshot;
        let snapshot = made.unwrap_or_else(|| self.snapshot(self.at.site, &self.at.live.clone()));
        *self.at.snapshot.insert(snapshot)
    }

    /// A way to leave before the current instruction.
    pub fn check(&mut self, cause: Cause) -> Check {
        Check { snapshot: self.snapshot_before(), site: self.at.site, cause, motion: Motion::None }
    }

    pub fn checked(&mut self, op: Op, args: &[NodeId], cause: Cause) -> NodeId {
        let check = self.check(cause);
        self.built.graph.append(self.block, op, args, Some(check))
    }

    /// Ends the block by leaving before the current instruction.
    pub fn exit(&mut self, cause: Cause) {
        self.built.graph[self.block].end = End::Exit(self.check(cause));
    }

    /// Ends the block with a branch, and gives the blocks for true and for false.
    pub fn fork(&mut self, condition: NodeId) -> [BlockId; 2] {
        let graph = &mut self.built.graph;
        let targets = [graph.add_block(), graph.add_block()];
        targets.iter().for_each(|&target| graph[target].is_cold = graph[self.block].is_cold);
        graph[self.block].end = End::Branch(condition, targets);
        targets
    }

    /// Goes on only if a condition's truth is as expected: else to the next case, or out of native
    /// code. Gives `value` again, in a form that no pass will use before this point.
    pub fn require_for(
        &mut self,
        value: NodeId,
        condition: NodeId,
        expected: bool,
        cause: Cause,
    ) -> NodeId {
        if self.next_case.is_none() {
            return self.checked(Op::Guard(expected), &[condition, value], cause);
        }
        if self.constant(condition).is_some_and(|truth| (truth != 0) == expected) {
            return value;
        }
        let [if_true, if_false] = self.fork(condition);
        let (passed, failed) = if expected { (if_true, if_false) } else { (if_false, if_true) };
        self.next_case.iter_mut().for_each(|waiting| waiting.push(failed));
        self.built.graph[failed].is_unlikely = true;
        self.block = passed;
        self.node(Op::Pin, &[value])
    }

    /// As [`Builder::require_for`], for a condition that must hold. Gives a node to depend on.
    pub fn require(&mut self, condition: NodeId, cause: Cause) -> NodeId {
        let nothing = self.word(0);
        self.require_for(nothing, condition, true, cause)
    }

    pub fn require_not(&mut self, condition: NodeId, cause: Cause) -> NodeId {
        let nothing = self.word(0);
        self.require_for(nothing, condition, false, cause)
    }

    /// Requires a word to be between two others, inclusive.
    pub fn require_range(&mut self, number: NodeId, low: i64, high: i64, cause: Cause) -> NodeId {
        if self.next_case.is_none() {
            return self.checked(Op::GuardRange(low, high), &[number], cause);
        }
        let offset = self.int_with(IntOp::Sub, number, low);
        let is_within =
            self.compare_with(IntCC::UnsignedLessThanOrEqual, offset, high.wrapping_sub(low));
        self.require(is_within, cause)
    }

    pub fn require_index(&mut self, index: NodeId, len: NodeId) -> NodeId {
        if self.next_case.is_none() {
            return self.checked(Op::GuardIndex, &[index, len], Cause::Index);
        }
        let is_within = self.compare(IntCC::UnsignedLessThan, index, len);
        self.require(is_within, Cause::Index)
    }

    /// A sum, a difference or a product, which is required not to overflow.
    pub fn exact_int(&mut self, op: IntOp, lhs: NodeId, rhs: NodeId) -> NodeId {
        let range = match (op, self.constant(lhs), self.constant(rhs)) {
            (_, None, Some(constant)) => op.safe_range(constant).map(|range| (lhs, range)),
            (IntOp::Add | IntOp::Mul, Some(constant), None) => {
                op.safe_range(constant).map(|range| (rhs, range))
            }
            _ => None,
        };
        if let Some((operand, (low, high))) = range {
            // Comparing first is cheaper than reading the flag, and keeps no old value alive.
            self.require_range(operand, low, high, Cause::Overflow);
            return self.int(op, lhs, rhs);
        }
        if self.next_case.is_none() {
            return self.checked(Op::Int(op), &[lhs, rhs], Cause::Overflow);
        }
        let overflows = self.node(Op::Overflows(op), &[lhs, rhs]);
        self.require_not(overflows, Cause::Overflow);
        self.int(op, lhs, rhs)
    }

    pub fn require_finite(&mut self, number: NodeId) {
        let magnitude = self.real(FloatOp::Abs, &[number]);
        let is_finite = self.compare_float_with(FloatCC::LessThan, magnitude, f64::INFINITY);
        self.require(is_finite, Cause::Number);
    }

    /// Tries each case that is wanted in turn, and gives the result of the first whose requirements
    /// hold. A case must change nothing before its last requirement.
    pub fn cases(&mut self, cases: &[(bool, Case<'_, 'a>)]) -> Val {
        let wanted: Vec<_> = cases.iter().filter(|(is_wanted, _)| *is_wanted).collect();
        let mut results = Vec::new();
        for (index, (_, case)) in wanted.iter().enumerate() {
            let is_last = index + 1 == wanted.len();
            let outer = (!is_last).then(|| self.next_case.replace(Vec::new()));
            let result = case(self);
            results.push((self.block, vec![result]));
            let failed = outer.and_then(|outer| std::mem::replace(&mut self.next_case, outer));
            match failed {
                Some(failed) if !failed.is_empty() => {
                    self.join(failed.into_iter().map(|block| (block, Vec::new())).collect());
                }
                _ => break,
            }
        }
        self.join(results)[0]
    }

    /// Whether a requirement that fails here leaves native code.
    pub fn is_last_case(&self) -> bool {
        self.next_case.is_none()
    }

    /// Calls the runtime, and leaves if that does not finish. The result has one of `tags`.
    pub fn call_helper(
        &mut self,
        helper: Helper,
        words: &[NodeId],
        tags: impl Into<TagSet>,
    ) -> Val {
        let call = self.start_helper(helper, words);
        let check = self.check(Cause::Service);
        self.guard_result(call, tags.into(), None, check)
    }

    /// As [`Builder::call_helper`], for a helper that does all of the current instruction. Then
    /// its result can be narrowed to what the profile shows.
    pub fn finish_with_helper(&mut self, helper: Helper, words: &[NodeId], tags: TagSet) -> Val {
        let call = self.start_helper(helper, words);
        let check = self.check(Cause::Result);
        self.guard_result(call, tags, self.expected_result(tags), check)
    }

    /// Calls the runtime on a path that is seldom taken, at no cost to the others.
    pub fn call_rare_helper(&mut self, helper: Helper, words: &[NodeId], tag: Tag) -> Val {
        self.built.graph[self.block].is_cold = true;
        self.call_helper(Helper { is_rare: true, ..helper }, words, tag)
    }

    fn start_helper(&mut self, helper: Helper, words: &[NodeId]) -> NodeId {
        let context = self.word(self.request.context as i64);
        self.node(Op::Helper(helper), &[&[context], words].concat())
    }

    /// The one tag, out of several that it could have, that the instruction's result has had.
    pub fn expected_result(&self, possible: TagSet) -> Option<Tag> {
        let is_open = possible.single().is_none() && !self.at.is_generic;
        self.at.feedback.result.single().filter(|&tag| is_open && possible.contains(tag))
    }

    pub fn guard_result(
        &mut self,
        call: NodeId,
        tags: TagSet,
        expected: Option<Tag>,
        check: Check,
    ) -> Val {
        let payload = self.node(Op::Payload, &[call]);
        let bits = self.built.graph.append(
            self.block,
            Op::GuardResult(expected),
            &[call, payload],
            Some(check),
        );
        match expected.or(tags.single()) {
            Some(tag) => self.val_from_bits(tag, bits),
            None => Val { tags, tag: call, bits },
        }
    }

    /// Writes values to where a helper finds its operands, and gives their number.
    pub fn pass_operands(&mut self, operands: &[Val]) -> NodeId {
        let base = self.word((self.request.context + Context::ARGUMENTS_OFFSET) as i64);
        for (index, &operand) in operands.iter().enumerate() {
            let offset = (index * size_of::<Value>()) as i32;
            self.store_value(Regions::NONE, base, offset, operand, None);
        }
        self.word(operands.len() as i64)
    }

    /// Stores a whole value, or only its payload if the tag there is known to be the same.
    pub fn store_value(
        &mut self,
        regions: Regions,
        base: NodeId,
        offset: i32,
        val: Val,
        old: Option<Val>,
    ) {
        if old.is_none_or(|old| old.tag != val.tag) {
            self.store_field(
                Access::field(regions, Width::Byte, offset + Value::TAG_OFFSET),
                base,
                val.tag,
            );
        }
        let width = Width::of_payload(val.tags);
        self.store_field(
            Access::field(regions, width, offset + Value::BITS_OFFSET),
            base,
            val.bits,
        );
    }
}
