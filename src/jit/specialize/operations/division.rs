//! Division of integers. Operands that have never been negative need no fix-up for their signs.

use cranelift::prelude::IntCC;
use dvr_runtime::{Arith, Model};

use super::Hints;
use super::arithmetic::{Binary, require_no_negative_zero};
use crate::interp::profile::SMALL_INT_LIMIT;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Cause, Division, FloatOp, IntOp, NodeId, Op};

/// A quotient or a remainder. A true quotient is required to be whole.
pub fn divide(
    e: &mut Emitter,
    hints: &Hints,
    binary: Binary,
    [a, b]: [NodeId; 2],
    otherwise: Otherwise,
) -> NodeId {
    let Binary { model, op, lhs, rhs } = binary;
    let is_remainder = matches!(op, Arith::FloorMod | Arith::TruncMod);
    let are_small = [lhs, rhs].iter().all(|operand| !operand.was_negative && !operand.was_large);
    let is_near = hints.feedback.has_run && !hints.feedback.was_far && !hints.is_generic;
    let may_be_negative = lhs.was_negative && (op == Arith::TruncMod || model == Model::Double);
    // A small constant divides nearly as fast as this, and is often only near at first.
    let is_slow = e.constant(b).is_none_or(|divisor| {
        divisor.count_ones() > 1 && (lhs.was_negative || divisor >= SMALL_INT_LIMIT / 2)
    });
    if is_remainder && is_near && is_slow && !may_be_negative {
        return near_remainder(e, [a, b], lhs.was_negative, otherwise);
    }
    if is_remainder && are_small && hints.decides_branch && e.constant(b).is_none() {
        return remainder_by_floats(e, a, b, otherwise);
    }
    let truncates = matches!(op, Arith::TruncDiv | Arith::TruncMod)
        || (op, model) == (Arith::Div, Model::Whole);
    let [quotient, remainder] = quotient_and_remainder(e, binary, [a, b], truncates, otherwise);
    let result = match op {
        _ if is_remainder => remainder,
        Arith::RoundDiv => round_quotient(e, [quotient, remainder], b, otherwise),
        Arith::Div if !truncates => {
            e.require_not(remainder, Cause::Number, otherwise);
            quotient
        }
        _ => quotient,
    };
    if model == Model::Double && (lhs.was_negative || rhs.was_negative) {
        require_no_negative_zero(e, result, [a, b], otherwise);
    }
    result
}

/// For an index that wraps round, or a sum of two residues. One subtraction mostly does it.
fn near_remainder(
    e: &mut Emitter,
    [mut a, b]: [NodeId; 2],
    was_negative: bool,
    otherwise: Otherwise,
) -> NodeId {
    let nonzero = require_nonzero(e, b, false, otherwise);
    if was_negative {
        let (is_negative, raised) =
            (e.compare_with(IntCC::SignedLessThan, a, 0), e.int(IntOp::Add, a, b));
        a = e.select(is_negative, raised, a);
    }
    e.require_range(a, (0, i64::MAX), Cause::Number, otherwise);
    e.node(Op::Divide(Division { is_near: true, ..Division::new(true, 63) }), &[a, b, nonzero])
}

/// For a test of divisibility. Nothing waits for that, so its throughput counts, and the processor
/// starts a division of floats more often than one of integers. The quotient of small integers is
/// too far from the next whole number to round up to it.
fn remainder_by_floats(e: &mut Emitter, a: NodeId, b: NodeId, otherwise: Otherwise) -> NodeId {
    e.require_range(a, (0, SMALL_INT_LIMIT - 1), Cause::Number, otherwise);
    e.require_range(b, (1, SMALL_INT_LIMIT - 1), Cause::Number, otherwise);
    let floats = [a, b].map(|operand| e.int_to_float(operand));
    let quotient = e.real(FloatOp::Div, &floats);
    let quotient = e.node(Op::FloatToInt, &[quotient]);
    let multiple = e.int(IntOp::Mul, quotient, b);
    e.int(IntOp::Sub, a, multiple)
}

