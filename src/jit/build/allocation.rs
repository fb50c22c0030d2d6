//! Makes lists. A short one of one kind is laid out inline, in the heap's next free slot, so that
//! the code after it knows its length and its elements without looking.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::{FreeRun, List, SLOT_SIZE};
use dvr_runtime::{Tag, TagSet};

use super::Builder;
use super::emit::helper;
use crate::jit::cause::Cause;
use crate::jit::graph::{Access, IntOp, NodeId, Op, Regions, Val, Width};

const NEXT_FREE: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::NEXT_OFFSET);
const FREE_END: Access = Access::field(Regions::FREE_RUN, Width::Word, FreeRun::END_OFFSET);

impl Builder<'_> {
    pub(super) fn new_list(&mut self, elements: &[Val]) -> Val {
        let tags = elements.iter().fold(TagSet::EMPTY, |tags, element| tags | element.tags);
        let kind = if elements.is_empty() { Some(Tag::Int) } else { tags.single() };
        let Some(kind) = kind.filter(|_| elements.len() <= List::INLINE_CAPACITY) else {
            let count = self.pass_operands(elements);
            return self.call_helper(helper!(new_list), &[count], Tag::List);
        };
        let list = self.free_slot();
        let (zero, payloads) = (
            self.word(0),
            self.int_with(IntOp::Add, list.bits, List::INLINE_PAYLOADS_OFFSET.into()),
        );
        let fields = [
            (Width::Word, 0, self.word(List::first_word(kind) as i64)),
            (Width::Byte, List::KIND_OFFSET, self.word(kind as i64)),
            (Width::Half, List::LEN_OFFSET, self.word(elements.len() as i64)),
            (Width::Half, List::CAPACITY_OFFSET, self.word(List::INLINE_CAPACITY as i64)),
            (Width::Word, List::PAYLOADS_OFFSET, payloads),
            (
                Width::Word,
                List::TAGS_OFFSET,
                self.int_with(IntOp::Add, list.bits, List::KIND_OFFSET.into()),
            ),
            (Width::Half, List::TAG_MASK_OFFSET, zero),
            (Width::Half, List::STRAYS_OFFSET, zero),
        ];
        for (width, offset, content) in fields {
            self.initialize(
                Access::field(Regions::LISTS, width, offset),
                [list.bits, zero, content],
            );
        }
        for (index, element) in (0..).zip(elements) {
            let index = self.word(index);
            self.initialize(
                Access::item(Regions::LISTS, Width::of_payload(tags)),
                [payloads, index, element.bits],
            );
        }
        list
    }

    fn initialize(&mut self, access: Access, operands: [NodeId; 3]) {
        self.node(Op::Init(access), &operands);
    }

    /// Takes a slot, which must be made a list before anything can leave native code.
    fn free_slot(&mut self) -> Val {
        let from_run = |b: &mut Self| {
            let run = b.word(b.request.interpreter.runtime.heap.free_run() as i64);
            let (slot, end) = (b.load_field(NEXT_FREE, run), b.load_field(FREE_END, run));
            let has_slot = b.compare(IntCC::NotEqual, slot, end);
            b.require(has_slot, Cause::Service);
            let next = b.int_with(IntOp::Add, slot, SLOT_SIZE as i64);
            b.store_field(NEXT_FREE, run, next);
            b.val(Tag::List, slot)
        };
        self.cases(&[
            (true, &from_run),
            (true, &|b| b.call_rare_helper(helper!(empty_list), &[], Tag::List)),
        ])
    }
}
