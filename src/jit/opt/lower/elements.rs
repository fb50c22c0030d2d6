//! The elements of lists: loading, storing, appending and removing. See
//! [`dvr_runtime::heap::List`] for the layout.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::List;
use dvr_runtime::{Tag, TagSet};

use super::floated;
use crate::interp::profile::LONG_LIST;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{
    Access, Appending, Cause, Helper, IntOp, NodeId, Op, Reading, Regions, Removing, Val, Width,
    Writing,
};
use crate::jit::native::helpers;

const LEN: Access = Access::LIST_LENGTH;
const CAPACITY: Access = Access::field(Regions::EXTENT, Width::Half, List::CAPACITY_OFFSET);
pub const PAYLOADS: Access = Access::field(Regions::EXTENT, Width::Word, List::PAYLOADS_OFFSET);
const TAGS: Access = Access::field(Regions::TAG_LAYOUT, Width::Word, List::TAGS_OFFSET);
const TAG_MASK: Access = Access::field(Regions::TAG_LAYOUT, Width::Half, List::TAG_MASK_OFFSET);
const GOAL: Access = Access::field(Regions::TAG_LAYOUT, Width::Byte, List::GOAL_OFFSET);
const STRAYS: Access = Access::field(Regions::EACH_TAG, Width::Half, List::STRAYS_OFFSET);
const BYTE: Access = Access::field(Regions::PACKED, Width::Byte, 0);
/// The kind, for as far as it says how the payloads are laid out.
pub const LAYOUT: Access =
    Access::field(Regions::EXTENT.with(Regions::TAG_LAYOUT), Width::Byte, List::KIND_OFFSET);
const TAG: Access = Access::field(Regions::EACH_TAG, Width::Byte, 0);

/// An element of a list, at an index that a guard has found in range.
#[derive(Clone, Copy)]
pub struct Element {
    pub list: NodeId,
    pub index: NodeId,
    pub guard: NodeId,
    /// What it means if the list is of another kind than expected.
    pub cause: Cause,
}

pub fn length(e: &mut Emitter, list: NodeId) -> Val {
    let len = e.load_field(LEN, list);
    e.val(Tag::Int, len)
}

pub fn load(e: &mut Emitter, element: Element, reading: Reading) -> Val {
    let of_words = |e: &mut Emitter, otherwise| match reading.tag {
        Some(kind) if reading.is_proven => {
            let no_guard = e.word(0);
            let bits = load_payload(e, element, kind.into(), no_guard);
            e.val(kind, bits)
        }
        Some(kind) if reading.is_uniform => load_of_kind(e, element, kind, otherwise),
        Some(expected) => {
            let tag = load_tag(e, element);
            let has_tag = e.compare_with(IntCC::Equal, tag, expected as i64);
            let guard = e.require(has_tag, Cause::Elements, otherwise);
            let bits = load_payload(e, element, expected.into(), guard);
            e.val(expected, bits)
        }
        None => {
            let has_words = require_packing(e, element.list, false, otherwise);
            let bits = load_payload(e, element, TagSet::ANY, has_words);
            Val { tags: TagSet::ANY, tag: load_tag(e, element), bits }
        }
    };
    let of_bytes = |e: &mut Emitter, otherwise| {
        let guard = require_packing(e, element.list, true, otherwise);
        let bytes = e.load_field(PAYLOADS, element.list);
        let byte = e.node(Op::Load(BYTE), &[bytes, element.index, element.guard, guard]);
        e.val(Tag::Int, byte)
    };
    let of_floats = |e: &mut Emitter, otherwise| {
        let number = floated::load(e, element, otherwise);
        let val = floated::to_value(e, number);
        reading.tag.map_or(val, |tag| e.unbox(val, tag, otherwise))
    };
    let layouts = reading.layouts;
    e.cases(
        Otherwise::Exit,
        &[(layouts.words, &of_words), (layouts.packed, &of_bytes), (layouts.floated, &of_floats)],
    )
}

