//! Makes lists. A short one of one kind is laid out inline, in the heap's next free slot, so that
//! the code after it knows its length and its elements without looking.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::{FreeRun, List, SLOT_SIZE};
use dvr_runtime::{Tag, TagSet};

use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, Op, Regions, Val, Width};
use crate::jit::native::helpers;

const NEXT_FREE: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::NEXT_OFFSET);
const FREE_END: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::END_OFFSET);

pub fn new_list(e: &mut Emitter, elements: &[Val]) -> Val {
    let tags = elements.iter().fold(TagSet::EMPTY, |tags, element| tags | element.tags);
    let kind = if elements.is_empty() { Some(Tag::Int) } else { tags.single() };
    let Some(kind) = kind.filter(|_| elements.len() <= List::INLINE_CAPACITY) else {
        let count = e.pass_operands(elements);
        return e.call_helper(&helpers::NEW_LIST, &[count], Tag::List);
    };
    let (list, zero) = (free_slot(e), e.word(0));
    let payloads = e.int_with(IntOp::Add, list.bits, List::INLINE_PAYLOADS_OFFSET.into());
    let kind_address = e.int_with(IntOp::Add, list.bits, List::KIND_OFFSET.into());
    let fields = [
        (Width::Word, 0, e.word(List::first_word(kind) as i64)),
        (Width::Byte, List::KIND_OFFSET, e.word(kind as i64)),
        (Width::Half, List::LEN_OFFSET, e.word(elements.len() as i64)),
        (Width::Half, List::CAPACITY_OFFSET, e.word(List::INLINE_CAPACITY as i64)),
        (Width::Word, List::PAYLOADS_OFFSET, payloads),
        (Width::Word, List::TAGS_OFFSET, kind_address),
        (Width::Half, List::TAG_MASK_OFFSET, zero),
        (Width::Half, List::STRAYS_OFFSET, zero),
    ];
    for (width, offset, content) in fields {
        e.node(Op::Init(Access::field(Regions::LISTS, width, offset)), &[list.bits, zero, content]);
    }
    for (index, element) in (0..).zip(elements) {
        let (access, index) =
            (Access::item(Regions::LISTS, Width::of_payload(tags)), e.word(index));
        e.node(Op::Init(access), &[payloads, index, element.bits]);
    }
    list
}

/// Takes a slot, which must be made a list before anything can exit.
fn free_slot(e: &mut Emitter) -> Val {
    let from_run = |e: &mut Emitter, otherwise| {
        let run = e.address(e.graph.addresses.free_run);
        let (slot, end) = (e.load_field(NEXT_FREE, run), e.load_field(FREE_END, run));
        let has_slot = e.compare(IntCC::NotEqual, slot, end);
        e.require(has_slot, Cause::Service, otherwise);
        let next = e.int_with(IntOp::Add, slot, SLOT_SIZE as i64);
        e.store_field(NEXT_FREE, run, next);
        e.val(Tag::List, slot)
    };
    let in_runtime = |e: &mut Emitter, _| e.call_rare_helper(&helpers::EMPTY_LIST, &[], Tag::List);
    e.cases(Otherwise::Exit, &[(true, &from_run), (true, &in_runtime)])
}
