//! Recognises the induction variable of a loop that counts.

use cranelift::codegen::ir::condcodes::CondCode;
use cranelift::prelude::IntCC;
use fixedbitset::FixedBitSet;

use crate::jit::graph::{Cfg, End, Graph, IntOp, NaturalLoop, NodeId, Op};

/// A parameter of a loop that moves one way, while it stays within a limit.
#[derive(Clone, Copy)]
pub struct Counter {
    pub param: NodeId,
    pub start: NodeId,
    pub limit: NodeId,
    /// How the next counter must compare with the limit for there to be another iteration.
    pub going_on: IntCC,
    /// The step, unless it is a constant, whose sign is known to be right.
    pub unknown_step: Option<NodeId>,
    pub is_unit: bool,
}

impl Counter {
    pub fn rises(&self) -> bool {
        matches!(self.going_on, IntCC::SignedLessThan | IntCC::SignedLessThanOrEqual)
    }

    pub fn of(
        graph: &Graph,
        cfg: &Cfg,
        shape: &NaturalLoop,
        varying: &FixedBitSet,
    ) -> Option<Counter> {
        let [latch] = shape.latches[..] else { return None };
        let [test] = *cfg.predecessors(latch) else { return None };
        let End::Branch(condition, [if_true, _]) = graph[test].end else { return None };
        let Op::CompareInts(cc) = graph[condition].op else { return None };
        let is_invariant = |node: NodeId| !varying.contains(node.index());
        let (cc, [lhs, rhs]) = (
            if latch == if_true { cc } else { cc.complement() },
            [0, 1].map(|at| graph[condition].args[at]),
        );
        let (going_on, next, limit) =
            if is_invariant(rhs) { (cc, lhs, rhs) } else { (cc.swap_args(), rhs, lhs) };
        let position = graph.jump_args(latch).iter().position(|&arg| arg == next)?;
        let param = graph[shape.header].params[position];
        let (Op::Int(op @ (IntOp::Add | IntOp::Sub)), &[base, step]) =
            (graph[next].op, &graph[next].args[..])
        else {
            return None;
        };
        let rises = match going_on {
            IntCC::SignedLessThan | IntCC::SignedLessThanOrEqual => true,
            IntCC::SignedGreaterThan | IntCC::SignedGreaterThanOrEqual => false,
            _ => return None,
        };
        let constant = graph.constant(step);
        let goes_right_way = constant.map_or(rises && op == IntOp::Add, |step| {
            step != 0 && ((step > 0) == (op == IntOp::Add)) == rises
        });
        (base == param && is_invariant(step) && is_invariant(limit) && goes_right_way).then(|| {
            Counter {
                param,
                start: graph.jump_args(shape.preheader)[position],
                limit,
                going_on,
                unknown_step: constant.is_none().then_some(step),
                is_unit: matches!(constant, Some(1 | -1)),
            }
        })
    }
}
