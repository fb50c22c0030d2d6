//! Which registers hold a value that may yet be read.

use fixedbitset::FixedBitSet;

use super::{Block, Body, Inst, Operand, Pc, Place};

/// The live registers at the start of each block of a function.
pub struct Liveness {
    at_start: Vec<FixedBitSet>,
}

impl Liveness {
    /// The most bits that an analysis may take.
    const MAX_BITS: usize = 1 << 28;

    /// Analyses a function, unless it has too many blocks and registers.
    pub fn of(function: &Body) -> Option<Liveness> {
        if function.block_starts.len() * function.register_count > Liveness::MAX_BITS {
            return None;
        }
        let none = FixedBitSet::with_capacity(function.register_count);
        let mut liveness = Liveness { at_start: vec![none; function.block_starts.len()] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for block in function.blocks().rev() {
                let live = liveness.in_block(function, block, function.start_of(block));
                has_changed |= live != liveness.at_start[block.index()];
                liveness.at_start[block.index()] = live;
            }
        }
        Some(liveness)
    }

    pub fn at_start(&self, block: Block) -> &FixedBitSet {
        &self.at_start[block.index()]
    }

    /// The live registers just before each instruction of a block.
    pub fn throughout(&self, function: &Body, block: Block) -> Vec<FixedBitSet> {
        let mut live = self.at_end(function, block);
        let backwards = function.insts[function.pcs(block)].iter().rev().map(|inst| {
            step_back(inst, &mut live);
            live.clone()
        });
        let mut sets: Vec<_> = backwards.collect();
        sets.reverse();
        sets
    }

    /// The live registers just before an instruction.
    pub fn before(&self, function: &Body, pc: Pc) -> FixedBitSet {
        self.in_block(function, function.block_at(pc), pc)
    }

    fn in_block(&self, function: &Body, block: Block, pc: Pc) -> FixedBitSet {
        let mut live = self.at_end(function, block);
        let rest = &function.insts[pc..function.pcs(block).end];
        rest.iter().rev().for_each(|inst| step_back(inst, &mut live));
        live
    }

    fn at_end(&self, function: &Body, block: Block) -> FixedBitSet {
        let last = function.last_of(block);
        let mut live = FixedBitSet::with_capacity(function.register_count);
        for successor in function.successors(block) {
            let mut along_edge = self.at_start(successor).clone();
            // A counting loop assigns its variable only on the way into its body.
            let assigned = match *last {
                Inst::CountFrom { count, exit } if successor != exit => Some(count.variable),
                Inst::CountNext { count, body } if successor == body => Some(count.variable),
                _ => None,
            };
            if let Some(Place::Reg(variable)) = assigned {
                along_edge.remove(variable.index());
            }
            live.union_with(&along_edge);
        }
        live
    }
}

fn step_back(inst: &Inst, live: &mut FixedBitSet) {
    if let Some(Place::Reg(written)) = inst.destination() {
        live.remove(written.index());
    }
    inst.for_each_read(|operand| {
        if let Operand::Reg(read) = operand {
            live.insert(read.index());
        }
    });
}
