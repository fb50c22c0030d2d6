//! Decides which calls are inlined. That saves the call and shows its body the caller's types and
//! constants, but every copy takes time to compile.

use dvr_runtime::Tag;

use super::Frame;
use super::unrolling::size_when_unrolled;
use crate::interp::profile::Callee;
use crate::ir::{Block, FunctionId, Inst, Pc, Place, Site};
use crate::jit::request::{Request, Unit};

/// How deep inlined calls may nest.
pub const MAX_INLINE_DEPTH: usize = 6;
/// The most instructions in a function that is inlined.
pub const MAX_INLINED_SIZE: usize = 120;
/// The same for a function with a loop, which gains less.
const MAX_INLINED_SIZE_WITH_LOOP: usize = 40;
/// The most inlined instructions in one graph, beyond which only the tiniest functions are.
const BUDGET: usize = 600;
const TINY: usize = 8;
/// The most instructions up to a return that is inlined without the rest of its function.
const MAX_EARLY_RETURN: usize = 6;
/// The most instructions that the copies of a recursive function inside itself may come to.
const RECURSION_BUDGET: usize = 300;

/// Whether to inline the call at `pc` of a frame, when so many instructions have been `spent`.
pub fn should_inline(
    request: &Request,
    frame: &Frame,
    pc: Pc,
    id: FunctionId,
    spent: usize,
) -> bool {
    let callee = &request[id];
    if frame.path.len() >= MAX_INLINE_DEPTH || !callee.is_whole() {
        return false;
    }
    let (size, has_loop) = size_when_unrolled(request, id)
        .map_or((callee.body.insts.len(), true), |size| (size, false));
    // Only what is inlined into a chunk can store, or read lists while the chunk stores.
    let max_size = if has_loop && request.plan().is_none() {
        MAX_INLINED_SIZE_WITH_LOOP
    } else {
        MAX_INLINED_SIZE
    };
    if size > max_size {
        return false;
    }
    let callers = frame.path.iter().map(|site| site.function).chain([frame.id]);
    let copies = callers.filter(|&caller| caller == id).count() as u32;
    let recursive_calls = recursive_calls(callee, id);
    if recursive_calls == 0 && copies == 0 {
        let budget = if size <= TINY { 4 * BUDGET } else { BUDGET };
        let is_worth_it = size <= TINY || request.is_eager || !is_rare(&request[frame.id], pc);
        return spent + size <= budget && is_worth_it && (!has_loop || frame.is_in_loop());
    }
    // Each level multiplies the copies, and only the function itself gains by them.
    let unprofiled_calls = if request.is_eager { unprofiled_calls(callee) } else { 0 };
    let branching = (recursive_calls + unprofiled_calls).max(1);
    let total =
        (1..=copies).map(|level| branching.saturating_pow(level)).fold(0, usize::saturating_add);
    request.signature.site == Site::start_of(id)
        && !has_loop
        && !calls_large_function(request, id)
        && is_frequent(&request[frame.id], pc)
        && !is_minor_tail_call(&request[frame.id], id, pc)
        && total.saturating_mul(size) <= RECURSION_BUDGET
}

/// The end of a function's first few blocks, if they often return and do nothing but compute.
pub fn early_return(request: &Request, id: FunctionId) -> Option<Block> {
    let (callee, body) = (&request[id], &request[id].body);
    let first_return = body
        .insts
        .iter()
        .take(MAX_EARLY_RETURN)
        .position(|inst| matches!(inst, Inst::Return { .. }))?;
    let end = Block(body.block_at(first_return).0 + 1);
    let only_computes = |pc: Pc| match body.insts[pc] {
        _ if !callee.feedback(pc).has_run => false,
        Inst::Branch { target, .. } => body.start_of(target) > pc,
        Inst::Return { .. } => true,
        Inst::Move { dst: Place::Reg(_), .. } | Inst::Index { dst: Place::Reg(_), .. } => true,
        // On a list, an operator may change it. Such a guess is guarded unless it has failed.
        Inst::Arith { dst: Place::Reg(_), .. } => {
            callee.feedback(pc).operands[0] == Tag::Int.into()
                && !request.lessons.is_generic(Site { function: id, pc })
        }
        _ => false,
    };
    let is_fit = first_return + 1 < body.insts.len()
        && (0..=first_return).all(only_computes)
        && body.loops.first().is_none_or(|first| first.header >= end)
        && callee.feedback(first_return).history.runs() >= callee.feedback(0).history.runs() / 4;
    is_fit.then_some(end)
}

/// Whether an instruction has run far less often than the busiest of its function.
fn is_rare(unit: &Unit, pc: Pc) -> bool {
    let busiest = unit.profile.iter().map(|feedback| feedback.history.runs()).max().unwrap_or(0);
    unit.feedback(pc).history.runs() < busiest / 8 && unit.body.loops.is_empty()
}

/// Whether a function calls another that is not tiny, of which each of its copies would have one.
fn calls_large_function(request: &Request, id: FunctionId) -> bool {
    request[id].profile.iter().any(|feedback| match feedback.callee {
        Callee::Function(other) => other != id && request[other].body.insts.len() > TINY,
        _ => false,
    })
}

/// Whether an instruction runs in a good share of its function's calls.
fn is_frequent(unit: &Unit, pc: Pc) -> bool {
    unit.feedback(pc).history.runs() >= unit.feedback(0).history.runs() / 8
}

/// How many calls of itself a function makes often, and would make if it were inlined.
fn recursive_calls(unit: &Unit, id: FunctionId) -> usize {
    let tail_call = unit.hottest_tail_call(id);
    let is_recursive = |&pc: &Pc| {
        unit.feedback(pc).callee == Callee::Function(id)
            && Some(pc) != tail_call
            && !is_minor_tail_call(unit, id, pc)
    };
    (0..unit.body.insts.len()).filter(is_recursive).filter(|&pc| is_frequent(unit, pc)).count()
}

/// Whether a call is a tail call in a function that also recurses otherwise. The copies are then better
/// spent on going deeper there.
fn is_minor_tail_call(unit: &Unit, id: FunctionId, pc: Pc) -> bool {
    let nests = |pc| unit.feedback(pc).callee == Callee::Function(id) && !unit.is_tail_call(pc);
    unit.is_tail_call(pc) && (0..unit.body.insts.len()).any(nests)
}

/// How many of a function's calls have no profile, and so may be of itself too.
fn unprofiled_calls(unit: &Unit) -> usize {
    let calls =
        unit.body.insts.iter().enumerate().filter(|(_, inst)| matches!(inst, Inst::Call { .. }));
    calls.filter(|&(pc, _)| !unit.feedback(pc).has_run).count()
}
