//! Integers that have passed 64 bits but not 128, as two halves in registers.

use cranelift::prelude::IntCC;
use dvr_runtime::arith::wide;
use dvr_runtime::{Arith, Compare, Model, Tag, TagSet};

use super::arithmetic::{Binary, MAX_INLINE_EXPONENT};
use super::conditions::int_condition;
use super::{Hints, Input, division};
use crate::jit::emit::Emitter;
use crate::jit::emit::Otherwise::Exit;
use crate::jit::graph::{Cause, IntOp, NodeId, ObjectOp, Op, Val};

/// The low half, which has no sign, and the high half.
type Halves = [NodeId; 2];

/// Whether an instruction has had integers only, some of them big, and none past 128 bits.
pub fn applies(hints: &Hints, model: Model, operands: [Input; 2]) -> bool {
    let had_big = hints.feedback.result.contains(Tag::Big)
        || operands.iter().any(|operand| operand.was(Tag::Big));
    had_big
        && model != Model::Double
        && !hints.is_generic
        && !hints.feedback.was_huge
        && operands.iter().all(|operand| operand.was_only(TagSet::INTEGER))
}

/// Applies an operator, unless it is one for the runtime.
pub fn apply(e: &mut Emitter, hints: &Hints, binary: Binary) -> Option<Val> {
    let Binary { model, op, lhs, rhs } = binary;
    let (constant, is_divisor_small) =
        (constant(e, rhs), rhs.was_only(Tag::Int) && !rhs.was_negative);
    let power_of_two = constant.filter(|number| number.count_ones() == 1 && *number > 0);
    let gave_big = hints.feedback.result.contains(Tag::Big);
    let result = match (op, power_of_two.map(|number| number.trailing_zeros())) {
        _ if let Some(folded) =
            self::constant(e, lhs).zip(constant).and_then(|(a, b)| wide::binary(op, a, b)) =>
        {
            words(e, folded)
        }
        (Arith::Add | Arith::Sub, _) => {
            let (a, b) = (halves(e, lhs), halves(e, rhs));
            sum(e, op, a, b)
        }
        (Arith::Mul, _) if lhs.was_only(Tag::Int) || rhs.was_only(Tag::Int) => {
            let (other, small) = if rhs.was_only(Tag::Int) { (lhs, rhs) } else { (rhs, lhs) };
            let (a, b) = (halves(e, other), e.payload(small.val, Tag::Int, Exit));
            product(e, a, b, other.was_only(Tag::Int))
        }
        (Arith::Pow, _) if lhs.was_only(Tag::Int) => {
            let exponent =
                constant.filter(|exponent| (1..=MAX_INLINE_EXPONENT.into()).contains(exponent))?;
            let base = halves(e, lhs);
            (1..exponent).fold(base, |power, factors| product(e, power, base[0], factors == 1))
        }
        (Arith::FloorMod, Some(bits)) => {
            let (a, mask) = (halves(e, lhs), words(e, (1 << bits) - 1));
            [0, 1].map(|half| e.int(IntOp::And, a[half], mask[half]))
        }
        (Arith::FloorDiv, Some(bits)) => {
            let a = halves(e, lhs);
            shifted_right(e, a, bits.into())
        }
        (Arith::FloorMod, _) if is_divisor_small => return Some(divide(e, hints, binary)),
        (Arith::FloorDiv, _) if is_divisor_small && !lhs.was_negative && !gave_big => {
            return Some(divide(e, hints, binary));
        }
        (Arith::Div, _) if model == Model::Exact => return Some(true_quotient(e, lhs, rhs)),
        _ => return None,
    };
    Some(integer(e, hints, result))
}

pub fn bitwise(e: &mut Emitter, hints: &Hints, op: IntOp, operands: [Input; 2]) -> Val {
    let [a, b] = operands.map(|operand| halves(e, operand));
    let result = [0, 1].map(|half| e.int(op, a[half], b[half]));
    integer(e, hints, result)
}

/// An instruction's result, which is required to be small if it has always been.
fn integer(e: &mut Emitter, hints: &Hints, result: Halves) -> Val {
    if hints.feedback.result.contains(Tag::Big) {
        return e.new_integer(result);
    }
    let fits = e.fits_in_word(result);
    e.require(fits, Cause::Overflow, Exit);
    e.val(Tag::Int, result[0])
}

pub fn compare(e: &mut Emitter, op: Compare, operands: [Input; 2]) -> NodeId {
    let [[a_low, a_high], [b_low, b_high]] = operands.map(|operand| halves(e, operand));
    let cc = int_condition(op);
    let (by_low, by_high) = (e.compare(cc.unsigned(), a_low, b_low), e.compare(cc, a_high, b_high));
    let is_tie = e.compare(IntCC::Equal, a_high, b_high);
    e.select(is_tie, by_low, by_high)
}

