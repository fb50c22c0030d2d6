//! Walks a function's blocks, and merges the states of the edges between them.

use std::ops::Range;

use dvr_runtime::{Tag, TagSet};
use fixedbitset::FixedBitSet;

use super::{Builder, OpenEdge, Position, Refusal, State};
use crate::interp::Site;
use crate::ir::{Block, Pc, Place};
use crate::jit::cause::Cause;
use crate::jit::graph::{BlockId, End, NodeId, Rep, Val};

impl Builder<'_> {
    /// Builds those of the blocks that some edge reaches.
    pub(super) fn build_blocks(&mut self, blocks: Range<Block>) -> Result<(), Refusal> {
        while let Some((&block, _)) = self.frame.pending.range(blocks.clone()).next() {
            let Some(it) = self.frame.function.loop_at(block) else {
                self.start_block(block);
                self.build_block(block)?;
                continue;
            };
            self.build_loop(it)?;
        }
        Ok(())
    }

    /// Makes the edges that wait for a block the current position.
    pub(super) fn start_block(&mut self, block: Block) {
        let edges = self.frame.pending.remove(&block).expect("an edge waits for the block");
        self.merge(edges);
        self.move_to_start_of(block);
    }

    pub(super) fn move_to(&mut self, pc: Pc, live: FixedBitSet) {
        let site = Site { function: self.frame.id, pc };
        let feedback = *self.request.interpreter.feedback(site);
        let is_generic = self.knowledge.is_generic(site);
        self.at = Position { site, feedback, is_generic, live, snapshot: None };
    }

    pub(super) fn move_to_start_of(&mut self, block: Block) {
        self.move_to(
            self.frame.function.start_of(block),
            self.frame.liveness.at_start(block).clone(),
        );
    }

    /// Ends the current block with an edge to a block of the IR.
    pub(super) fn go_to(&mut self, target: Block) {
        let live = self.frame.liveness.at_start(target);
        let mut state = std::mem::take(&mut self.state);
        state.retain(|place, _| !matches!(place, Place::Reg(reg) if !live.contains(reg.index())));
        let is_forward = self.frame.function.start_of(target) > self.at.site.pc;
        if self.frame.region.contains(&target) && is_forward {
            return self.frame.pending.entry(target).or_default().push((self.block, state));
        }
        self.state = state;
        if !self.close_loop(target, None) {
            self.move_to_start_of(target);
            self.exit(Cause::LoopEnd);
        }
    }

    /// Ends the current block with a branch. `along` builds each edge that can be taken, from a
    /// copy of the current state, and is told the condition's truth there.
    pub(super) fn branch(&mut self, condition: NodeId, along: impl Fn(&mut Self, bool)) {
        if let Some(constant) = self.constant(condition) {
            return along(self, constant != 0);
        }
        let ([if_true, if_false], state, at) =
            (self.fork(condition), self.state.clone(), self.at.clone());
        self.block = if_true;
        along(self, true);
        (self.block, self.state, self.at) = (if_false, state, at);
        along(self, false);
    }

    /// Goes on where all these edges meet. A global that one does not know is forgotten.
    pub(super) fn merge(&mut self, edges: Vec<OpenEdge>) {
        let is_common = |place: &Place| edges.iter().all(|(_, state)| state.contains_key(place));
        let places: Vec<Place> = edges[0].1.keys().copied().filter(is_common).collect();
        let row = |state: &State| places.iter().map(|place| state[place]).collect();
        let merged = self.join(edges.iter().map(|(block, state)| (*block, row(state))).collect());
        self.state = places.into_iter().zip(merged).collect();
    }

    /// Goes on where these blocks meet, and gives one value for each column of theirs.
    pub(super) fn join(&mut self, mut rows: Vec<(BlockId, Vec<Val>)>) -> Vec<Val> {
        if let [(block, only)] = &mut rows[..] {
            self.block = *block;
            return std::mem::take(only);
        }
        let joint = self.built.graph.add_block();
        self.built.graph[joint].is_cold = rows.iter().all(|row| self.built.graph[row.0].is_cold);
        let mut merged = rows[0].1.clone();
        let mut varying = Vec::new();
        for (column, val) in merged.iter_mut().enumerate() {
            if rows.iter().any(|row| row.1[column] != *val) {
                let tags = rows.iter().fold(TagSet::EMPTY, |tags, row| tags | row.1[column].tags);
                *val = self.add_value_param(joint, tags);
                varying.push(column);
            }
        }
        for (block, row) in rows {
            self.block = block;
            self.jump(joint, varying.iter().map(|&column| (row[column], merged[column])));
        }
        self.block = joint;
        merged
    }

    /// Gives a block the parameters for a value with these tags.
    pub(super) fn add_value_param(&mut self, block: BlockId, tags: TagSet) -> Val {
        let graph = &mut self.built.graph;
        match tags.single() {
            Some(tag) => {
                let bits =
                    graph.add_param(block, if tag == Tag::Float { Rep::Float } else { Rep::Word });
                self.val(tag, bits)
            }
            None => Val {
                tags,
                tag: graph.add_param(block, Rep::Word),
                bits: graph.add_param(block, Rep::Word),
            },
        }
    }

    /// Ends the current block with a jump that passes each value to its parameter.
    pub(super) fn jump(&mut self, target: BlockId, values: impl Iterator<Item = (Val, Val)>) {
        let mut args = Vec::new();
        for (val, param) in values {
            match param.tags.single() {
                Some(_) => args.push(val.bits),
                None => args.extend(self.words(val)),
            }
        }
        self.built.graph[self.block].end = End::Jump(target, args);
    }
}
