//! Checks a graph between passes, in builds with debug assertions.

use super::{BlockId, Cfg, Check, End, Graph, NodeId, Op};

impl Graph {
    /// Says what is wrong with the graph, if anything is.
    pub fn verify(&self) -> Result<(), String> {
        let mut walk =
            Walk { graph: self, cfg: Cfg::of(self), is_defined: vec![false; self.nodes.len()] };
        walk.block(Graph::ENTRY)
    }
}

/// A walk down the dominator tree, so that what is defined is just what dominates.
struct Walk<'a> {
    graph: &'a Graph,
    cfg: Cfg,
    is_defined: Vec<bool>,
}

impl Walk<'_> {
    fn block(&mut self, id: BlockId) -> Result<(), String> {
        let block = &self.graph[id];
        block.params.iter().for_each(|param| self.is_defined[param.index()] = true);
        for &node in &block.nodes {
            let at = |problem| format!("{node} {:?}: {problem}", self.graph[node].op);
            self.uses(&self.graph[node].args, self.graph[node].check).map_err(at)?;
            self.is_defined[node.index()] = true;
        }
        self.end(&block.end).map_err(|problem| format!("the end of {id}: {problem}"))?;
        for child in self.cfg.dominated(id).to_vec() {
            self.block(child)?;
        }
        block
            .params
            .iter()
            .chain(&block.nodes)
            .for_each(|node| self.is_defined[node.index()] = false);
        Ok(())
    }

    fn end(&self, end: &End) -> Result<(), String> {
        let reps =
            |nodes: &[NodeId]| nodes.iter().map(|&node| self.graph[node].rep).collect::<Vec<_>>();
        let is_plain = |&to: &BlockId| {
            self.graph[to].params.is_empty() && self.cfg.predecessors(to).len() == 1
        };
        match end {
            End::Open => Err("it is open".to_owned()),
            End::Jump(target, args) if reps(args) != reps(&self.graph[*target].params) => {
                Err("its arguments do not fit".to_owned())
            }
            End::Branch(_, targets) if !targets.iter().all(is_plain) => {
                Err("an edge is shared".to_owned())
            }
            End::Exit(check) => self.uses(&[], Some(*check)),
            _ => self.uses(end.operands(), None),
        }
    }

    fn uses(&self, operands: &[NodeId], check: Option<Check>) -> Result<(), String> {
        let graph = self.graph;
        let frames =
            std::iter::successors(check.map(|it| it.snapshot), |&frame| graph[frame].caller);
        let saved = frames.flat_map(|frame| graph[frame].values());
        let is_missing = |&node: &NodeId| {
            !self.is_defined[node.index()] && !matches!(graph[node].op, Op::Word(_))
        };
        match operands.iter().copied().chain(saved).find(is_missing) {
            Some(node) => Err(format!("{node} does not dominate its use")),
            None => Ok(()),
        }
    }
}
