//! Lists and strings: elements, lengths, and appending. See [`dvr_runtime::heap::List`] for the
//! layout, and [`dvr_runtime::index`] for the meaning.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::{List, Text};
use dvr_runtime::{Indexing, Tag, TagSet, Value};

use super::Builder;
use super::emit::{Case, helper};
use super::values::Input;
use crate::jit::cause::Cause;
use crate::jit::graph::{Access, IntOp, NodeId, Op, Regions, Val, Width};

const LEN: Access = Access::field(Regions::EXTENT, Width::Half, List::LEN_OFFSET);
const CAPACITY: Access = Access::field(Regions::EXTENT, Width::Half, List::CAPACITY_OFFSET);
const PAYLOADS: Access = Access::field(Regions::EXTENT, Width::Word, List::PAYLOADS_OFFSET);
const TAGS: Access = Access::field(Regions::TAGS, Width::Word, List::TAGS_OFFSET);
const TAG_MASK: Access = Access::field(Regions::TAGS, Width::Half, List::TAG_MASK_OFFSET);
const GOAL: Access = Access::field(Regions::TAGS, Width::Byte, List::GOAL_OFFSET);
const STRAYS: Access = Access::field(Regions::TAGS, Width::Half, List::STRAYS_OFFSET);
const BYTE: Access = Access::field(Regions::PACKED, Width::Byte, 0);
/// The kind, for as far as it says whether the list is packed.
const PACKING: Access = Access::field(Regions::EXTENT, Width::Byte, List::KIND_OFFSET);
const TAG: Access = Access::field(Regions::TAGS, Width::Byte, 0);

/// An element of a list, at an index that a guard has found in range.
#[derive(Clone, Copy)]
struct Element {
    list: NodeId,
    index: NodeId,
    guard: NodeId,
}

impl<'a> Builder<'a> {
    /// The length of a list or a string.
    pub(super) fn length(&mut self, tag: Tag, object: NodeId) -> NodeId {
        if tag == Tag::List {
            return self.load_field(LEN, object);
        }
        match self.objects.get(&object).and_then(|it| it.as_text()) {
            Some(constant) => self.word(constant.len() as i64),
            None => {
                self.load_field(Access::field(Regions::NONE, Width::Half, Text::LEN_OFFSET), object)
            }
        }
    }

    pub(super) fn index(&mut self, indexing: Indexing, base: Input, index: Input) -> Val {
        let [base, index] = [base, index].map(|operand| self.narrow(operand));
        let is_plain = index.was_machine_number();
        let (of_list, of_text) = (is_plain && base.was(Tag::List), is_plain && base.was(Tag::Text));
        let was_outside = self.at.feedback.was_outside;
        let holes = of_list && was_outside && indexing == Indexing::Sparse;
        let runtime = self.at.is_generic
            || !index.was_only(TagSet::MACHINE_NUMBER)
            || !base.was_only(TagSet::of(&[Tag::List, Tag::Text]))
            || (of_text && (was_outside || self.at.feedback.was_wide));
        let hole = |b: &mut Self| {
            let (list, position) = (b.payload(base.val, Tag::List), b.whole_index(index));
            let len = b.length(Tag::List, list);
            let is_past = b.compare(IntCC::SignedGreaterThanOrEqual, position, len);
            b.require(is_past, Cause::Index);
            b.constant_val(Value::NONE)
        };
        let element = |b: &mut Self| {
            let element = b.find_element(indexing, base.val, index);
            b.by_packing(&|b| b.load_element(element), &|b| b.load_byte(element))
        };
        let in_runtime = |b: &mut Self| {
            let words =
                [&[b.word(indexing as i64)][..], &b.words(base.val), &b.words(index.val)].concat();
            let tags = if base.val.is(Tag::Text) { base.val.tags } else { TagSet::ANY };
            b.call_helper(helper!(get_element), &words, tags)
        };
        let character = |b: &mut Self| b.character_at(indexing, base.val, index);
        self.cases(&[
            (of_list, &element),
            (holes, &hole),
            (of_text, &character),
            (runtime, &in_runtime),
        ])
    }

