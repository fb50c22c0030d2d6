//! Indexing, as [`dvr_runtime::index`] has it, and the other operations on lists.
//!
//! This finds the list and checks the index. The access itself stays one [`ObjectOp`].

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::heap::List;
use dvr_runtime::{Indexing, Tag, TagSet};

use super::{Assumed, Hints, Input, dicts, strings};
use crate::interp::profile::{Feedback, TINY_INT_BITS};
use crate::jit::emit::{Case, Emitter, Floated, Otherwise};
use crate::jit::graph::{
    Appending, Cause, IntOp, Layouts, NodeId, ObjectOp, Op, Reading, Regions, Removing, Val,
    Writing,
};
use crate::jit::native::helpers;

pub fn new_list(e: &mut Emitter, elements: &[Val]) -> Val {
    let args: Vec<NodeId> = elements.iter().flat_map(|val| [val.tag, val.bits]).collect();
    e.object(ObjectOp::NewList, &args)
}

/// Guards that an input is a list or a string, as the tag says, and gives its length.
pub(super) fn length(e: &mut Emitter, input: Input, tag: Tag) -> NodeId {
    let object = e.payload(input.val, tag, Otherwise::Exit);
    if tag == Tag::List { list_length(e, object) } else { strings::length(e, input, object) }
}

pub fn index(e: &mut Emitter, hints: &Hints, indexing: Indexing, operands: [Input; 2]) -> Val {
    if operands[0].was_only(Tag::Dict) && !hints.is_generic {
        return dicts::get(e, hints, operands);
    }
    let [base, index] = operands.map(|operand| operand.narrow(e));
    let is_plain = index.was_machine_number();
    let (of_list, of_text) = (is_plain && base.was(Tag::List), is_plain && base.was(Tag::Text));
    let was_outside = hints.feedback.was_outside;
    let holes = of_list && was_outside && indexing == Indexing::Sparse;
    let runtime = hints.is_generic
        || !index.was_only(TagSet::MACHINE_NUMBER)
        || !base.was_only(TagSet::of(&[Tag::List, Tag::Text]))
        || (of_text && was_outside);
    let element = |e: &mut Emitter, otherwise| {
        let element = find_element(e, indexing, [base, index], otherwise);
        if let Some(tag) = hints.fact.elements {
            let reading = Reading { is_proven: true, ..Reading::uniform(tag) };
            return e.object(ObjectOp::LoadElement(reading), &element);
        }
        if let Some(cause) = floated_guard(hints) {
            let loaded = e.object_guarded_for(cause, ObjectOp::LoadFloated, &element);
            let float = e.node(Op::BitsToFloat, &[loaded.bits]);
            return e.new_number(Floated { tag: loaded.tag, float, bits: List::FLOATED_BITS });
        }
        if hints.assumed == Some(Assumed::Floats) {
            let reading = Reading::uniform(Tag::Float);
            return e.object_guarded_for(Cause::Floats, ObjectOp::LoadElement(reading), &element);
        }
        let kind = expected_kind(hints);
        let tag = kind.or(hints.expected_result(TagSet::ANY));
        let reading =
            Reading { layouts: layouts(hints), tag, is_uniform: kind.is_some(), is_proven: false };
        e.object(ObjectOp::LoadElement(reading), &element)
    };
    let hole = |e: &mut Emitter, otherwise| {
        require_index_against_end(e, IntCC::SignedGreaterThanOrEqual, [base, index], otherwise);
        e.constant_val(Tag::None, 0)
    };
    let character = |e: &mut Emitter, otherwise| {
        let text = e.payload(base.val, Tag::Text, otherwise);
        let len = strings::length(e, base, text);
        let position = position(e, indexing, index, len, otherwise);
        strings::character_at(e, hints, text, position, otherwise)
    };
    let in_runtime = |e: &mut Emitter, _| {
        let words = e.arguments(indexing as i64, &[base.val, index.val]);
        let tags = if base.val.is(Tag::Text) { base.val.tags } else { TagSet::ANY };
        e.call_helper(&helpers::GET_ELEMENT, &words, tags)
    };
    let cases: [(bool, Case); 4] =
        [(of_list, &element), (holes, &hole), (of_text, &character), (runtime, &in_runtime)];
    let result = e.cases(Otherwise::Exit, &cases);
    let Feedback { result: seen, gave_large, .. } = hints.feedback;
    if seen != TagSet::MACHINE_NUMBER
        || gave_large
        || hints.is_generic
        || !seen.is_within(result.tags)
    {
        return result;
    }
    // One test here spares each operator that follows a test of both types.
    let number = e.require_floated_within(result, TINY_INT_BITS);
    e.new_number(number)
}

