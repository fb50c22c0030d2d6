//! Built-in operations: inline where an [`Intrinsic`] allows that, and else a call of the runtime.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Bitwise, Compare, Effect, Intrinsic, Model, Operation, Rounding, Tag, TagSet};

use super::arithmetic::{self, Binary};
use super::{Hints, Input, conditions, dicts, floats, lists, strings, wide};
use crate::jit::emit::Emitter;
use crate::jit::emit::Otherwise::Exit;
use crate::jit::graph::{Cause, FloatOp, IntOp, NodeId, Op, Regions, Val};
use crate::jit::native::helpers;

/// Applies an operation to as many arguments as it takes.
pub fn apply(
    e: &mut Emitter,
    hints: &Hints,
    operation: &'static Operation,
    inputs: &[Input],
) -> Val {
    let takes_big =
        matches!(operation.intrinsic, Some(Intrinsic::Bitwise(_) | Intrinsic::Operator(_)));
    let may_guess = !hints.is_generic && (takes_big || !hints.feedback.result.contains(Tag::Big));
    if let Some(intrinsic) = operation.intrinsic.filter(|_| may_guess)
        && let Some(result) = inline(e, hints, intrinsic, inputs)
    {
        match intrinsic {
            Intrinsic::Math(function) | Intrinsic::Log(function) => {
                _ = e.named_address(function as usize, operation.name)
            }
            Intrinsic::Math2(function) => _ = e.named_address(function as usize, operation.name),
            Intrinsic::IntMath(function) => _ = e.named_address(function as usize, operation.name),
            _ => {}
        }
        return result;
    }
    let values: Vec<Val> = inputs.iter().map(|input| input.val).collect();
    let words = [e.pass_operands(&values), address_of(e, operation)];
    let writes =
        if operation.effect == Effect::ChangesLists { Regions::LISTS } else { Regions::NONE };
    // An operation that never returns has no tags, but its result needs some.
    let tags = if operation.returns.is_empty() { TagSet::VALUE } else { operation.returns };
    e.finish_with_helper(
        helpers::PRIMITIVE.writing(writes),
        &words,
        tags,
        hints.expected_result(tags),
    )
}

pub fn address_of(e: &mut Emitter, operation: &'static Operation) -> NodeId {
    e.named_address(std::ptr::from_ref(operation).expose_provenance(), operation.name)
}

