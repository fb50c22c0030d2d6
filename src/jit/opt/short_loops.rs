//! Drops the poll from a loop with no counter that must still end soon: one that keeps dividing a
//! number, or a small one that walks along a list. The loop around it, or the caller, polls.
//!
//! ```text
//! loop n:                                loop n:
//!     poll                      ──▶          q = div n, 10
//!     q = div n, 10                          branch q > 0, again, done
//!     branch q > 0, again, done
//! ```

use cranelift::codegen::ir::condcodes::CondCode;
use cranelift::prelude::IntCC;

use crate::jit::graph::{Cfg, End, Graph, IntOp, NaturalLoop, NodeId, Op, Width};
use crate::jit::lessons::Lessons;

/// The most nodes in a loop that may walk along the longest list with no poll.
const MAX_WALKING_NODES: usize = 16;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        let ends_soon = shrinks(graph, &cfg, shape) || walks(graph, &cfg, shape);
        if ends_soon && !shape.nodes(graph).any(|node| graph[node].op.is_call()) {
            let mut nodes = std::mem::take(&mut graph[shape.header].nodes);
            nodes.retain(|&node| graph[node].op != Op::Poll || graph[node].args.len() > 1);
            graph[shape.header].nodes = nodes;
        }
    }
}

/// Whether each iteration at least halves a number, and the next runs only if that is still above 0.
/// There are then at most as many as a word has bits.
pub fn shrinks(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop) -> bool {
    let [latch] = shape.latches[..] else { return false };
    let halves = |next: NodeId| {
        let constant = graph[next].args.get(1).and_then(|&rhs| graph.constant(rhs));
        let is_smaller = match graph[next].op {
            Op::Divide(division) => !division.gives_remainder && constant >= Some(2),
            Op::Int(IntOp::ShiftRight) => matches!(constant, Some(1..64)),
            _ => false,
        };
        let number = graph[next].args.first().filter(|it| graph[shape.header].params.contains(it));
        is_smaller && number.is_some_and(|&number| graph.argument(latch, number) == next)
    };
    shape.unconditional_blocks(cfg).any(|block| {
        let End::Branch(test, [yes, no]) = graph[block].end else { return false };
        let (Op::CompareInts(cc), &[next, bound]) = (graph[test].op, &graph[test].args[..]) else {
            return false;
        };
        let goes_on = if shape.contains(yes) { cc } else { cc.complement() };
        let stops_at_zero = || match (goes_on, graph.constant(bound)) {
            (IntCC::SignedGreaterThan, Some(0..))
            | (IntCC::SignedGreaterThanOrEqual, Some(1..)) => true,
            (IntCC::NotEqual, Some(0)) => graph.operand_range(next, 0).low >= 0,
            _ => false,
        };
        shape.contains(yes) != shape.contains(no) && halves(next) && stops_at_zero()
    })
}

/// Whether each iteration moves an index by a constant, and checks it against a list's length.
fn walks(graph: &Graph, cfg: &Cfg, shape: &NaturalLoop) -> bool {
    let [latch] = shape.latches[..] else { return false };
    let moves = |index: NodeId| {
        graph[shape.header].params.iter().zip(graph.jump_args(latch)).any(|(&param, &next)| {
            matches!(graph[next].op, Op::Int(IntOp::Add | IntOp::Sub))
                && graph[next].args[0] == param
                && graph
                    .constant(graph[next].args[1])
                    .is_some_and(|step| step != 0 && step.abs_diff(0) < 1 << 31)
                && [param, next].contains(&index)
        })
    };
    let is_length =
        |bound: NodeId| matches!(graph[bound].op, Op::Load(access) if access.width == Width::Half);
    let always = shape.unconditional_blocks(cfg);
    let mut nodes = always.flat_map(|block| &graph[block].nodes).map(|&id| &graph[id]);
    shape.nodes(graph).count() <= MAX_WALKING_NODES
        && nodes
            .any(|node| node.op == Op::GuardIndex && moves(node.args[0]) && is_length(node.args[1]))
}
