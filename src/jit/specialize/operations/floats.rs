//! Arithmetic on floats. What has no machine instruction gets a short cut for its common case that
//! gives the runtime's bits, and calls the runtime for the rest.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::arith::{double, exact, machine};
use dvr_runtime::{Arith, Model, Rounding, Tag, TagSet};

use super::arithmetic::Binary;
use super::{Hints, division};
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Cause, FloatOp, IntOp, NodeId, Op, Val};
use crate::jit::native::helpers;

/// Below this magnitude, the runtime's floored quotient is the floor of the exact one.
const EXACT_QUOTIENT_LIMIT: f64 = (1_u64 << 50) as f64;

type Function = extern "C" fn(f64, f64) -> f64;

pub fn apply(e: &mut Emitter, hints: &Hints, binary: Binary, otherwise: Otherwise) -> Val {
    let Binary { model, op, lhs, rhs } = binary;
    if model == Model::Exact && lhs.was(Tag::Int) && rhs.was(Tag::Int) {
        let [left, right] = [lhs, rhs].map(|operand| e.has_tag(operand.val, Tag::Int));
        let are_ints = e.int(IntOp::And, left, right);
        e.require_not(are_ints, Cause::Type, otherwise);
    }
    let [a, b] = [lhs, rhs].map(|operand| operand.to_float(e, otherwise));
    let is_division = !matches!(op, Arith::Add | Arith::Sub | Arith::Mul | Arith::Pow);
    let may_be_zero = e.graph.float_constant(b).is_none_or(|divisor| divisor == 0.0);
    if model == Model::Exact && is_division && may_be_zero {
        if rhs.val.is(Tag::Int) {
            division::require_nonzero(e, rhs.val.bits, rhs.was_negative, otherwise);
        } else {
            let is_nonzero = e.compare_float_with(FloatCC::NotEqual, b, 0.0);
            e.require(is_nonzero, Cause::Service, otherwise);
        }
    }
    let result = match op {
        Arith::Add => e.real(FloatOp::Add, &[a, b]),
        Arith::Sub => e.real(FloatOp::Sub, &[a, b]),
        Arith::Mul => e.real(FloatOp::Mul, &[a, b]),
        Arith::Div => quotient(e, a, b),
        Arith::Pow => power(e, a, b, otherwise),
        Arith::FloorMod => whole_division(e, binary, exact::floor_mod, [a, b]),
        Arith::TruncMod => whole_division(e, binary, double::trunc_mod, [a, b]),
        Arith::FloorDiv if model == Model::Exact => {
            whole_division(e, binary, exact::floor_div, [a, b])
        }
        Arith::FloorDiv | Arith::TruncDiv | Arith::RoundDiv => {
            return rounded_quotient(e, hints, binary, [a, b], otherwise);
        }
    };
    e.val(Tag::Float, result)
}

/// A remainder, or the quotient that goes with it. If the remainder after the rounded quotient is
/// from 0 up to the divisor, then both are exact.
fn whole_division(
    e: &mut Emitter,
    binary: Binary,
    function: Function,
    [a, b]: [NodeId; 2],
) -> NodeId {
    let op = binary.op;
    e.named_address(function as usize, "whole_division");
    if binary.rhs.was_negative || (binary.lhs.was_negative && op == Arith::TruncMod) {
        return e.node(Op::Math(function as usize), &[a, b]);
    }
    let usual = |e: &mut Emitter, otherwise| {
        let quotient = quotient(e, a, b);
        let quotient = e.real(FloatOp::Round(Rounding::Floor), &[quotient]);
        let negated = e.real(FloatOp::Negate, &[b]);
        let remainder = e.real(FloatOp::MulAdd, &[quotient, negated, a]);
        let is_natural = e.compare_float_with(FloatCC::GreaterThanOrEqual, remainder, 0.0);
        e.require(is_natural, Cause::Number, otherwise);
        let is_below = e.node(Op::CompareFloats(FloatCC::LessThan), &[remainder, b]);
        e.require(is_below, Cause::Number, otherwise);
        if op == Arith::TruncMod {
            let bits = e.node(Op::FloatToBits, &[a]);
            let has_no_sign = e.compare_with(IntCC::SignedGreaterThanOrEqual, bits, 0);
            e.require(has_no_sign, Cause::Number, otherwise);
        } else if op == Arith::FloorDiv {
            let magnitude = e.real(FloatOp::Abs, &[quotient]);
            let is_exact = e.compare_float_with(FloatCC::LessThan, magnitude, EXACT_QUOTIENT_LIMIT);
            e.require(is_exact, Cause::Number, otherwise);
        }
        // Valgrind's fused multiply-add gives -0 where a processor's gives 0.
        let remainder = e.real(FloatOp::Abs, &[remainder]);
        e.val(Tag::Float, if op == Arith::FloorDiv { quotient } else { remainder })
    };
    let in_runtime = |e: &mut Emitter, _| call_rare_math(e, function, [a, b]);
    e.cases(Otherwise::Exit, &[(true, &usual), (true, &in_runtime)]).bits
}