fn constant(e: &Emitter, input: Input) -> Option<i128> {
    input.known.wide_integer().or_else(|| e.constant_int(input.val).map(i128::from)).or_else(|| {
        let &[low, high] = e.parts_of(input.val, ObjectOp::NewInteger)? else { return None };
        Some(wide::join(e.constant(low)? as u64, e.constant(high)?))
    })
}

fn words(e: &mut Emitter, number: i128) -> Halves {
    [e.word(number as i64), e.word((number >> 64) as i64)]
}

fn halves(e: &mut Emitter, input: Input) -> Halves {
    match constant(e, input) {
        Some(number) => words(e, number),
        None if input.was_only(Tag::Int) => {
            let small = input.narrow(e);
            e.halves(small.val)
        }
        None => e.halves(input.val),
    }
}

fn sum(e: &mut Emitter, op: Arith, a: Halves, b: Halves) -> Halves {
    let op = if op == Arith::Add { IntOp::Add } else { IntOp::Sub };
    let low = e.int(op, a[0], b[0]);
    let [less, more] = if op == IntOp::Add { [low, a[0]] } else { [a[0], b[0]] };
    let carry = e.compare(IntCC::UnsignedLessThan, less, more);
    let high = e.exact_int(op, a[1], b[1], Exit);
    [low, e.exact_int(op, high, carry, Exit)]
}

/// A wide integer, which may be known to be `small`, times a small one.
fn product(e: &mut Emitter, a: Halves, b: NodeId, is_small: bool) -> Halves {
    let low = e.int(IntOp::Mul, a[0], b);
    let carried = e.node(Op::MulHigh { is_signed: is_small }, &[a[0], b]);
    if is_small {
        return [low, carried];
    }
    // Without its sign, a negative factor counted as 2^64 too much.
    let sign = e.int_with(IntOp::ShiftRight, b, 63);
    let excess = e.int(IntOp::And, sign, a[0]);
    let (carried, high) =
        (e.int(IntOp::Sub, carried, excess), e.exact_int(IntOp::Mul, a[1], b, Exit));
    [low, e.exact_int(IntOp::Add, high, carried, Exit)]
}

fn shifted_right(e: &mut Emitter, [low, high]: Halves, bits: i64) -> Halves {
    match bits {
        0 => [low, high],
        64.. => [bits - 64, 63].map(|bits| e.int_with(IntOp::ShiftRight, high, bits)),
        _ => {
            let kept = e.int_with(IntOp::ShiftRight, low, bits);
            let kept = e.int_with(IntOp::And, kept, (u64::MAX >> bits) as i64);
            let entering = e.int_with(IntOp::ShiftLeft, high, 64 - bits);
            [e.int(IntOp::Or, kept, entering), e.int_with(IntOp::ShiftRight, high, bits)]
        }
    }
}

/// A remainder, or a quotient that is required to be small, by a small positive divisor.
fn divide(e: &mut Emitter, hints: &Hints, binary: Binary) -> Val {
    let ([low, high], divisor) = (halves(e, binary.lhs), binary.rhs.narrow(e));
    e.require_range(divisor.val.bits, (1, i64::MAX), Cause::Number, Exit);
    let small = |e: &mut Emitter, otherwise| {
        let fits = e.fits_in_word([low, high]);
        e.require(fits, Cause::Overflow, otherwise);
        // Its sign is the whole number's only here, so no guard of that may move.
        let low = e.node(Op::Pin, &[low]);
        let result = division::divide(e, hints, binary, [low, divisor.val.bits], otherwise);
        e.val(Tag::Int, result)
    };
    let large = |e: &mut Emitter, _| {
        let (function, name): (extern "C" fn(u64, i64, u64) -> u64, _) =
            if binary.op == Arith::FloorMod {
                (wide::floor_mod, "wide_mod")
            } else {
                let half = e.int_with(IntOp::ShiftRight, divisor.val.bits, 1);
                let is_small = e.compare(IntCC::UnsignedLessThan, high, half);
                e.require(is_small, Cause::Overflow, Exit);
                (wide::floor_div, "wide_div")
            };
        e.named_address(function as usize, name);
        let result = e.node(Op::WordMath(function as usize), &[low, high, divisor.val.bits]);
        e.val(Tag::Int, result)
    };
    e.cases(Exit, &[(binary.lhs.was(Tag::Int), &small), (true, &large)])
}

fn true_quotient(e: &mut Emitter, lhs: Input, rhs: Input) -> Val {
    let (a, b) = (halves(e, lhs), halves(e, rhs));
    let any_bit = e.int(IntOp::Or, b[0], b[1]);
    e.require(any_bit, Cause::Service, Exit);
    let function = wide::quotient_bits as *const () as usize;
    e.named_address(function, "wide_quotient");
    let bits = e.node(Op::WordMath(function), [a, b].as_flattened());
    e.val_from_bits(Tag::Float, bits)
}
