//! Rough costs of code, in the simple instructions that a processor could start in the same time.

use fixedbitset::FixedBitSet;

use crate::jit::graph::{BlockId, End, FloatOp, Graph, IntOp, NodeId, Op, PairOp, Rep};

/// What each term of a float sum costs at least, since it waits for the one before.
pub const FLOAT_SUM: f64 = 12.0;
/// What a branch that goes both ways adds, as it is sometimes mispredicted.
const BRANCH: f64 = 3.0;
/// The copies must cost at most this share of the iterations that they replace.
pub const WORTHWHILE: f64 = 0.8;

fn of_node(graph: &Graph, id: NodeId) -> f64 {
    let node = &graph[id];
    let own = match node.op {
        Op::Virtual(_)
        | Op::Pin
        | Op::Guard(_)
        | Op::Float(_)
        | Op::Pair(PairOp::Lane(0, Rep::Float)) => 0.0,
        // A comparison fuses with its branch.
        Op::CompareInts(_) | Op::GuardIndex | Op::GuardRange(..) => 0.0,
        Op::Real(FloatOp::Div) => 18.0,
        Op::Real(FloatOp::Sqrt) => 32.0,
        Op::Real(FloatOp::Min | FloatOp::Max) | Op::FloatToInt => 5.0,
        Op::Divide(_) if graph.constant(node.args[1]).is_some() => 4.0,
        Op::Divide(division) if !division.is_near => 24.0,
        Op::Divide(_) | Op::Pair(PairOp::Int(IntOp::ShiftRight)) => 4.0,
        Op::Select if node.rep == Rep::Float => 5.0,
        Op::Pair(PairOp::Pack) if graph[node.args[0]].rep == Rep::Word => 3.0,
        Op::Select
        | Op::IntToFloat
        | Op::Poll
        | Op::Overflows(_)
        | Op::Pair(PairOp::Lane(_, Rep::Word) | PairOp::Blend) => 2.0,
        Op::Int(_) if node.check.is_some() => 2.0,
        _ => 1.0,
    };
    own + f64::from(node.check.is_some())
}

/// The cost of running all of these blocks once, less the nodes that nothing in them needs.
pub fn of_blocks(graph: &Graph, blocks: &[BlockId]) -> f64 {
    let branches = blocks.iter().map(|&block| match graph[block].end {
        End::Branch(_, targets) if targets.iter().all(|to| blocks.contains(to)) => BRANCH,
        End::Branch(..) => 1.0,
        _ => 0.0,
    });
    needed(graph, blocks).map(|id| of_node(graph, id)).chain(branches).sum()
}

pub fn needed(graph: &Graph, blocks: &[BlockId]) -> impl Iterator<Item = NodeId> {
    let mut is_needed = FixedBitSet::with_capacity(graph.nodes.len());
    let mut nodes = Vec::new();
    for &block in blocks.iter().rev() {
        is_needed.extend(graph[block].end.operands().iter().map(|operand| operand.index()));
        for &id in graph[block].nodes.iter().rev() {
            if is_needed[id.index()] || graph[id].op.has_effect() || graph[id].check.is_some() {
                is_needed.extend(graph[id].args.iter().map(|arg| arg.index()));
                nodes.push(id);
            }
        }
    }
    nodes.into_iter()
}

/// The blocks from a group's first to its last, without the ways out.
pub fn path(graph: &Graph, first: BlockId, last: BlockId) -> Vec<BlockId> {
    let next = |&block: &BlockId| {
        graph[block]
            .end
            .successors()
            .iter()
            .copied()
            .find(|&to| block != last && !graph[to].is_cold)
    };
    std::iter::successors(Some(first), next).collect()
}
