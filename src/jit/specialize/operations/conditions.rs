//! Comparisons and truth, as [`dvr_runtime::compare`] has them. Each gives a flag.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Compare, Model, Tag, TagSet};

use super::{Hints, Input, decimals, lists, mixed, strings, wide};
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{FloatOp, IntOp, NodeId, Op, Val};
use crate::jit::native::helpers;

/// The values that equal only themselves, under every model.
const UNIQUE: TagSet = TagSet::of(&[Tag::None, Tag::Bool, Tag::Closure, Tag::Builtin]);
/// The values that are true unless their payload is 0.
const TRUE_BY_PAYLOAD: TagSet =
    TagSet::of(&[Tag::None, Tag::Bool, Tag::Int, Tag::Closure, Tag::Builtin]);

pub fn compare(
    e: &mut Emitter,
    hints: &Hints,
    model: Model,
    op: Compare,
    operands: [Input; 2],
) -> NodeId {
    if op.is_equality() && operands.iter().any(|operand| operand.val.tags.is_within(UNIQUE)) {
        return identity(e, op, operands.map(|operand| operand.val));
    }
    if let Some(scales) = decimals::scales(e, hints, model, operands) {
        return decimals::compare(e, op, operands, scales);
    }
    if mixed::applies(e, hints, model, operands) {
        return mixed::compare(e, op, operands);
    }
    if wide::applies(hints, model, operands) {
        return wide::compare(e, op, operands);
    }
    let [lhs, rhs] = operands.map(|operand| operand.narrow(e));
    let has_text_order = matches!(model, Model::Exact | Model::Decimal);
    if [lhs, rhs].iter().all(|operand| operand.val.is(Tag::Text) && !operand.was_large)
        && (has_text_order || (op.is_equality() && model == Model::Double))
    {
        return strings::compare_characters(e, hints, op, [lhs, rhs]);
    }
    if op.is_equality()
        && has_text_order
        && !hints.is_generic
        && let Some(are_equal) = lists::are_equal(e, [lhs.val, rhs.val])
    {
        return e.int_with(IntOp::Xor, are_equal, (op == Compare::Ne).into());
    }
    let were_numbers = lhs.was_machine_number() && rhs.was_machine_number();
    let ints = lhs.was(Tag::Int) && rhs.was(Tag::Int);
    let floats =
        were_numbers && (lhs.was(Tag::Float) || rhs.was(Tag::Float)) && model != Model::Whole;
    let texts =
        op.is_equality() && lhs.was(Tag::Text) && rhs.was(Tag::Text) && model != Model::Whole;
    let were_all = |tags: TagSet| lhs.was_only(tags) && rhs.was_only(tags);
    let is_covered = were_all(if floats { TagSet::MACHINE_NUMBER } else { Tag::Int.into() })
        || (texts && were_all(Tag::Text.into()));
    let on_ints = |e: &mut Emitter, otherwise| {
        let [left, right] = [lhs, rhs].map(|operand| e.payload(operand.val, Tag::Int, otherwise));
        let answer = e.compare(int_condition(op), left, right);
        e.val(Tag::Bool, answer)
    };
    let on_floats = |e: &mut Emitter, otherwise| {
        let numbers = [lhs, rhs].map(|operand| operand.to_exact_float(e, otherwise));
        let answer = e.node(Op::CompareFloats(float_condition(op)), &numbers);
        e.val(Tag::Bool, answer)
    };
    let on_texts = |e: &mut Emitter, otherwise| {
        let are_equal = strings::are_equal(e, [lhs, rhs], otherwise);
        let answer = e.int_with(IntOp::Xor, are_equal, (op == Compare::Ne).into());
        e.val(Tag::Bool, answer)
    };
    let in_runtime = |e: &mut Emitter, _| {
        let words = e.arguments(helpers::operator(model, op as u8), &[lhs.val, rhs.val]);
        e.call_helper(&helpers::HOLDS, &words, Tag::Bool)
    };
    let answer = e.cases(
        Otherwise::Exit,
        &[
            (ints, &on_ints),
            (floats, &on_floats),
            (texts, &on_texts),
            (!is_covered || hints.is_generic, &in_runtime),
        ],
    );
    answer.bits
}