/// An intrinsic's common case, if the arguments have been of that kind.
fn inline(e: &mut Emitter, hints: &Hints, intrinsic: Intrinsic, inputs: &[Input]) -> Option<Val> {
    let were_numbers = inputs.iter().all(|input| input.was_only(TagSet::MACHINE_NUMBER));
    Some(match (intrinsic, inputs) {
        (Intrinsic::HasTag(tags), &[value]) => {
            let answer = e.has_tag(value.val, tags);
            e.val(Tag::Int, answer)
        }
        (Intrinsic::Len { of_text }, &[value]) => {
            let has_length = |&tag: &Tag| tag == Tag::List || (of_text && tag == Tag::Text);
            let len = lists::length(e, value, value.seen.single().filter(has_length)?);
            e.val(Tag::Int, len)
        }
        (Intrinsic::Ord, &[text]) if text.was_only(Tag::Text) && !text.was_large => {
            let code = strings::code_point(e, hints, text);
            e.val(Tag::Int, code)
        }
        (Intrinsic::Chr, &[code]) if code.was_only(Tag::Int) => {
            let code = e.payload(code.val, Tag::Int, Exit);
            let guard = e.require_range(code, (0, 255), Cause::Number, Exit);
            e.narrow_character(code, guard)
        }
        (Intrinsic::Push, &[list, value]) if list.was_only(Tag::List) => {
            let (list, value) = (e.payload(list.val, Tag::List, Exit), value.narrow(e));
            lists::push(e, hints, list, value.val)
        }
        (Intrinsic::Pop, &[list]) if list.was_only(Tag::List) => {
            let last = e.word(-1);
            lists::remove(e, hints, list.val, last)
        }
        (Intrinsic::Pop, &[list, index])
            if list.was_only(Tag::List) && index.was_only(Tag::Int) =>
        {
            let index = e.payload(index.val, Tag::Int, Exit);
            lists::remove(e, hints, list.val, index)
        }
        (Intrinsic::ParseInt, &[text])
            if text.was_only(Tag::Text) && !text.was_large && !hints.feedback.was_wide =>
        {
            let code = strings::code_point(e, hints, text);
            e.require_range(code, (b'0'.into(), b'9'.into()), Cause::Number, Exit);
            let digit = e.int_with(IntOp::Sub, code, b'0'.into());
            e.val(Tag::Int, digit)
        }
        (Intrinsic::ToFloat, &[text]) if text.known.is_text("inf") => {
            e.constant_val(Tag::Float, f64::INFINITY.to_bits())
        }
        (Intrinsic::ToFloat, &[text]) if text.known.is_text("-inf") => {
            e.constant_val(Tag::Float, f64::NEG_INFINITY.to_bits())
        }
        (Intrinsic::Identity(tags), &[value]) if value.was_only(tags) => {
            e.unbox(value.val, value.seen.single()?, Exit)
        }
        (Intrinsic::HasKey, &[entries, key]) if entries.was_only(Tag::Dict) => {
            dicts::has(e, [entries, key])
        }
        (Intrinsic::ValueOr, &[entries, key, default]) if entries.was_only(Tag::Dict) => {
            dicts::get_or(e, hints, [entries, key, default])
        }
        // With a guard after it, an exit would draw the number twice.
        (Intrinsic::Random, []) => {
            let call = e.node(Op::Helper((&helpers::RANDOM).into()), &[]);
            let bits = e.node(Op::Payload, &[call]);
            e.val_from_bits(Tag::Float, bits)
        }
        (Intrinsic::Operator(op), &[lhs, rhs]) if were_numbers => {
            arithmetic::apply(e, hints, Binary { model: Model::Exact, op, lhs, rhs }, true)
        }
        (Intrinsic::Bitwise(op), &[lhs, rhs]) => bitwise(e, hints, op, [lhs, rhs])?,
        (Intrinsic::IntMath(function), [_, _])
            if inputs.iter().all(|input| input.was_only(Tag::Int)) =>
        {
            let words: Vec<_> =
                inputs.iter().map(|input| e.payload(input.val, Tag::Int, Exit)).collect();
            let result = e.node(Op::WordMath(function as usize), &words);
            e.require_range(result, (0, i64::MAX), Cause::Overflow, Exit);
            e.val(Tag::Int, result)
        }
        _ if were_numbers => on_numbers(e, hints, intrinsic, inputs)?,
        _ => return None,
    })
}

fn bitwise(e: &mut Emitter, hints: &Hints, op: Bitwise, operands: [Input; 2]) -> Option<Val> {
    let op = match op {
        Bitwise::And => IntOp::And,
        Bitwise::Or => IntOp::Or,
        Bitwise::Xor => IntOp::Xor,
    };
    if wide::applies(hints, Model::Exact, operands) {
        return Some(wide::bitwise(e, hints, op, operands));
    }
    operands.iter().all(|operand| operand.was_only(Tag::Int)).then(|| {
        let [lhs, rhs] = operands.map(|operand| e.payload(operand.val, Tag::Int, Exit));
        let bits = e.int(op, lhs, rhs);
        e.val(Tag::Int, bits)
    })
}

