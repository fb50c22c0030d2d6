//! Moves what a loop does not change to just before it: arithmetic, guards, and loads such as a
//! list's length, its payloads' address, and the rows of a nested list.
//!
//! A guard is moved even if the loop might never have reached it. If it fails there, the
//! interpreter goes on from the loop's start, and the next compile leaves that guard in place.

use crate::jit::graph::{Cfg, Check, Graph, Motion, NaturalLoop, NodeId, Op};
use crate::jit::knowledge::Knowledge;

pub fn run(graph: &mut Graph, knowledge: &Knowledge) {
    for it in &Cfg::of(graph).loops {
        hoist_from(graph, knowledge, it);
    }
}

fn hoist_from(graph: &mut Graph, knowledge: &Knowledge, it: &NaturalLoop) {
    let Some(snapshot) = graph[it.preheader].state_at_end else { return };
    let writers: Vec<NodeId> =
        it.nodes(graph).filter(|&node| graph[node].op.has_effect()).collect();
    let mut varying = it.definitions(graph);
    for &block in &it.blocks {
        if graph[block].is_cold {
            continue;
        }
        for id in std::mem::take(&mut graph[block].nodes) {
            let node = &graph[id];
            let is_unchanged =
                || writers.iter().all(|&writer| !graph.may_change(&graph[writer], node));
            let is_invariant = node.args.iter().all(|arg| !varying.contains(arg.index()))
                && (node.op.is_pure() || (matches!(node.op, Op::Load(_)) && is_unchanged()));
            let moved = node.check.map(|check| Check {
                snapshot,
                motion: one_further(check.motion),
                ..check
            });
            if is_invariant && moved.is_none_or(|check| knowledge.allows(check.site, check.motion))
            {
                graph[id].check = moved;
                graph[it.preheader].nodes.push(id);
                varying.remove(id.index());
            } else {
                graph[block].nodes.push(id);
            }
        }
    }
}

fn one_further(motion: Motion) -> Motion {
    match motion {
        Motion::Hoisted(loops) => Motion::Hoisted(loops.saturating_add(1)),
        _ => Motion::Hoisted(1),
    }
}