    pub(super) fn set_index(&mut self, indexing: Indexing, operands: [Input; 3]) -> Val {
        let [base, index, value] = operands.map(|operand| self.narrow(operand));
        let (val, feedback) = (value.val, self.at.feedback);
        let is_plain = base.was(Tag::List) && index.was_machine_number();
        let grows = feedback.was_outside && indexing == Indexing::Sparse;
        let runtime = self.at.is_generic
            || !is_plain
            || !index.was_only(TagSet::MACHINE_NUMBER)
            || !base.was_only(Tag::List);
        let replace = |b: &mut Self| {
            let element = b.find_element(indexing, base.val, index);
            b.by_packing(&|b| b.store_element(element, val), &|b| b.store_byte(element, val))
        };
        let append = |b: &mut Self| {
            let (list, position) = (b.payload(base.val, Tag::List), b.whole_index(index));
            let len = b.length(Tag::List, list);
            let is_at_end = b.compare(IntCC::Equal, position, len);
            b.require(is_at_end, Cause::Index);
            b.push(list, val)
        };
        let in_runtime = |b: &mut Self| {
            b.pass_operands(&[base.val, index.val, val]);
            let (helper, words) = (helper!(set_element, Regions::LISTS), [b.word(indexing as i64)]);
            if runtime {
                b.call_helper(helper, &words, Tag::None)
            } else {
                b.call_rare_helper(helper, &words, Tag::None)
            };
            val
        };
        self.cases(&[
            (is_plain, &replace),
            (is_plain && grows, &append),
            (runtime || grows, &in_runtime),
        ])
    }

    /// Appends a value to a list, and gives the value.
    pub(super) fn push(&mut self, list: NodeId, val: Val) -> Val {
        let with_room = |b: &mut Self, is_mixed: bool| {
            let kind = b.load_field(
                Access::field(
                    Regions::kinds(TagSet::ANY) | Regions::TAGS,
                    Width::Byte,
                    List::KIND_OFFSET,
                ),
                list,
            );
            let wanted = if is_mixed { b.word(Tag::Mixed as i64) } else { val.tag };
            let has_kind = b.compare(IntCC::Equal, kind, wanted);
            b.require(has_kind, Cause::Elements);
            let element = b.next_element(list);
            if is_mixed {
                let (is_stray, strays) = (b.is_stray(list, val.tag), b.load_field(STRAYS, list));
                let strays = b.int(IntOp::Add, strays, is_stray);
                b.store_tag(element, val.tag, strays);
            }
            b.store_payload(element, val, val.tags);
            b.lengthen(element);
            val
        };
        let in_runtime = |b: &mut Self| {
            let words = [&[list][..], &b.words(val)].concat();
            let writes = Regions::EXTENT
                | Regions::TAGS
                | Regions::kinds(TagSet::ANY)
                | Regions::elements(val.tags);
            b.call_rare_helper(helper!(push, writes), &words, Tag::None);
            val
        };
        let packed = |b: &mut Self| {
            let element = b.next_element(list);
            b.store_byte(element, val);
            b.lengthen(element);
            val
        };
        let was_mixed = self.at.feedback.kinds.contains(Tag::Mixed);
        // Any list of small integers may grow long enough to be packed.
        let may_be_packed =
            val.tags.contains(Tag::Int) && !self.at.feedback.was_large.contains(&true);
        self.cases(&[
            (true, &|b| with_room(b, false)),
            (was_mixed, &|b| with_room(b, true)),
            (may_be_packed || self.at.feedback.packing.expects(true), &packed),
            (true, &in_runtime),
        ])
    }

    /// Requires a list to have room for one more element, and gives that.
    fn next_element(&mut self, list: NodeId) -> Element {
        let (len, capacity) = (self.load_field(LEN, list), self.load_field(CAPACITY, list));
        Element { list, index: len, guard: self.require_index(len, capacity) }
    }

    fn lengthen(&mut self, last: Element) {
        let longer = self.int_with(IntOp::Add, last.index, 1);
        self.store_field(LEN, last.list, longer);
    }

    /// Builds the cases for lists that are not packed and for those that are, as far as expected.
    fn by_packing(&mut self, whole: Case<'_, 'a>, packed: Case<'_, 'a>) -> Val {
        let expects = |packed| self.at.is_generic || self.at.feedback.packing.expects(packed);
        self.cases(&[(expects(false), whole), (expects(true), packed)])
    }

    fn require_packing(&mut self, list: NodeId, is_packed: bool) -> NodeId {
        let kind = self.load_field(PACKING, list);
        let cc = if is_packed { IntCC::Equal } else { IntCC::NotEqual };
        let is_as_wanted = self.compare_with(cc, kind, Tag::Packed as i64);
        self.require(is_as_wanted, Cause::Elements)
    }