pub fn store(e: &mut Emitter, element: Element, val: Val, writing: Writing) {
    if writing.is_proven {
        return store_payload(e, element, val, val.tags);
    }
    let Writing { layouts, retagged, .. } = writing;
    let alike = |e: &mut Emitter, otherwise| {
        if let Some(kind) = val.tags.single().filter(|_| writing.is_uniform) {
            require_kind(e, element, kind, otherwise);
        } else {
            let old = load_tag(e, element);
            let is_alike = e.compare(IntCC::Equal, old, val.tag);
            e.require(is_alike, Cause::Elements, otherwise);
        }
        store_payload(e, element, val, val.tags);
        val
    };
    let as_float = |e: &mut Emitter, otherwise| {
        let number = floated::from_value(e, val, List::FLOATED_BITS, otherwise);
        floated::store(e, element, number, writing.is_long, otherwise);
        val
    };
    let unlike = |e: &mut Emitter, otherwise| {
        e.graph[e.block].is_rare = true;
        retag(e, element, val, writing, otherwise)
    };
    e.cases(
        Otherwise::Exit,
        &[
            (layouts.words, &alike),
            (layouts.floated && !(val.tags & TagSet::MACHINE_NUMBER).is_empty(), &as_float),
            (layouts.words && !retagged.is_empty(), &unlike),
            (layouts.packed, &|e, otherwise| store_byte(e, element, val, otherwise)),
            (writing.falls_back, &|e, _| replace_in_runtime(e, element, val, Regions::LISTS)),
        ],
    );
}

pub fn push(e: &mut Emitter, list: NodeId, val: Val, appending: Appending) {
    let with_room = |e: &mut Emitter, mixed_kind: Option<Tag>, otherwise| {
        let regions = Regions::kinds(TagSet::ANY) | Regions::TAG_LAYOUT;
        let kind = e.load_field(Access::field(regions, Width::Byte, List::KIND_OFFSET), list);
        let wanted = mixed_kind.map_or(val.tag, |kind| e.word(kind as i64));
        let has_kind = e.compare(IntCC::Equal, kind, wanted);
        e.require(has_kind, Cause::Elements, otherwise);
        let element = next_element(e, list, otherwise);
        if mixed_kind.is_some() {
            let (is_stray, strays) = (is_stray(e, list, val.tag), e.load_field(STRAYS, list));
            let strays = e.int(IntOp::Add, strays, is_stray);
            store_tag(e, element, val.tag, strays);
        }
        store_payload(e, element, val, val.tags);
        lengthen(e, element);
        val
    };
    let packed = |e: &mut Emitter, otherwise| {
        let element = next_element(e, list, otherwise);
        store_byte(e, element, val, otherwise);
        lengthen(e, element);
        val
    };
    let in_runtime = |e: &mut Emitter, _| {
        let [tag, bits] = e.words(val);
        let header = Regions::EXTENT | Regions::TAGS | Regions::kinds(TagSet::ANY);
        let helper = helpers::PUSH.writing(header | Regions::elements(val.tags));
        e.call_rare_helper(helper, &[list, tag, bits], Tag::None);
        val
    };
    e.cases(
        Otherwise::Exit,
        &[
            (true, &|e, otherwise| with_room(e, None, otherwise)),
            (appending.may_be_mixed, &|e, otherwise| with_room(e, Some(Tag::Mixed), otherwise)),
            (appending.may_be_floated && val.is(Tag::Float), &|e, otherwise| {
                with_room(e, Some(Tag::Floated), otherwise)
            }),
            (appending.may_be_packed, &packed),
            (true, &in_runtime),
        ],
    );
}

