//! Lets the first guard of a constant index stand for the greatest in its block, as for the fields of a
//! record. Range analysis then drops the others.
//!
//! ```text
//! guard_index 0, n                       guard_index 2, n
//! guard_index 1, n              ──▶      guard_index 1, n
//! guard_index 2, n                       guard_index 2, n
//! ```

use rustc_hash::FxHashMap;

use crate::jit::graph::{Cfg, Check, Graph, Motion, NodeId, Op};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    for block in Cfg::of(graph).order {
        let mut firsts: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in graph[block].nodes.clone() {
            let (Op::GuardIndex, &[index, len], Some(check)) =
                (graph[id].op, &graph[id].args[..], graph[id].check)
            else {
                continue;
            };
            if graph.constant(index) < Some(0) || !lessons.allows(check.site, Motion::Merged) {
                continue;
            }
            let first = *firsts.entry(len).or_insert(id);
            if graph.constant(index) > graph.constant(graph[first].args[0]) {
                let snapshot = graph[first].check.expect("it is a guard").snapshot;
                graph[first].check = Some(Check { snapshot, motion: Motion::Merged, ..check });
                graph[first].args[0] = index;
            }
        }
    }
}