    fn load_byte(&mut self, element: Element) -> Val {
        let (guard, bytes) =
            (self.require_packing(element.list, true), self.load_field(PAYLOADS, element.list));
        let byte = self.node(Op::Load(BYTE), &[bytes, element.index, element.guard, guard]);
        self.val(Tag::Int, byte)
    }

    fn store_byte(&mut self, element: Element, val: Val) -> Val {
        self.require_packing(element.list, true);
        // The interpreter unpacks the list for any other value, which happens once.
        let [tag, byte] = self.words(val);
        self.guard_tag(tag, Tag::Int, byte, Cause::Service);
        self.require_range(byte, 0, u8::MAX.into(), Cause::Service);
        let bytes = self.load_field(PAYLOADS, element.list);
        self.node(Op::Store(BYTE), &[bytes, element.index, byte]);
        val
    }

    /// Removes the last element of a list of one kind.
    pub(super) fn pop(&mut self, list: NodeId, kind: Tag) -> Val {
        let len = self.length(Tag::List, list);
        let index = self.int_with(IntOp::Sub, len, 1);
        let element = Element { list, index, guard: self.require_index(index, len) };
        let last = self.load_of_kind(element, kind);
        self.store_field(LEN, list, index);
        last
    }

    /// The one kind that the lists at this instruction have had, unless that is to be mixed.
    pub(super) fn expected_kind(&mut self) -> Option<Tag> {
        let kinds = match self.at.feedback.has_run {
            true => self.at.feedback.kinds,
            false => self.knowledge.forecast(&self.request.interpreter.program, self.at.site).tags,
        };
        kinds.single().filter(|&kind| kind != Tag::Mixed && !self.at.is_generic)
    }

    /// Requires an integer, or a float that is one.
    fn whole_index(&mut self, index: Input) -> NodeId {
        let from_int = |b: &mut Self| {
            let number = b.payload(index.val, Tag::Int);
            b.val(Tag::Int, number)
        };
        let from_float = |b: &mut Self| {
            let number = b.payload(index.val, Tag::Float);
            let number = b.whole_float_to_int(number, List::MAX_LEN as i64);
            b.val(Tag::Int, number)
        };
        self.cases(&[(index.was(Tag::Int), &from_int), (index.was(Tag::Float), &from_float)]).bits
    }

    /// Requires an index to point into something of this length. Gives where, and the guard.
    fn position(&mut self, indexing: Indexing, index: Input, len: NodeId) -> (NodeId, NodeId) {
        let mut position = self.whole_index(index);
        if index.was_negative && indexing == Indexing::EitherEnd {
            let is_negative = self.compare_with(IntCC::SignedLessThan, position, 0);
            let from_end = self.int(IntOp::Add, position, len);
            position = self.select(is_negative, from_end, position);
        }
        (position, self.require_index(position, len))
    }

    fn character_at(&mut self, indexing: Indexing, base: Val, index: Input) -> Val {
        let text = self.payload(base, Tag::Text);
        let field = |width, offset| Access::field(Regions::NONE, width, offset);
        let width = self.load_field(field(Width::Byte, Text::WIDTH_OFFSET), text);
        let is_narrow = self.compare_with(IntCC::Equal, width, 1);
        self.require(is_narrow, Cause::Type);
        let len = self.length(Tag::Text, text);
        let (position, guard) = self.position(indexing, index, len);
        let units = self.load_field(field(Width::Word, Text::UNITS_OFFSET), text);
        let code = self.node(Op::Load(field(Width::Byte, 0)), &[units, position, guard]);
        self.character(code)
    }

    fn find_element(&mut self, indexing: Indexing, base: Val, index: Input) -> Element {
        let list = self.payload(base, Tag::List);
        let len = self.length(Tag::List, list);
        let (index, guard) = self.position(indexing, index, len);
        Element { list, index, guard }
    }

    fn require_kind(&mut self, list: NodeId, kind: Tag) -> NodeId {
        let actual = self
            .load_field(Access::field(Regions::kinds(kind), Width::Byte, List::KIND_OFFSET), list);
        let has_kind = self.compare_with(IntCC::Equal, actual, kind as i64);
        self.require(has_kind, Cause::Elements)
    }

