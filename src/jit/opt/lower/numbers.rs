//! Wide integers, short decimals and characters: putting one in the heap, and taking one out.

use cranelift::prelude::IntCC;
use dvr_runtime::Tag;
use dvr_runtime::arith::fixed_point;
use dvr_runtime::heap::{Big, Text};

use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, Division, IntOp, NodeId, Op, Regions, Val, Width};
use crate::jit::native::helpers;

const IS_WIDE: Access = Access::field(Regions::NONE, Width::Byte, Big::IS_WIDE_OFFSET);
const LOW: Access = Access::field(Regions::NONE, Width::Word, Big::HALVES_OFFSET);
const HIGH: Access = Access { offset: LOW.offset + size_of::<u64>() as i32, ..LOW };
const LEN: Access = Access::field(Regions::NONE, Width::Half, Text::LEN_OFFSET);
const HEAD: Access = Access::field(Regions::NONE, Width::Half, Text::HEAD_OFFSET);

/// The payload of an integer, whichever its tag is.
pub fn new_integer(e: &mut Emitter, halves: [NodeId; 2]) -> Val {
    let small = |e: &mut Emitter, otherwise| {
        let fits = e.fits_in_word(halves);
        e.require(fits, Cause::Overflow, otherwise);
        e.val(Tag::Int, halves[0])
    };
    let big = |e: &mut Emitter, _| e.call_allocator(&helpers::NEW_INTEGER, &halves, Tag::Int);
    e.cases(Otherwise::Exit, &[(true, &small), (true, &big)])
}

pub fn halves(e: &mut Emitter, number: Val) -> [NodeId; 2] {
    let is_small = e.has_tag(number, Tag::Int);
    let [if_small, if_big] = e.fork(is_small);
    e.block = if_small;
    let sign = e.int_with(IntOp::ShiftRight, number.bits, 63);
    let small = [number.bits, sign].map(|half| e.val(Tag::Int, half));
    e.block = if_big;
    let big = e.payload(number, Tag::Big, Otherwise::Exit);
    // The guards must stay in this arm, where the number is known to be big.
    let big = e.node(Op::Pin, &[big]);
    let is_wide = e.load_field(IS_WIDE, big);
    e.require(is_wide, Cause::Overflow, Otherwise::Exit);
    let wide = [LOW, HIGH].map(|access| {
        let half = e.load_field(access, big);
        e.val(Tag::Int, half)
    });
    let joined = e.join(vec![(if_small, small.to_vec()), (e.block, wide.to_vec())]);
    [joined[0].bits, joined[1].bits]
}

/// The payload of a decimal, whichever its tag is.
pub fn new_decimal(e: &mut Emitter, units: NodeId, scale: u8) -> Val {
    let whole = |e: &mut Emitter, otherwise| {
        let (is_whole, one) = (e.is_whole(units, scale), e.word(fixed_point::one(scale)));
        e.require(is_whole, Cause::Number, otherwise);
        let quotient = e.node(Op::Divide(Division::new(false, 64)), &[units, one]);
        e.val(Tag::Int, quotient)
    };
    let fraction = |e: &mut Emitter, _| {
        let scale = e.word(scale.into());
        e.call_allocator(&helpers::NEW_DECIMAL, &[units, scale], Tag::Int)
    };
    e.cases(Otherwise::Exit, &[(true, &whole), (true, &fraction)])
}

pub fn units(e: &mut Emitter, number: Val, scale: u8) -> Val {
    let whole = |e: &mut Emitter, otherwise| {
        let whole = e.payload(number, Tag::Int, otherwise);
        let whole = e.node(Op::Pin, &[whole]);
        let units = e.rescale(whole, scale);
        e.val(Tag::Int, units)
    };
    let fraction = |e: &mut Emitter, _| {
        let words = e.arguments(scale.into(), &[number]);
        let units = e.call_helper(&helpers::UNITS, &words, Tag::Int);
        let fits = e.compare_with(IntCC::NotEqual, units.bits, helpers::NO_UNITS);
        e.require(fits, Cause::Number, Otherwise::Exit);
        units
    };
    e.cases(Otherwise::Exit, &[(true, &whole), (true, &fraction)])
}

pub fn new_character(e: &mut Emitter, code: NodeId) -> Val {
    let narrow = |e: &mut Emitter, otherwise| {
        let guard = e.require_range(code, (0, u8::MAX.into()), Cause::Type, otherwise);
        e.narrow_character(code, guard)
    };
    let wide = |e: &mut Emitter, _| e.call_allocator(&helpers::NEW_CHARACTER, &[code], Tag::Text);
    e.cases(Otherwise::Exit, &[(true, &narrow), (true, &wide)])
}

/// A short string is filled up with zeros, so one load serves for either width.
pub fn code_point(e: &mut Emitter, text: NodeId) -> Val {
    let len = e.load_field(LEN, text);
    e.require_range(len, (1, 1), Cause::Type, Otherwise::Exit);
    let code = e.load_field(HEAD, text);
    e.val(Tag::Int, code)
}
