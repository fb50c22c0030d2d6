//! Arithmetic: integers and floats inline, as [`dvr_runtime::arith::machine`] has them, and the
//! runtime for the rest. Each is compiled only if the profile shows a need for it.

use cranelift::prelude::IntCC;
use dvr_runtime::{Arith, Model, Tag, TagSet};

use super::{Hints, Input, decimals, division, floats, lists, mixed, wide};
use crate::interp::profile::SMALL_INT_LIMIT;
use crate::ir::infer::arith_result;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{Cause, FloatOp, IntOp, NodeId, ObjectOp, Op, Regions, Val};
use crate::jit::native::helpers;

/// The highest constant power of an integer that is done by multiplying.
pub const MAX_INLINE_EXPONENT: i64 = 16;

/// An operator with its operands.
#[derive(Clone, Copy)]
pub struct Binary {
    pub model: Model,
    pub op: Arith,
    pub lhs: Input,
    pub rhs: Input,
}

/// Which cases of an operator to compile.
struct Plan {
    ints: bool,
    floats: bool,
    runtime: bool,
}

/// Applies an operator. `is_whole_instruction` says that the result is the instruction's.
pub fn apply(e: &mut Emitter, hints: &Hints, binary: Binary, is_whole_instruction: bool) -> Val {
    let operands = [binary.lhs, binary.rhs];
    let boxed = match decimals::scales(e, hints, binary.model, operands) {
        _ if !is_whole_instruction => None,
        Some(scales) => decimals::apply(e, binary, scales),
        None if wide::applies(hints, binary.model, operands) => wide::apply(e, hints, binary),
        None if mixed::applies(e, hints, binary.model, operands) => mixed::apply(e, binary),
        None => None,
    };
    if let Some(result) = boxed {
        return result;
    }
    let binary = Binary { lhs: binary.lhs.narrow(e), rhs: binary.rhs.narrow(e), ..binary };
    let (model, lhs, rhs) = (binary.model, binary.lhs.val, binary.rhs.val);
    if binary.op == Arith::Add {
        if lhs.is(Tag::Text) && rhs.is(Tag::Text) && model != Model::Whole {
            return e.call_helper(&helpers::CONCAT, &[lhs.bits, rhs.bits], Tag::Text);
        }
        let appended = match lists::elements_if_new(e, rhs).as_deref() {
            Some(&[only]) => Some(only),
            _ => (!rhs.tags.contains(Tag::List)).then_some(rhs),
        };
        if let Some(appended) = appended.filter(|_| lhs.is(Tag::List) && model == Model::Exact) {
            lists::push(e, hints, lhs.bits, appended);
            return lhs;
        }
    }
    let plan = plan(e, hints, binary);
    let is_only_case = is_whole_instruction && !plan.ints && !plan.floats;
    e.cases(
        Otherwise::Exit,
        &[
            (plan.ints, &|e, otherwise| on_ints(e, hints, binary, otherwise)),
            (plan.floats, &|e, otherwise| floats::apply(e, hints, binary, otherwise)),
            (plan.runtime, &|e, _| in_runtime(e, hints, binary, is_only_case)),
        ],
    )
}

fn plan(e: &Emitter, hints: &Hints, Binary { model, op, lhs, rhs }: Binary) -> Plan {
    let results = hints.feedback.result;
    let were_ints = lhs.was(Tag::Int) && rhs.was(Tag::Int);
    let were_numbers = lhs.was_machine_number() && rhs.was_machine_number();
    let had_float = were_numbers && (lhs.was(Tag::Float) || rhs.was(Tag::Float));
    let had_other = !(lhs.was_only(TagSet::MACHINE_NUMBER) && rhs.was_only(TagSet::MACHINE_NUMBER));
    let (ints, floats) = if model == Model::Double {
        // A float is right for any numbers, and one type keeps loops simple.
        let overflowed = results.contains(Tag::Float) && !had_float;
        let needs_floats = op == Arith::Div || overflowed || hints.is_generic;
        (were_ints && !needs_floats && !had_float, were_numbers && (had_float || needs_floats))
    } else {
        (were_ints, had_float && model == Model::Exact)
    };
    let is_small_power = matches!(e.constant_int(rhs.val), Some(1..=MAX_INLINE_EXPONENT));
    let has_easy_base = matches!(e.constant_int(lhs.val), Some(-1 | 2));
    let is_easy_power = is_small_power || (has_easy_base && !rhs.was_negative);
    let has_int_case = op != Arith::Pow || (is_easy_power && model != Model::Double);
    let is_missing = ints && !has_int_case;
    let ints = ints && has_int_case;
    let outgrew = results.contains(Tag::Big) || results.contains(Tag::Decimal);
    let runtime = had_other || outgrew || is_missing || hints.is_generic || !(ints || floats);
    Plan { ints, floats, runtime }
}