pub fn set_index(e: &mut Emitter, hints: &Hints, indexing: Indexing, operands: [Input; 3]) -> Val {
    if operands[0].was_only(Tag::Dict) && !hints.is_generic {
        return dicts::set(e, operands);
    }
    let [base, index] = [operands[0], operands[1]].map(|operand| operand.narrow(e));
    let is_long = !hints.feedback.was_short && !hints.is_generic;
    let is_plain = base.was_only(Tag::List) && index.was_only(TagSet::MACHINE_NUMBER);
    if let Some(cause) =
        floated_guard(hints).filter(|_| is_plain && operands[2].was_only(TagSet::MACHINE_NUMBER))
    {
        let [list, position, guard] = find_element(e, indexing, [base, index], Otherwise::Exit);
        let Floated { tag, float, bits } = e.require_floated(operands[2].val);
        return e.object_guarded_for(
            cause,
            ObjectOp::StoreFloated { bits, is_long },
            &[list, position, guard, tag, float],
        );
    }
    let value = operands[2].narrow(e);
    let (mut val, mut retagged) = (value.val, hints.feedback.retagged);
    if val.tags != value.seen {
        // The fewer tags a store can touch, the more loads stay out of the loop.
        e.require_tags(val, value.seen, Otherwise::Exit);
        val.tags = value.seen;
    }
    if !retagged.is_empty() && val.tags.single().is_none() {
        retagged |= val.tags;
    }
    let is_plain = base.was(Tag::List) && index.was_machine_number();
    let grows = hints.feedback.was_outside && indexing == Indexing::Sparse;
    let runtime = hints.is_generic
        || !is_plain
        || !index.was_only(TagSet::MACHINE_NUMBER)
        || !base.was_only(Tag::List);
    let replace = |e: &mut Emitter, otherwise| {
        let [list, position, guard] = find_element(e, indexing, [base, index], otherwise);
        let operands = [list, position, guard, val.tag, val.bits];
        if let Some(tag) = hints.fact.elements.filter(|&tag| val.is(tag)) {
            let writing = Writing { is_proven: true, ..Writing::uniform(tag) };
            e.object(ObjectOp::StoreElement(writing), &operands);
            return val;
        }
        if hints.assumed == Some(Assumed::Floats) && val.is(Tag::Float) && !runtime {
            let writing = Writing::uniform(Tag::Float);
            e.object_guarded_for(Cause::Floats, ObjectOp::StoreElement(writing), &operands);
            return val;
        }
        let writing = Writing {
            layouts: layouts(hints),
            tags: val.tags,
            is_uniform: retagged.is_empty()
                && expected_kind(hints).is_some_and(|kind| val.is(kind)),
            is_proven: false,
            retagged,
            is_long,
            falls_back: runtime || grows,
        };
        e.object(ObjectOp::StoreElement(writing), &operands);
        val
    };
    let append = |e: &mut Emitter, otherwise| {
        let list = require_index_against_end(e, IntCC::Equal, [base, index], otherwise);
        push(e, hints, list, val)
    };
    let in_runtime = |e: &mut Emitter, _| {
        e.pass_operands(&[base.val, index.val, val]);
        let (helper, words) =
            (helpers::SET_ELEMENT.writing(Regions::LISTS), [e.word(indexing as i64)]);
        if runtime {
            e.call_helper(helper, &words, Tag::None);
        } else {
            e.call_rare_helper(helper, &words, Tag::None);
        }
        val
    };
    e.cases(
        Otherwise::Exit,
        &[(is_plain, &replace), (is_plain && grows, &append), (runtime || grows, &in_runtime)],
    )
}

/// Appends a value to a list, and gives the value.
pub(super) fn push(e: &mut Emitter, hints: &Hints, list: NodeId, val: Val) -> Val {
    let feedback = &hints.feedback;
    // Any list of small integers may grow long enough to be packed.
    let may_be_byte = val.tags.contains(Tag::Int) && !feedback.was_large.contains(&true);
    let appending = Appending {
        tags: val.tags,
        may_be_mixed: feedback.kinds.contains(Tag::Mixed),
        may_be_floated: feedback.kinds.contains(Tag::Floated),
        may_be_packed: may_be_byte || feedback.packing.expects(true),
    };
    e.object(ObjectOp::Push(appending), &[list, val.tag, val.bits]);
    val
}

/// Removes the element at an index that counts from either end.
pub(super) fn remove(e: &mut Emitter, hints: &Hints, list: Val, index: NodeId) -> Val {
    let kind = expected_kind(hints).filter(|_| !layouts(hints).packed);
    let removing = Removing { kind, tag: kind.or(hints.expected_result(TagSet::ANY)) };
    let list = e.payload(list, Tag::List, Otherwise::Exit);
    e.object(ObjectOp::Remove(removing), &[list, index])
}

/// The elements of a list that was made so lately that nothing can have changed it.
pub(super) fn elements_if_new(e: &mut Emitter, list: Val) -> Option<Vec<Val>> {
    let last_effect =
        e.graph[e.block].nodes.iter().rev().find(|&&node| e.graph[node].op.has_effect());
    let parts =
        e.parts_of(list, ObjectOp::NewList).filter(|_| last_effect == Some(&list.bits))?.to_vec();
    Some(parts.chunks(2).map(|each| e.value_of(each, TagSet::VALUE)).collect())
}

