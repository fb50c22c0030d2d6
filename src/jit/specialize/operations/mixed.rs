//! Arithmetic on numbers from [floated lists](dvr_runtime::heap::List), which are floats in a
//! register whichever tag they have.
//!
//! Small integers add and multiply exactly as floats, so one instruction serves for both types. The
//! result's tag is computed beside it, and is dead code if only floats ever meet it.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::{Arith, Compare, Model, Tag, TagSet};

use super::arithmetic::Binary;
use super::conditions::float_condition;
use super::{Hints, Input, floats};
use crate::jit::emit::Otherwise::Exit;
use crate::jit::emit::{EXACT_BITS, Emitter, Floated};
use crate::jit::graph::{Cause, FloatOp, IntOp, NodeId, Op, Val};

/// Whether one operand is floated, and the other has been a number too.
pub fn applies(e: &Emitter, hints: &Hints, model: Model, operands: [Input; 2]) -> bool {
    matches!(model, Model::Exact | Model::Double)
        && !hints.is_generic
        && !hints.feedback.result.contains(Tag::Big)
        && operands.iter().all(|operand| operand.was_only(TagSet::MACHINE_NUMBER))
        && operands.iter().any(|operand| e.floated(operand.val).is_some())
}

pub fn apply(e: &mut Emitter, Binary { model, op, lhs, rhs }: Binary) -> Option<Val> {
    let float_op = match op {
        Arith::Add => FloatOp::Add,
        Arith::Sub => FloatOp::Sub,
        Arith::Mul => FloatOp::Mul,
        Arith::Div => FloatOp::Div,
        _ => return None,
    };
    let [a, b] = [lhs, rhs].map(|operand| number(e, operand));
    if op == Arith::Div
        && model == Model::Exact
        && e.graph.float_constant(b.float).is_none_or(|divisor| divisor == 0.0)
    {
        let is_nonzero = e.compare_float_with(FloatCC::NotEqual, b.float, 0.0);
        e.require(is_nonzero, Cause::Service, Exit);
    }
    let mut float = match op {
        Arith::Div => floats::quotient(e, a.float, b.float),
        _ => e.real(float_op, &[a.float, b.float]),
    };
    let float_tag = e.word(Tag::Float as i64);
    if op == Arith::Div || model == Model::Double || a.tag == float_tag || b.tag == float_tag {
        return Some(e.val(Tag::Float, float));
    }
    let is_int = e.is_int(a);
    let tag = e.select(is_int, b.tag, float_tag);
    let is_positive = |factor: Floated| {
        e.graph.float_constant(factor.float).is_some_and(|constant| constant > 0.0)
    };
    if op == Arith::Mul && !is_positive(a) && !is_positive(b) {
        // Integers have no -0. Adding 0 mends that, and adding -0 changes no float.
        let is_float = e.compare(IntCC::Equal, tag, float_tag);
        let sign = e.int_with(IntOp::ShiftLeft, is_float, 63);
        let zero = e.node(Op::BitsToFloat, &[sign]);
        float = e.real(FloatOp::Add, &[float, zero]);
    }
    let bits = if op == Arith::Mul { a.bits + b.bits } else { a.bits.max(b.bits) + 1 };
    let result = e.require_bits(Floated { tag, float, bits }, EXACT_BITS, Exit);
    Some(e.new_number(result))
}

pub fn compare(e: &mut Emitter, op: Compare, operands: [Input; 2]) -> NodeId {
    let floats = operands.map(|operand| number(e, operand).float);
    e.node(Op::CompareFloats(float_condition(op)), &floats)
}

fn number(e: &mut Emitter, input: Input) -> Floated {
    let val = input.narrow_unless_floated(e);
    e.require_floated(val)
}