fn on_ints(e: &mut Emitter, hints: &Hints, binary: Binary, otherwise: Otherwise) -> Val {
    let Binary { model, op, lhs, rhs } = binary;
    let [a, b] = [lhs, rhs].map(|operand| e.payload(operand.val, Tag::Int, otherwise));
    let is_step = op == Arith::Sub && e.constant(b).is_some_and(|step| step > 0);
    if hints.is_recursive
        && is_step
        && !(lhs.was_negative || lhs.was_large)
        && otherwise == Otherwise::Exit
    {
        // This one guard also serves the copies of the function that are inlined below it.
        e.require_range(a, (0, i64::MAX), Cause::Number, otherwise);
    }
    if matches!(op, Arith::Add | Arith::Sub | Arith::Mul)
        && otherwise == Otherwise::Exit
        && hints.feedback.has_run
    {
        guess_small_elements(e, [lhs, rhs]);
    }
    let result = match op {
        Arith::Add | Arith::Sub | Arith::Mul if model == Model::Double => {
            double_int(e, op, [a, b], lhs.was_negative || rhs.was_negative, otherwise)
        }
        Arith::Add => e.exact_int(IntOp::Add, a, b, otherwise),
        Arith::Sub => e.exact_int(IntOp::Sub, a, b, otherwise),
        Arith::Mul => e.exact_int(IntOp::Mul, a, b, otherwise),
        Arith::Pow => int_power(e, a, b, otherwise),
        Arith::Div if model == Model::Exact => {
            division::require_nonzero(e, b, rhs.was_negative, otherwise);
            let ints = [lhs, rhs].map(|operand| Input { seen: Tag::Int.into(), ..operand });
            let floats = ints.map(|operand| operand.to_exact_float(e, otherwise));
            let quotient = e.real(FloatOp::Div, &floats);
            return e.val(Tag::Float, quotient);
        }
        _ => division::divide(e, hints, binary, [a, b], otherwise),
    };
    e.val(Tag::Int, result)
}

/// Guards that the operands which come straight from a list are as small as they have been. That costs
/// less than this operator's check for overflow, and spares the next few theirs.
fn guess_small_elements(e: &mut Emitter, operands: [Input; 2]) {
    let has_constant = operands.iter().any(|operand| e.constant(operand.val.bits).is_some());
    for operand in operands.into_iter().filter(|operand| !has_constant && !operand.was_large) {
        if operand.val.is(Tag::Int)
            && matches!(e.graph[operand.val.bits].op, Op::Object(ObjectOp::LoadElement(_)))
        {
            require_small(e, operand.val.bits, operand.was_negative);
        }
    }
}

/// Guards that an integer is small, and that it is not negative unless it has been.
pub fn require_small(e: &mut Emitter, number: NodeId, was_negative: bool) {
    let least = if was_negative { -SMALL_INT_LIMIT } else { 0 };
    e.require_range(number, (least, SMALL_INT_LIMIT - 1), Cause::Number, Otherwise::Exit);
}

/// A power of -1 or 2, or else one with a small constant exponent.
fn int_power(e: &mut Emitter, base: NodeId, exponent: NodeId, otherwise: Otherwise) -> NodeId {
    let one = e.word(1);
    match e.constant(base) {
        Some(-1) => {
            e.require_range(exponent, (0, i64::MAX), Cause::Number, otherwise);
            let parity = e.int(IntOp::And, exponent, one);
            let twice = e.int(IntOp::Add, parity, parity);
            e.int(IntOp::Sub, one, twice)
        }
        Some(2) => {
            e.require_range(exponent, (0, 62), Cause::Overflow, otherwise);
            e.int(IntOp::ShiftLeft, one, exponent)
        }
        _ => {
            let factors = e.constant(exponent).expect("the plan has checked the exponent");
            (1..factors).fold(base, |power, _| e.exact_int(IntOp::Mul, power, base, otherwise))
        }
    }
}

