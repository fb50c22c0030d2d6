//! Short decimal fractions, as counts of units: see [`dvr_runtime::arith::fixed_point`].

use dvr_runtime::arith::fixed_point::{MAX_SCALE, one};
use dvr_runtime::{Arith, Compare, Model, Tag, TagSet};

use super::arithmetic::Binary;
use super::conditions::int_condition;
use super::{Hints, Input};
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{IntOp, NodeId, Val};

/// With more places, too few digits would be left before the point.
const MAX_OPERAND_SCALE: u8 = MAX_SCALE / 2;

/// The scale of each operand, if an instruction has had fractions and all have been short.
pub fn scales(e: &Emitter, hints: &Hints, model: Model, operands: [Input; 2]) -> Option<[u8; 2]> {
    let feedback = &hints.feedback;
    let had_fraction = feedback.result.contains(Tag::Decimal)
        || operands.iter().any(|operand| operand.was(Tag::Decimal));
    let were_short =
        operands.iter().all(|operand| operand.was_only(TagSet::of(&[Tag::Int, Tag::Decimal])))
            && !feedback.was_huge
            && !feedback.result.contains(Tag::Big);
    let scales = [0, 1].map(|at| feedback.scales[at].max(e.known_scale(operands[at].val)));
    let fit = scales.iter().all(|&scale| scale <= MAX_OPERAND_SCALE);
    (model == Model::Decimal && had_fraction && were_short && fit && !hints.is_generic)
        .then_some(scales)
}

/// Applies an operator, unless its result could need rounding.
pub fn apply(
    e: &mut Emitter,
    Binary { op, lhs, rhs, .. }: Binary,
    [left, right]: [u8; 2],
) -> Option<Val> {
    let (op, operands, scale) = match op {
        Arith::Add | Arith::Sub => {
            let (op, scale) =
                (if op == Arith::Add { IntOp::Add } else { IntOp::Sub }, left.max(right));
            (op, [units(e, lhs, scale), units(e, rhs, scale)], scale)
        }
        Arith::Mul => (IntOp::Mul, [units(e, lhs, left), units(e, rhs, right)], left + right),
        Arith::Div => {
            let divisor = e.constant_int(rhs.val).filter(|&divisor| divisor > 0)?;
            let places = (0..=MAX_OPERAND_SCALE).find(|&places| one(places) % divisor == 0)?;
            (IntOp::Mul, [units(e, lhs, left), e.word(one(places) / divisor)], left + places)
        }
        _ => return None,
    };
    let result = e.exact_int(op, operands[0], operands[1], Otherwise::Exit);
    Some(e.new_decimal(result, scale))
}

pub fn compare(
    e: &mut Emitter,
    op: Compare,
    operands: [Input; 2],
    [left, right]: [u8; 2],
) -> NodeId {
    let [a, b] = operands.map(|operand| units(e, operand, left.max(right)));
    e.compare(int_condition(op), a, b)
}

fn units(e: &mut Emitter, input: Input, scale: u8) -> NodeId {
    if let Some((units, own)) = input.known.decimal().filter(|&(_, own)| own <= scale) {
        let units = e.word(units);
        return e.rescale(units, scale - own);
    }
    let is_small = input.was_only(Tag::Int) && e.known_scale(input.val) == 0;
    let val = if is_small { input.narrow(e).val } else { input.val };
    e.units(val, scale)
}
