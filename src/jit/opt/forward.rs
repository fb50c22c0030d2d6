//! Forwarding: carries an element that a loop keeps updating from one iteration to the next in a
//! register. Each load would wait for the store before it, which takes longer than the arithmetic.
//! The store stays, so it does not matter what else reads that element.
//!
//! ```text
//! loop:                                  first = load [p + j * 8]
//!     x = load [p + j * 8]      ──▶      loop(x = first, then y):
//!     y = fadd x, term                       y = fadd x, term
//!     store [p + j * 8], y                   store [p + j * 8], y
//! ```

use fixedbitset::FixedBitSet;

use super::loops::Loop;
use crate::jit::graph::{BlockId, Cfg, End, Graph, NaturalLoop, Node, NodeId, Op, Width};
use crate::jit::lessons::Lessons;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        let analysis = Loop::analyze(graph, &cfg, shape);
        for block in shape.frequent_blocks(graph, &cfg) {
            for (position, id) in graph[block].nodes.clone().into_iter().enumerate() {
                let load = &graph[id];
                // Processors forward a word for nothing, and its register is scarcer.
                let is_float = matches!(load.op, Op::Load(access) if access.width == Width::Float);
                if !is_float || !load.args.iter().all(|&arg| analysis.is_invariant(arg)) {
                    continue;
                }
                let search = Search { graph, cfg: &cfg, shape, load };
                if search.last_write(block, position) == Some(Write::BeforeIteration)
                    && let Some(values) = search.values_at_latches()
                {
                    carry(graph, shape, id, values);
                }
            }
        }
    }
    graph.apply_replacements();
}

/// What last changed the memory that a load reads.
#[derive(Clone, Copy, PartialEq)]
enum Write {
    BeforeIteration,
    Of(NodeId),
}

struct Search<'a> {
    graph: &'a Graph,
    cfg: &'a Cfg,
    shape: &'a NaturalLoop,
    load: &'a Node,
}

impl Search<'_> {
    fn values_at_latches(&self) -> Option<Vec<NodeId>> {
        let value =
            |&latch: &BlockId| match self.last_write(latch, self.graph[latch].nodes.len())? {
                Write::Of(value) => Some(value),
                Write::BeforeIteration => None,
            };
        self.shape.latches.iter().map(value).collect()
    }

    /// The last write before a position in a block, if it is the same on every path there.
    fn last_write(&self, block: BlockId, position: usize) -> Option<Write> {
        let (graph, mut found) = (self.graph, None);
        let mut is_seen = FixedBitSet::with_capacity(graph.blocks.len());
        let mut pending = vec![(block, position)];
        while let Some((block, end)) = pending.pop() {
            let mut earlier = graph[block].nodes[..end].iter().rev().map(|&id| &graph[id]);
            let write = match earlier.find(|node| graph.may_change(node, self.load)) {
                Some(writer) => Write::Of(self.value_stored(writer)?),
                None if block == self.shape.header => Write::BeforeIteration,
                None => {
                    let before = self.cfg.predecessors(block).iter();
                    let unseen = before.filter(|from| !is_seen.put(from.index()));
                    pending.extend(unseen.map(|&from| (from, graph[from].nodes.len())));
                    continue;
                }
            };
            if *found.get_or_insert(write) != write {
                return None;
            }
        }
        found
    }

    /// What a node stores, if that is just what the load would find.
    fn value_stored(&self, writer: &Node) -> Option<NodeId> {
        let (Op::Store(written), Op::Load(read)) = (writer.op, self.load.op) else { return None };
        (written.covers(read) && writer.args[..2] == self.load.args[..2]).then(|| writer.args[2])
    }
}

/// Replaces a load by a parameter of the loop's header, which gets these values from the latches.
fn carry(graph: &mut Graph, shape: &NaturalLoop, load: NodeId, values: Vec<NodeId>) {
    let Node { op, args, rep, .. } = graph[load].clone();
    let first = graph.append(shape.preheader, op, &args, None);
    let param = graph.add_param(shape.header, rep);
    for (&from, value) in shape.latches.iter().zip(values).chain([(&shape.preheader, first)]) {
        if let End::Jump(_, args) = &mut graph[from].end {
            args.push(value);
        }
    }
    graph.replace(load, param);
}
