//! Calls: inlined, direct to a version for the arguments' types, or to whatever the callee is.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::Closure;
use dvr_runtime::{Tag, TagSet};

use super::emit::helper;
use super::{Builder, Frame, MAX_INSTRUCTIONS, Refusal, State};
use crate::interp::Site;
use crate::interp::profile::Callee;
use crate::ir::{Function, FunctionId, Inst, Operand, Place, Reg};
use crate::jit::cause::Cause;
use crate::jit::graph::{
    Access, Check, IntOp, Motion, NodeId, Op, Regions, SnapshotId, Target, Val, Width,
};
use crate::jit::versions::{Shape, Signature};

/// How deep inlined calls may nest.
pub const MAX_INLINE_DEPTH: usize = 6;
/// The most instructions in a function that is inlined; in one with a loop, which gains less.
const MAX_INLINED: [usize; 2] = [120, 40];
/// The most inlined instructions in one graph, beyond which only the tiniest functions are.
const INLINE_BUDGET: usize = 600;
const TINY: usize = 8;
/// The most instructions that the copies of a recursive function inside itself may come to.
const RECURSION_BUDGET: usize = 300;

impl Builder<'_> {
    /// Builds a call, and gives its result unless native code never gets past it.
    pub(super) fn call(
        &mut self,
        dst: Place,
        callee: Operand,
        arguments: &[Operand],
    ) -> Result<Option<Val>, Refusal> {
        let callee = self.input(callee, 0);
        let mut callee = self.narrow(callee).val;
        let constant = self.constant_object(callee).map(Callee::of);
        let known = constant.or(self.known_function(callee).map(Callee::Function));
        let profiled = if self.at.is_generic { Callee::Various } else { self.at.feedback.callee };
        let id = match (known, profiled) {
            (Some(Callee::Function(id)), _) => id,
            (None, Callee::Function(id)) => {
                callee = self.require_function(callee, id);
                id
            }
            (Some(Callee::Operation(operation)), _) | (None, Callee::Operation(operation))
                if (operation.arity.0..=operation.arity.1).contains(&arguments.len()) =>
            {
                if known.is_none() {
                    self.require_operation(callee, operation);
                }
                return Ok(Some(self.primitive(operation, arguments, 1)));
            }
            _ => {
                let arguments = self.read_all(arguments, 1);
                return Ok(Some(self.call_any(dst, callee, &arguments)));
            }
        };
        let function = self.request.interpreter.program[id].clone();
        let is_refused = self.knowledge.refused.contains(&Site { function: id, pc: 0 });
        if function.parameter_count != arguments.len()
            || is_refused
            || function.insts.len() > MAX_INSTRUCTIONS
        {
            self.exit(Cause::InterpretedCallee);
            return Ok(None);
        }
        let arguments = self.narrow_all(arguments, 1);
        if self.loop_back(id, callee, &arguments) {
            return Ok(None);
        }
        if self.should_inline(id, &function) {
            return self.inline(dst, id, callee, &arguments);
        }
        Ok(Some(self.call_version(dst, id, callee, &arguments)))
    }

    fn function_of(&mut self, closure: NodeId) -> NodeId {
        self.load_field(
            Access::field(Regions::NONE, Width::Half, Closure::FUNCTION_OFFSET),
            closure,
        )
    }

    fn require_function(&mut self, callee: Val, id: FunctionId) -> Val {
        let closure = self.payload(callee, Tag::Closure);
        let actual = self.function_of(closure);
        let is_same = self.compare_with(IntCC::Equal, actual, id.0.into());
        let closure = self.require_for(closure, is_same, true, Cause::Callee);
        self.functions.insert(closure, id);
        self.val(Tag::Closure, closure)
    }

    fn require_operation(&mut self, callee: Val, operation: &'static dvr_runtime::Operation) {
        let builtin = self.payload(callee, Tag::Builtin);
        let access =
            Access::field(Regions::NONE, Width::Word, dvr_runtime::heap::Builtin::OPERATION_OFFSET);
        let actual = self.load_field(access, builtin);
        let is_same =
            self.compare_with(IntCC::Equal, actual, std::ptr::from_ref(operation).addr() as i64);
        self.require(is_same, Cause::Callee);
    }

    fn should_inline(&self, id: FunctionId, function: &Function) -> bool {
        let (size, has_loop) = (function.insts.len(), !function.loops.is_empty());
        let callers = self.frame.path.iter().map(|site| site.function).chain([self.frame.id]);
        let copies = callers.filter(|&caller| caller == id).count() as u32;
        if self.frame.path.len() >= MAX_INLINE_DEPTH || size > MAX_INLINED[usize::from(has_loop)] {
            return false;
        }
        let recursive_calls = self.recursive_calls(id, function);
        if recursive_calls > 0 || copies > 0 {
            // Each level multiplies the copies, and only the function itself gains by them.
            let branching = (recursive_calls + self.unprofiled_calls(id, function)).max(1);
            let total = (1..=copies)
                .map(|level| branching.saturating_pow(level))
                .fold(0, usize::saturating_add);
            let is_root = self.request.signature.site == Site { function: id, pc: 0 };
            return is_root
                && !has_loop
                && self.is_frequent(self.at.site)
                && total.saturating_mul(size) <= RECURSION_BUDGET;
        }
        let budget = if size <= TINY { 4 * INLINE_BUDGET } else { INLINE_BUDGET };
        self.inlined_instructions + size <= budget && (!has_loop || self.is_in_loop())
    }

    /// Whether a call is made in a good share of its function's calls.
    fn is_frequent(&self, call: Site) -> bool {
        let runs = |pc| self.request.interpreter.feedback(Site { pc, ..call }).history.runs();
        runs(call.pc) >= runs(0) / 8
    }

    /// How many calls of itself a function makes often, and would make if it were inlined.
    fn recursive_calls(&self, id: FunctionId, function: &Function) -> usize {
        let callee = |pc| self.request.interpreter.feedback(Site { function: id, pc }).callee;
        let is_recursive = |&pc: &usize| {
            callee(pc) == Callee::Function(id) && self.is_frequent(Site { function: id, pc })
        };
        (0..function.insts.len())
            .filter(is_recursive)
            .filter(|&pc| Some(pc) != self.tail_call_of(id))
            .count()
    }

    /// How many of a function's calls are compiled with no profile, and so may be of itself too.
    fn unprofiled_calls(&self, id: FunctionId, function: &Function) -> usize {
        let has_run = |pc| self.request.interpreter.feedback(Site { function: id, pc }).has_run;
        let is_call = |pc: usize| matches!(function.insts[pc], Inst::Call { .. });
        let pcs = 0..function.insts.len();
        pcs.filter(|&pc| self.request.is_eager && is_call(pc) && !has_run(pc)).count()
    }

    fn is_in_loop(&self) -> bool {
        self.frame.is_called_in_loop || !self.frame.headers.is_empty()
    }

    /// The current frame while its call is under way.
    fn snapshot_during_call(&mut self, dst: Place) -> SnapshotId {
        let mut live = self.frame.liveness.before(&self.frame.function, self.at.site.pc + 1);
        if let Place::Reg(reg) = dst {
            live.remove(reg.index());
        }
        self.snapshot(self.at.site, &live)
    }

    fn inline(
        &mut self,
        dst: Place,
        id: FunctionId,
        callee: Val,
        arguments: &[Val],
    ) -> Result<Option<Val>, Refusal> {
        let room = self.room_for_callee();
        let frame = Frame {
            path: [&self.frame.path[..], &[self.at.site]].concat(),
            caller: Some(self.snapshot_during_call(dst)),
            is_called_in_loop: self.is_in_loop(),
            ..Frame::new(self.request.interpreter, self.knowledge, id, room)?
        };
        self.inlined_instructions += frame.function.insts.len();
        let (mut registers, mut state): (State, State) = std::mem::take(&mut self.state)
            .into_iter()
            .partition(|(place, _)| matches!(place, Place::Reg(_)));
        state.extend(
            (0..)
                .map(|index| Place::Reg(Reg(index)))
                .zip([callee].iter().chain(arguments).copied()),
        );
        let (caller, at) = (std::mem::replace(&mut self.frame, frame), self.at.clone());
        self.state = state;
        self.build_function()?;

        let returns = std::mem::replace(&mut self.frame, caller).returns;
        self.at = at;
        if returns.is_empty() {
            return Ok(None);
        }
        self.merge(returns);
        let result = self.state.remove(&Reg::CLOSURE.into());
        self.state.append(&mut registers);
        Ok(result)
    }

    pub(super) fn return_from_inlined(&mut self, result: Val) {
        let mut state = std::mem::take(&mut self.state);
        state.retain(|place, _| matches!(place, Place::Global(_)));
        state.insert(Reg::CLOSURE.into(), result);
        self.frame.returns.push((self.block, state));
    }

    fn call_version(&mut self, dst: Place, id: FunctionId, callee: Val, arguments: &[Val]) -> Val {
        let shape = |&val: &Val| match (self.known_function(val), val.tags.single()) {
            (Some(function), _) => Shape::Function(function),
            (None, tag) => tag.map_or(Shape::Any, Shape::Tagged),
        };
        let takes_closure = self.request.interpreter.program[id].capture_count > 0;
        let wanted = Signature::of_function(id, arguments.iter().map(shape), takes_closure);
        let signature = self.request.versions.choose(wanted);
        let mut args = vec![self.room_for_callee()];
        for (&(_, shape), &val) in signature.inputs.iter().zip(arguments.iter().chain([&callee])) {
            match shape {
                Shape::Any => args.extend(self.words(val)),
                _ => args.push(val.bits),
            }
        }
        self.built.callees.push(signature);
        let call = self.node(Op::Call(Target::Version(self.built.callees.len() - 1)), &args);
        self.finish_call(dst, call)
    }

    /// Calls a closure through its generic version, or a built-in through the runtime.
    fn call_any(&mut self, dst: Place, callee: Val, arguments: &[Val]) -> Val {
        let of_closure = |b: &mut Self| {
            let closure = b.payload(callee, Tag::Closure);
            let words = [b.word(arguments.len() as i64), b.function_of(closure)];
            let code = b.call_helper(helper!(find_code), &words, Tag::Int).bits;
            b.checked(Op::Guard(true), &[code, code], Cause::InterpretedCallee);
            let mut args = vec![b.room_for_callee()];
            args.extend(
                arguments.iter().flat_map(|&argument| b.words(argument)).chain([closure, code]),
            );
            let call = b.node(Op::Call(Target::Address), &args);
            b.finish_call(dst, call)
        };
        let of_builtin = |b: &mut Self| {
            let words = [&[b.pass_operands(arguments)][..], &b.words(callee)].concat();
            b.finish_with_helper(helper!(call_builtin, Regions::LISTS), &words, TagSet::ANY)
        };
        self.cases(&[
            (callee.tags.contains(Tag::Closure), &of_closure),
            (!callee.is(Tag::Closure), &of_builtin),
        ])
    }

    pub(super) fn room_for_callee(&mut self) -> NodeId {
        self.int_with(IntOp::Sub, self.frame.room, 1)
    }

    fn finish_call(&mut self, dst: Place, call: NodeId) -> Val {
        let program = &self.request.interpreter.program;
        self.state.retain(|place, _| !matches!(*place, Place::Global(it) if program.usage(it).is_written_by_function));
        let snapshot = self.snapshot_during_call(dst);
        let check =
            Check { snapshot, site: self.at.site, cause: Cause::Result, motion: Motion::None };
        self.guard_result(call, TagSet::ANY, self.expected_result(TagSet::ANY), check)
    }
}
