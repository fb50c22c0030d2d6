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
use crate::jit::graph::{Cause, Cfg, Check, Graph, Motion, NaturalLoop, Node, Op};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in &cfg.loops {
        hoist_from(graph, lessons, &cfg, shape);
    }
}

/// Hoists what predication has left before inner loops. It moves nothing that could trap, since range
/// analysis may have dropped the guard of that.
pub fn arithmetic(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| !cfg.is_innermost(shape)) {
        hoist_if(graph, lessons, &cfg, shape, |node| {
            node.check
                .is_none_or(|check| matches!(check.motion, Motion::Predicated | Motion::Bounded))
                && matches!(node.op, Op::Int(_) | Op::GuardRange(..) | Op::GuardIndex)
        });
    }
}

pub fn hoist_from(graph: &mut Graph, lessons: &Lessons, cfg: &Cfg, shape: &NaturalLoop) {
    hoist_if(graph, lessons, cfg, shape, |_| true);
}

fn hoist_if(
    graph: &mut Graph,
    lessons: &Lessons,
    cfg: &Cfg,
    shape: &NaturalLoop,
    may_move: fn(&Node) -> bool,
) {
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
            if may_move(node)
                && analysis.repeats_itself(graph, node)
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
        Motion::Predicated | Motion::Bounded => motion,
        _ => Motion::Hoisted(1),
    }
}
