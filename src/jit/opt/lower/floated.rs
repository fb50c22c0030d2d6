//! The elements of lists whose payloads are all floats, though some stand for integers.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::List;
use dvr_runtime::{Tag, TagSet};

use super::elements::{Element, PAYLOADS, load_tag, replace_in_runtime, retag_in_place};
use crate::jit::emit::{Emitter, Floated, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, NodeId, Op, Regions, Val, Width};

fn payload_access() -> Access {
    Access::item(Regions::elements(TagSet::MACHINE_NUMBER), Width::Float)
}

/// Requires a list of floats, or a floated one.
fn require_layout(e: &mut Emitter, element: Element, otherwise: Otherwise) -> NodeId {
    let kind = e.load_field(super::elements::LAYOUT, element.list);
    let [is_plain, is_floated] =
        [Tag::Float, Tag::Floated].map(|tag| e.compare_with(IntCC::Equal, kind, tag as i64));
    let is_either = e.int(IntOp::Or, is_plain, is_floated);
    e.require(is_either, element.cause, otherwise)
}

pub fn load(e: &mut Emitter, element: Element, otherwise: Otherwise) -> Floated {
    let guard = require_layout(e, element, otherwise);
    let (stored, payloads) = (load_tag(e, element), e.load_field(PAYLOADS, element.list));
    let float =
        e.node(Op::Load(payload_access()), &[payloads, element.index, element.guard, guard]);
    let [if_float, if_int] = [Tag::Float, Tag::Int].map(|tag| e.word(tag as i64));
    let is_float = e.compare(IntCC::Equal, stored, if_float);
    Floated { tag: e.select(is_float, if_float, if_int), float, bits: List::FLOATED_BITS }
}

/// With a list that `is_long`, mixing or unmixing it is an exit.
pub fn store(
    e: &mut Emitter,
    element: Element,
    number: Floated,
    is_long: bool,
    otherwise: Otherwise,
) {
    require_layout(e, element, otherwise);
    let number = e.require_bits(number, List::FLOATED_BITS, otherwise);
    let [if_int, if_float] = [Tag::Floated, Tag::Float].map(|tag| e.word(tag as i64));
    let (is_int, old) = (e.is_int(number), load_tag(e, element));
    let tag = e.select(is_int, if_int, if_float);
    let store_payload = |e: &mut Emitter| {
        let payloads = e.load_field(PAYLOADS, element.list);
        e.node(Op::Store(payload_access()), &[payloads, element.index, number.float]);
        e.constant_val(Tag::None, 0)
    };
    let alike = |e: &mut Emitter, otherwise| {
        let is_alike = e.compare(IntCC::Equal, old, tag);
        e.require(is_alike, Cause::Elements, otherwise);
        store_payload(e)
    };
    let unlike = |e: &mut Emitter, otherwise| {
        retag_in_place(e, element, [old, tag], Tag::Floated, otherwise);
        store_payload(e)
    };
    let in_runtime = |e: &mut Emitter, _| {
        let (val, numbers) = (to_value(e, number), TagSet::MACHINE_NUMBER);
        replace_in_runtime(
            e,
            element,
            val,
            Regions::TAGS | Regions::kinds(numbers) | Regions::elements(numbers),
        );
        e.constant_val(Tag::None, 0)
    };
    let falls_back = !is_long && !e.graph.is_isolated;
    e.cases(Otherwise::Exit, &[(true, &alike), (true, &unlike), (falls_back, &in_runtime)]);
}

pub fn to_value(e: &mut Emitter, number: Floated) -> Val {
    let (is_int, whole) = (e.is_int(number), e.node(Op::FloatToInt, &[number.float]));
    let float_bits = e.node(Op::FloatToBits, &[number.float]);
    Val { tags: TagSet::MACHINE_NUMBER, tag: number.tag, bits: e.select(is_int, whole, float_bits) }
}

/// Requires a float, or an integer of at most so many bits.
pub fn from_value(e: &mut Emitter, val: Val, bits: u32, otherwise: Otherwise) -> Floated {
    let of_float = |e: &mut Emitter, otherwise| e.unbox(val, Tag::Float, otherwise);
    let of_int = |e: &mut Emitter, otherwise| {
        let (whole, limit) = (e.payload(val, Tag::Int, otherwise), (1 << bits) - 1);
        let whole = if val.is(Tag::Int) { whole } else { e.node(Op::Pin, &[whole]) };
        e.require_range(whole, (-limit, limit), Cause::Number, otherwise);
        let float = e.int_to_float(whole);
        e.val(Tag::Float, float)
    };
    let float = e
        .cases(
            otherwise,
            &[(val.tags.contains(Tag::Float), &of_float), (!val.is(Tag::Float), &of_int)],
        )
        .bits;
    Floated { tag: val.tag, float, bits: if val.is(Tag::Float) { 0 } else { bits } }
}