fn call_rare_math(e: &mut Emitter, function: Function, operands: [NodeId; 2]) -> Val {
    let [a, b] = operands.map(|operand| e.node(Op::FloatToBits, &[operand]));
    let function = e.address(function as usize);
    e.call_rare_helper(&helpers::MATH, &[function, a, b], Tag::Float)
}

pub fn quotient(e: &mut Emitter, a: NodeId, b: NodeId) -> NodeId {
    const MANTISSA: u64 = (1 << 52) - 1;
    let is_power_of_two = |number: &f64| number.is_normal() && number.to_bits() & MANTISSA == 0;
    // Such a reciprocal is exact, so the product is the same float.
    let divisor = e.graph.float_constant(b).filter(is_power_of_two);
    match divisor.map(f64::recip).filter(is_power_of_two) {
        Some(reciprocal) => {
            let reciprocal = e.float(reciprocal);
            e.real(FloatOp::Mul, &[a, reciprocal])
        }
        None => e.real(FloatOp::Div, &[a, b]),
    }
}

fn rounded_quotient(
    e: &mut Emitter,
    hints: &Hints,
    Binary { model, op, .. }: Binary,
    [a, b]: [NodeId; 2],
    otherwise: Otherwise,
) -> Val {
    let rounding = match op {
        Arith::FloorDiv => Rounding::Floor,
        Arith::RoundDiv => Rounding::Nearest,
        _ => Rounding::Truncate,
    };
    let quotient = quotient(e, a, b);
    let gives_int = match model {
        Model::Exact => op == Arith::RoundDiv,
        _ => hints.expected_result(TagSet::ANY) == Some(Tag::Int),
    };
    if gives_int {
        return round_to_int(e, rounding, model, quotient, otherwise);
    }
    let rounded = e.real(FloatOp::Round(rounding), &[quotient]);
    e.val(Tag::Float, rounded)
}

/// Rounds a float to an integer, which is required to be one that the model keeps as such.
pub fn round_to_int(
    e: &mut Emitter,
    rounding: Rounding,
    model: Model,
    number: NodeId,
    otherwise: Otherwise,
) -> Val {
    let is_double = model == Model::Double;
    let limit = if is_double { Model::DOUBLE_INT_LIMIT + 1 } else { i64::MAX };
    let magnitude = e.real(FloatOp::Abs, &[number]);
    let fits = e.compare_float_with(FloatCC::LessThan, magnitude, limit as f64);
    e.require(fits, Cause::Overflow, otherwise);
    let is_implied = rounding == Rounding::Truncate && !is_double;
    let rounded = if is_implied { number } else { e.real(FloatOp::Round(rounding), &[number]) };
    if is_double {
        let bits = e.node(Op::FloatToBits, &[rounded]);
        let is_negative_zero = e.compare_with(IntCC::Equal, bits, i64::MIN);
        e.require_not(is_negative_zero, Cause::Number, otherwise);
    }
    let whole = e.node(Op::FloatToInt, &[rounded]);
    e.val(Tag::Int, whole)
}

/// As [`machine::power`], where that is no error.
fn power(e: &mut Emitter, base: NodeId, exponent: NodeId, otherwise: Otherwise) -> NodeId {
    match e.graph.float_constant(exponent) {
        Some(2.0) => {
            let square = e.real(FloatOp::Mul, &[base, base]);
            let is_finite = e.compare_float_with(FloatCC::LessThan, square, f64::INFINITY);
            e.require(is_finite, Cause::Number, otherwise);
            square
        }
        Some(0.5) => {
            let has_root = e.compare_float_with(FloatCC::GreaterThanOrEqual, base, 0.0);
            e.require(has_root, Cause::Number, otherwise);
            // The power of -0 is 0, where its square root is -0.
            let base = e.real(FloatOp::Abs, &[base]);
            e.real(FloatOp::Sqrt, &[base])
        }
        _ => {
            let power = machine::power as *const () as usize;
            e.named_address(power, "power");
            let result = e.node(Op::Math(power), &[base, exponent]);
            e.require_finite(result, otherwise);
            result
        }
    }
}
