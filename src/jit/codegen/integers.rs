//! Integer arithmetic, with the cheaper forms that a constant operand allows.

use cranelift::codegen::ir;
use cranelift::prelude::{InstBuilder, IntCC, types};

use super::Translation;
use crate::jit::graph::{Division, IntOp, Node, NodeId, Op};

impl Translation<'_> {
    pub(super) fn integer(&mut self, op: IntOp, id: NodeId) -> ir::Value {
        let node = &self.graph[id];
        if let Some(check) = node.check {
            let (result, overflows) =
                self.signed_sum(op, id).unwrap_or_else(|| self.with_overflow(op, node));
            self.leave_if(overflows, true, check, None);
            return result;
        }
        let (lhs, rhs) = (self.value(node.args[0]), self.value(node.args[1]));
        let factors = [0, 1].map(|position| self.graph.constant(node.args[position]));
        if (op, factors[1]) == (IntOp::And, Some(u32::MAX.into()))
            && let Some(low_half) = self.low_half_of_product(node.args[0])
        {
            return self.builder.ins().uextend(types::I64, low_half);
        }
        match (op, factors) {
            (IntOp::Mul, [_, Some(factor)]) => self.multiply(lhs, factor),
            (IntOp::Mul, [Some(factor), _]) => self.multiply(rhs, factor),
            // This can go to another register, and of a chain it keeps only the first word alive.
            (IntOp::Add | IntOp::Sub, [_, Some(_)]) => {
                let (first, constant) = self.graph.split_constant(id);
                let first = self.value(first);
                self.builder.ins().iadd_imm_s(first, constant)
            }
            _ => self.wrapping(op, lhs, rhs),
        }
    }

    pub(super) fn wrapping(&mut self, op: IntOp, lhs: ir::Value, rhs: ir::Value) -> ir::Value {
        let ins = self.builder.ins();
        match op {
            IntOp::Mul => ins.imul(lhs, rhs),
            IntOp::Add => ins.iadd(lhs, rhs),
            IntOp::Sub => ins.isub(lhs, rhs),
            IntOp::And => ins.band(lhs, rhs),
            IntOp::Or => ins.bor(lhs, rhs),
            IntOp::Xor => ins.bxor(lhs, rhs),
            IntOp::ShiftLeft => ins.ishl(lhs, rhs),
            IntOp::ShiftRight => ins.sshr(lhs, rhs),
        }
    }

    /// As [`Translation::with_overflow`], where a term is not negative. The result has then wrapped
    /// if it is on the wrong side of the other, and that comparison fuses with its branch.
    fn signed_sum(&mut self, op: IntOp, id: NodeId) -> Option<(ir::Value, ir::Value)> {
        let is_natural = |position| self.graph.operand_range(id, position).low >= 0;
        let (other, cc) = match op {
            IntOp::Add if is_natural(1) => (0, IntCC::SignedLessThan),
            IntOp::Add if is_natural(0) => (1, IntCC::SignedLessThan),
            IntOp::Sub if is_natural(1) => (0, IntCC::SignedGreaterThan),
            _ => return None,
        };
        let operands = self.values_of(&self.graph[id].args);
        let result = self.wrapping(op, operands[0], operands[1]);
        Some((result, self.builder.ins().icmp(cc, result, operands[other])))
    }

    /// A product by a constant in 32 bits, which needs no mask. Hashes and generators are made of these.
    fn low_half_of_product(&mut self, product: NodeId) -> Option<ir::Value> {
        let Node { op: Op::Int(IntOp::Mul), args, .. } = &self.graph[product] else { return None };
        let factor = self.graph.constant(args[1])? as u32;
        let whole = self.value(args[0]);
        let half = self.builder.ins().ireduce(types::I32, whole);
        Some(if factor.is_power_of_two() {
            let shift = self.word(factor.trailing_zeros().into());
            self.builder.ins().ishl(half, shift)
        } else {
            let factor = self.builder.ins().iconst(types::I32, i64::from(factor));
            self.builder.ins().imul(half, factor)
        })
    }

    /// The wrapped result of a sum, a difference or a product, and whether it wrapped.
    pub(super) fn with_overflow(&mut self, op: IntOp, node: &Node) -> (ir::Value, ir::Value) {
        let (lhs, rhs) = (self.value(node.args[0]), self.value(node.args[1]));
        match op {
            IntOp::Add => self.builder.ins().sadd_overflow(lhs, rhs),
            IntOp::Sub => self.builder.ins().ssub_overflow(lhs, rhs),
            _ => self.builder.ins().smul_overflow(lhs, rhs),
        }
    }

    /// Whether a word is outside an inclusive range, in one comparison.
    pub(super) fn is_outside(&mut self, number: ir::Value, low: i64, high: i64) -> ir::Value {
        let (cc, number, bound) = match (low, high) {
            (i64::MIN, _) => (IntCC::SignedGreaterThan, number, high),
            (_, i64::MAX) => (IntCC::SignedLessThan, number, low),
            (0, _) => (IntCC::UnsignedGreaterThan, number, high),
            _ => {
                let offset = self.builder.ins().iadd_imm_s(number, low.wrapping_neg());
                (IntCC::UnsignedGreaterThan, offset, high.wrapping_sub(low))
            }
        };
        let bound = self.word(bound);
        self.builder.ins().icmp(cc, number, bound)
    }

    pub(super) fn divide(&mut self, division: Division, node: &Node) -> ir::Value {
        let dividend = self.value(node.args[0]);
        if !division.is_near {
            return self.divide_fully(division, dividend, node);
        }
        let divisor = self.value(node.args[1]);
        let is_below = self.builder.ins().icmp(IntCC::SignedLessThan, dividend, divisor);
        let lowered = self.builder.ins().isub(dividend, divisor);
        let lowered = self.builder.ins().select(is_below, dividend, lowered);
        let ([far, joint], was_cold) =
            ([(); 2].map(|()| self.builder.create_block()), self.is_in_cold_block());
        let is_far = self.builder.ins().icmp(IntCC::SignedGreaterThanOrEqual, lowered, divisor);
        self.builder.ins().brif(is_far, far, &[], joint, &[lowered.into()]);
        self.enter(far, true);
        let remainder = self.divide_fully(division, lowered, node);
        self.builder.ins().jump(joint, &[remainder.into()]);
        self.enter(joint, was_cold);
        self.builder.append_block_param(joint, types::I64)
    }

    fn divide_fully(&mut self, division: Division, dividend: ir::Value, node: &Node) -> ir::Value {
        if let Some(divisor) =
            self.graph.constant(node.args[1]).filter(|&divisor| divisor > 0 && division.bits < 64)
        {
            let quotient = self.divide_by_constant(dividend, divisor as u64, division.bits.into());
            if !division.gives_remainder {
                return quotient;
            }
            let multiple = self.multiply(quotient, divisor);
            return self.builder.ins().isub(dividend, multiple);
        }
        let mut operands = [dividend, self.value(node.args[1])];
        let is_narrow = division.bits < 32;
        if is_narrow {
            operands = operands.map(|operand| self.builder.ins().ireduce(types::I32, operand));
        }
        let (ins, [lhs, rhs]) = (self.builder.ins(), operands);
        let result = match (division.bits == 64, division.gives_remainder) {
            (true, true) => ins.srem(lhs, rhs),
            (true, false) => ins.sdiv(lhs, rhs),
            (false, true) => ins.urem(lhs, rhs),
            (false, false) => ins.udiv(lhs, rhs),
        };
        if is_narrow { self.builder.ins().uextend(types::I64, result) } else { result }
    }

    /// Divides a number below `2^bits` by multiplying, as Granlund and Montgomery show.
    fn divide_by_constant(&mut self, dividend: ir::Value, divisor: u64, bits: u32) -> ir::Value {
        let log = divisor.next_power_of_two().trailing_zeros();
        let reciprocal = self.word((1_u128 << (bits + log)).div_ceil(divisor.into()) as i64);
        let (product, shift) = match bits {
            _ if divisor.is_power_of_two() => (dividend, log),
            ..32 => (self.builder.ins().imul(dividend, reciprocal), bits + log),
            _ => (self.builder.ins().umulhi(dividend, reciprocal), bits + log - 64),
        };
        let shift = self.word(shift.into());
        self.builder.ins().ushr(product, shift)
    }

    /// Multiplies by a shift, or a shift and a sum, where one does it.
    fn multiply(&mut self, number: ir::Value, factor: i64) -> ir::Value {
        let shifted = |this: &mut Self, power: i64| {
            let shift = this.word(power.trailing_zeros().into());
            this.builder.ins().ishl(number, shift)
        };
        match factor {
            3 | 5 | 9 => {
                let most = shifted(self, factor - 1);
                self.builder.ins().iadd(number, most)
            }
            6 | 10 | 18 => {
                let half = self.multiply(number, factor / 2);
                self.multiply(half, 2)
            }
            _ if factor.count_ones() == 1 => shifted(self, factor),
            _ => {
                let factor = self.word(factor);
                self.builder.ins().imul(number, factor)
            }
        }
    }
}
