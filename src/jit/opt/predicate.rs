//! Predication: replaces the checks that an innermost loop makes on its counter by checks before
//! the loop. The body is then free of exits, which the vectoriser needs.
//!
//! ```text
//! loop i from 0 below m:                 guard 0 <= m - 1
//!     guard_index i, n          ──▶      guard_index m - 1, n
//!     x = load [p + i * 8]               loop i from 0 below m:
//!                                            x = load [p + i * 8]
//! ```
//!
//! A value such as `i * n + j` is linear in the counter, so if it neither overflows nor leaves its
//! bounds at the first and at the last counter, it does so at none between. If a check at those two
//! fails, which it may needlessly, the next compile leaves it in the loop.

use cranelift::prelude::IntCC;
use rustc_hash::FxHashMap;

use super::counter::Counter;
use super::loops::{Loop, Stride};
use crate::jit::graph::{Args, BlockId, Cfg, Check, Graph, IntOp, Motion, NaturalLoop, NodeId, Op};
use crate::jit::lessons::Lessons;

/// The most nodes that a loop may run without a poll: well under a second, even if each misses the
/// cache now and then.
const MAX_UNPOLLED_NODES: usize = 1 << 27;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        let analysis = Loop::analyze(graph, &cfg, shape);
        if let Some(counter) = &analysis.counter {
            predicate(graph, lessons, &cfg, &analysis, counter);
            bound_trip_count(graph, lessons, shape, counter);
        }
    }
    graph.apply_replacements();
}

fn predicate(graph: &mut Graph, lessons: &Lessons, cfg: &Cfg, analysis: &Loop, counter: &Counter) {
    let shape = analysis.shape;
    let Some(snapshot) = graph[shape.preheader].state_at_end else { return };
    let is_linear = |node| analysis.stride(node).is_some();
    let mut ends: Option<[FxHashMap<NodeId, NodeId>; 2]> = None;
    for block in shape.unconditional_blocks(cfg) {
        for id in graph[block].nodes.clone() {
            let node = &graph[id];
            let is_fit = match node.op {
                Op::GuardIndex => {
                    // With a longer step the limit may be well past the last counter.
                    let is_likely_to_hold = counter.is_unit || node.args[0] == counter.param;
                    is_linear(node.args[0])
                        && analysis.is_invariant(node.args[1])
                        && is_likely_to_hold
                }
                Op::GuardRange(..) => is_linear(node.args[0]),
                _ => is_linear(id),
            };
            let Some(check) =
                node.check.filter(|check| is_fit && lessons.allows(check.site, Motion::Predicated))
            else {
                continue;
            };
            let check = Check { snapshot, motion: Motion::Predicated, ..check };
            let ends = ends.get_or_insert_with(|| {
                let last = last_counter(graph, shape.preheader, counter, check);
                [counter.start, last].map(|end| FxHashMap::from_iter([(counter.param, end)]))
            });
            let index = graph[id].args[0];
            if graph[id].op == Op::GuardIndex && analysis.stride(index) == Some(Stride::Unit) {
                // The lower end can only be too low, which range analysis often rules out.
                let [lower, upper] = if counter.rises() { [0, 1] } else { [1, 0] };
                let [first, last] = [lower, upper].map(|end| ends[end][&counter.param]);
                let cc = IntCC::SignedLessThanOrEqual;
                let in_order = [
                    graph.append(shape.preheader, Op::CompareInts(cc), &[first, last], None),
                    graph.word(0),
                ];
                graph.append(shape.preheader, Op::Guard(true), &in_order, Some(check));
                let least = copy(graph, analysis, &mut ends[lower], index, check);
                graph.append(shape.preheader, Op::GuardRange(0, i64::MAX), &[least], Some(check));
                copy(graph, analysis, &mut ends[upper], id, check);
            } else {
                ends.iter_mut().for_each(|copies| _ = copy(graph, analysis, copies, id, check));
            }
            if is_linear(id) {
                graph[id].check = None;
            } else {
                let nothing = graph.word(0);
                graph.replace(id, nothing);
            }
        }
    }
}

/// Drops the poll from a loop that is sure to end soon. The loop around it, or the caller, polls.
fn bound_trip_count(graph: &mut Graph, lessons: &Lessons, shape: &NaturalLoop, counter: &Counter) {
    let poll =
        shape.nodes(graph).find(|&node| graph[node].op == Op::Poll && graph[node].args.len() == 1);
    let (Some(poll), Some(snapshot)) = (poll, graph[shape.preheader].state_at_end) else { return };
    let Some(check) = graph[poll].check.filter(|check| lessons.allows(check.site, Motion::Bounded))
    else {
        return;
    };
    if shape.nodes(graph).any(|node| graph[node].op.is_call()) {
        return;
    }
    let check = Some(Check { snapshot, motion: Motion::Bounded, ..check });
    if let Some(step) = counter.unknown_step {
        graph.append(shape.preheader, Op::GuardRange(1, i64::MAX), &[step], check);
    }
    let ends = if counter.rises() {
        [counter.limit, counter.start]
    } else {
        [counter.start, counter.limit]
    };
    let distance = graph.append(shape.preheader, Op::Int(IntOp::Sub), &ends, check);
    let most = (MAX_UNPOLLED_NODES / shape.nodes(graph).count()) as i64;
    graph.append(shape.preheader, Op::GuardRange(i64::MIN, most), &[distance], check);
    graph[shape.header].nodes.retain(|&node| node != poll);
}

/// A bound on the counter of the last iteration. The first runs whatever the limit is.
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

/// Copies a node and the linear nodes under it to the preheader, each with a check.
fn copy(
    graph: &mut Graph,
    analysis: &Loop,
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
            if analysis.stride(arg).is_some() {
                copy(graph, analysis, copies, arg, check)
            } else {
                arg
            }
        })
        .collect();
    let copied = graph.append(analysis.shape.preheader, op, &args, Some(check));
    copies.insert(node, copied);
    copied
}
