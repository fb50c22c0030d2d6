//! Value numbering: folds constants, and drops each operation, guard or load that repeats one which
//! dominates it. Each instruction is specialised by itself, so two uses of a list check it twice.
//! A load also takes the value of an earlier store.
//!
//! ```text
//! n = load [a.length]                    n = load [a.length]
//! guard_index i, n              ──▶      guard_index i, n
//! m = load [a.length]
//! guard_index i, m
//! ```

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::jit::graph::{Args, BlockId, Cfg, End, Graph, Node, NodeId, Op};
use crate::jit::lessons::Lessons;

/// The most loads and stores that are remembered. It keeps the pass linear.
const MAX_REMEMBERED: usize = 64;

pub fn run(graph: &mut Graph, _: &Lessons) {
    let cfg = Cfg::of(graph);
    drop_redundant_params(graph, &cfg);
    Numbering { graph, cfg: &cfg, known: FxHashMap::default() }.visit(Graph::ENTRY, Vec::new());
    graph.apply_replacements();
}

/// Replaces each parameter that only ever gets one other value.
fn drop_redundant_params(graph: &mut Graph, cfg: &Cfg) {
    let mut dropped = FixedBitSet::with_capacity(graph.nodes.len());
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &block in &cfg.order[1..] {
            for (position, param) in graph[block].params.clone().into_iter().enumerate() {
                let incoming = cfg
                    .predecessors(block)
                    .iter()
                    .map(|&from| graph.resolve(graph.jump_args(from)[position]));
                let mut others = incoming.filter(|&value| value != param);
                if let Some(only) =
                    others.next().filter(|&first| others.all(|other| other == first))
                    && !dropped.put(param.index())
                {
                    graph.replace(param, only);
                    has_changed = true;
                }
            }
        }
    }
    graph.retain_params(|param| !dropped.contains(param.index()));
}

struct Numbering<'a> {
    graph: &'a mut Graph,
    cfg: &'a Cfg,
    /// The pure nodes that dominate the current one, by operation, operands, and having a check.
    known: FxHashMap<(Op, Args, bool), NodeId>,
}

impl Numbering<'_> {
    /// `memory` is the loads and stores whose values are still in memory.
    fn visit(&mut self, block: BlockId, mut memory: Vec<NodeId>) {
        let mut added = Vec::new();
        for id in self.graph[block].nodes.clone() {
            self.graph[id].args =
                self.graph[id].args.iter().map(|&arg| self.graph.resolve(arg)).collect();
            self.graph.see_through_select(id);
            self.graph.see_through_negation(id);
            let node = self.graph[id].clone();
            let key = (node.op, node.args.clone(), node.check.is_some());
            let earlier = self.graph.fold(&node).or_else(|| self.known.get(&key).copied());
            if let Some(same) = earlier.or_else(|| self.content(&memory, &node)) {
                self.graph.replace(id, same);
            } else if node.op.is_pure() {
                self.known.insert(key.clone(), id);
                added.push(key);
            } else {
                self.remember(&mut memory, id);
            }
        }
        if let End::Branch(condition, targets) = self.graph[block].end
            && let Some(truth) = self.graph.constant(self.graph.resolve(condition))
        {
            self.graph[block].end = End::Jump(targets[usize::from(truth == 0)], Vec::new());
        }
        for &child in self.cfg.dominated(block) {
            self.visit(child, self.surviving(&memory, block, child));
        }
        added.iter().for_each(|key| _ = self.known.remove(key));
    }

    /// The value that a load would find, if that is known.
    fn content(&self, memory: &[NodeId], load: &Node) -> Option<NodeId> {
        let Op::Load(wanted) = load.op else { return None };
        memory.iter().rev().find_map(|&id| {
            let earlier = &self.graph[id];
            let (access, value) = match earlier.op {
                Op::Store(access) | Op::Init(access) => (access, earlier.args[2]),
                Op::Load(access) => (access, id),
                _ => return None,
            };
            (access.covers(wanted) && earlier.args[..2] == load.args[..2]).then_some(value)
        })
    }

    fn remember(&self, memory: &mut Vec<NodeId>, id: NodeId) {
        memory.retain(|&earlier| !self.graph.may_change(&self.graph[id], &self.graph[earlier]));
        if self.graph[id].op.access().is_some() {
            if memory.len() == MAX_REMEMBERED {
                memory.remove(0);
            }
            memory.push(id);
        }
    }

    /// What is left of `memory` on every path from a block to one that it dominates.
    fn surviving(&self, memory: &[NodeId], from: BlockId, to: BlockId) -> Vec<NodeId> {
        let (graph, mut memory) = (&*self.graph, memory.to_vec());
        let mut is_seen = FixedBitSet::with_capacity(graph.blocks.len());
        let mut pending = self.cfg.predecessors(to).to_vec();
        while let Some(block) = pending.pop().filter(|_| !memory.is_empty()) {
            if block != from && !is_seen.put(block.index()) {
                for &writer in
                    graph[block].nodes.iter().filter(|&&node| graph[node].op.has_effect())
                {
                    memory.retain(|&earlier| !graph.may_change(&graph[writer], &graph[earlier]));
                }
                pending.extend(self.cfg.predecessors(block));
            }
        }
        memory
    }
}