/// Whether two lists are equal, if one is a new list of a few integers. The other is then required
/// to hold integers too.
pub(super) fn are_equal(e: &mut Emitter, [lhs, rhs]: [Val; 2]) -> Option<NodeId> {
    const MAX_COMPARED: usize = 4;
    let (elements, other) = elements_if_new(e, rhs)
        .zip(Some(lhs))
        .or_else(|| elements_if_new(e, lhs).zip(Some(rhs)))?;
    if !other.is(Tag::List)
        || elements.len() > MAX_COMPARED
        || !elements.iter().all(|each| each.is(Tag::Int))
    {
        return None;
    }
    let len = list_length(e, other.bits);
    let guard = e.require_range(
        len,
        (elements.len() as i64, elements.len() as i64),
        Cause::Index,
        Otherwise::Exit,
    );
    let reading = Reading::uniform(Tag::Int);
    let mut difference = e.word(0);
    for (index, element) in (0..).zip(elements) {
        let index = e.word(index);
        let theirs = e.object(ObjectOp::LoadElement(reading), &[other.bits, index, guard]);
        let bits = e.int(IntOp::Xor, element.bits, theirs.bits);
        difference = e.int(IntOp::Or, difference, bits);
    }
    Some(e.compare_with(IntCC::Equal, difference, 0))
}

fn list_length(e: &mut Emitter, list: NodeId) -> NodeId {
    e.object(ObjectOp::Length, &[list]).bits
}

fn layouts(hints: &Hints) -> Layouts {
    let expects = |packed| hints.is_generic || hints.feedback.packing.expects(packed);
    let floated = hints.is_generic || hints.feedback.kinds.contains(Tag::Floated);
    Layouts { words: expects(false) || floated, packed: expects(true), floated }
}

/// If an access is for lists whose payloads are all floats: what it means when one's are not.
fn floated_guard(hints: &Hints) -> Option<Cause> {
    let Hints { feedback, is_generic, .. } = hints;
    let had_no_other = feedback.kinds.without(Tag::Float.into()) == Tag::Floated.into()
        && !(feedback.packing.expects(true) || feedback.was_outside || *is_generic);
    match hints.assumed {
        Some(assumed) => (assumed == Assumed::Floated).then_some(Cause::Floats),
        None => had_no_other.then_some(Cause::Elements),
    }
}

/// The one kind that the lists at this instruction have had, unless that is to be mixed.
fn expected_kind(hints: &Hints) -> Option<Tag> {
    let forecast = hints.fact.result.without(Tag::Big.into());
    let kinds = if hints.feedback.has_run { hints.feedback.kinds } else { forecast };
    kinds.single().filter(|&kind| !matches!(kind, Tag::Mixed | Tag::Floated) && !hints.is_generic)
}

/// Requires a list and an index into it. Gives the list, the position and the guard of that.
fn find_element(
    e: &mut Emitter,
    indexing: Indexing,
    [base, index]: [Input; 2],
    otherwise: Otherwise,
) -> [NodeId; 3] {
    let list = e.payload(base.val, Tag::List, otherwise);
    let len = list_length(e, list);
    let [position, guard] = position(e, indexing, index, len, otherwise);
    [list, position, guard]
}

/// Requires a list, and an index that compares so with its length. Gives the list.
fn require_index_against_end(
    e: &mut Emitter,
    cc: IntCC,
    [base, index]: [Input; 2],
    otherwise: Otherwise,
) -> NodeId {
    let list = e.payload(base.val, Tag::List, otherwise);
    let (position, len) = (whole_index(e, index, otherwise), list_length(e, list));
    let holds = e.compare(cc, position, len);
    e.require(holds, Cause::Index, otherwise);
    list
}

/// Requires an index to point into something of this length. Gives where, and the guard.
fn position(
    e: &mut Emitter,
    indexing: Indexing,
    index: Input,
    len: NodeId,
    otherwise: Otherwise,
) -> [NodeId; 2] {
    let mut position = whole_index(e, index, otherwise);
    if index.was_negative && indexing == Indexing::EitherEnd {
        let is_negative = e.compare_with(IntCC::SignedLessThan, position, 0);
        let from_end = e.int(IntOp::Add, position, len);
        position = e.select(is_negative, from_end, position);
    }
    [position, e.require_index(position, len, otherwise)]
}

/// Requires an integer, or a float that is one.
fn whole_index(e: &mut Emitter, index: Input, otherwise: Otherwise) -> NodeId {
    let from_int = |e: &mut Emitter, otherwise| e.unbox(index.val, Tag::Int, otherwise);
    let from_float = |e: &mut Emitter, otherwise| {
        let number = e.payload(index.val, Tag::Float, otherwise);
        let truncated = e.node(Op::FloatToInt, &[number]);
        let back = e.int_to_float(truncated);
        let is_whole = e.node(Op::CompareFloats(FloatCC::Equal), &[back, number]);
        e.require(is_whole, Cause::Number, otherwise);
        let limit = List::MAX_LEN as i64;
        e.require_range(truncated, (-limit, limit), Cause::Overflow, otherwise);
        e.val(Tag::Int, truncated)
    };
    e.cases(otherwise, &[(index.was(Tag::Int), &from_int), (index.was(Tag::Float), &from_float)])
        .bits
}
