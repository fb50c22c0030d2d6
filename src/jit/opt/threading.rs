//! Jump threading: lets each path to a join make the branch that follows it.
//!
//! An operation with several cases, or an inlined test, ends in a join whose only use is to be
//! branched on. Each path often knows the answer, and can then go straight to its target.
//!
//! ```text
//! a: jump join(1)                        a: jump yes
//! b: jump join(c)               ──▶      b: branch c, yes, no
//! join(f): branch f, yes, no
//! ```
//!
//! The join's nodes are copied, so they must be few, and nothing after it may use its values.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::jit::graph::{Args, BlockId, Cfg, End, Graph, NodeId};
use crate::jit::lessons::Lessons;

const MAX_COPIED_NODES: usize = 3;
/// One join may lead to another.
const MAX_ROUNDS: usize = 4;

pub fn run(graph: &mut Graph, _: &Lessons) {
    for _ in 0..MAX_ROUNDS {
        let cfg = Cfg::of(graph);
        let has_merged = merge_straight_lines(graph, &cfg);
        let cfg = if has_merged { Cfg::of(graph) } else { cfg };
        let used_elsewhere = values_used_in_other_blocks(graph, &cfg);
        let joins: Vec<_> = cfg.order[1..]
            .iter()
            .copied()
            .filter(|&block| is_fit(graph, &cfg, &used_elsewhere, block))
            .collect();
        if joins.is_empty() {
            return;
        }
        joins.into_iter().for_each(|join| thread(graph, &cfg, join));
    }
}

/// Appends each block that has one way in, a jump, to the block before it.
fn merge_straight_lines(graph: &mut Graph, cfg: &Cfg) -> bool {
    let mut has_merged = false;
    for &block in cfg.order.iter().rev() {
        let End::Jump(next, ref args) = graph[block].end else { continue };
        if args.is_empty()
            && cfg.predecessors(next).len() == 1
            && graph[block].is_cold == graph[next].is_cold
        {
            let next = std::mem::take(&mut graph[next]);
            graph[block].nodes.extend(next.nodes);
            (graph[block].end, graph[block].state_at_end) = (next.end, next.state_at_end);
            has_merged = true;
        }
    }
    has_merged
}

fn values_used_in_other_blocks(graph: &Graph, cfg: &Cfg) -> FixedBitSet {
    let mut homes = vec![None; graph.nodes.len()];
    for &block in &cfg.order {
        graph[block]
            .params
            .iter()
            .chain(&graph[block].nodes)
            .for_each(|node| homes[node.index()] = Some(block));
    }
    let mut used = FixedBitSet::with_capacity(graph.nodes.len());
    for &id in &cfg.order {
        let block = &graph[id];
        let operands =
            block.nodes.iter().flat_map(|&node| &graph[node].args).chain(block.end.operands());
        used.extend(operands.map(|node| node.index()).filter(|&node| homes[node] != Some(id)));
        used.extend(
            graph.snapshots_in(id).flat_map(|snapshot| graph.saved_by(snapshot)).map(NodeId::index),
        );
    }
    used
}

fn is_fit(graph: &Graph, cfg: &Cfg, used_elsewhere: &FixedBitSet, id: BlockId) -> bool {
    let block = &graph[id];
    matches!(block.end, End::Branch(..))
        && !block.params.is_empty()
        && block.state_at_end.is_none()
        && block.nodes.len() <= MAX_COPIED_NODES
        && block.nodes.iter().all(|&node| graph[node].op.is_pure() && graph[node].check.is_none())
        && block.params.iter().chain(&block.nodes).all(|node| !used_elsewhere.contains(node.index()))
        // A loop keeps its one header, and its one test at the end.
        && cfg.predecessors(id).iter().all(|&from| !cfg.is_back_edge(from, id))
        && !cfg.loops.iter().any(|each| each.latches.iter().any(|latch| block.end.successors().contains(latch)))
}

fn thread(graph: &mut Graph, cfg: &Cfg, join: BlockId) {
    let block = std::mem::take(&mut graph[join]);
    let End::Branch(condition, targets) = block.end else { unreachable!("the join is fit") };
    for &from in cfg.predecessors(join) {
        let mut copies: FxHashMap<NodeId, NodeId> =
            block.params.iter().copied().zip(graph.jump_args(from).to_vec()).collect();
        let copy_of = |copies: &FxHashMap<_, _>, node| copies.get(&node).copied().unwrap_or(node);
        for &node in &block.nodes {
            let args: Args = graph[node].args.iter().map(|&arg| copy_of(&copies, arg)).collect();
            graph.credit(graph.site_of(node));
            copies.insert(node, graph.append(from, graph[node].op, &args, None));
        }
        let flag = copy_of(&copies, condition);
        graph[from].end = match graph.constant(flag) {
            Some(truth) => End::Jump(targets[usize::from(truth == 0)], Vec::new()),
            None => End::Branch(
                flag,
                targets.map(|target| {
                    let edge = graph.add_block();
                    (graph[edge].is_cold, graph[edge].is_unlikely) =
                        (graph[from].is_cold, graph[target].is_unlikely);
                    graph[edge].is_rare = graph[target].is_rare;
                    graph[edge].end = End::Jump(target, Vec::new());
                    edge
                }),
            ),
        };
    }
}
