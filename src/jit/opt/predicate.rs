//! Replaces the checks that an innermost loop makes on its counter by checks before the loop.
//!
//! A value such as `i * n + j` is linear in the counter, so if it neither overflows nor leaves its
//! bounds at the first and at the last counter, it does so at none between. If a check at those two
//! fails, which it may needlessly, the next compile leaves it in the loop.

use cranelift::prelude::IntCC;
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::counter::Counter;
use crate::jit::graph::{Args, BlockId, Cfg, Check, Graph, IntOp, Motion, NaturalLoop, NodeId, Op};
use crate::jit::knowledge::Knowledge;

/// The most nodes that a loop may run without a poll: well under a second, even if each misses the
/// cache now and then.
const MAX_UNPOLLED_NODES: usize = 1 << 27;

pub fn run(graph: &mut Graph, knowledge: &Knowledge) {
    let cfg = Cfg::of(graph);
    for it in cfg.loops.iter().filter(|it| cfg.is_innermost(it)) {
        let varying = it.definitions(graph);
        if let Some(counter) = Counter::of(graph, &cfg, it, &varying) {
            predicate(graph, knowledge, &cfg, it, &varying, &counter);
            bound_passes(graph, knowledge, it, &counter);
        }
    }
    graph.apply_replacements();
}

fn predicate(
    graph: &mut Graph,
    knowledge: &Knowledge,
    cfg: &Cfg,
    it: &NaturalLoop,
    varying: &FixedBitSet,
    counter: &Counter,
) {
    let Some(snapshot) = graph[it.preheader].state_at_end else { return };
    let mut linear = FxHashSet::from_iter([counter.param]);
    let mut ends = Ends { counter, preheader: it.preheader, copies: None };
    for &block in it.blocks.iter().filter(|&&block| cfg.dominates(block, it.latches[0])) {
        for id in graph[block].nodes.clone() {
            let node = &graph[id];
            let is_linear = |position: usize| linear.contains(&node.args[position]);
            let is_invariant = |position: usize| !varying.contains(node.args[position].index());
            let is_fit = match node.op {
                Op::Int(IntOp::Add | IntOp::Sub | IntOp::Mul) => {
                    (is_linear(0) && is_invariant(1)) || (is_invariant(0) && is_linear(1))
                }
                Op::GuardIndex => is_linear(0) && is_invariant(1),
                Op::GuardRange(..) => is_linear(0),
                _ => false,
            };
            // With a longer step the limit may be well past the last counter, and so may its index.
            let is_likely_to_hold =
                counter.is_unit || node.op != Op::GuardIndex || node.args[0] == counter.param;
            let (is_value, check) = (matches!(node.op, Op::Int(_)), node.check);
            if is_fit && is_value {
                linear.insert(id);
            }
            if let Some(check) = check.filter(|it| {
                is_fit && is_likely_to_hold && knowledge.allows(it.site, Motion::Predicated)
            }) {
                ends.check(
                    graph,
                    &linear,
                    id,
                    Check { snapshot, motion: Motion::Predicated, ..check },
                );
                if is_value {
                    graph[id].check = None;
                } else {
                    let nothing = graph.word(0);
                    graph.replace(id, nothing);
                }
            }
        }
    }
}

/// Drops the poll from a loop that is sure to end soon. The loop around it, or the caller, polls.
fn bound_passes(graph: &mut Graph, knowledge: &Knowledge, it: &NaturalLoop, counter: &Counter) {
    let is_call = |op| matches!(op, Op::Helper(_) | Op::Call(_) | Op::Math(_));
    let poll =
        it.nodes(graph).find(|&node| graph[node].op == Op::Poll && graph[node].args.len() == 1);
    let (Some(poll), Some(snapshot)) = (poll, graph[it.preheader].state_at_end) else { return };
    let Some(check) = graph[poll].check.filter(|it| knowledge.allows(it.site, Motion::Bounded))
    else {
        return;
    };
    if it.nodes(graph).any(|node| is_call(graph[node].op)) {
        return;
    }
    let check = Some(Check { snapshot, motion: Motion::Bounded, ..check });
    if let Some(step) = counter.unknown_step {
        graph.append(it.preheader, Op::GuardRange(1, i64::MAX), &[step], check);
    }
    let ends = if counter.rises() {
        [counter.limit, counter.start]
    } else {
        [counter.start, counter.limit]
    };
    let distance = graph.append(it.preheader, Op::Int(IntOp::Sub), &ends, check);
    let most = (MAX_UNPOLLED_NODES / it.nodes(graph).count()) as i64;
    graph.append(it.preheader, Op::GuardRange(i64::MIN, most), &[distance], check);
    graph[it.header].nodes.retain(|&node| node != poll);
}

/// Copies of a loop's linear nodes in its preheader, for its first and its last counter.
struct Ends<'a> {
    counter: &'a Counter,
    preheader: BlockId,
    copies: Option<[FxHashMap<NodeId, NodeId>; 2]>,
}

impl Ends<'_> {
    /// Makes a node's check at both ends.
    fn check(&mut self, graph: &mut Graph, linear: &FxHashSet<NodeId>, node: NodeId, check: Check) {
        let (counter, block) = (self.counter, self.preheader);
        let copies = self.copies.get_or_insert_with(|| {
            let last = last_counter(graph, block, counter, check);
            [counter.start, last].map(|end| FxHashMap::from_iter([(counter.param, end)]))
        });
        for copies in copies {
            copy(graph, block, linear, copies, node, check);
        }
    }
}

/// A bound on the counter of the last pass. The first pass runs whatever the limit is.
fn last_counter(graph: &mut Graph, block: BlockId, counter: &Counter, check: Check) -> NodeId {
    if let Some(step) = counter.unknown_step {
        graph.append(block, Op::GuardRange(0, i64::MAX), &[step], Some(check));
    }
    let inward = graph.word(match counter.going_on {
        IntCC::SignedLessThan => -1,
        IntCC::SignedGreaterThan => 1,
        _ => 0,
    });
    graph.append(block, Op::Int(IntOp::Add), &[counter.limit, inward], Some(check))
}

/// Copies a node and the linear nodes under it, each with a check.
fn copy(
    graph: &mut Graph,
    block: BlockId,
    linear: &FxHashSet<NodeId>,
    copies: &mut FxHashMap<NodeId, NodeId>,
    node: NodeId,
    check: Check,
) -> NodeId {
    if let Some(&copied) = copies.get(&node) {
        return copied;
    }
    let (op, args) = (graph[node].op, graph[node].args.clone());
    let args: Args = args
        .into_iter()
        .map(|arg| {
            if linear.contains(&arg) { copy(graph, block, linear, copies, arg, check) } else { arg }
        })
        .collect();
    let copied = graph.append(block, op, &args, Some(check));
    copies.insert(node, copied);
    copied
}
