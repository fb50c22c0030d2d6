//! Arithmetic: integers and floats inline, as [`dvr_runtime::arith::machine`] has them, and the
//! runtime for the rest. Each is compiled only if the profile shows a need for it.

use cranelift::prelude::IntCC;
use dvr_runtime::{Arith, Model, Tag, TagSet};

use super::Builder;
use super::emit::helper;
use super::values::Input;
use crate::ir::infer::arith_result;
use crate::jit::cause::Cause;
use crate::jit::graph::{FloatOp, IntOp, NodeId, Regions, Val};
use crate::jit::native::helpers;

/// The highest constant power of an integer that is done by multiplying.
const MAX_INLINE_EXPONENT: i64 = 16;

/// Which cases of an operator to compile.
struct Plan {
    ints: bool,
    floats: bool,
    runtime: bool,
}

impl Builder<'_> {
    /// Applies an operator. `is_whole_instruction` says that the result is the instruction's.
    pub(super) fn arithmetic(
        &mut self,
        model: Model,
        op: Arith,
        operands: [Input; 2],
        is_whole_instruction: bool,
    ) -> Val {
        let [lhs, rhs] = operands.map(|operand| self.narrow(operand));
        if op == Arith::Add
            && lhs.val.is(Tag::Text)
            && rhs.val.is(Tag::Text)
            && model != Model::Whole
        {
            return self.call_helper(helper!(concat), &[lhs.val.bits, rhs.val.bits], Tag::Text);
        }
        if (model, op) == (Model::Exact, Arith::Add)
            && lhs.val.is(Tag::List)
            && !rhs.val.tags.contains(Tag::List)
        {
            self.push(lhs.val.bits, rhs.val);
            return lhs.val;
        }
        let plan = self.plan(model, op, lhs, rhs);
        let is_only_case = is_whole_instruction && !plan.ints && !plan.floats;
        self.cases(&[
            (plan.ints, &|b| b.on_ints(model, op, lhs, rhs)),
            (plan.floats, &|b| b.on_floats(model, op, lhs, rhs)),
            (plan.runtime, &|b| b.in_runtime(model, op, lhs.val, rhs.val, is_only_case)),
        ])
    }

    fn plan(&self, model: Model, op: Arith, lhs: Input, rhs: Input) -> Plan {
        let results = self.at.feedback.result;
        let were_ints = lhs.was(Tag::Int) && rhs.was(Tag::Int);
        let were_numbers = lhs.was_machine_number() && rhs.was_machine_number();
        let had_float = were_numbers && (lhs.was(Tag::Float) || rhs.was(Tag::Float));
        let had_other =
            !(lhs.was_only(TagSet::MACHINE_NUMBER) && rhs.was_only(TagSet::MACHINE_NUMBER));
        let (ints, floats) = if model == Model::Double {
            // A float is right for any numbers, and one type keeps loops simple.
            let overflowed = results.contains(Tag::Float) && !had_float;
            let needs_floats = op == Arith::Div || overflowed || self.at.is_generic;
            (were_ints && !needs_floats && !had_float, were_numbers && (had_float || needs_floats))
        } else {
            (were_ints, had_float && model == Model::Exact)
        };
        let exponent = self.constant(rhs.val.bits).filter(|_| rhs.val.is(Tag::Int));
        let is_small_power = exponent.is_some_and(|it| (1..=MAX_INLINE_EXPONENT).contains(&it));
        let has_easy_base =
            lhs.val.is(Tag::Int) && matches!(self.constant(lhs.val.bits), Some(-1 | 2));
        let is_easy_power = is_small_power || (has_easy_base && !rhs.was_negative);
        let has_int_case = op != Arith::Pow || (is_easy_power && model != Model::Double);
        let is_missing = ints && !has_int_case;
        let (ints, outgrew) =
            (ints && has_int_case, results.contains(Tag::Big) || results.contains(Tag::Decimal));
        let runtime = had_other || outgrew || is_missing || self.at.is_generic || !(ints || floats);
        Plan { ints, floats, runtime }
    }

    fn on_ints(&mut self, model: Model, op: Arith, lhs: Input, rhs: Input) -> Val {
        let (a, b) = (self.payload(lhs.val, Tag::Int), self.payload(rhs.val, Tag::Int));
        let result = match op {
            Arith::Add | Arith::Sub | Arith::Mul if model == Model::Double => {
                self.double_int(op, [a, b], lhs.was_negative || rhs.was_negative)
            }
            Arith::Add => self.exact_int(IntOp::Add, a, b),
            Arith::Sub => self.exact_int(IntOp::Sub, a, b),
            Arith::Mul => self.exact_int(IntOp::Mul, a, b),
            Arith::Pow => self.int_power(a, b),
            Arith::Div if model == Model::Exact => {
                self.require_nonzero(b, rhs.was_negative);
                let floats = [
                    Input { seen: Tag::Int.into(), ..lhs },
                    Input { seen: Tag::Int.into(), ..rhs },
                ];
                let floats = floats.map(|operand| self.as_float(operand, true));
                let quotient = self.real(FloatOp::Div, &floats);
                return self.val(Tag::Float, quotient);
            }
            Arith::FloorMod | Arith::TruncMod if self.is_divisibility_test(lhs, rhs) => {
                self.remainder_by_floats(a, b)
            }
            _ => self.divide(model, op, [a, b], [lhs.was_negative, rhs.was_negative]),
        };
        self.val(Tag::Int, result)
    }

    /// A power of -1 or 2, or else one with a small constant exponent.
    fn int_power(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let one = self.word(1);
        match self.constant(base) {
            Some(-1) => {
                self.require_range(exponent, 0, i64::MAX, Cause::Number);
                let parity = self.int(IntOp::And, exponent, one);
                let twice = self.int(IntOp::Add, parity, parity);
                self.int(IntOp::Sub, one, twice)
            }
            Some(2) => {
                self.require_range(exponent, 0, 62, Cause::Overflow);
                self.int(IntOp::ShiftLeft, one, exponent)
            }
            _ => {
                let factors = self.constant(exponent).expect("the plan has checked the exponent");
                (1..factors).fold(base, |power, _| self.exact_int(IntOp::Mul, power, base))
            }
        }
    }

    /// A sum, a difference or a product that must be what floats would give.
    fn double_int(&mut self, op: Arith, [a, b]: [NodeId; 2], was_negative: bool) -> NodeId {
        let result = match op {
            // Such integers are too small for a sum to wrap.
            Arith::Add => self.int(IntOp::Add, a, b),
            Arith::Sub => self.int(IntOp::Sub, a, b),
            _ if was_negative => {
                let product = self.exact_int(IntOp::Mul, a, b);
                self.require_no_negative_zero(product, [a, b]);
                product
            }
            _ => {
                for factor in [a, b] {
                    self.require_range(factor, 0, i64::MAX, Cause::Number);
                }
                self.exact_int(IntOp::Mul, a, b)
            }
        };
        self.require_range(
            result,
            -Model::DOUBLE_INT_LIMIT,
            Model::DOUBLE_INT_LIMIT,
            Cause::Overflow,
        );
        result
    }

    /// Requires that floats would not have given -0 for this result.
    pub(super) fn require_no_negative_zero(&mut self, result: NodeId, [a, b]: [NodeId; 2]) {
        let (is_zero, signs) =
            (self.compare_with(IntCC::Equal, result, 0), self.int(IntOp::Or, a, b));
        let had_negative = self.compare_with(IntCC::SignedLessThan, signs, 0);
        let is_doubtful = self.int(IntOp::And, is_zero, had_negative);
        self.require_not(is_doubtful, Cause::Number);
    }

    fn in_runtime(
        &mut self,
        model: Model,
        op: Arith,
        lhs: Val,
        rhs: Val,
        is_only_case: bool,
    ) -> Val {
        let may_change_list = model == Model::Exact
            && matches!(op, Arith::Add | Arith::Sub)
            && lhs.tags.contains(Tag::List);
        let helper =
            helper!(arithmetic, if may_change_list { Regions::LISTS } else { Regions::NONE });
        let operator = [self.word(helpers::operator(model, op as u8))];
        let words = [&operator[..], &self.words(lhs), &self.words(rhs)].concat();
        // An operator that can only fail has no tags, but its result needs some.
        let tags =
            Some(arith_result(model, op, lhs.tags, rhs.tags)).filter(|tags| !tags.is_empty());
        let tags = tags.unwrap_or(TagSet::VALUE);
        if is_only_case {
            self.finish_with_helper(helper, &words, tags)
        } else {
            self.call_helper(helper, &words, tags)
        }
    }

    pub(super) fn negate(&mut self, model: Model, operand: Input) -> Val {
        let operand = self.narrow(operand);
        let results = self.at.feedback.result;
        let on_int = |b: &mut Self| {
            let (zero, number) = (b.word(0), b.payload(operand.val, Tag::Int));
            if model == Model::Double {
                b.require(number, Cause::Number);
            }
            let negated = b.exact_int(IntOp::Sub, zero, number);
            b.val(Tag::Int, negated)
        };
        let on_float = |b: &mut Self| {
            let number = if model == Model::Double {
                b.as_float(operand, false)
            } else {
                b.payload(operand.val, Tag::Float)
            };
            let negated = b.real(FloatOp::Negate, &[number]);
            b.val(Tag::Float, negated)
        };
        let in_runtime = |b: &mut Self| {
            let words = [&[b.word(model as i64)][..], &b.words(operand.val)].concat();
            b.call_helper(helper!(negate), &words, TagSet::NUMBER)
        };
        let floats = match model {
            Model::Exact => operand.was(Tag::Float),
            Model::Double => {
                operand.was(Tag::Float) || (operand.was(Tag::Int) && results.contains(Tag::Float))
            }
            _ => false,
        };
        let ints = operand.was(Tag::Int);
        let had_other =
            !operand.was_only(if floats { TagSet::MACHINE_NUMBER } else { Tag::Int.into() });
        let runtime = had_other || results.contains(Tag::Big) || self.at.is_generic;
        self.cases(&[(ints, &on_int), (floats, &on_float), (runtime, &in_runtime)])
    }
}
