//! Recognises a parameter of a loop to which each iteration only adds terms, on whichever path.

use rustc_hash::FxHashMap;

use crate::jit::graph::{Cause, Cfg, Graph, IntOp, NaturalLoop, NodeId, Op, Rep};

pub struct RunningSum {
    /// The parameter and the sums that are made from it, each with the most that it can be from that.
    pub parts: FxHashMap<NodeId, u64>,
}

impl RunningSum {
    pub fn of(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop, param: NodeId) -> Option<RunningSum> {
        let mut parts = FxHashMap::from_iter([(param, 0_u64)]);
        let farthest = |parts: &FxHashMap<_, u64>, values: &mut dyn Iterator<Item = NodeId>| {
            values
                .map(|value| parts.get(&value).copied())
                .try_fold(0, |most, part| Some(part?.max(most)))
        };
        for &block in shape.blocks.iter().filter(|_| graph[param].rep == Rep::Word) {
            for &joined in graph[block].params.iter().filter(|_| block != shape.header) {
                let mut incoming =
                    cfg.predecessors(block).iter().map(|&from| graph.argument(from, joined));
                parts.extend(Some(joined).zip(farthest(&parts, &mut incoming)));
            }
            for &id in &graph[block].nodes {
                let part = |position: usize| parts.get(&graph[id].args[position]).copied();
                let plus =
                    |sum: u64, term| sum.saturating_add(graph.operand_range(id, term).magnitude());
                let distance = match graph[id].op {
                    Op::Int(op @ (IntOp::Add | IntOp::Sub)) => match (part(0), part(1)) {
                        (Some(sum), None) => Some(plus(sum, 1)),
                        (None, Some(sum)) if op == IntOp::Add => Some(plus(sum, 0)),
                        _ => None,
                    },
                    Op::Select if part(0).is_none() => {
                        farthest(&parts, &mut graph[id].args[1..].iter().copied())
                    }
                    _ => None,
                };
                parts.extend(Some(id).zip(distance));
            }
        }
        farthest(&parts, &mut shape.latches.iter().map(|&latch| graph.argument(latch, param)))?;
        Some(RunningSum { parts })
    }

    pub fn has(&self, node: NodeId) -> bool {
        self.parts.contains_key(&node)
    }

    /// The magnitude up to which a node's check of the sum passes, if it is one for overflow.
    pub fn limit_of(&self, graph: &Graph, id: NodeId) -> Option<u64> {
        let node = &graph[id];
        node.check.filter(|check| check.cause == Cause::Overflow)?;
        match node.op {
            Op::Int(_) if self.has(id) => Some(i64::MAX as u64),
            Op::GuardRange(low @ ..0, high @ 1..) if self.has(node.args[0]) => {
                Some(low.unsigned_abs().min(high as u64))
            }
            _ => None,
        }
    }

    /// The most that an iteration moves it by, at any point.
    pub fn growth(&self) -> u64 {
        self.parts.values().copied().max().unwrap_or(0)
    }
}
