//! Arithmetic on floats. What has no machine instruction gets a short cut for its common case that
//! gives the runtime's bits, and calls the runtime for the rest.

use cranelift::prelude::{FloatCC, IntCC};
use dvr_runtime::arith::{double, exact, machine};
use dvr_runtime::{Arith, Model, Rounding, Tag, TagSet};

use super::Builder;
use super::emit::helper;
use super::values::Input;
use crate::jit::cause::Cause;
use crate::jit::graph::{FloatOp, IntOp, NodeId, Op, Val};

/// Below this magnitude, the runtime's floored quotient is the floor of the exact one.
const EXACT_QUOTIENT_LIMIT: f64 = (1_u64 << 50) as f64;

type Function = extern "C" fn(f64, f64) -> f64;

impl Builder<'_> {
    pub(super) fn on_floats(&mut self, model: Model, op: Arith, lhs: Input, rhs: Input) -> Val {
        if model == Model::Exact && lhs.was(Tag::Int) && rhs.was(Tag::Int) {
            let [left, right] = [lhs, rhs].map(|operand| self.has_tag(operand.val, Tag::Int));
            let are_ints = self.int(IntOp::And, left, right);
            self.require_not(are_ints, Cause::Type);
        }
        let [a, b] = [lhs, rhs].map(|operand| self.as_float(operand, false));
        let is_division = !matches!(op, Arith::Add | Arith::Sub | Arith::Mul | Arith::Pow);
        if model == Model::Exact && is_division && self.float_constant(b).is_none_or(|it| it == 0.0)
        {
            if rhs.val.is(Tag::Int) {
                self.require_nonzero(rhs.val.bits, rhs.was_negative);
            } else {
                let is_nonzero = self.compare_float_with(FloatCC::NotEqual, b, 0.0);
                self.require(is_nonzero, Cause::Service);
            }
        }
        let result = match op {
            Arith::Add => self.real(FloatOp::Add, &[a, b]),
            Arith::Sub => self.real(FloatOp::Sub, &[a, b]),
            Arith::Mul => self.real(FloatOp::Mul, &[a, b]),
            Arith::Div => self.float_quotient(a, b),
            Arith::Pow => self.float_power(a, b),
            Arith::FloorMod => self.float_division(op, exact::floor_mod, [a, b], lhs, rhs),
            Arith::TruncMod => self.float_division(op, double::trunc_mod, [a, b], lhs, rhs),
            Arith::FloorDiv if model == Model::Exact => {
                self.float_division(op, exact::floor_div, [a, b], lhs, rhs)
            }
            Arith::FloorDiv | Arith::TruncDiv | Arith::RoundDiv => {
                return self.rounded_quotient(model, op, a, b);
            }
        };
        self.val(Tag::Float, result)
    }

    /// A remainder, or the quotient that goes with it. If the remainder after the rounded quotient
    /// is from 0 up to the divisor, then both are exact.
    fn float_division(
        &mut self,
        op: Arith,
        function: Function,
        [a, b]: [NodeId; 2],
        lhs: Input,
        rhs: Input,
    ) -> NodeId {
        let usual = |this: &mut Self| {
            let quotient = this.float_quotient(a, b);
            let quotient = this.real(FloatOp::Round(Rounding::Floor), &[quotient]);
            let negated = this.real(FloatOp::Negate, &[b]);
            let remainder = this.real(FloatOp::MulAdd, &[quotient, negated, a]);
            let is_natural = this.compare_float_with(FloatCC::GreaterThanOrEqual, remainder, 0.0);
            this.require(is_natural, Cause::Number);
            let is_below = this.node(Op::CompareFloats(FloatCC::LessThan), &[remainder, b]);
            this.require(is_below, Cause::Number);
            if op == Arith::TruncMod {
                let bits = this.node(Op::FloatToBits, &[a]);
                let has_no_sign = this.compare_with(IntCC::SignedGreaterThanOrEqual, bits, 0);
                this.require(has_no_sign, Cause::Number);
            } else if op == Arith::FloorDiv {
                let magnitude = this.real(FloatOp::Abs, &[quotient]);
                let is_exact =
                    this.compare_float_with(FloatCC::LessThan, magnitude, EXACT_QUOTIENT_LIMIT);
                this.require(is_exact, Cause::Number);
            }
            // Valgrind's fused multiply-add gives -0 where a processor's gives 0.
            let remainder = this.real(FloatOp::Abs, &[remainder]);
            this.val(Tag::Float, if op == Arith::FloorDiv { quotient } else { remainder })
        };
        if rhs.was_negative || (lhs.was_negative && op == Arith::TruncMod) {
            return self.node(Op::Math(function as usize), &[a, b]);
        }
        self.cases(&[(true, &usual), (true, &|this| this.call_rare_math(function, [a, b]))]).bits
    }

    fn call_rare_math(&mut self, function: Function, operands: [NodeId; 2]) -> Val {
        let [a, b] = operands.map(|operand| self.node(Op::FloatToBits, &[operand]));
        let function = self.word(function as usize as i64);
        self.call_rare_helper(helper!(math), &[function, a, b], Tag::Float)
    }

    fn float_quotient(&mut self, a: NodeId, b: NodeId) -> NodeId {
        const MANTISSA: u64 = (1 << 52) - 1;
        let is_power_of_two = |it: &f64| it.is_normal() && it.to_bits() & MANTISSA == 0;
        // Such a reciprocal is exact, so the product is the same float.
        match self.float_constant(b).filter(is_power_of_two).map(f64::recip).filter(is_power_of_two)
        {
            Some(reciprocal) => {
                let reciprocal = self.float(reciprocal);
                self.real(FloatOp::Mul, &[a, reciprocal])
            }
            None => self.real(FloatOp::Div, &[a, b]),
        }
    }

    fn rounded_quotient(&mut self, model: Model, op: Arith, a: NodeId, b: NodeId) -> Val {
        let rounding = match op {
            Arith::FloorDiv => Rounding::Floor,
            Arith::RoundDiv => Rounding::Nearest,
            _ => Rounding::Truncate,
        };
        let quotient = self.float_quotient(a, b);
        let is_whole = if model == Model::Exact {
            op == Arith::RoundDiv
        } else {
            self.expected_result(TagSet::ANY) == Some(Tag::Int)
        };
        if is_whole {
            return self.round_to_int(rounding, model, quotient);
        }
        let rounded = self.real(FloatOp::Round(rounding), &[quotient]);
        self.val(Tag::Float, rounded)
    }

    /// As [`machine::power`], for a result that is required to be finite.
    fn float_power(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let in_library = |b: &mut Self| {
            let result = b.call_rare_math(machine::power, [base, exponent]);
            b.require_finite(result.bits);
            result
        };
        match self.float_constant(exponent) {
            Some(constant @ (2.0 | 0.5)) => {
                self.cases(&[
                    (true, &|b| b.plain_power(base, constant == 2.0)),
                    (true, &in_library),
                ])
                .bits
            }
            _ => {
                let result =
                    self.node(Op::Math(machine::power as *const () as usize), &[base, exponent]);
                self.require_finite(result);
                result
            }
        }
    }

    /// A square or a square root, which is required to be what [`machine::power`] gives at once.
    fn plain_power(&mut self, base: NodeId, is_square: bool) -> Val {
        let (result, error) = if is_square {
            let square = self.real(FloatOp::Mul, &[base, base]);
            let negated = self.real(FloatOp::Negate, &[square]);
            (square, self.real(FloatOp::MulAdd, &[base, base, negated]))
        } else {
            let root = self.real(FloatOp::Sqrt, &[base]);
            let (negated, doubled) =
                (self.real(FloatOp::Negate, &[root]), self.real(FloatOp::Add, &[root, root]));
            let excess = self.real(FloatOp::MulAdd, &[negated, root, base]);
            (root, self.real(FloatOp::Div, &[excess, doubled]))
        };
        let margin = self.float(machine::POWER_MARGIN);
        let nudged = self.real(FloatOp::MulAdd, &[error, margin, result]);
        let is_clear = self.node(Op::CompareFloats(FloatCC::Equal), &[nudged, result]);
        self.require(is_clear, Cause::Number);
        let bits = self.node(Op::FloatToBits, &[result]);
        let [low, high] = machine::PLAIN_POWERS.map(|bound| bound.to_bits() as i64);
        self.require_range(bits, low, high, Cause::Number);
        self.val(Tag::Float, result)
    }
}
