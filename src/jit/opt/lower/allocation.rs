//! Makes lists. A short one is laid out inline, in the heap's next free slots, so that the code
//! after it knows its length and its elements without looking.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::{FreeRun, List, SLOT_SIZE, SizeClass};
use dvr_runtime::{Tag, TagSet};

use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, NodeId, Op, Regions, Val, Width};
use crate::jit::native::helpers;

const NEXT_FREE: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::NEXT_OFFSET);
const FREE_END: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::END_OFFSET);

pub fn new_list(e: &mut Emitter, elements: &[Val]) -> Val {
    let Some(class) = SizeClass::for_list(elements.len()) else {
        let count = e.pass_operands(elements);
        return e.call_helper(&helpers::NEW_LIST, &[count], Tag::List);
    };
    let (list, zero) = (free_slots(e, class), e.word(0));
    let init = |e: &mut Emitter, width, offset, content| {
        e.node(Op::Init(Access::field(Regions::LISTS, width, offset)), &[list.bits, zero, content]);
    };
    let first_tag = elements.first().map_or(e.word(Tag::Int as i64), |first| first.tag);
    let is_uniform = is_uniform(e, elements);
    let either = |e: &mut Emitter, uniform, mixed: i64| {
        let mixed = e.word(mixed);
        e.select(is_uniform, uniform, mixed)
    };
    let kind_offset = e.word(List::KIND_OFFSET.into());
    let tags_offset = either(e, kind_offset, class.list_tags_offset() as i64);
    let payloads = e.int_with(IntOp::Add, list.bits, List::INLINE_PAYLOADS_OFFSET.into());
    let goal =
        List::goal_for(elements.iter().fold(TagSet::EMPTY, |tags, element| tags | element.tags));
    let fields = [
        (Width::Word, 0, e.word(List::first_word(goal, class) as i64)),
        (Width::Byte, List::KIND_OFFSET, either(e, first_tag, Tag::Mixed as i64)),
        (Width::Half, List::LEN_OFFSET, e.word(elements.len() as i64)),
        (Width::Half, List::CAPACITY_OFFSET, e.word(class.list_capacity() as i64)),
        (Width::Word, List::PAYLOADS_OFFSET, payloads),
        (Width::Word, List::TAGS_OFFSET, e.int(IntOp::Add, list.bits, tags_offset)),
        (Width::Half, List::TAG_MASK_OFFSET, either(e, zero, u32::MAX.into())),
    ];
    fields.into_iter().for_each(|(width, offset, content)| init(e, width, offset, content));
    let mut strays = zero;
    if e.constant(is_uniform) != Some(1) {
        for (offset, &element) in (class.list_tags_offset() as i32..).zip(elements) {
            init(e, Width::Byte, offset, element.tag);
            let is_stray =
                if goal == Tag::Unset { e.word(1) } else { e.has_tag(element, Tag::Int) };
            strays = e.int(IntOp::Add, strays, is_stray);
        }
    }
    init(e, Width::Half, List::STRAYS_OFFSET, strays);
    for (index, element) in (0..).zip(elements) {
        let (access, index) =
            (Access::item(Regions::LISTS, Width::of_payload(element.tags)), e.word(index));
        e.node(Op::Init(access), &[payloads, index, element.bits]);
    }
    list
}

/// The list at an address, or a new one if that is 0.
pub fn list_unless_made(e: &mut Emitter, made: NodeId, elements: &[Val]) -> Val {
    let existing = |e: &mut Emitter, otherwise| {
        let list = e.require_for(made, (made, true), Cause::Service, otherwise);
        e.val(Tag::List, list)
    };
    e.cases(Otherwise::Exit, &[(true, &existing), (true, &|e, _| new_list(e, elements))])
}

/// Whether all the elements have one tag.
fn is_uniform(e: &mut Emitter, elements: &[Val]) -> NodeId {
    let common = elements.iter().fold(TagSet::ANY, |tags, element| tags & element.tags);
    let may_be = e.word((!common.is_empty()).into());
    elements.iter().fold(may_be, |so_far, element| {
        let is_alike = e.compare(IntCC::Equal, element.tag, elements[0].tag);
        e.int(IntOp::And, so_far, is_alike)
    })
}

/// Takes slots, which must be made a list before anything can exit.
fn free_slots(e: &mut Emitter, class: SizeClass) -> Val {
    let from_run = |e: &mut Emitter, otherwise| {
        let run = e.address(e.graph.addresses.free_runs[class as usize]);
        let (slot, end) = (e.load_field(NEXT_FREE, run), e.load_field(FREE_END, run));
        let has_slot = e.compare(IntCC::NotEqual, slot, end);
        e.require(has_slot, Cause::Service, otherwise);
        let next = e.int_with(IntOp::Add, slot, (class.slots() * SLOT_SIZE) as i64);
        e.store_field(NEXT_FREE, run, next);
        e.val(Tag::List, slot)
    };
    let in_runtime = |e: &mut Emitter, _| {
        let class = e.word(class as i64);
        e.graph[e.block].is_cold = true;
        e.call_allocator(&helpers::EMPTY_LIST, &[class], Tag::List)
    };
    e.cases(Otherwise::Exit, &[(true, &from_run), (true, &in_runtime)])
}
