//! Truncation: drops the overflow checks of arithmetic of which only the low bits are used. Those
//! are the same whether or not it wraps, and hashes and generators are made of it.
//!
//! ```text
//! guard_range x, min / 31, max / 31
//! p = mul x, 31                         p = mul x, 31
//! s = add p, c  ; checked        ──▶    s = add p, c
//! h = and s, 4294967295                 h = and s, 4294967295
//! ```
//!
//! The high half of a product that is taken modulo 2^64 has no use at all, and goes the same way.
//! The pass runs before numbering, while a guard still serves only the operation right after it.

use crate::jit::graph::{Cause, Cfg, Graph, IntOp, Node, NodeId, Op};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let is_wide_product = |node: &Node| matches!(node.op, Op::MulHigh { .. });
    if !graph.nodes.iter().any(|node| is_mask(graph, node) || is_wide_product(node)) {
        return;
    }
    let cfg = Cfg::of(graph);
    let mut uses = Uses::count(graph, &cfg);
    for &block in cfg.order.iter().rev() {
        let (mut rest, mut kept) = (std::mem::take(&mut graph[block].nodes), Vec::new());
        while let Some(id) = rest.pop() {
            kept.push(id);
            let node = graph[id].clone();
            let needs_low_bits_at_most = match node.op {
                Op::Int(IntOp::ShiftLeft | IntOp::ShiftRight) => uses.is_dead(id),
                Op::Int(_) => uses.is_free(id) || is_mask(graph, &node),
                op => {
                    let has_no_effect = op.is_pure() || matches!(op, Op::Virtual(_));
                    has_no_effect && node.check.is_none() && uses.is_dead(id)
                }
            };
            if !needs_low_bits_at_most {
                continue;
            }
            uses.release(graph, &node, uses.is_dead(id));
            graph[id].check = None;
            let is_own = |guard: &mut NodeId| uses.is_dead(*guard) && guards(graph, *guard, &node);
            if let Some(guard) = rest.pop_if(is_own) {
                uses.release(graph, &graph[guard], true);
            }
        }
        kept.reverse();
        graph[block].nodes = kept;
    }
}

fn is_mask(graph: &Graph, node: &Node) -> bool {
    let is_natural = |&arg: &NodeId| graph.constant(arg).is_some_and(|mask| mask >= 0);
    node.op == Op::Int(IntOp::And) && node.args.iter().any(is_natural)
}

/// Whether a node is the guard that keeps an operation with a constant from overflowing.
fn guards(graph: &Graph, guard: NodeId, operation: &Node) -> bool {
    let (guard, operands) = (&graph[guard], &operation.args);
    let (Op::GuardRange(low, high), Op::Int(op @ (IntOp::Add | IntOp::Sub | IntOp::Mul))) =
        (guard.op, operation.op)
    else {
        return false;
    };
    let constant = operands.iter().find_map(|&operand| graph.constant(operand));
    guard.check.is_some_and(|check| check.cause == Cause::Overflow)
        && operands.contains(&guard.args[0])
        && constant.and_then(|constant| op.safe_range(constant)) == Some((low, high))
}

/// For each node, its uses, and how many of those need its whole value.
struct Uses {
    all: Vec<u32>,
    exact: Vec<u32>,
}

impl Uses {
    fn count(graph: &Graph, cfg: &Cfg) -> Uses {
        let mut all = vec![0; graph.nodes.len()];
        for &block in &cfg.order {
            let operands = graph[block].nodes.iter().flat_map(|&node| &graph[node].args);
            let saved = graph.snapshots_in(block).flat_map(|snapshot| graph.saved_by(snapshot));
            for used in operands.chain(graph[block].end.operands()).copied().chain(saved) {
                all[used.index()] += 1;
            }
        }
        Uses { exact: all.clone(), all }
    }

    fn is_free(&self, node: NodeId) -> bool {
        self.exact[node.index()] == 0
    }

    fn is_dead(&self, node: NodeId) -> bool {
        self.all[node.index()] == 0
    }

    /// Notes that a node has lost its check, and needs its operands' low bits at most.
    fn release(&mut self, graph: &Graph, node: &Node, is_dead: bool) {
        let saved = node.check.into_iter().flat_map(|check| graph.saved_by(check.snapshot));
        for used in node.args.iter().copied().chain(saved) {
            self.exact[used.index()] -= 1;
            self.all[used.index()] -= u32::from(is_dead);
        }
    }
}
