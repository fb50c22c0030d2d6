//! Shares one division between a quotient and its remainder, as in a loop over a number's digits.
//!
//! ```text
//! r = rem n, 10                          q = div n, 10
//! q = div n, 10                 ──▶      m = mul q, 10
//!                                        r = sub n, m
//! ```

use rustc_hash::FxHashSet;

use crate::jit::emit::Emitter;
use crate::jit::graph::{Cfg, Division, Graph, IntOp, Op};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    if !graph.nodes.iter().any(|node| matches!(node.op, Op::Divide(it) if it.gives_remainder)) {
        return;
    }
    // Specialising makes both for each operator, so a quotient counts only if something uses it.
    super::dead_code::drop_unused(graph);
    let order = Cfg::of(graph).order;
    let nodes = order.iter().flat_map(|&block| &graph[block].nodes).map(|&id| &graph[id]);
    let quotients: FxHashSet<_> = nodes
        .filter_map(|node| match node.op {
            Op::Divide(it) if !it.gives_remainder => Some([node.args[0], node.args[1]]),
            _ => None,
        })
        .collect();
    let mut e = Emitter::new(std::mem::take(graph));
    for block in order.into_iter().filter(|_| !quotients.is_empty()) {
        e.refill(block, |e, id| {
            let node = e.graph[id].clone();
            let Op::Divide(Division { gives_remainder: true, is_near: false, bits }) = node.op
            else {
                return false;
            };
            if !quotients.contains(&node.args[..2]) {
                return false;
            }
            // Numbering then merges the quotients.
            let quotient = e.node(Op::Divide(Division::new(false, bits)), &node.args);
            let multiple = e.int(IntOp::Mul, quotient, node.args[1]);
            let remainder = e.int(IntOp::Sub, node.args[0], multiple);
            e.graph.replace(id, remainder);
            true
        });
    }
    *graph = e.graph;
    graph.apply_replacements();
}
