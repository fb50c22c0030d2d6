//! A chunk: some iterations of a loop that is [shared out](crate::jit::parallel), built by its plan.
//!
//! It starts with none of the variables that the loop assigns, apart from the counter and the
//! reductions. So any read of another's old value, in an inlined function too, shows here.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Arith, Model, Tag, TagSet, Value};

use super::Walker;
use super::operations::Input;
use super::operations::arithmetic::require_small;
use super::variables::Variables;
use crate::ir::{Block, Inst, Operand, Place, Static, Test};
use crate::jit::emit::Location;
use crate::jit::emit::Otherwise::Exit;
use crate::jit::graph::{Access, Cause, End, FloatOp, IntOp, NodeId, Op, Regions, Val, Width};
use crate::jit::obstacle::Obstacle;
use crate::jit::parallel::{Link, MAX_DOUBLE_SUM, OutputKind, Plan, Reduction};
use crate::jit::request::Content;

/// Where the state keeps the number that a record's test has compared. No global has such an index.
fn candidate_place(output: usize) -> Place {
    Place::Global(Static(u32::MAX - output as u32))
}

impl<'a> Walker<'a> {
    /// The plan, if the current instruction is one of a chunk's own loop.
    pub(super) fn chunk_plan(&self) -> Option<&'a Plan> {
        self.request.plan().filter(|_| self.frame.caller.is_none()).map(|plan| &**plan)
    }

    pub(super) fn note_obstacle(&mut self, obstacle: Obstacle) {
        self.obstacle.get_or_insert(obstacle);
    }

    /// An integer that the chunk is given.
    fn slot(&mut self, slot: usize) -> Val {
        let mut location = Variables::slot(&self.emitter, slot);
        location.regions = Regions::NONE;
        let bits = self.emitter.load_field(location.payload(Tag::Int.into()), location.base);
        self.emitter.val(Tag::Int, bits)
    }

    pub(super) fn start_chunk(&mut self, plan: &Plan) {
        let [first, last] = [Plan::FIRST, Plan::LAST].map(|slot| self.slot(slot));
        self.variables.state.insert(plan.induction.counter, first);
        if let Some(count) = plan.induction.count {
            self.variables.state.extend([(count.variable, first), (count.limit().into(), last)]);
        } else {
            // These are the guesses that a counting loop makes.
            self.move_to(plan.pcs.end - 1, self.at.live.clone());
            self.set_origin();
            let hints = self.at.hints;
            if !hints.is_generic && !hints.feedback.was_large.contains(&true) {
                let was_negative = hints.feedback.was_negative.contains(&true);
                for end in [first, last] {
                    require_small(&mut self.emitter, end.bits, was_negative);
                }
            }
        }
        for (output, reduction) in plan.reductions() {
            let start = match *reduction {
                Reduction::Modular { multiplies, .. } => multiplies.into(),
                // A variable whose terms are listed holds their number.
                Reduction::IntSum { .. } | Reduction::Floats { .. } | Reduction::Results { .. } => {
                    0
                }
                Reduction::Extreme { .. } | Reduction::Record { .. } => continue,
            };
            let start = self.emitter.constant_val(Tag::Int, start);
            self.variables.state.insert(plan.outputs[output].place, start);
        }
    }

    /// Notes the counter with which a copy of the chunk's body starts.
    pub(super) fn note_chunk_counter(&mut self, block: Block) {
        if let Some(plan) = self.chunk_plan().filter(|_| block == self.frame.region.start) {
            let counter = self.variables.state[&plan.induction.counter];
            if !counter.is(Tag::Int) {
                self.note_obstacle(Obstacle::Uncounted);
            }
            self.emitter.graph.chunk_counters.push(counter.bits);
        }
    }

    /// Whether isolated code can have this instruction's variables. If not, it notes why.
    pub(super) fn can_isolate(&mut self, inst: &Inst) -> bool {
        let (plan, is_own) = (self.request.plan(), self.chunk_plan().is_some());
        let mut obstacle = None;
        inst.for_each_read(|operand| {
            let (Some(plan), Some(place)) = (plan, operand.place()) else { return };
            let is_reduced = plan.output_index(place).is_some_and(|output| {
                matches!(plan.outputs[output].kind, OutputKind::Reduced(_) | OutputKind::Companion)
            });
            let is_old = plan.assigns(place) && !self.variables.state.contains_key(&place);
            let is_the_loops = is_own || matches!(place, Place::Global(_));
            if is_the_loops && (is_old || (is_reduced && !is_own)) {
                obstacle = Some(Obstacle::Carried(self.request.signature.site.function, place));
            }
        });
        inst.for_each_write(|place| {
            if !is_own && matches!(place, Place::Global(_)) {
                obstacle = Some(Obstacle::Carried(self.frame.id, place));
            }
        });
        obstacle.into_iter().for_each(|obstacle| self.note_obstacle(obstacle));
        obstacle.is_none()
    }

    /// Sees to it that a function which is really called reads none of the chunk's variables.
    pub(super) fn hide_variables_from_callee(&mut self) {
        for &place in self.request.plan().iter().flat_map(|plan| &plan.assigned) {
            let Place::Global(global) = place else { continue };
            match self.request.statics.get(&global) {
                // The code that names it has not run, and is not compiled.
                None => {}
                Some(Content::Unshared) => self.variables.assume_unshared(global),
                Some(_) => self
                    .note_obstacle(Obstacle::Carried(self.request.signature.site.function, place)),
            }
        }
    }

    /// Builds the current instruction if it is a link of a sum, and gives its result.
    pub(super) fn build_link(&mut self, inst: &Inst) -> Option<Val> {
        let (plan, pc) = (self.chunk_plan()?, self.at.site.pc);
        let (output, reduction, Link { term_at, .. }) =
            plan.reductions().find_map(|(output, reduction)| {
                let (Reduction::IntSum { links, .. } | Reduction::Floats { links, .. }) = reduction
                else {
                    return None;
                };
                Some((output, reduction, *links.iter().find(|link| link.pc == pc)?))
            })?;
        let &Inst::Arith { model, op, lhs, rhs, .. } = inst else {
            unreachable!("a link is arithmetic")
        };
        let mut term = self.input([lhs, rhs][term_at], term_at);
        let running = self.input([lhs, rhs][1 - term_at], usize::MAX).val;
        let running = self.emitter.payload(running, Tag::Int, Exit);
        let result = if let &Reduction::Floats { takes_ints, .. } = reduction {
            if !takes_ints {
                term.val = self.emitter.unbox(term.val, Tag::Float, Exit);
            }
            let number = term.narrow_unless_floated(&mut self.emitter);
            let number = Input { val: number, seen: number.tags & TagSet::MACHINE_NUMBER, ..term }
                .to_float(&mut self.emitter, Exit);
            let number = if op == Arith::Sub {
                self.emitter.real(FloatOp::Negate, &[number])
            } else {
                number
            };
            let (list, more) = self.make_room(plan, output, running);
            let store = Op::Store(Access::item(Regions::TERMS, Width::Float));
            self.emitter.node(store, &[list, running, number]);
            more
        } else {
            let e = &mut self.emitter;
            let term = e.payload(term.val, Tag::Int, Exit);
            let sum = e.exact_int(
                if op == Arith::Sub { IntOp::Sub } else { IntOp::Add },
                running,
                term,
                Exit,
            );
            if model == Model::Double {
                e.require_range(sum, (-MAX_DOUBLE_SUM, MAX_DOUBLE_SUM), Cause::Overflow, Exit);
            }
            sum
        };
        Some(self.emitter.val(Tag::Int, result))
    }

    /// Builds the current instruction if it appends to the list of the loop's values, and gives the value.
    pub(super) fn list_result(&mut self, inst: &Inst) -> Option<Val> {
        let (plan, here) = (self.chunk_plan()?, self.at.site.pc);
        let is_here = |it: &Reduction| matches!(*it, Reduction::Results { pc } if pc == here);
        let (output, _) = plan.reductions().find(|(_, reduction)| is_here(reduction))?;
        let Inst::Primitive { arguments, .. } = inst else { unreachable!("it appends") };
        let value = self.input(arguments[1], 1).narrow(&mut self.emitter).val;
        let (place, count) = (plan.outputs[output].place, self.input(arguments[0], usize::MAX).val);
        let count = self.emitter.payload(count, Tag::Int, Exit);
        let (list, more) = self.make_room(plan, output, count);
        let e = &mut self.emitter;
        let offset = e.int_with(IntOp::Mul, count, size_of::<Value>() as i64);
        let base = e.int(IntOp::Add, list, offset);
        e.store_value(Location { regions: Regions::RESULTS, base, offset: 0 }, value, None);
        self.variables.state.insert(place, e.val(Tag::Int, more));
        Some(value)
    }

    /// Requires room for another term after so many. Gives where they are listed, and their new number.
    fn make_room(&mut self, plan: &Plan, output: usize, count: NodeId) -> (NodeId, NodeId) {
        let (list, e) = (self.slot(plan.terms_slot(output)).bits, &mut self.emitter);
        let room = e.word(Plan::MAX_TERMS as i64);
        e.checked(Op::GuardIndex, &[count, room], Cause::Service);
        (list, e.int_with(IntOp::Add, count, 1))
    }

    /// Guards what the plan takes for granted of a value that is assigned to an extreme or a record.
    pub(super) fn guard_best(&mut self, place: Place, val: Val) -> Option<()> {
        let plan = self.chunk_plan()?;
        let output = plan.output_index(place)?;
        match plan.outputs[output].kind {
            // A NaN could give way to a later number within the chunk, and so hide that it came.
            OutputKind::Reduced(Reduction::Extreme { .. }) if val.tags.contains(Tag::Float) => {
                let e = &mut self.emitter;
                let [_, bits] = e.words(val);
                let (is_float, float) =
                    (e.has_tag(val, Tag::Float), e.node(Op::BitsToFloat, &[bits]));
                let is_nan = e.node(Op::CompareFloats(FloatCC::Unordered), &[float; 2]);
                let is_nan = e.int(IntOp::And, is_nan, is_float);
                e.require_not(is_nan, Cause::Service, Exit);
            }
            OutputKind::Reduced(Reduction::Record { .. }) => {
                let compared = self.variables.state.remove(&candidate_place(output))?;
                let e = &mut self.emitter;
                for (own, tested) in e.words(val).into_iter().zip(e.words(compared)) {
                    let is_same = e.compare(IntCC::Equal, own, tested);
                    e.require(is_same, Cause::Service, Exit);
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Keeps the operand of the current branch, if that is the test of a record.
    pub(super) fn keep_candidate(&mut self, test: Test) -> Option<()> {
        let (plan, Test::Compare(_, lhs, rhs)) = (self.chunk_plan()?, test) else { return None };
        let (output, at) = plan.reductions().find_map(|(output, reduction)| match *reduction {
            Reduction::Record { test, candidate_at, .. } if test == self.at.site.pc => {
                Some((output, candidate_at))
            }
            _ => None,
        })?;
        let candidate = self.input([lhs, rhs][at], at).val;
        self.variables.state.insert(candidate_place(output), candidate);
        Some(())
    }

    /// Builds the test at the end of a `while` loop, which ends with the chunk's last iteration.
    pub(super) fn end_iteration(&mut self, plan: &Plan, header: Block) {
        let counter = self.input(Operand::from(plan.induction.counter), usize::MAX).val;
        let (counter, last) =
            (self.emitter.unbox(counter, Tag::Int, Exit), self.slot(Plan::LAST).bits);
        self.variables.state.insert(plan.induction.counter, counter);
        let cc = if plan.induction.falls() {
            IntCC::SignedGreaterThanOrEqual
        } else {
            IntCC::SignedLessThanOrEqual
        };
        let goes_on = self.emitter.compare(cc, counter.bits, last);
        let past_loop = self.frame.region.end;
        self.branch(goes_on, |walker, goes_on| {
            walker.go_to(if goes_on { header } else { past_loop })
        });
    }

    /// Ends the current block as the chunk's last, if this is the way out after its last iteration.
    pub(super) fn finish_chunk(&mut self, target: Block) -> Option<()> {
        let is_end =
            |plan: &&Plan| self.at.site.pc + 1 == plan.pcs.end && target == self.frame.region.end;
        let plan = self.chunk_plan().filter(is_end)?;
        for (index, output) in
            plan.outputs.iter().enumerate().filter(|(_, it)| !it.is_written_through())
        {
            let location = Variables::slot(&self.emitter, plan.output_slot(index));
            match self.variables.state.get(&output.place) {
                Some(&val) => self.emitter.store_value(location, val, None),
                None => self.note_obstacle(Obstacle::Carried(self.frame.id, output.place)),
            }
        }
        let e = &mut self.emitter;
        e.graph[e.block].end = End::Return([e.word(Tag::None as i64), e.word(0)]);
        Some(())
    }
}
