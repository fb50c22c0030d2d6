//! Strings. Each of Latin-1's characters has one string, in a table, so its address is its code.

use cranelift::prelude::IntCC;
use dvr_runtime::heap::{SLOT_SIZE, Text};
use dvr_runtime::{Compare, Tag};

use super::conditions::int_condition;
use super::{Hints, Input};
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Access, Cause, IntOp, NodeId, ObjectOp, Op, Regions, Val, Width};
use crate::jit::native::helpers;
use crate::jit::request::Known;

const LEN: Access = Access::field(Regions::NONE, Width::Half, Text::LEN_OFFSET);
const WIDTH: Access = Access::field(Regions::NONE, Width::Byte, Text::WIDTH_OFFSET);
const UNITS: Access = Access::field(Regions::NONE, Width::Word, Text::UNITS_OFFSET);
const HEAD: Access = Access::field(Regions::NONE, Width::Word, Text::HEAD_OFFSET);
const NARROW_UNIT: Access = Access::field(Regions::NONE, Width::Byte, 0);
const WIDE_UNIT: Access = Access { width: Width::Half, shift: 2, ..NARROW_UNIT };

/// The length of the string that is an input's payload.
pub fn length(e: &mut Emitter, input: Input, text: NodeId) -> NodeId {
    match input.known {
        Known::Text { len, .. } => e.word(len as i64),
        _ => e.load_field(LEN, text),
    }
}

/// Requires a string of one character, of the width that the profile has, and gives its code point.
pub fn code_point(e: &mut Emitter, hints: &Hints, input: Input) -> NodeId {
    if let Known::Text { len: 1, head, .. } = input.known {
        return e.word(head as i64);
    }
    if hints.feedback.was_wide || e.parts_of(input.val, ObjectOp::NewCharacter).is_some() {
        return e.code_point(input.val);
    }
    let text = e.payload(input.val, Tag::Text, Otherwise::Exit);
    if let Some(code) = e.code_of_narrow_character(text) {
        return code;
    }
    let offset = e.int_with(IntOp::Sub, text, e.graph.addresses.characters as i64);
    e.require_range(offset, (0, 255 * SLOT_SIZE as i64), Cause::Type, Otherwise::Exit);
    e.int_with(IntOp::ShiftRight, offset, SLOT_SIZE.trailing_zeros().into())
}

/// Compares two operands that have each been one character.
pub fn compare_characters(
    e: &mut Emitter,
    hints: &Hints,
    op: Compare,
    operands: [Input; 2],
) -> NodeId {
    let [left, right] = operands.map(|operand| code_point(e, hints, operand));
    e.compare(int_condition(op), left, right)
}

/// Whether two strings are equal. Their lengths and first bytes nearly always tell.
pub fn are_equal(e: &mut Emitter, operands: [Input; 2], otherwise: Otherwise) -> NodeId {
    let texts = operands.map(|operand| e.payload(operand.val, Tag::Text, otherwise));
    if operands.iter().any(|operand| matches!(operand.known, Known::Text { len: 1, width: 1, .. }))
    {
        return e.compare(IntCC::Equal, texts[0], texts[1]);
    }
    let [left, right] = [0, 1].map(|at| match operands[at].known {
        Known::Text { len, width, head } => {
            [head as i64, len as i64, width.into()].map(|part| e.word(part))
        }
        _ => [HEAD, LEN, WIDTH].map(|field| e.load_field(field, texts[at])),
    });
    let alike = |e: &mut Emitter, otherwise| {
        for (ours, theirs) in left.into_iter().zip(right) {
            let is_alike = e.compare(IntCC::Equal, ours, theirs);
            e.require(is_alike, Cause::Type, otherwise);
        }
        let [_, len, width] = if e.constant(left[1]).is_some() { left } else { right };
        let short = |e: &mut Emitter, otherwise| {
            let bytes = e.int(IntOp::Mul, len, width);
            let is_all_in_head =
                e.compare_with(IntCC::SignedLessThanOrEqual, bytes, size_of::<u64>() as i64);
            let is_same = e.compare(IntCC::Equal, texts[0], texts[1]);
            let is_settled = if e.constant(is_all_in_head) == Some(1) {
                is_all_in_head
            } else {
                e.int(IntOp::Or, is_all_in_head, is_same)
            };
            e.require(is_settled, Cause::Type, otherwise);
            e.constant_val(Tag::Bool, 1)
        };
        let long =
            |e: &mut Emitter, _| e.call_rare_helper(&helpers::ARE_EQUAL_TEXTS, &texts, Tag::Bool);
        e.cases(Otherwise::Exit, &[(true, &short), (true, &long)])
    };
    e.cases(Otherwise::Exit, &[(true, &alike), (true, &|e, _| e.constant_val(Tag::Bool, 0))]).bits
}

/// A character of a string, at a position that a guard has found in range.
pub fn character_at(
    e: &mut Emitter,
    hints: &Hints,
    text: NodeId,
    [position, guard]: [NodeId; 2],
    otherwise: Otherwise,
) -> Val {
    let (units, width) = (e.load_field(UNITS, text), e.load_field(WIDTH, text));
    let unit = |e: &mut Emitter, access: Access, otherwise| {
        let has_width = e.compare_with(IntCC::Equal, width, 1 << access.shift);
        let of_width = e.require(has_width, Cause::Type, otherwise);
        let code = e.node(Op::Load(access), &[units, position, guard, of_width]);
        e.val(Tag::Int, code)
    };
    let was_wide = hints.feedback.was_wide || hints.is_generic;
    let code = e.cases(
        otherwise,
        &[
            (was_wide, &|e, otherwise| unit(e, WIDE_UNIT, otherwise)),
            (true, &|e, otherwise| unit(e, NARROW_UNIT, otherwise)),
        ],
    );
    if was_wide {
        e.object(ObjectOp::NewCharacter, &[code.bits])
    } else {
        e.narrow_character(code.bits, code.bits)
    }
}
