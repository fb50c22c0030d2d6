//! Unswitching: picks, before a loop starts, between its copy for lists of floats and its general one.
//!
//! `[0] * n` holds integers, then both kinds of number, and in the end only floats. A loop that has
//! seen all that would test each element's tag for ever, so specialising has built it twice. This
//! hoists the guards of the copy for floats, and makes them branches to the other copy.
//!
//! ```text
//! branch either, floats, general           branch [a.kind] == float, floats, general
//! floats: loop                    ──▶      floats: loop
//!     guard [a.kind] == float                  x = load.float [p + i * 8]
//!     x = load.float [p + i * 8]
//! ```
//!
//! If such a guard must stay in the loop, the copy for floats is dropped.

use super::hoist;
use crate::jit::emit::{Emitter, Otherwise};
use crate::jit::graph::{BlockId, Cause, Cfg, Graph, NodeId, Op};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    if graph.blocks.iter().all(|block| block.fallback.is_none()) {
        return;
    }
    let cfg = Cfg::of(graph);
    let mut preheaders = Vec::new();
    for shape in &cfg.loops {
        let Some(fallback) = graph[shape.preheader].fallback else { continue };
        hoist::hoist_from(graph, lessons, &cfg, shape);
        if !shape.nodes(graph).any(|node| assumes_floats(graph, node)) {
            preheaders.push((shape.preheader, fallback));
        }
    }
    for index in 0..graph.blocks.len() {
        if let Some((either, _)) = graph.blocks[index].fallback.take() {
            let is_kept = preheaders.iter().any(|(block, _)| block.index() == index);
            let choice = graph.word(is_kept.into());
            graph.replace(either, choice);
        }
    }
    let mut e = Emitter::new(std::mem::take(graph));
    preheaders
        .into_iter()
        .for_each(|(preheader, (_, general))| branch_at_guards(&mut e, preheader, general));
    *graph = e.graph;
    graph.apply_replacements();
}

fn assumes_floats(graph: &Graph, node: NodeId) -> bool {
    graph[node].check.is_some_and(|check| check.cause == Cause::Floats)
}

fn branch_at_guards(e: &mut Emitter, preheader: BlockId, general: BlockId) {
    e.refill(preheader, |e, id| {
        let node = e.graph[id].clone();
        let (Op::Guard(expected), true) = (node.op, assumes_floats(&e.graph, id)) else {
            return false;
        };
        let passed = e.require_for(
            node.args[1],
            (node.args[0], expected),
            Cause::Floats,
            Otherwise::NextCase(general),
        );
        e.graph.replace(id, passed);
        true
    });
}