/// Requires a divisor not to be 0, and gives the guard.
pub fn require_nonzero(
    e: &mut Emitter,
    divisor: NodeId,
    was_negative: bool,
    otherwise: Otherwise,
) -> NodeId {
    if was_negative {
        return e.require(divisor, Cause::Service, otherwise);
    }
    e.require_range(divisor, (1, i64::MAX), Cause::Number, otherwise)
}

/// Divides, rounding down unless it `truncates`.
fn quotient_and_remainder(
    e: &mut Emitter,
    Binary { model, lhs, rhs, .. }: Binary,
    [a, b]: [NodeId; 2],
    truncates: bool,
    otherwise: Otherwise,
) -> [NodeId; 2] {
    let nonzero = require_nonzero(e, b, rhs.was_negative, otherwise);
    let power_of_two = e.constant(b).filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
    // A shift floors whatever the sign is, but a truncation or a -0 would need to know.
    let sign_matters = power_of_two.is_none() || truncates || model == Model::Double;
    if !lhs.was_negative && sign_matters {
        e.require_range(a, (0, i64::MAX), Cause::Number, otherwise);
    }
    if rhs.was_negative || (lhs.was_negative && truncates) {
        let truncated = signed_division(e, [a, b], nonzero, otherwise);
        return if truncates { truncated } else { floor_of(e, truncated, b) };
    }
    if let Some(divisor) = power_of_two {
        let quotient = e.int_with(IntOp::ShiftRight, a, divisor.trailing_zeros().into());
        return [quotient, e.int_with(IntOp::And, a, divisor - 1)];
    }
    let unsigned = |gives_remainder| Op::Divide(Division::new(gives_remainder, 63));
    if !lhs.was_negative {
        return [false, true].map(|remainder| e.node(unsigned(remainder), &[a, b, nonzero]));
    }
    // The floor of a negative quotient is the complement of that of the dividend's complement.
    let sign = e.int_with(IntOp::ShiftRight, a, 63);
    let magnitude = e.int(IntOp::Xor, a, sign);
    let quotient = e.node(unsigned(false), &[magnitude, b, nonzero]);
    let quotient = e.int(IntOp::Xor, quotient, sign);
    let multiple = e.int(IntOp::Mul, quotient, b);
    [quotient, e.int(IntOp::Sub, a, multiple)]
}

fn signed_division(
    e: &mut Emitter,
    [a, b]: [NodeId; 2],
    nonzero: NodeId,
    otherwise: Otherwise,
) -> [NodeId; 2] {
    let is_least = e.compare_with(IntCC::Equal, a, i64::MIN);
    let is_minus_one = e.compare_with(IntCC::Equal, b, -1);
    let overflows = e.int(IntOp::And, is_least, is_minus_one);
    let fits = e.require_not(overflows, Cause::Overflow, otherwise);
    [false, true].map(|gives_remainder| {
        e.node(Op::Divide(Division::new(gives_remainder, 64)), &[a, b, nonzero, fits])
    })
}

/// Turns a truncated quotient and its remainder into floored ones.
fn floor_of(e: &mut Emitter, [quotient, remainder]: [NodeId; 2], divisor: NodeId) -> [NodeId; 2] {
    let signs = e.int(IntOp::Xor, remainder, divisor);
    let (differ, zero) = (e.int_with(IntOp::ShiftRight, signs, 63), e.word(0));
    // All ones where the truncation rounded up.
    let rounded_up = e.select(remainder, differ, zero);
    let correction = e.int(IntOp::And, rounded_up, divisor);
    [e.int(IntOp::Add, quotient, rounded_up), e.int(IntOp::Add, remainder, correction)]
}

/// Turns a floored quotient into the nearest one, with ties to even.
fn round_quotient(
    e: &mut Emitter,
    [quotient, remainder]: [NodeId; 2],
    divisor: NodeId,
    otherwise: Otherwise,
) -> NodeId {
    e.require_range(divisor, (1, i64::MAX), Cause::Number, otherwise);
    let (rest, parity) =
        (e.int(IntOp::Sub, divisor, remainder), e.int_with(IntOp::And, quotient, 1));
    let tipped = e.int(IntOp::Add, remainder, parity);
    let rounds_up = e.compare(IntCC::SignedGreaterThan, tipped, rest);
    e.int(IntOp::Add, quotient, rounds_up)
}
