//! Disambiguation: hoists a load past the stores of its loop, by one test that they cannot meet it.
//! Any two lists may be the same one, so plain hoisting has to leave it.
//!
//! ```text
//! loop j from s to n:                    guard p != q or k - s > n - s, without their signs
//!     x = load [p + k * 8]      ──▶      x = load [p + k * 8]
//!     store [q + j * 8], y               loop j from s to n:
//!                                            store [q + j * 8], y
//! ```

use cranelift::prelude::IntCC;

use super::counter::Counter;
use super::hoist;
use super::loops::{Loop, Stride};
use crate::jit::graph::{Cause, Cfg, Check, Graph, IntOp, Motion, NodeId, Op};
use crate::jit::lessons::Lessons;

/// More tests than these would cost a short loop more than the load does.
const MAX_STORES: usize = 3;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        let Some(snapshot) = graph[shape.preheader].state_at_end else { continue };
        let (site, analysis) = (graph[snapshot].site, Loop::analyze(graph, &cfg, shape));
        let check = Check { snapshot, site, cause: Cause::Index, motion: Motion::Disambiguated };
        let counter = analysis.counter.filter(|counter| counter.is_unit && counter.rises());
        let Some(counter) = counter.filter(|_| lessons.allows(site, check.motion)) else {
            continue;
        };
        let mut has_hoisted = false;
        for block in shape.unconditional_blocks(&cfg) {
            for load in graph[block].nodes.clone() {
                let Some(stores) = stores_in_the_way(graph, &analysis, load) else { continue };
                stores.into_iter().for_each(|store| {
                    require_apart(graph, &analysis, &counter, [load, store], check)
                });
                graph[block].nodes.retain(|&node| node != load);
                graph[shape.preheader].nodes.push(load);
                has_hoisted = true;
            }
        }
        if has_hoisted {
            hoist::hoist_from(graph, lessons, &cfg, shape);
        }
    }
}

/// The stores that keep a load of an element in its loop, if each walks along one list.
fn stores_in_the_way(graph: &Graph, analysis: &Loop, id: NodeId) -> Option<Vec<NodeId>> {
    let load = &graph[id];
    let Op::Load(read) = load.op else { return None };
    let walks = |&store: &NodeId| {
        let (op, args) = (graph[store].op, &graph[store].args);
        matches!(op, Op::Store(written) if (written.shift, written.offset) == (read.shift, 0))
            && analysis.is_invariant(args[0])
            && analysis.stride(args[1]) == Some(Stride::Unit)
    };
    let is_element = read.shift > 0 && load.args.iter().all(|&arg| analysis.is_invariant(arg));
    let stores: Vec<NodeId> = is_element.then(|| analysis.writers_of(graph, load).collect())?;
    ((1..=MAX_STORES).contains(&stores.len()) && stores.iter().all(walks)).then_some(stores)
}

fn require_apart(
    graph: &mut Graph,
    analysis: &Loop,
    counter: &Counter,
    [load, store]: [NodeId; 2],
    check: Check,
) {
    let (block, zero) = (analysis.shape.preheader, graph.word(0));
    let first = analysis.at_counter(graph, block, graph[store].args[1], counter.start);
    let (bases, index) = ([load, store].map(|access| graph[access].args[0]), graph[load].args[1]);
    let mut node = |op, args: &[NodeId]| graph.append(block, op, args, None);
    // The first iteration runs whatever the limit is.
    let goes_on = node(Op::CompareInts(IntCC::SignedLessThan), &[counter.start, counter.limit]);
    let distance = node(Op::Int(IntOp::Sub), &[counter.limit, counter.start]);
    let (distance, offset) =
        (node(Op::Select, &[goes_on, distance, zero]), node(Op::Int(IntOp::Sub), &[index, first]));
    let is_met = node(Op::CompareInts(IntCC::UnsignedLessThanOrEqual), &[offset, distance]);
    let is_same = node(Op::CompareInts(IntCC::Equal), &bases);
    let collides = node(Op::Int(IntOp::And), &[is_same, is_met]);
    graph.append(block, Op::Guard(false), &[collides, zero], Some(check));
}
