//! Division of integers. Operands that have never been negative need no fix-up for their signs.

use cranelift::prelude::IntCC;
use dvr_runtime::{Arith, Model};

use super::Builder;
use super::values::Input;
use crate::interp::profile::SMALL_INT_LIMIT;
use crate::ir::{Inst, Operand, Test};
use crate::jit::cause::Cause;
use crate::jit::graph::{Division, FloatOp, IntOp, NodeId, Op};

impl Builder<'_> {
    /// A quotient or a remainder. A true quotient is required to be whole.
    pub(super) fn divide(
        &mut self,
        model: Model,
        op: Arith,
        [a, b]: [NodeId; 2],
        was_negative: [bool; 2],
    ) -> NodeId {
        let truncates = matches!(op, Arith::TruncDiv | Arith::TruncMod)
            || (op, model) == (Arith::Div, Model::Whole);
        let [quotient, remainder] = self.quotient_and_remainder(
            [a, b],
            was_negative,
            truncates || model == Model::Double,
            truncates,
        );
        let result = match op {
            Arith::FloorMod | Arith::TruncMod => remainder,
            Arith::RoundDiv => self.round_quotient(quotient, remainder, b),
            Arith::Div if !truncates => {
                self.require_not(remainder, Cause::Number);
                quotient
            }
            _ => quotient,
        };
        if model == Model::Double && was_negative.contains(&true) {
            self.require_no_negative_zero(result, [a, b]);
        }
        result
    }

    /// Whether this is a remainder of small natural numbers, by a variable, that only decides the
    /// next branch. Nothing then waits for it, so its throughput counts and not its latency.
    pub(super) fn is_divisibility_test(&self, lhs: Input, rhs: Input) -> bool {
        let are_small = [lhs, rhs].iter().all(|it| !it.was_negative && !it.was_large);
        let decides = match self.frame.function.insts[self.at.site.pc..] {
            [Inst::Arith { dst, .. }, Inst::Branch { condition, .. }, ..] => {
                matches!(condition.test, Test::Compare(_, tested, Operand::Const(_)) if tested == dst.into())
            }
            _ => false,
        };
        are_small && decides && self.constant(rhs.val.bits).is_none()
    }

    /// The processor starts a division of floats more often than one of integers. The quotient of
    /// small integers is too far from the next whole number to round up to it.
    pub(super) fn remainder_by_floats(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.require_range(a, 0, SMALL_INT_LIMIT - 1, Cause::Number);
        self.require_range(b, 1, SMALL_INT_LIMIT - 1, Cause::Number);
        let floats = [a, b].map(|operand| self.int_to_float(operand));
        let quotient = self.real(FloatOp::Div, &floats);
        let quotient = self.node(Op::FloatToInt, &[quotient]);
        let multiple = self.int(IntOp::Mul, quotient, b);
        self.int(IntOp::Sub, a, multiple)
    }

    /// Requires a divisor not to be 0, and gives the guard.
    pub(super) fn require_nonzero(&mut self, divisor: NodeId, was_negative: bool) -> NodeId {
        if was_negative {
            return self.require(divisor, Cause::Service);
        }
        self.require_range(divisor, 1, i64::MAX, Cause::Number)
    }

    /// Divides, rounding down unless it `truncates`. If the dividend's sign `matters`, it is guarded
    /// even where the division alone could do without.
    fn quotient_and_remainder(
        &mut self,
        [a, b]: [NodeId; 2],
        was_negative: [bool; 2],
        sign_matters: bool,
        truncates: bool,
    ) -> [NodeId; 2] {
        let nonzero = self.require_nonzero(b, was_negative[1]);
        let shift =
            self.constant(b).filter(|&it| it > 0 && it.count_ones() == 1).map(i64::trailing_zeros);
        if !was_negative[0] && (shift.is_none() || sign_matters) {
            self.require_range(a, 0, i64::MAX, Cause::Number);
        }
        if was_negative[1] || (was_negative[0] && truncates) {
            let truncated = self.signed_division(a, b, nonzero);
            return if truncates { truncated } else { self.floor_of(truncated, b) };
        }
        if let Some(shift) = shift {
            let quotient = self.int_with(IntOp::ShiftRight, a, shift.into());
            return [quotient, self.int_with(IntOp::And, a, (1 << shift) - 1)];
        }
        let unsigned = |gives_remainder| Op::Divide(Division { gives_remainder, bits: 63 });
        if !was_negative[0] {
            return [false, true].map(|remainder| self.node(unsigned(remainder), &[a, b, nonzero]));
        }
        // The floor of a negative quotient is the complement of that of the dividend's complement.
        let sign = self.int_with(IntOp::ShiftRight, a, 63);
        let magnitude = self.int(IntOp::Xor, a, sign);
        let quotient = self.node(unsigned(false), &[magnitude, b, nonzero]);
        let quotient = self.int(IntOp::Xor, quotient, sign);
        let multiple = self.int(IntOp::Mul, quotient, b);
        [quotient, self.int(IntOp::Sub, a, multiple)]
    }

    fn signed_division(&mut self, a: NodeId, b: NodeId, nonzero: NodeId) -> [NodeId; 2] {
        let (is_least, is_minus_one) =
            (self.compare_with(IntCC::Equal, a, i64::MIN), self.compare_with(IntCC::Equal, b, -1));
        let overflows = self.int(IntOp::And, is_least, is_minus_one);
        let fits = self.require_not(overflows, Cause::Overflow);
        [false, true].map(|gives_remainder| {
            self.node(Op::Divide(Division { gives_remainder, bits: 64 }), &[a, b, nonzero, fits])
        })
    }

    /// Turns a truncated quotient and its remainder into floored ones.
    fn floor_of(&mut self, [quotient, remainder]: [NodeId; 2], divisor: NodeId) -> [NodeId; 2] {
        let signs = self.int(IntOp::Xor, remainder, divisor);
        let (differ, zero) = (self.int_with(IntOp::ShiftRight, signs, 63), self.word(0));
        // All ones where the truncation rounded up.
        let rounded_up = self.select(remainder, differ, zero);
        let correction = self.int(IntOp::And, rounded_up, divisor);
        [self.int(IntOp::Add, quotient, rounded_up), self.int(IntOp::Add, remainder, correction)]
    }

    /// Turns a floored quotient into the nearest one, with ties to even.
    fn round_quotient(&mut self, quotient: NodeId, remainder: NodeId, divisor: NodeId) -> NodeId {
        self.require_range(divisor, 1, i64::MAX, Cause::Number);
        let (rest, parity) =
            (self.int(IntOp::Sub, divisor, remainder), self.int_with(IntOp::And, quotient, 1));
        let tipped = self.int(IntOp::Add, remainder, parity);
        let rounds_up = self.compare(IntCC::SignedGreaterThan, tipped, rest);
        self.int(IntOp::Add, quotient, rounds_up)
    }
}