pub fn remove(e: &mut Emitter, list: NodeId, index: NodeId, removing: Removing) -> Val {
    let kind = removing.kind.unwrap_or(Tag::Mixed);
    let len = e.load_field(LEN, list);
    let last_index = e.int_with(IntOp::Sub, len, 1);
    let take = |e: &mut Emitter, index, otherwise| {
        let guard = e.require_index(index, len, otherwise);
        let taken = load_of_kind(
            e,
            Element { list, index, guard, cause: Cause::Elements },
            kind,
            otherwise,
        );
        e.store_field(LEN, list, last_index);
        taken
    };
    let last = |e: &mut Emitter, otherwise| {
        if e.constant(index) != Some(-1) {
            let is_last = e.compare(IntCC::Equal, index, last_index);
            e.require(is_last, Cause::Index, otherwise);
        }
        take(e, last_index, otherwise)
    };
    let first = |e: &mut Emitter, otherwise| {
        // A list this long has outgrown its slots, so it only has to move its start.
        e.require_range(len, (List::MAX_INLINE_LEN as i64 + 1, i64::MAX), Cause::Index, otherwise);
        let taken = take(e, index, otherwise);
        for (field, change) in [(PAYLOADS, size_of::<u64>() as i64), (CAPACITY, -1)] {
            let old = e.load_field(field, list);
            let new = e.int_with(IntOp::Add, old, change);
            e.store_field(field, list, new);
        }
        taken
    };
    let (is_uniform, is_first) = (removing.kind.is_some(), e.constant(index) == Some(0));
    let in_runtime = |e: &mut Emitter, _| {
        let helper = Helper {
            is_rare: is_uniform && !is_first,
            ..helpers::REMOVE_ELEMENT.writing(Regions::LISTS)
        };
        e.graph[e.block].is_cold |= helper.is_rare;
        e.finish_with_helper(helper, &[list, index], TagSet::ANY, removing.tag)
    };
    // The last element of a list of one kind needs no runtime, which would hide what is unchanged.
    let needs_runtime = !is_uniform || e.constant(index) != Some(-1);
    e.cases(
        Otherwise::Exit,
        &[
            (is_uniform && !is_first, &last),
            (is_uniform && is_first, &first),
            (needs_runtime, &in_runtime),
        ],
    )
}

/// Requires a list to have room for one more element, and gives that.
fn next_element(e: &mut Emitter, list: NodeId, otherwise: Otherwise) -> Element {
    let (len, capacity) = (e.load_field(LEN, list), e.load_field(CAPACITY, list));
    Element {
        list,
        index: len,
        guard: e.require_index(len, capacity, otherwise),
        cause: Cause::Elements,
    }
}

fn lengthen(e: &mut Emitter, last: Element) {
    let longer = e.int_with(IntOp::Add, last.index, 1);
    e.store_field(LEN, last.list, longer);
}

/// Requires a list to be packed, or else to have ordinary payloads.
fn require_packing(e: &mut Emitter, list: NodeId, is_packed: bool, otherwise: Otherwise) -> NodeId {
    let kind = e.load_field(LAYOUT, list);
    let cc = if is_packed { IntCC::Equal } else { IntCC::UnsignedLessThan };
    let is_as_wanted = e.compare_with(cc, kind, Tag::Packed as i64);
    e.require(is_as_wanted, Cause::Elements, otherwise)
}

fn require_kind(e: &mut Emitter, element: Element, kind: Tag, otherwise: Otherwise) -> NodeId {
    let access = Access::field(Regions::kinds(kind), Width::Byte, List::KIND_OFFSET);
    let actual = e.load_field(access, element.list);
    let has_kind = e.compare_with(IntCC::Equal, actual, kind as i64);
    e.require(has_kind, element.cause, otherwise)
}

fn load_of_kind(e: &mut Emitter, element: Element, kind: Tag, otherwise: Otherwise) -> Val {
    let guard = require_kind(e, element, kind, otherwise);
    let bits = load_payload(e, element, kind.into(), guard);
    e.val(kind, bits)
}

/// An element's tag, or one that says how its payload is laid out.
pub fn load_tag(e: &mut Emitter, Element { list, index, guard, .. }: Element) -> NodeId {
    let (tags, mask) = (e.load_field(TAGS, list), e.load_field(TAG_MASK, list));
    let masked = e.int(IntOp::And, index, mask);
    e.node(Op::Load(TAG), &[tags, masked, guard])
}

fn load_payload(e: &mut Emitter, element: Element, tags: TagSet, tag_guard: NodeId) -> NodeId {
    let access = Access::item(Regions::elements(tags), Width::of_payload(tags));
    let payloads = e.load_field(PAYLOADS, element.list);
    e.node(Op::Load(access), &[payloads, element.index, element.guard, tag_guard])
}

/// Stores a payload over an element that had, or will have, one of the `touched` tags.
fn store_payload(e: &mut Emitter, element: Element, val: Val, touched: TagSet) {
    let access = Access::item(Regions::elements(touched), Width::of_payload(val.tags));
    let payloads = e.load_field(PAYLOADS, element.list);
    e.node(Op::Store(access), &[payloads, element.index, val.bits]);
}

