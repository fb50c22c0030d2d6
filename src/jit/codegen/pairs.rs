//! Operations on pairs. Between them every pair has the type of two floats, and the casts cost nothing.

use cranelift::codegen::ir::{self, Endianness};
use cranelift::prelude::{InstBuilder, MemFlagsData, types};

use super::{Translation, machine_type};
use crate::jit::graph::{IntOp, Node, PairOp, Rep};

impl Translation<'_> {
    pub(super) fn pair(&mut self, op: PairOp, node: &Node) -> ir::Value {
        let is_on_floats = matches!(op, PairOp::CompareFloats(_) | PairOp::Lane(_, Rep::Float));
        let mut args = self.values_of(&node.args);
        for (arg, &operand) in args.iter_mut().zip(&node.args) {
            if self.graph[operand].rep == Rep::Pair && !is_on_floats {
                *arg = self.cast(types::I64X2, *arg);
            }
        }
        let doubled =
            |this: &Self| this.builder.func.dfg.value_type(args[0]).by(2).expect("it is one lane");
        let result = match op {
            PairOp::Splat => {
                let ty = doubled(self);
                self.builder.ins().splat(ty, args[0])
            }
            PairOp::Pack => {
                let ty = doubled(self);
                let half = self.builder.ins().scalar_to_vector(ty, args[0]);
                self.builder.ins().insertlane(half, args[1], 1)
            }
            PairOp::Lane(lane, _) => self.builder.ins().extractlane(args[0], lane),
            PairOp::Int(op) => self.wrapping(op, args[0], args[1]),
            PairOp::ShiftRightUnsigned => self.builder.ins().ushr(args[0], args[1]),
            PairOp::AndNot => {
                let lacking = self.builder.ins().bnot(args[1]);
                self.wrapping(IntOp::And, args[0], lacking)
            }
            PairOp::CompareInts(cc) => self.builder.ins().icmp(cc, args[0], args[1]),
            PairOp::CompareFloats(cc) => self.builder.ins().fcmp(cc, args[0], args[1]),
            PairOp::Blend => self.builder.ins().bitselect(args[0], args[1], args[2]),
            PairOp::Signs => {
                let signs = self.builder.ins().vhigh_bits(types::I32, args[0]);
                self.builder.ins().uextend(types::I64, signs)
            }
        };
        self.cast(machine_type(node.rep), result)
    }

    fn cast(&mut self, ty: ir::Type, value: ir::Value) -> ir::Value {
        if self.builder.func.dfg.value_type(value) == ty {
            return value;
        }
        self.builder.ins().bitcast(
            ty,
            MemFlagsData::new().with_endianness(Endianness::Little),
            value,
        )
    }
}
