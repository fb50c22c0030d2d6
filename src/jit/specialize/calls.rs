//! Calls: inlined, direct to a version for the arguments' types, or to whatever the callee is.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::Builtin;
use dvr_runtime::{Operation, Tag, TagSet};

use super::inlining::{early_return, should_inline};
use super::operations::intrinsics;
use super::{Frame, MAX_INSTRUCTIONS, Refusal, State, Walker};
use crate::interp::profile::Callee;
use crate::ir::{Block, FunctionId, Operand, Place, Reg, Site};
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{
    Access, BlockId, Cause, Check, IntOp, Motion, NodeId, ObjectOp, Op, Regions, SnapshotId,
    Target, Val, Width,
};
use crate::jit::native::helpers;
use crate::jit::obstacle::Obstacle;
use crate::jit::request::Object;
use crate::jit::signature::{Role, Shape, Signature};

const OPERATION: Access = Access::field(Regions::NONE, Width::Word, Builtin::OPERATION_OFFSET);

impl Walker<'_> {
    /// Builds a call, and gives its result unless native code never gets past it.
    pub(super) fn call(
        &mut self,
        dst: Place,
        callee: Operand,
        arguments: &[Operand],
    ) -> Result<Option<Val>, Refusal> {
        let mut callee = self.input(callee, 0).narrow(&mut self.emitter).val;
        let (known, hints) = (self.known_callee(callee), &self.at.hints);
        let profiled = if hints.is_generic { Callee::Various } else { hints.feedback.callee };
        let id = match known.unwrap_or(profiled) {
            Callee::Function(id) => {
                if known.is_none() {
                    callee = guard_function(&mut self.emitter, callee, id);
                    self.variables.note_function(callee.bits, id);
                }
                id
            }
            Callee::Operation(operation)
                if (operation.arity.0..=operation.arity.1).contains(&arguments.len()) =>
            {
                if known.is_none() {
                    guard_operation(&mut self.emitter, callee, operation);
                }
                return Ok(Some(self.primitive(operation, arguments, 1)));
            }
            _ => return Ok(Some(self.call_any(dst, callee, arguments))),
        };
        let body = &self.request[id].body;
        let is_interpreted = self.request.lessons.is_refused(Site::start_of(id))
            || body.insts.len() > MAX_INSTRUCTIONS;
        if body.parameter_count != arguments.len() || is_interpreted {
            self.emitter.exit(Cause::InterpretedCallee);
            return Ok(None);
        }
        let arguments = self.narrowed(arguments, 1);
        let goes_round = self.can_loop_back(id, callee, &arguments);
        let spent = self.inlined_instructions;
        if !goes_round && should_inline(self.request, &self.frame, self.at.site.pc, id, spent) {
            return Ok(self.inline(dst, (id, None), callee, &arguments)?.0);
        }
        let call = |walker: &mut Self| match goes_round {
            true => walker.loop_back(callee, &arguments),
            false => Some(walker.call_version(dst, id, callee, &arguments)),
        };
        match early_return(self.request, id) {
            Some(end) => self.call_unless_early(dst, (id, end), callee, &arguments, call),
            None => Ok(call(self)),
        }
    }

    fn known_callee(&self, callee: Val) -> Option<Callee> {
        match self.variables.constant_object(&self.emitter, callee) {
            Some(&Object::Builtin(operation)) => {
                Some(operation.map_or(Callee::Various, Callee::Operation))
            }
            _ => self.variables.known_function(&self.emitter, callee).map(Callee::Function),
        }
    }

    /// The current frame while its call is under way.
    fn snapshot_during_call(&mut self, dst: Place) -> SnapshotId {
        let mut live = self.frame.liveness.before(self.frame.function, self.at.site.pc + 1);
        if let Place::Reg(reg) = dst {
            live.remove(reg.index());
        }
        self.emitter.graph.add_snapshot(self.variables.snapshot(&self.frame, self.at.site, &live))
    }

    /// Builds a call in place, or only the callee's blocks before `end`. Gives its result if it gets to
    /// one, and the blocks that would have gone on past those.
    fn inline(
        &mut self,
        dst: Place,
        (id, end): (FunctionId, Option<Block>),
        callee: Val,
        arguments: &[Val],
    ) -> Result<(Option<Val>, Vec<BlockId>), Refusal> {
        let room = self.room_for_callee();
        let mut frame = Frame {
            path: [&self.frame.path[..], &[self.at.site]].concat(),
            caller: Some(self.snapshot_during_call(dst)),
            is_called_in_loop: self.frame.is_in_loop(),
            ..Frame::new(self.request, id, room)?
        };
        frame.region.end = end.unwrap_or(frame.region.end);
        self.inlined_instructions += frame.function.start_of(frame.region.end);
        let state = std::mem::take(&mut self.variables.state).into_iter();
        let (mut registers, globals): (State, State) =
            state.partition(|(place, _)| matches!(place, Place::Reg(_)));
        self.variables.state = globals;
        self.variables.state.extend(callee_registers(callee, arguments));
        let (caller, at) = (std::mem::replace(&mut self.frame, frame), self.at.clone());
        self.build_function()?;

        let Frame { returns, unfinished, .. } = std::mem::replace(&mut self.frame, caller);
        self.at = at;
        if returns.is_empty() {
            return Ok((None, unfinished));
        }
        self.variables.merge(&mut self.emitter, returns);
        let result = self.variables.state.remove(&Reg::CLOSURE.into());
        self.variables.state.append(&mut registers);
        Ok((result, unfinished))
    }

    /// Inlines the test with which a function starts, and calls it only if it would not return at once.
    fn call_unless_early(
        &mut self,
        dst: Place,
        (id, end): (FunctionId, Block),
        callee: Val,
        arguments: &[Val],
        call: impl FnOnce(&mut Self) -> Option<Val>,
    ) -> Result<Option<Val>, Refusal> {
        // No register has this number, so the results meet there as any variable's values do.
        const RESULT: Place = Place::Reg(Reg(u32::MAX));
        let (before, mut edges) = (self.variables.state.clone(), Vec::new());
        let (early, unfinished) = self.inline(dst, (id, Some(end)), callee, arguments)?;
        if let Some(result) = early {
            self.variables.state.insert(RESULT, result);
            edges.push(self.variables.take_edge(&self.emitter));
        }
        if !unfinished.is_empty() {
            // The call costs so much that a jump to it does not matter.
            unfinished.iter().for_each(|&block| self.emitter.graph[block].is_aside = true);
            self.emitter.join(unfinished.into_iter().map(|block| (block, Vec::new())).collect());
            self.variables.state = before;
            self.set_origin();
            if let Some(result) = call(self) {
                self.variables.state.insert(RESULT, result);
                edges.push(self.variables.take_edge(&self.emitter));
            }
        }
        if !edges.is_empty() {
            self.variables.merge(&mut self.emitter, edges);
        }
        Ok(self.variables.state.remove(&RESULT))
    }

    pub(super) fn return_from_inlined(&mut self, result: Val) {
        let (block, mut state) = self.variables.take_edge(&self.emitter);
        state.retain(|place, _| matches!(place, Place::Global(_)));
        state.insert(Reg::CLOSURE.into(), result);
        self.frame.returns.push((block, state));
    }

    fn call_version(&mut self, dst: Place, id: FunctionId, callee: Val, arguments: &[Val]) -> Val {
        let shape = |&val: &Val| match self.variables.known_function(&self.emitter, val) {
            Some(function) => Shape::Function(function),
            None => val.tags.single().map_or(Shape::Any, Shape::Tagged),
        };
        let unit = &self.request[id];
        let wanted =
            Signature::of_function(id, arguments.iter().map(shape), unit.body.capture_count > 0);
        let role = match self.request.signature.role {
            Role::Chunk => Role::Callee { may_read_lists: true },
            role => role,
        };
        let signature = Signature { role, ..wanted }.among(&unit.versions);
        self.hide_variables_from_callee();
        self.variables.store_held_for_call(&mut self.emitter);
        let mut args = vec![self.room_for_callee()];
        for (&(_, shape), &val) in signature.inputs.iter().zip(arguments.iter().chain([&callee])) {
            match shape {
                Shape::Any => args.extend(self.emitter.words(val)),
                _ => args.push(val.bits),
            }
        }
        let target = if signature == self.request.signature {
            Target::Own
        } else {
            let known = self.callees.iter().position(|callee| *callee == signature);
            Target::Version(known.unwrap_or_else(|| {
                self.callees.push(signature);
                self.callees.len() - 1
            }))
        };
        let check = self.check_after_call(dst);
        let (call, expected) = (
            self.emitter.node(Op::Call(target), &args),
            self.at.hints.expected_result(TagSet::ANY),
        );
        self.emitter.guard_result(call, TagSet::ANY, expected, check)
    }

    /// Calls a closure through its generic version, or a built-in through the runtime.
    fn call_any(&mut self, dst: Place, callee: Val, arguments: &[Operand]) -> Val {
        let arguments: Vec<Val> = self.inputs(arguments, 1).iter().map(|input| input.val).collect();
        if self.emitter.graph.is_isolated {
            self.note_obstacle(Obstacle::Calls(self.at.site));
        }
        self.variables.store_held_for_call(&mut self.emitter);
        let (room, check) = (self.room_for_callee(), self.check_after_call(dst));
        let expected = self.at.hints.expected_result(TagSet::ANY);
        let of_closure = |e: &mut Emitter, otherwise| {
            let closure = e.payload(callee, Tag::Closure, otherwise);
            let words =
                [e.word(arguments.len() as i64), e.object(ObjectOp::FunctionOf, &[closure]).bits];
            let code = e.call_helper(&helpers::FIND_CODE, &words, Tag::Int).bits;
            e.require(code, Cause::InterpretedCallee, Otherwise::Exit);
            let mut args = vec![room];
            args.extend(arguments.iter().flat_map(|&val| e.words(val)).chain([closure, code]));
            let call = e.node(Op::Call(Target::Address), &args);
            e.guard_result(call, TagSet::ANY, expected, check)
        };
        let of_builtin = |e: &mut Emitter, _| {
            let (count, [tag, bits]) = (e.pass_operands(&arguments), e.words(callee));
            let helper = helpers::CALL_BUILTIN.writing(Regions::LISTS);
            e.finish_with_helper(helper, &[count, tag, bits], TagSet::ANY, expected)
        };
        let (may_be_closure, may_be_other) =
            (callee.tags.contains(Tag::Closure), !callee.is(Tag::Closure));
        self.emitter
            .cases(Otherwise::Exit, &[(may_be_closure, &of_closure), (may_be_other, &of_builtin)])
    }

    pub(super) fn room_for_callee(&mut self) -> NodeId {
        let e = &mut self.emitter;
        let room = e.int_with(IntOp::Sub, self.frame.room, 1);
        e.graph.rooms.insert(room);
        room
    }

    /// The exit for a call that does not finish, or gives another type than before.
    fn check_after_call(&mut self, dst: Place) -> Check {
        self.variables.forget_shared_globals();
        let snapshot = self.snapshot_during_call(dst);
        Check { snapshot, site: self.at.site, cause: Cause::Result, motion: Motion::None }
    }
}

/// The registers with which a call starts.
pub fn callee_registers(
    callee: Val,
    arguments: &[Val],
) -> impl Iterator<Item = (Place, Val)> + Clone {
    (0..)
        .map(|index| Place::Reg(Reg(index)))
        .zip([callee].into_iter().chain(arguments.iter().copied()))
}

fn guard_function(e: &mut Emitter, callee: Val, id: FunctionId) -> Val {
    let closure = e.payload(callee, Tag::Closure, Otherwise::Exit);
    let actual = e.object(ObjectOp::FunctionOf, &[closure]).bits;
    let is_same = e.compare_with(IntCC::Equal, actual, id.0.into());
    let closure = e.require_for(closure, (is_same, true), Cause::Callee, Otherwise::Exit);
    e.val(Tag::Closure, closure)
}

fn guard_operation(e: &mut Emitter, callee: Val, operation: &'static Operation) {
    let builtin = e.payload(callee, Tag::Builtin, Otherwise::Exit);
    let actual = e.load_field(OPERATION, builtin);
    let expected = intrinsics::address_of(e, operation);
    let is_same = e.compare(IntCC::Equal, actual, expected);
    e.require(is_same, Cause::Callee, Otherwise::Exit);
}