fn store_byte(e: &mut Emitter, element: Element, val: Val, otherwise: Otherwise) -> Val {
    require_packing(e, element.list, true, otherwise);
    // The runtime unpacks the list for any other value, which happens once.
    let words = e.words(val);
    let byte = e.guard_tag(words, Tag::Int, Cause::Service, otherwise);
    e.require_range(byte, (0, u8::MAX.into()), Cause::Service, otherwise);
    let bytes = e.load_field(PAYLOADS, element.list);
    e.node(Op::Store(BYTE), &[bytes, element.index, byte]);
    val
}

/// Replaces an element by one of another tag.
fn retag(
    e: &mut Emitter,
    element: Element,
    val: Val,
    writing: Writing,
    otherwise: Otherwise,
) -> Val {
    let (list, old, old_tags) = (element.list, load_tag(e, element), writing.retagged);
    e.require_tags(
        Val { tags: TagSet::ANY | Tag::Packed | Tag::Floated, tag: old, bits: old },
        old_tags,
        otherwise,
    );
    let kind = e.load_field(LAYOUT, list);
    let is_ordinary = e.compare_with(IntCC::NotEqual, kind, Tag::Floated as i64);
    e.require(is_ordinary, Cause::Elements, otherwise);
    let stays_mixed = |e: &mut Emitter, otherwise| {
        retag_in_place(e, element, [old, val.tag], Tag::Mixed, otherwise);
        store_payload(e, element, val, val.tags | old_tags);
        val
    };
    let writes = Regions::TAGS | Regions::kinds(old_tags) | Regions::elements(val.tags | old_tags);
    let in_runtime = |e: &mut Emitter, _| replace_in_runtime(e, element, val, writes);
    let falls_back = !writing.is_long && !e.graph.is_isolated;
    e.cases(otherwise, &[(true, &stays_mixed), (falls_back, &in_runtime)])
}

/// Changes an element's tag, if its list has a mixed kind and will keep that. Only a long list
/// is worth an exit if not.
pub fn retag_in_place(
    e: &mut Emitter,
    element: Element,
    [old, new]: [NodeId; 2],
    kind: Tag,
    otherwise: Otherwise,
) {
    e.graph[e.block].is_rare = true;
    if otherwise == Otherwise::Exit && !e.graph.is_isolated {
        let len = e.load_field(LEN, element.list);
        e.require_range(len, (LONG_LIST as i64, i64::MAX), Cause::Elements, otherwise);
    }
    let (list, actual) = (element.list, e.load_field(LAYOUT, element.list));
    // This fails once for each list, where it must not be taken for a wrong guess.
    let actual = e.node(Op::Pin, &[actual]);
    let is_mixed = e.compare_with(IntCC::Equal, actual, kind as i64);
    e.require(is_mixed, Cause::Service, otherwise);
    if e.graph.is_isolated {
        // Other threads store into the list too, so its strays are counted afterwards.
        let tags = e.load_field(TAGS, list);
        e.node(Op::Store(TAG), &[tags, element.index, new]);
        return;
    }
    let (lost, gained) = (is_stray(e, list, old), is_stray(e, list, new));
    let strays = e.load_field(STRAYS, list);
    let strays = e.int(IntOp::Sub, strays, lost);
    let strays = e.int(IntOp::Add, strays, gained);
    e.require(strays, Cause::Service, otherwise);
    store_tag(e, element, new, strays);
}

pub fn replace_in_runtime(e: &mut Emitter, element: Element, val: Val, writes: Regions) -> Val {
    let [tag, bits] = e.words(val);
    let words = [element.list, element.index, tag, bits];
    e.call_rare_helper(helpers::REPLACE_ELEMENT.writing(writes), &words, Tag::None);
    val
}

fn is_stray(e: &mut Emitter, list: NodeId, tag: NodeId) -> NodeId {
    let goal = e.load_field(GOAL, list);
    e.compare(IntCC::NotEqual, goal, tag)
}

/// Stores the tag of an element of a mixed list, and the new count of strays.
fn store_tag(e: &mut Emitter, element: Element, tag: NodeId, strays: NodeId) {
    let tags = e.load_field(TAGS, element.list);
    e.node(Op::Store(TAG), &[tags, element.index, tag]);
    e.store_field(STRAYS, element.list, strays);
}
