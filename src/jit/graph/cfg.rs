//! The shape of a graph's control flow: order, predecessors, dominators and loops.

use fixedbitset::FixedBitSet;

use super::{BlockId, Graph, NodeId};

const UNREACHABLE: usize = usize::MAX;

pub struct Cfg {
    /// The reachable blocks in reverse postorder: each before its successors, back edges aside.
    pub order: Vec<BlockId>,
    /// From inner to outer.
    pub loops: Vec<NaturalLoop>,
    ranks: Vec<usize>,
    predecessors: Vec<Vec<BlockId>>,
    dominators: Vec<BlockId>,
    dominated: Vec<Vec<BlockId>>,
}

/// A loop with one way in.
pub struct NaturalLoop {
    pub header: BlockId,
    /// The block outside the loop that jumps to the header.
    pub preheader: BlockId,
    /// The blocks inside the loop that do.
    pub latches: Vec<BlockId>,
    /// In reverse postorder.
    pub blocks: Vec<BlockId>,
    members: FixedBitSet,
}

impl NaturalLoop {
    pub fn contains(&self, block: BlockId) -> bool {
        self.members.contains(block.index())
    }

    /// The loop's nodes, in an order in which each follows its operands.
    pub fn nodes<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = NodeId> + 'a {
        self.blocks.iter().flat_map(|&block| graph[block].nodes.iter().copied())
    }

    /// The blocks that lie on every path to its first latch.
    pub fn unconditional_blocks<'a>(&'a self, cfg: &'a Cfg) -> impl Iterator<Item = BlockId> + 'a {
        self.blocks.iter().copied().filter(|&block| cfg.dominates(block, self.latches[0]))
    }

    /// Its blocks, less those that are cold or that only rare paths lead to.
    pub fn frequent_blocks(&self, graph: &Graph, cfg: &Cfg) -> Vec<BlockId> {
        let mut is_rare = FixedBitSet::with_capacity(graph.blocks.len());
        for &block in &self.blocks[1..] {
            let mut ways_in =
                cfg.predecessors(block).iter().filter(|&&from| !cfg.is_back_edge(from, block));
            let follows_rare = ways_in.all(|from| is_rare[from.index()]);
            is_rare.set(block.index(), graph[block].is_rare || follows_rare);
        }
        let is_frequent = |block: &BlockId| !graph[*block].is_cold && !is_rare[block.index()];
        self.blocks.iter().copied().filter(is_frequent).collect()
    }

    /// The values that are defined in the loop, by their indexes.
    pub fn definitions(&self, graph: &Graph) -> FixedBitSet {
        let params = self.blocks.iter().flat_map(|&block| graph[block].params.iter().copied());
        params.chain(self.nodes(graph)).map(NodeId::index).collect()
    }
}

impl Cfg {
    pub fn of(graph: &Graph) -> Cfg {
        let count = graph.blocks.len();
        let mut cfg = Cfg {
            order: reverse_postorder(graph),
            loops: Vec::new(),
            ranks: vec![UNREACHABLE; count],
            predecessors: vec![Vec::new(); count],
            dominators: vec![Graph::ENTRY; count],
            dominated: vec![Vec::new(); count],
        };
        for (rank, &block) in cfg.order.iter().enumerate() {
            cfg.ranks[block.index()] = rank;
            for successor in graph[block].end.successors() {
                cfg.predecessors[successor.index()].push(block);
            }
        }
        cfg.find_dominators();
        cfg.loops = cfg.order.iter().rev().filter_map(|&block| cfg.loop_at(block)).collect();
        cfg
    }

    /// In reverse postorder.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    /// The blocks that this one dominates directly, in reverse postorder.
    pub fn dominated(&self, block: BlockId) -> &[BlockId] {
        &self.dominated[block.index()]
    }

    /// Whether an edge goes back to a block that does not come later.
    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }

    /// Whether every path to `block` passes `dominator`.
    pub fn dominates(&self, dominator: BlockId, mut block: BlockId) -> bool {
        while self.rank(block) > self.rank(dominator) {
            block = self.dominators[block.index()];
        }
        block == dominator
    }

    /// Whether no other loop lies in this one.
    pub fn is_innermost(&self, outer: &NaturalLoop) -> bool {
        let jumps_back = |&block: &BlockId| {
            self.predecessors(block).iter().any(|&from| self.is_back_edge(from, block))
        };
        !outer.blocks[1..].iter().any(jumps_back)
    }

    fn rank(&self, block: BlockId) -> usize {
        self.ranks[block.index()]
    }

    /// The algorithm of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        let (mut is_first_round, mut has_changed) = (true, true);
        while std::mem::take(&mut has_changed) {
            for &block in &self.order[1..] {
                let predecessors = self.predecessors[block.index()].iter().copied();
                let known =
                    predecessors.filter(|&from| !is_first_round || !self.is_back_edge(from, block));
                let common =
                    known.reduce(|a, b| self.common_dominator(a, b)).unwrap_or(Graph::ENTRY);
                has_changed |= is_first_round || self.dominators[block.index()] != common;
                self.dominators[block.index()] = common;
            }
            is_first_round = false;
        }
        for &block in &self.order[1..] {
            self.dominated[self.dominators[block.index()].index()].push(block);
        }
    }

    fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            let later = if self.rank(a) > self.rank(b) { &mut a } else { &mut b };
            *later = self.dominators[later.index()];
        }
        a
    }

    fn loop_at(&self, header: BlockId) -> Option<NaturalLoop> {
        let [preheader, latches @ ..] = self.predecessors(header) else {
            return None;
        };
        if latches.is_empty() || !latches.iter().all(|&latch| self.dominates(header, latch)) {
            return None;
        }
        let mut members = FixedBitSet::with_capacity(self.ranks.len());
        members.insert(header.index());
        let mut pending = latches.to_vec();
        while let Some(block) = pending.pop() {
            if !members.put(block.index()) {
                pending.extend(self.predecessors(block));
            }
        }
        let mut blocks: Vec<_> = members.ones().map(BlockId::new).collect();
        blocks.sort_by_key(|&block| self.rank(block));
        Some(NaturalLoop {
            header,
            preheader: *preheader,
            latches: latches.to_vec(),
            blocks,
            members,
        })
    }
}

fn reverse_postorder(graph: &Graph) -> Vec<BlockId> {
    let mut is_seen = FixedBitSet::with_capacity(graph.blocks.len());
    let (mut order, mut path) = (Vec::new(), vec![(Graph::ENTRY, 0)]);
    while let Some((block, visited)) = path.last_mut() {
        *visited += 1;
        match graph[*block].end.successors().get(*visited - 1) {
            Some(&next) if !is_seen.put(next.index()) => path.push((next, 0)),
            Some(_) => {}
            None => order.extend(path.pop().map(|(finished, _)| finished)),
        }
    }
    order.reverse();
    order
}
