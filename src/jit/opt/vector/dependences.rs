//! Whether a group may make its loads before its stores. It may unless a store comes within a group's
//! length of another access, which is tested once, before the loop.

use cranelift::prelude::IntCC;

use super::accesses::{are_alike, element_size};
use crate::jit::graph::{BlockId, Graph, IntOp, NodeId, Op, Regions};
use crate::jit::obstacle::Obstacle;
use crate::jit::opt::loops::{Loop, Stride};

/// More would cost a short loop too much.
const MAX_TESTS: usize = 24;

/// Appends the tests to a block, and gives the flags that must all hold. `nodes` are in order.
pub fn tests(
    graph: &mut Graph,
    analysis: &Loop,
    nodes: &[NodeId],
    lanes: i64,
    block: BlockId,
) -> Result<Vec<NodeId>, Obstacle> {
    let accesses: Vec<NodeId> =
        nodes.iter().copied().filter(|&id| graph[id].op.access().is_some()).collect();
    let mut flags = Vec::new();
    for (position, &store) in accesses.iter().enumerate() {
        let Op::Store(written) = graph[store].op else { continue };
        for (other_position, &other) in accesses.iter().enumerate() {
            let is_load = matches!(graph[other].op, Op::Load(_));
            let may_meet = match graph[other].op {
                Op::Store(_) if other_position >= position || are_alike(graph, store, other) => {
                    false
                }
                // A store under a condition writes back what the other lanes had, whatever their type.
                Op::Store(also) if also.regions.overlaps(Regions::LISTS) => {
                    written.regions.overlaps(Regions::LISTS)
                }
                _ => graph.may_change(&graph[store], &graph[other]),
            };
            if !may_meet {
                continue;
            }
            if written.regions.overlaps(Regions::VARIABLES) {
                match is_load {
                    true => return Err(Obstacle::Overlaps),
                    false => continue,
                }
            }
            // A load that comes first in its iteration may be of the same element, or of a later one.
            let nearest = if is_load && other_position < position { 1 } else { 1 - lanes };
            flags.extend(apart(graph, analysis, [store, other], nearest..lanes, block)?);
        }
    }
    if flags.len() <= MAX_TESTS { Ok(flags) } else { Err(Obstacle::Large) }
}

/// The test that a store is not so many elements ahead of another access, unless that is known.
fn apart(
    graph: &mut Graph,
    analysis: &Loop,
    both: [NodeId; 2],
    forbidden: std::ops::Range<i64>,
    block: BlockId,
) -> Result<Option<NodeId>, Obstacle> {
    let [bases, indexes] = [0, 1].map(|position| both.map(|access| graph[access].args[position]));
    let sizes = both.map(|access| graph[access].op.access().and_then(element_size));
    let counter = analysis.counter.expect("the loop counts");
    if !bases.iter().all(|&base| analysis.is_invariant(base)) {
        return Err(Obstacle::Overlaps);
    }
    let walk_alike = sizes[0] == sizes[1]
        && indexes.iter().all(|&index| analysis.stride(index) == Some(Stride::Unit));
    let [(first, ahead), (second, behind)] = indexes.map(|index| graph.split_constant(index));
    match bases[0] == bases[1] {
        true if !walk_alike => return Err(Obstacle::Overlaps),
        true if first == second => {
            return if forbidden.contains(&ahead.wrapping_sub(behind)) {
                Err(Obstacle::Overlaps)
            } else {
                Ok(None)
            };
        }
        _ => {}
    }
    // Two rows are one, or do not overlap.
    let differ = graph.append(block, Op::CompareInts(IntCC::NotEqual), &bases, None);
    if !walk_alike || (first == second && forbidden.contains(&ahead.wrapping_sub(behind))) {
        return Ok(Some(differ));
    } else if first == second {
        return Ok(None);
    }
    let starts = indexes.map(|index| analysis.at_counter(graph, block, index, counter.start));
    let distance = graph.append(block, Op::Int(IntOp::Sub), &starts, None);
    let operands = [
        graph.append_with(block, IntOp::Sub, distance, forbidden.start),
        graph.word(forbidden.end - forbidden.start),
    ];
    let is_far =
        graph.append(block, Op::CompareInts(IntCC::UnsignedGreaterThanOrEqual), &operands, None);
    Ok(Some(graph.append(block, Op::Int(IntOp::Or), &[differ, is_far], None)))
}
