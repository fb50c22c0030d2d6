//! Strings. Each of Latin-1's characters has one string, in a table, so its address is its code.

use cranelift::prelude::IntCC;
use dvr_runtime::Tag;
use dvr_runtime::heap::{SLOT_SIZE, Text};

use super::Input;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, NodeId, Op, Regions, Val, Width};

const LEN: Access = Access::field(Regions::NONE, Width::Half, Text::LEN_OFFSET);
const WIDTH: Access = Access::field(Regions::NONE, Width::Byte, Text::WIDTH_OFFSET);
const UNITS: Access = Access::field(Regions::NONE, Width::Word, Text::UNITS_OFFSET);
const UNIT: Access = Access::field(Regions::NONE, Width::Byte, 0);

/// The length of the string that is an input's payload.
pub fn length(e: &mut Emitter, input: Input, text: NodeId) -> NodeId {
    match input.text_len {
        Some(len) => e.word(len as i64),
        None => e.load_field(LEN, text),
    }
}

/// Requires a string to be one Latin-1 character, and gives its code point.
pub fn character_code(e: &mut Emitter, text: NodeId, otherwise: Otherwise) -> NodeId {
    let offset = e.int_with(IntOp::Sub, text, e.graph.addresses.characters as i64);
    e.require_range(offset, (0, 255 * SLOT_SIZE as i64), Cause::Type, otherwise);
    e.int_with(IntOp::ShiftRight, offset, SLOT_SIZE.trailing_zeros().into())
}

/// The string of the character with a code point from 0 to 255.
pub fn character(e: &mut Emitter, code: NodeId) -> Val {
    let offset = e.int_with(IntOp::ShiftLeft, code, SLOT_SIZE.trailing_zeros().into());
    let text = e.int_with(IntOp::Add, offset, e.graph.addresses.characters as i64);
    e.val(Tag::Text, text)
}

/// Requires a string to hold only Latin-1.
pub fn require_narrow(e: &mut Emitter, text: NodeId, otherwise: Otherwise) {
    let width = e.load_field(WIDTH, text);
    let is_narrow = e.compare_with(IntCC::Equal, width, 1);
    e.require(is_narrow, Cause::Type, otherwise);
}

/// A character of a narrow string, at a position that a guard has found in range.
pub fn character_at(e: &mut Emitter, text: NodeId, [position, guard]: [NodeId; 2]) -> Val {
    let units = e.load_field(UNITS, text);
    let code = e.node(Op::Load(UNIT), &[units, position, guard]);
    character(e, code)
}