fn identity(e: &mut Emitter, op: Compare, operands: [Val; 2]) -> NodeId {
    let [[left_tag, left], [right_tag, right]] = operands.map(|operand| e.words(operand));
    let cc = int_condition(op);
    if operands.iter().any(|operand| operand.is(Tag::None)) {
        return e.compare(cc, left_tag, right_tag);
    }
    let (tags, payloads) = (e.int(IntOp::Xor, left_tag, right_tag), e.int(IntOp::Xor, left, right));
    let difference = e.int(IntOp::Or, tags, payloads);
    e.compare_with(cc, difference, 0)
}

pub fn truth(e: &mut Emitter, model: Model, operand: Input) -> NodeId {
    let operand = operand.narrow(e);
    let val = operand.val;
    match val.tags.single() {
        Some(Tag::Int) if model == Model::Whole => e.compare_with(IntCC::Equal, val.bits, 1),
        _ if model == Model::Whole => truth_in_runtime(e, model, val),
        Some(Tag::Float) if model == Model::Double => {
            let magnitude = e.real(FloatOp::Abs, &[val.bits]);
            e.compare_float_with(FloatCC::GreaterThan, magnitude, 0.0)
        }
        Some(Tag::Float) => e.compare_float_with(FloatCC::NotEqual, val.bits, 0.0),
        Some(Tag::List) if model == Model::Double => e.word(1),
        Some(tag @ (Tag::List | Tag::Text)) => {
            let len = lists::length(e, operand, tag);
            e.compare_with(IntCC::NotEqual, len, 0)
        }
        _ if operand.was_only(TRUE_BY_PAYLOAD | Tag::List) => {
            let of_list = |e: &mut Emitter, otherwise| {
                let list = Input {
                    val: e.unbox(val, Tag::List, otherwise),
                    seen: Tag::List.into(),
                    ..operand
                };
                let answer = truth(e, model, list);
                e.val(Tag::Bool, answer)
            };
            let by_payload = |e: &mut Emitter, otherwise| {
                let is_none = operand.was_only(TagSet::of(&[Tag::None, Tag::List]));
                e.require_tags(
                    val,
                    if is_none { Tag::None.into() } else { TRUE_BY_PAYLOAD },
                    otherwise,
                );
                let answer =
                    if is_none { e.word(0) } else { e.compare_with(IntCC::NotEqual, val.bits, 0) };
                e.val(Tag::Bool, answer)
            };
            e.cases(Otherwise::Exit, &[(operand.was(Tag::List), &of_list), (true, &by_payload)])
                .bits
        }
        _ => truth_in_runtime(e, model, val),
    }
}

fn truth_in_runtime(e: &mut Emitter, model: Model, val: Val) -> NodeId {
    let words = e.arguments(model as i64, &[val]);
    e.call_helper(&helpers::IS_TRUE, &words, Tag::Bool).bits
}

pub(super) fn int_condition(op: Compare) -> IntCC {
    match op {
        Compare::Lt => IntCC::SignedLessThan,
        Compare::Le => IntCC::SignedLessThanOrEqual,
        Compare::Gt => IntCC::SignedGreaterThan,
        Compare::Ge => IntCC::SignedGreaterThanOrEqual,
        Compare::Eq => IntCC::Equal,
        Compare::Ne => IntCC::NotEqual,
    }
}

pub(super) fn float_condition(op: Compare) -> FloatCC {
    match op {
        Compare::Lt => FloatCC::LessThan,
        Compare::Le => FloatCC::LessThanOrEqual,
        Compare::Gt => FloatCC::GreaterThan,
        Compare::Ge => FloatCC::GreaterThanOrEqual,
        Compare::Eq => FloatCC::Equal,
        Compare::Ne => FloatCC::NotEqual,
    }
}