/// A sum, a difference or a product that must be what floats would give.
fn double_int(
    e: &mut Emitter,
    op: Arith,
    [a, b]: [NodeId; 2],
    was_negative: bool,
    otherwise: Otherwise,
) -> NodeId {
    let result = match op {
        // Such integers are too small for a sum to wrap.
        Arith::Add => e.int(IntOp::Add, a, b),
        Arith::Sub => e.int(IntOp::Sub, a, b),
        _ if was_negative => {
            let product = e.exact_int(IntOp::Mul, a, b, otherwise);
            require_no_negative_zero(e, product, [a, b], otherwise);
            product
        }
        _ => {
            for factor in [a, b] {
                e.require_range(factor, (0, i64::MAX), Cause::Number, otherwise);
            }
            e.exact_int(IntOp::Mul, a, b, otherwise)
        }
    };
    let limit = Model::DOUBLE_INT_LIMIT;
    e.require_range(result, (-limit, limit), Cause::Overflow, otherwise);
    result
}

/// Requires that floats would not have given -0 for this result.
pub(super) fn require_no_negative_zero(
    e: &mut Emitter,
    result: NodeId,
    [a, b]: [NodeId; 2],
    otherwise: Otherwise,
) {
    let (is_zero, signs) = (e.compare_with(IntCC::Equal, result, 0), e.int(IntOp::Or, a, b));
    let had_negative = e.compare_with(IntCC::SignedLessThan, signs, 0);
    let is_doubtful = e.int(IntOp::And, is_zero, had_negative);
    e.require_not(is_doubtful, Cause::Number, otherwise);
}

fn in_runtime(e: &mut Emitter, hints: &Hints, binary: Binary, is_only_case: bool) -> Val {
    let (model, op, lhs, rhs) = (binary.model, binary.op, binary.lhs.val, binary.rhs.val);
    let may_change_list = model == Model::Exact
        && matches!(op, Arith::Add | Arith::Sub)
        && lhs.tags.contains(Tag::List);
    let helper =
        helpers::ARITHMETIC.writing(if may_change_list { Regions::LISTS } else { Regions::NONE });
    let words = e.arguments(helpers::operator(model, op as u8), &[lhs, rhs]);
    // An operator that can only fail has no tags, but its result needs some.
    let tags = Some(arith_result(model, op, lhs.tags, rhs.tags)).filter(|tags| !tags.is_empty());
    let tags = tags.unwrap_or(TagSet::VALUE);
    if is_only_case {
        e.finish_with_helper(helper, &words, tags, hints.expected_result(tags))
    } else {
        e.call_helper(helper, &words, tags)
    }
}

pub fn negate(e: &mut Emitter, hints: &Hints, model: Model, operand: Input) -> Val {
    let (operand, results) = (operand.narrow(e), hints.feedback.result);
    let on_int = |e: &mut Emitter, otherwise| {
        let (zero, number) = (e.word(0), e.payload(operand.val, Tag::Int, otherwise));
        if model == Model::Double {
            e.require(number, Cause::Number, otherwise);
        }
        let negated = e.exact_int(IntOp::Sub, zero, number, otherwise);
        e.val(Tag::Int, negated)
    };
    let on_float = |e: &mut Emitter, otherwise| {
        let number = match model {
            Model::Double => operand.to_float(e, otherwise),
            _ => e.payload(operand.val, Tag::Float, otherwise),
        };
        let negated = e.real(FloatOp::Negate, &[number]);
        e.val(Tag::Float, negated)
    };
    let in_runtime = |e: &mut Emitter, _| {
        let words = e.arguments(model as i64, &[operand.val]);
        e.call_helper(&helpers::NEGATE, &words, TagSet::NUMBER)
    };
    let ints = operand.was(Tag::Int);
    let floats = match model {
        Model::Exact => operand.was(Tag::Float),
        Model::Double => operand.was(Tag::Float) || (ints && results.contains(Tag::Float)),
        _ => false,
    };
    let had_other =
        !operand.was_only(if floats { TagSet::MACHINE_NUMBER } else { Tag::Int.into() });
    let runtime = had_other || results.contains(Tag::Big) || hints.is_generic;
    e.cases(Otherwise::Exit, &[(ints, &on_int), (floats, &on_float), (runtime, &in_runtime)])
}
