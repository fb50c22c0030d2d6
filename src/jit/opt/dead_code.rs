//! Dead code elimination: drops the nodes and parameters that no effect, check or result depends
//! on. Specialising leaves many, such as the tag of a value whose type is known.
//!
//! ```text
//! t = load.byte [x.tag]
//! v = load.word [x]             ──▶      v = load.word [x]
//! return int, v                          return int, v
//! ```

use fixedbitset::FixedBitSet;

use crate::jit::graph::{Cfg, End, Graph, NodeId, SnapshotId};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    drop_unused(graph);
}

pub fn drop_unused(graph: &mut Graph) {
    let cfg = Cfg::of(graph);
    let mut marking = Marking {
        graph,
        is_live: FixedBitSet::with_capacity(graph.nodes.len()),
        is_snapshot_live: FixedBitSet::with_capacity(graph.snapshots.len()),
        pending: Vec::new(),
    };
    let mut owners = vec![None; graph.nodes.len()];
    for &id in &cfg.order {
        let block = &graph[id];
        for (position, param) in block.params.iter().enumerate() {
            owners[param.index()] = Some((id, position));
        }
        let is_needed =
            |node: &&NodeId| graph[**node].op.has_effect() || graph[**node].check.is_some();
        marking.pending.extend(block.nodes.iter().filter(is_needed));
        match &block.end {
            End::Jump(..) => {}
            End::Exit(check) => marking.mark_snapshot(check.snapshot),
            end => marking.pending.extend(end.operands()),
        }
        // A later pass may yet move a check here.
        if let Some(snapshot) = block.state_at_end {
            marking.mark_snapshot(snapshot);
        }
    }
    while let Some(id) = marking.pending.pop() {
        if marking.is_live.put(id.index()) {
            continue;
        }
        marking.pending.extend(&graph[id].args);
        if let Some(check) = graph[id].check {
            marking.mark_snapshot(check.snapshot);
        }
        if let Some((block, position)) = owners[id.index()] {
            marking.pending.extend(
                cfg.predecessors(block).iter().map(|&from| graph.jump_args(from)[position]),
            );
        }
    }
    let is_live = marking.is_live;
    graph
        .blocks
        .iter_mut()
        .for_each(|block| block.nodes.retain(|node| is_live.contains(node.index())));
    graph.retain_params(|param| is_live.contains(param.index()));
}

struct Marking<'a> {
    graph: &'a Graph,
    is_live: FixedBitSet,
    is_snapshot_live: FixedBitSet,
    pending: Vec<NodeId>,
}

impl Marking<'_> {
    fn mark_snapshot(&mut self, innermost: SnapshotId) {
        let frames = std::iter::successors(Some(innermost), |&frame| self.graph[frame].caller);
        for frame in frames.take_while(|frame| !self.is_snapshot_live.put(frame.index())) {
            self.pending.extend(self.graph[frame].values());
        }
    }
}
