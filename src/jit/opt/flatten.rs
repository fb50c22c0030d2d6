//! If-conversion: turns a small choice that goes both ways erratically into selects, since a
//! mispredicted branch costs more than running both arms.
//!
//! ```text
//! branch c                               a = add x, 1
//!     a = add x, 1              ──▶      b = sub x, 1
//!     b = sub x, 1                       y = select c, a, b
//! y = a or b
//! ```
//!
//! The arms' checks exit from before the branch, so their stores, which may only be to globals,
//! wait until all checks have passed.

use crate::jit::graph::{
    Access, BlockId, Cfg, Check, End, FloatOp, Graph, Motion, NodeId, Op, Regions,
};
use crate::jit::lessons::Lessons;

/// The most nodes in the two arms together.
const MAX_NODES: usize = 14;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    let mut predecessor_counts: Vec<usize> =
        (0..graph.blocks.len()).map(|block| cfg.predecessors(BlockId::new(block)).len()).collect();
    for &block in cfg.order.iter().rev() {
        if let Some(joint) = flatten(graph, lessons, &predecessor_counts, block) {
            predecessor_counts[joint.index()] -= 1;
        }
    }
}

/// The straight code from one side of a branch to where the sides meet.
struct Arm {
    nodes: Vec<NodeId>,
    joint: BlockId,
    args: Vec<NodeId>,
}

impl Arm {
    /// The arm that starts at a block. The parameters on its way are replaced by their one value.
    fn from(graph: &mut Graph, predecessor_counts: &[usize], mut block: BlockId) -> Option<Arm> {
        let mut nodes = Vec::new();
        loop {
            nodes.extend(&graph[block].nodes);
            let End::Jump(target, args) = graph[block].end.clone() else { return None };
            if predecessor_counts[target.index()] > 1 {
                // Before a loop, the state at the end of the arm would be lost.
                return graph[block].state_at_end.is_none().then_some(Arm {
                    nodes,
                    joint: target,
                    args,
                });
            }
            for (param, arg) in std::mem::take(&mut graph[target].params).into_iter().zip(args) {
                graph.replace(param, arg);
            }
            graph[block].end = End::Jump(target, Vec::new());
            graph.apply_replacements();
            block = target;
        }
    }

    /// What the arm leaves in a place in memory, if it stores there.
    fn stored(&self, graph: &Graph, access: Access, address: &[NodeId]) -> Option<NodeId> {
        let mut stores = self.nodes.iter().rev().map(|&node| &graph[node]);
        stores
            .find(|store| store.op == Op::Store(access) && store.args[..2] == *address)
            .map(|store| store.args[2])
    }
}

/// Flattens the branch that ends a block, if it can, and gives where the arms met.
fn flatten(
    graph: &mut Graph,
    lessons: &Lessons,
    predecessor_counts: &[usize],
    block: BlockId,
) -> Option<BlockId> {
    let (End::Branch(_, targets), Some(snapshot)) =
        (graph[block].end.clone(), graph[block].state_at_end)
    else {
        return None;
    };
    let [if_true, if_false] = targets.map(|target| Arm::from(graph, predecessor_counts, target));
    let arms = [if_true?, if_false?];
    let nodes = [&arms[0].nodes[..], &arms[1].nodes].concat();
    let (stores, rest): (Vec<NodeId>, Vec<NodeId>) =
        nodes.iter().partition(|&&node| graph[node].op.has_effect());
    let is_allowed = |&node: &NodeId| {
        graph[node].check.is_none_or(|check| lessons.allows(check.site, Motion::Flattened))
    };
    let is_fit = arms[0].joint == arms[1].joint
        && nodes.len() <= MAX_NODES
        && rest.iter().all(|node| is_cheap(graph[*node].op) && is_allowed(node))
        && stores.iter().all(|&store| is_mergeable(graph, store, &stores));
    if !is_fit {
        return None;
    }
    for &node in &rest {
        graph[node].check =
            graph[node].check.map(|check| Check { snapshot, motion: Motion::Flattened, ..check });
    }
    graph[block].nodes.extend(rest);
    let condition = graph[block].end.operands()[0];
    let mut done = Vec::new();
    for store in stores {
        let (Op::Store(access), address) = (graph[store].op, graph[store].args[..2].to_vec())
        else {
            continue;
        };
        if !done.contains(&(access, address.clone())) {
            let [a, b] = [0, 1].map(|side| {
                let stored = arms[side].stored(graph, access, &address);
                stored.unwrap_or_else(|| graph.append(block, Op::Load(access), &address, None))
            });
            let chosen = graph.append(block, Op::Select, &[condition, a, b], None);
            graph.append(block, Op::Store(access), &[address[0], address[1], chosen], None);
            done.push((access, address));
        }
    }
    let pairs = arms[0].args.iter().zip(&arms[1].args);
    let args =
        pairs.map(|(&a, &b)| graph.append(block, Op::Select, &[condition, a, b], None)).collect();
    graph[block].end = End::Jump(arms[0].joint, args);
    graph[block].state_at_end = None;
    Some(arms[0].joint)
}

fn is_cheap(op: Op) -> bool {
    op.is_pure()
        && !matches!(
            op,
            Op::Divide(_) | Op::Math(_) | Op::WordMath(_) | Op::Real(FloatOp::Div | FloatOp::Sqrt)
        )
}

/// Whether a node stores to a global, and no other of the stores gives that another width.
fn is_mergeable(graph: &Graph, store: NodeId, stores: &[NodeId]) -> bool {
    let Op::Store(access) = graph[store].op else { return false };
    let agrees = |&other: &NodeId| {
        graph[other].op == graph[store].op || !graph.may_change(&graph[other], &graph[store])
    };
    access.regions.overlaps(Regions::VARIABLES) && stores.iter().all(agrees)
}