fn on_numbers(
    e: &mut Emitter,
    hints: &Hints,
    intrinsic: Intrinsic,
    inputs: &[Input],
) -> Option<Val> {
    let inputs: Vec<Input> = inputs.iter().map(|input| input.narrow(e)).collect();
    let result = match (intrinsic, &inputs[..]) {
        (Intrinsic::Abs, &[number]) => return Some(magnitude(e, number)),
        (Intrinsic::ToInt(rounding, model), &[number]) => {
            return Some(rounded(e, rounding, model, number));
        }
        (Intrinsic::ParseInt, &[number]) => {
            return Some(rounded(e, Rounding::Truncate, Model::Exact, number));
        }
        (Intrinsic::Min(model), &[a, b]) => {
            return Some(extreme(e, hints, model, Compare::Lt, [a, b]));
        }
        (Intrinsic::Max(model), &[a, b]) => {
            return Some(extreme(e, hints, model, Compare::Gt, [a, b]));
        }
        (Intrinsic::ToFloat, &[number]) => number.to_float(e, Exit),
        (Intrinsic::Sqrt, &[number]) => {
            let number = number.to_float(e, Exit);
            let is_negative = e.compare_float_with(FloatCC::LessThan, number, 0.0);
            e.require_not(is_negative, Cause::Number, Exit);
            e.real(FloatOp::Sqrt, &[number])
        }
        (Intrinsic::Math(function) | Intrinsic::Log(function), [_]) => {
            math(e, function as usize, &inputs)
        }
        (Intrinsic::Log(function), &[number, base]) => {
            let logarithms = [number, base].map(|input| math(e, function as usize, &[input]));
            let is_nonzero = e.compare_float_with(FloatCC::NotEqual, logarithms[1], 0.0);
            e.require(is_nonzero, Cause::Service, Exit);
            e.real(FloatOp::Div, &logarithms)
        }
        (Intrinsic::Math2(function), [_, _]) => math(e, function as usize, &inputs),
        _ => return None,
    };
    Some(e.val(Tag::Float, result))
}

fn math(e: &mut Emitter, address: usize, inputs: &[Input]) -> NodeId {
    let numbers: Vec<NodeId> = inputs.iter().map(|input| input.to_float(e, Exit)).collect();
    let result = e.node(Op::Math(address), &numbers);
    e.require_finite(result, Exit);
    result
}

fn magnitude(e: &mut Emitter, number: Input) -> Val {
    let of_int = |e: &mut Emitter, otherwise| {
        let (zero, number) = (e.word(0), e.payload(number.val, Tag::Int, otherwise));
        let negated = e.exact_int(IntOp::Sub, zero, number, otherwise);
        let is_negative = e.compare(IntCC::SignedLessThan, number, zero);
        let magnitude = e.select(is_negative, negated, number);
        e.val(Tag::Int, magnitude)
    };
    let of_float = |e: &mut Emitter, otherwise| {
        let number = e.payload(number.val, Tag::Float, otherwise);
        let magnitude = e.real(FloatOp::Abs, &[number]);
        e.val(Tag::Float, magnitude)
    };
    e.cases(Exit, &[(number.was(Tag::Float), &of_float), (number.was(Tag::Int), &of_int)])
}

/// Rounds an integer or a float to an integer.
pub(super) fn rounded(e: &mut Emitter, rounding: Rounding, model: Model, number: Input) -> Val {
    let of_int = |e: &mut Emitter, otherwise| e.unbox(number.val, Tag::Int, otherwise);
    let of_float = |e: &mut Emitter, otherwise| {
        let number = e.payload(number.val, Tag::Float, otherwise);
        floats::round_to_int(e, rounding, model, number, otherwise)
    };
    e.cases(Exit, &[(number.was(Tag::Float), &of_float), (number.was(Tag::Int), &of_int)])
}

/// The second number if it compares so with the first, else the first.
fn extreme(
    e: &mut Emitter,
    hints: &Hints,
    model: Model,
    op: Compare,
    [first, second]: [Input; 2],
) -> Val {
    if model == Model::Double && !(first.val.is(Tag::Int) && second.val.is(Tag::Int)) {
        let numbers = [first, second].map(|number| number.to_float(e, Exit));
        let result = e.real(if op == Compare::Lt { FloatOp::Min } else { FloatOp::Max }, &numbers);
        return e.val(Tag::Float, result);
    }
    let takes_second = conditions::compare(e, hints, Model::Exact, op, [second, first]);
    let (first, second) = (first.val, second.val);
    if let Some(tag) = (first.tags | second.tags).single() {
        let bits = e.select(takes_second, second.bits, first.bits);
        return e.val(tag, bits);
    }
    let ([first_tag, first_bits], [second_tag, second_bits]) = (e.words(first), e.words(second));
    Val {
        tags: TagSet::MACHINE_NUMBER,
        tag: e.select(takes_second, second_tag, first_tag),
        bits: e.select(takes_second, second_bits, first_bits),
    }
}
