//! Walks a function's blocks in order, along the edges that can be taken.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::operations::Hints;
use super::{Position, Refusal, Walker};
use crate::ir::{Block, Inst, Operand, Pc, Site, Test};
use crate::jit::emit::Origin;
use crate::jit::graph::{Cause, NodeId};

impl Walker<'_> {
    /// Builds those of the blocks that some edge reaches.
    pub(super) fn build_blocks(&mut self, blocks: Range<Block>) -> Result<(), Refusal> {
        while let Some((&block, _)) = self.frame.pending.range(blocks.clone()).next() {
            let edges = self.frame.pending.remove(&block).expect("an edge waits for the block");
            self.variables.merge(&mut self.emitter, edges);
            match self.frame.function.loop_at(block) {
                Some(found) => self.build_loop(found)?,
                None => self.build_block(block)?,
            }
        }
        Ok(())
    }

    pub(super) fn move_to(&mut self, pc: Pc, live: FixedBitSet) {
        let (site, unit) = (Site { function: self.frame.id, pc }, &self.request[self.frame.id]);
        let hints = Hints {
            feedback: unit.feedback(pc),
            is_generic: self.request.lessons.is_generic(site),
            assumed: self.assumed_at(site),
            fact: self.request.facts.at(site),
            is_recursive: self.request.signature.site == Site::start_of(self.frame.id)
                && self.frame.function.loops.is_empty(),
            decides_branch: decides_branch(&self.frame.function.insts[pc..]),
        };
        self.at = Position { site, hints, live };
        self.emitter.graph.credit(Some(site));
    }

    /// Makes checks exit to the current instruction, with the variables as they are now.
    pub(super) fn set_origin(&mut self) {
        let snapshot = self.variables.snapshot(&self.frame, self.at.site, &self.at.live);
        self.emitter.origin = Some(Origin::new(self.at.site, snapshot));
    }

    pub(super) fn move_to_start_of(&mut self, block: Block) {
        let live = self.frame.liveness.at_start(block).clone();
        self.move_to(self.frame.function.start_of(block), live);
        self.set_origin();
    }

    /// Ends the current block with an edge to a block of the IR.
    pub(super) fn go_to(&mut self, target: Block) {
        if self.frame.caller.is_none() {
            self.variables.store_held_unless_within(&mut self.emitter, target);
        }
        if self.finish_chunk(target).is_some() {
            return;
        }
        self.variables.forget_dead_registers(self.frame.liveness.at_start(target));
        let is_forward = self.frame.function.start_of(target) > self.at.site.pc;
        if self.frame.region.contains(&target) && is_forward {
            let edge = self.variables.take_edge(&self.emitter);
            self.frame.pending.entry(target).or_default().push(edge);
        } else if self.frame.caller.is_some() && is_forward {
            self.frame.unfinished.push(self.emitter.block);
        } else if !self.close_loop(target, None) {
            self.move_to_start_of(target);
            self.emitter.exit(Cause::LoopEnd);
        }
    }

    /// Ends the current block with a branch. `along` builds each edge that can be taken, from a
    /// copy of the current state, and is told the condition's truth there.
    pub(super) fn branch(&mut self, condition: NodeId, along: impl Fn(&mut Self, bool)) {
        if let Some(constant) = self.emitter.constant(condition) {
            return along(self, constant != 0);
        }
        let [if_true, if_false] = self.emitter.fork(condition);
        let (state, at) = (self.variables.state.clone(), self.at.clone());
        self.emitter.block = if_true;
        along(self, true);
        (self.emitter.block, self.variables.state, self.at) = (if_false, state, at);
        self.emitter.graph.credit(Some(self.at.site));
        along(self, false);
    }
}

/// Whether the first instruction's result goes straight to a branch, by itself or against a constant.
fn decides_branch(insts: &[Inst]) -> bool {
    let [Inst::Arith { dst, .. }, ref rest @ ..] = *insts else { return false };
    // A language with no short circuit works out both sides of an "and" first.
    let mut tests = rest.iter().take(2).map_while(|inst| match inst {
        Inst::Branch { condition, .. } => Some(condition.test),
        _ => None,
    });
    tests.any(|test| {
        matches!(test, Test::IsTrue(tested) | Test::Compare(_, tested, Operand::Const(_)) if tested == dst.into())
    })
}