    fn load_element(&mut self, element: Element) -> Val {
        if let Some(kind) = self.expected_kind() {
            return self.load_of_kind(element, kind);
        }
        let tag = self.load_tag(element);
        // Where a failed guard has a next case, that is there to give other types.
        let may_guess = self.is_last_case() || self.at.feedback.packing.expects(true);
        let Some(expected) = self.expected_result(TagSet::ANY).filter(|_| may_guess) else {
            return Val {
                tags: TagSet::ANY,
                tag,
                bits: self.load_payload(element, TagSet::ANY, tag),
            };
        };
        let has_tag = self.compare_with(IntCC::Equal, tag, expected as i64);
        let guard = self.require(has_tag, Cause::Elements);
        let bits = self.load_payload(element, expected.into(), guard);
        self.val(expected, bits)
    }

    fn load_of_kind(&mut self, element: Element, kind: Tag) -> Val {
        let guard = self.require_kind(element.list, kind);
        let bits = self.load_payload(element, kind.into(), guard);
        self.val(kind, bits)
    }

    fn load_tag(&mut self, Element { list, index, guard }: Element) -> NodeId {
        let whole = self.require_packing(list, false);
        let (tags, mask) = (self.load_field(TAGS, list), self.load_field(TAG_MASK, list));
        let masked = self.int(IntOp::And, index, mask);
        self.node(Op::Load(TAG), &[tags, masked, guard, whole])
    }

    fn load_payload(&mut self, element: Element, tags: TagSet, tag_guard: NodeId) -> NodeId {
        let access = Access::item(Regions::elements(tags), Width::of_payload(tags));
        let payloads = self.load_field(PAYLOADS, element.list);
        self.node(Op::Load(access), &[payloads, element.index, element.guard, tag_guard])
    }

    /// Stores a payload over an element that had, or will have, one of the `touched` tags.
    fn store_payload(&mut self, element: Element, val: Val, touched: TagSet) {
        let access = Access::item(Regions::elements(touched), Width::of_payload(val.tags));
        let payloads = self.load_field(PAYLOADS, element.list);
        self.node(Op::Store(access), &[payloads, element.index, val.bits]);
    }

    fn store_element(&mut self, element: Element, val: Val) -> Val {
        let retagged = self.at.feedback.retagged;
        let kind = self.expected_kind().filter(|&kind| val.is(kind));
        let alike = |b: &mut Self| {
            if let Some(kind) = kind.filter(|_| retagged.is_empty()) {
                b.require_kind(element.list, kind);
            } else {
                let old = b.load_tag(element);
                let is_alike = b.compare(IntCC::Equal, old, val.tag);
                b.require(is_alike, Cause::Elements);
            }
            b.store_payload(element, val, val.tags);
            val
        };
        self.cases(&[(true, &alike), (!retagged.is_empty(), &|b| b.retag(element, val, retagged))])
    }

    /// Replaces an element that is required to have one of the `old_tags` by one of another tag.
    fn retag(&mut self, element: Element, val: Val, old_tags: TagSet) -> Val {
        let (list, old) = (element.list, self.load_tag(element));
        self.require_tags(Val { tags: TagSet::ANY, tag: old, bits: old }, old_tags);
        let stays_mixed = |b: &mut Self| {
            let mask = b.load_field(TAG_MASK, list);
            b.require(mask, Cause::Elements);
            let (lost, gained) = (b.is_stray(list, old), b.is_stray(list, val.tag));
            let strays = b.load_field(STRAYS, list);
            let strays = b.int(IntOp::Sub, strays, lost);
            let strays = b.int(IntOp::Add, strays, gained);
            b.require(strays, Cause::Elements);
            b.store_tag(element, val.tag, strays);
            b.store_payload(element, val, val.tags | old_tags);
            val
        };
        let in_runtime = |b: &mut Self| {
            let writes =
                Regions::TAGS | Regions::kinds(old_tags) | Regions::elements(val.tags | old_tags);
            let words = [&[list, element.index][..], &b.words(val)].concat();
            b.call_rare_helper(helper!(replace_element, writes), &words, Tag::None);
            val
        };
        self.cases(&[(true, &stays_mixed), (true, &in_runtime)])
    }

    fn is_stray(&mut self, list: NodeId, tag: NodeId) -> NodeId {
        let goal = self.load_field(GOAL, list);
        self.compare(IntCC::NotEqual, goal, tag)
    }

    /// Stores the tag of an element of a mixed list, and the new count of strays.
    fn store_tag(&mut self, element: Element, tag: NodeId, strays: NodeId) {
        let tags = self.load_field(TAGS, element.list);
        self.node(Op::Store(TAG), &[tags, element.index, tag]);
        self.store_field(STRAYS, element.list, strays);
    }
}
