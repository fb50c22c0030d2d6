//! Edits that reach through a graph: putting one node in the place of another, and dropping parameters.

use rustc_hash::FxHashMap;

use super::{BlockId, Check, End, Graph, NodeId, Snapshot, SnapshotId};

impl Graph {
    /// Notes that uses of a node are to use another. See [`Graph::apply_replacements`].
    pub fn replace(&mut self, old: NodeId, new: NodeId) {
        self.replacements.insert(old, new);
    }

    /// The node that stands for this one, after all replacements.
    pub fn resolve(&self, node: NodeId) -> NodeId {
        resolve(&self.replacements, node)
    }

    /// Rewrites every use of a replaced node, and takes the replaced nodes out of their blocks.
    pub fn apply_replacements(&mut self) {
        let replacements = std::mem::take(&mut self.replacements);
        if replacements.is_empty() {
            return;
        }
        let update = |node: &mut NodeId| *node = resolve(&replacements, *node);
        self.nodes.iter_mut().flat_map(|node| &mut node.args).for_each(update);
        for block in &mut self.blocks {
            block.nodes.retain(|node| !replacements.contains_key(node));
            block.end.operands_mut().iter_mut().for_each(update);
        }
        self.snapshots.iter_mut().flat_map(Snapshot::values_mut).for_each(update);
    }

    /// Drops the parameters that `keep` refuses, and their arguments.
    pub fn retain_params(&mut self, keep: impl Fn(NodeId) -> bool) {
        let kept: Vec<Vec<bool>> = self
            .blocks
            .iter()
            .map(|block| block.params.iter().map(|&param| keep(param)).collect())
            .collect();
        for (index, block) in self.blocks.iter_mut().enumerate() {
            if let End::Jump(target, args) = &mut block.end {
                let mut flags = kept[target.index()].iter();
                args.retain(|_| flags.next() == Some(&true));
            }
            // The entry's parameters are the signature.
            block.params.retain(|&param| index == 0 || keep(param));
        }
    }

    /// Makes some blocks use other values in place of these. Snapshots that others share are copied.
    pub fn substitute_in(&mut self, blocks: &[BlockId], values: &FxHashMap<NodeId, NodeId>) {
        let update = |node: &mut NodeId| *node = values.get(node).copied().unwrap_or(*node);
        let mut copies = FxHashMap::default();
        for &id in blocks {
            let mut block = std::mem::take(&mut self[id]);
            for &node in &block.nodes {
                self[node].args.iter_mut().for_each(update);
                if let Some(check) = self[node].check {
                    let snapshot = self.snapshot_with(check.snapshot, values, &mut copies);
                    self[node].check = Some(Check { snapshot, ..check });
                }
            }
            block.end.operands_mut().iter_mut().for_each(update);
            let exit = if let End::Exit(check) = &mut block.end {
                Some(&mut check.snapshot)
            } else {
                None
            };
            for snapshot in exit.into_iter().chain(&mut block.state_at_end) {
                *snapshot = self.snapshot_with(*snapshot, values, &mut copies);
            }
            self[id] = block;
        }
    }

    fn snapshot_with(
        &mut self,
        id: SnapshotId,
        values: &FxHashMap<NodeId, NodeId>,
        copies: &mut FxHashMap<SnapshotId, SnapshotId>,
    ) -> SnapshotId {
        if !copies.contains_key(&id) && self.saved_by(id).any(|node| values.contains_key(&node)) {
            let mut copy = self[id].clone();
            copy.caller = copy.caller.map(|caller| self.snapshot_with(caller, values, copies));
            copy.values_mut().for_each(|node| *node = values.get(node).copied().unwrap_or(*node));
            copies.insert(id, self.add_snapshot(copy));
        }
        copies.get(&id).copied().unwrap_or(id)
    }
}

fn resolve(replacements: &FxHashMap<NodeId, NodeId>, mut node: NodeId) -> NodeId {
    while let Some(&next) = replacements.get(&node) {
        node = next;
    }
    node
}
