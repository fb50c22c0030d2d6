//! Live range splitting: gives an inner loop its own copy of each word from outside the loop around
//! it. Cranelift's allocator cuts a long range wherever it first meets a conflict, and often leaves a
//! spill and a reload in the innermost loop. With a copy, it is the original that waits in memory.
//!
//! ```text
//! loop i:                                loop i:
//!     loop j:                   ──▶          q = copy p
//!         x = load [p + j * 8]               loop j:
//!                                                x = load [q + j * 8]
//! ```

use rustc_hash::FxHashMap;

use crate::jit::graph::{Cfg, Graph, NaturalLoop, NodeId, Op, Rep};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    for inner in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        if let Some(outer) = cfg.loops.iter().find(|outer| outer.contains(inner.preheader)) {
            split(graph, &cfg, inner, outer);
        }
    }
}

fn split(graph: &mut Graph, cfg: &Cfg, inner: &NaturalLoop, outer: &NaturalLoop) {
    let (is_local, mut copies) = (outer.definitions(graph), FxHashMap::default());
    for block in inner.frequent_blocks(graph, cfg) {
        for id in graph[block].nodes.clone() {
            for position in 0..operands_in_registers(graph, id) {
                let word = graph[id].args[position];
                if !is_local.contains(word.index()) && takes_register(graph, word) {
                    let copy = copies
                        .entry(word)
                        .or_insert_with(|| graph.append(inner.preheader, Op::Copy, &[word], None));
                    graph[id].args[position] = *copy;
                }
            }
        }
    }
}

/// How many of a node's operands are words that it works on, and not guards that it follows.
fn operands_in_registers(graph: &Graph, id: NodeId) -> usize {
    match graph[id].op {
        Op::Load(_) | Op::Store(_) | Op::Int(_) | Op::CompareInts(_) | Op::GuardIndex => 2,
        _ => 0,
    }
}

fn takes_register(graph: &Graph, word: NodeId) -> bool {
    let is_made_at_each_use = matches!(
        graph[word].op,
        Op::Word(_) | Op::Overflows(_) | Op::CompareInts(_) | Op::CompareFloats(_)
    );
    graph[word].rep == Rep::Word && !is_made_at_each_use && !graph.rooms.contains(&word)
}
