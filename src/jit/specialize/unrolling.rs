//! Unrolls a short counting loop that has always made the same few iterations, such as one over a
//! vector's coordinates or a cell's neighbours. Entering such a loop costs more than its body. In
//! the copies its counter is often a constant, which lets escape analysis see through the lists.

use std::ops::Range;

use dvr_runtime::builtins::lists::COLLECT;
use dvr_runtime::heap::List;
use dvr_runtime::{Operation, Tag, TagSet};

use super::loops::Header;
use super::operations::counting::Numbers;
use super::operations::lists;
use super::{Refusal, Walker};
use crate::interp::profile::{Callee, Trips};
use crate::ir::{Block, FunctionId, Inst, Loop, Operand, Pc, Site};
use crate::jit::emit::Otherwise;
use crate::jit::graph::{Cause, IntOp, ObjectOp, Val};
use crate::jit::request::{Content, Request};

const MAX_TRIPS: usize = 9;
/// The most instructions that the copies may come to, with those of the functions that they call.
const MAX_SIZE: usize = 100;

/// How a loop is unrolled.
#[derive(Clone, Copy)]
pub struct Unrolling {
    trips: usize,
    step: i64,
    size: usize,
}

impl Unrolling {
    /// This depends on the request alone, so a loop's start and its body always agree.
    fn of(request: &Request, function: FunctionId, this_loop: Loop) -> Option<Unrolling> {
        let (unit, body) = (&request[function], &request[function].body);
        let pcs = body.pcs_of_loop(this_loop);
        let start = Site { function, pc: pcs.start.checked_sub(1)? };
        let (Inst::CountFrom { count, .. }, Inst::CountNext { body: header, .. }) =
            (&body.insts[start.pc], &body.insts[pcs.end - 1])
        else {
            return None;
        };
        let (feedback, Operand::Const(step)) = (unit.feedback(start.pc), count.step) else {
            return None;
        };
        let Trips::Always(trips) = feedback.trips else { return None };
        let Content::Constant { tag: Tag::Int, bits: step } = request[step] else { return None };
        let is_steady = feedback.history.runs() > 1 && !request.lessons.is_generic(start);
        let (trips, step) = (usize::from(trips), i32::try_from(step as i64).ok()?.into());
        let is_short = trips <= MAX_TRIPS && trips * pcs.len() <= MAX_SIZE;
        if !is_steady || !is_short || *header != this_loop.header {
            return None;
        }
        let size = trips * straight_size(request, function, pcs, true)?;
        (size <= MAX_SIZE).then_some(Unrolling { trips, step, size })
    }
}

/// The instructions in a function once its loops are unrolled, if all of them are.
pub fn size_when_unrolled(request: &Request, id: FunctionId) -> Option<usize> {
    straight_size(request, id, 0..request[id].body.insts.len(), false)
}

/// The same for a stretch of a function. In a loop's body, a call counts as its callee.
fn straight_size(
    request: &Request,
    function: FunctionId,
    pcs: Range<Pc>,
    is_body: bool,
) -> Option<usize> {
    let unit = &request[function];
    let (mut pc, mut size) = (pcs.start, 0);
    while pc < pcs.end {
        if let Some(inner) = unit.body.loop_from(pc).filter(|_| !is_body || pc != pcs.start) {
            size += Unrolling::of(request, function, inner)?.size;
            pc = unit.body.pcs_of_loop(inner).end;
            continue;
        }
        size += match unit.feedback(pc).callee {
            _ if !is_body => 1,
            Callee::Function(callee) => size_of_leaf(request, callee)?,
            Callee::Various => return None,
            _ => 1,
        };
        pc += 1;
    }
    Some(size)
}

/// The instructions in a function, if it has no loop and calls only built-ins.
fn size_of_leaf(request: &Request, id: FunctionId) -> Option<usize> {
    let unit = &request[id];
    let calls_function = |callee| matches!(callee, Callee::Function(_) | Callee::Various);
    let is_leaf = unit.body.loops.is_empty()
        && !unit.profile.iter().any(|feedback| calls_function(feedback.callee));
    is_leaf.then_some(unit.body.insts.len())
}

impl Walker<'_> {
    /// How the loop at a header is unrolled, if it is. One that is entered as it runs never is.
    pub(super) fn unrolling(&self, header: Block) -> Option<Unrolling> {
        let this_loop = self.frame.function.loop_at(header)?;
        Unrolling::of(self.request, self.frame.id, this_loop)
            .filter(|_| header != self.frame.region.start)
    }

    /// Requires a loop that is about to start to make as many iterations as it has copies.
    pub(super) fn require_trips(
        &mut self,
        numbers: Numbers,
        Unrolling { trips, step, .. }: Unrolling,
    ) {
        let e = &mut self.emitter;
        let [start, limit] = [numbers.counter, numbers.limit]
            .map(|number| e.payload(number.val, Tag::Int, Otherwise::Exit));
        let [low, high] = if step > 0 { [start, limit] } else { [limit, start] };
        let distance = e.exact_int(IntOp::Sub, high, low, Otherwise::Exit);
        let least = (trips as i64 - 1) * step.abs();
        e.require_range(distance, (least, least + step.abs() - 1), Cause::Number, Otherwise::Exit);
    }

    pub(super) fn build_unrolled(
        &mut self,
        this_loop: Loop,
        plan: Unrolling,
    ) -> Result<(), Refusal> {
        for left in (0..plan.trips).rev() {
            let header = Header::Unrolling { edges: Vec::new(), is_last: left == 0 };
            if !self.build_iteration_apart(this_loop, header)? {
                break;
            }
        }
        Ok(())
    }

    /// In an unrolled loop, makes the list of its values anew with one more, in place of an append.
    /// Nothing else has seen that list, and escape analysis drops the earlier ones.
    pub(super) fn collect_unrolled(
        &mut self,
        operation: &Operation,
        arguments: &[Operand],
    ) -> Option<Val> {
        let &[Operand::Reg(results), value] = arguments else { return None };
        let innermost = self.frame.headers.iter().max_by_key(|(header, _)| **header)?.1;
        if *operation != COLLECT || !matches!(innermost, Header::Unrolling { .. }) {
            return None;
        }
        let (list, value) = (self.input(results, 0).val, self.input(value, 1));
        let e = &mut self.emitter;
        let parts = e.parts_of(list, ObjectOp::NewList)?.to_vec();
        let mut elements: Vec<Val> =
            parts.chunks(2).map(|each| e.value_of(each, TagSet::VALUE)).collect();
        elements.push(value.narrow_unless_floated(e));
        const { assert!(MAX_TRIPS <= List::MAX_INLINE_LEN) };
        let longer = lists::new_list(e, &elements);
        self.variables.write(e, results.into(), longer);
        elements.pop()
    }
}
