//! Bounds a sum by its loop's trip count. If it starts far enough from overflowing, and its terms are
//! small, one guard before the loop replaces the check in each iteration.
//!
//! ```text
//! loop i from 0 to n, total:             guard_range n, min, 2^31
//!     r = rem i, 7              ──▶      guard_range total, -2^62, 2^62
//!     s = add total, r  ; checked        loop i from 0 to n, total:
//!                                            r = rem i, 7
//!                                            s = add total, r
//! ```

use super::counter::Counter;
use super::running_sum::RunningSum;
use super::short_loops;
use crate::jit::graph::{Cfg, Check, Graph, IntOp, Motion, NaturalLoop, NodeId, Op};
use crate::jit::lessons::Lessons;

/// The farthest that a loop's counter may have to go.
const MAX_DISTANCE: u64 = 1 << 31;
/// No loop makes more iterations than these, which at one in each nanosecond take 36 years.
const EVER: u64 = 1 << 60;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in &cfg.loops {
        for param in graph[shape.header].params.clone() {
            bound(graph, lessons, &cfg, shape, param);
        }
    }
    graph.apply_replacements();
}

fn bound(
    graph: &mut Graph,
    lessons: &Lessons,
    cfg: &Cfg,
    shape: &NaturalLoop,
    param: NodeId,
) -> Option<()> {
    let snapshot = graph[shape.preheader].state_at_end?;
    let sum = RunningSum::of(graph, cfg, shape, param)?;
    let checks: Vec<(NodeId, u64)> =
        shape.nodes(graph).filter_map(|id| Some((id, sum.limit_of(graph, id)?))).collect();
    let &(first, _) = checks.first()?;
    let check =
        graph[first].check.filter(|check| lessons.allows(check.site, Motion::Predicated))?;
    let check = Some(Check { snapshot, motion: Motion::Predicated, ..check });
    let half = checks.iter().map(|&(_, limit)| limit).min()? / 2;
    let fits = |trips: u64| sum.growth().checked_mul(trips).is_some_and(|most| most <= half);
    let is_short = || fits(u64::BITS.into()) && short_loops::shrinks(graph, cfg, shape);
    if !fits(EVER) && !is_short() {
        let counter = Counter::of(graph, cfg, shape, &shape.definitions(graph));
        let counter = counter.filter(|it| {
            it.unknown_step.is_none() && it.param != param && fits(MAX_DISTANCE + 1)
        })?;
        let ends = if counter.rises() {
            [counter.limit, counter.start]
        } else {
            [counter.start, counter.limit]
        };
        let distance = graph.append(shape.preheader, Op::Int(IntOp::Sub), &ends, check);
        graph.append(
            shape.preheader,
            Op::GuardRange(i64::MIN, MAX_DISTANCE as i64),
            &[distance],
            check,
        );
    }
    let start = graph.argument(shape.preheader, param);
    graph.append(shape.preheader, Op::GuardRange(-(half as i64), half as i64), &[start], check);
    for (id, _) in checks {
        if sum.has(id) {
            graph[id].check = None;
        } else {
            let nothing = graph.word(0);
            graph.replace(id, nothing);
        }
    }
    Some(())
}
