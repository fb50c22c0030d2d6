//! Hoisting: moves what a loop does not change to just before it. That is arithmetic, guards, and
//! loads such as a list's length, its payloads' address, and the rows of a nested list. Without it,
//! most of an inner loop would be spent on finding its lists again.
//!
//! ```text
//! loop:                                  n = load [a.length]
//!     n = load [a.length]       ──▶      loop:
//!     guard_index i, n                       guard_index i, n
//! ```
//!
//! A guard is moved even if the loop might never have reached it. If it fails there, the
//! interpreter goes on from the loop's start, and the next compile leaves that guard in place.

use super::loops::Loop;
use crate::jit::graph::{Cause, Cfg, Check, Graph, Motion, NaturalLoop};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in &cfg.loops {
        hoist_from(graph, lessons, &cfg, shape);
    }
}

pub fn hoist_from(graph: &mut Graph, lessons: &Lessons, cfg: &Cfg, shape: &NaturalLoop) {
    let Some(snapshot) = graph[shape.preheader].state_at_end else { return };
    let mut analysis = Loop::analyze(graph, cfg, shape);
    for block in shape.frequent_blocks(graph, cfg) {
        for id in std::mem::take(&mut graph[block].nodes) {
            let node = &graph[id];
            let moved = node.check.map(|check| Check {
                snapshot,
                motion: one_further(check.motion),
                ..check
            });
            if analysis.repeats_itself(graph, node)
                && moved.is_none_or(|check| {
                    check.cause == Cause::Floats || lessons.allows(check.site, check.motion)
                })
            {
                graph[id].check = moved;
                graph[shape.preheader].nodes.push(id);
                analysis.note_hoisted(id);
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
